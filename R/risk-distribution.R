#' The distribution of total claims
#'
#' Density, distribution function, quantiles and random draws of a model's
#' total \eqn{S}.
#'
#' @details
#' \eqn{S} has an atom at zero, `ploss(0, model)`, and with limits or empirical
#' claims it has others. `dloss()` is the density of the continuous part.
#'
#' There is no grid, step or number of terms to choose. With gamma, inverse
#' Gaussian and stable claims, logarithms are right to `1e-9 * max(1, |value|)`
#' in both tails, and quantiles to a relative 1e-8. With other claims the target
#' is six digits. A result that misses its target comes with a warning, and one
#' that cannot be resolved is `NA`. See `vignette("methods", "nefrisk")`.
#'
#' @param x,q Numeric vectors of amounts. For `quantile()`, `x` is the model.
#' @param p,probs Numeric vectors of probabilities.
#' @param model A model from [loss_model()], [portfolio()] or [fit_loss()].
#' @param lower.tail Logical: \eqn{P(S \le q)}, or else \eqn{P(S > q)}?
#' @param threads Whole number of threads. The result does not depend on it.
#' @param by_segment Logical: give a column for each segment of a portfolio,
#'   drawn jointly?
#' @param names Logical: name the quantiles by their percentages?
#' @param ... Ignored.
#' @inheritParams cubic_counts
#' @return A numeric vector or, with `by_segment`, a matrix.
#' @references Abate, J. and Whitt, W. (1992). The Fourier-series method for
#'   inverting transforms of probability distributions. *Queueing Systems*, 10,
#'   5--88.
#' @seealso [tail_prob()] for the estimated error, and for simulation.
#' @examples
#' model <- loss_model(
#'   count_dist("abel", mean = 70.6, variance = 52181),
#'   claim_dist("invgauss", mean = 4.66, variance = 265)
#' )
#' ploss(c(0, 5000), model)
#' ploss(1e7, model, lower.tail = FALSE, log.p = TRUE)
#' quantile(model, c(0.5, 0.995))
#' rloss(5, model)
#' @export
dloss <- function(x, model, log = FALSE) {
  at <- check_numbers(x)
  segments <- model_segments(model)
  check_flag(log)
  from_logs(core(core_log_densities(segments, at, core_settings())), x, log)
}

#' @rdname dloss
#' @export
ploss <- function(q, model, lower.tail = TRUE, log.p = FALSE) {
  loss_cdf(model_segments(model), q, lower.tail, log.p)
}

#' @rdname dloss
#' @export
qloss <- function(p, model, lower.tail = TRUE, log.p = FALSE) {
  loss_inverse(model_segments(model), p, lower.tail, log.p)
}

#' @rdname dloss
#' @export
rloss <- function(n, model, threads = getOption("nefrisk.threads", 2L),
                  by_segment = FALSE) {
  n <- check_draws(n)
  segments <- model_segments(model)
  labels <- if (check_flag(by_segment)) unname(part_labels(model))
  several <- length(labels) > 1L
  check_number(n * max(length(labels), 1), 0, 1e9, arg = "n * segments")
  draws <- core(core_loss_draws(n, segments, several, core_settings(threads)))
  if (!by_segment) {
    return(draws)
  }
  matrix(draws, n, length(labels), dimnames = list(NULL, labels))
}

#' @rdname dloss
#' @importFrom stats quantile
#' @export
quantile.nefrisk_model <- function(x, probs = c(0.5, 0.9, 0.99, 0.995),
                                   names = TRUE, ...) {
  probs <- check_numbers(probs, 0, 1)
  amounts <- loss_quantiles(model_segments(x), probs)
  by_percent(amounts, probs, check_flag(names))
}

#' A p or a q function, from the arguments as the user gave them
#'
#' @inheritParams loss_quantiles
#' @noRd
loss_cdf <- function(segments, q, lower.tail, log.p, call = caller_env()) {
  at <- check_numbers(q, call = call)
  force(segments)
  check_flag(lower.tail, call = call)
  check_flag(log.p, call = call)
  settings <- core_settings(env = call)
  answer <- core(core_log_tails(segments, at, lower.tail, settings), call)
  from_logs(answer, q, log.p)
}

#' @rdname loss_cdf
#' @noRd
loss_inverse <- function(segments, p, lower.tail, log.p, call = caller_env()) {
  at <- check_numbers(p, call = call)
  force(segments)
  check_flag(lower.tail, call = call)
  check_flag(log.p, call = call)
  amounts <- loss_quantiles(segments, at, lower.tail, log.p, call)
  like_base(amounts, list(p), probability_hint)
}

#' @describeIn loss_cdf The result, from the core's `answer` at `x`, a list.
#' @noRd
from_logs <- function(answer, x, log) {
  logs <- checked_values(answer, as.double(x), !log)
  like_base(if (log) logs else exp(logs), list(x), "")
}

#' Quantiles, from checked arguments
#'
#' @param segments List from `model_segments()`.
#' @param call Environment that errors are reported against.
#' @inheritParams dloss
#' @noRd
loss_quantiles <- function(segments, p, lower.tail = TRUE, log.p = FALSE,
                           call = caller_env()) {
  settings <- core_settings(env = call)
  answer <- core(core_quantiles(segments, p, lower.tail, log.p, settings), call)
  checked_values(answer, p)
}

#' Name values by the percentages of their levels
#'
#' @param values Numeric vector.
#' @inheritParams dloss
#' @noRd
by_percent <- function(values, probs, names) {
  if (names) names(values) <- sprintf("%.12g%%", 100 * probs)
  values
}
