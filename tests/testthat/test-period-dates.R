as_read <- function(x) {
  .Date(read_dates(x, "when", NULL, list(shift = 0, simulated = FALSE))$day)
}

test_that("every usual form of a date gives that day", {
  forms <- list(
    "2024-01-31", "2024/1/31", "2024.01.31", "31.01.2024", "31. 1. 2024",
    "1/31/2024", "31/1/2024", "31-01-2024", "31/01/24", "31 Jan 2024",
    "31-Jan-24", "31JAN2024", "January 31, 2024", "Jan. 31st, 2024",
    "Wednesday, 31 January 2024", "31. Januar 2024", "31 de enero de 2024",
    "2024-Jan-31", " 31.01.2024\u00a0", "31  Jan\t2024", "2024-01-31 23:59:59",
    "2024-01-31T23:59:59.5+01:00", "2024-01-31T00:00:00Z", "31.01.2024 14.30",
    "1/31/2024 11:59\u202fPM", "January 31, 2024 at 9 am", "31JAN2024:10:00:00",
    "45322", "45322.99", "45322,5", "20240131", "20240131 10:00",
    45322, 45322.99, 20240131L, factor("31.01.2024"),
    as.Date("2024-01-31") + 0.9,
    as.POSIXct("2024-01-31 23:30", "America/Los_Angeles"),
    as.POSIXlt("2024-01-31 00:30", "Asia/Tokyo")
  )
  for (form in forms) {
    expect_identical(expect_silent(as_read(form)), as.Date("2024-01-31"))
  }
})

test_that("the calendar is R's own, in every form and any locale", {
  days <- seq(as.Date("1896-01-01"), as.Date("2104-12-31"), by = 5L)
  formats <- c("%Y%m%d", "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y")
  withr::local_locale(c(LC_TIME = "C", LC_CTYPE = "C"))
  for (form in c(formats, "%B %d, %Y")) {
    expect_equal(as_read(format(days, form)), days)
  }
  expect_identical(
    as_read(c("1 M\u00e4rz 2024", "1 ao\u00fbt 99", "1\u00a0maj 2024")),
    as.Date(c("2024-03-01", "1999-08-01", "2024-05-01"))
  )
})

test_that("one value settles the order for a column of mixed forms", {
  expected <- as.Date(c("2024-03-04", "2024-02-01", "2024-01-13", "2024-01-31"))
  day_first <- c("2024-03-04", "1/2/2024", "13/1/2024", "45322")
  month_first <- c("2024-03-04", "2/1/2024", "1/13/2024", "45322")
  expect_identical(as_read(day_first), expected)
  expect_identical(as_read(month_first), expected)
  expect_refused(
    as_read(c(day_first, "1/13/2024")), "both orders.*row 3.*row 5"
  )
})

test_that("what is not a date is an error that gives the rows", {
  others <- c(
    "31.02.2024", "29/02/2023", "2024-13-01", "13/13/2024", "0/1/2024", "soon",
    "2024-13", "Jan 24", "1 jui 2024", "31.01.202", "2024-01-31 25:00", "{x}",
    "2024-01-31 or later", "20240231", "202413", "2020.5", "7", "\xff"
  )
  for (other in others) {
    when <- c("2024-01-31", other, "2024-01-30", other)
    expect_refused(as_read(when), "not a date: rows 2 and 4")
  }
  expect_refused(as_read(c(45322, -1, Inf, 2020.5)), "rows 2, 3 and 4")
  expect_refused(as_read(.Date(c(0, Inf))), "row 2")
  expect_refused(as_read(.POSIXct(c(0, 1e300), "UTC")), "row 2")
  expect_refused(as_read(as.Date("31/01/2024")), "not a date")
  expect_refused(as_read(c(2021, 2022, 20222)), "mixes years.*row 3")
  expect_refused(as_read(data.frame(day = 2024)), "column")
})

test_that("dates that are valid but look like another form warn", {
  days <- seq(as.Date("2023-01-01"), as.Date("2024-12-31"), by = 3L)
  expect_read_warning(as_read(as.double(days)), "1970")
  expect_read_warning(as_read(format(days[days < "2023-02-01"], "%y-%m-%d")),
                      "may be first")
  expect_equal(expect_silent(as_read(format(days, "%d-%m-%y"))), days)
  typed <- format(days, "%d/%m/%Y")
  swapped <- format(as.Date(typed, "%m/%d/%Y"))
  mixed <- ifelse(is.na(swapped), typed, swapped)
  expect_read_warning(as_read(mixed), "swapped")
})
