gamma_scenarios <- function(means) {
  lapply(means, poisson_model, claim_dist("gamma", 10, 200))
}

test_that("a mixture's answers are the weighted means of its models'", {
  models <- gamma_scenarios(c(5, 20, 60))
  weights <- c(0.7, 0.25, 0.05)
  mixture <- loss_mixture(models, 20 * weights)
  weighted <- function(f, ...) drop(sapply(models, f, ...) %*% weights)
  x <- c(0, 30, 400, 3000)
  tail <- function(model, x) ploss(x, model, FALSE)
  expect_relative(tail(mixture, x), weighted(tail, x), 1e-9)
  expect_relative(stop_loss(mixture, x), weighted(stop_loss, x), 1e-9)
  levels <- c(0.1, 0.995, 1 - 1e-9)
  expect_relative(
    weighted(tail, value_at_risk(mixture, levels)), 1 - levels, 1e-6
  )
  square <- function(model) summary(model)$sd^2 + mean(model)^2
  expect_relative(square(mixture), weighted(square), 1e-9)
  expect_equal(summary(mixture)$prob_zero, sum(weights * exp(-c(5, 20, 60))))
})

test_that("its quantiles fall on atoms, and at the start of a gap", {
  sure <- function(x) one_claim_model(claim_dist("empirical", values = x))
  mixture <- loss_mixture(list(sure(c(1.1, 3.3)), sure(7.7)))
  expect_identical(
    value_at_risk(mixture, c(0, 0.2, 0.25, 0.4, 0.5, 0.6, 1)),
    c(1.1, 1.1, 1.1, 3.3, 3.3, 7.7, 7.7)
  )
  expect_equal(expected_shortfall(mixture, 0.4), (0.33 + 3.85) / 0.6)
})

test_that("the pick holds for a whole year, under and beside other kinds", {
  withr::local_seed(1)
  withr::local_options(rlib_message_verbosity = "quiet")
  models <- gamma_scenarios(c(3, 15))
  other <- poisson_model(2, lognormal_claim(2, 1))
  once <- function(...) treaty(..., reinstatements = 1)
  around <- list(
    function(model) with_shock(model, 0.2, 0.1), largest_claim,
    function(model) portfolio(a = model, b = other),
    function(model) with_exposure(net_of(model, treaty(10, 20)), 2),
    function(model) net_of(model, once(10, 20)),
    function(model) net_of(model, once(10, 10), once(20, 30))
  )
  for (wrap in around) {
    whole <- wrap(loss_mixture(models, 2:1))
    x <- value_at_risk(whole, c(0.5, 0.99))
    each <- sapply(lapply(models, wrap), ploss, q = x, lower.tail = FALSE)
    sampled <- tail_prob(whole, 1)$route == "sampled"
    expect_relative(
      drop(each %*% 2:1) / 3, c(0.5, 0.01), if (sampled) 0.01 else 2e-4
    )
    # The joint law has three digits next to zero.
    roughly(expect_simulations_agree(whole, c(0.3, 0.01)))
  }
})

test_that("many models are computed, and sampled under annual terms", {
  withr::local_seed(2)
  claim <- lognormal_claim(0, 1)
  # Poisson counts with gamma means are negative binomial.
  mixed <- function(means, shape, rate) {
    models <- lapply(means, poisson_model, claim)
    same <- loss_model(count_dist("negbin", shape / rate, size = shape), claim)
    list(loss_mixture(models, dgamma(means, shape, rate)), same)
  }
  agree <- function(pair, tolerance, wrap = identity) {
    capital <- function(model) unlist(tidy(wrap(model), c(0.5, 0.995)))
    expect_relative(capital(pair[[1]]), capital(pair[[2]]), tolerance)
  }
  # With many claims each model is asked, and with few there is one table.
  agree(mixed(seq(40, 240, by = 2), 100, 0.8), 2e-6)
  pair <- mixed(seq(0.25, 100, by = 0.5), 8, 0.5)
  agree(pair, 1e-4)
  agree(pair, 1e-4, function(model) portfolio(model, poisson_model(1, claim)))
  expect_message(
    agree(pair, 3e-3, function(model) {
      net_of(model, treaty(3, 5, reinstatements = 1))
    }),
    class = "nefrisk_simulated"
  )
  expect_simulations_agree(pair[[1]], c(0.3, 1e-3))
})

test_that("segments that all the models have are kept", {
  withr::local_seed(3)
  lines <- function(a, b) {
    portfolio(setNames(gamma_scenarios(c(a, b)), c("a", "b")))
  }
  mixture <- loss_mixture(list(lines(10, 10), lines(5, 25)), c(9, 1))
  for (model in list(mixture, with_shock(mixture, severity = 0.1))) {
    shares <- suppressMessages(allocate(model, 0.95))
    draws <- rloss(2e5, model, by_segment = TRUE)
    worst <- draws[rowSums(draws) > value_at_risk(model, 0.95), ]
    expect_relative(shares$contribution, unname(colMeans(worst)), 0.02)
  }
  alone <- loss_mixture(gamma_scenarios(c(10, 25)), c(9, 1))
  expect_equal(
    allocate(mixture, 0.95)$standalone[[2]], expected_shortfall(alone, 0.95)
  )
  unlike <- loss_mixture(list(lines(1, 2), case_model()))
  expect_identical(allocate(unlike, 0.9)$segment, "segment_1")
})

test_that("a model with no mean leaves quantiles, and the shortfall says why", {
  models <- Map(poisson_model, 5, lapply(c(2.5, 0.9), pareto_claim))
  mixture <- loss_mixture(models, c(99, 1))
  expect_true(is.finite(expect_silent(value_at_risk(mixture, 0.995))))
  expect_warning(
    expect_identical(expected_shortfall(mixture, 0.995), Inf), "1%.*limit"
  )
  limited <- net_of(mixture, treaty(100))
  expect_true(is.finite(expect_silent(expected_shortfall(limited, 0.995))))
  expect_refused(loss_mixture(list(case_model(), 3)), "`models\\[\\[2\\]\\]`")
  expect_refused(loss_mixture(models, 1), "there must be 2")
})

test_that("a child that is far below a quantile does not lose it", {
  small <- event_model(c(0.3, 0.2), c(2e4, 5e4), sd = c(1e4, 2e4))
  large <- poisson_model(0.5, lognormal_claim(12, 1.5))
  both <- loss_mixture(list(small, large), c(0.75, 0.25))
  tails <- 10^-(4:7)
  right <- qloss(4 * tails, large, FALSE)
  expect_relative(qloss(tails, both, FALSE), right, 1e-6)
})
