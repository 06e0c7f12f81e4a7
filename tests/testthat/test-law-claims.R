# A law against its density and its log upper tail, at amounts inside it.
expect_law <- function(claim, x, density, log_tail) {
  expect_relative(dclaim(x, claim), density(x), 1e-10)
  expect_relative(pclaim(x, claim, FALSE, TRUE), log_tail(x), 1e-10)
  expect_relative(pclaim(x, claim), -expm1(log_tail(x)), 1e-10)
  expect_relative(qclaim(log_tail(x), claim, FALSE, TRUE), x, 1e-9)
  tail <- function(y) exp(log_tail(y))
  area <- integrate(tail, x[[1]], x[[2]], rel.tol = 1e-11)$value
  expect_relative(stop_loss(claim, x[[1]], x[[2]] - x[[1]]), area, 1e-9)
  draws <- withr::with_seed(1, rclaim(3e4, claim))
  expect_gt(sample_p_value(draws, function(q) 1 - tail(q)), 1e-4)
}

expect_base_law <- function(claim, name, x, ...) {
  expect_law(
    claim, x, function(y) match.fun(paste0("d", name))(y, ...),
    function(y) {
      match.fun(paste0("p", name))(y, ..., lower.tail = FALSE, log.p = TRUE)
    }
  )
}

gpd <- function(shape, scale, ...) {
  claim_dist("gpd", shape = shape, scale = scale, ...)
}
exponential <- function(mean) claim_dist("exponential", mean)

test_that("the laws of base R are as there, in both far tails", {
  x <- c(0.5, 9, 1e-8, 3e4)
  expect_base_law(claim_dist("gamma", shape = 3, rate = 2), "gamma", x, 3, 2)
  expect_base_law(
    claim_dist("gamma", shape = 0.2, scale = 4), "gamma", x, 0.2, 0.25
  )
  expect_base_law(claim_dist("exponential", rate = 0.5), "exp", x, 0.5)
  expect_base_law(exponential(2), "exp", x, 0.5)
  expect_base_law(gpd(0, 2), "exp", x, 0.5)
  expect_base_law(lognormal_claim(1, 0.8), "lnorm", c(x, 1e30), 1, 0.8)
  expect_base_law(
    claim_dist("weibull", shape = 1.5, scale = 3), "weibull", x, 1.5, 3
  )
  expect_base_law(
    claim_dist("uniform", min = 2, max = 7), "unif", c(2.5, 6.9), 2, 7
  )
  expect_base_law(gpd(-1, 5, location = 2), "unif", c(2.5, 6.9), 2, 7)
  expect_logs(
    pclaim(1e-200, lognormal_claim(), log.p = TRUE),
    plnorm(1e-200, 0, 2, log.p = TRUE), 1e-13
  )
})

test_that("Burr, log-logistic and generalised Pareto match their formulas", {
  x <- c(3, 40, 1e-5, 1e40)
  burr <- function(claim, a, b) {
    expect_law(
      claim, x, function(y) a * b * (y / 10)^b / y * (1 + (y / 10)^b)^(-a - 1),
      function(y) -a * log1p((y / 10)^b)
    )
    moment <- function(k) 10^k * a * beta(a - k / b, 1 + k / b)
    expect_relative(
      c(claim$mean, claim$variance), c(moment(1), moment(2) - moment(1)^2),
      1e-10
    )
  }
  burr(claim_dist("burr", shape1 = 3, shape2 = 0.7, scale = 10), 3, 0.7)
  burr(claim_dist("loglogistic", shape = 2.2, scale = 10), 1, 2.2)
  expect_identical(claim_dist("loglogistic", shape = 1, scale = 1)$mean, Inf)
  for (shape in c(0.4, -0.3, -2.5)) {
    log_tail <- function(y) -log1p(shape * pmax(y - 1, 0) / 6) / shape
    claim <- gpd(shape, 6, location = 1)
    expect_law(
      claim, c(1.5, 3.3), function(y) exp((1 + shape) * log_tail(y)) / 6,
      log_tail
    )
    found <- summary(claim)
    expect_relative(
      c(found$mean, found$sd^2), c(claim$mean, claim$variance), 1e-9
    )
  }
  expect_identical(qclaim(0:1, gpd(-0.5, 2, location = 1)), c(1, 5))
})

test_that("a law given by its moments has them", {
  for (family in c("uniform", "gpd")) {
    found <- summary(claim_dist(family, 3, 2))
    expect_relative(c(found$mean, found$sd^2), c(3, 2), 1e-10)
  }
})

test_that("weights are repeats, and atoms are met exactly", {
  weighted <- claim_dist(
    "empirical", values = c(7, 0, 2, 9), weights = c(2, 1, 7, 0)
  )
  values <- c(0, rep(2, 7), 7, 7)
  expect_equal(c(weighted$mean, weighted$variance), c(2.8, 0.9 * var(values)))
  expect_equal(dclaim(c(0, 1, 2, 9), weighted), c(0.1, 0, 0.7, 0))
  levels <- c(0, 0.1, 0.11, 0.8, 0.81, 1)
  expect_identical(
    quantile(weighted, levels, FALSE),
    quantile(values, levels, type = 1, names = FALSE)
  )
  expect_equal(expected_shortfall(weighted, 0.7), mean(c(2, 7, 7)))
  x <- c(3, 9, 30)
  expect_relative(
    ploss(x, poisson_model(3, weighted), FALSE),
    ploss(
      x, poisson_model(3, claim_dist("empirical", values = values)), FALSE
    ), 1e-12
  )
})

test_that("scaling keeps a closed law closed, and moves any other", {
  x <- c(100, 1e5)
  scaled <- loss_model(case_count(), claim_scale(case_claim(), 3))
  expect_logs(
    ploss(3 * x, scaled, FALSE, TRUE), ploss(x, case_model(), FALSE, TRUE), 1e-9
  )
  expect_base_law(claim_scale(lognormal_claim(), exp(2)), "lnorm", x, 2, 2)
  inflated <- claim_scale(claim_layer(pareto_claim(1.2, 100), 0, 100), 1.1)
  same <- claim_layer(pareto_claim(1.2, 110), 0, 110)
  expect_relative(
    ploss(c(50, 220, 500), poisson_model(0.5, inflated), FALSE),
    ploss(c(50, 220, 500), poisson_model(0.5, same), FALSE), 1e-6
  )
})

test_that("a claim above a threshold is conditioned, however far out", {
  for (threshold in c(3, 5000)) {
    claim <- claim_above(exponential(2), threshold)
    expect_law(
      claim, threshold + c(0.5, 9), function(y) dexp(y - threshold, 0.5),
      function(y) pexp(y - threshold, 0.5, FALSE, TRUE)
    )
    expect_relative(c(claim$mean, claim$variance), c(threshold + 2, 4), 1e-9)
  }
  discrete <- claim_above(claim_dist("empirical", values = 0:4), 2)
  expect_equal(dclaim(2:4, discrete), c(0, 0.5, 0.5))
  # Thinning the count and conditioning the claim leave the total as it was.
  layer <- claim_layer(lognormal_claim(), 5, 40)
  thinned <- poisson_model(6 * plnorm(5, 0, 2, FALSE), claim_above(layer, 0))
  expect_relative(
    ploss(c(0, 30, 80), thinned), ploss(c(0, 30, 80), poisson_model(6, layer)),
    1e-6
  )
})

test_that("a Poisson count of a mixture is a portfolio of its parts", {
  parts <- list(
    claim_dist("gamma", 10, 50), claim_dist("uniform", min = 500, max = 510),
    claim_layer(pareto_claim(1.5, 100), 20, 300), pareto_claim(2.5, 1000)
  )
  rates <- c(20, 0.01, 0.5, 1e-4)
  mixed <- poisson_model(sum(rates), claim_mixture(parts, rates))
  book <- portfolio(Map(poisson_model, rates, parts))
  x <- c(150, 700, 1500, 1e5)
  expect_relative(ploss(x, mixed, FALSE), ploss(x, book, FALSE), 1e-6)
  expect_relative(stop_loss(mixed, x), stop_loss(book, x), 1e-6)
  expect_relative(summary(mixed)$sd, summary(book)$sd, 1e-10)
  withr::local_seed(1)
  expect_simulations_agree(mixed)
})

test_that("a splice joins its two conditioned parts", {
  claim <- claim_splice(lognormal_claim(1, 1), pareto_claim(3, 10), 8, 0.1)
  below <- plnorm(8, 1, 1)
  expect_law(
    claim, c(2, 7, 9, 1e6),
    function(y) {
      ifelse(y <= 8, 0.9 * dlnorm(y, 1, 1) / below, 0.3 * 18^3 / (10 + y)^4)
    },
    function(y) {
      log(
        ifelse(
          y <= 8, 1 - 0.9 * plnorm(pmin(y, 8), 1, 1) / below,
          0.1 * (18 / (10 + y))^3
        )
      )
    }
  )
  body_mean <- exp(1.5) * pnorm(log(8) - 2) / below
  expect_relative(mean(claim), 0.9 * body_mean + 0.1 * (8 + 9), 1e-11)
})

test_that("laws nest freely", {
  withr::local_seed(3)
  splice <- claim_splice(
    claim_dist("empirical", values = c(1, 2, 5, 50)),
    gpd(0.3, 4, location = 5), 5, 0.2
  )
  nested <- claim_layer(
    claim_above(
      claim_mixture(list(claim_scale(splice, 2), exponential(3)), 2:1), 2
    ),
    1, 40
  )
  n <- 4e5
  spliced <- ifelse(
    runif(n) < 0.2, 5 + 4 * (runif(n)^-0.3 - 1) / 0.3,
    sample(c(1, 2, 5), n, TRUE)
  )
  y <- ifelse(runif(n) < 2 / 3, 2 * spliced, rexp(n, 1 / 3))
  paid <- pmin(y[y > 2] - 1, 40)
  expect_gt(sample_p_value(paid, function(q) pclaim(q, nested)), 1e-4)
  expect_lt(abs(mean(nested) - mean(paid)), 4 * sd(paid) / sqrt(length(paid)))
  model <- loss_model(count_dist("negbin", 3, 6), nested)
  expect_simulations_agree(model)
  expect_output(
    print(nested), "layer 40 over 1.*above 2.*Mixture.*Scaled.*Spliced"
  )
})

test_that("nesting ends in an error, not in an overflow", {
  layer <- claim_layer(exponential(1), 0, 5)
  deep <- layer
  for (i in seq_len(most_depth - 1L)) {
    deep <- replace(layer, "claim", list(deep))
  }
  expect_relative(value_at_risk(deep, 0.5), log(2), 1e-11)
  expect_length(format(deep), 11)
  expect_refused(claim_layer(deep, 0, 5), "at most 1,000 deep")
})

test_that("each family is simulated without bias", {
  withr::local_seed(4)
  claims <- list(
    claim_dist("uniform", min = 0, max = 3), gpd(-0.3, 2),
    gpd(0.6, 2, location = 5),
    claim_dist("burr", shape1 = 0.8, shape2 = 3, scale = 2),
    claim_dist("loglogistic", shape = 0.8, scale = 2),
    claim_dist("empirical", values = c(1, 10, 60), weights = c(5, 1, 1e-3))
  )
  for (claim in claims) expect_simulations_agree(poisson_model(4, claim))
})

test_that("bad claims get an error that names the cause", {
  one <- exponential(1)
  empirical <- function(weights) {
    claim_dist("empirical", values = 1:2, weights = weights)
  }
  expect_refused(empirical(c(1, -1)), "negative.*position 2")
  expect_refused(empirical(c(0, 0)), "all zero")
  expect_refused(empirical(1), "there must be 2")
  expect_refused(claim_mixture(list(one, one), c(0, 0)), "all zero")
  expect_refused(claim_mixture(one, 1), "list of one or more")
  expect_refused(claim_mixture(list(one, 2), 1:2), "claims\\[\\[2\\]\\]")
  expect_refused(claim_above(claim_layer(one, 0, 2), 2), "probability zero")
  expect_refused(
    claim_splice(gpd(0, 1, location = 3), one, 2, 0.1), "`body` is never"
  )
  expect_refused(
    claim_splice(one, gpd(-1, 1), 2, 0.1), "`tail` is never above 2"
  )
  expect_refused(claim_scale(one, 0), "`factor`")
  expect_refused(claim_dist("uniform", min = 2, max = 2), "must exceed `min`")
  expect_refused(claim_dist("uniform", 1, 1), "at most a third")
  expect_refused(claim_dist("burr", shape1 = 1, scale = 1), "`shape2`")
  expect_refused(
    claim_dist("gamma", shape = 1, rate = 1, scale = 1), "cannot be made"
  )
  expect_refused(
    core(core_claim_moments(list(family = "bur"))), "no claim family"
  )
})

test_that("claims take actuar's other parameters", {
  skip_if_not_installed("actuar")
  y <- c(0.3, 2, 11)
  cases <- list(
    list("invgauss", actuar::pinvgauss, list(mean = 3, shape = 5)),
    list("invgauss", actuar::pinvgauss, list(mean = 3, dispersion = 0.7)),
    list("burr", actuar::pburr, list(shape1 = 2, shape2 = 3, rate = 0.4)),
    list("loglogistic", actuar::pllogis, list(shape = 3, rate = 0.4))
  )
  for (case in cases) {
    claim <- do.call(claim_dist, c(case[[1]], case[[3]]))
    expected <- do.call(case[[2]], c(list(y), case[[3]]))
    expect_relative(pclaim(y, claim), expected, 1e-9)
  }
  expect_refused(claim_dist("invgauss", 3, shape = 0), "shape")
  expect_refused(claim_dist("loglogistic", shape = 3, rate = 0), "rate")
  expect_refused(claim_dist("invgauss", 3, 2, shape = 1), "cannot be made")
})

# At three times the cost for each level, these would never end.
test_that("layers, scales and conditions nest deeply", {
  claim <- lognormal_claim(8, 1)
  amounts <- qlnorm(c(0.2, 0.9, 0.9999), 8, 1)
  for (i in 1:40) {
    claim <- claim_layer(claim_scale(claim, 1.02), 10, 1e7)
    amounts <- 1.02 * amounts - 10
  }
  expect_relative(pclaim(amounts, claim), c(0.2, 0.9, 0.9999), 1e-9)

  claim <- pareto_claim(3)
  for (i in 1:40) claim <- claim_splice(claim, pareto_claim(3), 41 - i, 0.01)
  below <- 0.99 * (1 - 1.5^-3) / (1 - 2^-3)
  expect_relative(pclaim(0.5, claim), below, 1e-9)
})

test_that("an edit deep inside a claim is found", {
  claim <- claim_scale(claim_mixture(list(pareto_claim(3)), 1), 2)
  claim$claim$claims[[1]]$shape <- 4
  expect_refused(claim_layer(claim, 1), "edited")
  expect_refused(mean(portfolio(a = poisson_model(1, claim))), "edited")
})
