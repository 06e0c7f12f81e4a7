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
