# The share of 200 intervals that hold the truth. At 95%, chance alone takes it
# below 0.89 once in 5,000 times.
expect_covers <- function(model, x, truth) {
  run <- tail_prob(model, rep(x, 200), "is", n = 2000)
  expect_gte(mean(run$lower <= truth & truth <= run$upper), 0.89)
  expect_lt(abs(mean(run$estimate) / truth - 1), 0.05)
}

test_that("intervals cover where several claims vie with one huge claim", {
  withr::local_seed(10)
  gross <- poisson_model(0.2, lognormal_claim(12, 1))
  kept <- net_of(gross, treaty(2e5, 5e6, reinstatements = 1))
  run <- tail_prob(kept, 606000, "is", rel_error = 0.01)
  expect_relative(run$estimate, 6.5e-5, 0.04)
  expect_covers(kept, 606000, suppressWarnings(ploss(606000, kept, FALSE)))
})

test_that("intervals cover whichever way a covered year turns bad", {
  withr::local_seed(11)
  claim <- lognormal_claim(2, 1)
  gamma <- claim_dist("gamma", shape = 2, scale = 10)
  once <- function(...) treaty(..., reinstatements = 1)
  models <- list(
    bounded = net_of(
      loss_model(count_dist("binomial", 1, size = 8), claim), once(10, 300)
    ),
    exhausted = net_of(
      poisson_model(10, claim_layer(claim, limit = 40)), once(10, 30)
    ),
    rare = net_of(poisson_model(0.02, pareto_claim(1.2, 10)), once(10, 300)),
    frequency = with_shock(net_of(poisson_model(5, claim), once(20, 200)), 0.4),
    severity = net_of(
      with_shock(poisson_model(10, gamma), severity = 0.15), treaty(50, 400)
    )
  )
  for (model in models) {
    x <- suppressWarnings(qloss(1e-4, model, FALSE)) * 1.001
    expect_covers(model, x, ploss(x, model, FALSE))
  }
})

test_that("tilted years are unbiased far past the reach of plain ones", {
  withr::local_seed(12)
  # Claims of 3 leave 1 each, until the third finds the layer used up.
  gross <- poisson_model(0.5, claim_dist("empirical", values = 3))
  kept <- net_of(gross, treaty(1, 2, reinstatements = 1))
  run <- tail_prob(kept, 3 * 15 - 4 + 0.5, "is", n = 2e4)
  expect_lt(abs(z_scores(run, ppois(15, 0.5, FALSE, TRUE))), 4)
  expect_lt(run$rel_error, 0.05)
})

test_that("nothing is sampled at or past the greatest total", {
  limited <- claim_layer(lognormal_claim(), limit = 10)
  gross <- poisson_model(3, limited)
  shocked <- with_shock(gross, 0.1, 0.1)
  cases <- list(
    list(largest_claim(gross), 10),
    list(loss_model(count_dist("binomial", 1, size = 3), limited), 30),
    list(reinsure(gross, treaty(2, 3, reinstatements = 1))$ceded, 6),
    list(largest_claim(reinsure(shocked, treaty(2, 3))$ceded), 3),
    list(reinsure(gross, treaty(10, 5, reinstatements = 1))$ceded, 0),
    list(portfolio(largest_claim(gross), largest_claim(gross)), 20)
  )
  for (case in cases) {
    for (method in c("is", "mc")) {
      x <- case[[2]] + 0:1
      run <- expect_silent(tail_prob(case[[1]], x, method, n = 100))
      expect_identical(c(run$estimate, run$upper, run$n), numeric(6))
    }
  }
  withr::local_seed(13)
  below <- tail_prob(largest_claim(gross), 9.999, "is", n = 1e4)
  truth <- -expm1(-3 * plnorm(9.999, 0, 2, FALSE))
  expect_relative(below$estimate, truth, 0.05)
})

test_that("a largest claim is sampled under a shock, and in a sum", {
  withr::local_seed(14)
  small <- claim_above(pareto_claim(2.5, 3600), 2500)
  large <- claim_dist("gamma", shape = 1.8, scale = 1.7e5)
  lines <- portfolio(poisson_model(170, small), poisson_model(0.15, large))
  shocked <- with_shock(lines, severity = 0.17)
  kept <- largest_claim(net_of(shocked, treaty(4e4, 3.6e5)))
  tiny <- poisson_model(2, claim_dist("gamma", 5, 40))
  beside <- portfolio(largest_claim(lines$segments[[2]]), tiny)
  for (model in list(largest_claim(shocked), kept, beside)) {
    x <- qloss(0.005, model, FALSE)
    run <- tail_prob(model, x, "is", n = 1e4)
    expect_lt(abs(z_scores(run, log(0.005))), 4)
    expect_lt(run$rel_error, 0.1)
  }
})

test_that("one claim that is mostly nil is sampled beside others", {
  withr::local_seed(15)
  claim <- claim_layer(claim_dist("gamma", shape = 1.8, scale = 1.7e5), 5e5)
  one <- loss_model(count_dist("fixed", 1), claim)
  tiny <- poisson_model(2, claim_dist("gamma", 5, 40))
  for (model in list(portfolio(one, tiny), with_shock(one, severity = 0.17))) {
    expect_covers(model, 866593, ploss(866593, model, FALSE))
  }
})
