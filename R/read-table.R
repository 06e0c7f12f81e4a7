#' Cut a grid down to the rows and columns of its table
#'
#' @param grid List from `new_grid()`.
#' @param skip Number of lines before the table, or `NULL` to detect it.
#' @param header Logical, or `NULL` to detect it.
#' @param na Character vector of missing-value strings.
#' @param keep_totals Logical: keep a last row labelled as a total?
#' @param call Environment that errors are reported against.
#' @return The grid of data rows, its `cells` named if there is a header, and
#'   which of the file's columns are `used`.
#' @noRd
extract_table <- function(grid, skip, header, na, keep_totals, call) {
  filled <- Reduce(function(any, x) any | nzchar(x), grid$cells, FALSE)
  grid <- grid_rows(grid, filled & grid$line > (skip %||% 0))
  grid <- leave_out(grid, ruled_rows(grid), "as ruling")
  check_has_rows(grid, call)
  if (is.null(skip) && !isFALSE(header)) {
    start <- find_table_start(grid, na)
    while (is.null(header) && needs_row_above(grid, start, na)) {
      start <- start - 1L
    }
    titles <- seq_len(start - 1L)
    grid <- leave_out(
      grid, titles, "above the table", "Use {.arg skip} to say where it starts."
    )
  }
  grid <- leave_out(grid, footnote_rows(grid, na), "as notes below the table")

  labels <- NULL
  if (is_subheader(grid, 2L, na)) header <- header %||% TRUE
  if (header %||% starts_with_header(grid, na)) {
    while (is_subheader(grid, 2L, na)) grid <- join_subheader(grid)
    labels <- header_labels(grid)
    grid$row_names <- length(labels) > grid$fields[[1L]]
    grid <- grid_rows(grid, -1L)
    check_has_rows(grid, call)
    if (starts_with_units(grid, na)) grid <- leave_out(grid, 1L, "as units")
  }
  if (!keep_totals) grid <- drop_labelled_totals(grid)
  check_row_lengths(grid, labels, call)

  labels <- labels[seq_along(grid$cells)]
  used <- filled_columns(grid)
  if (!is.null(labels)) {
    labels[is.na(labels)] <- ""
    used <- used | nzchar(labels)
  }
  grid$cells <- stats::setNames(grid$cells[used], labels[used])
  grid$stored <- grid$stored[used]
  grid$used <- used
  grid
}

#' Remove rows from a grid, and say so
#'
#' @param grid List from `new_grid()`.
#' @param rows Integer vector, perhaps empty.
#' @param reason,advice Strings for the message.
#' @noRd
leave_out <- function(grid, rows, reason, advice = NULL) {
  if (length(rows) == 0L) {
    return(grid)
  }
  inform_nefrisk(c(
    "Left out {grid_place(grid, rows)} {reason}:
     {.val {grid_excerpt(grid, rows)}}.",
    i = advice
  ))
  grid_rows(grid, -rows)
}

#' @describeIn extract_table Refuse a grid with nothing left in it.
#' @noRd
check_has_rows <- function(grid, call) {
  if (length(grid$line) == 0L) {
    abort_nefrisk(
      c(
        "The table is empty: it has no rows of data.",
        i = "Check the file, and any {.arg sheet}, {.arg skip} or
             {.arg header} given."
      ),
      call
    )
  }
}

#' @describeIn extract_table Which columns hold anything?
#' @noRd
filled_columns <- function(grid) {
  vapply(grid$cells, function(x) any(nzchar(x)), NA)
}

#' @describeIn extract_table The rows of dashes near the head and the foot.
#' @noRd
ruled_rows <- function(grid) {
  rows <- seq_along(grid$line)
  rows <- union(utils::head(rows, 50L), utils::tail(rows, 50L))
  ruled <- lapply(grid$cells, function(cells) {
    grepl("^(?:[-=_][-=_+ ]{2,})?$", cells[rows], perl = TRUE)
  })
  rows[Reduce(`&`, ruled, rep(TRUE, length(rows)))]
}

#' @describeIn extract_table The last rows, if they are lone remarks that
#'   stand apart from the data.
#' @noRd
footnote_rows <- function(grid, na) {
  rows <- utils::tail(seq_along(grid$line), 50L)
  cells <- grid_matrix(grid, rows)
  is_remark <- rowSums(cells != "") == 1L & rowSums(is_value(cells, na)) == 0L
  last <- max(0L, which(!is_remark))
  if (last %in% c(0L, length(rows)) || sum(cells[last, ] != "") < 2L) {
    return(integer())
  }
  notes <- rows[-seq_len(last)]
  apart <- grid$line[notes] > grid$line[notes - 1L] + 1L |
    grid$fields[notes] == 1L | is_labelled_total(grid, rows[[last]]) |
    grepl("(?i)^(?:[*#]|source:|notes?:)", grid$cells[[1L]][notes], perl = TRUE)
  notes[cumsum(apart) > 0L]
}

#' @describeIn extract_table One name for each field of the first row.
#' @noRd
header_labels <- function(grid) {
  labels <- grid_matrix(grid, 1L)[seq_len(grid$fields[[1L]])]
  labels <- gsub("[ \t\n\u00a0]+", " ", labels)
  if (has_row_names(grid)) c("", labels) else labels
}

#' @describeIn extract_table Does each row start with a name that the header
#'   leaves out, as from [write.table()]?
#' @noRd
has_row_names <- function(grid) {
  width <- grid$fields[[1L]] + 1L
  if (length(grid$line) == 1L || any(grid$fields[-1L] != width)) {
    return(FALSE)
  }
  # An unquoted separator in a value also makes every row too long.
  first <- grid$cells[[1L]][-1L]
  plausible <- isTRUE(startsWith(grid$opening[grid$line[[2L]]], "\"")) ||
    (grid$sep != "," && all(first == seq_along(first)))
  plausible && anyDuplicated(first) == 0L && any(nzchar(grid$cells[[width]]))
}

#' Refuse or report rows that do not line up with the header
#'
#' @param labels Character vector from `header_labels()`, or `NULL`.
#' @inheritParams extract_table
#' @noRd
check_row_lengths <- function(grid, labels, call) {
  usual <- commonest(grid$fields)
  width <- if (is.null(labels)) usual else length(labels)
  filled <- if (is.null(labels)) filled_columns(grid) else nzchar(labels)
  needed <- max(1L, which(filled[seq_len(width)]))
  beyond <- grid$cells[-seq_len(width)]
  misplaced <- Reduce(function(any, x) any | nzchar(x), beyond, FALSE)
  short <- grid$fields < needed
  # Between spaces an empty field leaves no trace, so the rest would shift.
  if (identical(grid$sep, " ")) misplaced <- misplaced | short
  rows <- which(misplaced)
  if (length(rows) == 0L) {
    long <- which(grid$fields > max(width, usual))
    rows <- sort(c(which(short), long[may_be_shifted(grid, long, needed)]))
  }
  if (length(rows) == 0L) {
    return(invisible())
  }
  problem <- "The table has {width} column{?s}, but {length(rows)} row{?s}
    {?has/have} another number of fields: {grid_place(grid, rows)}
    ({.val {grid_excerpt(grid, rows)}})."
  if (any(misplaced)) {
    abort_nefrisk(
      c(
        problem,
        i = "Quote values that hold the separator {.val {grid$sep}}, and fill
             in missing fields; or give {.arg sep} or {.arg skip}."
      ),
      call
    )
  }
  warn_nefrisk(c(
    problem,
    i = if (any(short)) "Fields missing at the end are read as NA.",
    i = "Check that the values are in the right columns."
  ))
}

#' Could a separator too many have shifted rows that end in an empty field?
#'
#' Otherwise it merely trails. A shift pushes the last value out of the table,
#' so it can hide only where that value is missing.
#'
#' @param grid List from `new_grid()`.
#' @param rows Integer vector, perhaps empty.
#' @param last Integer: the table's last column.
#' @noRd
may_be_shifted <- function(grid, rows, last) {
  if (length(rows) == 0L) {
    return(logical())
  }
  cells <- lapply(unname(grid$cells[seq_len(last)]), `[`, rows)
  last_has_gaps <- any(grid$cells[[last]][-rows] == "")
  if (!identical(grid$sep, ",")) {
    doubled <- Reduce(function(any, x) any | x == "", cells[-last], FALSE)
    return(last_has_gaps & doubled)
  }
  thousands <- "(^|,)[^,0-9]*[1-9][0-9]{0,2},[0-9]{3}([^0-9]|$)"
  last_has_gaps | grepl(thousands, do.call(paste, c(cells, sep = ",")))
}
