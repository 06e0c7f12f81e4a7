#' Test how well a fit describes its data
#'
#' An Anderson-Darling test on the model's exact distribution function,
#' calibrated by a parametric bootstrap.
#'
#' @details
#' Each row's total goes through the cdf at that row's own exposure. A total on
#' the atom at zero is spread evenly over the atom, so that under the model the
#' results are uniform. The p-value is the share of data sets, simulated from
#' the fit and then refitted, that are as far from uniform; this allows for the
#' estimated parameters. It is never below `1 / (times + 1)`.
#'
#' A count fit is tested on the counts, and a claim fit on the totals given the
#' counts. A loss fit with claims whose sums have no closed law, with rating
#' factors, with rows that lack an amount or exposure, or from [fit_listing()],
#' is tested on both, by the sum of the two statistics.
#'
#' A claim goes through the cdf above its own threshold, and one that is
#' censored or banded is spread over its range. Simulated claims are recorded as
#' the data were. A splice with an empirical body is tested on its tail.
#'
#' The refits follow your [future::plan()], as in [risk_interval()].
#'
#' @inheritParams diagnose
#' @inheritParams risk_interval
#' @param ... Must be empty.
#' @return An object of class `htest`.
#' @references Stute, W., Gonzalez Manteiga, W. and Presedo Quindimil, M.
#'   (1993). Bootstrap based goodness-of-fit tests. *Metrika*, 40, 243--256.
#' @seealso [autoplot.nefrisk_fit()] to see where a model fails.
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' fit <- fit_loss(cities, Claims, Payment, count = "poisson", claim = "gamma")
#' gof_test(fit, times = 39)
#' @export
gof_test <- function(fit, times = 199, ...) {
  label <- excerpt(rlang::as_label(substitute(fit)))
  check_fit(fit)
  times <- check_number(times, 2, 1e6, whole = TRUE)
  if (...length() > 0L) {
    abort_nefrisk("{.fn gof_test} takes only {.arg fit} and {.arg times}.")
  }
  fit <- with_repeated_rows(fit)
  # Totals are tested whole if they have one closed law, and no row has blanks.
  whole <- inherits(fit, "nefrisk_loss") && !is_listing(fit) &&
    fit$claim$family %in% closed_families && !anyNA(fit$data, recursive = TRUE)
  parts <- if (whole) list(fit) else fit_parts(fit)
  observed <- core(Reduce(`+`, lapply(parts, distance_from_fit)))
  runs <- run_replicates(
    simulated_distance, vector("list", times), list(parts = parts)
  )
  distances <- unlist(runs$values)
  structure(
    list(
      statistic = c(A2 = observed), parameter = c(refits = length(distances)),
      p.value = (1 + sum(distances >= observed)) / (1 + length(distances)),
      method = "Anderson-Darling test, calibrated by parametric bootstrap",
      data.name = label
    ),
    class = "htest"
  )
}

#' The test statistic of a fit on its own data
#'
#' @param fit A fit.
#' @noRd
distance_from_fit <- function(fit) {
  if (has_empirical_body(fit)) {
    fit$data <- tail_rows(claim_rows(fit$data), fit$at)
  }
  uniforms <- row_uniforms(fit)
  u <- sort.int(pmin.int(pmax.int(uniforms, 1e-15), 1 - 1e-15))
  -length(u) - mean((2 * seq_along(u) - 1) * (log(u) + log1p(-rev(u))))
}

#' @describeIn distance_from_fit Its sum over a list of `parts`, each refitted
#'   to simulated data. The runs are alike, so `case` is `NULL`.
#' @noRd
simulated_distance <- function(case, parts) {
  Reduce(`+`, lapply(parts, function(fit) {
    rows <- in_bands(simulate_rows(fit, fit$data), fit$data)
    distance_from_fit(refit(fit, rows))
  }))
}
