test_that("fixed losses give the answers of listing the counts", {
  events <- listed_events()
  shares <- function(model) expect_silent(allocate(model, 0.995))
  expect_equal(value_at_risk(events$model, 0.995), 1500)
  gross <- shares(events$model)
  expect_identical(gross$segment, c("home", "motor"))
  expect_relative(gross$contribution, c(1126.445689, 568.687434), 1e-8)
  net <- shares(net_of(events$model, treaty(250, 750)))
  expect_relative(net$contribution, c(552.907446, 343.6257), 1e-8)

  total <- rowSums(events$loss)
  kept <- events$loss * (1 - pmin(pmax(total - 250, 0), 750) / total)
  alone <- function(loss) {
    unname(apply(events$counts %*% loss, 2, listed_shares, events$mass, 0.995))
  }
  expect_relative(gross$standalone, alone(events$loss), 2e-6)
  expect_relative(net$standalone, alone(kept), 2e-6)
  expect_equal(
    ploss(c(150, 400), largest_claim(events$model)), exp(-c(0.32, 0.02))
  )
})

test_that("a treaty that covers a line sees only that line's loss", {
  events <- listed_events()
  net <- net_of(events$model, treaty(100, 500, covers = "home"))
  kept <- events$loss
  kept[, 1] <- kept[, 1] - pmin(pmax(kept[, 1] - 100, 0), 500)
  years <- events$counts %*% kept
  shares <- listed_shares(years, events$mass, 0.99)
  expect_relative(
    expect_silent(expected_shortfall(net, 0.99)), sum(shares), 1e-7
  )
  found <- suppressMessages(allocate(net, 0.99))
  expect_relative(found$contribution, shares, 5e-3)
})

test_that("the lines of one event are drawn together, also in a portfolio", {
  withr::local_seed(1)
  events <- listed_events()
  company <- portfolio(fleet = case_model(), storms = events$model)
  labels <- c("fleet", "storms.home", "storms.motor")
  expect_identical(allocate(company, 0.9)$segment, labels)
  draws <- rloss(1e5, company, by_segment = TRUE)
  expect_identical(colnames(draws), labels)
  expected <- crossprod(events$loss * sqrt(events$rate))
  expect_relative(c(cov(draws[, -1])), c(expected), 0.08)
  shocked <- with_shock(events$model, 0.3, 0.1)
  draws <- rloss(2e5, shocked, by_segment = TRUE)
  worst <- draws[rowSums(draws) > value_at_risk(shocked, 0.95), ]
  expect_relative(
    allocate(shocked, 0.95)$contribution, unname(colMeans(worst)), 0.03
  )
})

test_that("deviations make an event's loss beta, or gamma", {
  events <- event_model(
    rep(1.6 / 3, 3), c(100, 200, 1100), c(100, 150, 600), 2500
  )
  ceded <- reinsure(events, treaty(1000, 1000))$ceded
  expect_relative(mean(ceded), 154.21435, 1e-7)
  expect_relative(
    value_at_risk(event_model(3, 50, 20), 0.995),
    value_at_risk(poisson_model(3, claim_dist("gamma", 50, 400)), 0.995), 1e-9
  )
})

test_that("a long table's law is that of its events", {
  withr::local_seed(2)
  size <- 6000
  mean <- rlnorm(size, 5, 1.5)
  rate <- rexp(size) / 2000
  sd <- mean * sample(c(0, 0.01, 0.3, 1, 1.7), size, TRUE)
  most <- mean * sample(c(4, 30, Inf), size, TRUE)
  share <- runif(size)
  model <- event_model(rate, mean * cbind(a = share, b = 1 - share), sd, most)
  beyond <- function(x) {
    a <- (mean / sd)^2 * (1 - mean / most) - mean / most
    tails <- ifelse(sd == 0, mean > x, suppressWarnings(ifelse(
      most < Inf, pbeta(x / most, a, a * (most / mean - 1), lower.tail = FALSE),
      pgamma(x, a, a / mean, lower.tail = FALSE)
    )))
    sum(rate * tails)
  }
  x <- c(0.1, 30, 500, 4000, 3e4, 2e5)
  expect_relative(
    ploss(x, largest_claim(model), FALSE), -expm1(-sapply(x, beyond)), 5e-6
  )
  expect_relative(summary(model, 0.9)$sd^2, sum(rate * (mean^2 + sd^2)), 5e-6)

  # Each line's own net has a law of its own for each event.
  net <- net_of(model, treaty(1000, 4000))
  expect_relative(
    allocate(net, 0)$standalone, allocate(net, 0)$contribution, 1e-5
  )
})

test_that("faulty rows are named, and idle ones change nothing", {
  expect_refused(event_model(c(1, -1, NA), 1:3), "`rate` .* in rows 2 and 3")
  expect_refused(event_model(1:2, cbind(1:2, c(NA, 1))), "`loss` .* in row 1")
  expect_refused(event_model(1:2, 1:2, c(1, 4), 10), "too large .* in row 2")
  expect_refused(event_model(1:2, c(1, 20), 0, 10), "above `most` in row 2")
  expect_refused(event_model(1:2, 1:3), "2 rates and 3 losses")
  expect_refused(event_model(1:3, 1:3, 1:2), "`sd` has 2 values")
  expect_refused(
    event_model(1, data.frame(a = "x")), "`loss\\$a` must be numeric"
  )
  expect_identical(
    value_at_risk(event_model(c(2, 0, 1), c(5, 7, 0), c(1, 99, 9), 20), 0.9),
    value_at_risk(event_model(2, 5, 1, 20), 0.9)
  )
  idle <- event_model(0, cbind(a = 1, b = 2))
  expect_identical(allocate(idle, 0.9)$contribution, c(0, 0))
})
