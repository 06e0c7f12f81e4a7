# A temporary file of the given bytes, or of lines in the given encoding.
claims_file <- function(content, eol = "\n", encoding = "UTF-8") {
  if (!is.raw(content)) {
    text <- enc2utf8(paste0(content, eol, collapse = ""))
    content <- iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1L]]
  }
  path <- tempfile(fileext = ".csv")
  writeBin(content, path)
  path
}

read_lines_as_claims <- function(lines, ...) {
  read_claims(claims_file(lines), ...)
}

# One column of cells, beside a column of labels so that no row is blank.
read_amounts <- function(cells, ...) {
  lines <- c("Id\tAmount", paste0("r", seq_along(cells), "\t", cells))
  read_lines_as_claims(lines, ...)$Amount
}

zone_lines <- function() {
  c(
    "Zone,Claims,Payment",
    "North,108,392491.5",
    "South,19,46221",
    "West,13,15694.25"
  )
}

zone_table <- function() {
  data.frame(
    Zone = c("North", "South", "West"),
    Claims = c(108, 19, 13),
    Payment = c(392491.5, 46221, 15694.25)
  )
}

# The lines give zone_table(): in silence, or with a message that has `note`.
expect_zones <- function(lines, note = NULL, ...) {
  result <- testthat::evaluate_promise(read_lines_as_claims(lines, ...))
  testthat::expect_identical(result$result, zone_table())
  testthat::expect_identical(result$warnings, character())
  if (is.null(note)) {
    testthat::expect_identical(result$messages, character())
  } else {
    testthat::expect_match(paste(result$messages, collapse = " "), note)
  }
}

expect_read_error <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "nefrisk_error")
}

expect_read_warning <- function(code, pattern) {
  testthat::expect_warning(code, pattern, class = "nefrisk_warning")
}
