test_that("a labelled totals row is left out with a message", {
  labels <- c("Total", "TOTAL:", "Grand total", "Summa", "Gesamt", "I alt")
  for (label in labels) {
    expect_zones(c(zone_lines(), paste0(label, ",140,454406.75")), "totals row")
  }
  expect_zones(c(zone_lines(), "Total for 1977,,454406.75"), "totals row")
  expect_zones(c(zone_lines(), "Total,140,454406.75", "Draft,,"), "totals row")
  spaced <- c(chartr(",", " ", zone_lines()), "Grand total 140 454406.75")
  expect_zones(spaced, "totals row")
})

test_that("a totals row is known by its sums, even rounded ones", {
  for (row in c(",140,454406.75", "Sweden,140,454407", ",,454406.75")) {
    expect_zones(c(zone_lines(), row), "totals row")
  }
})

test_that("the label of a totals row does not turn numbers into text", {
  for (label in c("Total", "All")) {
    lines <- c("Year,Paid", "2021,1250", "2022,731", paste0(label, ",1981"))
    expect_message(table <- read_lines_as_claims(lines), "totals row")
    expect_identical(table$Year, c(2021, 2022))
  }
})

test_that("`keep_totals` keeps the row in silence", {
  lines <- c(zone_lines(), "Total,140,454406.75")
  table <- expect_silent(read_lines_as_claims(lines, keep_totals = TRUE))
  expect_identical(table$Claims, c(108, 19, 13, 140))
})

test_that("sums that could be chance are kept with a warning", {
  lines <- c("Claims,Payment", "10,200", "30,400", "40,600")
  expect_read_warning(table <- read_lines_as_claims(lines), "line 4")
  expect_identical(table$Claims, c(10, 30, 40))
})

test_that("subtotals higher up are kept with a warning", {
  lines <- append(zone_lines(), "Mainland subtotal,127,438712.5", 3L)
  expect_read_warning(table <- read_lines_as_claims(lines), "line 4")
  expect_identical(nrow(table), 4L)
})

test_that("ordinary last rows are not taken for totals", {
  tables <- list(
    c("Cause,Paid", "Glass,200", "Theft,400", "Total loss,9000"),
    c("Id,Cause", "1,Glass", "2,Theft", "3,Fire"),
    c("Claims,Paid", "0,0", "0,0", "0,0")
  )
  for (lines in tables) {
    expect_identical(nrow(expect_silent(read_lines_as_claims(lines))), 3L)
  }
})

test_that("is_totals_row() needs every column to add up, beyond chance", {
  claims <- c(108, 19, 13, 140)
  expect_true(is_totals_row(list(claims, c(39.5, 4.25, 1, 44.75))))
  expect_true(is_totals_row(list(claims, c(39.5, 4.25, 1, NA))))
  expect_false(is_totals_row(list(claims, c(39.5, 4.25, 1, 30))))
  expect_false(is_totals_row(list(c(1, 1, 2))))
  expect_false(is_totals_row(list(c(rep(c(1, -1), 20L), 1, 1))))
})

test_that("is_totals_row() copes with empty and extreme columns", {
  expect_false(is_totals_row(list()))
  columns <- list(
    numeric(), 5, numeric(9L), rep(NA_real_, 4L), c(1, Inf, Inf), rep(1e308, 3L)
  )
  for (x in columns) expect_false(is_totals_row(list(x)))
  expect_true(is_totals_row(list(c(1.23e-310, 4.56e-310, 5.79e-310))))
  expect_true(is_totals_row(list(c(1.23e307, 8.88e307, 1.011e308))))
  expect_true(is_totals_row(list(c(1000000001L, 1000000002L, 2000000003L))))
})

test_that("is_totals_row() tells simulated portfolios from their totals", {
  skip_if_not_installed("withr")
  withr::local_seed(1L)
  verdicts <- replicate(200L, {
    claims <- stats::rpois(12L, 3)
    paid <- round(claims * stats::rlnorm(12L, 7, 2))
    c(
      data = is_totals_row(list(claims, paid)),
      total = is_totals_row(list(c(claims, sum(claims)), c(paid, sum(paid))))
    )
  })
  expect_identical(rowSums(verdicts), c(data = 0, total = 200))
})
