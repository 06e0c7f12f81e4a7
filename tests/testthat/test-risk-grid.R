# From a tilted FFT on two grids that agree to the digits shown.
test_that("risk measures of other claim laws have six digits", {
  abel <- count_dist("abel", 70.6, size = 2.695844)
  arcsine <- count_dist("arcsine", 70.6, size = 2.598444)
  layer <- claim_layer(pareto_claim(2.5, 30), 10, 100)
  cases <- list(
    list(poisson_model(0.1, lognormal_claim()), 0.999, 105.36281, 275.53964),
    list(poisson_model(10, lognormal_claim()), 0.999, 1779.1585, 3242.5750),
    list(poisson_model(100, lognormal_claim()), 0.999, 5853.060, 9470.707),
    list(poisson_model(1000, lognormal_claim()), 0.999, 21149.40, 29421.52),
    list(poisson_model(10, pareto_claim(1)), 0.999, 10081.060, Inf),
    list(poisson_model(1000, pareto_claim(1)), 0.999, 1012811.8, Inf),
    list(loss_model(abel, lognormal_claim(1, 1)), 0.995, 6801.581, 10512.657),
    list(loss_model(arcsine, layer), 0.995, 16722.007, 25996.153)
  )
  for (case in cases) {
    expect_relative(value_at_risk(case[[1]], case[[2]]), case[[3]], 1e-6)
    expect_relative(expected_shortfall(case[[1]], case[[2]]), case[[4]], 1e-6)
  }
})

test_that("the reinstatement premium is that of the GEMAct paper", {
  model <- poisson_model(0.5, claim_layer(pareto_claim(1.2, 100), 0, 100))
  cost <- stop_loss(model, 100, c(300, 200))
  expect_relative(
    c(cost[[1]], cost[[1]] / (1 + cost[[2]] / 100)), c(4.513061, 4.319350), 1e-6
  )
})

test_that("the grid agrees with the first engine", {
  withr::local_seed(1)
  grid <- core_settings(engine = "grid")
  for (i in 1:20) {
    model <- random_model(1e6)
    logs <- ploss(0, model, FALSE, TRUE) - c(0.1, 0.7, 5, 20)
    x <- qloss(logs, model, FALSE, TRUE)
    logs <- logs[x > 1e-100]
    x <- x[x > 1e-100]
    segments <- list(model)
    expect_relative(exp(tails_by("grid", model, x)$value), exp(logs), 1e-6)
    expect_relative(
      core_quantiles(segments, logs, FALSE, TRUE, grid)$value, x, 1e-6
    )
    expect_relative(
      exp(core_log_layers(segments, x, Inf, grid)$value), stop_loss(model, x),
      1e-6
    )
    expect_relative(
      exp(core_log_densities(segments, x, grid)$value), dloss(x, model), 1e-6
    )
  }
})

test_that("a portfolio of mixed laws agrees with the first engine", {
  exponential <- function(claim) {
    portfolio(motor = case_model(), home = poisson_model(40, claim))
  }
  mixed <- exponential(claim_dist("weibull", shape = 1, scale = 50))
  closed <- exponential(claim_dist("gamma", 50, 2500))
  x <- c(800, 2500, 3e4)
  expect_relative(ploss(x, mixed), ploss(x, closed), 1e-6)
  expect_relative(stop_loss(mixed, x, 1e4), stop_loss(closed, x, 1e4), 1e-6)
  expect_relative(
    allocate(mixed, 0.99)$contribution, allocate(closed, 0.99)$contribution,
    1e-5
  )
})

test_that("constant claims give qpois() exactly", {
  levels <- c(1e-6, 0.3, 0.995, 1 - 1e-9)
  for (mean in c(0.01, 3, 1000, 1e6)) {
    model <- poisson_model(mean, claim_dist("empirical", values = 1))
    counts <- qpois(levels, mean)
    expect_identical(value_at_risk(model, levels), counts)
    expect_identical(
      value_at_risk(model, ppois(counts[2:3], mean)), counts[2:3]
    )
    expect_true(all(expected_shortfall(model, levels) >= counts))
  }
  tenths <- poisson_model(3, claim_dist("empirical", values = 0.1))
  expect_relative(ploss(c(0.2999, 0.3), tenths), ppois(2:3, 3), 1e-10)
})

test_that("multiples of a limit stay atoms", {
  model <- poisson_model(0.5, claim_layer(pareto_claim(1.2, 100), 0, 100))
  full <- 0.5 * 2^-1.2
  jumps <- ploss(c(100, 200), model) - ploss(c(100, 200) - 1e-8, model)
  expect_relative(jumps, dpois(1:2, full) * exp(full - 0.5), 1e-6)
  expect_identical(value_at_risk(model, c(0.85, 0.99)), c(100, 200))
})

test_that("a deductible thins the count of exponential claims", {
  ceded <- poisson_model(8, claim_layer(claim_dist("gamma", 2, 4), 3))
  thinned <- poisson_model(8 * exp(-1.5), claim_dist("gamma", 2, 4))
  x <- c(0, 0.5, 10, 80)
  expect_relative(ploss(x, ceded, FALSE), ploss(x, thinned, FALSE), 1e-6)
})

test_that("amounts that are lost beside a deductible are still resolved", {
  claim <- claim_layer(claim_dist("exponential", mean = 15000), 3e4, 9e4)
  model <- poisson_model(0.027, claim)
  any <- -expm1(-0.027 * exp(-2))
  tiny <- 10^-(6:14)
  expect_relative(ploss(tiny, model, FALSE), rep(any, 9), 1e-6)
  expect_relative(stop_loss(model, 0, tiny), any * tiny, 1e-6)
})

test_that("a custom cdf gives what its family gives", {
  same <- function(cdf, claim) {
    custom <- poisson_model(10, claim_dist("custom", cdf = cdf))
    known <- poisson_model(10, claim)
    expect_relative(
      value_at_risk(custom, 0.995), value_at_risk(known, 0.995), 1e-6
    )
    expect_relative(
      expected_shortfall(custom, 0.99), expected_shortfall(known, 0.99), 1e-6
    )
  }
  same(plnorm, lognormal_claim(0, 1))
  same(function(y) 1 - (1 + y)^-1.5, pareto_claim(1.5))
  same(function(y) y / (1 + y), pareto_claim(1))
  same(
    ecdf(c(0, 1.5, 2, 2, 7)),
    claim_dist("empirical", values = c(0, 1.5, 2, 2, 7))
  )
})

test_that("an unresolved tail is NA, with a pointer to simulation", {
  model <- poisson_model(
    10, claim_dist("custom", cdf = function(y) plnorm(y, 0, 2))
  )
  expect_warning(
    far <- tail_prob(model, 1e9), "\"is\"", class = "nefrisk_warning"
  )
  expect_identical(far$estimate, NA_real_)
  light <- poisson_model(5, claim_dist("weibull", shape = 2, scale = 1))
  expect_identical(ploss(c(1e3, 1e300), light, FALSE), c(0, 0))
})

test_that("many levels agree with one at a time", {
  model <- poisson_model(100, lognormal_claim())
  x <- log_spaced(c(200, 1e6), 300)
  some <- c(1, 100, 200)
  alone <- vapply(x[some], ploss, 0, model, FALSE)
  expect_relative(ploss(x, model, FALSE)[some], alone, 1e-6)
})

test_that("past the cap on memory, another route answers", {
  model <- poisson_model(3, claim_layer(lognormal_claim(), limit = 10))
  expected <- ploss(5, model, FALSE)
  withr::local_options(nefrisk.grid_memory = 0.01)
  found <- suppressMessages(suppressWarnings(tail_prob(model, 5)))
  expect_true(found$route %in% c("table", "sampled"))
  expect_lt(abs(found$estimate - expected), 4 * found$std_error)
  expect_lt(found$rel_error, 0.01)
})

test_that("claims that are much alike do not hold up a heavy far tail", {
  heavy <- poisson_model(1.5, pareto_claim(0.98, 8000))
  book <- portfolio(heavy, poisson_model(1.2, claim_dist("gamma", 25e3, 1.2e8)))
  expect_relative(
    value_at_risk(book, 1 - 1e-7), value_at_risk(heavy, 1 - 1e-7) + 3e4, 1e-6
  )
})

test_that("a quantile is found far below its bound, where claims are alike", {
  claim <- claim_layer(claim_dist("weibull", shape = 3, scale = 2), 0.5, 1)
  model <- loss_model(count_dist("negbin", 5.6, 76), claim)
  median <- value_at_risk(model, 0.5)
  expect_gte(ploss(median * (1 + 1e-6), model), 0.5)
  expect_lte(ploss(median * (1 - 1e-6), model), 0.5)
})
