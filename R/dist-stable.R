#' The tilted stable distribution
#'
#' Density, distribution function, quantiles and random draws of a positive
#' stable law with an exponential tilt.
#'
#' @details
#' With \eqn{\delta} the `intensity` and \eqn{\lambda} the `tilt`, the Laplace
#' transform is
#' \deqn{E e^{-s X} = \exp(-\delta ((\lambda + s)^\alpha - \lambda^\alpha)),}
#' and the mean is \eqn{\delta \alpha \lambda^{\alpha - 1}}. A sum of \eqn{n}
#' draws has \eqn{n} times the intensity. `alpha = 0.5` is inverse Gaussian, and
#' `tilt = 0` is the stable law itself, with an infinite mean. The law in
#' Bar-Lev and Ridder has intensity 1 and tilt \eqn{-\theta}.
#'
#' Probabilities are integrals along the path of steepest descent, accurate in
#' both tails. Draws are exact, in a time that does not grow with the intensity.
#'
#' @param x,q Numeric vectors of amounts.
#' @param alpha Numeric vector: the index, from 0.0001 to 0.9999.
#' @param tilt Numeric vector: at least 0.
#' @param intensity Numeric vector: above 0.
#' @param lower.tail Logical: \eqn{P(X \le q)}, or else \eqn{P(X > q)}?
#' @inheritParams cubic_counts
#' @return A numeric vector, recycled as in [dgamma()]. A bad parameter gives
#'   `NaN` with a warning.
#' @references Devroye, L. (2009). Random variate generation for exponentially
#'   and polynomially tilted stable distributions. *ACM Transactions on Modeling
#'   and Computer Simulation*, 19.
#' @seealso [claim_dist()] to use this law in a model.
#' @examples
#' dtiltstable(c(1, 10, 100), alpha = 0.12, tilt = 0.015)
#' qtiltstable(0.99, alpha = 0.12, tilt = 0.015)
#' rtiltstable(3, alpha = 0.12, tilt = 0.015, intensity = 1e6)
#' @export
dtiltstable <- function(x, alpha, tilt, intensity = 1, log = FALSE) {
  densities <- core_stable_density(
    check_numbers(x), stable_parameters(alpha, tilt, intensity),
    check_flag(log), core_settings()
  )
  like_base(densities, list(x, alpha, tilt, intensity), stable_hint)
}

#' @rdname dtiltstable
#' @export
ptiltstable <- function(q, alpha, tilt, intensity = 1, lower.tail = TRUE,
                        log.p = FALSE) {
  tails <- core_stable_cdf(
    check_numbers(q), stable_parameters(alpha, tilt, intensity),
    check_flag(lower.tail), check_flag(log.p), core_settings()
  )
  like_base(tails, list(q, alpha, tilt, intensity), stable_hint)
}

#' @rdname dtiltstable
#' @export
qtiltstable <- function(p, alpha, tilt, intensity = 1, lower.tail = TRUE,
                        log.p = FALSE) {
  amounts <- core_stable_quantile(
    check_numbers(p), stable_parameters(alpha, tilt, intensity),
    check_flag(lower.tail), check_flag(log.p), core_settings()
  )
  hint <- paste(stable_hint, probability_hint)
  like_base(amounts, list(p, alpha, tilt, intensity), hint)
}

#' @rdname dtiltstable
#' @export
rtiltstable <- function(n, alpha, tilt, intensity = 1) {
  draws <- core_stable_draws(
    check_draws(n), stable_parameters(alpha, tilt, intensity), core_settings()
  )
  warn_missing_draws(draws, stable_hint)
}

stable_hint <- paste(
  "`alpha` must lie between 0.0001 and 0.9999, `tilt` must not be negative,",
  "and `intensity` and the mean must lie between 1e-290 and 1e290."
)

#' The parameters as the core takes them
#'
#' @inheritParams dtiltstable
#' @param call Environment that errors are reported against.
#' @noRd
stable_parameters <- function(alpha, tilt, intensity, call = caller_env()) {
  list(
    check_numbers(alpha, call = call), check_numbers(tilt, call = call),
    check_numbers(intensity, call = call)
  )
}
