one_claim <- function(claim) loss_model(count_dist("fixed", 1), claim)
a_year <- function(claim) loss_model(count_dist("poisson", 50), claim)
quietly <- function(code) despite_misfit(suppressMessages(code))

test_that("ten claims give the closed predictive quantiles", {
  withr::local_seed(1)
  p <- c(0.5, 0.95, 0.995)
  logs <- rnorm(10, 8, 1.5)
  y <- exp(logs)
  predicted <- function(...) {
    qloss(p, predictive_model(quietly(fit_claim(...)), one_claim))
  }
  expect_relative(
    predicted(y, "lognormal"),
    exp(mean(logs) + sd(logs) * sqrt(1.1) * qt(p, 9)), 0.03
  )
  expect_relative(
    predicted(y + 900, "exponential", threshold = 900),
    900 + sum(y) * ((1 - p)^-0.1 - 1), 0.03
  )
})

test_that("a Poisson count becomes negative binomial, in a list of fits", {
  withr::local_seed(2)
  fits <- list(
    n = fit_count(c(2, 5, 3), "poisson"), y = fit_claim(rexp(8), "exponential")
  )
  model <- predictive_model(fits, function(fit) loss_model(fit$n, fit$y))
  expect_s3_class(model, c("nefrisk_predictive", "nefrisk_mixture"))
  expect_identical(model$laws$part, c("n", "y"))
  # Given n claims, the total over itself plus the data's sum is beta.
  x <- c(1, 5, 12)
  tails <- vapply(x / (x + sum(fits$y$data$total)), function(share) {
    sum(dnbinom(1:80, 10, 0.75) * pbeta(share, 1:80, 8, lower.tail = FALSE))
  }, 0)
  expect_relative(ploss(x, model, lower.tail = FALSE), tails, 0.06)
  expect_relative(ploss(0, model), 0.75^10, 0.03)
})

test_that("a tariff's coefficients are drawn from their likelihood", {
  withr::local_seed(3)
  rows <- data.frame(zone = rep(c("a", "b"), 20), n = 0)
  rows$n[c(1, 3, 5, 2 * 1:12)] <- 1
  rows$paid <- rows$n * rexp(40)
  fit <- fit_loss(
    rows, n, paid, NULL, "poisson", "exponential", frequency = ~zone
  )
  model <- predictive_model(fit, function(fit) {
    book_model(fit, rows[rows$zone == "a", ])
  }, 400)
  # Three claims make the zone's rate gamma; a normal law gives 0.093.
  expect_relative(ploss(0, model), 2^-3, 0.08)
  expect_refused(predictive_model(fit), "book_model")
})

test_that("a tariff chosen by \"auto\" has rivals, and keeps its mean", {
  withr::local_seed(11)
  rows <- made_up_policies(1500)
  fit <- quietly(fit_loss(
    rows, n, paid, years, frequency = ~ area + factor(year) + age,
    severity = ~area
  ))
  model <- predictive_model(fit, book_model, 60)
  expect_gt(sum(model$laws$part == "count"), 1)
  expect_relative(mean(model), mean(book_model(fit)), 0.03)
})

test_that("a few wild years do not make billions of claims", {
  withr::local_seed(12)
  n <- c(3, 9, 20, 4, 50)
  model <- predictive_model(quietly(fit_count(n)), function(count) {
    loss_model(count, claim_dist("exponential", 1))
  }, 300)
  expect_gt(mean(model), mean(n))
  expect_lt(mean(model), 2 * mean(n))
})

test_that("rivals mend a tail that \"auto\" cuts short", {
  withr::local_seed(4)
  y <- 50 * qexp(ppoints(500))^(-1 / 1.6)
  fit <- quietly(fit_claim(y))
  truth <- a_year(
    claim_dist("custom", cdf = function(y) exp(-(y / 50)^-1.6))
  )
  true <- value_at_risk(truth, 0.995)
  model <- predictive_model(fit, a_year, 300)
  expect_lt(value_at_risk(a_year(fit), 0.995), 0.7 * true)
  expect_gt(value_at_risk(model, 0.995), 0.9 * true)
  expect_lt(value_at_risk(model, 0.995), 1.6 * true)
  expect_match(format(model), "largest 83 claims", all = FALSE)
  tails <- grep("alone", model$laws$law)
  expect_relative(sum(model$laws$weight[tails]), 2 / 3, 0.05)
  named <- predictive_model(quietly(fit_claim(y, "lognormal")), a_year, 20)
  expect_identical(named$laws$law, "Lognormal claims")
})

test_that("a near tie shares the weight at any number of rows", {
  withr::local_seed(5)
  y <- qweibull(ppoints(3000), 0.93)
  fit <- quietly(fit_claim(y, c("gamma", "weibull", "lognormal")))
  odds <- exp((AIC(fit_claim(y, "gamma")) - AIC(fit)) / 2)
  laws <- predictive_model(fit, a_year, 200)$laws
  expect_identical(laws$law, c("Weibull claims", "Gamma claims"))
  expect_relative(laws$weight[[1]], odds / (1 + odds), 0.01)
})

test_that("draws without a mean spoil only the shortfall, until a limit", {
  withr::local_seed(6)
  fit <- quietly(fit_claim(ppoints(30)^(-1 / 1.2), "pareto1", threshold = 1))
  model <- predictive_model(fit, one_claim, 200)
  logs <- sum(log(fit$data$total))
  expect_relative(model$laws$no_mean, pgamma(1, 30, logs), 0.2)
  expect_match(format(model), "no mean", all = FALSE)
  expect_relative(qloss(0.9, model), exp(logs * (0.1^(-1 / 30) - 1)), 0.03)
  expect_identical(mean(model), Inf)
  limited <- predictive_model(fit, function(claim) {
    one_claim(claim_layer(claim, limit = 1000))
  }, 50)
  expect_lt(expected_shortfall(limited, 0.9), 1000)
})

test_that("the draws hold none of the data, whatever is built", {
  withr::local_seed(7)
  y <- rlnorm(5000)
  year <- sample(2011:2020, 5000, TRUE)
  net <- function(fit) {
    shocked <- portfolio(own = with_shock(fit, 0.1), other = fit)
    reinsure(shocked, treaty(5, 20))$net
  }
  for (claim in c("lognormal", "splice")) {
    fit <- quietly(fit_listing(y, year, "poisson", claim))
    model <- predictive_model(fit, net, 10)
    expect_lt(length(serialize(model$models[[1]], NULL)), 8 * 2000)
    expect_relative(mean(model), mean(net(fit)), 0.03)
  }
})

test_that("an empirical body varies as its claims do", {
  withr::local_seed(8)
  y <- c(runif(300), 1 + 0.01 * qexp(ppoints(100)))
  model <- predictive_model(quietly(fit_splice(y, at = 1)), one_claim, 300)
  means <- vapply(model$models, mean, 0)
  spread <- sqrt(cov.wt(cbind(means), model$weights)$cov[[1]])
  expect_relative(spread, sd(y) / 20, 0.15)
})

test_that("what `build` does wrong is said once", {
  withr::local_seed(9)
  fit <- quietly(fit_claim(10 + rexp(30), "exponential", threshold = 10))
  expect_refused(predictive_model(fit), "Pair the claim with a count")
  expect_refused(predictive_model(fit, "a"), "must be a function")
  expect_refused(predictive_model(list(a = fit, b = 1)), "fit\\$b")
  programme <- function(claim) reinsure(a_year(claim), treaty(12, 5))
  expect_refused(predictive_model(fit, programme), "\\$net")
  low <- function(claim) a_year(claim_layer(claim, 5))
  expect_length(capture_warnings(predictive_model(fit, low, 20)), 1)
  fussy <- function(claim) {
    if (mean(claim) > 1.01 * mean(fit)) stop("too large")
    a_year(claim)
  }
  expect_warning(predictive_model(fit, fussy, 20), "draws failed")
})

test_that("the seed fixes the draws under any plan", {
  skip_if_not_installed("future")
  skip_on_cran()
  y <- qlnorm(ppoints(100))
  fit <- quietly(fit_listing(y, rep(2016:2020, 20)))
  run <- function() {
    withr::with_seed(1, list(predictive_model(fit, times = 200), runif(1)))
  }
  alone <- withr::with_options(list(nefrisk.threads = 1), run())
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous))
  expect_identical(run(), alone)
})

test_that("the interval of a list of fits has the error of them all", {
  withr::local_seed(10)
  n <- rpois(50, 8)
  y <- rexp(3000)
  small <- rexp(400)
  fits <- list(
    n = fit_count(n, "poisson"), y = fit_claim(y, "exponential"),
    small = fit_claim(small, "exponential")
  )
  found <- risk_interval(fits, function(fit) {
    log(mean(fit$n) * mean(fit$y)^3 * mean(fit$small))
  }, 600)
  error <- sqrt(1 / sum(n) + 9 / 3000 + 1 / 400)
  expect_relative(found$upper - found$lower, 3.92 * error, 0.12)
})
