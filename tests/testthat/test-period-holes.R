every_day <- function(from, to) seq(as.Date(from), as.Date(to), by = 1L)

expect_hole <- function(code, dates) {
  expect_read_warning(code, gsub(" ", "\\\\s+", dates))
}

test_that("a hole warns with its dates, by any period and in any window", {
  when <- c(
    every_day("2021-01-01", "2021-01-31"), every_day("2022-01-01", "2022-12-31")
  )
  dates <- "2021-02-01 to 2021-12-31"
  for (by in c("year", "quarter", "month")) {
    expect_hole(claim_counts(rep(when, 5L), by), dates)
    expect_hole(claim_counts(when, by, 2021, 2022), dates)
  }
  expect_silent(suppressMessages(claim_counts(when, from = 2022)))
})

test_that("holes are found among random dates, several at once", {
  withr::local_seed(1L)
  when <- sample(every_day("2016-01-01", "2021-12-31"), 3000L, TRUE)
  month <- format(when, "%Y-%m")
  expect_hole(claim_counts(when[!startsWith(month, "2018")]), "1 hole")
  kept <- !month %in% c("2017-03", "2017-04", "2017-09", "2017-10")
  expect_hole(claim_counts(when[kept]), "2 holes")
  expect_hole(claim_counts(month[kept]), "2017-03-01 to 2017-04-30")
  one_year <- when[kept & startsWith(month, "2017")]
  expect_hole(claim_counts(one_year, "month", 2017, 2017), "2 holes")
})

test_that("a missing year warns, within the listing or before it", {
  years <- rep(c(2018, 2019, 2021, 2022), c(190, 210, 205, 220))
  expect_hole(claim_counts(years), "2020-01-01 to 2020-12-31")
  when <- every_day("2021-01-01", "2022-12-31")
  expect_hole(claim_counts(when, from = 2020), "2020-01-01 to 2020-12-31")
})

test_that("a seasonal peril has no holes, whatever its season", {
  days <- every_day("2018-01-01", "2022-12-31")
  month <- as.POSIXlt(days)$mon + 1L
  for (season in list(5:9, c(1:3, 10:12), 8L, c(3:4, 9:10), -7L)) {
    when <- days[month %in% (1:12)[season]]
    expect_silent(claim_counts(when, "month", 2018, 2022))
    expect_silent(claim_counts(rep(format(when, "%Y-%m"), 3L), "month"))
  }
  expect_silent(claim_counts(days[month %in% 5:9]))
})

test_that("sparse listings and storms have no holes", {
  withr::local_seed(2L)
  days <- every_day("2013-01-01", "2022-12-31")
  for (size in rep(c(12L, 25L, 60L, 200L), 5L)) {
    events <- sample(days, size)
    expect_silent(claim_counts(events, from = 2013, to = 2022))
    storms <- rep(events, ceiling(stats::rlnorm(size, 3)))
    storms <- storms + sample(0:2, length(storms), TRUE)
    expect_silent(claim_counts(storms, from = 2013, to = "2023-01-02"))
  }
})
