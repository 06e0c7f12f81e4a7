test_that("a few values with no common unit have six digits", {
  # With Poisson counts, each value has an independent number of claims.
  values <- c(pi, sqrt(50), exp(2.5), 20)
  means <- c(0.3, 0.5, 0.2, 1)
  counts <- as.matrix(expand.grid(0:14, 0:16, 0:12, 0:20))
  total <- c(counts %*% values)
  mass <- exp(colSums(stats::dpois(t(counts), means, log = TRUE)))
  weights <- c(98, means)
  claim <- claim_dist("empirical", values = c(0, values), weights = weights)
  model <- poisson_model(100, claim)
  x <- c(3, 20, 23.2, 60, 110, 170)
  expect_silent({
    upper <- ploss(x, model, FALSE)
    premiums <- stop_loss(model, x)
    quantiles <- qloss(c(0.3, 0.9, 0.999), model)
  })
  expect_relative(upper, vapply(x, function(a) sum(mass[total > a]), 0), 1e-6)
  expect_relative(
    premiums, vapply(x, function(a) sum(mass * pmax(total - a, 0)), 0), 1e-6
  )
  rising <- order(total)
  reached <- findInterval(c(0.3, 0.9, 0.999), cumsum(mass[rising])) + 1
  expect_relative(quantiles, total[rising][reached], 1e-6)
})

test_that("so have the tails of a fixed count of them, on either side", {
  values <- c(1, sqrt(2), pi, exp(1), 7.7)
  total <- rowSums(expand.grid(rep(list(values), 7)))
  model <- loss_model(
    count_dist("fixed", 7), claim_dist("empirical", values = values)
  )
  x <- c(8.1, 12, 22.2, 40)
  expect_relative(ploss(x, model), stats::ecdf(total)(x), 1e-6)
  expect_relative(
    stop_loss(model, x), vapply(x, function(a) mean(pmax(total - a, 0)), 0),
    1e-6
  )
})

test_that("layers of the Danish losses match the lattice of their last digit", {
  withr::local_options(nefrisk.grid_memory = 16) # too little for that lattice
  units <- round(1e4 * danish())
  for (layer in list(c(20, 20), c(10, 10), c(6, 3))) {
    paid <- pmin(pmax(units - 1e4 * layer[[1]], 0), 1e4 * layer[[2]])
    claim <- stats::fft(tabulate(paid + 1, 2^22) / length(paid))
    cdf <- cumsum(Re(stats::fft(exp(197 * (claim - 1)), inverse = TRUE))) / 2^22
    model <- poisson_model(197, claim_dist("empirical", values = paid / 1e4))
    expect_silent(tails <- ploss(c(43.21005, 66.54325), model, FALSE))
    expect_relative(tails, 1 - cdf[c(432101, 665433)], 1e-6)
  }
})

test_that("the near resonances of some dozens of values are not overlooked", {
  units <- c(
    9934, 15971, 16291, 18156, 19292, 19390, 19511, 20912, 20952, 21372, 21778,
    22172, 23632, 24834, 25634, 25841, 26325, 26866, 28020, 29376, 31550, 31705,
    31829, 32870, 34420, 35087, 35198, 35474, 37851, 41457, 41642, 43650, 49097,
    52291, 65458
  )
  claim <- stats::fft(tabulate(units + 1, 2^21) / length(units))
  cdf <- cumsum(Re(stats::fft(exp(9.43 * (claim - 1)), inverse = TRUE))) / 2^21
  model <- poisson_model(9.43, claim_dist("empirical", values = units / 1e4))
  expect_relative(ploss(28.18505, model, FALSE), 1 - cdf[[281851]], 1e-6)
})

test_that("low levels keep their digits beside high ones on a rough grid", {
  model <- poisson_model(5, fit_splice(danish(), at = 10))
  levels <- c(0.9, 0.99, 0.999)
  expect_silent(together <- value_at_risk(model, levels))
  expect_relative(ploss(together, model, FALSE), 1 - levels, 1e-6)
})

test_that("an allocation at an atom follows from the segments' counts", {
  # Two like segments and a third: with twice the count, twice the share.
  claim <- claim_layer(pareto_claim(0.8, 2e6), 0, 1e6)
  model <- portfolio(
    one = poisson_model(0.25, claim), two = poisson_model(0.5, claim),
    other = poisson_model(0.5, claim_layer(pareto_claim(0.8, 2e6), 0, 5e6))
  )
  at <- ploss(11e6 - c(1, 0), model)
  expect_gt(diff(at), 1e-3)
  level <- mean(at)
  expect_identical(value_at_risk(model, level), 11e6)
  shares <- core_contributions(model_segments(model), level, core_settings())
  expect_lt(max(shares$error), 1e-6)
  expect_relative(sum(shares$value), expected_shortfall(model, level), 1e-7)
  expect_relative(shares$value[[2]], 2 * shares$value[[1]], 1e-7)
})

test_that("a segment that almost never has a claim keeps nine digits", {
  # Gamma claims of one rate add up to a gamma law, whatever their segment.
  usual <- poisson_model(200, claim_dist("gamma", shape = 0.5, rate = 0.1))
  for (mean in c(1e-6, 1e-13)) {
    rare <- poisson_model(mean, claim_dist("gamma", shape = 1, rate = 1e-6))
    model <- portfolio(usual = usual, rare = rare)
    # Far out, k exponential claims pass x - S, and S is the usual total.
    x <- c(1e4, 1e6, 3e7)
    grown <- exp(200 * ((1 - 1e-5)^-0.5 - 1))
    slope <- 100 / 0.1 * (1 - 1e-5)^-1.5
    second <- mean / 2 * (1 + 1e-6 * (x - slope))
    truth <- log(mean) - mean - 1e-6 * x + log(grown) + log1p(second)
    expect_silent(logs <- ploss(x, model, FALSE, TRUE))
    expect_lt(max(abs(logs - truth)), 1e-9)
    expect_silent(dloss(x, model))
    expect_silent(allocate(model, 1 - max(mean / 3, 1e-12)))
  }
})

test_that("atoms on a fine span keep their digits, with or without its grid", {
  # Beside one certain claim, a total is a mixture of shifted gamma sums.
  values <- round(qlnorm(ppoints(40), 9, 1.3))
  one <- loss_model(
    count_dist("binomial", 0.3, size = 1),
    claim_dist("empirical", values = values)
  )
  for (scale in c(3e4, 5)) {
    rest <- poisson_model(2, claim_dist("gamma", shape = 1.5, scale = scale))
    truth <- function(x) {
      0.7 * ploss(x, rest, FALSE) + 0.3 * mean(ploss(x - values, rest, FALSE))
    }
    x <- values[c(20, 35, 39)] + c(0.5, 7, 0)
    model <- portfolio(one, rest)
    found <- expect_silent(ploss(x, model, FALSE))
    expect_relative(found, sapply(x, truth), 1e-5)
  }
})

test_that("like small claims beside large ones leave both tails right", {
  small <- loss_model(
    count_dist("fixed", 1), claim_dist("uniform", min = 9, max = 11)
  )
  large <- poisson_model(3, claim_dist("gamma", shape = 2, scale = 1e4))
  x <- c(10.5, 2e4, 1e5, 3e5)
  truth <- function(x) {
    above <- function(y) ploss(x - y, large, FALSE) / 2
    integrate(above, 9, 10.5)$value + integrate(above, 10.5, 11)$value
  }
  model <- portfolio(small, large)
  expect_relative(expect_silent(ploss(x, model, FALSE)), sapply(x, truth), 1e-6)
})
