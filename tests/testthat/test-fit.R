reference_rows <- function(name) {
  if (name == "dataCar_exposure") {
    found <- new.env()
    utils::data("dataCar", package = "insuranceData", envir = found)
    cars <- found$dataCar
    return(
      list(n = cars$numclaims, total = cars$claimcst0, exposure = cars$exposure)
    )
  }
  data <- cities()
  exposure <- if (name == "cities_exposure") data$Insured
  list(n = data$Claims, total = data$Payment / 1000, exposure = exposure)
}

for (name in unique(reference("fits")$data)) {
  test_that(paste("fits match the reference:", name), {
    if (name == "dataCar_exposure") skip_if_not_installed("insuranceData")
    data <- reference_rows(name)
    rows <- reference("fits")
    for (i in which(rows$data == name)) {
      row <- rows[i, ]
      fit <- if (row$part == "count") {
        despite_misfit(fit_count(data$n, row$family, data$exposure))
      } else {
        despite_misfit(fit_claim(data$total, row$family, data$n))
      }
      second <- if (row$part == "count") row$size else row$variance
      expect_relative(unname(coef(fit)), c(row$mean, second), 1e-5)
      expect_lt(abs(logLik(fit) - row$log_likelihood), 1e-4)
    }
  })
}

test_that("a stable fit is the maximum of the stable density's likelihood", {
  data <- cities()[cities()$Claims > 0, ][1:150, ]
  fit <- fit_claim(data$Payment, "stable", data$Claims)
  likelihood <- function(at) {
    tilt <- (1 - at[[3]]) * at[[1]] / at[[2]]
    intensity <- at[[1]] * tilt^(1 - at[[3]]) / at[[3]]
    sum(dtiltstable(data$Payment, at[[3]], tilt, data$Claims * intensity, TRUE))
  }
  expect_lt(abs(likelihood(coef(fit)) - logLik(fit)), 1e-6)
  scaled <- function(ratio) likelihood(ratio * coef(fit))
  expect_lt(max(abs(jacobian(scaled, c(1, 1, 1), rep(1e-4, 3)))), 0.01)
  covariance <- solve(-optimHess(c(1, 1, 1), scaled)) * coef(fit) %o% coef(fit)
  expect_relative(c(vcov(fit))[-c(3, 7)], c(covariance)[-c(3, 7)], 0.02)
})

test_that("a large stable sample gives back its parameters", {
  withr::local_seed(1)
  n <- 1 + rpois(2e4, 1)
  total <- rclaim(2e4, claim_dist("stable", 5, 80, alpha = 0.3), n)
  table <- tidy(fit_claim(total, "stable", n))
  expect_lt(max(abs(table$estimate - c(5, 80, 0.3)) / table$std.error), 3.5)
})

test_that("standard errors match the spread of repeated fits", {
  withr::local_seed(2)
  model <- loss_model(count_dist("takacs", 4, 12), claim_dist("gamma", 10, 150))
  for (method in c("mle", "moments")) {
    fits <- replicate(200, simplify = FALSE, {
      n <- rcount(1000, model$count)
      data <- data.frame(n, paid = rclaim(1000, model$claim, n))
      tidy(fit_loss(data, n, paid, NULL, "takacs", "gamma", method))
    })
    spread <- apply(vapply(fits, `[[`, numeric(4), "estimate"), 1, sd)
    stated <- rowMeans(vapply(fits, `[[`, numeric(4), "std.error"))
    expect_relative(stated, spread, 0.18)
  }
})

test_that("the currency unit only rescales a fit", {
  data <- cities()
  for (family in c("gamma", "invgauss", "stable")) {
    fits <- lapply(c(1e-3, 1e3), function(unit) {
      tidy(fit_claim(data$Payment * unit, family, data$Claims))
    })
    factor <- c(1e6, 1e12, 1)[seq_len(nrow(fits[[1]]))]
    expect_relative(fits[[2]]$estimate, fits[[1]]$estimate * factor, 1e-5)
    expect_relative(fits[[2]]$std.error, fits[[1]]$std.error * factor, 1e-3)
  }
})

test_that("an optimum on a boundary is a usable fit that says so", {
  count <- fit_count(rep(c(4, 5, 6), 20), "abel")
  expect_identical(count$size, Inf)
  expect_output(print(count), "not overdispersed")
  claim <- fit_claim(qweibull(ppoints(200), 4), "stable")
  expect_identical(claim$alpha, 0)
  expect_output(print(claim), "boundary")
  gamma <- poisson_model(5, claim_dist("gamma", claim$mean, claim$variance))
  expect_identical(
    value_at_risk(loss_model(count, claim), 0.99), value_at_risk(gamma, 0.99)
  )
  expect_output(
    print(despite_misfit(fit_claim(qweibull(ppoints(200), 4), "pareto"))),
    "boundary"
  )
})

test_that("single claims fit as fitdistrplus fits them", {
  skip_if_not_installed("fitdistrplus")
  skip_if_not_installed("actuar")
  found <- new.env()
  utils::data("danishuni", package = "fitdistrplus", envir = found)
  losses <- found$danishuni$Loss
  densities <- list(
    lognormal = dlnorm, weibull = dweibull, pareto = actuar::dpareto
  )
  for (family in names(densities)) {
    fit <- despite_misfit(fit_claim(losses, family))
    loss <- function(at) {
      -sum(densities[[family]](losses, at[[1]], at[[2]], log = TRUE))
    }
    best <- optim(
      coef(fit) * 1.05, loss, hessian = TRUE, control = list(reltol = 1e-14)
    )
    expect_relative(coef(fit), best$par, 1e-4)
    expect_relative(c(logLik(fit)), -best$value, 1e-10)
    expect_lt(max(abs(vcov(fit) - solve(best$hessian))) / max(vcov(fit)), 1e-3)
  }
})

test_that("auto takes the best pair by AIC, and says which", {
  table <- compare_models(cities(), Claims, Payment)
  expect_identical(nrow(table), 15L)
  expect_false(is.unsorted(table$aic))
  expect_message(
    expect_message(
      fit <- fit_loss(cities(), Claims, Payment), "\"abel\" count"
    ),
    table$claim[[1]]
  )
  expect_identical(c(AIC(fit), BIC(fit)), c(table$aic[[1]], table$bic[[1]]))
})

test_that("moment fits fail with the cause and the way out", {
  motor <- swedish_motor()
  moments <- function(rows, claim) {
    fit_loss(motor[rows, ], Claims, Payment, NULL, "abel", claim, "moments")
  }
  expect_refused(moments(motor$Zone == 5, "gamma"), "negative")
  expect_refused(moments(motor$Zone <= 2, "stable"), "no root")
  expect_refused(fit_count(rep(4:6, 5), "abel", method = "moments"), "poisson")
})

test_that("a fit has the methods of a fitted model", {
  fit <- despite_misfit(
    fit_loss(cities(), Claims, Payment, Insured, "abel", "gamma")
  )
  expect_named(
    coef(fit), c("count_mean", "count_size", "claim_mean", "claim_variance")
  )
  expect_identical(c(logLik(fit)), c(logLik(fit$count)) + c(logLik(fit$claim)))
  expect_identical(nobs(fit), 630L)
  expect_identical(glance(fit)$AIC, 8 - 2 * c(logLik(fit)))
  ends <- confint(fit)
  expect_true(
    all(0 < ends[, 1] & ends[, 1] < coef(fit) & coef(fit) < ends[, 2])
  )
  expect_identical(confint(fit, "claim_mean"), ends[3, , drop = FALSE])
  expect_output(print(fit), "one unit of exposure")
  expect_output(print(summary(fit)), "std.error.*Skewness")
  sets <- simulate(fit, 20, seed = 1)
  expect_identical(sets, simulate(fit, 20, seed = 1))
  expect_relative(mean(colSums(sets)), sum(cities()$Payment), 0.02)
})

test_that("simulate() records its seed as lm()'s method does", {
  withr::local_preserve_seed()
  fit <- fit_count(c(1, 4, 2), "poisson")
  line <- lm(dist ~ speed, datasets::cars)
  for (seed in list(NULL, 7, 7L)) {
    recorded <- function(object) {
      withr::with_seed(1, attr(simulate(object, 1, seed), "seed"))
    }
    expect_identical(recorded(fit), recorded(line))
  }
  suppressWarnings(rm(".Random.seed", envir = globalenv()))
  sets <- simulate(fit, 5)
  assign(".Random.seed", attr(sets, "seed"), globalenv())
  expect_identical(simulate(fit, 5), sets)
})
