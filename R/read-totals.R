# No rounding takes a total further than this share from the sum of its terms.
totals_tolerance <- 0.02
keep_totals_advice <- "Use {.code keep_totals = TRUE} to keep it."

#' Does the last row hold the sums of the rows above?
#'
#' Columns that end in `NA` have no say. The others must all agree, up to
#' rounding, and too well for chance: 1, 1, 2 is not taken for a total.
#'
#' @param columns List of numeric vectors of equal length.
#' @return `TRUE` or `FALSE`.
#' @noRd
is_totals_row <- function(columns) {
  odds <- vapply(columns, totals_odds, numeric(1L))
  all(odds > 0) && prod(odds) >= 100
}

#' Rough odds against the last element matching the sum above by chance
#'
#' @param x Numeric vector.
#' @return 0 if it does not match; 1 if the column tells nothing.
#' @noRd
totals_odds <- function(x) {
  size <- length(x)
  if (size < 3L || is.na(x[[size]])) {
    return(1)
  }
  last <- as.double(x[[size]])
  terms <- as.double(x[-size])
  terms <- terms[which(terms != 0)]
  gap <- abs(sum(terms) - last)
  if (!is.finite(gap) || gap > totals_tolerance * abs(last)) {
    return(0)
  }
  if (last == 0 || length(terms) < 2L) {
    return(1)
  }
  step <- rounding_step(utils::head(terms, 100L))
  # Rounding errors in the terms add up like a random walk.
  slack <- rounding_step(last) / 2 + step * sqrt(length(terms))
  if (gap > max(slack, 1e-6 * abs(last))) {
    return(0)
  }
  # The more values the total could have had, and the more terms it outweighs,
  # the less a match is chance.
  outcomes <- abs(last) / max(step, 4 * gap, 1e-9 * abs(last))
  outweighed <- min(abs(last) / mean(abs(terms)), 10)
  max(outcomes, 1) * outweighed^max(outweighed - 2, 0)
}

#' The largest power of ten that divides some numbers, or 0
#'
#' @param x Numeric vector without zeros.
#' @noRd
rounding_step <- function(x) {
  for (step in 10^(9:-6)) {
    if (all(abs(x - round(x / step) * step) <= 1e-12 * abs(x))) {
      return(step)
    }
  }
  0
}

#' Leave out a last row that holds the sums of its columns
#'
#' @param grid List from `extract_table()`.
#' @param columns List from `survey_columns()`.
#' @return `grid`, with the row as its `suspect` if the sums could be chance.
#' @noRd
drop_summed_totals <- function(grid, columns) {
  size <- length(grid$line)
  numeric <- Filter(function(column) column$share >= 0.5, columns)
  odds <- vapply(numeric, column_totals_odds, numeric(1L))
  if (!is.null(grid$totals) || !any(odds > 1)) {
    return(grid)
  }
  evidence <- prod(odds[odds > 0])
  gaps <- lapply(columns, gap_rows)
  if (any(vapply(gaps, identical, NA, size))) evidence <- evidence * 20
  # A column that is no sum, such as a year or a mean, calls for more evidence.
  unanimous <- all(odds > 0)
  if (evidence >= if (unanimous) 100 else 1e6) {
    reason <- "as a totals row, since it sums those above"
    return(leave_out(grid, size, reason, keep_totals_advice))
  }
  if (unanimous || evidence >= 100) grid$suspect <- size
  grid
}

#' `totals_odds()` of a column whose decimal mark may not be settled yet
#'
#' @param column List from `survey_column()`.
#' @noRd
column_totals_odds <- function(column) {
  marks <- if (length(column$marks) > 0L) column$marks[[1L]] else c(".", ",")
  max(vapply(marks, function(mark) {
    x <- numbers_by_row(column, mark)
    last <- x[[length(x)]]
    # Row numbers run on through a totals row, and 1, 2, 3 is no sum.
    if (isTRUE(last == length(x) && all(x == seq_along(x)))) {
      return(1)
    }
    # Most columns are far from a match, which shows without copying them.
    far <- abs(sum(x, na.rm = TRUE) - 2 * last) > 0.03 * abs(last)
    if (length(x) > 2L && isTRUE(far)) 0 else totals_odds(x)
  }, numeric(1L)))
}

#' @describeIn column_totals_odds The rows that are empty, or hold a word among
#'   numbers. That is where a total has its label, or lacks one.
#' @noRd
gap_rows <- function(column) {
  cells <- column$ready %||% column$index
  if (column$share >= 0.5 && is.null(column$ready)) {
    cells <- pmin(column$point, column$comma, na.rm = TRUE)[cells]
  }
  if (anyNA(cells)) which(is.na(cells)) else integer()
}

#' Leave out a last row that is labelled as a total
#'
#' @param grid List from `new_grid()`: the rows under the header.
#' @return `grid`, with the cells of that row as its `totals`.
#' @noRd
drop_labelled_totals <- function(grid) {
  last <- length(grid$line)
  if (is_labelled_total(grid, last)) {
    grid$totals <- grid_matrix(grid, last)
    grid <- leave_out(grid, last, "as a totals row", keep_totals_advice)
  }
  grid
}

#' Is a row labelled as a total?
#'
#' @param grid List from `new_grid()`.
#' @param row Integer.
#' @noRd
is_labelled_total <- function(grid, row) {
  if (row < 2L) {
    return(FALSE)
  }
  cells <- grid_matrix(grid, row)
  above <- grid_matrix(grid, row - 1L)
  # "Total for 2024" needs a second sign, since "Total loss" is a kind of claim.
  stands_out <- any(cells == "" & above != "") | looks_numeric(c(above))
  labelled <- grepl(totals_pattern("", ""), cells, perl = TRUE) |
    (grepl(totals_pattern("", "(?: (?!loss).+)?"), cells, perl = TRUE) &
       stands_out)
  # A label that other rows share is a category.
  any(vapply(which(labelled), function(column) {
    sum(grid$cells[[column]] == cells[[column]]) == 1L
  }, NA))
}

#' The rows with a cell such as "Total" or "North subtotal"
#'
#' @param values Character vector: the distinct cells of a column.
#' @param index Integer vector from its rows to them.
#' @param words Integer vector: the values that may be labels.
#' @noRd
total_label_rows <- function(values, index, words = seq_along(values)) {
  pattern <- totals_pattern("(?:.+ )?", "")
  labels <- words[grepl(pattern, values[words], perl = TRUE)]
  if (length(labels) > 0L) which(index %in% labels)
}

#' Warn of rows that are kept, though they may be totals
#'
#' @param grid List from `new_grid()`.
#' @param rows Integer vector, perhaps empty.
#' @noRd
warn_kept_totals <- function(grid, rows) {
  rows <- sort(unique(rows))
  if (length(rows) > 0L) {
    warn_nefrisk(c(
      "Kept {length(rows)} row{?s} that may {?be a total/be totals} of other
       rows: {grid_place(grid, rows)} ({.val {grid_excerpt(grid, rows)}}).",
      i = "Remove totals before fitting, or use {.code keep_totals = TRUE} to
           confirm that every row is data."
    ))
  }
}

#' A regular expression for a cell that says "total"
#'
#' @param before,after Strings: patterns for what may surround the word.
#' @noRd
totals_pattern <- function(before, after) {
  words <- c(
    "(?:grand |sub-? ?)?total(?:s|t|e|en|es)?", "sum(?:s|ma|me|men)?", "suma",
    "(?:total|del|slut)summa", "(?:gesamt|zwischen)summe", "(?:ins)?gesamt",
    "gesamtergebnis", "(?:eind)?totaal", "somme", "somma", "i ?alt", "razem",
    "celkem", "yhteens\u00e4", "total g\u00e9n\u00e9ral"
  )
  paste0(
    "(?i)^[*= ]*", before, "(?:", paste(words, collapse = "|"), ")",
    "[:.]?", after, "[:*= ]*$"
  )
}
