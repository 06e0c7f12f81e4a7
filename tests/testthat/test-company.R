test_that("three files lead to a company's capital, with no warning", {
  skip_if_not_installed("readxl")
  withr::local_seed(1)
  withr::local_options(rlib_message_verbosity = "quiet")
  withr::local_dir(system.file("extdata", package = "nefrisk"))
  expect_no_warning({
    fires <- read_claims("large_losses.xlsx")
    large <- predictive_model(
      fit_listing(fires$Loss, fires$Date, threshold = 100, inflation = 0.04)
    )
    fire <- reinsure(
      large, xl = treaty(500, 4500, reinstatements = c(1, 1), premium = 900)
    )
    cars <- read_claims("policies.csv")
    tariff <- fit_loss(
      cars, Claims, Paid, Years, frequency = ~ Age + Area, severity = ~Body
    )
    motor <- with_shock(book_model(tariff), frequency = 0.05, severity = 0.03)
    table <- read_claims("storms.csv")
    storms <- event_model(table$Rate, table[c("Home", "Farm")], sd = table$SD)
    company <- with_copula(
      portfolio(fire = fire$net_cost, motor = motor, storms = storms), 0.25,
      df = 4
    )
    capital <- tidy(company)
    shares <- allocate(company, 0.995, "value_at_risk")
    ruin <- ruin_prob(company, capital = 9000, premium = 21000, periods = 5)
  })
  expect_identical(shares$segment, c("fire", "motor", "storms"))
  expect_equal(sum(shares$contribution), capital$value_at_risk[[4]])
  expect_true(all(capital$expected_shortfall > capital$value_at_risk))

  # Each line's own years are put in the order of Student scores here.
  size <- 2e5
  scores <- (rnorm(size) / 2 + matrix(rnorm(3 * size), size) * sqrt(0.75)) /
    sqrt(rchisq(size, 4) / 4)
  years <- cbind(
    simulate(fire, size)$net_cost, rloss(size, motor), rloss(size, storms)
  )
  total <- rowSums(sapply(1:3, function(j) sort(years[, j])[rank(scores[, j])]))
  beyond <- 1 - capital$level
  passed <- sapply(capital$value_at_risk, function(x) mean(total > x))
  expect_lt(max(abs(passed - beyond) / sqrt(beyond / size)), 4.5)
  ruined <- colSums(apply(matrix(total - 21000, 5), 2, cumsum) > 9000) > 0
  expect_lt(abs(mean(ruined) - ruin), 4.5 * sqrt(ruin / length(ruined)))
})
