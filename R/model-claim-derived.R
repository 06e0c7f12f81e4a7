#' Apply a deductible and a limit to each claim
#'
#' On a ground-up claim \eqn{Y} the ceded side pays
#' \eqn{\min(\max(Y - deductible, 0), limit)}, and the retained side pays the
#' rest. A claim below the deductible still counts as a claim, with a payment of
#' 0, so the count law stays that of ground-up claims. Layers can be nested.
#'
#' @param claim A claim law from [claim_dist()] or [fit_claim()].
#' @param deductible Number, at least 0.
#' @param limit Number above 0, or `Inf`: the most that the layer pays.
#' @param side String: `"ceded"` or `"retained"`.
#' @return A claim law of family `"layer"`, whose `mean` and `variance` are
#'   those of the payment.
#' @seealso [stop_loss()] for a layer of the total.
#' @examples
#' claim <- claim_dist("pareto", shape = 2.5, scale = 30)
#' claim_layer(claim, deductible = 10, limit = 100)
#' mean(claim_layer(claim, deductible = 10, limit = 100, side = "retained"))
#' @export
claim_layer <- function(claim, deductible = 0, limit = Inf,
                        side = c("ceded", "retained")) {
  check_claim(claim)
  deductible <- check_number(deductible, 0, 1e100)
  limit <- check_limit(limit)
  side <- check_choice(side, c("ceded", "retained"))
  if (deductible == 0 && limit == Inf && side == "ceded") {
    return(claim)
  }
  derived_claim("layer", list(
    claim = bare_law(claim), deductible = deductible, limit = limit, side = side
  ))
}

#' Build a claim law from others
#'
#' These can be nested freely, with each other and with [claim_layer()].
#'
#' * `claim_scale()` is \eqn{factor \cdot Y}: inflation, a currency or a share.
#'   Gamma, inverse Gaussian and stable claims keep their closed sums.
#' * `claim_above()` is \eqn{Y} given \eqn{Y > threshold}. The threshold is not
#'   taken off. Pair it with the count of such claims.
#' * `claim_mixture()` draws each claim from one of several laws.
#' * `claim_splice()` is `body` given \eqn{Y \le at} or, with probability
#'   `weight`, `tail` given \eqn{Y > at}.
#'
#' @param claim,body,tail Claim laws.
#' @param factor Number above 0.
#' @param threshold,at Numbers, at least 0.
#' @param claims List of claim laws.
#' @param weights Numeric vector: one for each law. They need not add up to 1.
#' @param weight Number from 0 to 1.
#' @return A claim law of family `"scaled"`, `"above"`, `"mixture"` or
#'   `"splice"`, with its `mean` and `variance`.
#' @examples
#' small <- claim_dist("lognormal", meanlog = 8, sdlog = 1)
#' large <- claim_dist("gpd", shape = 0.4, scale = 3e4, location = 5e4)
#' claim <- claim_splice(small, large, at = 5e4, weight = 0.01)
#' claim_layer(claim_scale(claim, 1.05), limit = 1e6)
#' mean(claim_above(small, 1e4))
#' claim_mixture(list(small, large), c(99, 1))
#' @export
claim_mixture <- function(claims, weights) {
  call <- environment()
  check_present(claims)
  if (!rlang::is_bare_list(claims) || length(claims) == 0L) {
    abort_nefrisk(
      "{.arg claims} must be a list of one or more claim laws, not
       {describe(claims)}."
    )
  }
  for (i in seq_along(claims)) {
    check_claim(claims[[i]], sprintf("claims[[%d]]", i), call)
  }
  check_present(weights)
  derived_claim("mixture", list(
    claims = lapply(claims, bare_law),
    weights = check_shares(weights, length(claims))
  ))
}

#' @rdname claim_mixture
#' @export
claim_splice <- function(body, tail, at, weight) {
  check_claim(body)
  check_claim(tail)
  derived_claim("splice", list(
    body = bare_law(body), tail = bare_law(tail),
    at = check_number(at, 0, 1e100), weight = check_number(weight, 0, 1)
  ))
}

#' @rdname claim_mixture
#' @export
claim_above <- function(claim, threshold) {
  check_claim(claim)
  derived_claim("above", list(
    claim = bare_law(claim), threshold = check_number(threshold, 0, 1e100)
  ))
}

#' @rdname claim_mixture
#' @export
claim_scale <- function(claim, factor) {
  check_claim(claim)
  factor <- check_number(check_positive(factor), 1e-100, 1e100, arg = "factor")
  size <- factor * if (claim$mean < Inf) claim$mean else 1
  if (claim$mean > 0 && !in_range(size, 1e-100, 1e100, FALSE)) {
    abort_nefrisk(
      "{.arg factor} ({describe(factor)}) takes the mean claim outside 1e-100 to
       1e100."
    )
  }
  derived_claim("scaled", list(claim = bare_law(claim), factor = factor))
}

#' Make a claim law from others, with the moments that the core finds
#'
#' @param family String.
#' @param fields Named list.
#' @param call Environment that errors are reported against.
#' @noRd
derived_claim <- function(family, fields, call = caller_env()) {
  fields <- inherit_thresholds(family, fields)
  claim <- new_claim(family, with_moments(family, fields, call))
  check_claim(claim, call = call)
  claim
}
