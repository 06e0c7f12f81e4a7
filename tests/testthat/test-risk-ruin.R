ruin_model <- function() {
  poisson_model(20, claim_dist("gamma", shape = 0.5, scale = 20))
}

test_that("ruin at the ends of periods has its reference values", {
  expect_relative(ruin_prob(ruin_model(), 150, 230), 0.02195415, 1e-7)
  expect_relative(ruin_prob(ruin_model(), 150, 230, 5), 0.10217662, 1e-6)
  expect_equal(
    ruin_prob(ruin_model(), c(Inf, NA, 150), 230, 5), c(0, NA, 0.10217662),
    tolerance = 1e-6
  )
})

test_that("capital that falls exactly to zero is not ruined", {
  model <- poisson_model(2, claim_dist("empirical", values = 1))
  survival <- function(capital, periods) {
    if (periods == 0) {
      return(1)
    }
    claims <- 0:(capital + 3)
    left <- capital + 3 - claims
    sum(dpois(claims, 2) * sapply(left, survival, periods - 1))
  }
  expected <- 1 - sapply(c(0, 1, 2, 2), survival, 4)
  expect_relative(ruin_prob(model, c(0, 1.99, 2, 2.5), 3, 4), expected, 1e-7)
})

test_that("any model has a probability of ruin, as its own years show", {
  withr::local_seed(1)
  withr::local_options(rlib_message_verbosity = "quiet")
  gross <- with_shock(poisson_model(3, pareto_claim(1.5, 30)), 0.2, 0.1)
  once <- function(...) treaty(..., reinstatements = 1, premium = 20)
  models <- list(
    gross, reinsure(gross, once(50, 100), once(150, 500))$net_cost,
    with_copula(portfolio(gross, listed_events()$model), 0.4, 4)
  )
  for (model in models) {
    premium <- 1.1 * mean(model)
    walks <- apply(matrix(rloss(3e5, model) - premium, 3), 2, cumsum)
    expected <- mean(colSums(walks > 200) > 0)
    expect_lt(abs(ruin_prob(model, 200, premium, 3) - expected), 0.006)
  }
})

test_that("only a mixture that is the whole keeps its pick for all periods", {
  models <- list(ruin_model(), with_exposure(ruin_model(), 1.3))
  mixture <- loss_mixture(models, 3:2)
  kept <- sum(c(0.6, 0.4) * sapply(models, ruin_prob, 150, 260, 6))
  expect_equal(ruin_prob(mixture, 150, 260, 6), kept)
  expect_lt(ruin_prob(portfolio(mixture), 150, 260, 6), 0.8 * kept)
})

test_that("ruin in continuous time has its reference values", {
  unit <- poisson_model(1, claim_dist("exponential", mean = 1))
  found <- sapply(c(0.9, 1, 1.05), function(premium) {
    ruin_prob(unit, 100, premium, 1000, TRUE)
  })
  expect_lt(max(abs(found - c(0.572067, 0.027489, 0.001855))), 6e-7)
  model <- poisson_model(3, claim_dist("exponential", rate = 5))
  capital <- c(0, 0.3, 5, 40)
  expect_relative(
    ruin_prob(model, capital, 1, Inf, TRUE), 0.6 * exp(-2 * capital), 1e-5
  )
})

test_that("with no capital, it is as the ballot theorem has it", {
  # The chance of no ruin by t is E(c t - S)+ / (c t).
  claims <- list(pareto_claim(0.8), claim_layer(lognormal_claim(0, 1.5), 0, 4))
  for (claim in claims) {
    model <- poisson_model(2, claim)
    for (premium in c(0.1, 5)) {
      limited <- stop_loss(with_exposure(model, 3.5), 0, 3.5 * premium)
      expect_relative(
        ruin_prob(model, 0, premium, 3.5, TRUE), limited / (3.5 * premium), 1e-5
      )
    }
  }
  for (premium in c(0, 1e-310)) {
    expect_equal(
      ruin_prob(ruin_model(), 250, premium, 1, TRUE),
      ploss(250, ruin_model(), FALSE)
    )
  }
})

test_that("with no end it agrees with actuar, on claims of two phases", {
  skip_if_not_installed("actuar")
  phases <- lapply(c(5, 0.5), function(x) claim_dist("exponential", rate = x))
  model <- portfolio(Map(poisson_model, c(1.6, 0.4), phases))
  theirs <- actuar::ruin(
    "exponential", list(rate = c(5, 0.5), weights = c(0.8, 0.2)),
    "exponential", list(rate = 2), 1.5
  )
  capital <- c(0, 1, 10, 60)
  expect_relative(
    ruin_prob(model, capital, 1.5, Inf, TRUE), theirs(capital), 1e-5
  )
})

test_that("no loading makes ruin certain, and what cannot be done is refused", {
  for (continuous in c(TRUE, FALSE)) {
    expect_identical(ruin_prob(ruin_model(), 1e6, 200, Inf, continuous), 1)
  }
  expect_refused(ruin_prob(ruin_model(), 1, 230, Inf), "finite number")
  expect_refused(ruin_prob(ruin_model(), 1, 230, 1.5), "whole number")
  expect_refused(ruin_prob(case_model(), 1, 400, 1, TRUE), "Poisson counts")
  expect_refused(
    ruin_prob(with_shock(ruin_model(), 0.1), 1, 230, 1, TRUE), "no shock"
  )
})
