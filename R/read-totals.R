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
  # The double zero keeps a sum of integers from overflowing.
  gap <- abs(sum(0, x, na.rm = TRUE) - 2 * last)
  if (!is.finite(gap) || gap > 0.02 * abs(last)) {
    return(0)
  }
  terms <- which(x != 0)
  count <- length(terms) - 1L
  if (last == 0 || count < 2L) {
    return(1)
  }
  step <- rounding_step(x[terms[seq_len(min(count, 100L))]])
  # Rounding errors in the terms add up like a random walk.
  slack <- rounding_step(last) / 2 + step * sqrt(count)
  if (gap > max(slack, 1e-6 * abs(last))) {
    return(0)
  }
  # The more values the total could have had, and the more terms it outweighs,
  # the less a match is chance.
  outcomes <- abs(last) / max(step, 4 * gap, 1e-9 * abs(last))
  max(outcomes, 1) * min(count, 10)^(min(count, 10) - 2)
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

#' Leave out a last row that is labelled as a total; warn of any higher up
#'
#' This comes before conversion, as the label may sit in a column of numbers.
#'
#' @param grid List from `extract_table()`.
#' @noRd
drop_labelled_totals <- function(grid) {
  if (ends_with_total_label(grid)) {
    grid <- leave_out_totals(grid, "as a totals row")
    grid$had_totals <- TRUE
  }
  rows <- sort(unique(unlist(lapply(grid$cells, function(cells) {
    values <- unique(cells)
    labels <- grep(totals_pattern("(?:.+ )?", ""), values, perl = TRUE)
    if (length(labels) > 0L) which(cells %in% values[labels])
  }))))
  if (length(rows) > 0L) {
    warn_nefrisk(c(
      "Kept {length(rows)} row{?s} that may be totals or subtotals:
       {grid_place(grid, rows)} ({.val {grid_excerpt(grid, rows)}}).",
      i = "Remove totals before fitting, or use {.code keep_totals = TRUE} to
           confirm that these are data."
    ))
  }
  grid
}

#' @describeIn drop_labelled_totals Is the last row labelled as a total?
#' @noRd
ends_with_total_label <- function(grid) {
  size <- length(grid$line)
  if (size < 2L) {
    return(FALSE)
  }
  last <- grid_matrix(grid, size)
  above <- grid_matrix(grid, size - 1L)
  # "Total for 2024" needs a second sign, since "Total loss" is a kind of claim.
  stands_out <- any(last == "" & above != "") | looks_numeric(c(above))
  labelled <- grepl(totals_pattern("", ""), last, perl = TRUE) |
    (grepl(totals_pattern("", "(?: (?!loss).+)?"), last, perl = TRUE) &
       stands_out)
  # A label that other rows share is a category.
  any(vapply(which(labelled), function(column) {
    sum(grid$cells[[column]] == last[[column]]) == 1L
  }, NA))
}

#' Leave out a last row that holds the sums of its columns
#'
#' @param columns List of converted columns.
#' @inheritParams drop_labelled_totals
#' @noRd
drop_summed_totals <- function(columns, grid) {
  size <- length(grid$line)
  odds <- vapply(Filter(is.double, columns), totals_odds, numeric(1L))
  if (isTRUE(grid$had_totals) || !any(odds > 1)) {
    return(columns)
  }
  # A gap in a column that is otherwise full is where a label would go. A
  # column that is no sum, such as a year or a mean, calls for more evidence.
  has_gap <- any(vapply(columns, function(x) {
    is.na(x[[size]]) && !anyNA(x[-size])
  }, NA))
  needed <- if (has_gap) 2 else 100
  if (any(odds == 0)) needed <- needed * 1e4
  if (prod(odds[odds > 0]) < needed) {
    return(columns)
  }
  leave_out_totals(grid, "as a totals row, since it sums the rows above")
  lapply(columns, `[`, -size)
}

#' @describeIn drop_labelled_totals Remove the last row, for a string `reason`.
#' @noRd
leave_out_totals <- function(grid, reason) {
  advice <- "Use {.code keep_totals = TRUE} to keep it."
  leave_out(grid, length(grid$line), reason, advice)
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
