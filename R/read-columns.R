#' Turn the columns of a table into numbers, logicals or text
#'
#' @param columns List from `survey_columns()`.
#' @param grid List from `extract_table()`.
#' @param decimal String, or `NULL` to detect it.
#' @param call Environment that errors are reported against.
#' @return A list of vectors, named as `grid$cells`.
#' @noRd
convert_columns <- function(columns, grid, decimal, call) {
  shown <- lapply(columns, function(column) {
    if (column$share == 1) column$marks
  })
  file_marks <- unique(unlist(shown))
  converted <- lapply(columns, function(column) {
    if (!is.null(column$ready)) {
      return(column$ready)
    }
    if (column$share < 0.5) {
      return(as_words(column))
    }
    mark <- decimal %||% choose_decimal(column, file_marks, grid, call)
    as_numbers(column, mark, grid)
  })
  stats::setNames(converted, names(grid$cells))
}

#' The distinct values of a column as numbers
#'
#' @param column List from `survey_column()`.
#' @param mark String: the decimal mark.
#' @noRd
numbers_under <- function(column, mark) {
  if (mark == ".") column$point else column$comma
}

#' @describeIn numbers_under The number in each row.
#' @noRd
numbers_by_row <- function(column, mark) {
  column$ready %||% numbers_under(column, mark)[column$index]
}

#' A column as numbers or, with a warning, as text if some cells are not numbers
#'
#' @inheritParams numbers_under
#' @param grid List from `extract_table()`.
#' @noRd
as_numbers <- function(column, mark, grid) {
  numbers <- numbers_under(column, mark)
  rows <- which(!is_number(numbers)[column$index])
  if (length(rows) > 0L) {
    warn_text_among_numbers(column, rows, mark, grid)
    return(as_words(column))
  }
  # Past 2^53, doubles would merge distinct identifiers.
  long <- column$values[which(abs(numbers) >= 2^53)]
  if (any(grepl("^[0-9]+$", long))) {
    return(as_words(column))
  }
  units <- unique(toupper(sub(".", "", unique(column$unit), fixed = TRUE)))
  # A bare 12 among percentages may be 12% or 1200%.
  if (!"%" %in% units) units <- setdiff(units, "")
  if (length(units) > 1L) {
    warn_nefrisk(c(
      "Column {.val {column$label}} mixes the units {.val {units}}.",
      i = "The amounts are read as they stand; convert them to one unit."
    ))
  }
  numbers[column$index]
}

#' @describeIn as_numbers A column as text, or as logicals if it holds no other.
#' @noRd
as_words <- function(column) {
  values <- column$values
  if (all(values %in% c("TRUE", "FALSE"))) values <- values == "TRUE"
  values[column$index]
}

#' @describeIn as_numbers Report the rows that are not numbers.
#' @param rows Integer vector.
#' @noRd
warn_text_among_numbers <- function(column, rows, mark, grid) {
  examples <- column$values[utils::head(unique(column$index[rows]), 3L)]
  warn_nefrisk(c(
    "Column {.val {column$label}} is kept as text: {length(rows)} value{?s}
     {?is not a number/are not numbers}.",
    x = "{.val {unname(vapply(examples, excerpt, ''))}} in
         {cli::qty(length(rows))}row{?s} {first_few(rows)}
         ({grid_place(grid, rows)}).",
    i = if (any(looks_numeric(examples))) {
      "The decimal mark is taken to be {.val {mark}}; see {.arg decimal}."
    },
    i = if (identical(rows, 1L)) "If the header is lower, give {.arg skip}.",
    i = "Correct the file, or list in {.arg na} what means a missing value."
  ))
}
