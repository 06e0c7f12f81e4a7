# Each route to a reinsured total, against a plain simulation. A book here is a
# model with a function that draws years of its claims: their `year` and `size`.

plain_book <- function(count, claim, draw_counts, draw_sizes) {
  list(model = loss_model(count, claim), draw = function(exposure) {
    year <- rep(seq_along(exposure), draw_counts(exposure))
    list(year = year, size = draw_sizes(length(year)))
  })
}

pareto_book <- function(mean, shape, scale) {
  plain_book(
    count_dist("negbin", mean, size = 4),
    claim_dist("pareto", shape = shape, scale = scale),
    function(e) stats::rnbinom(length(e), 4 * e, mu = mean * e),
    function(n) scale * (stats::runif(n)^(-1 / shape) - 1)
  )
}

lognormal_book <- function(mean, sdlog) {
  plain_book(
    count_dist("poisson", mean),
    claim_dist("lognormal", meanlog = 3, sdlog = sdlog),
    function(e) stats::rpois(length(e), mean * e),
    function(n) stats::rlnorm(n, 3, sdlog)
  )
}

by_year <- function(claims, years) {
  sums <- rowsum(c(claims$size, numeric(years)), c(claims$year, seq_len(years)))
  sums[, 1]
}

shocked_book <- function(book, frequency, severity) {
  gamma <- function(n, shape, rate) {
    if (shape < Inf) stats::rgamma(n, shape, rate) else rep(1, n)
  }
  list(model = with_shock(book$model, frequency, severity), draw = function(e) {
    claims <- book$draw(e * gamma(length(e), frequency^-2, frequency^-2))
    factor <- gamma(length(e), 2 + severity^-2, 1 + severity^-2)
    list(year = claims$year, size = claims$size / factor[claims$year])
  })
}

two_books <- function(a, b) {
  list(model = portfolio(a = a$model, b = b$model), draw = function(e) {
    Map(c, a$draw(e), b$draw(e))
  })
}

# Each claim cedes what it adds to the treaty's running total.
covered_book <- function(book, treaties, side = "net") {
  layer <- function(y, from, width) pmin(pmax(y - from, 0), width)
  model <- reinsure(book$model, lapply(treaties, do.call, what = treaty))
  list(model = model[[side]], draw = function(e) {
    claims <- book$draw(e)
    claims <- lapply(
      claims, `[`, order(claims$year, stats::runif(length(claims$year)))
    )
    first <- match(claims$year, claims$year)
    ceded <- 0
    for (terms in treaties) {
      taken <- layer(claims$size, terms[[1]], terms[[2]])
      before <- cumsum(taken) - taken
      before <- before - before[first]
      ceded <- ceded + terms[[3]] * (
        layer(before + taken, terms[[4]], terms[[5]]) -
          layer(before, terms[[4]], terms[[5]])
      )
    }
    claims$size <- if (side == "net") claims$size - ceded else ceded
    claims
  })
}

# The numerical answers and the package's own draws both match the plain years.
expect_years <- function(model, totals, simulated = FALSE) {
  years <- length(totals)
  x <- stats::quantile(totals, c(0.2, 0.6, 0.9, 0.99), names = FALSE)
  x <- x * 1.013 + 0.01
  seen <- vapply(x, function(at) mean(totals > at), 0)
  said <- FALSE
  found <- withCallingHandlers(
    tail_prob(model, x),
    nefrisk_simulated = function(condition) {
      said <<- TRUE
      invokeRestart("muffleMessage")
    }
  )
  testthat::expect_identical(said, simulated)
  p <- found$estimate
  spread <- sqrt((p * (1 - p) + 1 / years) / years)
  testthat::expect_lt(max(abs(seen - p) / (spread + found$std_error)), 4.5)
  draws <- rloss(years, model)
  drawn <- vapply(x, function(at) mean(draws > at), 0)
  testthat::expect_lt(max(abs(seen - drawn) / spread), 4.5 * sqrt(2))
  testthat::expect_lt(
    abs(suppressMessages(mean(model)) - mean(totals)),
    4.5 * stats::sd(totals) / sqrt(years)
  )
}

expect_book <- function(book, simulated = FALSE, years = 4e4) {
  expect_years(book$model, by_year(book$draw(rep(1, years)), years), simulated)
}

random_book <- function() {
  if (stats::runif(1) < 0.5) {
    pareto_book(stats::runif(1, 6, 15), stats::runif(1, 3, 4), 60)
  } else {
    lognormal_book(stats::runif(1, 6, 15), stats::runif(1, 0.8, 1.3))
  }
}

# Retention, limit, share, annual retention and annual limit.
random_layer <- function(retention = sample(3:6, 1) * 10) {
  list(
    retention, 50, sample(c(0.6, 1), 1), sample(c(0, 20), 1),
    50 * sample(2:4, 1)
  )
}

test_that("one treaty with both kinds of term matches plain years", {
  set.seed(1)
  for (i in 1:3) {
    book <- random_book()
    terms <- list(random_layer())
    expect_book(covered_book(book, terms))
    expect_book(covered_book(book, terms, "ceded"))
  }
  expect_book(covered_book(random_book(), list(random_layer(0))))
  overlapping <- list(list(40, 50, 0.5, 20, 100), list(60, 90, 0.5, 0, Inf))
  expect_book(covered_book(random_book(), overlapping))
  quota_share <- list(list(0, Inf, 0.4, 0, Inf))
  expect_book(covered_book(covered_book(book, terms), quota_share))
})

test_that("terms of one kind match plain years, under shocks and in a sum", {
  set.seed(2)
  excess <- list(list(40, 100, 0.9, 0, Inf))
  stop_loss <- list(list(0, Inf, 0.8, 300, 200))
  shocked <- shocked_book(random_book(), 0.2, 0.15)
  expect_book(covered_book(shocked, excess))
  expect_book(covered_book(shocked, excess, "ceded"))
  expect_book(covered_book(covered_book(random_book(), excess), stop_loss))
  net <- covered_book(random_book(), stop_loss)
  expect_book(two_books(net, random_book()))
  expect_book(shocked_book(net, 0.3, 0.2))
  joint <- covered_book(random_book(), list(random_layer()))
  expect_book(covered_book(two_books(joint, random_book()), stop_loss))
})

test_that("what no lattice gives is simulated, and matches plain years", {
  set.seed(3)
  tower <- list(random_layer(30), random_layer(80))
  expect_book(covered_book(random_book(), tower), TRUE)
  expect_book(covered_book(random_book(), tower, "ceded"), TRUE)
  many <- covered_book(lognormal_book(300, 1), list(list(0, Inf, 1, 0, 9000)))
  second <- list(list(100, 200, 1, 0, Inf))
  expect_book(covered_book(many, second), TRUE, 4000)
})

test_that("a shock on a sum with a cover is split among its parts", {
  set.seed(4)
  a <- covered_book(lognormal_book(3, 1), list(list(0, Inf, 1, 150, 100)))
  b <- lognormal_book(2, 0.5)
  exposure <- stats::rgamma(2e5, 4, 4)
  parts <- cbind(by_year(a$draw(exposure), 2e5), by_year(b$draw(exposure), 2e5))
  model <- with_shock(portfolio(a = a$model, b = b$model), 0.5)
  expect_years(model, rowSums(parts), TRUE)
  worst <- rowSums(parts) > stats::quantile(rowSums(parts), 0.9)
  expect_relative(
    suppressMessages(allocate(model, 0.9))$contribution,
    unname(colMeans(parts[worst, ])), 0.02
  )
})

test_that("largest claims match plain years", {
  set.seed(5)
  largest <- function(book, simulated = FALSE) {
    claims <- book$draw(rep(1, 4e4))
    rising <- order(claims$size)
    most <- replace(numeric(4e4), claims$year[rising], claims$size[rising])
    expect_years(largest_claim(book$model), most, simulated)
  }
  largest(shocked_book(two_books(random_book(), random_book()), 0.3, 0.2))
  largest(covered_book(random_book(), list(random_layer())), TRUE)
})

test_that("the joint law has four digits, at its atoms too", {
  # Claims on a lattice of 5, by a direct convolution of the two totals.
  values <- c(5, 15, 30, 45, 70)
  masses <- c(0.4, 0.3, 0.15, 0.1, 0.05)
  pair <- matrix(0, 256, 128)
  ceded <- pmin(pmax(values - 20, 0), 40)
  pair[cbind(values - ceded, ceded) / 5 + 1] <- masses
  joint <- Re(stats::fft(exp(3 * (stats::fft(pair) - 1)), TRUE)) / length(pair)
  layer <- 5 * (col(pair) - 1)
  net <- 5 * (row(pair) - 1) + layer - pmin(pmax(layer - 15, 0), 80)
  claim <- claim_dist("empirical", values = values, weights = masses)
  cover <- reinsure(poisson_model(3, claim), treaty(20, 40, 1, 15, 80))
  x <- c(0, 20, 34, 35, 100, 250)
  expect_relative(
    ploss(x, cover$net, FALSE),
    vapply(x, function(at) sum(joint[net > at]), 0), 1e-4
  )
  # An annual limit that is never reached leaves an ordinary layer.
  gross <- poisson_model(4, pareto_claim(1.5, 30))
  cover <- reinsure(gross, treaty(50, 100, annual_limit = 2000))
  plain <- reinsure(gross, treaty(50, 100))
  x <- c(10, 50, 99, 400, 1e4, 1e6)
  expect_relative(ploss(x, cover$net, FALSE), ploss(x, plain$net, FALSE), 1e-4)
  expect_relative(
    expected_shortfall(cover$net, 0.995), expected_shortfall(plain$net, 0.995),
    1e-4
  )
})

test_that("a layer under a severity shock has six digits", {
  # With one claim, the tail is a single integral over the factor.
  one <- loss_model(count_dist("fixed", 1), lognormal_claim(3, 1))
  ceded <- reinsure(with_shock(one, severity = 0.25), treaty(30, 100))$ceded
  tail <- function(x) {
    stats::integrate(function(g) {
      stats::dgamma(g, 18, 17) * stats::plnorm((30 + x) * g, 3, 1, FALSE)
    }, 0, 10, rel.tol = 1e-10)$value
  }
  x <- c(0, 1, 50, 99)
  expect_relative(ploss(x, ceded, FALSE), vapply(x, tail, 0), 1e-6)
  expect_relative(
    mean(ceded), stats::integrate(Vectorize(tail), 0, 100)$value, 1e-6
  )
})

test_that("a shocked book with a far limit keeps its digits under a layer", {
  claim <- claim_layer(pareto_claim(1.6, 8), limit = 1e4)
  x <- c(3000, 4000, 6000, 1e4, 12000)
  # The mean over the factor, of totals that have no shock.
  scores <- seq(-5.4, 5.4, 0.15)
  factors <- 401 / stats::qgamma(stats::pnorm(scores), 402)
  tails <- vapply(factors, function(factor) {
    gross <- poisson_model(300, claim_scale(claim, factor))
    ploss(x, net_of(gross, treaty(100, 400)), FALSE)
  }, x)
  right <- drop(tails %*% prop.table(stats::dnorm(scores)))
  gross <- with_shock(poisson_model(300, claim), severity = 0.05)
  expect_relative(ploss(x, net_of(gross, treaty(100, 400)), FALSE), right, 1e-5)
  joint <- net_of(gross, treaty(100, 400, annual_limit = 1e4))
  expect_relative(ploss(x, joint, FALSE), right, 1e-4)
})

test_that("a tail that is short of two digits is not lost to NA", {
  storm <- poisson_model(1.5, claim_layer(pareto_claim(1.2, 300), 0, 15000))
  gross <- portfolio(poisson_model(3000, lognormal_claim(0, 1)), storm)
  net <- net_of(gross, treaty(500, 2000, reinstatements = 1))
  right <- suppressWarnings(ploss(29000, net, FALSE))
  withr::local_options(nefrisk.grid_memory = 4)
  found <- suppressMessages(tail_prob(net, 29000))
  expect_gt(found$rel_error, 0.01)
  expect_relative(found$estimate, right, found$rel_error)
})

test_that("a sampled total of very many claims has its moments", {
  withr::local_options(rlib_message_verbosity = "quiet")
  gross <- poisson_model(3e4, lognormal_claim(0, 0.7))
  again <- function(...) treaty(..., reinstatements = 1)
  net <- net_of(gross, again(20, 5), again(25, 50))
  # So high a tower is all but never used up.
  plain <- net_of(gross, treaty(20, 55))
  found <- expect_silent(summary(net))
  expect_relative(found$sd, summary(plain)$sd, 0.005)
  expect_lt(abs(found$skewness - summary(plain)$skewness), 0.03)
  # No sampled year is as good as this, and the error allows for it.
  low <- core_quantiles(model_segments(net), 1e-6, TRUE, FALSE, core_settings())
  expect_relative(low$value, qloss(1e-6, plain), low$error)
})

test_that("importance sampling reaches the far tail of a net", {
  set.seed(6)
  gross <- poisson_model(5, pareto_claim(2.5, 30))
  both <- treaty(50, 100, 1, 20, 200)
  for (terms in list(both, treaty(annual_retention = 100, annual_limit = 50))) {
    net <- reinsure(gross, terms)$net
    run <- tail_prob(net, c(300, 2e4), "is", rel_error = 0.02)
    expect_lt(max(abs(z_scores(run, ploss(run$x, net, FALSE, TRUE)))), 4)
  }
})

test_that("a simulation depends on neither the seed nor the threads", {
  gross <- poisson_model(3, claim_dist("gamma", 30, 900))
  net <- reinsure(gross, treaty(20, 20, 1, 0, 40), treaty(40, 40, 1, 0, 80))$net
  # Each cap on memory has a table of its own.
  capital <- function(seed, threads) {
    rlang::local_options(nefrisk.threads = threads, nefrisk.grid_memory = seed)
    set.seed(seed)
    before <- .Random.seed
    found <- suppressMessages(value_at_risk(net, 0.995))
    expect_identical(.Random.seed, before)
    found
  }
  expect_identical(capital(100, 1), capital(200, 2))
})
