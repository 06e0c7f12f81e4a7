test_that("Bernegger's curves have their means and exposure curves", {
  expected <- rbind(
    c(1.5, 0.348548, 0.209297, 0.634937), c(3, 0.08718, 0.40556, 0.776881),
    c(5, 0.012146, 0.684937, 0.927062)
  )
  for (i in 1:3) {
    claim <- claim_dist("mbbefd", c = expected[i, 1])
    found <- c(mean(claim), stop_loss(claim, 0, c(0.1, 0.5)) / mean(claim))
    expect_lt(max(abs(found - expected[i, -1])), 1e-6)
  }
  expect_identical(mean(claim_dist("mbbefd", c = 0)), 1)
})

test_that("MBBEFD claims follow their formula, in its limits too", {
  withr::local_seed(1)
  x <- c(0.01, 0.4, 0.999)
  tail <- function(b, g) pclaim(x, claim_dist("mbbefd", b = b, g = g), FALSE)
  for (b in c(1e-3, 0.5, 30)) {
    expect_relative(tail(b, 9), (1 - b) / (8 * b^(1 - x) + 1 - 9 * b), 1e-12)
  }
  expect_relative(tail(1, 9), 1 / (1 + 8 * x), 1e-12)
  expect_relative(tail(0.25, 4), 0.25^x, 1e-12)
  claim <- claim_dist("mbbefd", b = 3, g = 5)
  expect_equal(dclaim(1, claim), 0.2)
  expect_relative(qclaim(pclaim(x, claim), claim), x, 1e-9)
  expect_simulations_agree(poisson_model(3, claim_scale(claim, 1000)))
})

test_that("a layer is rated from a limits profile, as its own years show", {
  withr::local_seed(3)
  for (digits in c(-1, 6)) {
    bands <- lapply(round(100 * 1.25^(1:25), digits), function(insured) {
      claim <- claim_scale(claim_dist("mbbefd", c = 3), insured)
      poisson_model(100 / mean(claim), claim)
    })
    layer <- function(...) treaty(..., reinstatements = 1)
    tower <- reinsure(
      portfolio(bands), low = layer(1000, 4000), top = layer(5000, 20000)
    )
    # Sums insured with no common unit leave the chance of exhaustion rough.
    prices <- if (digits < 0) expect_silent(tidy(tower)) else
      roughly(tidy(tower))
    expect_false(anyNA(prices))
    years <- simulate(tower, 1e5)[c("low", "top")]
    expect_relative(prices$expected_loss, unname(colMeans(years)), 0.06)
    expect_relative(prices$sd, unname(sapply(years, sd)), 0.04)
  }
})

test_that("beta claims are those of pbeta(), far into both tails", {
  withr::local_seed(2)
  x <- c(1e-30, 1e-3, 0.3, 0.7, 1 - 2^-30)
  for (shapes in list(c(0.1, 0.4), c(2, 5), c(300, 0.7), c(40, 60))) {
    claim <- claim_dist(
      "beta", shape1 = shapes[[1]], shape2 = shapes[[2]], scale = 8
    )
    for (lower in c(TRUE, FALSE)) {
      expect_logs(
        pclaim(8 * x, claim, lower, TRUE),
        pbeta(x, shapes[[1]], shapes[[2]], lower.tail = lower, log.p = TRUE),
        1e-11
      )
    }
    expect_logs(
      dclaim(8 * x, claim, TRUE),
      dbeta(x, shapes[[1]], shapes[[2]], log = TRUE) - log(8), 1e-11
    )
  }
  skewed <- claim_dist("beta", shape1 = 0.5, shape2 = 3)
  expect_equal(mean(skewed), 1 / 7)
  expect_simulations_agree(poisson_model(4, skewed))
})
