treaty_model <- function() {
  loss_model(count_dist("negbin", 20, 60), pareto_claim(2.5, 30))
}

small_model <- function() poisson_model(3, claim_dist("gamma", 5, 40))

two_lines <- function() {
  portfolio(a = small_model(), b = poisson_model(2, lognormal_claim(1, 1)))
}

reference_tower <- function(gross = treaty_model()) {
  reinsure(
    gross,
    low = treaty(50, 50, reinstatements = c(1, 1)),
    middle = treaty(100, 200, reinstatements = 1),
    top = treaty(300, 700, 0.8, reinstatements = numeric(0))
  )
}

# How many times some code says that it simulated.
simulation_notes <- function(code) {
  notes <- 0
  withCallingHandlers(code, nefrisk_simulated = function(note) {
    notes <<- notes + 1
    invokeRestart("muffleMessage")
  })
  notes
}

test_that("a layer with annual terms leaves the reference net", {
  cover <- reinsure(treaty_model(), xl = treaty(50, 100, 1, 50, 200))
  expect_relative(mean(cover$net), 366.99970, 1e-6)
  expect_relative(mean(cover$net) + mean(cover$ceded), 400, 1e-6)
  expect_silent(capital <- value_at_risk(cover$net, 0.995))
  expect_relative(capital, 1210.877, 1e-4)
})

test_that("a tower has exact prices, and says once that it simulates", {
  # Other tests have not asked this model anything.
  tower <- reference_tower(loss_model(
    count_dist("negbin", 20, 60 + 1e-9), pareto_claim(2.5, 30)
  ))
  expect_silent(prices <- tidy(tower))
  expect_relative(400 - sum(prices$expected_loss), 313.10412, 1e-6)
  expect_equal(simulation_notes(found <- summary(tower, 0.995)), 1)
  # Three standard errors, and the reference's own.
  expect_lt(abs(found$risk$net[[1]] - 819.75), 3 * 3e-4 * 820 + 0.15)
  expect_equal(simulation_notes(expected_shortfall(tower$net, 0.99)), 0)
  # The plot adds the net cost, which is another model.
  expect_equal(simulation_notes(autoplot(tower)), 1)
  expect_equal(simulation_notes(autoplot(tower)), 0)
  book <- portfolio(fire = tower$net, other = small_model())
  expect_equal(simulation_notes(allocate(book, 0.99)), 1)
  expect_equal(simulation_notes(summary(book)), 0)
})

test_that("reinstatement premiums match the GEMAct paper", {
  prices <- tidy(reinsure(
    poisson_model(0.5, pareto_claim(1.2, 100)),
    treaty(0, 100, annual_retention = 100, reinstatements = c(1, 1))
  ))
  expect_relative(prices$expected_loss, 4.513061, 1e-6)
  expect_relative(prices$premium, 4.319350, 1e-6)
})

test_that("a stop loss on a net matches Homer and Clark", {
  claim <- claim_dist(
    "empirical", values = 1:5 * 200, weights = c(378, 235, 146, 91, 150)
  )
  gross <- loss_model(count_dist("negbin", 5, 6), claim)
  net <- reinsure(gross, treaty(600, 400))$net
  cost <- function(limit) {
    mean(reinsure(net, treaty(0, Inf, 1, 3000, limit))$ceded)
  }
  expect_equal(round(cost(Inf), 3), 123.529)
  expect_relative(cost(5000), 123.51925, 1e-6)
})

test_that("the table of prices matches sums over a Poisson count", {
  # Every claim uses half of the layer.
  gross <- poisson_model(3, claim_dist("empirical", values = 15))
  prices <- tidy(reinsure(
    gross, xl = treaty(10, 10, 0.6, 5, reinstatements = c(0.5, 2))
  ))
  mass <- dpois(0:60, 3)
  used <- pmin(pmax(5 * 0:60 - 5, 0), 30)
  loss <- sum(mass * 0.6 * used)
  extra <- (0.5 * pmin(used, 10) + 2 * pmin(pmax(used - 10, 0), 10)) / 10
  premium <- loss / (1 + sum(mass * extra))
  expected <- c(
    expected_loss = loss, sd = sqrt(sum(mass * (0.6 * used - loss)^2)),
    attach_prob = ppois(1, 3, FALSE), exhaust_prob = ppois(6, 3, FALSE),
    premium = premium, rate_on_line = premium / 6, fair_premium = premium,
    loss_ratio = 1
  )
  expect_named(prices, c("treaty", names(expected)))
  expect_relative(unlist(prices[-1]), expected, 1e-6)

  open <- tidy(reinsure(gross, treaty(share = 0.3)))
  expect_relative(c(open$premium, open$sd), 4.5 * c(3, sqrt(3)), 1e-6)
  expect_identical(c(open$exhaust_prob, open$rate_on_line), c(0, NA))
})

test_that("a summary gives the capital saved for the loss ceded", {
  gross <- small_model()
  cover <- reinsure(gross, quota = treaty(share = 0.25))
  found <- summary(cover, 0.99)
  capital <- c(value_at_risk(gross, 0.99), expected_shortfall(gross, 0.99))
  expect_relative(found$risk$net, 0.75 * capital, 1e-6)
  expect_relative(found$risk$saved_per_ceded, capital / 15, 1e-6)
  expect_relative(found$moments$net, 0.75 * c(15, sqrt(195)), 1e-6)
  expect_output(print(found), "Capital saved for an expected 3.75 ceded")
  expect_output(print(cover), "Quota share: share 25%.*rate_on_line")
})

test_that("terms that make no sense are refused, with the treaty's name", {
  gross <- small_model()
  for (share in c(0, -1, 30)) {
    expect_refused(treaty(share = share), "above 0 and at most 1")
  }
  expect_refused(reinsure(gross, quota = treaty(share = 2)), "quota")
  expect_refused(treaty(-1), "retention")
  expect_refused(treaty(1, 0), "limit")
  expect_refused(treaty(annual_limit = NA), "annual_limit")
  expect_refused(treaty(5, reinstatements = 1), "finite `limit`")
  expect_refused(treaty(5, 5, reinstatements = -1), "at least 0")
  expect_refused(treaty(5, 5, reinstatements = NA), "missing")
  expect_refused(treaty(5, 5, 1, 0, 15, reinstatements = 2), "at odds")
  expect_equal(treaty(5, 5, 1, 0, 15, c(1, 1))$annual_limit, 15)
  expect_equal(treaty(5, 5, reinstatements = numeric(0))$annual_limit, 5)
  expect_refused(reinsure(gross), "from 1 to 100 treaties")
  expect_refused(reinsure(gross, xl = 5), "`xl` must be a treaty")
  expect_refused(reinsure(gross, a = treaty(1, 1), a = treaty(2)), "named")
  expect_refused(reinsure(gross$claim, treaty()), "must be a model")
  cover <- reinsure(gross, list(treaty(1, 1), top = treaty(2)))
  expect_named(cover$treaties, c("treaty_1", "top"))
  expect_refused(value_at_risk(cover, 0.9), "Choose its `.net`")
  expect_refused(mean(cover), "is a programme")
})

test_that("treaties may not cede more than the claim", {
  cover <- function(...) reinsure(small_model(), ...)
  expect_refused(
    cover(a = treaty(0, 5), b = treaty(5, 10), c = treaty(12, 5)),
    'Treaties "b" and "c" overlap'
  )
  expect_refused(cover(treaty(share = 0.3), treaty(5, 10)), "again on `.net`")
  stop <- function(from) treaty(annual_retention = from, annual_limit = 10)
  expect_refused(cover(stop(20), stop(25)), "200%")
  expect_refused(cover(stop(20), treaty(5, 10)), "overlap")
  expect_no_error(cover(stop(20), stop(30)))
  expect_no_error(cover(treaty(share = 0.3), treaty(5, 10, 0.7)))
  expect_no_error(cover(treaty(0.1, 0.2), treaty(0.3)))
})

test_that("a cover on each claim keeps a portfolio's segments", {
  withr::local_seed(1)
  by_hand <- portfolio(lapply(two_lines()$segments, function(line) {
    loss_model(line$count, claim_layer(line$claim, 5, 20, "retained"))
  }))
  for (shock in c(0, 0.2)) {
    net <- reinsure(with_shock(two_lines(), shock), treaty(5, 20))$net
    same <- with_shock(by_hand, shock)
    expect_equal(allocate(net, 0.99), allocate(same, 0.99), tolerance = 1e-6)
    expect_equal(colnames(rloss(2, net, by_segment = TRUE)), c("a", "b"))
  }
  expect_equal(
    summary(net, 0.9)[c("variance", "correlation")],
    summary(same, 0.9)[c("variance", "correlation")], tolerance = 1e-6
  )
  whole <- reinsure(two_lines(), treaty(annual_retention = 40))$net
  shares <- suppressMessages(allocate(whole, 0.9))
  expect_equal(sum(shares$contribution), expected_shortfall(whole, 0.9))
  expect_equal(dim(rloss(2, whole, by_segment = TRUE)), c(2, 2))
})

test_that("exposure goes under a cover, unless that has annual terms", {
  net <- function(model, ...) reinsure(model, xl = treaty(5, 20, ...))$net
  gross <- small_model()
  expect_identical(with_exposure(net(gross), 3), net(with_exposure(gross, 3)))
  annual <- net(gross, annual_limit = 20)
  expect_identical(with_exposure(annual, 1), annual)
  expect_refused(with_exposure(portfolio(annual, gross), 2), 'terms of "xl"')
  expect_refused(with_exposure(largest_claim(gross), 2), "no exposure")
  expect_refused(with_shock(largest_claim(gross), 0.1), "frequency shock")
})

test_that("a frequency shock moves the mean of annual terms", {
  ceded <- reinsure(small_model(), treaty(annual_retention = 30))$ceded
  # A Poisson count under a gamma factor is negative binomial.
  mixed <- loss_model(count_dist("negbin", 3, size = 4), small_model()$claim)
  expect_relative(mean(with_shock(ceded, 0.5)), stop_loss(mixed, 30), 1e-6)
  expect_null(summary(with_shock(ceded, 0.5), 0.9)$variance)
  inside <- reinsure(with_shock(small_model(), 0.5), treaty(0, Inf, 1, 30))
  expect_null(summary(with_shock(inside$net, 0, 0.1), 0.9)$variance)
  outside <- summary(with_shock(ceded, severity = 0.1), 0.9)$variance
  expect_relative(outside$variance[[1]], (0.1 * mean(ceded))^2, 1e-6)
})

test_that("the largest claim of a Poisson count has its closed law", {
  largest <- largest_claim(poisson_model(3, pareto_claim(2.5, 30)))
  tail <- function(x) -expm1(-3 * (1 + x / 30)^-2.5)
  x <- c(0, 10, 1000)
  expect_relative(ploss(x, largest, FALSE), tail(x), 1e-6)
  expect_relative(
    mean(largest), integrate(tail, 0, Inf, rel.tol = 1e-10)$value, 1e-6
  )
})

test_that("each new kind of model prints, summarises and plots", {
  withr::local_pdf(NULL)
  cover <- reinsure(small_model(), xl = treaty(5, 10, reinstatements = 1))
  models <- list(cover$net, cover$treaties$xl, largest_claim(small_model()))
  for (model in models) {
    expect_output(print(summary(model)), "with mean.*value_at_risk")
    expect_no_warning(plot(model))
    expect_no_warning(plot(model, "density"))
  }
  expect_output(print(portfolio(models)), "net.*ceded.*largest claim")
  curves <- ggplot2::layer_data(plot(cover), 1)
  net <- curves[curves$group == 2, ][c(1, 100, 150, 190), ]
  expect_relative(10^net$y, ploss(net$x, cover$net, FALSE), 1e-4)
})

test_that("programmes survive being saved, and refuse to be edited", {
  cover <- reference_tower()
  largest <- largest_claim(cover$gross)
  for (object in list(cover, cover$terms$low, cover$net, largest)) {
    expect_identical(unserialize(serialize(object, NULL)), object)
  }
  terms <- cover$terms$low
  terms$limit <- 60
  expect_refused(reinsure(cover$gross, terms), "edited: its limit")
  cover$net$treaties$low$share <- 2
  expect_refused(mean(cover$net), "edited: its treaties")
  expect_refused(tidy(cover), "edited: its net")
  largest$model$count$mean <- 1
  expect_refused(mean(largest), "edited: its mean")
})

test_that("reinstatements that look like a count or a percentage are queried", {
  class <- "nefrisk_reinstatements"
  expect_warning(
    twice <- treaty(5, 5, reinstatements = 2), "200%", class = class
  )
  expect_identical(c(twice$annual_limit, twice$reinstatements), c(10, 2))
  expect_warning(treaty(5, 5, reinstatements = c(100, 50)), class = class)
  expect_message(treaty(5, 5, reinstatements = 0), "free", class = class)
  for (rates in list(1, 1.5, c(1, 2), c(0, 0), numeric(0))) {
    expect_silent(treaty(5, 5, reinstatements = rates))
  }
})

test_that("a layer that no shocked claim reaches leaves the mean as it is", {
  light <- list(
    claim_dist("gamma", shape = 2, scale = 1000),
    claim_dist("exponential", 2000), claim_dist("invgauss", 2000, 1e6),
    claim_dist("weibull", 2000, 2e6)
  )
  for (claim in light) {
    gross <- with_shock(poisson_model(2000, claim), severity = 0.1)
    for (retention in c(1e5, 3e5)) {
      net <- reinsure(gross, treaty(retention, 4e5))$net
      expect_relative(mean(net), 4e6, 1e-7)
    }
  }
})
