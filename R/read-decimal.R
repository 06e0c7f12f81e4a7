#' Settle the decimal mark of a column
#'
#' @param column List from `survey_column()`.
#' @param file_marks Character vector: the marks that the file's numbers show.
#' @param grid List from `extract_table()`.
#' @param call Environment that errors are reported against.
#' @return `"."` or `","`.
#' @noRd
choose_decimal <- function(column, file_marks, grid, call) {
  if (length(column$marks) > 0L) {
    return(column$marks[[1L]])
  }
  rows <- which((column$point != column$comma)[column$index])
  # A column with text in it stays text under either mark.
  if (length(rows) == 0L || column$share < 1) {
    return(".")
  }
  if (length(file_marks) != 1L) {
    return(decimal_by_custom(column, rows, grid, call))
  }
  # Against the custom of the separator, the evidence may be codes such as 1.2.
  if (identical(grid$sep, c("." = ";", "," = ",")[[file_marks]])) {
    warn_nefrisk(c(
      ambiguity(column, rows, grid),
      i = "The decimal mark is taken to be {.val {file_marks}}, as in other
           columns."
    ))
  }
  file_marks
}

#' @describeIn choose_decimal The mark of a column with nothing to go on. Only a
#'   bare point is taken for a decimal, as R itself writes it.
#' @param rows Integer vector: the rows whose value depends on the mark.
#' @noRd
decimal_by_custom <- function(column, rows, grid, call) {
  doubtful <- column$index[rows]
  has_comma <- grepl(",", column$values[doubtful], fixed = TRUE)
  is_money <- !column$unit[doubtful] %in% c("", "%")
  if (any(has_comma | is_money) || identical(grid$sep, ";")) {
    abort_nefrisk(ambiguity(column, rows[order(!has_comma)], grid), call)
  }
  if (!identical(grid$sep, ",")) {
    warn_nefrisk(c(
      ambiguity(column, rows, grid),
      i = "It is read as a decimal point."
    ))
  }
  "."
}

#' Describe the first ambiguous value of a column, and the way out
#'
#' @inheritParams choose_decimal
#' @param rows Integer vector: the rows whose value depends on the mark.
#' @return Character vector of cli bullets.
#' @noRd
ambiguity <- function(column, rows, grid) {
  cause <- paste0(
    "\"", column$values[[column$index[[rows[[1L]]]]]], "\" in column \"",
    column$label, "\", ", grid_place(grid, rows[[1L]]), ", is ambiguous: it ",
    "could hold a decimal mark or a thousands separator."
  )
  c(
    gsub("([{}])", "\\1\\1", cause),
    i = "Give the decimal mark: {.code decimal = \".\"} or
         {.code decimal = \",\"}."
  )
}
