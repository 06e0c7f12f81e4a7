test_that("every way to write an amount gives the same number", {
  spellings <- c(
    "1234.5", "1234,5", "1,234.50", "1.234,50", "1 234,5", "1\u00a0234,5",
    "1\u202f234,5", "1'234.5", "1,2345E3", "+1234.5", "$1,234.50",
    "1.234,50 kr", "SEK 1 234,5", "kr. 1.234,50", "\u20ac1234,5",
    "\u00a3 1234.5", "US$ 1234.5", "eur 1234,5"
  )
  for (spelling in spellings) {
    expect_identical(expect_silent(read_amounts(spelling)), 1234.5)
  }
  expect_identical(read_amounts("12,34,567.5"), 1234567.5)
})

test_that("signs, percentages and accounting zeros are understood", {
  negatives <- c("-12", "(12)", "12-", "\u221212", "-$12", "$-12", "($12)")
  expect_identical(read_amounts(negatives), rep(-12, 7L))
  expect_identical(read_amounts(c("12:-", "12,-")), c(12, 12))
  expect_identical(read_amounts(c("12%", "2.5 %")), c(0.12, 0.025))
  expect_identical(read_amounts(c("$ 5.25", "$ -")), c(5.25, 0))
})

test_that("the extremes of a double survive", {
  expect_identical(
    read_amounts(c("1e-310", "1e308", "Inf", "NaN", "NA", "")),
    c(1e-310, 1e308, Inf, NaN, NA, NA)
  )
})

test_that("1,234 with nothing to go on asks for `decimal`", {
  cells <- c("1,234", "56")
  expect_read_error(read_amounts(cells), "1,234.*Amount.*line 2.*decimal =")
  expect_identical(read_amounts(cells, decimal = "."), c(1234, 56))
  expect_identical(read_amounts(cells, decimal = ","), c(1.234, 56))
  expect_read_error(read_amounts("1.234 kr"), "ambiguous")
  expect_read_error(read_lines_as_claims(c("{a;b}", "x;1.234")), "b}")
})

test_that("the rest of the column, or of the file, settles 1,234", {
  expect_identical(read_amounts(c("1,234", "0,5")), c(1.234, 0.5))
  expect_identical(read_amounts(c("1,234", "0,125")), c(1.234, 0.125))
  expect_identical(read_amounts(c("1,234", "2,000,000")), c(1234, 2e6))
  table <- expect_silent(read_lines_as_claims(c("a;b;c", "0,5;1,234;1.234")))
  expect_identical(unlist(table), c(a = 0.5, b = 1.234, c = 1234))
})

test_that("a mark borrowed against the separator's custom draws a warning", {
  expect_read_warning(
    table <- read_lines_as_claims(c("Class;Paid", "1.2;1,234")), "decimal ="
  )
  expect_identical(table$Paid, 1234)
})

test_that("a bare 1.234 is silently a decimal only between commas", {
  table <- expect_silent(read_lines_as_claims(c("a,b", "x,1.234")))
  expect_identical(table$b, 1.234)
  expect_read_warning(paid <- read_amounts("1.234"), "ambiguous")
  expect_identical(paid, 1.234)
  expect_read_warning(read_lines_as_claims(c("Paid", "1.234")), "ambiguous")
  expect_read_error(read_lines_as_claims(c("a;b", "x;1.234")), "ambiguous")
})

test_that("text among numbers is kept and reported, never made NA", {
  for (cell in c("n/a", "about 5", "#DIV/0!", "1,23,4", "5 tkr", "1e999")) {
    cells <- c("1.5", cell, "7")
    expect_read_warning(paid <- read_amounts(cells), "line 3")
    expect_identical(paid, cells)
  }
  expect_identical(read_amounts(c("1", "n/a", "7"), na = "n/a"), c(1, NA, 7))
  expect_read_warning(read_amounts(c("1.5", "2.5", "3,5")), "decimal")
})

test_that("a column of mixed currencies draws a warning", {
  expect_read_warning(read_amounts(c("5 EUR", "7 USD")), "mixes")
  expect_read_warning(read_amounts(c("5%", "7")), "mixes")
})

test_that("dates, codes and long identifiers stay text", {
  columns <- list(
    c("2024-01-31", "2024-02-01"), c("31.01.2024", "01.02.2024"),
    c("ABC123", "P0001"), c("900719925474099301", "900719925474099302"),
    c("F", "F")
  )
  for (cells in columns) {
    expect_identical(expect_silent(read_amounts(cells)), cells)
  }
  expect_identical(read_amounts(c("TRUE", "", "FALSE")), c(TRUE, NA, FALSE))
})
