two_lines <- function() {
  portfolio(
    a = loss_model(
      count_dist("abel", 700, 5000), claim_dist("invgauss", 5, 80)
    ),
    b = poisson_model(200, claim_dist("gamma", 3, 20))
  )
}

bear_nemlick <- function() {
  classes <- Map(function(mean, shape) {
    claim <- claim_layer(pareto_claim(shape, 40), limit = 160)
    with_shock(poisson_model(mean, claim), sqrt(0.05))
  }, c(5.154080, 1.342508), c(0.9, 0.95))
  with_shock(portfolio(classes), severity = sqrt(0.1))
}

# The mean of given(factor), by quadrature over a gamma variable.
over_factor <- function(given, frequency = 0, severity = 0) {
  shape <- if (frequency > 0) 1 / frequency^2 else 2 + 1 / severity^2
  ends <- qgamma(c(1e-11, 0.5, 1 - 1e-11), shape)
  f <- Vectorize(function(g) {
    dgamma(g, shape) * given(if (frequency > 0) g / shape else (shape - 1) / g)
  })
  integrate(f, ends[[1]], ends[[2]], rel.tol = 1e-7)$value +
    integrate(f, ends[[2]], ends[[3]], rel.tol = 1e-7)$value
}

test_that("shocks match the reference, and Bear and Nemlick's treaty", {
  risk <- function(model) {
    c(value_at_risk(model, 0.995), expected_shortfall(model, 0.995))
  }
  expect_relative(
    risk(with_shock(two_lines(), 0.15)), c(6267.099161, 6581.716040), 2e-10
  )
  expect_relative(
    risk(with_shock(two_lines(), severity = 0.1)), c(5895.470997, 6179.667544),
    1e-8
  )
  expect_lt(abs(stop_loss(bear_nemlick(), 360) - 155.655), 5e-4)
})

test_that("Poisson lines that share a factor are one negative binomial line", {
  for (claim in list(claim_dist("gamma", 3, 20), lognormal_claim(0, 1))) {
    for (mean in c(1e-3, 5, 1e4)) {
      halves <- lapply(mean * c(0.3, 0.7), poisson_model, claim)
      shocked <- with_shock(portfolio(halves), 0.4)
      whole <- loss_model(count_dist("negbin", mean, size = 1 / 0.16), claim)
      x <- qloss(c(0.9, 0.01, 1e-9) * ploss(0, whole, FALSE), whole, FALSE)
      digits <- if (claim$family == "gamma") 1e-8 else 1e-6
      expect_relative(
        ploss(c(0, x), shocked, FALSE), ploss(c(0, x), whole, FALSE), digits
      )
      expect_relative(dloss(x, shocked), dloss(x, whole), 2 * digits)
      expect_equal(summary(shocked)[2:5], summary(whole)[2:5])
      shortfall <- expected_shortfall(whole, 0.9999)
      expect_relative(
        allocate(shocked, 0.9999)$contribution, c(0.3, 0.7) * shortfall, 1e-6
      )
    }
  }
})

test_that("a severity shock is right on any total, however narrow", {
  constant <- loss_model(
    count_dist("fixed", 1), claim_dist("empirical", values = 7)
  )
  x <- 7 * c(0.7, 1, 1.3, 30)
  expect_relative(
    ploss(x, with_shock(constant, 0, 0.1), FALSE), pgamma(707 / x, 102), 1e-6
  )
  narrow <- with_shock(poisson_model(1e12, claim_dist("gamma", 1, 2)), 0, 0.1)
  p <- c(1e-9, 0.3, 0.995)
  expect_relative(
    qloss(p, narrow), 101e12 / qgamma(p, 102, lower.tail = FALSE), 1e-7
  )

  # An exponential claim times an inverse gamma factor is Pareto.
  one <- loss_model(count_dist("fixed", 1), claim_dist("exponential", 2))
  shocked <- with_shock(one, severity = 0.5)
  law <- pareto_claim(6, 10)
  x <- c(1e-6, 1, 50, 1e8)
  expect_logs(
    ploss(x, shocked, log.p = TRUE), pclaim(x, law, log.p = TRUE), 1e-7
  )
  expect_relative(ploss(x, shocked, FALSE), pclaim(x, law, FALSE), 1e-6)
  expect_relative(dloss(c(0, x[-1]), shocked), dclaim(c(0, x[-1]), law), 1e-6)
  for (limit in c(3, Inf)) {
    expect_relative(
      stop_loss(shocked, c(0, x), limit), stop_loss(law, c(0, x), limit), 1e-6
    )
  }
  expect_equal(summary(shocked)[2:5], summary(law)[2:5])
})

test_that("nested shocks are the mean over the outer factor", {
  lines <- two_lines()$segments
  own <- with_shock(lines$a, 0.05)
  nested <- with_shock(portfolio(own, lines$b), 0.1)
  expect_relative(ploss(6000, nested, FALSE), over_factor(function(g) {
    ploss(6000, with_exposure(portfolio(own, lines$b), g), FALSE)
  }, frequency = 0.1), 1e-6)

  inside <- portfolio(with_shock(lines$a, 0.05, 0.08), lines$b)
  expect_relative(ploss(6000, inside, FALSE), over_factor(function(b) {
    scaled <- loss_model(lines$a$count, claim_scale(lines$a$claim, b))
    ploss(6000, portfolio(with_shock(scaled, 0.05), lines$b), FALSE)
  }, severity = 0.08), 1e-6)
})

test_that("a shocked layer in a sum is tabulated in any unit", {
  capital <- function(unit) {
    claim <- claim_dist("gamma", shape = 0.91, scale = unit * 13000)
    claim <- claim_layer(claim, unit * 7700, unit * 34000)
    line <- poisson_model(1.1, claim_layer(claim, unit * 130, unit * 390))
    other <- poisson_model(2, lognormal_claim(log(unit * 800), 1))
    both <- portfolio(with_shock(line, severity = 0.027), other)
    value_at_risk(both, 0.995) / unit
  }
  expect_relative(capital(1.37e-3), capital(1), 1e-5)
})

test_that("draws and importance sampling agree with every kind of nesting", {
  withr::local_seed(1)
  lines <- two_lines()$segments
  heavy <- poisson_model(3, pareto_claim(1.6, 100))
  models <- list(
    with_shock(two_lines(), 0.15), with_shock(heavy, 0.2, 0.3), bear_nemlick(),
    with_shock(portfolio(with_shock(lines$a, 0.1), lines$b), 0.1),
    portfolio(with_shock(lines$a, 0.1, 0.1), heavy)
  )
  for (model in models) expect_simulations_agree(model)
  expect_refused(
    tail_prob(with_shock(lines$a, 0.1), 5000, "common_tilt"), "shock"
  )
})

test_that("the intervals of importance sampling cover on a narrow book", {
  withr::local_seed(2)
  book <- with_shock(with_exposure(two_lines(), 300), 0.05, 0.03)
  run <- tail_prob(book, rep(qloss(1e-5, book, FALSE), 150), "is", n = 500)
  expect_gte(mean(run$lower < 1e-5 & 1e-5 < run$upper), 0.92)
})

test_that("segments drawn jointly have the summary and the allocation", {
  withr::local_seed(3)
  lines <- two_lines()$segments
  lines$a <- with_shock(lines$a, 0.1)
  for (model in list(
    with_shock(portfolio(lines), severity = 0.15),
    with_shock(portfolio(lines), 0.1)
  )) {
    draws <- rloss(2e5, model, by_segment = TRUE)
    total <- rowSums(draws)
    found <- summary(model)
    expect_relative(c(found$correlation), c(cor(draws)), 0.02)
    expect_relative(found$sd, sd(total), 0.01)
    expect_relative(found$skewness, mean(scale(total)^3), 0.05)
    shares <- allocate(model, 0.95)
    worst <- draws[total > quantile(total, 0.95), ]
    expect_relative(shares$contribution, unname(colMeans(worst)), 0.005)
    expect_relative(
      sum(shares$contribution), expected_shortfall(model, 0.95), 1e-9
    )
  }
  expect_identical(
    found$variance$source,
    c("frequency shock", "a: frequency shock", "counts and claims")
  )
  expect_equal(
    found$variance$variance,
    c(410^2, 350^2 * 1.01, summary(two_lines())$sd^2)
  )
  expect_output(print(found), "Correlations")
  same <- function(...) withr::with_seed(1, rloss(9, model, ...))
  expect_equal(rowSums(same(by_segment = TRUE)), same(threads = 1))
})

test_that("exposure keeps a shock shared", {
  shocked <- with_shock(two_lines(), 0.05, 0.03)
  large <- with_exposure(shocked, 1e6)
  expect_equal(large, with_shock(with_exposure(two_lines(), 1e6), 0.05, 0.03))
  found <- summary(large)
  expect_relative(found$sd / found$mean, sqrt(1.0025 * 1.0009 - 1), 1e-5)
  expect_identical(with_shock(two_lines()), two_lines())
})

test_that("a bad shock is refused, with the cause", {
  expect_refused(with_shock(two_lines(), -0.1), "`frequency`")
  expect_refused(with_shock(two_lines(), severity = NA), "`severity`")
  counts <- list(
    count_dist("fixed", 3), count_dist("binomial", 2, size = 5),
    zero_modified(case_count(), 0.2)
  )
  for (count in counts) {
    model <- portfolio(case_model(), loss_model(count, case_claim()))
    expect_refused(with_shock(model, 0.1), "no exposure")
    expect_equal(mean(with_shock(model, severity = 0.1)), mean(model))
  }
})
