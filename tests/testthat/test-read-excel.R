skip_if_not_installed("readxl")

workbook <- function(sheets, ...) {
  testthat::skip_if_not_installed("writexl")
  writexl::write_xlsx(sheets, tempfile(fileext = ".xlsx"), ...)
}

test_that("xls and xlsx give the data that R ships", {
  for (name in c("datasets.xls", "datasets.xlsx")) {
    cars <- read_claims(readxl::readxl_example(name), sheet = "mtcars")
    expect_equal(as.list(cars), as.list(datasets::mtcars))
  }
})

test_that("a workbook is known by its content, whatever its extension", {
  path <- tempfile(fileext = ".csv")
  file.copy(workbook(zone_table()), path)
  expect_identical(expect_silent(read_claims(path)), zone_table())
})

test_that("stored numbers are never ambiguous, and dates become text", {
  sheet <- data.frame(
    Day = as.Date(c("2024-01-31", "2024-02-29")), Paid = c(1.234, 5.678)
  )
  table <- expect_silent(read_claims(workbook(sheet)))
  expect_identical(table$Day, c("2024-01-31", "2024-02-29"))
  expect_identical(table$Paid, c(1.234, 5.678))
})

test_that("a sheet of typed text with a title and a total gives clean data", {
  sheet <- data.frame(
    c("Motor claims", NA, "Zone", "North ", "South", "West", "Total"),
    c(NA, NA, "Claims", "108", "19", "13", "140"),
    c(NA, NA, "Payment", "392.491,50 kr", "46.221 kr", "15.694,25 kr", NA)
  )
  outcome <- evaluate_promise(read_claims(workbook(sheet, col_names = FALSE)))
  expect_identical(outcome$result, zone_table())
  expect_match(outcome$messages[[1L]], "sheet row 1 above")
  expect_match(outcome$messages[[2L]], "sheet row 7 as a totals row")
})

test_that("a cover sheet is passed over, and `sheet` picks any other", {
  cover <- data.frame(About = "Motor claims")
  path <- workbook(list(Cover = cover, Zones = zone_table()))
  expect_message(table <- read_claims(path), "Zones")
  expect_identical(table, zone_table())
  expect_identical(expect_silent(read_claims(path, sheet = 1)), cover)
  for (sheet in list("Other", 3, 0, 1.5, NA, Inf, character(), factor("x"))) {
    expect_read_error(read_claims(path, sheet = sheet), "Cover")
  }
})

test_that("an error cell is NA, with a warning that gives its place", {
  path <- test_path("fixtures", "read", "error-cell.xlsx")
  expect_read_warning(table <- read_claims(path), "C3")
  expect_identical(table$Payment, c(392491.5, NA, 15694.25))
})

test_that("the size limit applies to what a workbook unpacks to", {
  path <- workbook(data.frame(Claims = numeric(5000L)))
  expect_read_error(read_claims(path, max_size = file.size(path)), "unpacks")
})

test_that("an empty or damaged workbook is an error that says so", {
  expect_read_error(read_claims(workbook(data.frame())), "empty")
  for (name in c("datasets.xls", "datasets.xlsx")) {
    start <- readBin(readxl::readxl_example(name), "raw", 600L)
    expect_read_error(read_lines_as_claims(start), "Excel workbook")
  }
})
