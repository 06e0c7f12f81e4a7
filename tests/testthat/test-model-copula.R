two_joined <- function(...) {
  gamma <- claim_dist("gamma", shape = 2, rate = 0.02)
  lines <- portfolio(
    a = one_claim_model(lognormal_claim(4, 0.6)), b = one_claim_model(gamma)
  )
  with_copula(lines, ...)
}

compound_lines <- function() {
  claims <- Map(lognormal_claim, 0:4 / 2, c(1, 1.2, 1.4, 1.5, 1.6))
  portfolio(Map(poisson_model, c(100, 50, 20, 10, 5), claims))
}

capital_of <- function(model) suppressMessages(value_at_risk(model, 0.995))

# P(S > x) for two lognormal lines under a Gaussian copula.
lognormal_pair_tail <- function(x, sdlog, rho) {
  given <- function(z) {
    rest <- log(pmax(x - exp(sdlog[[1]] * z), 0)) / sdlog[[2]]
    dnorm(z) * pnorm((rho * z - rest) / sqrt(1 - rho^2))
  }
  top <- log(x) / sdlog[[1]]
  ends <- c(-9, top - c(3, 1, 0.1, 0.001), top)
  pieces <- Map(function(a, b) {
    integrate(given, a, b, rel.tol = 1e-9, abs.tol = 0)$value
  }, ends[-6], ends[-1])
  pnorm(-top) + sum(unlist(pieces))
}

lognormal_pair <- function(sdlog, rho) {
  lines <- lapply(Map(lognormal_claim, 0, sdlog), one_claim_model)
  with_copula(portfolio(lines), rho)
}

test_that("joined lines have the capital and shares that quadrature gives", {
  expect_relative(capital_of(two_joined(0.5)), 544.737362, 6e-4)
  expect_relative(capital_of(two_joined(0.5, 4)), 564.957170, 6e-4)
  first <- function(...) allocate(two_joined(...), 0.995)$contribution[[1]]
  expect_relative(c(first(0.5), first(0.5, 4)), c(250.975753, 275.63349), 3e-3)
  expect_relative(
    capital_of(with_copula(compound_lines(), 0.25)), 2221.901, 6e-4
  )
})

test_that("a matrix is matched by name, in any form", {
  claims <- Map(lognormal_claim, 5 - 0:4 / 5, 2:6 / 10)
  lines <- portfolio(setNames(lapply(claims, one_claim_model), letters[1:5]))
  matrix <- matrix(0.25, 5, 5, dimnames = list(letters[1:5], letters[1:5]))
  pairs <- cbind(c(1, 2, 2, 3), c(3, 4, 5, 5))
  matrix[pairs] <- matrix[pairs[, 2:1]] <- c(0.5, 0.5, 0.5, 0)
  diag(matrix) <- 1
  joined <- with_copula(lines, matrix, 4)
  expect_relative(capital_of(joined), 1114.48, 6e-4)
  order <- c(4, 2, 5, 1, 3)
  frame <- data.frame(
    line = letters[order], matrix[order, 5:1], row.names = NULL
  )
  for (form in list(matrix[order, order], unname(matrix), frame)) {
    expect_identical(with_copula(lines, form, 4), joined)
  }
})

test_that("the stated error is true, for either sign of the correlation", {
  withr::local_seed(1)
  scores <- replicate(12, {
    sdlog <- runif(2, 0.2, 1.5)
    rho <- runif(1, -0.7, 0.9)
    found <- suppressMessages(summary(lognormal_pair(sdlog, rho), 0.995))
    miss <- function(x) log(lognormal_pair_tail(x, sdlog, rho) / 0.005)
    capital <- found$risk$value_at_risk
    exact <- uniroot(miss, capital * c(0.9, 1.1), tol = 1e-9)$root
    expect_lt(found$routes$error[[1]], 3e-4)
    (capital / exact - 1) / found$routes$error[[1]]
  })
  expect_lt(max(abs(scores)), 4.5)
  expect_lt(sqrt(mean(scores^2)), 1.8)
})

test_that("far tails are found, by the table and by importance sampling", {
  withr::local_seed(2)
  model <- lognormal_pair(c(1, 1.2), 0.5)
  x <- c(200, 3000)
  truth <- vapply(x, lognormal_pair_tail, 0, c(1, 1.2), 0.5)
  expect_lt(truth[[2]], 1e-10)
  for (method in c("exact", "is")) {
    found <- suppressMessages(tail_prob(model, x, method, n = 1e5))
    expect_lt(max(abs(z_scores(found, log(truth)))), 4.5)
    expect_lt(max(found$rel_error), 0.1)
  }
})

test_that("correlations of 0 and 1 give independence and a sum of quantiles", {
  lines <- compound_lines()
  expect_identical(
    expect_silent(value_at_risk(with_copula(lines, 0), 0.995)),
    value_at_risk(lines, 0.995)
  )
  alone <- vapply(lines$segments, value_at_risk, 0, 0.995)
  expect_relative(capital_of(with_copula(lines, 1)), sum(alone), 5e-5)
  expect_gt(capital_of(with_copula(lines, 0, 3)), 1.02 * capital_of(lines))
})

test_that("each line keeps its law, and they have the rank correlation", {
  withr::local_seed(3)
  lines <- portfolio(
    smooth = with_shock(poisson_model(30, lognormal_claim(0, 1)), 0.1, 0.1),
    skewed = one_claim_model(claim_dist("gamma", shape = 0.2, rate = 0.1)),
    rare = poisson_model(0.4, claim_layer(pareto_claim(1.2, 30), limit = 50)),
    storms = listed_events()$model
  )
  draws <- rloss(4e4, with_copula(lines, 0.6, 4), by_segment = TRUE)
  expect_identical(colnames(draws), names(lines$segments))
  for (name in colnames(draws)) {
    cdf <- function(x) ploss(x * (1 + 1e-9), lines$segments[[name]])
    expect_gt(sample_p_value(draws[, name], cdf), 1e-4)
  }
  pair <- draws[1:3000, 1:2]
  expect_lt(abs(cor(pair, method = "kendall")[[2]] - 2 / pi * asin(0.6)), 0.04)
})

test_that("joined lines go into other models", {
  withr::local_seed(4)
  withr::local_options(rlib_message_verbosity = "quiet")
  joined <- two_joined(0.5, 4)
  other <- poisson_model(5, claim_dist("gamma", 20, 900))
  stop_loss <- treaty(annual_retention = 300, annual_limit = 100)
  models <- list(
    portfolio(joined = joined, other = other), with_shock(joined, 0, 0.1),
    with_copula(portfolio(joined = joined, other = other), 0.3),
    net_of(joined, treaty(share = 0.4, covers = "a")), net_of(joined, stop_loss)
  )
  for (model in models) {
    draws <- rloss(1e5, model, by_segment = TRUE)
    total <- rowSums(draws)
    expect_gt(sample_p_value(total, function(x) ploss(x + 1e-9, model)), 1e-4)
    shares <- listed_shares(draws, rep(1e-5, 1e5), 0.95)
    expect_relative(allocate(model, 0.95)$contribution, shares, 0.04)
  }
  expect_equal(capital_of(models[[5]]), capital_of(joined) - 100)
})

test_that("what needs single claims is refused, with what to do", {
  joined <- two_joined(0.5)
  advice <- "to each line, then `with_copula"
  expect_refused(reinsure(joined, xl = treaty(10, 20)), "treaty \"xl\"")
  expect_refused(largest_claim(portfolio(joined)), advice)
  expect_refused(with_shock(joined, 0.1), advice)
  expect_refused(with_exposure(joined, 2), advice)
  both <- portfolio(joined = joined, motor = case_model())
  expect_no_error(reinsure(both, treaty(10, 20, covers = "motor")))
})

test_that("a faulty matrix is refused, with which fault and where", {
  lines <- portfolio(a = case_model(), b = case_model(), c = case_model())
  refused <- function(x, pattern) expect_refused(with_copula(lines, x), pattern)
  with_entry <- function(value, places) replace(diag(3), places, value)
  refused(
    with_entry(0.3, 2), "symmetric, but is 0.3 in row \"b\" and column \"a\""
  )
  refused(with_entry(NA, 3), "no missing value, but is NA in row \"c\"")
  refused(with_entry(0.9, 5), "1 on its diagonal")
  refused(with_entry(2, c(2, 4)), "between -1 and 1")
  refused(-0.6, "not positive semidefinite")
  refused(with_entry(0.9, c(2, 3, 4, 7)), "among \"a\", \"b\", and \"c\"")
  refused(diag(2), "2 rows and 2 columns, for 3 lines")
  refused(`colnames<-`(diag(3), c("a", "b", "x")), "no row named \"c\"")
  refused(data.frame(a = 1:3, b = "x", c = 1), "must hold numbers")
  expect_refused(with_copula(case_model(), 0.5), "must come from `portfolio")
})

test_that("noise at the far end of a line's table stays there", {
  withr::local_options(rlib_message_verbosity = "quiet")
  withr::local_seed(1)
  claim <- claim_mixture(list(
    claim_dist("pareto1", shape = 1.4, min = 210000),
    claim_dist("gpd", shape = -0.2, scale = 3400000, location = 0)
  ), c(1, 0.27))
  line <- with_shock(poisson_model(0.53, claim), severity = 0.097)
  joined <- with_copula(portfolio(a = line, b = line), 0.6, df = 8)
  found <- expect_silent(tail_prob(joined, 1e7))
  expect_lt(found$rel_error, 0.005)
  expect_relative(found$estimate, mean(rloss(1e5, joined) > 1e7), 0.1)
})
