reference <- function(name) {
  utils::read.csv(testthat::test_path("reference", paste0(name, ".csv")))
}

# The model of one row of a reference table.
row_model <- function(row) {
  extra <- if (row$claim == "stable") list(alpha = row$alpha)
  loss_model(
    count_dist(row$count, row$count_mean, row$count_variance),
    do.call(
      claim_dist, c(list(row$claim, row$claim_mean, row$claim_variance), extra)
    )
  )
}

case_count <- function(family = "abel") {
  variance <- if (family != "poisson") 52181.519226789816
  count_dist(family, 70.596825396825395, variance)
}

case_claim <- function(family = "invgauss") {
  claim_dist(family, 4.663385781095422, 265.33932020382559)
}

case_model <- function(count = "abel", claim = "invgauss") {
  loss_model(case_count(count), case_claim(claim))
}

cities <- function() {
  motor <- swedish_motor()
  motor[motor$Zone <= 2, ]
}

poisson_model <- function(mean, claim) {
  loss_model(count_dist("poisson", mean), claim)
}

lognormal_claim <- function(meanlog = 0, sdlog = 2) {
  claim_dist("lognormal", meanlog = meanlog, sdlog = sdlog)
}

pareto_claim <- function(shape, scale = 1) {
  claim_dist("pareto", shape = shape, scale = scale)
}

reference_portfolio <- function() {
  portfolio(
    motor = loss_model(
      count_dist("abel", 70, 50000), claim_dist("invgauss", 5, 80)
    ),
    home = poisson_model(200, claim_dist("gamma", 3, 20)),
    fleet = loss_model(
      count_dist("takacs", 4, 90), claim_dist("stable", 60, 20000, alpha = 0.3)
    )
  )
}

log_uniform <- function(low, high) exp(stats::runif(1, log(low), log(high)))

# A model from the whole range that the exact engine promises.
random_model <- function(largest_mean = 1e7) {
  family <- sample(c("abel", "arcsine", "takacs", "poisson", "negbin"), 1)
  mean <- log_uniform(1e-4, largest_mean)
  variance <- if (family != "poisson") mean * (1 + log_uniform(1e-4, 1e5))
  claim <- list(sample(c("gamma", "invgauss", "stable"), 1))
  claim$mean <- log_uniform(1e-4, 1e7)
  claim$variance <- (claim$mean * log_uniform(0.02, 30))^2
  if (claim[[1]] == "stable") claim$alpha <- stats::runif(1, 0.01, 0.99)
  loss_model(count_dist(family, mean, variance), do.call(claim_dist, claim))
}

# The log upper or lower tail by one named method, with its estimated error.
tails_by <- function(engine, model, x, lower = FALSE) {
  settings <- core_settings(engine = engine)
  core_log_tails(model_segments(model), x, lower, settings)
}

expect_logs <- function(actual, expected, tolerance) {
  testthat::expect_length(actual, length(expected))
  gap <- abs(actual - expected) / pmax(1, abs(expected))
  testthat::expect_lte(
    max(gap[is.na(actual) | actual != expected], 0), tolerance
  )
}

expect_relative <- function(actual, expected, tolerance) {
  testthat::expect_length(actual, length(expected))
  gap <- abs(actual / expected - 1)
  testthat::expect_lte(
    max(gap[is.na(actual) | actual != expected], 0), tolerance
  )
}

expect_refused <- function(code, pattern) {
  testthat::expect_error(
    code, gsub(" ", "\\\\s+", pattern), class = "nefrisk_error"
  )
}

# The p-value of a chi-square test of draws against a cdf, in bins of about
# equal mass with narrower ones in the upper tail.
sample_p_value <- function(draws, cdf) {
  probs <- c(0.002, 1:19 / 20, 0.99, 0.998)
  edges <- unique(stats::quantile(draws, probs, type = 1, names = FALSE))
  edges <- edges[edges < max(draws)]
  expected <- length(draws) * diff(c(0, cdf(edges), 1))
  bins <- findInterval(draws, edges, left.open = TRUE) + 1
  observed <- tabulate(bins, length(expected))
  statistic <- sum((observed - expected)^2 / expected)
  stats::pchisq(statistic, length(edges), lower.tail = FALSE)
}

z_scores <- function(run, log_truth) {
  expm1(run$log_estimate - log_truth) / run$rel_error
}

# Draws, "mc" and "is" each agree with the numerical answer.
expect_simulations_agree <- function(model, probs = c(0.3, 1e-2, 1e-6)) {
  x <- qloss(probs * ploss(0, model, FALSE), model, FALSE) * (1 - 1e-6)
  logs <- ploss(x, model, FALSE, TRUE)
  sampled <- tail_prob(model, x, "is", n = 3e4)
  crude <- tail_prob(model, x[[1]], "mc", n = 2e4)
  scores <- c(z_scores(sampled, logs), z_scores(crude, logs[[1]]))
  testthat::expect_lt(max(abs(scores)), 4.2)
  testthat::expect_lt(max(sampled$rel_error), 0.1)
  testthat::expect_gt(
    sample_p_value(rloss(2e4, model), function(q) ploss(q, model)), 1e-4
  )
}

# For fits that are meant to be of the wrong family.
despite_misfit <- function(code) {
  suppressWarnings(code, classes = "nefrisk_misfit")
}

danish <- function() {
  testthat::skip_if_not_installed("fitdistrplus")
  found <- new.env()
  utils::data("danishuni", package = "fitdistrplus", envir = found)
  found$danishuni$Loss
}

# Arguments of fit_claim(), with thresholds and limits that differ by row.
recorded_claims <- function(law, size) {
  ends <- qclaim(c(0.1, 0.3, 0.5, 0.8, 0.97), law)
  claims <- rclaim(size, law)
  threshold <- sample(ends[1:3], size, TRUE)
  limit <- sample(ends[4:5], size, TRUE)
  kept <- claims > threshold
  list(
    total = pmin(claims, limit)[kept], threshold = threshold[kept],
    censored = (claims > limit)[kept]
  )
}

rated_motor <- function() {
  motor <- swedish_motor()
  factors <- c("Kilometres", "Zone", "Bonus", "Make")
  motor[factors] <- lapply(motor[factors], factor)
  motor
}

# Made-up policies, whose claims have a scale that moves with their factors.
made_up_policies <- function(size, law = claim_dist("gamma", 100, 2e4),
                             most = Inf) {
  rows <- data.frame(
    area = sample(c("north", "south", "west"), size, TRUE),
    band = ordered(sample(4, size, TRUE)), new = stats::runif(size) < 0.3,
    age = stats::runif(size, 18, 80), year = sample(2015:2020, size, TRUE),
    years = stats::runif(size, 0.2, 1)
  )
  rate <- exp(0.4 * (rows$area == "south") - 0.01 * rows$age + 0.2 * rows$new)
  rows$n <- pmin(
    most, stats::rnbinom(size, 2 * rows$years, mu = rows$years * rate)
  )
  rows$scale <- exp(0.5 * (rows$area == "west") + 0.01 * rows$age)
  rows$paid <- rows$scale * rclaim(size, law, rows$n)
  rows
}

# A line whose total has a claim's law.
one_claim_model <- function(claim) loss_model(count_dist("fixed", 1), claim)

net_of <- function(model, ...) reinsure(model, ...)$net

# Each amount that four events can come to, with its probability.
listed_events <- function() {
  rate <- c(0.5, 0.1, 0.2, 0.02)
  loss <- cbind(home = c(70, 300, 20, 900), motor = c(30, 50, 180, 400))
  counts <- as.matrix(expand.grid(0:14, 0:10, 0:11, 0:7))
  masses <- stats::dpois(t(counts), rate, log = TRUE)
  list(
    rate = rate, loss = loss, counts = counts, mass = exp(colSums(masses)),
    model = event_model(rate, loss)
  )
}

# Each column's mean over the worst of some listed years.
listed_shares <- function(parts, mass, level) {
  parts <- as.matrix(parts)
  total <- round(rowSums(parts), 8)
  at <- sort(unique(total), decreasing = TRUE)
  each <- drop(rowsum(mass, match(total, at)))
  taken <- pmin(pmax((1 - level - cumsum(each) + each) / each, 0), 1)
  unname(colSums(parts * mass * taken[match(total, at)])) / (1 - level)
}
