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

test_that("a formula with no saved result warns, however its XML is written", {
  unsaved <- c(
    "<c r='A4'><f>1+1</f></c>",
    "<c r=\"A4\">\n  <f>1+1</f>\n  <v/>\n</c >",
    "<c r = 'A4' t='n'><!-- sum --><f t='shared' si='0' /><v></v></c>",
    "<c r='A4' t='str'><f>IF(1>2,1,2)</f></c>",
    "<c r='A4' t='e'><f>1/0</f><v>#DIV/0!</v></c>"
  )
  for (prefix in c("", "x:")) {
    for (cell in unsaved) {
      path <- xlsx_file(list(Data = paid_sheet(4, 9, cell, 2)), prefix = prefix)
      expect_read_warning(table <- read_claims(path), "1 cell.*A4")
      expect_identical(table$Paid, c(4, 9, 2))
    }
  }
})

test_that("a formula with a saved result is read in silence", {
  sheet <- paid_sheet(
    "<c r='A2'>\n<f>1+3</f>\n<v>4</v>\n</c>", "<c r='A3'><f>0</f><v>0</v></c>",
    "<c r='A4' t='str'><f>\"\"</f><v></v></c>", "<c r='A5'/>", 9
  )
  for (prefix in c("", "x:")) {
    path <- xlsx_file(list(Data = sheet), prefix = prefix)
    expect_identical(expect_silent(read_claims(path))$Paid, c(4, 0, 9))
  }
})

test_that("formulas that were saved as 0 without being calculated warn", {
  skip_if_not_installed("writexl")
  sheet <- data.frame(Claims = c(4, 9))
  sheet$Paid <- writexl::xl_formula(c("=A2*10", "=A3*10"))
  expect_read_warning(read_claims(workbook(sheet)), "B2 and B3")
})

test_that("a chart sheet is passed over, and keeps its position", {
  path <- xlsx_file(list(Plot = NULL, Data = paid_sheet(4, 9)))
  expect_message(table <- read_claims(path), "Data")
  expect_identical(table$Paid, c(4, 9))
  expect_identical(read_claims(path, sheet = 2), table)
  expect_read_error(read_claims(path, sheet = "Plot"), "chart")
  expect_read_error(read_claims(xlsx_file(list(Plot = NULL))), "empty")
})

test_that("the main part of a workbook may have any name", {
  for (main in c("xl/book2.xml", "data/main.xml")) {
    sheet <- paid_sheet(4, 9, "<c r='A4'><f>1+1</f></c>")
    path <- xlsx_file(list(Data = sheet), main = main)
    expect_read_warning(table <- read_claims(path), "A4")
    expect_identical(table$Paid, c(4, 9))
  }
})

test_that("a hidden sheet is read only if asked for, or as the only data", {
  for (state in c("hidden", "veryHidden")) {
    read <- function(visible, ...) {
      sheets <- list(`a>b` = paid_sheet(7, 3), Shown = visible)
      path <- xlsx_file(sheets, states = c(state, "visible"))
      evaluate_promise(read_claims(path, ...))
    }
    outcome <- read(paid_sheet(4, 9))
    expect_identical(outcome$result$Paid, c(4, 9))
    expect_match(outcome$messages, "Read sheet \"Shown\"")
    dates <- c("2024-01-31", "2024-02-29")
    expect_identical(read(paid_sheet(dates[1], dates[2]))$result$Paid, dates)

    hidden <- list(
      read(paid_sheet(4, 9), sheet = 1), read(paid_sheet("A cover")), read("")
    )
    for (outcome in hidden) {
      expect_identical(outcome$result$Paid, c(7, 3))
      expect_match(outcome$messages, "hidden sheet")
    }
  }
})

test_that("a hidden sheet of an xls file is passed over", {
  path <- readxl::readxl_example("datasets.xls")
  sheets <- readxl::excel_sheets(path)
  bytes <- readBin(path, "raw", file.size(path))
  record <- c(as.raw(c(0L, 0L, nchar(sheets[[1L]]), 0L)), charToRaw(sheets[1L]))
  bytes[[grepRaw(record, bytes, fixed = TRUE)]] <- as.raw(1L)
  expect_message(table <- read_lines_as_claims(bytes), sheets[[2L]])
  expect_identical(table, read_claims(path, sheet = 2))
  expect_message(read_lines_as_claims(bytes, sheet = 1), "hidden")
})

test_that("dates count from 1904 however the workbook says so", {
  cells <- sprintf("<c r='A%d' s='1'><v>%s</v></c>", 2:3, c(43860, 43889.5))
  origins <- c("1904-01-01", "1904-01-01", "1899-12-30", "1899-12-30")
  names(origins) <- c("true", "1", "false", "0")
  for (flag in names(origins)) {
    path <- xlsx_file(
      list(Data = paid_sheet(cells[[1L]], cells[[2L]])),
      settings = sprintf("<workbookPr date1904='%s'/>", flag)
    )
    days <- as.Date(origins[[flag]]) + c(43860, 43889)
    expect_identical(read_claims(path)$Paid, paste0(days, c("", " 12:00:00")))
  }
})

test_that("years under the merged names of a sheet are joined to them", {
  sheet <- data.frame(
    Region = c(NA, "N", "S"), Claims = c(2022, 10, 4), c(2023, 12, 7),
    Paid = c(2022, 1500, 900), c(2023, 1700, 1200)
  )
  names(sheet)[c(3L, 5L)] <- ""
  expect_message(table <- read_claims(workbook(sheet)), "sheet row 2")
  expect_identical(table$`Claims 2023`, c(12, 7))
  expect_identical(table$`Paid 2022`, c(1500, 900))
})

test_that("the subtotals of a sheet warn with their rows", {
  paid <- c(1000, 2500, 3500, 700, 1900, 2600) / 3
  sheet <- data.frame(Claim = c("A", "B", NA, "C", "D", NA), Paid = paid)
  expect_read_warning(read_claims(workbook(sheet)), "rows\\s+4\\s+and\\s+7")
})
