#' Does a row hold more of the column names, such as years under "Paid"?
#'
#' It must label columns of numbers, with words or periods, and show that it is
#' no data: it divides a name that spans columns, or leaves its first cell out.
#'
#' @param row Integer: the row under the one with the names.
#' @inheritParams find_table_start
#' @noRd
is_subheader <- function(grid, row, na) {
  size <- length(grid$line)
  if (row < 2L || row >= size) {
    return(FALSE)
  }
  cells <- grid_matrix(grid, (row - 1L):min(size, row + 20L))
  upper <- cells[1L, ]
  lower <- cells[2L, ]
  below <- cells[-(1:2), , drop = FALSE]
  filled <- below != ""
  mostly <- function(holds) colSums(holds & filled) > colSums(filled) / 2
  span <- name_spans(upper)
  divides <- duplicated(span) & span > 0L & lower != ""
  numbers <- is_value(lower, na)
  steps <- diff(parse_numbers(lower)$point)[divides[-1L]]
  # Other periods may be bare numbers: they count up, or recur under each name.
  counts_up <- length(unique(steps)) == 1L && steps[[1L]] %in% c(1, 3, 6, 12)
  numbered <- lower[[1L]] == "" && all(filled[, 1L]) && any(divides) &&
    (counts_up || all(table(lower[numbers]) > 1L))
  labels <- lower != "" & mostly(is_value(below, na)) &
    (!numbers | numbered | (is_year_name(lower) & !mostly(is_year_name(below))))
  dated <- lower[[1L]] == "" && all(labels[-1L] & grepl("[0-9]", lower[-1L]))
  cells[2L, numbers] <- "label"
  all(
    any(upper[-1L] != ""), sum(labels) >= 2L, dated || any(labels & divides),
    labels[numbers] | is_year_name(lower[numbers]), could_be_names(cells, 2L),
    !duplicated(paste(span, lower)[labels])
  )
}

#' @describeIn is_subheader Is it one that cannot name the columns alone?
#' @noRd
needs_row_above <- function(grid, row, na) {
  cells <- grid_matrix(grid, row)
  (any(is_value(cells, na)) || anyDuplicated(cells[cells != ""]) > 0L) &&
    is_subheader(grid, row, na)
}

#' Which cells are a year, or a year and its month, such as 2024 or 202401?
#'
#' @param cells Character vector.
#' @noRd
is_year_name <- function(cells) {
  grepl("^(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])?$", cells, perl = TRUE)
}

#' The column in which each column's name starts, or 0 before the first name
#'
#' A merged cell is saved with its name in the first column only, or in all.
#'
#' @param names Character vector.
#' @noRd
name_spans <- function(names) {
  starts <- names != "" & names != c("", names[-length(names)])
  cummax(seq_along(names) * starts)
}

#' Join the second row of a grid to the names in the first, and say so
#'
#' @param grid List from `new_grid()`.
#' @noRd
join_subheader <- function(grid) {
  cells <- grid_matrix(grid, 1:2)
  span <- name_spans(cells[1L, ])
  upper <- c("", cells[1L, ])[span + 1L]
  # A year may itself span the quarters of a third row.
  inner <- pmax(name_spans(cells[2L, ]), span)
  lower <- c("", cells[2L, ])[inner + 1L]
  joined <- trim_cells(ifelse(upper == lower, upper, paste(upper, lower)))
  joined[!filled_columns(grid)] <- ""
  grid$cells <- Map(replace, grid$cells, 1L, joined)
  grid$fields[[1L]] <- max(grid$fields[1:2])
  leave_out(grid, 2L, "as a second row of names, joined to the first")
}
