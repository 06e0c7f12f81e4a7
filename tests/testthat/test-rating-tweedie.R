# Rows of Tweedie's law, in which a row of zone "a" has `rate` claims a year.
tweedie_policies <- function(size, power = 1.4, rate = 0.3) {
  rows <- data.frame(
    zone = sample(c("a", "b", "c"), size, TRUE), age = stats::rnorm(size),
    years = stats::runif(size, 0.1, 2)
  )
  rows$mean <- 500 * exp(0.5 * (rows$zone == "b") - 0.3 * rows$age)
  rows$dispersion <- 500^(2 - power) / (rate * (2 - power))
  laws <- compound(rows$mean, rows$years, rows$dispersion, power)
  n <- stats::rpois(size, laws$count)
  rows$paid <- stats::rgamma(size, n * laws$shape, scale = laws$scale)
  rows
}

compound <- function(mean, years, dispersion, power) {
  list(
    count = years * mean^(2 - power) / (dispersion * (2 - power)),
    shape = (2 - power) / (power - 1),
    scale = dispersion * (power - 1) * mean^(power - 1)
  )
}

# The log likelihood, by the series over the count in plain R.
by_series <- function(rows, mean, dispersion, power, most = 60) {
  laws <- compound(mean, rows$years, dispersion, power)
  paid <- rows$paid > 0
  terms <- vapply(seq_len(most), function(n) {
    stats::dpois(n, laws$count[paid]) *
      stats::dgamma(rows$paid[paid], n * laws$shape, scale = laws$scale[paid])
  }, numeric(sum(paid)))
  sum(log(rowSums(terms))) - sum(laws$count[!paid])
}

policies <- withr::with_seed(1, tweedie_policies(3000))
fit <- fit_tweedie(policies, paid, years, ~ zone + age)
columns <- model.matrix(~ zone + age, policies)

test_that("dataCar gives the reference values, and a warning of its tail", {
  skip_if_not_installed("insuranceData")
  utils::data("dataCar", package = "insuranceData", envir = environment())
  expect_warning(
    cars <- fit_tweedie(dataCar, claimcst0, exposure, ~ factor(agecat) + area),
    "too light", class = "nefrisk_misfit"
  )
  expect_relative(
    c(cars$power, cars$dispersion, coef(cars)[[1]]),
    c(1.569961, 174.8412, 6.126657), 1e-6
  )
  expect_lt(abs(logLik(cars) + 55922.1087), 1e-4)
})

test_that("the estimates and errors are those of the series", {
  likelihood <- function(at) {
    by_series(policies, exp(c(columns %*% at[1:4])), at[[6]], at[[5]], 25)
  }
  at <- c(coef(fit), fit$power, fit$dispersion)
  errors <- c(sqrt(diag(vcov(fit))), tweedie_errors(fit))
  expect_equal(c(logLik(fit)), likelihood(at), tolerance = 1e-11)
  expect_lt(max(abs(jacobian(likelihood, at, 1e-3 * errors) * errors)), 1e-4)
  bend <- stats::optimHess(at, likelihood, control = list(ndeps = errors / 100))
  expect_relative(errors, sqrt(diag(solve(-bend))), 1e-3)
  expect_named(coef(fit), colnames(columns))
  expect_equal(attr(logLik(fit), "df"), 6)
  expect_output(print(summary(fit)), "power = 1.[34].*standard error.*zoneb")
  expect_identical(glance(fit)$power, fit$power)
})

test_that("the maximum is found at any power, and with few or many claims", {
  withr::local_seed(2)
  for (power in c(1.03, 1.5, 1.95)) {
    for (rate in c(0.5, 40)) {
      rows <- tweedie_policies(150, power, rate)
      truth <- by_series(rows, rows$mean, rows$dispersion, power, 1000)
      for (given in list(NULL, power)) {
        found <- fit_tweedie(rows, paid, years, ~ zone + age, given)
        expect_gt(logLik(found), truth)
        expect_equal(c(logLik(found)), by_series(
          rows, fitted(found) / rows$years, found$dispersion, found$power, 3000
        ))
      }
    }
  }
})

test_that("the units of money and of exposure change nothing", {
  other <- fit_tweedie(policies, paid * 1e9, years * 365, ~ zone + age)
  expect_equal(other$power, fit$power, tolerance = 1e-7)
  expect_equal(fitted(other), 1e9 * fitted(fit), tolerance = 1e-7)
})

test_that("at a given power it is the glm of statmod", {
  skip_if_not_installed("statmod")
  ours <- fit_tweedie(
    policies, paid, years, ~ zone + poly(age, 2) + offset(age / 9), 1.45
  )
  theirs <- glm(
    paid / years ~ zone + poly(age, 2) + offset(age / 9),
    statmod::tweedie(1.45, 0), policies, weights = years,
    control = list(epsilon = 1e-14, maxit = 100)
  )
  expect_identical(ours$power, 1.45)
  expect_equal(coef(ours), coef(theirs), tolerance = 1e-6)
  expect_equal(deviance(ours), deviance(theirs))
  expect_equal(df.residual(ours), df.residual(theirs))
  expect_equal(model.matrix(ours), model.matrix(theirs))
  expect_equal(
    predict(ours, type = "link"), unname(predict(theirs)) + log(policies$years),
    tolerance = 1e-6
  )
  expect_equal(
    augment(ours)$.cooksd, unname(cooks.distance(theirs)), tolerance = 1e-5
  )
  same <- c("Df", "Deviance", "F value")
  expect_equal(
    as.matrix(drop1(ours, test = "F")[same]),
    as.matrix(drop1(theirs, test = "F")[same]), tolerance = 1e-6
  )
  frame <- model.frame(ours)
  again <- stats::glm.fit(
    model.matrix(ours), model.response(frame), model.weights(frame),
    offset = model.offset(frame), family = statmod::tweedie(1.45, 0)
  )
  expect_equal(coef(again), coef(theirs), tolerance = 1e-3)
})

test_that("its factors can be tested, updated and stepped through", {
  smaller <- fit_tweedie(policies, paid, years, ~zone)
  expect_equal(coef(update(fit, ~ . - age)), coef(smaller))
  ratio <- 2 * c(logLik(fit) - logLik(smaller))
  expect_equal(drop1(fit, test = "LRT")["age", "LRT"], ratio)
  expect_equal(add1(smaller, ~ . + age, test = "LRT")["age", "LRT"], ratio)
  expect_equal(anova(fit)$Chisq[[3]], ratio)
  none <- fit_tweedie(policies, paid, years)
  expect_equal(exp(coef(none)[[1]]), sum(policies$paid) / sum(policies$years))
  expect_equal(AIC(step(none, ~ zone + age + years, trace = 0)), AIC(fit))
  given <- update(fit, power = 1.42)
  expect_identical(update(given, formula = ~zone)$power, 1.42)
  expect_equal(update(given, power = NULL)$power, fit$power)
})

test_that("it predicts, and its book is the Poisson count of gamma claims", {
  new <- data.frame(zone = c("b", "a"), age = c(1, -1), years = c(30, 20))
  own <- cbind(1, c(1, 0), 0, new$age)
  laws_at <- function(at) {
    compound(exp(c(own %*% at[1:4])), new$years, at[[6]], at[[5]])
  }
  laws <- laws_at(c(coef(fit), fit$power, fit$dispersion))
  expect_equal(predict(fit, new, "count"), laws$count)
  expect_equal(predict(fit, new[1:2], "claim"), laws$shape * laws$scale)
  found <- predict(fit, new, se.fit = TRUE)
  expect_equal(found$fit, new$years * exp(c(own %*% coef(fit))))
  expect_equal(
    found$se.fit, found$fit * sqrt(rowSums(own %*% vcov(fit) * own))
  )
  wide <- with_all_parameters(fit)
  for (type in c("count", "claim")) {
    slopes <- jacobian(
      function(at) predict(fit_at(fit, at), new, type), coef(wide), rep(1e-5, 6)
    )
    expect_relative(
      predict(fit, new, type, se.fit = TRUE)$se.fit,
      sqrt(rowSums(slopes %*% vcov(wide) * slopes)), 1e-6
    )
  }
  direct <- portfolio(Map(function(count, scale) {
    poisson_model(count, claim_dist("gamma", shape = laws$shape, scale = scale))
  }, c(one = laws$count[[1]], other = laws$count[[2]]), laws$scale))
  expect_relative(
    value_at_risk(book_model(fit, new), 0.995), value_at_risk(direct, 0.995),
    1e-8
  )
  expect_equal(mean(book_model(fit, by = "zone")), sum(fitted(fit)))
  expect_refused(value_at_risk(fit, 0.9), "book_model")
})

test_that("rows drawn from it have its law", {
  withr::local_seed(3)
  drawn <- as.matrix(simulate(fit, 100))
  variances <- policies$years * fit$dispersion *
    (fitted(fit) / policies$years)^fit$power
  expect_relative(mean(drawn), mean(fitted(fit)), 0.015)
  expect_relative(mean((drawn - fitted(fit))^2 / variances), 1, 0.04)
  fit$data <- simulate_rows(fit, fit$data)
  expect_gt(ks.test(residuals(fit), pnorm)$p.value, 0.01)
})

test_that("an interval varies the coefficients, dispersion and power", {
  withr::local_seed(4)
  figures <- function(fit) c(coef(fit), fit$power, fit$dispersion)
  errors <- c(sqrt(diag(vcov(fit))), tweedie_errors(fit))
  drawn <- draws_for(fit, figures, figures(fit), 2)$families[[1]][[1]]
  values <- replicate(400, figures(drawn_part(drawn)))
  expect_relative(apply(values, 1, stats::sd), errors, 0.15)
  ends <- risk_interval(fit, function(fit) mean(book_model(fit)), 59)
  error <- sqrt(sum(policies$years * policies$dispersion * policies$mean^1.4))
  expect_relative(ends$upper - ends$lower, 4.5 * error, 0.3)
})

test_that("totals that hide the power still fix the variance of a draw", {
  withr::local_seed(7)
  years <- fit_tweedie(data.frame(paid = 1e6 + 1e4 * qnorm(ppoints(20))), paid)
  variance <- function(fit) fit$dispersion * predict(fit)[[1]]^fit$power
  drawn <- replicate(200, variance(drawn_part(with_all_parameters(years))))
  expect_relative(stats::sd(log(drawn)), sqrt(2 / 20), 0.2)
})

test_that("the checks pass a true model, and fail a heavy tail", {
  withr::local_seed(5)
  expect_gt(min(vapply(tweedie_checks(fit, TRUE), `[[`, 0, "p_value")), 0.01)
  for (size in c(2000, 1e5)) {
    rows <- data.frame(paid = rbinom(size, 1, 0.2) * rlnorm(size, 7, 1.3))
    expect_warning(fit_tweedie(rows, paid), "too light")
    rows$age <- stats::rnorm(size)
    expect_warning(
      fit_tweedie(rows, paid * exp(age), NULL, ~age), class = "nefrisk_misfit"
    )
  }
})

test_that("it is diagnosed and tested, and has a predictive model", {
  withr::local_seed(8)
  expect_identical(diagnose(fit)$check[1:2], c("sum", "variance"))
  expect_gt(gof_test(fit, 19)$p.value, 0.05)
  expect_identical(drawn_form(fit), with_all_parameters(fit))
  # A book like the data doubles its variance by the error of its mean.
  margin <- function(model) value_at_risk(model, 0.995) - mean(model)
  expect_relative(
    margin(predictive_model(fit, book_model, 199)),
    sqrt(2) * margin(book_model(fit)), 0.15
  )
})

test_that("the plots show its relativities and totals", {
  shown <- autoplot(fit)$data
  expect_equal(shown$estimate[1:3], unname(exp(c(0, coef(fit)[2:3]))))
  bands <- autoplot(fit, "calibration")$data
  expect_lt(max(abs(bands$actual - bands$expected) / bands$reach), 1.5)
  expect_no_warning(ggplot2::ggplot_build(autoplot(fit, "calibration")))
})

test_that("a level with no claims warns, and has the mean 0", {
  withr::local_seed(6)
  for (power in c(1.2, 1.85)) {
    rows <- tweedie_policies(900, power)
    for (level in c("a", "c")) {
      empty <- transform(rows, paid = paid * (zone != level))
      expect_warning(
        found <- fit_tweedie(empty, paid, years, ~ zone + age), "no claims at"
      )
      kept <- rows$zone != level
      rest <- fit_tweedie(rows[kept, ], paid, years, ~ zone + age)
      expect_lt(max(fitted(found)[!kept]), 1e-6)
      expect_relative(fitted(found)[kept], fitted(rest), 1e-5)
      expect_relative(
        value_at_risk(book_model(found), 0.995),
        value_at_risk(book_model(rest), 0.995), 1e-5
      )
    }
  }
})

test_that("bad rows are refused or left out, by their numbers", {
  edit <- function(column, rows, value) {
    policies[rows, column] <- value
    fit_tweedie(policies, paid, years, ~zone)
  }
  paid <- which(policies$paid > 0)[[1]]
  expect_refused(edit("paid", c(4, 9), -1), "negative.*rows 4 and 9")
  expect_refused(edit("years", paid, 0), paste("zero exposure: row", paid))
  expect_refused(edit("paid", TRUE, 0), "no claims.*total of zero: rows 1, 2")
  expect_refused(edit("zone", 7, NA), "`zone`: row 7")
  for (power in list(1, 2, 0.5, NA, "a", c(1.2, 1.3))) {
    expect_refused(fit_tweedie(policies, paid, power = power), "`power`")
  }
  expect_refused(fit_tweedie(data.frame(y = c(5, 5, 5)), y), "no spread")
  expect_refused(fit_tweedie(policies, paid, formula = paid ~ age), "left side")

  expect_warning(fewer <- edit("paid", 3, NA), "missing total: row 3")
  expect_equal(nobs(fewer), 2999)
  expect_warning(edit("years", 3, NA), "exposure: row 3")
  expect_message(edit(c("paid", "years"), 3, 0), "neither")
  expect_warning(joined <- edit("paid", policies$paid == 0, NA), "join")
  expect_equal(coef(joined), coef(update(fit, ~zone)))
})

test_that("a saved fit holds nothing of its caller", {
  made <- local({
    ballast <- stats::runif(1e6)
    knot <- 0.5
    fit_tweedie(policies, paid, years, ~ I(age > knot))
  })
  saved <- serialize(made, NULL)
  expect_lt(length(saved), 1e6)
  expect_equal(predict(unserialize(saved), policies), fitted(made))
})
