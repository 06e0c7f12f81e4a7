proposal_tuning <- list(
  # The tails must reach as far as the prior's. In many dimensions such tails
  # would waste most points, so the degrees of freedom grow as their square.
  df = 4, df_per_square = 0.25,
  least_points = 4, # a parameter, that a proposal is moved to in effect
  old_points = 5, # what the old proposal counts as, in case few carry weight
  # With i / n, the multiples of these fill a cube evenly: the golden ratio and
  # the root of 2 are the hardest numbers to approach by fractions.
  steps = c((sqrt(5) - 1) / 2, sqrt(2) - 1)
)

#' A multivariate t law: its `center`, the `root` of its scale, and its `df`
#'
#' @param center Numeric vector.
#' @param covariance Numeric matrix: the scale.
#' @noRd
new_proposal <- function(center, covariance) {
  # Rounding can leave a matrix just short of being positive.
  root <- tryCatch(chol(covariance), error = function(error) {
    axes <- eigen(stats::cov2cor(covariance), symmetric = TRUE)
    positive <- axes$vectors %*% (t(axes$vectors) * pmax(axes$values, 1e-10))
    chol(positive * tcrossprod(sqrt(diag(covariance))))
  })
  list(
    center = unname(center), root = t(root),
    df = max(
      proposal_tuning$df, proposal_tuning$df_per_square * length(center)^2
    )
  )
}

#' The proposal at the mode of a posterior
#'
#' @param posterior List from `posterior_of()`.
#' @param start Numeric vector: a point.
#' @param jumps Logical: can the likelihood jump?
#' @noRd
proposal_at_mode <- function(posterior, start, jumps) {
  # The optimiser needs a finite value outside the parameters' range too.
  loss <- function(point) {
    prior <- posterior$log_prior(cbind(point))
    min(-posterior$log_likelihood(point) - prior, 1e100)
  }
  if (jumps) {
    return(proposal_by_steps(loss, start))
  }
  mode <- stats::nlminb(start, loss)$par
  axes <- eigen(stats::optimHess(mode, loss), symmetric = TRUE)
  # Neither a flat direction nor the edge of the range sets a useful width.
  curvature <- pmin(pmax(axes$values, 0.1), 1e12)
  new_proposal(mode, axes$vectors %*% (t(axes$vectors) / curvature))
}

#' A proposal where derivatives are no guide
#'
#' Its width on each axis is how far one can go before the loss rises by 2.
#'
#' @param loss Function of a point.
#' @param start Numeric vector of at least two elements.
#' @noRd
proposal_by_steps <- function(loss, start) {
  best <- stats::optim(start, loss)
  steps <- c(1, -1) %o% 2^(-20:1)
  widths <- vapply(seq_along(start), function(i) {
    values <- vapply(best$par[[i]] + steps, function(moved) {
      loss(replace(best$par, i, moved))
    }, 0)
    max(abs(steps[values < best$value + 2]), 1e-6)
  }, 0)
  new_proposal(best$par, diag(widths^2))
}

#' Move a proposal to the mean and covariance of weighted points
#'
#' @param proposal List from `new_proposal()`.
#' @param points Numeric matrix with a point in each column.
#' @param log_weight Numeric vector.
#' @noRd
adapt <- function(proposal, points, log_weight) {
  if (max(log_weight) == -Inf) {
    return(new_proposal(proposal$center, tcrossprod(proposal$root) / 100))
  }
  log_weight <- flattened(
    log_weight, proposal_tuning$least_points * nrow(points)
  )
  weight <- exp(log_weight - max(log_weight))
  found <- stats::cov.wt(t(points), weight / sum(weight), method = "ML")
  trust <- 1 / (1 + proposal_tuning$old_points * sum(found$wt^2))
  new_proposal(
    trust * found$center + (1 - trust) * proposal$center,
    trust * found$cov + (1 - trust) * tcrossprod(proposal$root)
  )
}

#' @describeIn adapt A whole number `size` of points, evenly spread. Given the
#'   coordinates before it, each is Student's, with one more degree of freedom.
#' @noRd
propose <- function(proposal, size) {
  df <- proposal$df
  points <- even_uniforms(length(proposal$center), size)
  squares <- 0
  for (i in seq_len(nrow(points))) {
    stretch <- sqrt((1 + squares / df) / (1 + (i - 1) / df))
    points[i, ] <- stats::qt(points[i, ], df + i - 1) * stretch
    squares <- squares + points[i, ]^2
  }
  proposal$center + proposal$root %*% points
}

#' @describeIn adapt Its log density, less a constant.
#' @noRd
log_proposal <- function(proposal, points) {
  distance <- colSums(forwardsolve(proposal$root, points - proposal$center)^2)
  df <- proposal$df
  if (df == Inf) {
    return(-distance / 2)
  }
  -(df + nrow(points)) / 2 * log1p(distance / df)
}

#' The logarithms of a root of some weights, if those rest on too few points
#'
#' @param log_weight Numeric vector.
#' @param least Number: the points that should count, in effect.
#' @noRd
flattened <- function(log_weight, least) {
  powers <- 2^-(0:60 / 2)
  enough <- function(power) {
    effective_share(power * log_weight) * length(log_weight) >= least
  }
  (Find(enough, powers) %||% min(powers)) * log_weight
}

#' Points that fill the unit cube evenly, as the columns of a matrix
#'
#' The first coordinates are a lattice, shifted at random. Any others are a
#' Latin hypercube.
#'
#' @param dimensions,size Whole numbers.
#' @noRd
even_uniforms <- function(dimensions, size) {
  steps <- c(1 / size, proposal_tuning$steps)
  do.call(rbind, lapply(seq_len(dimensions), function(i) {
    shift <- stats::runif(1L)
    if (i > length(steps)) {
      return((sample.int(size) - shift) / size)
    }
    (seq_len(size) * steps[[i]] + shift) %% 1
  }))
}
