#' Turn the cells of a table into numbers, logicals or text
#'
#' @param grid List from `extract_table()`.
#' @param decimal String, or `NULL` to detect it.
#' @param na Character vector of missing-value strings.
#' @param call Environment that errors are reported against.
#' @return A list of columns, named as `grid$cells`.
#' @noRd
convert_columns <- function(grid, decimal, na, call) {
  columns <- lapply(seq_along(grid$cells), survey_column, grid = grid, na = na)
  shown <- lapply(columns, function(column) {
    if (column$share == 1) column$marks
  })
  file_marks <- unique(unlist(shown))
  converted <- lapply(columns, function(column) {
    if (column$share < 0.5) {
      return(as_words(column))
    }
    mark <- decimal %||% choose_decimal(column, file_marks, grid, call)
    as_numbers(column, mark, grid)
  })
  stats::setNames(converted, names(grid$cells))
}

#' Parse each distinct value of a column once
#'
#' @param position Integer: which column.
#' @inheritParams convert_columns
#' @return The list from `parse_numbers()` for the distinct `values`, with
#'   `index` from rows to values (`NA` where missing), the `share` of cells that
#'   are numbers, and the decimal `marks` they show, commonest first.
#' @noRd
survey_column <- function(position, grid, na) {
  cells <- grid$cells[[position]]
  values <- setdiff(cells, c("", na))
  index <- match(cells, values)
  column <- parse_numbers(values)
  # What Excel holds as a number is exact, and says nothing of the decimal mark.
  stored <- grid$stored[[position]]
  rows <- which(!is.na(stored) & !is.na(index))
  if (length(rows) > 0L) {
    index[rows] <- length(values) + seq_along(rows)
    values <- c(values, cells[rows])
    extra <- list(stored[rows], stored[rows], character(length(rows)))
    column <- Map(c, column, extra)
  }
  uses <- tabulate(index, length(values))
  point <- is_number(column$point)
  comma <- is_number(column$comma)
  votes <- c("." = sum(uses[point & !comma]), "," = sum(uses[comma & !point]))
  label <- c(names(grid$cells)[position], "")[[1L]]
  c(column, list(
    label = if (nzchar(label)) excerpt(label) else position,
    values = values, index = index,
    share = if (sum(uses) > 0L) sum(uses[point | comma]) / sum(uses) else 1,
    marks = names(sort(votes[votes > 0L], decreasing = TRUE))
  ))
}

#' Settle the decimal mark of a column
#'
#' @param column List from `survey_column()`.
#' @param file_marks Character vector: the marks that the file's numbers show.
#' @inheritParams convert_columns
#' @noRd
choose_decimal <- function(column, file_marks, grid, call) {
  if (length(column$marks) > 0L) {
    return(column$marks[[1L]])
  }
  if (length(file_marks) == 1L) {
    return(file_marks)
  }
  rows <- which((column$point != column$comma)[column$index])
  # A column with text in it stays text under either mark.
  if (length(rows) == 0L || column$share < 1) {
    return(".")
  }
  doubtful <- column$index[rows]
  has_comma <- grepl(",", column$values[doubtful], fixed = TRUE)
  bare_points <- !any(has_comma) && all(column$unit[doubtful] %in% c("", "%"))
  if (bare_points && isTRUE(grid$sep %in% c(",", ""))) {
    return(".")
  }
  row <- rows[[which.max(has_comma)]]
  problem <- c(
    "{.val {column$values[[column$index[[row]]]]}} in column
     {.val {column$label}}, {grid_place(grid, row)}, is ambiguous: the file does
     not show whether that is a decimal mark or a thousands separator.",
    i = "Give the decimal mark: {.code decimal = \".\"} or
         {.code decimal = \",\"}."
  )
  if (!bare_points || identical(grid$sep, ";")) abort_nefrisk(problem, call)
  warn_nefrisk(c(problem, i = "It is read as a decimal point."))
  "."
}

#' A column as numbers or, with a warning, as text if some cells are not numbers
#'
#' @param mark String: the decimal mark.
#' @inheritParams choose_decimal
#' @noRd
as_numbers <- function(column, mark, grid) {
  numbers <- if (mark == ".") column$point else column$comma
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

#' @describeIn as_numbers Report the integer `rows` that are not numbers.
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
