priced_tower <- function() {
  reinsure(
    loss_model(count_dist("negbin", 20, 60), pareto_claim(2.5, 30)),
    low = treaty(50, 50, reinstatements = c(1, 1), premium = 30),
    middle = treaty(100, 200, reinstatements = 1, premium = 40),
    top = treaty(300, 700, 0.8, reinstatements = numeric(0), premium = 15)
  )
}

# Two lines with whole claims, whose years can be listed.
listed_lines <- function() {
  line <- function(mean, values) {
    poisson_model(mean, claim_dist("empirical", values = values))
  }
  counts <- as.matrix(expand.grid(0:12, 0:12, 0:11, 0:11))
  list(
    model = portfolio(a = line(1, c(10, 60)), b = line(0.6, c(30, 90))),
    counts = counts, claims = c(10, 60, 30, 90),
    mass = exp(colSums(dpois(t(counts), c(0.5, 0.5, 0.3, 0.3), log = TRUE))),
    by_line = function(each) {
      counts %*% (each * cbind(c(1, 1, 0, 0), c(0, 0, 1, 1)))
    }
  )
}

test_that("a tower's net cost has its reference capital", {
  tower <- priced_tower()
  expect_relative(
    suppressMessages(value_at_risk(tower$net_cost, 0.995)), 986.68, 1e-3
  )
  prices <- tidy(tower)
  expect_identical(prices$premium, c(30, 40, 15))
  expect_equal(prices$rate_on_line, c(30 / 50, 40 / 200, 15 / 560))
  expect_equal(
    mean(tower$net_cost) - mean(tower$net),
    sum(prices$expected_loss / prices$loss_ratio), tolerance = 1e-6
  )
})

test_that("at fair premiums the mean cost is the gross mean", {
  gross <- with_shock(poisson_model(8, pareto_claim(2.5, 30)), 0.2)
  cover <- reinsure(
    gross, treaty(20, 40, 0.9, 10, reinstatements = c(0.5, 2)), treaty(60, 100)
  )
  expect_relative(mean(cover$net_cost), mean(gross), 2e-6)
  quota <- reinsure(
    case_model(), treaty(share = 0.4, premium = 150, commission = 0.2)
  )
  expect_relative(
    value_at_risk(quota$net_cost, 0.995),
    0.6 * value_at_risk(case_model(), 0.995) + 120, 1e-9
  )
  expect_equal(
    ploss(c(119.9, 120), quota$net_cost), c(0, ploss(0, case_model()))
  )
  endless <- reinsure(poisson_model(1, pareto_claim(0.9)), top = treaty(10))
  expect_refused(mean(endless$net_cost), "\"top\" has no finite expected loss")
})

test_that("recoveries and premiums are shared by the losses to the layer", {
  withr::local_options(rlib_message_verbosity = "quiet")
  lines <- listed_lines()
  terms <- treaty(
    20, 50, 0.8, reinstatements = 0.5, premium = 12, commission = 0.25
  )
  cover <- reinsure(lines$model, terms)
  layer <- lines$by_line(pmin(pmax(lines$claims - 20, 0), 50))
  share <- layer / pmax(rowSums(layer), 1)
  net <- lines$by_line(lines$claims) - share * 0.8 * pmin(rowSums(layer), 100)
  means <- colSums(layer * lines$mass)
  cost <- net + share * 6 * pmin(rowSums(layer), 50) / 50 +
    rep(9 * means / sum(means), each = nrow(net))
  for (side in list(list(cover$net, net), list(cover$net_cost, cost))) {
    found <- suppressWarnings(allocate(side[[1]], 0.99))
    shares <- listed_shares(side[[2]], lines$mass, 0.99)
    expect_relative(sum(found$contribution), sum(shares), 1e-3)
    expect_relative(found$contribution, shares, 5e-3)
    expect_relative(
      found$standalone, apply(side[[2]], 2, listed_shares, lines$mass, 0.99),
      0.01
    )
  }
})

test_that("sampled shares of a computed net state their own error", {
  line <- function(mean) poisson_model(mean, lognormal_claim(2, 1))
  gross <- portfolio(a = line(3.1), b = line(5))
  net <- net_of(gross, treaty(annual_retention = 150, annual_limit = 50))
  expect_silent(value_at_risk(net, 0.99))
  expect_message(
    allocate(net, 0.99), "shares are simulated .*\\s0[.][0-9]+% of",
    class = "nefrisk_simulated"
  )
  expect_silent(allocate(net, 0.99))
})

test_that("a treaty on some segments leaves the others alone", {
  withr::local_seed(1)
  line <- function(mean) poisson_model(mean, lognormal_claim(2, 1))
  gross <- portfolio(a = line(3), b = line(5), c = line(4))
  annual <- function(...) treaty(annual_retention = 100, annual_limit = 50, ...)
  cover <- reinsure(
    gross, treaty(10, 30, covers = "b"), annual(covers = c("a", "c"))
  )
  by_hand <- portfolio(
    net_of(line(5), treaty(10, 30)), net_of(line(7), annual())
  )
  expect_relative(
    expect_silent(value_at_risk(cover$net, 0.995)),
    value_at_risk(by_hand, 0.995), 1e-5
  )
  expect_relative(
    tidy(cover)$expected_loss[[2]], stop_loss(line(7), 100, 50), 1e-6
  )

  # Under a shared severity shock it is sampled, but its mean is not.
  shocked <- with_shock(gross, severity = 0.2)
  net <- net_of(shocked, treaty(10, 30, covers = "b"))
  ceded <- reinsure(with_shock(line(5), severity = 0.2), treaty(10, 30))$ceded
  expect_relative(expect_silent(mean(net)), mean(gross) - mean(ceded), 1e-6)
  means <- c(mean(line(3)), mean(line(5)) - mean(ceded), mean(line(4)))
  expect_relative(
    unname(colMeans(rloss(1e5, net, by_segment = TRUE))), means, 0.015
  )
})

test_that("a franchise pays a claim above the retention from the ground up", {
  withr::local_seed(2)
  lines <- listed_lines()
  cover <- reinsure(lines$model, treaty(30, 70, 0.5, franchise = TRUE))
  paid <- 0.5 * c(0, 60, 0, 70)
  kept <- lines$claims - paid
  for (side in list(list(cover$ceded, paid), list(cover$net, kept))) {
    expect_relative(
      expect_silent(allocate(side[[1]], 0.95))$contribution,
      listed_shares(lines$by_line(side[[2]]), lines$mass, 0.95), 1e-7
    )
  }
  gross <- poisson_model(2, claim_dist("exponential", mean = 10))
  terms <- treaty(8, franchise = TRUE)
  expect_relative(mean(reinsure(gross, terms)$ceded), 2 * 18 * exp(-0.8), 1e-7)
  expect_simulations_agree(net_of(gross, terms))
  limited <- reinsure(
    gross, treaty(8, 15, reinstatements = 1, franchise = TRUE)
  )
  years <- simulate(limited, 2e4)
  cdf <- function(model) function(x) suppressMessages(ploss(x + 1e-9, model))
  for (side in c("ceded", "net_cost")) {
    expect_gt(sample_p_value(years[[side]], cdf(limited[[side]])), 1e-4)
  }
})

test_that("simulated years add up, and have the laws of the models", {
  tower <- priced_tower()
  years <- simulate(tower, 3e4, seed = 1)
  expect_named(
    years, c("gross", "low", "middle", "top", "ceded", "net", "net_cost")
  )
  expect_equal(with(years, low + middle + top + net), years$gross)
  expect_equal(
    years$net_cost,
    with(
      years, net + 85 + 30 * pmin(low, 100) / 50 + 40 * pmin(middle, 200) / 200
    )
  )
  models <- c(list(gross = tower$gross), tower$treaties)
  for (name in names(models)) {
    cdf <- function(x) ploss(x * (1 + 1e-9), models[[name]])
    expect_gt(sample_p_value(years[[name]], cdf), 1e-4)
  }
  withr::local_options(nefrisk.threads = 1)
  expect_identical(simulate(tower, 3e4, seed = 1), years)
})

test_that("actual claims go through the same terms, with idle years kept", {
  found <- burning_cost(
    priced_tower(), c(400, 70, 120, 30, 500), c(2021, 2018, 2021, 2019, 2021)
  )
  expect_equal(found, data.frame(
    period = 2018:2021, gross = c(70, 30, 0, 1020), low = c(20, 0, 0, 150),
    middle = c(0, 0, 0, 400), top = c(0, 0, 0, 240), ceded = c(20, 0, 0, 790),
    net = c(50, 30, 0, 230), net_cost = c(147, 115, 85, 415)
  ))
  dates <- c("2020-12-31", "2022-01-01")
  expect_equal(burning_cost(priced_tower(), 1:2, dates)$gross, c(1, 0, 2))
  cover <- reinsure(
    listed_lines()$model, xl = treaty(20, covers = "b", premium = 1)
  )
  amounts <- data.frame(b = c(50, 10), a = c(5, 90))
  expect_equal(burning_cost(cover, amounts, factor(c("x", "x")))$xl, 30)
  expect_refused(burning_cost(cover, 1:2, 1:2), "\"xl\" covers only some")
  expect_refused(burning_cost(priced_tower(), c(1, NA), 1:2), "in row 2")
  expect_refused(
    burning_cost(priced_tower(), 1:2, c(2020, NA)), "missing in row 2"
  )
})

test_that("faulty terms get an error that names the treaty", {
  gross <- listed_lines()$model
  refused <- function(terms, pattern) {
    expect_refused(
      reinsure(gross, own = terms), paste0("\"own\"[^$]*", pattern)
    )
  }
  refused(treaty(covers = "c"), "which the model does not have")
  refused(treaty(premium = -1), "`premium`")
  refused(treaty(commission = 1.2), "`commission`")
  refused(treaty(franchise = TRUE), "needs a `retention`")
  expect_no_error(reinsure(gross, treaty(covers = "a"), treaty(covers = "b")))
  expect_refused(
    reinsure(gross, treaty(10, covers = "a"), treaty(20)), "overlap"
  )
  expect_refused(
    reinsure(gross, treaty(10, 50, franchise = TRUE), treaty(0, 10)), "overlap"
  )
  expect_refused(
    reinsure(listed_events()$model, treaty(0, 50, covers = "home"), treaty(60)),
    "different lines of the same events"
  )
  cost <- priced_tower()$net_cost
  expect_refused(reinsure(cost, treaty(10)), "premiums in it")
})

test_that("a programme of format 2 gains its net cost", {
  saved <- readRDS(test_path("fixtures", "covers-2.rds"))[[2]]$object
  expect_false("net_cost" %in% names(saved))
  expect_relative(mean(saved$net_cost), mean(saved$gross), 1e-6)
  expect_named(simulate(saved, 1, seed = 1)[2:3], c("xl", "top"))
})
