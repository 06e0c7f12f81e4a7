policies <- data.frame(
  Claims = c(1, 0, 2, 0, 5, 1), Paid = c(10.5, 0, 31, 0, 44.25, 7),
  Years = c(1, 0.5, 1, 1, 2, 0.7)
)

fit_with <- function(column, row, value, data = policies) {
  data[[column]][row] <- value
  fit_loss(data, "Claims", "Paid", "Years", "negbin", "gamma")
}

plain <- fit_with("Claims", 1, 1)

test_that("columns are expressions or strings, in any letter case", {
  same <- function(fit) expect_identical(coef(fit), coef(plain))
  column <- "paid"
  same(fit_loss(policies, claims, PAID * 1, years, "negbin", "gamma"))
  same(fit_loss(policies, "CLAIMS", column, policies$Years, "negbin", "gamma"))
  both <- cbind(policies, paid = 1)
  same(fit_loss(both, Claims, Paid, Years, "negbin", "gamma"))
  expect_refused(fit_loss(both, Claims, PAID), "ambiguous")
  expect_refused(fit_loss(policies, Claims, Cost), "Its columns are")
  expect_refused(fit_loss(policies, Claims, Paid, policies$Yeras), "NULL")
  expect_refused(fit_loss(policies, Claims), "`total` is missing")
  expect_refused(fit_loss(as.matrix(policies), Claims, Paid), "data frame")
})

test_that("tibbles and data.tables work", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  for (convert in c(tibble::as_tibble, data.table::as.data.table)) {
    fit <- fit_loss(convert(policies), Claims, Paid, Years, "negbin", "gamma")
    expect_identical(coef(fit), coef(plain))
  }
})

test_that("bad rows are counted and named", {
  expect_refused(
    fit_with("Claims", c(1, 3), -1), "2 rows have a negative .* 1 and 3"
  )
  expect_refused(fit_with("Claims", 3, 1.5), "fractional .* row 3")
  expect_refused(fit_with("Paid", 5, "n/a"), "text .* row 5")
  expect_refused(fit_with("Paid", 5, Inf), "infinite .* row 5")
  expect_refused(fit_with("Paid", 2, 9), "payment with no claim: row 2")
  expect_refused(fit_with("Years", 3, 0), "zero exposure: row 3")
  expect_warning(fit <- fit_with("Paid", 3, 0), "no payment: row 3")
  expect_relative(mean(fit) * sum(policies$Years), 61.75, 1e-12)
  expect_refused(fit_count(c(0, 0), "abel"), "no claims")
  expect_refused(fit_claim(c(2, 2, 2), "gamma"), "same average")
})

test_that("rows that say nothing are left out with a message", {
  expect_message(fit <- fit_with("Paid", 4, NA), "missing value: row 4")
  expect_identical(nobs(fit), 5L)
  expect_message(idle <- fit_with("Years", 4, 0), "neither exposure nor claims")
  expect_identical(coef(idle), coef(fit))
})

test_that("a totals row is never fitted silently", {
  summed <- rbind(policies, colSums(policies))
  expect_warning(fit <- fit_with("Claims", 1, 1, summed), "totals row")
  expect_identical(coef(fit), coef(plain))
  labelled <- cbind(rbind(policies, 1:3), Name = c(letters[1:6], "Total"))
  expect_warning(fit <- fit_with("Claims", 1, 1, labelled), "totals row")
  expect_identical(coef(fit), coef(plain))
})
