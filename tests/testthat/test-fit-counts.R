# Holds a fit against the maximum and curvature of a `loss` of its parameters.
expect_optimum <- function(fit, loss) {
  scaled <- function(ratio) loss(ratio * coef(fit))
  ones <- rep(1, length(coef(fit)))
  best <- optim(1.03 * ones, scaled, control = list(reltol = 1e-15))
  testthat::expect_lt(abs(logLik(fit) + best$value), 1e-7)
  expect_relative(best$par, ones, 1e-4)
  covariance <- solve(optimHess(ones, scaled)) * coef(fit) %o% coef(fit)
  errors <- sqrt(diag(covariance))
  testthat::expect_lt(
    max(abs(vcov(fit) - covariance) / errors %o% errors), 2e-3
  )
}

test_that("a Poisson-inverse Gaussian fit is the joint maximum", {
  fit <- fit_count(cities()$Claims, "pig")
  expect_lt(abs(logLik(fit) + 2801.7308), 1e-4)
  expect_relative(fit$size, 0.0662581, 1e-5)
  skip_if_not_installed("actuar")
  withr::local_seed(1)
  units <- runif(300, 0.2, 3)
  n <- rnbinom(300, units, mu = 2 * units)
  expect_optimum(fit_count(n, "pig", units), function(at) {
    shape <- at[[1]] * at[[2]] * units^2
    -sum(actuar::dpoisinvgauss(n, at[[1]] * units, shape, log = TRUE))
  })
})

test_that("a binomial fit has the best whole number of trials", {
  withr::local_seed(1)
  for (prob in c(0.3, 0.6, 0.97)) {
    units <- sample(1:3, 200, TRUE)
    n <- rbinom(200, 12 * units, prob)
    sizes <- ceiling(max(n / units)) + 0:500
    profile <- vapply(sizes, function(size) {
      sum(dbinom(n, size * units, sum(n) / sum(units) / size, log = TRUE))
    }, 0)
    fit <- fit_count(n, "binomial", units)
    expect_identical(fit$size, sizes[[which.max(profile)]])
    expect_relative(c(logLik(fit)), max(profile), 1e-12)
  }
  expect_output(print(fit), "fewest trials")
  wide <- fit_count(c(0, 0, 1, 9), "binomial")
  expect_identical(wide$size, Inf)
  expect_output(print(wide), "not underdispersed")
  moments <- fit_count(c(2, 3, 4, 5, 6), "binomial", method = "moments")
  expect_identical(moments$size, round(4^2 / (4 - 2.5)))
})

test_that("zero-modified and truncated fits are the joint maxima", {
  withr::local_seed(1)
  n <- rnbinom(500, 2, mu = 3) * rbinom(500, 1, 0.6)
  some <- n[n > 0]
  truncated <- function(at) {
    -sum(dnbinom(some, at[[2]], mu = at[[1]], log = TRUE)) +
      length(some) * log1p(-dnbinom(0, at[[2]], mu = at[[1]]))
  }
  zeros <- function(prob) -sum(dbinom(n == 0, 1, prob, log = TRUE))
  expect_optimum(fit_count(some, "ztnegbin"), truncated)
  expect_optimum(fit_count(n, "zmpoisson"), function(at) {
    truncated(c(at[[1]], Inf)) + zeros(at[[2]])
  })
  fit <- fit_count(n, "zmnegbin")
  expect_optimum(fit, function(at) truncated(at) + zeros(at[[3]]))
  expect_relative(c(mean(fit), dcount(0, fit)), c(mean(n), mean(n == 0)), 1e-7)
  rows <- table(n)
  weighted <- fit_count(
    as.numeric(names(rows)), "zmnegbin", weights = as.vector(rows)
  )
  expect_equal(tidy(weighted), tidy(fit), tolerance = 1e-5)
})

test_that("a truncated binomial fit has the best whole number of trials", {
  n <- rep(1:5, c(26, 35, 23, 8, 2))
  profile <- vapply(5:60, function(size) {
    optimize(function(prob) {
      sum(dbinom(n, size, prob, log = TRUE) - log1p(-(1 - prob)^size))
    }, c(0, 1), maximum = TRUE, tol = 1e-10)$objective
  }, 0)
  fit <- fit_count(n, "ztbinomial")
  expect_identical(coef(fit)[["size"]], 4 + which.max(profile))
  expect_relative(c(logLik(fit)), max(profile), 1e-10)
})

test_that("a zero-modified fit on a boundary is usable, and says so", {
  ones <- fit_count(c(0, 1, 1, 1), "zmnegbin")
  expect_match(ones$note, "No count is above 1")
  expect_relative(dcount(0:1, ones), c(0.25, 0.75), 1e-10)
  narrow <- fit_count(rep(2:4, 5), "zmabel")
  expect_match(toString(narrow$note), "Poisson boundary.*No count is 0")
  expect_identical(is.na(tidy(narrow)$std.error), c(FALSE, TRUE, TRUE))
  n <- rep(c(1, 2, 3, 20, 60), c(200, 20, 6, 1, 1))
  best <- optimize(function(p) {
    sum(n * log(p) - log(n) - log(-log1p(-p)))
  }, c(0, 1), maximum = TRUE, tol = 1e-12)
  long <- despite_misfit(fit_count(n, "ztnegbin"))
  expect_match(long$note, "logarithmic")
  expect_lt(abs(logLik(long) - best$objective), 1e-7)
  expect_relative(mean(long), mean(n), 1e-7)
})

test_that("a count that the rows cannot take is refused with the reason", {
  expect_refused(fit_count(1:3, "fixed"), "nothing random")
  expect_refused(fit_count(1:3, "binomial", c(1, 0.5, 2)), "whole number")
  expect_refused(fit_count(0:2, "zmpoisson", 1:3), "other than 1")
  expect_refused(fit_count(0:2, "ztpoisson"), "never zero")
  expect_refused(fit_count(0:2, "zmabel", method = "moments"), "by moments")
  expect_refused(fit_count(0:2, "zmzmabel"), "Choose from")
})

test_that("\"all\" tries the counts that the rows allow", {
  n <- rep(0:8, c(300, 2, 6, 12, 16, 16, 12, 6, 2))
  expect_message(fit <- fit_count(n, "all"), "\"zmbinomial\".*14")
  expect_identical(glance(fit)$family, "zmbinomial")
  expect_message(despite_misfit(fit_count(n, "all", 0.5)), "best of 6")
  expect_message(fit_count(n[n > 0], "auto"), "best of 5")
})

test_that("every kind of count has all the methods of a fit", {
  withr::local_seed(1)
  data <- data.frame(n = 1 + rbinom(80, 6, 0.4), units = sample(60, 80, TRUE))
  data$paid <- rgamma(80, data$n)
  for (count in c("pig", "binomial", "zmpoisson", "ztnegbin", "ztbinomial")) {
    units <- if (count == base_family(count)) data$units else 1
    rows <- data.frame(n = data$n * units, paid = data$paid, exposure = units)
    fit <- fit_loss(rows, n, paid, exposure, count, "exponential")
    expect_identical(glance(fit)$count, count)
    expect_identical(rownames(confint(fit)), tidy(fit)$term)
    expect_relative(mean(unlist(simulate(fit$count, 20))), mean(rows$n), 0.05)
    expect_identical(gof_test(fit, 2)$parameter, c(refits = 2L))
    ends <- risk_interval(fit$count, mean, 39)
    expect_true(ends$lower < ends$estimate && ends$estimate < ends$upper)
    expect_s3_class(autoplot(fit, "rootogram"), "ggplot")
  }
})

test_that("totals go through the cdf of a zero-modified count", {
  count <- zero_modified(count_dist("poisson", 2), 0.4)
  claim <- claim_dist("exponential", rate = 1)
  expected <- 0.4 + 0.6 * sum(dpois(1:40, 2) * pgamma(3, 1:40)) / (1 - exp(-2))
  expect_relative(
    core_row_loss_cdf(3, count, claim, 1, core_settings()), expected, 1e-9
  )
})
