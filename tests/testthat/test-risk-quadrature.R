# Answers by one engine, as a list of values and errors.
by_engine <- function(engine, question, model, ...) {
  question(model_segments(model), ..., core_settings(engine = engine))
}

expect_like_grid <- function(model, levels = c(0.2, 0.995)) {
  both <- function(question, ...) {
    lapply(c("auto", "grid"), by_engine, question, model, ...)
  }
  quantiles <- both(core_quantiles, levels, TRUE, FALSE)
  x <- quantiles[[2]]$value
  testthat::expect_lt(max(abs(quantiles[[1]]$value / x - 1)), 1e-6)
  logs <- list(
    both(core_log_tails, x, FALSE), both(core_log_tails, x, TRUE),
    both(core_log_densities, x),
    both(core_log_layers, c(x, 0), c(x[[1]], Inf, x[[2]]))
  )
  for (pair in logs) {
    testthat::expect_lt(max(abs(pair[[1]]$value - pair[[2]]$value)), 1e-6)
  }
  # Were they identical, the grid would have answered both.
  testthat::expect_false(identical(logs[[1]][[1]], logs[[1]][[2]]))
}

test_that("quadrature agrees with the grid on smooth claims", {
  set.seed(1)
  claims <- list(
    lognormal_claim(8, 0.6), lognormal_claim(0, 2), pareto_claim(1.3, 100),
    claim_dist("weibull", shape = 0.6, scale = 5),
    claim_dist("burr", shape1 = 2, shape2 = 1.5, scale = 1e6)
  )
  for (claim in claims) {
    mean <- log_uniform(3, 3000)
    expect_like_grid(loss_model(count_dist("negbin", mean, 3 * mean), claim))
  }
})

test_that("and on large portfolios with limits, kinks and a shared shock", {
  set.seed(2)
  segments <- lapply(1:12, function(i) {
    claim <- if (i %% 3 == 0) {
      claim_dist("pareto1", shape = 2, min = i)
    } else {
      claim_layer(lognormal_claim(i / 5, 1.2), i %% 2, 100 * i)
    }
    poisson_model(log_uniform(50, 500), claim)
  })
  book <- portfolio(segments)
  for (model in list(book, with_shock(book, 0.1))) {
    expect_like_grid(model)
    shares <- lapply(
      c("auto", "grid"), by_engine, core_contributions, model, 0.99
    )
    expect_relative(shares[[1]]$value, shares[[2]]$value, 2e-6)
  }
})

test_that("ripples and remote tails are left to the grid", {
  ripples <- poisson_model(150, lognormal_claim(0, 0.01))
  remote <- poisson_model(10, lognormal_claim(0, 0.5))
  for (case in list(list(ripples, 160.2), list(remote, 90))) {
    tails <- lapply(c("auto", "grid"), tails_by, case[[1]], case[[2]])
    expect_identical(tails[[1]], tails[[2]])
  }
})

test_that("a layer with a remote top needs no grid", {
  model <- poisson_model(3000, lognormal_claim(0, 0.5))
  found <- core_log_layers(model_segments(model), 3400, 2000, core_settings())
  expect_identical(found$route, "quadrature")
  expect_relative(exp(found$value), stop_loss(model, 3400), 1e-6)
})

test_that("a large portfolio's answers do not depend on the threads", {
  model <- portfolio(lapply(1:70, function(i) {
    poisson_model(i, lognormal_claim(i / 70, 1))
  }))
  answers <- lapply(1:2, function(threads) {
    rlang::local_options(nefrisk.threads = threads)
    list(allocate(model, 0.99), ploss(2e4, model, FALSE))
  })
  expect_identical(answers[[1]], answers[[2]])
})
