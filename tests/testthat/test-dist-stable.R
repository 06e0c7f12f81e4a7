test_that("the log density and log tail match the reference", {
  r <- reference("tilted_stable")
  expect_logs(
    dtiltstable(r$x, r$alpha, r$tilt, r$intensity, TRUE), r$log_density, 1e-9
  )
  expect_logs(
    ptiltstable(r$x, r$alpha, r$tilt, r$intensity, FALSE, TRUE), r$log_upper,
    1e-9
  )
})

test_that("without tilt, alpha 1/2 is the Levy law", {
  x <- 10^c(-3, -1, 0, 2, 12)
  expect_logs(
    ptiltstable(x, 0.5, 0, log.p = TRUE),
    pchisq(1 / (2 * x), 1, lower.tail = FALSE, log.p = TRUE), 1e-11
  )
  expect_relative(
    ptiltstable(x, 0.5, 0, 1, FALSE), pchisq(1 / (2 * x), 1), 1e-11
  )
})

test_that("the integral meets the inverse Gaussian closed form", {
  x <- c(0.01, 0.5, 1.06, 3, 40)
  for (lower in c(TRUE, FALSE)) {
    expect_logs(
      ptiltstable(x, 0.5 + 1e-13, 2, 3, lower, TRUE),
      ptiltstable(x, 0.5, 2, 3, lower, TRUE), 1e-10
    )
  }
})

test_that("quantiles invert the cdf", {
  withr::local_seed(1)
  for (alpha in c(0.05, 0.5, stats::runif(8, 0.1, 0.99))) {
    intensity <- log_uniform(0.01, 1e6)
    for (lower in c(TRUE, FALSE)) {
      logs <- c(-300, -10, -1)
      x <- qtiltstable(logs, alpha, 2, intensity, lower, TRUE)
      expect_logs(ptiltstable(x, alpha, 2, intensity, lower, TRUE), logs, 1e-9)
    }
  }
})

test_that("draws follow the law for any alpha and any number of terms", {
  withr::local_seed(2)
  for (alpha in c(0.01, 0.3, 0.5, 0.7, 0.99)) {
    for (intensity in c(0.5, 1.3, 10, 1e9)) {
      draws <- rtiltstable(3e4, alpha, 1, intensity)
      expect_true(all(is.finite(draws) & draws >= 0))
      cdf <- function(q) ptiltstable(q, alpha, 1, intensity)
      expect_gt(sample_p_value(draws, cdf), 1e-4)
    }
  }
  cdf <- function(q) ptiltstable(q, 0.7, 0, 2)
  expect_gt(sample_p_value(rtiltstable(3e4, 0.7, 0, 2), cdf), 1e-4)
})

test_that("draws have the Laplace transform that defines the law", {
  withr::local_seed(3)
  draws <- exp(-0.7 * rtiltstable(2e5, c(0.2, 0.9), 0.5, 3))
  expected <- exp(-3 * (1.2^c(0.2, 0.9) - 0.5^c(0.2, 0.9)))
  expect_relative(rowMeans(matrix(draws, 2)), expected, 0.01)
})

test_that("edges follow base R", {
  expect_identical(ptiltstable(c(-1, 0, Inf, NA), 0.3, 1), c(0, 0, 1, NA))
  expect_identical(dtiltstable(c(0, Inf), 0.3, 1), c(0, 0))
  expect_identical(qtiltstable(0:1, 0.3, 1), c(0, Inf))
  tiny <- ptiltstable(1e-310, c(0.001, 0.5, 0.99), 1)
  expect_true(all(tiny >= 0 & tiny < 1))
  expect_warning(expect_identical(dtiltstable(1, 1.5, 1), NaN), "alpha")
  expect_warning(expect_true(is.na(rtiltstable(1, 0.5, -1))), "NAs produced")
})

test_that("inverse Gaussian tails keep their digits where two terms cancel", {
  for (variance in c(3, 1e8)) {
    claim <- claim_dist("invgauss", mean = 1, variance = variance)
    for (x in c(200, 5000)) {
      log_density <- function(y) {
        -(y - 1)^2 / (2 * variance * y) - log(2 * pi * variance * y^3) / 2
      }
      ratio <- function(u) exp(log_density(x * exp(u)) - log_density(x) + u)
      end <- log1p(80 * variance / x)
      area <- integrate(ratio, 0, end, rel.tol = 1e-12)$value
      expect_logs(
        pclaim(x, claim, FALSE, TRUE), log_density(x) + log(x * area), 1e-11
      )
    }
  }
})
