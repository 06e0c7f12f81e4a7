#' Hold a fit against its data
#'
#' The likelihood is ruled by the many ordinary rows, and capital by the few
#' large ones, so the most likely fit can still be far from the data where it
#' matters. `diagnose()` looks there, with no simulation.
#'
#' @details
#' | Check | Observed | Expected |
#' |---|---|---|
#' | `sum` | The sum of the claims, or of a count fit's counts | Its mean |
#' | `largest`, `10th largest`, ... | That row's amount | Its median |
#' | `... with a threshold` | The same, for low or high ones | Its median |
#' | `largest count`, ... | That row's count | Its median |
#' | `zeros` | The share of rows without claims | Its mean |
#' | `variance` | For [fit_tweedie()], that of the rows over the fit's | 1 |
#'
#' Amounts are judged given each row's count. Rows of different counts,
#' exposures or rating factors are ranked by how far they exceed their share of
#' the whole, and the check is then marked `for its size`. Where
#' claims are censored or banded, or their thresholds differ, the sum is that of
#' claims capped at the largest recorded, with unknown amounts at their
#' expected values; and a largest claim may be known only to be `at least` so.
#'
#' The p-values are two-sided. They treat the parameters as known, which makes
#' them cautious.
#'
#' @section Warnings:
#' Fitting runs these checks. It warns if one has a p-value below 0.002 and the
#' miss is large enough to matter for capital:
#'
#' * The sum is off by 5%.
#' * A large row is off by 20%, and with the rows above it that comes to 5% of
#'   the sum or a fifth of the rows' variance.
#' * The share of zeros is off by 10 points.
#'
#' Counts reach capital through their variance, so they give a warning only if
#' they also vary 4 times as much as the fit says, or 1.5 times and clearly
#' more; or if some are zero, and the fit has 1.5 times their variance.
#'
#' Fitting also warns if the mean claim is infinite, 20 times their average or,
#' from 1,000 claims on, 2.5 times; for gamma, inverse Gaussian and stable
#' claims with rating factors, 1.5 times. And it warns of a trend in counts with
#' a p-value below 0.005, if that puts the last row 10% from the mean. All these
#' warnings have the class `nefrisk_misfit`.
#'
#' @param fit A fit of any kind.
#' @return A data frame with `check`, `observed`, `expected` and `p_value`.
#' @seealso [gof_test()] for the whole distribution, and
#'   [autoplot.nefrisk_fit()].
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' diagnose(fit_loss(cities, Claims, Payment, claim = "invgauss"))
#' @export
diagnose <- function(fit) {
  check_fit(fit)
  checks <- core(fit_checks(fit, all = TRUE))
  column <- function(name, type) vapply(checks, `[[`, type, name)
  data.frame(
    check = column("check", ""), observed = column("observed", 0),
    expected = column("expected", 0), p_value = column("p_value", 0)
  )
}
