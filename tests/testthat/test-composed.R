# Models put inside one another.

limited_line <- function(count, claim, limit) {
  loss_model(count, claim_layer(claim, limit = limit))
}

company <- function() {
  poisson <- function(mean) count_dist("poisson", mean)
  motor <- claim_splice(lognormal_claim(0, 1), pareto_claim(1.6, 8), 10, 0.02)
  liability <- limited_line(poisson(300), lognormal_claim(2.5, 1.6), 5000)
  portfolio(
    motor = with_shock(limited_line(poisson(8500), motor, 1e5), 0.06, 0.04),
    property = limited_line(
      count_dist("negbin", 1360, 9400), pareto_claim(1.3, 4), 5e4
    ),
    liability = with_shock(liability, 0.1, 0.08),
    storm = limited_line(poisson(1.5), pareto_claim(1.2, 3000), 1.5e5)
  )
}

# A random model, with up to `depth` kinds of node above its segments.
random_composed <- function(depth) {
  if (depth == 0) {
    if (stats::runif(1) < 0.25) {
      losses <- matrix(stats::rlnorm(40, 2), 20)
      return(event_model(stats::runif(20) / 4, losses, rowSums(losses) / 2))
    }
    mean <- log_uniform(0.5, 30)
    claims <- list(
      claim_dist("gamma", 10, 200), lognormal_claim(2, 1), pareto_claim(3, 20),
      claim_layer(pareto_claim(1.5, 10), limit = 100)
    )
    count <- if (stats::runif(1) < 0.5) {
      count_dist("poisson", mean)
    } else {
      count_dist("negbin", mean, size = 5)
    }
    return(loss_model(count, sample(claims, 1)[[1]]))
  }
  inner <- random_composed(depth - 1)
  pair <- function() portfolio(a = inner, b = random_composed(depth - 1))
  once <- function(...) treaty(..., reinstatements = 1)
  first <- part_labels(inner)[[1]]
  # Joined lines and costs have no single claims, and refuse what needs them.
  tryCatch(
    switch(sample(12, 1),
      pair(),
      with_shock(inner, log_uniform(0.05, 0.3)),
      with_shock(inner, severity = log_uniform(0.03, 0.2)),
      net_of(inner, treaty(20, 60)),
      net_of(inner, treaty(annual_retention = 100, annual_limit = 100)),
      net_of(inner, once(20, 20), once(40, 60)),
      net_of(inner, treaty(20, 60, covers = first)),
      net_of(inner, treaty(20, 60, franchise = TRUE)),
      reinsure(inner, once(20, 40, premium = 10))$net_cost,
      reinsure(inner, once(20, 40, covers = first))$net_cost,
      with_copula(pair(), stats::runif(1, 0, 0.8), sample(c(4, Inf), 1)),
      loss_mixture(list(inner, random_composed(depth - 1)), 2:1)
    ),
    nefrisk_error = function(error) {
      expect_match(conditionMessage(error), "A copula joins|A net cost has")
      random_composed(depth)
    }
  )
}

test_that("any composed model answers, and agrees with its own draws", {
  withr::local_seed(1)
  levels <- c(0.6, 0.9, 0.99)
  warned <- logical(20)
  for (i in seq_along(warned)) {
    model <- random_composed(2)
    capital <- withCallingHandlers(
      suppressMessages(value_at_risk(model, levels)),
      nefrisk_warning = function(warning) {
        warned[[i]] <<- TRUE
        invokeRestart("muffleWarning")
      }
    )
    draws <- rowSums(rloss(2e4, model, by_segment = TRUE))
    spread <- 4.5 * sqrt(levels * (1 - levels) / 2e4)
    below <- function(x) vapply(x, function(at) mean(draws <= at), 0)
    expect_true(all(below(capital * (1 + 1e-9)) > levels - spread))
    expect_true(all(below(capital * (1 - 1e-9) - 1e-9) < levels + spread))
    expect_lt(
      abs(suppressMessages(mean(model)) - mean(draws)), 5 * sd(draws) / 141
    )
  }
  expect_lte(mean(warned), 0.05)
})

test_that("a company keeps the capital that inversions gave it", {
  gross <- company()
  expect_relative(value_at_risk(gross, 0.995), 209675.6, 1e-6)
  expect_relative(allocate(gross, 0.995)$contribution[[4]], 179103.2, 1e-6)
  # This one is known to a standard error of 2.
  shocked <- with_shock(gross, 0.03, 0.03)
  expect_lt(abs(value_at_risk(shocked, 0.995) - 211422), 6)
})

test_that("a smoothed total is the mean over its factor, atoms and all", {
  # Whole claims of 1 make a Poisson total.
  model <- with_shock(
    poisson_model(4, claim_dist("empirical", values = 1)), severity = 0.02
  )
  n <- 1:60
  x <- c(0.99, 2.5, 7.1, 14)
  mass <- dpois(n, 4)
  tail <- function(x, shape) pgamma(2501 * n / x, shape)
  expect_relative(
    ploss(x, model, FALSE), sapply(x, function(x) sum(mass * tail(x, 2502))),
    1e-6
  )
  premium <- function(x) sum(mass * (n * tail(x, 2501) - x * tail(x, 2502)))
  expect_relative(stop_loss(model, x), sapply(x, premium), 1e-6)
  density <- function(x) sum(mass * dgamma(2501 * n / x, 2502) * 2501 * n / x^2)
  expect_relative(dloss(x[-2], model), sapply(x[-2], density), 1e-6)
})

test_that("far tails keep their digits where a table ends", {
  # An exponential claim times an inverse gamma factor is Pareto.
  one <- loss_model(count_dist("fixed", 1), claim_dist("weibull", 2, 4))
  seven <- loss_model(
    count_dist("fixed", 1), claim_dist("empirical", values = 7)
  )
  shocked <- with_shock(one, severity = 0.5)
  x <- c(1e-3, 3, 100, 2000)
  truth <- (1 + x / 10)^-6
  expect_relative(ploss(x, shocked, FALSE), truth, 1e-6)
  expect_relative(ploss(7 + x, portfolio(shocked, seven), FALSE), truth, 1e-5)
})

test_that("shares under nested shocks are those of like lines", {
  line <- with_shock(poisson_model(20, lognormal_claim(0, 1)), severity = 0.1)
  plain <- poisson_model(10, lognormal_claim(0, 1))
  lines <- portfolio(a = line, b = plain, c = with_exposure(plain, 3))
  for (severity in c(0, 0.1)) {
    model <- with_shock(lines, 0.15, severity)
    shares <- expect_silent(allocate(model, 0.99))$contribution
    expect_relative(shares[[3]], 3 * shares[[2]], 1e-5)
    withr::local_seed(2)
    draws <- rloss(2e5, model, by_segment = TRUE)
    worst <- rowSums(draws) > value_at_risk(model, 0.99)
    expect_relative(shares, unname(colMeans(draws[worst, ])), 0.03)
  }
})

test_that("a year without claims has its chance under nested shocks", {
  values <- round(qlnorm(ppoints(300), 10.4, 1.3))
  lumpy <- poisson_model(1.2, claim_dist("empirical", values = values))
  heavy <- poisson_model(1.1, pareto_claim(3.5, 3e6))
  lines <- portfolio(with_shock(lumpy, severity = 0.06), with_shock(heavy, 0.2))
  model <- with_shock(lines, 0.1)
  none <- integrate(
    function(g) exp(-1.2 * g) * (1 + 0.044 * g)^-25 * dgamma(g, 100, 100),
    0.3, 2.5,
    rel.tol = 1e-10
  )$value
  expect_relative(expect_silent(ploss(0, model)), none, 1e-6)
  expect_relative(ploss(0, model, FALSE), 1 - none, 1e-6)
})

test_that("an event table under a reinstated treaty has its capital", {
  claim <- claim_dist(
    "empirical", values = c(3e5, 1e6, 5e6, 1e7),
    weights = c(0.61, 0.21, 0.062, 0.035)
  )
  kept <- net_of(
    poisson_model(0.917, claim), treaty(4e5, 1.6e6, reinstatements = 1)
  )
  expect_relative(suppressMessages(value_at_risk(kept, 0.995)), 9.1e6, 1e-9)
})

test_that("a tiny segment beside a huge one needs no huge grid", {
  tiny <- claim_dist("gpd", shape = -0.2, scale = 1e4, location = 1e4)
  huge <- loss_model(count_dist("negbin", 1e4, size = 10), pareto_claim(4, 5e5))
  model <- portfolio(huge, poisson_model(2, tiny))
  expect_relative(value_at_risk(model, 0.995), 3.33561e9, 3e-6)
})

test_that("the stated error of a sampled answer is true", {
  # A second layer that no claim reaches leaves a net that lattices give. Each
  # limit makes the sampler's years differ.
  scores <- vapply(1:12, function(i) {
    claim <- claim_layer(pareto_claim(2, 30), limit = 400 + 10 * i)
    gross <- loss_model(count_dist("negbin", i, size = 4), claim)
    low <- treaty(50, 100, reinstatements = 1)
    exact <- suppressWarnings(value_at_risk(net_of(gross, low), 0.995))
    tower <- net_of(gross, low, treaty(1000, 1000, reinstatements = 1))
    found <- suppressMessages(summary(tower, 0.995))
    expect_identical(found$routes$route, "sampled")
    expect_lt(found$routes$error, 1e-3)
    (found$risk$value_at_risk / exact - 1) / (found$routes$error + 3e-5)
  }, 0)
  expect_lt(max(abs(scores)), 4.5)
  expect_lt(sqrt(mean(scores^2)), 1.8)
})

test_that("each answer names its route", {
  closed <- poisson_model(3, claim_dist("gamma", 5, 40))
  limited <- limited_line(count_dist("poisson", 2), lognormal_claim(), 10)
  shocked <- with_shock(poisson_model(9, lognormal_claim(0, 1)), 0.1, 0.1)
  once <- function(...) treaty(..., reinstatements = 1)
  tower <- net_of(closed, once(5, 5), once(10, 10))
  route <- function(...) suppressMessages(tail_prob(x = 30, ...))$route
  expect_identical(route(closed), "inversion")
  expect_identical(route(limited), "grid")
  expect_identical(route(portfolio(shocked, limited)), "table")
  expect_identical(route(tower), "sampled")
  expect_identical(route(closed, method = "is", n = 100), "sampled")

  found <- suppressMessages(
    summary(portfolio(a = shocked, b = limited, c = tower))
  )
  expect_identical(found$routes$part, c("total", "a", "b", "c"))
  expect_identical(found$routes$route, c("sampled", "table", "grid", "sampled"))
  expect_true(all(found$routes$error < c(3.6e-4, 1e-4, 1e-4, 1e-3)))
  expect_output(print(found), "part +route +error")
})

test_that("the largest of very many claims is drawn from its law", {
  withr::local_seed(3)
  claim <- claim_layer(pareto_claim(2, 1), limit = 3000)
  draws <- rloss(2e4, largest_claim(poisson_model(1e7, claim)))
  cdf <- function(x) ifelse(x < 3000, exp(-1e7 / (1 + x)^2), 1)
  expect_gt(sample_p_value(draws, cdf), 1e-4)
  expect_identical(max(draws), 3000)

  claim <- claim_dist("invgauss", 45, 3e4)
  net <- net_of(poisson_model(2500, claim), treaty(4000, 8000, 0.5))
  cdf <- function(x) {
    exp(-2500 * pclaim(x + pmin(pmax(x - 4000, 0), 4000), claim, FALSE))
  }
  expect_gt(sample_p_value(rloss(5000, largest_claim(net)), cdf), 1e-4)
})

test_that("a sum that leaves its part's kinks sharp still meets its target", {
  claim <- claim_dist("uniform", min = 1.3, max = 13)
  net <- net_of(poisson_model(2, claim), treaty(10, 20, annual_retention = 10))
  tiny <- poisson_model(1e-3, claim_dist("exponential", mean = 1e-3))
  x <- 1.013 * qloss(0.999, net)
  found <- expect_no_warning(tail_prob(portfolio(net, tiny), x))
  expect_lt(found$rel_error, 1e-5)
  expect_equal(found$estimate, ploss(x, net, FALSE), tolerance = 1e-5)
})

test_that("many small claims under a cover keep their law when added up", {
  withr::local_seed(4)
  claim <- claim_splice(lognormal_claim(0, 1), pareto_claim(1.6, 8), 10, 0.02)
  gross <- poisson_model(200, claim_layer(claim_scale(claim, 2), limit = 1e4))
  for (model in list(gross, with_shock(gross, 0.05, 0.04))) {
    net <- net_of(model, treaty(100, 200, annual_limit = 1e4))
    same <- net_of(model, treaty(100, 200))
    cdf <- function(x) suppressWarnings(ploss(x, same))
    expect_gt(sample_p_value(rloss(2e4, net), cdf), 1e-4)
  }
})

test_that("a narrow total's sampled tail holds its rare large claims", {
  claim <- claim_dist("loglogistic", shape = 3.2, scale = 1.3)
  gross <- loss_model(count_dist("fixed", 780), claim)
  layer <- function(...) treaty(..., reinstatements = c(0, 1))
  net <- reinsure(gross, layer(10, 40), layer(50, 80))$net
  # Three limits are all but never used up.
  same <- net_of(gross, treaty(10, 120))
  premium <- expect_no_warning(suppressMessages(stop_loss(net, 1268)))
  expect_equal(premium, stop_loss(same, 1268), tolerance = 0.05)
  x <- c(1300, 1350, 1500, 2000)
  found <- suppressWarnings(tail_prob(net, x))
  errors <- abs(found$estimate - ploss(x, same, FALSE)) / found$std_error
  expect_false(anyNA(errors[1:2]))
  expect_lt(max(errors, na.rm = TRUE), 3)
})
