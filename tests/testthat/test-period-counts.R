test_that("periods without claims are kept", {
  expected <- data.frame(
    period = as.double(2011:2017), n = c(2L, 0L, 0L, 1L, 0L, 0L, 1L),
    exposure = 1
  )
  years <- c(2014, 2011, 2017, 2011)
  for (when in list(years, as.character(years), factor(years))) {
    expect_identical(expect_silent(claim_counts(when)), expected)
  }
})

test_that("a part period has its share of days, both bounds included", {
  when <- c("2023-11-15", "2024-02-29", "2024-02-01", "2024-04-10")
  counts <- function(by) claim_counts(when, by, "2023-11-15", "2024-04-10")
  expect_identical(counts("year")$exposure, c(47 / 365, 101 / 366))
  expect_identical(counts("quarter"), data.frame(
    period = c("2023-Q4", "2024-Q1", "2024-Q2"), n = c(1L, 2L, 1L),
    exposure = c(47 / 92, 1, 10 / 91)
  ))
  expect_identical(counts("month"), data.frame(
    period = c("2023-11", "2023-12", paste0("2024-0", 1:4)),
    n = c(1L, 0L, 0L, 2L, 0L, 1L), exposure = c(16 / 30, 1, 1, 1, 1, 10 / 30)
  ))
  expect_identical(claim_counts(45322, "month", 45322, 45322)$exposure, 1 / 31)
})

test_that("the counts give a fit the rate for the time observed", {
  years <- claim_counts(c(2020, 2020, 2023), from = "2020-07-02", to = "2024")
  expect_identical(years$n, c(2L, 0L, 0L, 1L, 0L))
  fit <- fit_count(years$n, "poisson", years$exposure)
  expect_equal(coef(fit)[[1L]], 3 / 4.5)
})

test_that("years bound any period, but cannot be split", {
  months <- claim_counts("2024-03-05", "month", 2024, 2024)
  expect_identical(months$exposure, rep(1, 12L))
  expect_refused(claim_counts(c("2024-03-05", "2024"), "month"), "row 2")
  expect_refused(claim_counts(2024, "quarter"), "split by quarter")
})

test_that("the Danish fires give their own table, with no false alarm", {
  skip_if_not_installed("fitdistrplus")
  shelf <- new.env()
  utils::data("danishuni", package = "fitdistrplus", envir = shelf)
  when <- shelf$danishuni$Date
  labels <- list(
    year = format(when, "%Y"), month = format(when, "%Y-%m"),
    quarter = paste0(format(when, "%Y-"), quarters(when))
  )
  for (by in names(labels)) {
    counts <- expect_silent(claim_counts(when, by))
    expect_identical(stats::setNames(counts$n, counts$period),
                     c(table(labels[[by]])))
  }
  early <- when[when < "1990-09-01"]
  expect_read_warning(counts <- claim_counts(early), "last year.*`to`")
  expect_identical(counts$exposure, rep(1, 11L))
  expect_read_warning(claim_counts(early, from = 1980), "last year")
  expect_silent(claim_counts(early, to = "1990-08-31"))
  expect_read_warning(claim_counts(when[when > "1980-04-01"]), "first year")
})

test_that("few claims, weekdays and monthly bookings raise no alarm", {
  days <- seq(as.Date("2022-01-01"), as.Date("2023-12-31"), by = 1L)
  date <- as.POSIXlt(days)
  listings <- list(
    days[c(200L, 300L, 400L)], rep(days[date$wday %in% 1:5], 50L),
    rep(days[date$mday == 1L], 500L)
  )
  for (when in listings) {
    for (by in c("year", "month")) expect_silent(claim_counts(when, by))
  }
})

test_that("an unknown order is an error only where it matters", {
  when <- c("01/02/2023", "03/11/2024")
  expect_identical(expect_silent(claim_counts(when))$n, c(1L, 1L))
  expect_identical(claim_counts(when, "year", 2023, 2025)$n, c(1L, 1L, 0L))
  expect_error(
    claim_counts(when, "month"), "as.Date(when, \"%d/%m/%Y\")",
    fixed = TRUE, class = "nefrisk_error"
  )
  expect_refused(claim_counts(when, to = "2024-06-30"), "ambiguous")
  expect_refused(claim_counts(when, from = "2024-06-30"), "ambiguous")
  expect_refused(claim_counts("01.02.24", "month"), "%m.%d.%y")
  expect_identical(claim_counts("02/02/2024", "month")$period, "2024-02")
})

test_that("a bound of unknown order follows the other dates, or is refused", {
  expect_message(
    counts <- claim_counts("12/31/2024", from = "12/01/2024"), "2024-12-01"
  )
  expect_identical(counts$exposure, 31 / 366)
  expect_refused(claim_counts(2024, from = "12/01/2024"), "`from` is ambiguous")
})

test_that("claims that are not counted are reported with their rows", {
  when <- c("2023-05-01", NA, " ", "2024-05-01")
  expect_read_warning(counts <- claim_counts(when), "rows 2 and 3")
  expect_identical(counts$n, c(1L, 1L))
  expect_read_warning(claim_counts(as.Date(when[1:2])), "row 2")
  expect_message(
    counts <- claim_counts(c(2019, 2020, 2022), from = 2020, to = 2021),
    "rows 1 and 3", class = "nefrisk_message"
  )
  expect_identical(counts$n, c(1L, 0L))
})

test_that("a mistyped year is an error or a warning that gives its row", {
  days <- format(as.Date("2023-01-01") + 7L * 0:104)
  expect_refused(claim_counts(c(days, "2204-12-30")), "row 106")
  expect_refused(claim_counts(c("1900-01-01", days)), "row 1 ")
  expect_read_warning(claim_counts(c(days, "2042-12-30")), "row\\s+106")
  expect_read_warning(claim_counts(days, from = 1023), "mistyped")
  expect_message(claim_counts(c(days, "9999-12-31"), to = 2024), "row\\s+106")
})

test_that("no claims need both bounds, in order", {
  for (when in list(character(), numeric(), as.Date(character()))) {
    expect_refused(claim_counts(when), "`from` and `to`")
    expect_identical(claim_counts(when, from = 2023, to = 2024)$n, c(0L, 0L))
  }
  expect_refused(claim_counts(NULL, from = 2023, to = 2024), "NULL")
  expect_refused(claim_counts(2020, from = 2023), "on or after")
  expect_refused(claim_counts(2020, from = 2021, to = 2020), "not be after")
  expect_refused(claim_counts(2020, from = c(2019, 2020)), "one date")
  expect_refused(claim_counts(2020, to = NA), "one date")
  expect_refused(claim_counts(2020, "week"), "`by`")
  expect_refused(claim_counts(), "missing")
})

test_that("every label that is written reads back, in any financial year", {
  withr::local_seed(1L)
  when <- as.Date("2019-01-01") + sample(0:1460, 40L)
  for (by in c("year", "quarter", "month")) {
    for (start in c(1, 2, 4, 12)) {
      counts <- claim_counts(when, by, 2018, 2022, start)
      labels <- counts$period
      again <- claim_counts(
        rep(labels, counts$n), by, labels[[1L]], rev(labels)[[1L]], start
      )
      expect_identical(again, counts)
    }
  }
})

test_that("months and quarters may be written in any usual way", {
  months <- list(
    "2020-03", "2020/3", "03/2020", "2020M03", 202003, "202003", "Mar 2020",
    "March, 2020", "2020 Mar", "M\u00e4rz 2020", factor("mar-2020")
  )
  for (when in months) {
    expect_identical(claim_counts(when, "month")$period, "2020-03")
    expect_identical(claim_counts(when, "quarter")$period, "2020-Q1")
  }
  for (when in c("2020-Q3", "2020Q3", "2020 q3", "Q3 2020", "3Q2020")) {
    expect_identical(claim_counts(when, "quarter")$period, "2020-Q3")
    expect_refused(claim_counts(when, "month"), "split by month")
  }
  expect_refused(claim_counts("2020-Q5"), "not a date")
  counts <- claim_counts("2020-02", "quarter", "2020-02-15", "2020-05")
  expect_identical(counts$n, c(1L, 0L))
  expect_identical(counts$exposure, c(46 / 91, 61 / 91))
})

test_that("a listing by month that ends within a year warns", {
  when <- rep(c(202001:202012, 202101:202106), 5L)
  expect_read_warning(claim_counts(when), "2021-06-30")
  expect_silent(claim_counts(when, to = 202106))
  expect_silent(claim_counts(when, "quarter"))
})

test_that("a financial year is named for the year in which it begins", {
  when <- c("2020-03-31", "2020-04-01", "2021-03-31", "2021-04-01")
  counts <- claim_counts(when, "year", "2020-01-01", 2021, year_start = 4)
  expect_identical(counts, data.frame(
    period = c(2019, 2020, 2021), n = c(1L, 2L, 1L),
    exposure = c(91 / 366, 1, 1)
  ))
  expect_identical(
    claim_counts(when[1:2], "quarter", year_start = 4)$period,
    c("2019-Q4", "2020-Q1")
  )
  expect_identical(
    claim_counts(when, "month", year_start = 4), claim_counts(when, "month")
  )
  for (start in list(0, 13, 1.5, NA, "April")) {
    expect_refused(claim_counts(when, year_start = start), "year_start")
  }
})

test_that("the years of a simulated table are counted in silence", {
  withr::local_seed(2L)
  for (size in c(50L, 1000L, 20000L)) {
    for (rate in c(0.02, 3)) {
      n <- replace(stats::rpois(size, rate), c(1L, size), 1L)
      expected <- data.frame(period = as.double(1:size), n, exposure = 1)
      when <- rep(1:size, n)
      expect_identical(expect_silent(claim_counts(when)), expected)
      expect_identical(claim_counts(as.character(when)), expected)
    }
  }
  counts <- claim_counts(c(2500, 1e5), from = 1, to = 1e5)
  expect_identical(which(counts$n == 1L), c(2500L, 100000L))
  expect_refused(claim_counts(1:9, "month"), "split by month")
  expect_refused(claim_counts(c(1, 2.5, 3)), "row 2")
  expect_refused(claim_counts(c(2020, 21, 2022)), "row 2")
  expect_refused(claim_counts(c(45322, 45323, 5)), "row 3")
  expect_refused(claim_counts(2020:2022, from = 20), "`from`")
})
