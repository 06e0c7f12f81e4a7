quietly <- function(code) despite_misfit(suppressMessages(code))

test_that("a printed fit gives the range of its rivals, if that is wide", {
  frechet <- 50 * qexp(ppoints(500))^(-1 / 1.6)
  expect_no_warning(fit <- suppressMessages(fit_claim(frechet)))
  expect_match(format(fit), "1 in 10,000.*predictive_model", all = FALSE)
  expect_relative(fit$tail_doubt[["most"]], 50 * 1e4^(1 / 1.6), 0.25)
  expect_equal(fit$tail_doubt[["least"]], qclaim(1 - 1e-4, fit))
  gamma <- quietly(fit_claim(qgamma(ppoints(500), 0.7)))
  for (plain in list(quietly(fit_claim(frechet, "stable")), gamma)) {
    expect_false(any(grepl("predictive_model", format(plain))))
  }
})

test_that("a misfit warns at any number of rows, unless it is slight", {
  for (size in c(300, 3e3, 1e5, 9e5)) {
    expect_warning(
      fit_claim(qlnorm(ppoints(size), 8, 1.5), "gamma"), "contradict"
    )
  }
  expect_no_warning(fit <- fit_claim(qweibull(ppoints(1e5), 0.85), "gamma"))
  expect_lt(min(diagnose(fit)$p_value), 1e-6)
})

test_that("large claims among the low thresholds are seen", {
  # The high threshold has the tail that the fit finds, and the low one too many
  # claims in it: far more than its small claims imply.
  small <- 1 + qexp(ppoints(1000))
  large <- 50 * ppoints(40)^-0.5
  high <- 50 * ppoints(1000)^-0.5
  threshold <- rep(c(1, 50), c(1040, 1000))
  fit <- quietly(
    fit_claim(c(small, large, high), "lognormal", threshold = threshold)
  )
  found <- diagnose(fit)
  low <- found[found$check == "10th largest with a threshold up to 1", ]
  expect_identical(low$observed, large[[10]])
  beyond <- plnorm(c(low$expected, 1), coef(fit)[[1]], coef(fit)[[2]], FALSE)
  expect_relative(beyond[[1]] / beyond[[2]], qbeta(0.5, 10, 1031), 1e-3)
  expect_true(low$check %in% vapply(misfits(fit), `[[`, "", "check"))
})

test_that("counts with too many zeros get a law that has them", {
  withr::local_seed(3)
  n <- rnbinom(200, 10, 0.5) * rbinom(200, 1, 0.5)
  expect_no_warning(fit <- suppressMessages(fit_count(n)))
  expect_equal(dcount(0, fit), mean(n == 0))
  expect_lte(abs(qcount(0.995, fit) - qnbinom(0.99, 10, 0.5)), 2)
  expect_warning(fit_count(n, "negbin"), "largest count")
  fit <- quietly(fit_count(rnbinom(500, 0.5, mu = 2)))
  expect_true(fit$family %in% auto_counts)
})

test_that("a trend in counts warns, unless the exposure explains it", {
  withr::local_seed(4)
  growth <- 1.14^(0:16)
  n <- rpois(17, 97 * growth)
  expect_warning(fit_count(n, "negbin"), "trend", class = "nefrisk_misfit")
  expect_no_warning(fit_count(n, "negbin", growth))
  year <- rep(2001:2017, n)
  expect_warning(fit_count(claim_counts(year), "negbin"), "trend")
  expect_warning(fit_listing(rexp(sum(n)), year, "negbin", "gamma"), "trend")
  warned <- replicate(300, {
    fit <- quietly(fit_count(rnbinom(12, 5, mu = 50), "negbin"))
    length(trend_faults(fit, TRUE))
  })
  expect_lte(sum(warned), 4)
})

test_that("fit_count() takes the frame of claim_counts()", {
  years <- claim_counts(c(2018, 2018, 2020), from = "2018-07-02")
  share <- 183 / 365
  expect_equal(mean(fit_count(years, "poisson")), 3 / (2 + share))
  expect_equal(mean(fit_count(years, "poisson", 1:3)), 3 / (5 + share))
  expect_refused(fit_count(data.frame(claims = 1:3)), "claim_counts")
})

test_that("\"auto\" passes over a law whose mean the data contradict", {
  withr::local_seed(1)
  rows <- data.frame(size = rnorm(600), n = 1 + rpois(600, 1))
  rows$paid <- rows$n * rlnorm(600, pmin(rows$size, 0), 2.3)
  fit_as <- function(claim) {
    fit_loss(rows, n, paid, NULL, "poisson", claim, severity = ~size)
  }
  warning <- expect_warning(wild <- fit_as("invgauss"), "contradict")
  expect_false(grepl("burr|splice", conditionMessage(warning)))
  fit <- quietly(fit_as("auto"))
  expect_gt(sum(fitted(wild$claim)), 3 * sum(rows$paid))
  expect_relative(sum(fitted(fit$claim)), sum(rows$paid), 0.25)
})
