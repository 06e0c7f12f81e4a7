#' The probability that total claims exceed an amount
#'
#' Computes or simulates \eqn{P(S > x)}, with its error.
#'
#' @details
#' * `"exact"` is the numerical method of [ploss()]. Its error columns hold the
#'   estimated numerical error.
#' * `"is"` is importance sampling, or conditional Monte Carlo for heavy tails.
#'   It is unbiased, works on every model, and inverts no transform, so it can
#'   check `"exact"`. That check is not independent in two cases. Where
#'   `"exact"` simulates, as for the net of a tower, both draw their years with
#'   the same code. And both take a [largest_claim()] from its closed law;
#'   `"mc"` draws the claims.
#' * `"mc"` is crude Monte Carlo, with a Clopper-Pearson interval.
#' * `"common_tilt"` is the importance sampler of Bar-Lev and Ridder, for one
#'   segment with gamma, inverse Gaussian or stable claims.
#'
#' Without `n`, sampling goes on until `rel_error` is met. It ends with a
#' warning after 4e9 draws of counts and claims, or sooner if the goal is
#' clearly out of reach. A run with no hit warns too, and gives a true upper
#' bound.
#'
#' [set.seed()] fixes the result, whatever the number of threads.
#'
#' @inheritParams dloss
#' @param x Numeric vector of amounts.
#' @param method String: one of the methods below.
#' @param n Numeric vector of whole numbers from 2 to 1e12: the sample size for
#'   all amounts, or for each.
#' @param rel_error Number from 1e-7 to 1: the standard error to reach, over
#'   the estimate. The default is 0.01. Give this or `n`.
#' @param conf_level Number between 0 and 1: the coverage of the interval.
#' @return A data frame with a row for each amount: `x`, `estimate`,
#'   `log_estimate`, `std_error`, `rel_error`, `lower`, `upper`, `n`, `method`
#'   and `route`, which [summary()][summary.nefrisk_model] explains.
#'   `log_estimate` and `rel_error` stay right when `estimate` underflows.
#'   [autoplot()][autoplot.nefrisk_model] plots it.
#' @references Bar-Lev, S. K. and Ridder, A. (2018). Monte Carlo Methods for
#'   Insurance Risk Computation. arXiv:1807.02201, section 5.
#'
#'   Asmussen, S. and Kroese, D. P. (2006). Improved algorithms for rare event
#'   simulation with heavy tails. *Advances in Applied Probability*, 38,
#'   545--558.
#' @examples
#' model <- loss_model(
#'   count_dist("abel", mean = 70.6, variance = 52181),
#'   claim_dist("invgauss", mean = 4.66, variance = 265)
#' )
#' tail_prob(model, c(5000, 50000))
#' tail_prob(model, c(5000, 50000), "is", rel_error = 0.01)
#' @export
tail_prob <- function(model, x, method = c("exact", "is", "mc", "common_tilt"),
                      n = NULL, rel_error = NULL, conf_level = 0.95,
                      threads = getOption("nefrisk.threads", 2L)) {
  segments <- model_segments(model)
  x <- check_numbers(x)
  method <- check_choice(method, c("exact", "is", "mc", "common_tilt"))
  goal <- sampling_goal(n, rel_error, length(x))
  conf_level <- check_number(conf_level, 0, 1, open = TRUE)
  settings <- core_settings(threads)
  rows <- if (method == "exact") {
    core(exact_rows(segments, x, conf_level, settings))
  } else {
    core(simulated_rows(segments, x, method, goal, conf_level, settings))
  }
  columns <- list(
    x = x, estimate = exp(rows$log), log_estimate = rows$log,
    std_error = exp(rows$log) * rows$error, rel_error = rows$error,
    lower = rows$lower, upper = rows$upper, n = rows$n,
    method = rep_len(method, length(x)),
    route = rep_len(rows$route %||% "sampled", length(x))
  )
  columns$std_error[is.nan(columns$std_error)] <- NA_real_
  structure(
    columns,
    row.names = .set_row_names(length(x)),
    class = c("nefrisk_tail", "data.frame")
  )
}

#' The checked sample sizes, missing if a relative error is to be met instead
#'
#' @inheritParams tail_prob
#' @param amounts Integer: how many amounts there are.
#' @param call Environment that errors are reported against.
#' @noRd
sampling_goal <- function(n, rel_error, amounts, call = caller_env()) {
  if (is.null(n)) {
    rel_error <- rel_error %||% 0.01
    rel_error <- check_number(rel_error, 1e-7, 1, call = call)
    return(list(n = rep_len(NA_real_, amounts), rel_error = rel_error))
  }
  if (!is.null(rel_error)) {
    abort_nefrisk("Give {.arg n} or {.arg rel_error}, not both.", call)
  }
  each <- is.numeric(n) && length(n) > 1L && length(n) == amounts
  sizes <- vapply(
    if (each) n else list(n), check_number, 0,
    min = 2, max = 1e12, whole = TRUE, arg = "n", call = call
  )
  list(n = rep_len(sizes, amounts), rel_error = NA_real_)
}

#' The log estimate, relative error, interval and sample size at each amount
#'
#' @param segments List from `model_segments()`.
#' @param goal List from `sampling_goal()`.
#' @param settings List from `core_settings()`.
#' @inheritParams tail_prob
#' @noRd
exact_rows <- function(segments, x, conf_level, settings) {
  answer <- core_log_tails(segments, x, FALSE, settings)
  logs <- checked_values(answer, x)
  # The logarithm itself is rounded.
  error <- answer$error +
    ifelse(answer$value %in% -Inf, 0, -answer$value * .Machine$double.eps)
  rows <- list(log = logs, error = error, n = rep_len(NA_real_, length(x)))
  rows <- c(rows, normal_interval(answer$value, error, conf_level))
  rows$error[is.na(logs)] <- NA_real_
  c(rows, route = answer$route)
}

#' @rdname exact_rows
#' @noRd
simulated_rows <- function(segments, x, method, goal, conf_level, settings) {
  # An amount that misses the greatest total only by rounding is on it.
  beyond <- x >= core_greatest_total(segments, settings) * (1 - 1e-13)
  inside <- which(x > 0 & !beyond)
  run <- core_estimates(
    segments, x[inside], method, goal$n[inside], goal$rel_error, settings
  )
  run$log <- pmin.int(run$log, 0)
  interval <- if (method == "mc") {
    binomial_interval(run$hits, run$n, conf_level)
  } else {
    weighted_interval(run, conf_level)
  }
  warn_of_run(run, x[inside], method, goal$rel_error)
  found <- c(run[c("log", "error", "n")], interval)
  if (length(inside) == length(x)) {
    return(found)
  }
  # The other amounts have limiting values, which need no method.
  never <- ifelse(is.na(x), x, 0)
  rows <- list(
    log = never - Inf, error = never, n = never, lower = never, upper = never
  )
  low <- which(x <= 0 & !beyond)
  if (length(low) > 0L) {
    known <- exact_rows(segments, x[low], conf_level, settings)
    rows <- Map(replace, rows, list(low), replace(known, "n", 0)[names(rows)])
  }
  Map(replace, rows[names(found)], list(inside), found)
}

#' Confidence intervals for a probability
#'
#' @param log,error Numeric vectors: log estimates and their relative errors.
#' @param hits,n Numeric vectors: how many samples hit, and of how many.
#' @param run List from the core's estimator.
#' @inheritParams tail_prob
#' @noRd
normal_interval <- function(log, error, conf_level) {
  reach <- error * stats::qnorm((1 + conf_level) / 2)
  list(
    lower = exp(log) * pmax.int(1 - reach, 0),
    upper = pmin.int(exp(log) * (1 + reach), 1)
  )
}

#' @rdname normal_interval
#' @noRd
binomial_interval <- function(hits, n, conf_level) {
  outside <- (1 - conf_level) / 2
  list(
    lower = stats::qbeta(outside, hits, n - hits + 1),
    upper = stats::qbeta(outside, hits + 1, n - hits, lower.tail = FALSE)
  )
}

#' @rdname normal_interval
#' @noRd
weighted_interval <- function(run, conf_level) {
  # A sum of rare weights is skewed like a gamma law, whose quantiles are cubes
  # of normal ones. The upper end allows for one more of the largest weight.
  score <- stats::qt((1 + conf_level) / 2, run$n - 1)
  end <- function(mean, deviation, score) {
    third <- deviation / mean / 3
    cube <- pmax.int(1 + third * (score - third), 0)^3
    exp(run$log) * mean * cube
  }
  more <- run$largest_share
  interval <- list(
    lower = end(1, run$error, -score),
    upper = pmin.int(end(1 + more, sqrt(run$error^2 + more^2), score), 1)
  )
  # A few weights say little about the largest, so only a true bound is safe.
  few <- run$hits < few_hits | run$log == -Inf
  interval$lower[few] <- 0
  bound <- pmax.int(run$log_bound, run$log, log(.Machine$double.xmin))
  interval$upper[few] <- exp(bound[few])
  interval
}

few_hits <- 15

#' Warn of runs that missed their goal or saw too little
#'
#' @inheritParams normal_interval
#' @inheritParams tail_prob
#' @noRd
warn_of_run <- function(run, x, method, rel_error) {
  capped <- run$capped > 0
  few <- !capped & run$hits < if (method == "mc") 1 else few_hits
  if (!any(capped | few)) {
    return()
  }
  advice <- "Go by {.field lower} and {.field upper}, or use
    {.code method = \"{if (method == 'is') 'exact' else 'is'}\"}."
  if (any(capped)) {
    warn_nefrisk(c(
      "A relative error of {rel_error} is out of reach at x =
       {first_few(signif(x[capped], 7L))}; sampling stopped at the cap.",
      i = advice
    ))
  }
  if (any(few)) {
    warn_nefrisk(c(
      "{if (any(run$hits[few] > 0)) 'Hardly any' else 'No'} sample exceeded x =
       {first_few(signif(x[few], 7L))}, so the standard error is not known.",
      i = advice
    ))
  }
}
