#' A confidence interval for any figure from a fit
#'
#' Resamples the rows of the data, refits the same families by the same method,
#' and takes percentiles of the statistic. The interval shows the uncertainty of
#' the parameters, not that of the choice of families.
#'
#' With the future package installed, the refits follow your [future::plan()].
#' [set.seed()] fixes the result under any plan.
#'
#' @param fit A fit from [fit_loss()], [fit_count()] or [fit_claim()].
#' @param statistic Function that takes a fit and gives one or more numbers.
#' @param times Whole number of refits, from 2 to 1e6.
#' @param conf_level Number between 0 and 1: the coverage.
#' @return A data frame with a row for each number: `estimate`, `lower`,
#'   `upper`, and how many refits `failed`. Failures also give a warning.
#' @references Efron, B. and Tibshirani, R. J. (1993). *An Introduction to the
#'   Bootstrap*. Chapman and Hall.
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' fit <- fit_loss(cities, Claims, Payment, count = "abel", claim = "invgauss")
#' risk_interval(fit, function(model) value_at_risk(model, 0.995), times = 199)
#' @export
risk_interval <- function(fit, statistic, times = 999, conf_level = 0.95) {
  check_fit(fit)
  check_present(statistic)
  if (!is.function(statistic)) {
    abort_nefrisk(c(
      "{.arg statistic} must be a function, not {describe(statistic)}.",
      i = "For example, {.code function(model) value_at_risk(model, 0.995)}."
    ))
  }
  times <- check_number(times, 2, 1e6, whole = TRUE)
  conf_level <- check_number(conf_level, 0, 1, open = TRUE)
  estimate <- apply_statistic(statistic, fit, call = environment())
  fit$statistic_length <- length(estimate)
  runs <- run_replicates(resampled_statistic, fit, statistic, times)
  ends <- apply(
    runs$values, 2L, stats::quantile, (1 + c(-1, 1) * conf_level) / 2,
    type = 6L, names = FALSE
  )
  data.frame(
    estimate = as.vector(estimate), lower = unname(ends[1L, ]),
    upper = unname(ends[2L, ]), failed = runs$failed,
    row.names = if (rlang::is_named(estimate)) make.unique(names(estimate))
  )
}

#' The statistic of a refit to resampled rows
#'
#' @inheritParams risk_interval
#' @noRd
resampled_statistic <- function(fit, statistic) {
  picked <- sample.int(length(fit$data$n), replace = TRUE)
  again <- refit(fit, lapply(fit$data, `[`, picked))
  apply_statistic(statistic, again, fit$statistic_length)
}

#' @describeIn resampled_statistic Its checked value, of the integer `size`.
#' @noRd
apply_statistic <- function(statistic, fit, size = NULL, call = NULL) {
  value <- statistic(fit)
  if (!is.numeric(value) || anyNA(value) ||
        length(value) != (size %||% max(length(value), 1L))) {
    abort_nefrisk(
      "{.arg statistic} must always give as many numbers, none missing, but it
       gave {describe(value)}.",
      call
    )
  }
  value
}
