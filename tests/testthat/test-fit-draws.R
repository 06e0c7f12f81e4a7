drawn <- function(fit, times = 4000) {
  do.call(rbind, lapply(draw_parameters(fit, times), `[[`, "parameters"))
}

capital <- function(model) value_at_risk(model, 0.995)

ten_years <- function(claim = claim_dist("invgauss", 1e4, 9e8)) {
  n <- rpois(10, 5)
  data.frame(n, paid = rclaim(10, claim, n))
}

test_that("draws for lognormal claims follow the t and chi-square laws", {
  withr::local_seed(1)
  logs <- rnorm(12, 8, 1.5)
  draws <- drawn(fit_claim(exp(logs), "lognormal"))
  probs <- c(0.025, 0.5, 0.975)
  student <- (draws[, "meanlog"] - mean(logs)) / sd(logs) * sqrt(12)
  expect_lt(max(abs(ecdf(student)(qt(probs, 11)) - probs)), 0.015)
  squares <- 11 * var(logs) / draws[, "sdlog"]^2
  expect_lt(max(abs(ecdf(squares)(qchisq(probs, 11)) - probs)), 0.015)
})

test_that("draws of a size on its boundary match a sum over a grid", {
  withr::local_seed(2)
  n <- c(4, 6, 5, 3, 7, 5, 4, 8, 5, 3)
  fit <- fit_count(n, "negbin")
  expect_identical(fit$size, Inf)
  grid <- expand.grid(mean = seq(-1, 1, 0.04), size = seq(-6, 30, 0.1) + 0.05)
  mass <- dt(grid$mean / 5, 4) * dt(grid$size / 1.5, 4)
  for (count in n) {
    mass <- mass * dnbinom(count, 5 * exp(grid$size), mu = 5 * exp(grid$mean))
  }
  expected <- vapply(0:3, function(at) weighted.mean(grid$size < at, mass), 0)
  found <- ecdf(log(drawn(fit)[, "size"] / 5))(0:3)
  expect_lt(max(abs(found - expected)), 0.02)
})

test_that("with much data, draws give the normal interval", {
  withr::local_seed(3)
  claims <- rclaim(3000, claim_dist("stable", 5, 80, alpha = 0.3))
  fit <- fit_claim(claims, "stable")
  ends <- t(apply(drawn(fit, 1000), 2, quantile, c(0.025, 0.975)))
  expect_lt(max(abs(ends - confint(fit)) / sqrt(diag(vcov(fit)))), 0.4)
})

test_that("pooled claims keep the likelihood of a truncated stable law", {
  y <- qclaim(ppoints(600), claim_dist("invgauss", 5, 80))
  y <- y[y > 1]
  fit <- suppressMessages(
    fit_claim(pmin(y, 40), "stable", threshold = 1, censored = y > 40)
  )
  pooled <- with_pooled_rows(fit)
  expect_lt(length(pooled$data$n), length(y) / 4)
  falls <- vapply(list(fit, pooled), function(fit) {
    likelihood <- likelihood_of(fit)
    likelihood(coef(fit)) - likelihood(coef(fit) * c(1.1, 0.9, 1))
  }, 0)
  expect_relative(falls[[2]], falls[[1]], 0.03)
})

test_that("each draw reaches the statistic as a fit with those parameters", {
  withr::local_seed(4)
  fit <- fit_loss(ten_years(), n, paid, NULL, "negbin", "gamma")
  calls <- 0
  gaps <- function(model) {
    calls <<- calls + 1
    at <- unname(coef(model))
    rows <- model$data
    likelihood <- sum(
      dnbinom(rows$n, at[[2]], mu = at[[1]], log = TRUE),
      dgamma(
        rows$total, rows$n * at[[3]]^2 / at[[4]], at[[3]] / at[[4]], log = TRUE
      )[rows$n > 0]
    )
    c(mean(model) / at[[1]] / at[[3]] - 1, logLik(model) - likelihood)
  }
  expect_lt(max(abs(risk_interval(fit, gaps, 30))), 1e-5)
  expect_identical(calls, 61)
})

test_that("the interval covers the capital on ten years of data", {
  withr::local_seed(5)
  covered <- replicate(40, {
    fit <- fit_loss(ten_years(), n, paid, NULL, "poisson", "invgauss")
    found <- risk_interval(fit, capital, 39)
    found$lower < 428699.13 && 428699.13 < found$upper
  })
  expect_gte(sum(covered), 36)
})

test_that("on few rows, the families that lost the choice are drawn too", {
  withr::local_seed(6)
  claims <- qlnorm(ppoints(30), 0, 1)
  fit <- suppressMessages(fit_claim(claims, c("lognormal", "gamma")))
  families <- character()
  risk_interval(fit, function(law) {
    families <<- c(families, law$family)
    mean(law)
  }, 200)
  odds <- exp((AIC(fit) - AIC(fit_claim(claims, "gamma"))) / 2)
  expect_lt(abs(sum(tail(families, 200) == "gamma") - 200 / (1 + 1 / odds)), 1)
  for (statistic in c(coef, function(law) law$sdlog)) {
    expect_message(found <- risk_interval(fit, statistic, 50), "which family")
    expect_true(all(found$failed == 0 & found$upper < 2))
  }
})

test_that("a wrong family does not narrow the interval, nor move it", {
  withr::local_seed(7)
  n <- rnbinom(1000, 1, mu = 20)
  found <- risk_interval(despite_misfit(fit_count(n, "poisson")), mean)
  expect_relative(found$upper - found$lower, 3.92 * sd(n) / sqrt(1000), 0.1)
  fit <- fit_claim(runif(1000), "invgauss", method = "moments")
  found <- risk_interval(fit, coef)
  expect_relative(c(found$lower, found$upper), c(confint(fit)), 0.02)
  y <- runif(2500)
  found <- risk_interval(despite_misfit(fit_claim(y, "invgauss")), mean)
  expect_relative(found$upper - found$lower, 3.92 * sd(y) / 50, 0.1)
})

test_that("a likely family's tail counts, and an unlikely one's does not", {
  sources <- lapply(
    list(`0` = 1:999, `1` = 1:799, `2` = 10 * 1:399, `3` = 1e6 * 1:20), as.list
  )
  ends <- unname(vapply(percentiles(sources, 0.025), c, c(0, 0)))
  expect_relative(c(ends), c(25, 975, 20, 780, 200, 3800), 0.002)
})
