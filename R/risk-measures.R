#' Value at risk, expected shortfall and stop-loss premiums
#'
#' @details
#' The value at risk is the least \eqn{x} with \eqn{P(S \le x) \ge level}. The
#' expected shortfall is the mean of the worst \eqn{1 - level} of outcomes,
#' \deqn{VaR + E(S - VaR)^+ / (1 - level),}
#' which holds at atoms too; it is `Inf` when the mean is. The stop-loss premium
#' is \eqn{E \min((S - retention)^+, limit)}. The accuracy is that of [ploss()].
#'
#' When actuar is loaded, its `VaR()`, `CTE()` and `TVaR()` work on these
#' models. The last two give the expected shortfall. The third argument of
#' `VaR()` is `names` here, and `smooth = TRUE` is ignored with a warning.
#'
#' @param model A model, or a claim law for the same measures of one claim.
#' @param level Numeric vector of probabilities.
#' @param retention,limit Numeric vectors of amounts from 0 to `Inf`, recycled
#'   against each other.
#' @return A numeric vector.
#' @seealso [allocate()] for a portfolio's segments, and [risk_interval()] for
#'   the uncertainty of a fit.
#' @examples
#' model <- loss_model(
#'   count_dist("poisson", 10),
#'   claim_dist("lognormal", meanlog = 0, sdlog = 2)
#' )
#' value_at_risk(model, c(0.99, 0.999))
#' expected_shortfall(model, 0.999)
#' stop_loss(model, retention = 500, limit = c(1000, Inf))
#' stop_loss(model$claim, retention = 500, limit = 1000)
#' @export
value_at_risk <- function(model, level) {
  loss_quantiles(risk_segments(model), check_numbers(level, 0, 1))
}

#' @rdname value_at_risk
#' @export
expected_shortfall <- function(model, level) {
  segments <- risk_segments(model)
  level <- check_numbers(level, 0, 1)
  noting_once(shortfall(segments, level, loss_quantiles(segments, level)))
}

#' @rdname value_at_risk
#' @export
stop_loss <- function(model, retention, limit = Inf) {
  segments <- risk_segments(model)
  retention <- check_numbers(retention, 0)
  limit <- check_numbers(limit, 0)
  sizes <- c(length(retention), length(limit))
  if (min(sizes) > 1L && max(sizes) %% min(sizes) != 0L) {
    abort_nefrisk(c(
      "{.arg retention} has {sizes[[1L]]} values and {.arg limit} has
       {sizes[[2L]]}.",
      i = "Give one limit, or one for each retention."
    ))
  }
  if (inherits(model, c("nefrisk_claim", "nefrisk_largest"))) {
    thresholds <- segment_thresholds(segments)
    warn_below_threshold("The layer", retention, limit, thresholds)
  }
  answer <- core(core_log_layers(segments, retention, limit, core_settings()))
  exp(checked_values(answer, retention, TRUE))
}

#' The expected shortfall, from the value at risk
#'
#' @param segments List from `model_segments()`.
#' @param level,quantiles Numeric vectors.
#' @param call Environment that errors are reported against.
#' @noRd
shortfall <- function(segments, level, quantiles, call = caller_env()) {
  settings <- core_settings(env = call)
  answer <- core(core_log_layers(segments, quantiles, Inf, settings), call)
  if (any(answer$value %in% Inf)) warn_of_meanless(segments)
  shortfall_from(answer, level, quantiles)
}

#' @describeIn shortfall From the core's `answer` for the excess, a list.
#' @noRd
shortfall_from <- function(answer, level, quantiles) {
  # At level 1 nothing lies beyond the value at risk.
  worst <- pmax(1 - level, .Machine$double.xmin)
  # The excess brings only its share of the shortfall's error. Without two
  # digits, its own error is unsure too.
  share <- 1 / (1 + quantiles * worst / exp(answer$value))
  share <- share * ifelse(answer$error < 0.01, 1, 10)
  sound <- which(share > 0 & share < 1)
  answer$error[sound] <- (answer$error * share)[sound]
  quantiles + exp(checked_values(answer, level, TRUE)) / worst
}

# nolint start: object_name_linter. These are actuar's names.

#' actuar's generics
#'
#' @param x A model.
#' @param conf.level Numeric vector of probabilities.
#' @param names Logical: name the values by their percentages?
#' @param ... Of any type. Only actuar's `smooth` is looked at.
#' @noRd
#' @exportS3Method actuar::VaR
VaR.nefrisk_model <- function(x, conf.level = c(0.9, 0.95, 0.99), names = TRUE,
                              ...) {
  if (isTRUE(as.logical(list(...)[["smooth"]]))) {
    warn_nefrisk(c(
      "{.code smooth = TRUE} is ignored.",
      i = "It interpolates between the steps of actuar's grid. This is the exact
           quantile, with no grid to smooth."
    ))
  }
  by_percent(value_at_risk(x, conf.level), conf.level, check_flag(names))
}

#' @exportS3Method actuar::CTE
CTE.nefrisk_model <- function(x, conf.level = c(0.9, 0.95, 0.99), names = TRUE,
                              ...) {
  by_percent(expected_shortfall(x, conf.level), conf.level, check_flag(names))
}

# nolint end
