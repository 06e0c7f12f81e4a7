# Answers that rest on a table's far tail, or on a small part of a transform.

# The mean of given(g) over a gamma factor with this shape and rate.
over_gamma <- function(given, shape, rate = shape) {
  ends <- qgamma(c(1e-13, 1 - 1e-13), shape, rate)
  weighted <- function(g) vapply(g, given, 0) * dgamma(g, shape, rate)
  integrate(weighted, ends[[1]], ends[[2]], rel.tol = 1e-8)$value
}

test_that("a stop loss on heavy claims has the variance that it leaves", {
  gross <- poisson_model(40, pareto_claim(2.3, 26))
  net <- reinsure(gross, treaty(annual_retention = 1200, annual_limit = 300))
  ceded <- stop_loss(gross, 1200, 300)
  squares <- integrate(
    function(x) 2 * x * ploss(1200 + x, gross, FALSE), 0, 300, rel.tol = 1e-9
  )$value
  product <- squares + 1200 * ceded + 300 * stop_loss(gross, 1500)
  variance <- summary(gross)$sd^2 - 2 * (product - mean(gross) * ceded) +
    squares - ceded^2
  expect_relative(expect_silent(summary(net$net))$sd^2, variance, 1e-6)
})

test_that("a shocked line in a sum keeps the digits of its premiums", {
  line <- with_shock(poisson_model(6300, lognormal_claim(0, 1.3)), 0.09, 0.085)
  seven <- loss_model(
    count_dist("fixed", 1), claim_dist("empirical", values = 7)
  )
  x <- value_at_risk(line, 0.995)
  found <- expect_silent(stop_loss(portfolio(line, seven), x + 7))
  expect_relative(found, stop_loss(line, x), 1e-5)
})

test_that("a layer of a shocked total is not lost between its two ends", {
  plain <- poisson_model(3200, claim_dist("weibull", shape = 0.43, scale = 1))
  given <- function(g) stop_loss(plain, 8500 * g, 10400 * g) / g
  found <- expect_silent(
    stop_loss(with_shock(plain, severity = 0.04), 8500, 10400)
  )
  expect_relative(found, over_gamma(given, 627, 626), 1e-6)
})

test_that("a frequency shock on a large shocked line is its mean over it", {
  lines <- function(times) {
    portfolio(
      with_shock(poisson_model(times * 5e4, lognormal_claim(0, 1)), 0.03),
      poisson_model(times * 10, lognormal_claim(4, 1))
    )
  }
  given <- function(g) roughly(ploss(9e4, lines(g), FALSE))
  found <- expect_silent(ploss(9e4, with_shock(lines(1), 0.07), FALSE))
  expect_relative(found, over_gamma(given, 1 / 0.07^2), 1e-5)
})

test_that("transforms are the same bits without AVX2", {
  skip_if_not(core_allow_avx2(TRUE), "no AVX2")
  withr::defer(core_allow_avx2(TRUE))
  claim <- claim_layer(pareto_claim(1.5), limit = 40)
  model <- with_shock(loss_model(count_dist("negbin", 5, 9), claim), 0.2)
  wide <- ploss(c(3, 50, 200), model, FALSE)
  core_allow_avx2(FALSE)
  expect_identical(ploss(c(3, 50, 200), model, FALSE), wide)
})

# The same over a severity factor with this coefficient of variation.
over_factor <- function(given, cv) {
  over_gamma(function(g) given(1 / g), 2 + 1 / cv^2, 1 + 1 / cv^2)
}

test_that("a layer on shocked limits has its mean, where its table is rough", {
  claim <- claim_dist("lognormal", meanlog = 0.5, sdlog = 1.8)
  gross <- with_shock(poisson_model(0.4, claim_layer(claim, 0, 36)), 0, 0.06)
  paid <- reinsure(gross, treaty(30, 120, reinstatements = c(0, 1)))$ceded
  given <- function(b) {
    tail <- function(y) plnorm(y, 0.5, 1.8, lower.tail = FALSE)
    0.4 * b * integrate(tail, min(30 / b, 36), 36, rel.tol = 1e-10)$value
  }
  expect_no_warning(found <- mean(paid))
  expect_equal(found, over_factor(given, 0.06), tolerance = 1e-6)
})

test_that("the chance that a shocked limit reaches a layer is known", {
  claim <- claim_dist("loglogistic", shape = 1.7, scale = 1.2)
  many <- poisson_model(2200, claim_layer(claim, 0, 30.4))
  other <- poisson_model(0.3, claim_dist("exponential", mean = 30))
  gross <- with_shock(portfolio(many, other), 0, 0.037)
  paid <- reinsure(gross, treaty(30, 270))$ceded
  given <- function(b) {
    limited <- (30.4 * b > 30) * 2200 / (1 + (25 / b)^1.7)
    1 - exp(-limited - 0.3 * exp(-1 / b))
  }
  found <- suppressMessages(tail_prob(paid, 0))
  truth <- over_factor(given, 0.037)
  expect_lt(abs(found$estimate - truth), 4 * found$std_error)
  expect_lt(found$rel_error, 0.005)
  expect_s3_class(suppressMessages(autoplot(paid)), "ggplot")
})

test_that("a remote layer is priced, though its exhaustion is lost", {
  claim <- claim_dist("invgauss", mean = 5.4, variance = 47)
  cover <- reinsure(
    with_shock(poisson_model(2.5, claim), 0.29, 0.077),
    low = treaty(8, 72, reinstatements = 1),
    top = treaty(80, 200, reinstatements = 1)
  )
  expect_no_warning(prices <- tidy(cover))
  expect_false(anyNA(prices))
  expect_gt(prices$exhaust_prob[[1L]], 1e-7)
  expect_lt(prices$exhaust_prob[[2L]], 1e-7)
  expect_equal(
    mean(cover$net), 13.5 - sum(prices$expected_loss), tolerance = 1e-6
  )
})

test_that("a shocked claim whose last knot is infinite takes a treaty", {
  withr::local_seed(3)
  claim <- claim_dist("gamma", shape = 1.4, scale = 6800)
  kept <- poisson_model(28, claim_layer(claim, 2900, 65000, "retained"))
  net <- reinsure(
    with_shock(kept, 0, 0.02), treaty(3000, 3000, reinstatements = 1)
  )$net
  # It has three digits, which is more than the draws can test.
  cdf <- function(q) roughly(ploss(q, net))
  expect_gt(sample_p_value(rloss(2e4, net), cdf), 1e-4)
})

test_that("annual terms on one claim keep its atoms", {
  claim <- claim_dist("gamma", shape = 0.45, scale = 100)
  gross <- loss_model(count_dist("fixed", 1), claim)
  net <- reinsure(gross, treaty(30, 270, annual_retention = 30))$net
  expect_equal(value_at_risk(net, 0.9), 60, tolerance = 1e-12)
  expect_relative(
    ploss(c(59, 60, 70), net, lower.tail = FALSE),
    pgamma(c(59, 300, 310), 0.45, scale = 100, lower.tail = FALSE), 1e-9
  )
})

test_that("a layer is known though its piece past a stop loss is lost", {
  claims <- poisson_model(24000, claim_dist("exponential", mean = 1.7))
  kept <- reinsure(with_shock(claims, 0.064, 0.032), treaty(20, 20))$net
  terms <- treaty(annual_retention = 45000, annual_limit = 62000, share = 0.9)
  net <- reinsure(kept, terms)$net
  expect_no_warning(found <- stop_loss(net, 39000, 46000))
  expect_relative(found, stop_loss(net, 39000), 1e-5)
})

test_that("a shortfall is known though its tiny excess is not", {
  excess <- list(value = log(1e-9), error = 0.6, target = 1e-6)
  expect_no_warning(found <- shortfall_from(excess, 0.995, 100))
  expect_equal(found, 100 + 2e-7, tolerance = 1e-12)
  excess$value <- log(0.1)
  expect_warning(found <- shortfall_from(excess, 0.995, 100), "cannot resolve")
  expect_identical(found, NA_real_)
})
