test_that("a value at risk is shared as the shortfall that equals it", {
  book <- reference_portfolio()
  capital <- value_at_risk(book, 0.995)
  miss <- function(level) expected_shortfall(book, level) - capital
  level <- uniroot(miss, c(0.9, 0.995), tol = 1e-12)$root
  shares <- allocate(book, 0.995, "value_at_risk")
  expect_relative(shares$contribution, allocate(book, level)$contribution, 1e-6)
  expect_equal(sum(shares$contribution), capital)
  alone <- unname(sapply(book$segments, value_at_risk, 0.995))
  expect_equal(shares$standalone, alone)
  expect_equal(shares$benefit, alone - shares$contribution)
})

test_that("so it is at an atom, below the mean, and not without a mean", {
  events <- listed_events()
  years <- events$counts %*% events$loss
  miss <- function(level) sum(listed_shares(years, events$mass, level)) - 1500
  level <- uniroot(miss, c(0.9, 0.995), tol = 1e-12)$root
  expect_relative(
    allocate(events$model, 0.995, "value_at_risk")$contribution,
    listed_shares(years, events$mass, level), 1e-6
  )
  means <- unname(colSums(events$rate * events$loss))
  expect_equal(
    allocate(events$model, 0.6, "value_at_risk")$contribution,
    100 * means / sum(means)
  )
  heavy <- portfolio(case_model(), poisson_model(1, pareto_claim(0.9)))
  expect_refused(allocate(heavy, 0.99, "value_at_risk"), "no finite mean")
})

test_that("shares survive shocks on shocks", {
  line <- poisson_model(10, lognormal_claim(0, 1))
  lines <- portfolio(a = line, b = with_exposure(line, 3))
  model <- with_shock(with_shock(lines, 0, 0.1), 0, 0.05)
  shares <- allocate(model, 0.99)$contribution
  expect_relative(
    shares, 1:2 * c(0.25, 0.375) * expected_shortfall(model, 0.99), 1e-5
  )
})

test_that("tidy() gives a row of capital for each level", {
  found <- tidy(reference_portfolio(), c(0.9, 0.995))
  expect_named(
    found,
    c(
      "level", "return_period", "value_at_risk", "expected_shortfall", "capital"
    )
  )
  expect_identical(found$return_period, c(10, 200))
  expect_relative(
    unlist(found[2, 3:5], use.names = FALSE),
    c(8721.5989069826, 12576.972601017, 8721.5989069826 - 1190), 1e-8
  )
})
