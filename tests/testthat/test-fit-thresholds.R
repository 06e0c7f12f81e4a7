# Lognormal claims that passed thresholds drawn by a function of their number.
passing_claims <- function(size, draw) {
  total <- stats::rlnorm(size, 8, 1.5)
  threshold <- draw(size)
  data.frame(total, threshold)[total > threshold, ]
}

two_deductibles <- function(size) sample(c(500, 25000), size, TRUE)

# E(Y | Y > threshold) of a lognormal law, from its two parameters.
lognormal_above <- function(threshold, at) {
  z <- (at[[1]] - log(threshold)) / at[[2]]
  exp(at[[1]] + at[[2]]^2 / 2) * pnorm(z + at[[2]]) / pnorm(z)
}

# P(Y > x) of a recorded claim, from the survival function of the whole law.
recorded_tail <- function(x, threshold, survival) {
  vapply(survival(x), function(s) mean(pmin(1, s / survival(threshold))), 0)
}

test_that("a fit pairs with the count of claims whose thresholds differ", {
  withr::local_seed(1)
  rows <- passing_claims(20000, two_deductibles)
  fit <- fit_claim(rows$total, "lognormal", threshold = rows$threshold)
  expect_relative(mean(poisson_model(nrow(rows), fit)), sum(rows$total), 0.02)
  means <- lognormal_above(rows$threshold, coef(fit))
  expect_relative(mean(fit), mean(means), 1e-9)
  expect_relative(fitted(fit), means, 1e-9)
  expect_identical(unlist(fit$ground_up[names(coef(fit))]), coef(fit))
  expect_output(print(fit), "thresholds from 500 to 25,000")

  slopes <- jacobian(
    function(at) lognormal_above(c(500, 25000), at), coef(fit), c(1e-5, 1e-5)
  )
  errors <- predict(fit, se.fit = TRUE)$se.fit
  expect_relative(
    errors[match(c(500, 25000), rows$threshold)],
    sqrt(rowSums(slopes %*% vcov(fit) * slopes)), 1e-6
  )
})

test_that("thousands of thresholds are pooled into nearly the same law", {
  withr::local_seed(2)
  draws <- list(
    function(size) runif(size, 0, 25000),
    function(size) rlnorm(size, 7, 2) * (runif(size) < 0.6)
  )
  # The larger files have too many to be read one by one.
  sizes <- rep(c(8000, 60000), each = length(draws))
  for (rows in Map(passing_claims, sizes, draws)) {
    fit <- fit_claim(rows$total, "lognormal", threshold = rows$threshold)
    at <- coef(fit)
    expect_lte(length(fit$claims), 40)
    expect_relative(mean(fit), mean(lognormal_above(rows$threshold, at)), 1e-4)
    x <- 10^seq(1, 7, 0.1)
    expected <- recorded_tail(x, rows$threshold, function(x) {
      plnorm(x, at[[1]], at[[2]], FALSE)
    })
    expect_relative(pclaim(x, fit, FALSE), expected, 2e-3)
  }
})

test_that("each claim counts in the mixture, however it is recorded", {
  total <- c(100, 600, 900, 3000, 5000, 8000, 20000, 700)
  threshold <- c(0, 500, 500, 2000, 0, 2000, 2000, NA)
  n <- c(1, 1, 1, 1, 3, 1, 1, 0)
  weights <- c(4, 2, 1, 3, 2, 1.5, 1, 1)
  fit <- despite_misfit(fit_claim(
    total * sign(n), "exponential", n, threshold = threshold, weights = weights,
    upper = c(400, NA, 1500, NA, NA, NA, Inf, NA)
  ))
  average <- weighted.mean(threshold[-8], (n * weights)[-8])
  expect_relative(mean(fit), average + 1 / coef(fit)[["rate"]], 1e-9)
})

test_that("a splice is mixed over thresholds on both sides of its point", {
  withr::local_seed(3)
  rows <- passing_claims(6000, function(size) {
    sample(c(500, 2000, 25000, 60000), size, TRUE)
  })
  x <- c(1000, 5000, 15000, 40000, 1e5, 1e6)
  for (body in c("empirical", "lognormal")) {
    fit <- fit_splice(rows$total, body, at = 2e4, threshold = rows$threshold)
    expected <- recorded_tail(x, rows$threshold, function(x) {
      pclaim(x, fit$ground_up, FALSE)
    })
    expect_relative(pclaim(x, fit, FALSE), expected, 1e-9)
    expect_relative(mean(fit), mean(rows$total), 0.05)
    ends <- risk_interval(fit, mean, 19)
    expect_true(ends$lower < mean(rows$total) && mean(rows$total) < ends$upper)
  }
  fit <- fit_splice(rows$total, at = 7e4, threshold = rows$threshold)
  expect_equal(pclaim(x[1:4], fit), ecdf(rows$total)(x[1:4]))
})

test_that("checks, draws, intervals and plots apply each threshold once", {
  withr::local_seed(4)
  rows <- passing_claims(3000, function(size) {
    sample(c(500, 5000, 25000), size, TRUE)
  })
  fit <- fit_claim(rows$total, "lognormal", threshold = rows$threshold)
  at <- coef(fit)
  survival <- function(x) plnorm(x, at[[1]], at[[2]], FALSE)
  uniform <- function(y) 1 - survival(y) / survival(rows$threshold)
  expect_equal(pnorm(residuals(fit)), uniform(rows$total))
  drawn <- unlist(lapply(simulate(fit, 5), uniform))
  expect_gt(ks.test(drawn, "punif")$p.value, 0.01)
  expect_gt(min(diagnose(fit)$p_value), 0.01)
  ends <- risk_interval(fit, mean, 39)
  expect_relative(c(ends$lower, ends$upper), rep(mean(rows$total), 2), 0.2)
  expect_true(ends$lower < ends$estimate && ends$estimate < ends$upper)
  points <- autoplot(fit, "qq")$data
  expect_lt(median(abs(log(points$fitted / points$observed))), 0.08)
})

test_that("totals of several claims are drawn whole beside thresholds", {
  withr::local_seed(5)
  n <- rep(c(1, 20), 200)
  fit <- fit_claim(
    rgamma(400, n) + (n == 1), "exponential", n, threshold = 1 * (n == 1)
  )
  expect_relative(mean(simulate(fit)[n > 1, ]), 20, 0.05)
})

large_losses <- function() {
  fit_claim(100 * (1 - ppoints(300))^(-1 / 2.5), "gpd", threshold = 100)
}

expect_too_low <- function(code, pattern = "threshold") {
  testthat::expect_warning(code, pattern, class = "nefrisk_threshold")
}

test_that("a layer below the threshold warns, wherever the fit has gone", {
  fit <- large_losses()
  expect_too_low(claim_layer(fit, 50, 200), "starts at 50, .* of 100")
  expect_too_low(claim_layer(fit, 50, side = "retained"))
  expect_too_low(claim_layer(fit, limit = 80), "ends at 80")
  expect_too_low(claim_layer(fit$ground_up, 50))
  expect_too_low(claim_above(fit, 50))
  expect_too_low(stop_loss(fit, c(NA, 50, 500), 100))
  expect_too_low(claim_layer(claim_scale(fit, 1.1), 100), "of 110")
  expect_too_low(claim_layer(claim_layer(fit, limit = 1e4), 50))
  expect_too_low(claim_layer(claim_mixture(list(fit, fit), 1:2), 50))
  model <- poisson_model(3, fit)
  expect_too_low(stop_loss(largest_claim(model), 50))
  other <- poisson_model(1, lognormal_claim())
  models <- list(
    model, with_exposure(model, 2), with_shock(model, 0.1, 0.1),
    portfolio(a = other, b = model), poisson_model(3, claim_scale(fit, 2)),
    reinsure(model, treaty(share = 0.4))$net,
    reinsure(model, treaty(500, 500))$net
  )
  for (model in models) {
    expect_too_low(
      reinsure(model, top = treaty(900), low = treaty(50, 50)), "Treaty \"low\""
    )
  }
})

test_that("terms that need no smaller claim are quiet", {
  fit <- large_losses()
  model <- poisson_model(3, fit)
  small <- claim_dist("uniform", min = 0, max = 100)
  expect_no_warning({
    claim_layer(claim_layer(fit, 100, 500), 20)
    claim_layer(claim_scale(fit, 1.1), 110)
    claim_layer(claim_splice(small, fit, 100, 0.1), 50)
    claim_layer(claim_mixture(list(small, fit), c(9, 1)), 50)
    claim_layer(claim_above(lognormal_claim(), 100), 50)
    stop_loss(fit, c(0, 100), 400)
    stop_loss(model, 50)
    reinsure(model, treaty(limit = 500))
    reinsure(model, treaty(annual_retention = 50))
    reinsure(reinsure(model, treaty(share = 0.5))$net, treaty(50, 50))
    diagnose(fit)
  })
})

test_that("a layer warns of the thresholds that hide many of its claims", {
  withr::local_seed(6)
  rows <- passing_claims(4000, two_deductibles)
  fit <- fit_claim(rows$total, "lognormal", threshold = rows$threshold)
  expect_too_low(claim_layer(fit, 1e4), "25,000 in some\\s+rows")
  expect_no_warning(claim_layer(fit, 25000))
  expect_no_warning(claim_layer(fit, limit = 1e4))
  expect_no_warning(claim_layer(fit$ground_up, 100))
  rows <- passing_claims(4000, function(size) {
    sample(c(500, 5000), size, TRUE, c(99, 1))
  })
  fit <- fit_claim(rows$total, "lognormal", threshold = rows$threshold)
  expect_no_warning(claim_layer(fit, 1000))
})
