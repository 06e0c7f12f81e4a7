# Claims drawn in blocks, and counts thinned under a layer.

block_claims <- local({
  lognormal <- claim_dist("lognormal", meanlog = 1, sdlog = 1.2)
  pareto <- claim_dist("pareto", shape = 2.5, scale = 8)
  weibull <- claim_dist("weibull", shape = 0.7, scale = 5)
  gpd <- claim_dist("gpd", shape = 0.3, scale = 4, location = 2)
  list(
    lognormal = lognormal, pareto = pareto, weibull = weibull, gpd = gpd,
    bounded = claim_dist("gpd", shape = -0.2, scale = 4, location = 2),
    pareto1 = claim_dist("pareto1", shape = 1.5, min = 3),
    burr = claim_dist("burr", shape1 = 2, shape2 = 1.5, scale = 6),
    steep = claim_dist("burr", shape1 = 0.002, shape2 = 900, scale = 6),
    loglogistic = claim_dist("loglogistic", shape = 3, scale = 6),
    gamma = claim_dist("gamma", mean = 5, variance = 20),
    scaled = claim_scale(weibull, 3),
    mixture = claim_mixture(list(lognormal, pareto), c(0.7, 0.3)),
    splice = claim_splice(lognormal, pareto, 10, 0.1)
  )
})

test_that("the samplers' exp, expm1 and log are right to the last places", {
  withr::local_seed(1)
  small <- exp(runif(2e4, -700, 0))
  x <- c(runif(2e4, -708, 709.7), runif(2e4, -2, 2), small, -small, 709.78)
  positive <- c(exp(x[x > -706]), runif(2e4, 0.5, 2))
  cases <- list(exp = x, expm1 = x, log = positive[positive != 1])
  for (name in names(cases)) {
    found <- core_lane_function(cases[[name]], name)
    error <- abs(found / get(name)(cases[[name]]) - 1)
    expect_lt(max(error), 3 * .Machine$double.eps, label = name)
  }
  ends <- c(-Inf, -1e300, -746, -744, 0, 709.79, 1e300, Inf)
  expect_identical(core_lane_function(ends, "exp"), exp(ends))
  expect_identical(core_lane_function(ends, "expm1"), expm1(ends))
  expect_identical(core_lane_function(1, "log"), 0)
})

test_that("draws are the same bits without AVX2, and on two threads", {
  skip_if_not(core_allow_avx2(TRUE), "no AVX2")
  withr::defer(core_allow_avx2(TRUE))
  draws <- function(threads) {
    withr::with_seed(1, lapply(block_claims, function(claim) {
      model <- poisson_model(10, claim)
      list(rclaim(1003, claim), lapply(c(7e3, 4e4), rloss, model, threads))
    }))
  }
  wide <- draws(1)
  expect_identical(draws(2), wide)
  expect_false(core_allow_avx2(FALSE))
  expect_identical(draws(1), wide)
})

test_that("claims follow their law, above any threshold", {
  withr::local_seed(2)
  for (name in names(block_claims)) {
    claim <- block_claims[[name]]
    for (tail in c(1, 0.7, 0.2, 1e-3, 1e-20)) {
      at <- if (tail < 1) qclaim(tail, claim, lower.tail = FALSE) else 0
      draws <- rclaim(4e4, claim_above(claim, at))
      cdf <- function(q) 1 - pclaim(q, claim, lower.tail = FALSE) / tail
      expect_gt(sample_p_value(draws, cdf), 1e-4, label = paste(name, tail))
    }
  }
})

test_that("the ziggurats are right in their wedges and past their bases", {
  withr::local_seed(3)
  n <- 2e6
  tails <- c(1, 1 - 10^(-5:-2), 49:1 / 50, 10^seq(-2, -5, -0.5), 0)
  for (claim in block_claims[c("lognormal", "pareto", "weibull")]) {
    edges <- qclaim(tails, claim, lower.tail = FALSE)
    draws <- replicate(10, rclaim(n / 10, claim)) # too few for the strips
    found <- tabulate(findInterval(draws, edges), length(edges) - 1L)
    expect_gt(stats::chisq.test(found, p = -diff(tails))$p.value, 1e-4)
  }
})

test_that("many claims are right among their strips, and within them", {
  withr::local_seed(7)
  claims <- c(block_claims[1:9], list(
    peaked = claim_dist("weibull", shape = 4, scale = 5),
    gamma = claim_above(block_claims$gamma, 6),
    invgauss = claim_above(claim_dist("invgauss", 5, 4), 2),
    wild = claim_dist("pareto", shape = 0.04, scale = 1),
    narrow = claim_dist("lognormal", meanlog = 0, sdlog = 1e-7)
  ))
  for (name in names(claims)) {
    draws <- rclaim(1e6, claims[[name]])
    place <- 2048 * pclaim(draws, claims[[name]], lower.tail = FALSE)
    strips <- tabulate(ceiling(place), 2048)
    expect_gt(stats::chisq.test(strips)$p.value, 1e-4, label = name)
    # The density changes most within the strips at either end.
    for (chosen in list(place < 1, place > 1 & place < 6, place > 2042, TRUE)) {
      within <- tabulate(ceiling(10 * (place[chosen] %% 1)), 10)
      expect_gt(stats::chisq.test(within)$p.value, 1e-4, label = name)
    }
  }
})

test_that("years of very many mixed claims follow their law", {
  withr::local_seed(8)
  gross <- poisson_model(400, block_claims$splice)
  cdf <- function(q) ploss(q, gross)
  expect_gt(sample_p_value(rloss(5000, gross), cdf), 1e-4)
  net <- reinsure(gross, treaty(50, 100, reinstatements = 1))$net
  x <- value_at_risk(net, 0.999)
  found <- tail_prob(net, x, "is", n = 1e4)
  expect_lt(abs(found$estimate / 0.001 - 1), 4 * found$rel_error)
  expect_lt(found$rel_error, 0.1)
})

test_that("a long run of closed claims under a treaty follows its law", {
  withr::local_seed(9)
  terms <- treaty(2, 6, annual_retention = 60, annual_limit = 50)
  for (claim in list(block_claims$gamma, claim_dist("invgauss", 5, 20))) {
    net <- reinsure(poisson_model(40, claim), terms)$net
    cdf <- function(q) 1 - ploss(q, net, lower.tail = FALSE)
    expect_gt(sample_p_value(rloss(2e4, net), cdf), 1e-4)
  }
})

test_that("each sum takes its own number of claims, across blocks", {
  terms <- c(0, 1, NA, 15, 16, 17, 0, 463, 512, 1, 1500, 0, 0, NA)
  claim <- claim_layer(block_claims$pareto1, 0, 2)
  expect_warning(draws <- rclaim(28, claim, terms), "missing")
  expect_identical(draws, rep(2 * terms, 2))
})

test_that("a thinned count gives the total of a high layer", {
  withr::local_seed(4)
  count <- count_dist("negbin", mean = 1e9, size = 3)
  for (name in c("lognormal", "weibull", "gamma", "mixture", "splice")) {
    claim <- block_claims[[name]]
    retention <- qclaim(2e-9, claim, lower.tail = FALSE)
    model <- loss_model(count, claim_layer(claim, retention, retention / 4))
    p_value <- sample_p_value(rloss(3e4, model), function(q) ploss(q, model))
    expect_gt(p_value, 1e-4, label = name)
  }
})

test_that("thinning leaves out a claim at the retention, and keeps the next", {
  withr::local_seed(5)
  claim <- claim_dist("empirical", values = 1:100)
  draws <- rloss(3e4, poisson_model(200, claim_layer(claim, 99)))
  expect_gt(sample_p_value(draws, function(q) ppois(q, 2)), 1e-4)
  unreached <- poisson_model(200, claim_layer(claim, 100))
  expect_identical(rloss(3, unreached), c(0, 0, 0))
})

test_that("years under a tower are thinned at the scale of their shock", {
  withr::local_seed(6)
  gross <- with_shock(poisson_model(1e8, block_claims$pareto1), severity = 0.05)
  ceded <- reinsure(
    gross, treaty(4e5, 4e5, annual_limit = 8e5), treaty(8e5, 1e6)
  )$ceded
  n <- 3e4
  shape <- 2 + 1 / 0.05^2
  inflation <- (shape - 1) / rgamma(n, shape)
  counts <- rpois(n, 1e8 * (3 * inflation / 4e5)^1.5)
  claims <- 4e5 * runif(sum(counts))^(-1 / 1.5)
  year <- factor(rep(seq_len(n), counts), seq_len(n))
  layer <- function(retention, limit) {
    tapply(pmin(pmax(claims - retention, 0), limit), year, sum, default = 0)
  }
  plain <- pmin(layer(4e5, 4e5), 8e5) + layer(8e5, 1e6)
  draws <- rloss(n, ceded)
  expect_gt(suppressWarnings(stats::ks.test(draws, plain)$p.value), 1e-4)
  expect_equal(mean(draws), mean(plain), tolerance = 0.025)
  for (method in c("mc", "is")) {
    found <- tail_prob(ceded, 1.5e6, method, n = n)$estimate
    expect_equal(found, mean(plain > 1.5e6), tolerance = 0.05)
  }
})
