regions <- c("N,10,12,1500,1700", "S,4,7,900,1200", "E,8,3,700,450")

expect_joined <- function(rows, names, ...) {
  result <- testthat::evaluate_promise(
    read_lines_as_claims(c(rows, regions), ...)
  )
  expected <- utils::read.csv(text = regions, header = FALSE)
  testthat::expect_equal(
    result$result, stats::setNames(expected, c("Region", names))
  )
  testthat::expect_identical(result$warnings, character())
  testthat::expect_match(paste(result$messages, collapse = ""), "second row")
}

test_that("a second header row of any periods is joined to the first", {
  periods <- list(
    2022:2023, 2023:2022, c("Q1", "Q2"), c("Jan", "Feb"), 1:2, c(12, 24),
    c("2022-Q4", "2023-Q1"), c(202212, 202301), c("2022/23", "2023/24"),
    c("2022-12-31", "2023-12-31"), c(44926, 45291)
  )
  for (period in periods) {
    expect_joined(
      c("Region,Claims,,Paid,", paste(c("", period, period), collapse = ",")),
      paste(rep(c("Claims", "Paid"), each = 2L), period)
    )
  }
})

test_that("merged names may be saved in any way", {
  names <- c("Claims 2022", "Claims 2023", "Paid 2022", "Paid 2023")
  years <- ",2022,2023,2022,2023"
  expect_joined(c("Region,Claims,,Paid", years), names)
  expect_joined(c("Region,Claims,Claims,Paid,Paid", years), names)
  expect_joined(c(",Claims,,Paid,", paste0("Region", years)), names)
  expect_joined(c("Motor", "Region,Claims,,Paid,", years), names)
  expect_joined(c("Region,Claims,,Paid,", years), names, header = TRUE)
  expect_joined(c("Motor", "Region,Claims,,Paid,", years), names, skip = 1)
  expect_joined(
    c("Region,Paid,,,", ",2020,2021,2022,2023"), paste("Paid", 2020:2023)
  )
  expect_joined(
    c("Region,A,B,C,D", ",2023,2023,2023,2023"), paste(LETTERS[1:4], 2023)
  )
})

test_that("years may stand over other names, or between two rows", {
  expect_joined(
    c("Region,2022,,2023,", ",N,Paid,N,Paid"),
    c("2022 N", "2022 Paid", "2023 N", "2023 Paid")
  )
  expect_joined(
    c("Region,Paid,,,", ",2022,,2023,", ",H1,H2,H1,H2"),
    paste("Paid", c("2022 H1", "2022 H2", "2023 H1", "2023 H2"))
  )
})

test_that("a first claim that looks like years is data", {
  for (row in c(",2020,2000", "A,2020,2021", ",2020,15.5")) {
    lines <- c("Id,Year,Paid", row, "B,2021,730", "C,2021,88")
    expect_identical(nrow(expect_silent(read_lines_as_claims(lines))), 3L)
  }
  lines <- c("Id,Paid,", "A,2020,2021", "B,2010,1990", "C,1985,2040")
  expect_identical(nrow(suppressMessages(read_lines_as_claims(lines))), 3L)
})
