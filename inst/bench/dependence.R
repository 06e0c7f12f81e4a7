# Copulas, event tables, ruin, and a company from its files. Tables are kept
# between calls, so each run has a model of its own.

nudge <- function() 1 + 1e-9 * stats::runif(1L)
quiet_capital <- function(model) suppressMessages(value_at_risk(model, 0.995))

#' Plain simulation of the 99.5% point, with its time scaled to an error
#'
#' @param draw Function of a number of years that gives their totals.
#' @param error Number: the relative standard error to reach.
#' @param years Whole number: how many to draw.
plain_capital <- function(draw, error, years = 1e5) {
  run <- timed(function() draw(years), 1e-9)
  levels <- 0.995 + c(-2, 0, 2) * sqrt(0.005 * 0.995 / years)
  near <- stats::quantile(run$value, levels, names = FALSE)
  own <- (near[[3L]] - near[[1L]]) / 4 / near[[2L]]
  list(seconds = run$seconds * (own / error)^2, value = near[[2L]], error = own)
}

#' The sums by year of some claims
#'
#' @param claims,counts Numeric vectors: the claims, and how many each year has.
by_year <- function(claims, counts) {
  diff(c(0, c(0, cumsum(claims))[cumsum(counts) + 1L]))
}

heading("dependence")
for (size in c(12L, 50L)) {
  means <- 5 + 200 / seq_len(size)
  meanlog <- 1 + seq_len(size) %% 4 / 3
  sdlog <- 0.8 + seq_len(size) %% 5 / 5
  join <- function() {
    lines <- Map(function(mean, meanlog, sdlog) {
      claim <- claim_dist("lognormal", meanlog = meanlog, sdlog = sdlog)
      loss_model(count_dist("poisson", mean * nudge()), claim)
    }, means, meanlog, sdlog)
    with_copula(portfolio(lines), 0.25, df = 4)
  }
  ours <- timed(function() quiet_capital(join()), 1)
  error <- suppressMessages(summary(join(), 0.995))$routes$error[[1L]]
  theirs <- plain_capital(function(years) {
    shared <- stats::rnorm(years) / 2
    scale <- sqrt(stats::rchisq(years, 4) / 4)
    Reduce(`+`, Map(function(mean, meanlog, sdlog) {
      counts <- stats::rpois(years, mean)
      totals <- by_year(stats::rlnorm(sum(counts), meanlog, sdlog), counts)
      scores <- (shared + sqrt(0.75) * stats::rnorm(years)) / scale
      sort(totals)[order(order(scores))]
    }, means, meanlog, sdlog))
  }, error, 5e4)
  report(
    sprintf("%d joined lines, to %.3f%%", size, 100 * error),
    "plain R, scaled", ours, theirs, NA,
    abs(ours$value / theirs$value - 1) < 5 * theirs$error
  )
}

make_events <- function(size) {
  mean <- stats::rlnorm(size, 5, 1.6)
  list(
    rate = stats::rexp(size) * 2 / size, loss = mean,
    sd = mean * stats::runif(size, 0.3, 1.5),
    most = mean * stats::runif(size, 5, 40)
  )
}
events <- make_events(1e5)
ours <- timed(function() {
  with(events, quiet_capital(event_model(rate * nudge(), loss, sd, most)))
}, 1)
theirs <- plain_capital(function(years) {
  counts <- stats::rpois(years, sum(events$rate))
  hit <- lapply(events, `[`, sample.int(1e5, sum(counts), TRUE, events$rate))
  a <- with(hit, (loss / sd)^2 * (1 - loss / most) - loss / most)
  shares <- stats::rbeta(length(a), a, a * (hit$most / hit$loss - 1))
  by_year(hit$most * shares, counts)
}, 3e-4, 1e6)
report(
  "100,000 events", "plain R, scaled to 0.03%", ours, theirs, NA,
  abs(ours$value / theirs$value - 1) < 5 * theirs$error
)

exponential <- claim_dist("exponential", rate = 5)
three_claims <- loss_model(count_dist("poisson", 3), exponential)
ours <- timed(function() ruin_prob(three_claims, 0:10, 1, Inf, TRUE))
theirs <- timed(function() {
  actuar::ruin(
    "exponential", list(rate = 5), "exponential", list(rate = 3), 1
  )(0:10)
})
report(
  "ruin with no end, exponential claims", "actuar::ruin", ours, theirs, NA,
  max(abs(ours$value / theirs$value - 1)) < 1e-5
)

cat(sprintf("\n%-52s %9s %9s\n", "LONGER JOBS", "ms", "peak MB"))
for (size in c(1e5, 1e6)) {
  found <- cost(
    bquote(events <- .(make_events)(.(size))),
    quote({
      events$rate <- events$rate * (1 + 1e-9)
      value_at_risk(do.call(event_model, events), 0.995)
    })
  )
  print_cost("value_at_risk, %s events", size, found)
}
found <- cost(NULL, quote({
  claim <- claim_dist("lognormal", meanlog = 2, sdlog = 1.2)
  count <- count_dist("poisson", 20 + 1e-9 * stats::runif(1L))
  ruin_prob(loss_model(count, claim), 300, 350, 10)
}))
print_cost("ruin_prob, %s periods", 10, found)
found <- cost(NULL, quote({
  bands <- lapply(round(100 * 1.25^(1:25), -1L), function(insured) {
    claim <- claim_scale(claim_dist("mbbefd", c = 3), insured)
    loss <- 400 + 1e-9 * stats::runif(1L)
    loss_model(count_dist("poisson", loss / mean(claim)), claim)
  })
  layer <- function(...) treaty(..., reinstatements = 1)
  tidy(reinsure(portfolio(bands), layer(1000, 4000), layer(5000, 20000)))
}))
print_cost("tidy, two layers on %s bands", 25, found)

# The steps of vignette("company").
fits <- quote({
  setwd(system.file("extdata", package = "nefrisk"))
  fires <- read_claims("large_losses.xlsx")
  large <- predictive_model(
    fit_listing(fires$Loss, fires$Date, threshold = 100, inflation = 0.04)
  )
  tariff <- fit_loss(
    read_claims("policies.csv"), Claims, Paid, Years,
    frequency = ~ Age + Area, severity = ~Body
  )
  table <- read_claims("storms.csv")
})
capital <- quote({
  xl <- treaty(500, 4500, reinstatements = c(1, 1), premium = 900)
  lines <- portfolio(
    fire = reinsure(large, xl)$net_cost,
    motor = with_shock(book_model(tariff), frequency = 0.05, severity = 0.03),
    storms = event_model(table$Rate, table[c("Home", "Farm")], sd = table$SD)
  )
  company <- with_copula(lines, 0.25, df = 4)
  value_at_risk(company, 0.995)
})
reports <- quote({
  tidy(company)
  allocate(company, 0.995, "value_at_risk")
  ruin_prob(company, capital = 9000, premium = 21000, periods = 5)
})
quietly <- function(...) call("suppressMessages", as.call(c(quote(c), ...)))
print_cost(
  "a company of %s lines, once fitted", 3, cost(quietly(fits), quietly(capital))
)
print_cost(
  "a company of %s lines, from its files", 3,
  cost(NULL, quietly(fits, capital, reports))
)
