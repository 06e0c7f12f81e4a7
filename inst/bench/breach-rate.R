# How often a year's true total passes the 99.5% point of a fit by "auto", and
# that of its predictive model. Run it with
#
#   Rscript inst/bench/breach-rate.R [data sets] [times] [pattern] [claims]
#
# The defaults are 100 data sets, times = 999, every law, and 500 claims. A year
# has a known Poisson count of mean 50. Data set i of each law has the seed i.

library(nefrisk)
options(nefrisk.threads = 1L, nefrisk.progress = FALSE)

given <- commandArgs(trailingOnly = TRUE)
settings <- replace(c("100", "999", "", "500"), seq_along(given), given)
sets <- as.integer(settings[[1L]])
times <- as.integer(settings[[2L]])
claims <- as.integer(settings[[4L]])

#' A true law, and a function that draws so many claims from it
#'
#' @param law A claim law.
#' @param draw Function of a number of claims.
truth <- function(law, draw = function(n) rclaim(n, law)) {
  list(law = law, draw = draw)
}

#' @describeIn truth The law of `of(x)` for a gamma `x` with a number `shape`,
#'   where the function `of` falls and has the inverse `back`.
inverted <- function(shape, of, back) {
  cdf <- function(y, lower.tail = TRUE) {
    stats::pgamma(back(y), shape, lower.tail = !lower.tail)
  }
  draw <- function(n) of(stats::rgamma(n, shape))
  truth(claim_dist("custom", cdf = cdf), draw)
}

lognormal <- function(sdlog) claim_dist("lognormal", meanlog = 4, sdlog = sdlog)
pareto <- function(shape, scale) {
  claim_dist("pareto", shape = shape, scale = scale)
}

laws <- list(
  "Frechet 1.6" = inverted(
    1, function(x) 50 * x^(-1 / 1.6), function(y) (y / 50)^-1.6
  ),
  "inverse gamma 2" = inverted(2, function(x) 100 / x, function(y) 100 / y),
  "lognormal, a tenth Pareto" = truth(
    claim_mixture(list(lognormal(0.8), pareto(1.8, 400)), c(9, 1))
  ),
  "lognormal 1.5" = truth(lognormal(1.5)),
  "inverse Gaussian" = truth(claim_dist("invgauss", mean = 100, shape = 25)),
  "gamma 0.7" = truth(claim_dist("gamma", shape = 0.7, rate = 0.01))
)

a_year <- function(claim) loss_model(count_dist("poisson", 50), claim)
capital <- function(model) value_at_risk(model, 0.995)

cat(sprintf(
  "%d data sets of %d claims, times = %d\n%-26s %23s %23s %12s\n", sets, claims,
  times, "breaches; median capital", "fit", "predictive", "CPU seconds"
))
for (name in grep(settings[[3L]], names(laws), value = TRUE)) {
  started <- proc.time()
  found <- vapply(seq_len(sets), function(seed) {
    set.seed(seed)
    fit <- suppressWarnings(
      suppressMessages(fit_claim(laws[[name]]$draw(claims))),
      classes = "nefrisk_misfit"
    )
    c(capital(a_year(fit)), capital(predictive_model(fit, a_year, times)))
  }, c(0, 0))
  seconds <- sum((proc.time() - started)[1:2]) / sets
  true <- a_year(laws[[name]]$law)
  columns <- apply(found, 1L, function(amounts) {
    passed <- 100 * ploss(amounts, true, lower.tail = FALSE)
    sprintf(
      "%5.2f%% +- %.2f; x %.2f", mean(passed), stats::sd(passed) / sqrt(sets),
      stats::median(amounts) / capital(true)
    )
  })
  cat(sprintf(
    "%-26s %23s %23s %12.2f\n", name, columns[[1L]], columns[[2L]], seconds
  ))
}
