# How often the 95% interval of tail_prob(method = "is") holds the numerical
# answer, on seeded random portfolios. It takes about half an hour:
#
#   Rscript inst/bench/coverage-tail.R [portfolios] [runs of each] [kind]

library(nefrisk)
options(nefrisk.progress = FALSE)
sizes <- c(portfolios = 60, runs = 200, kind = NA)
given <- as.double(commandArgs(trailingOnly = TRUE))
sizes[seq_along(given)] <- given

between <- function(low, high) exp(stats::runif(1L, log(low), log(high)))

#' A segment of a random family
#'
#' @param count,claim Numbers: about how many claims there are, and how large.
#' @param families Character vector of claim families to choose from.
random_segment <- function(count, claim, families) {
  family <- sample(c("poisson", "negbin", "abel", "arcsine", "takacs"), 1L)
  variance <- if (family != "poisson") {
    count * (1 + between(0.01, 1)) + (count * between(0.01, 1))^2
  }
  law <- switch(sample(families, 1L),
    gamma = claim_dist("gamma", claim, (claim * between(0.3, 3))^2),
    invgauss = claim_dist("invgauss", claim, (claim * between(0.5, 5))^2),
    lognormal = claim_dist("lognormal", claim, (claim * between(1, 10))^2),
    weibull = claim_dist("weibull", shape = between(0.4, 1.5), scale = claim),
    pareto = claim_dist("pareto", shape = between(0.9, 3), scale = claim),
    layer = claim_layer(
      claim_dist("pareto", shape = between(0.8, 2), scale = claim),
      claim * between(0.1, 2), claim * between(1, 20)
    )
  )
  loss_model(count_dist(family, count, variance), law)
}

closed <- c("gamma", "invgauss")
any_law <- c(closed, "lognormal", "weibull", "pareto", "layer")
kinds <- list(
  "many small claims and rare catastrophes" = function() {
    small <- random_segment(between(1e3, 1e6), 2000, closed)
    portfolio(c(list(small), lapply(seq_len(sample(2L, 1L)), function(i) {
      random_segment(
        between(1e-3, 0.3), mean(small) * between(0.05, 3), any_law
      )
    })))
  },
  "two to five lines of any law" = function() {
    portfolio(lapply(seq_len(sample(2:5, 1L)), function(i) {
      random_segment(between(0.1, 20), between(1e3, 1e5), any_law)
    }))
  },
  "one line of any law" = function() {
    random_segment(between(0.01, 50), 1e4, any_law)
  },
  "two lines with nested shocks" = function() {
    lines <- lapply(1:2, function(i) {
      random_segment(between(1, 1e4), between(1e3, 1e5), closed)
    })
    lines[[1L]] <- with_shock(lines[[1L]], between(0.02, 0.5))
    with_shock(portfolio(lines), severity = between(0.02, 0.3))
  },
  "many claims with no closed sum" = function() {
    random_segment(between(300, 1e5), 1e4, setdiff(any_law, closed))
  },
  "limited claims and a limited catastrophe" = function() {
    small <- random_segment(between(100, 1e4), 2000, "layer")
    size <- mean(small) * between(0.3, 100)
    large <- claim_dist("pareto", shape = between(0.8, 2), scale = size)
    portfolio(small, loss_model(
      count_dist("poisson", between(1e-4, 0.1)),
      claim_layer(large, size / 2, size * between(1, 5))
    ))
  },
  "a layer that few claims reach" = function() {
    line <- random_segment(between(1e3, 1e6), 1e4, c("lognormal", "pareto"))
    reached <- between(0.01, 3) / mean(line$count)
    retention <- qclaim(reached, line$claim, lower.tail = FALSE)
    layer <- claim_layer(line$claim, retention, retention * between(0.5, 5))
    loss_model(line$count, layer)
  },
  "the net of a layer with a reinstatement" = function() {
    line <- random_segment(between(0.1, 30), 1e4, c("lognormal", "pareto"))
    retention <- signif(qclaim(stats::runif(1L, 0.3, 0.95), line$claim), 1L)
    limit <- retention * sample(c(1, 4, 25), 1L)
    reinsure(line, treaty(retention, limit, reinstatements = 1))$net
  }
)

#' The coverage of one portfolio's intervals at one amount, under both goals
#'
#' @param model A model.
coverage <- function(model) {
  probability <- min(between(1e-7, 1e-2), ploss(0, model, FALSE) / 2)
  x <- signif(qloss(probability, model, FALSE), 4L) * 1.0001
  truth <- ploss(x, model, FALSE)
  goals <- list(list(n = 2000), list(rel_error = 0.05))
  vapply(goals, function(goal) {
    run <- suppressWarnings(
      do.call(tail_prob, c(list(model, rep(x, sizes[["runs"]]), "is"), goal))
    )
    mean(run$lower <= truth & truth <= run$upper)
  }, 0)
}

if (!is.na(sizes[["kind"]])) kinds <- kinds[sizes[["kind"]]]
set.seed(1)
for (kind in names(kinds)) {
  found <- replicate(sizes[["portfolios"]], coverage(kinds[[kind]]()))
  cat(sprintf(
    "%-40s %-16s mean %.1f%%, least %.1f%%\n", kind,
    c("n = 2000", "rel_error = 0.05"), 100 * rowMeans(found),
    100 * apply(found, 1L, min)
  ), sep = "")
}
