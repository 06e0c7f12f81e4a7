every_kind <- withr::with_seed(1, despite_misfit(suppressMessages({
  n <- rnbinom(200, 2, mu = 2)
  threshold <- sample(c(1, 3), 200, replace = TRUE)
  claims <- threshold + rlnorm(200, 2, 1)
  policies <- made_up_policies(600)
  tariff <- fit_loss(
    policies, n, paid, years, "negbin", "invgauss",
    frequency = ~ area + age, severity = ~area
  )
  singles <- data.frame(n = 1, paid = claims, group = factor(threshold))
  list(
    count = fit_count(n, "abel"), modified = fit_count(n, "zmnegbin"),
    claim = fit_claim(claims, "weibull", threshold = threshold),
    splice = fit_splice(claims, "lognormal", at = 20, threshold = threshold),
    empirical = fit_splice(claims, at = 20),
    loss = fit_loss(policies, n, paid, years, "negbin", "gamma"),
    tariff = tariff, rated_count = tariff$count, rated_claim = tariff$claim,
    half_rated = fit_loss(
      singles, n, paid, NULL, "poisson", "lognormal", severity = ~group
    ),
    tweedie = fit_tweedie(policies, paid, years, ~ area + age),
    given_power = fit_tweedie(policies, paid, years, power = 1.6)
  )
})))

test_that("every kind of fit has the classes that were released", {
  law <- function(kind) paste0("nefrisk_", c(paste0(kind, "_fit"), "fit", kind))
  expect_identical(class(every_kind$count), law("count"))
  expect_identical(class(every_kind$claim), law("claim"))
  expect_identical(class(every_kind$splice), law("claim"))
  expect_identical(class(every_kind$loss), c(law("loss"), "nefrisk_model"))
  for (fit in every_kind[c("tariff", "rated_count", "rated_claim")]) {
    expect_identical(class(fit), c("nefrisk_rated", "nefrisk_fit"))
  }
})

test_that("a refit to the same rows is the same fit", {
  for (fit in every_kind) {
    again <- refit(fit, fit$data)
    expect_identical(class(again), class(fit))
    expect_equal(coef(again), coef(fit), tolerance = 1e-5)
  }
})

test_that("the likelihood is that of the fit, and falls away from it", {
  for (fit in every_kind) {
    likelihood <- likelihood_of(fit)
    expect_equal(likelihood(coef(fit)), fit$log_likelihood)
    for (i in which(diag(vcov(fit)) > 0)) {
      moved <- replace(coef(fit), i, 0.98 * coef(fit)[[i]])
      expect_lt(likelihood(moved), fit$log_likelihood)
    }
  }
})

test_that("a fit moves to other parameters, and back", {
  for (fit in every_kind) {
    expect_length(kinds_of(fit), length(coef(fit)))
    moved <- fit_at(fit, 0.9 * coef(fit))
    expect_identical(class(moved), class(fit))
    expect_identical(coef(moved), 0.9 * coef(fit))
    expect_false(isTRUE(all.equal(predict(moved), predict(fit))))
    expect_equal(predict(fit_at(moved, coef(fit))), predict(fit))
  }
})
