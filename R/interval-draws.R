# Draws of a fit's parameters u, on their unconstrained scales, from
#
#   posterior(u) = likelihood(u) prior(u) / constant.
#
# With much data that is a normal law, which a few points confirm. Otherwise
# points come from a proposal, a multivariate t law that starts at the mode and
# is moved, round by round, to the weighted points so far. A point's weight is
# the posterior over the proposal. The points of the last round are spread
# evenly and keep their weights, which makes a far quantile some ten times as
# precise as that of random draws.
#
# Parameters come in blocks that are independent of each other. Weights that
# were multiplied would soon rest on a few draws, so only one block keeps its
# own. From the others, points are picked in proportion to their weights.

draw_tuning <- list(
  # The normal law will do if on so many points the log weights deviate by less
  # than `normal_error` a parameter. A 99.5% point is then right to about a
  # twentieth of the parameters' standard error.
  normal_points = 24L, normal_error = 0.05,
  # Rounds that move the proposal, until the effective share of a round's points
  # is `good`. Past so many parameters, they cannot better its covariance.
  rounds = 8L, good = 0.6, most_adapted = 8L,
  # If that share stays `poor`, as on a curved ridge, more points make up for
  # it: up to so many times as many.
  poor = 0.3, most_added = 10,
  per_parameter = 40L, # points in such a round, to estimate a covariance from
  per_pick = 1.5, # points for each that is picked, so that few are picked twice
  # A point with less than this share of the mean weight is kept at that weight
  # or dropped, by lot, lest an all but impossible law rule the mean.
  least_weight = 0.1
)

#' Draws for one part of a fit, shared among its rivals by their weights
#'
#' @param rivals List from `rival_fits()`.
#' @param times Whole number.
#' @param weighted Logical: may the draws differ in weight? There can then be
#'   fewer.
#' @return A list of draws in random order. Each has the index of its `family`
#'   among the fits, its `parameters`, their `log_likelihood`, and its `weight`.
#' @noRd
draw_families <- function(rivals, times, weighted = FALSE) {
  picked <- pick_by_weight(log(rivals$weights), times)
  shares <- tabulate(picked, length(rivals$fits))
  draws <- lapply(which(shares > 0L), function(i) {
    draws <- draw_parameters(rivals$fits[[i]], shares[[i]], weighted)
    lapply(draws, c, family = i)
  })
  shuffled(unlist(draws, recursive = FALSE))
}

#' @describeIn draw_families Those of one `fit`, without `family`. Their weights
#'   add up to `times`.
#' @noRd
draw_parameters <- function(fit, times, weighted = FALSE) {
  likelihood <- likelihood_of(with_pooled_rows(fit))
  found <- NULL
  for (free in parameter_blocks(fit)) {
    posterior <- posterior_of(fit, free, likelihood)
    block <- draw_block(posterior, times, weighted && is.null(found))
    if (is.null(found)) {
      found <- block
      times <- length(block$weight)
    } else {
      found$parameters[free, ] <- block$parameters[free, ]
      found$log_likelihood <- found$log_likelihood + block$log_likelihood -
        fit$log_likelihood
    }
  }
  lapply(seq_len(times), function(i) {
    list(
      parameters = found$parameters[, i],
      log_likelihood = found$log_likelihood[[i]], weight = found$weight[[i]]
    )
  })
}

#' @describeIn draw_families The positions of a `fit`'s parameters, as a list of
#'   independent blocks. That which matters most to capital comes first.
#' @noRd
parameter_blocks <- function(fit) {
  if (is_rated(fit)) {
    return(list(which(diag(drawn_covariance(fit)) > 0)))
  }
  unname(split(seq_along(coef(fit)), in_body(fit)))
}

#' Draws of one block, in random order
#'
#' @param posterior List from `posterior_of()`.
#' @inheritParams draw_families
#' @return A list of the `parameters`, a matrix with a draw in each column, and
#'   of each one's `log_likelihood` and `weight`.
#' @noRd
draw_block <- function(posterior, times, weighted) {
  size <- if (weighted) times else ceiling(draw_tuning$per_pick * times)
  proposal <- posterior$proposal()
  found <- normal_points(posterior, proposal, times) %||%
    weighted_points(posterior, proposal, size)
  weight <- exp(found$log_weight - max(found$log_weight))
  weight <- weight * times / sum(weight)
  if (weighted && length(weight) <= times) {
    least <- draw_tuning$least_weight
    light <- weight < least
    steps <- floor(cumsum(weight[light]) / least + stats::runif(1L))
    weight[light] <- least * diff(c(0, steps))
    kept <- shuffled(which(weight > 0))
  } else {
    kept <- shuffled(pick_by_weight(found$log_weight, times))
    weight[] <- 1
  }
  list(
    parameters = posterior$parameters(found$points[, kept, drop = FALSE]),
    log_likelihood = found$log_likelihood[kept], weight = weight[kept]
  )
}

#' Points from a proposal, with their weights
#'
#' @param proposal List from `new_proposal()`.
#' @param size Whole number.
#' @inheritParams draw_block
#' @return A list of the `points`, a matrix with one in each column, and of each
#'   one's `log_likelihood` and `log_weight`.
#' @noRd
weighed <- function(posterior, proposal, size) {
  points <- propose(proposal, size)
  log_likelihood <- apply(points, 2L, posterior$log_likelihood)
  list(
    points = points, log_likelihood = log_likelihood,
    log_weight = log_likelihood + posterior$log_prior(points) -
      log_proposal(proposal, points)
  )
}

#' @describeIn weighed Those of the normal law, or `NULL` if that will not do.
#'   Their log likelihood is the one that it implies.
#' @noRd
normal_points <- function(posterior, proposal, size) {
  proposal$df <- Inf
  trial <- weighed(posterior, proposal, draw_tuning$normal_points)$log_weight
  limit <- draw_tuning$normal_error * sqrt(length(proposal$center))
  if (isTRUE(stats::sd(trial) < limit)) {
    points <- propose(proposal, size)
    list(
      points = points, log_weight = numeric(size),
      log_likelihood = mean(trial) + log_proposal(proposal, points) -
        posterior$log_prior(points)
    )
  }
}

#' @describeIn weighed Those of the proposal once it has been moved.
#' @noRd
weighted_points <- function(posterior, proposal, size) {
  parameters <- length(proposal$center)
  rounds <- draw_tuning$rounds * (parameters <= draw_tuning$most_adapted)
  trial <- draw_tuning$per_parameter * parameters
  for (round in seq_len(rounds)) {
    found <- weighed(posterior, proposal, trial)
    proposal <- adapt(proposal, found$points, found$log_weight)
    if (effective_share(found$log_weight) >= draw_tuning$good) break
  }
  size <- max(size, draw_tuning$per_parameter)
  found <- weighed(posterior, proposal, size)
  share <- effective_share(found$log_weight)
  if (share < draw_tuning$poor) {
    more <- min(draw_tuning$good / share, draw_tuning$most_added)
    found <- weighed(posterior, proposal, ceiling(more * size))
  }
  # A tariff with many thin levels can still leave the weight on a few points.
  # Its draws then go only part of the way from the normal law.
  if (rounds == 0L) {
    found$log_weight <- flattened(found$log_weight, draw_tuning$poor * size)
  }
  found
}

#' The share of some points that would be as precise with equal weights
#'
#' @param log_weight Numeric vector.
#' @noRd
effective_share <- function(log_weight) {
  if (max(log_weight) == -Inf) {
    return(0)
  }
  weight <- exp(log_weight - max(log_weight))
  mean(weight)^2 / mean(weight^2)
}

#' Indices in proportion to their weights, by systematic sampling
#'
#' @param log_weight Numeric vector.
#' @param times Whole number.
#' @noRd
pick_by_weight <- function(log_weight, times) {
  ends <- cumsum(exp(log_weight - max(log_weight)))
  at <- (seq_len(times) - stats::runif(1L)) / times * ends[[length(ends)]]
  findInterval(at, ends, left.open = TRUE) + 1L
}

#' A vector or list in random order
#'
#' @param x Vector or list.
#' @noRd
shuffled <- function(x) x[sample.int(length(x))]
