#' Fit a model of total claims to data
#'
#' Fits a count law with [fit_count()] and a claim law with [fit_claim()]. Rows
#' may be rating cells, periods or single policies. The fit describes one row of
#' the data or, given `exposure`, one unit of it; [with_exposure()] scales it to
#' a whole book.
#'
#' @section Rating factors:
#' `frequency` and `severity` work as in [glm()] with a log link. A row's count
#' has mean \eqn{e m} and size \eqn{e p}, where \eqn{e} is its exposure and
#' \eqn{\log m} its linear predictor. An `offset()` moves the mean alone, so in
#' place of `exposure` it gives the model of `MASS::glm.nb()`.
#'
#' For gamma, exponential, inverse Gaussian and stable claims the predictor is
#' the log of the mean claim, and the variance is a `dispersion` times the mean
#' to the power (2 - `alpha`) / (1 - `alpha`); here `alpha` is at most 0.9. For
#' lognormal claims it is `meanlog`, and for other laws the log of `scale`.
#' Those need one claim a row. Binomial and zero-modified counts take no
#' factors, nor do laws with an edge, such as the uniform.
#'
#' Such a fit is not one model, since each row has its own: see [book_model()]
#' and [predict()][predict.nefrisk_fit]. It keeps `data`, but not the
#' environment of a formula. A missing factor is an error. A level with no
#' claims warns: its frequency is 0, and its claims are priced as the commonest
#' level's. If it is the first level, the coefficients that are measured against
#' it mean nothing, but the predictions hold. A factor's own matrix of contrasts
#' is dropped, with a warning, if it needs a level that has no rows to fit.
#'
#' @section Bad rows:
#' Negative or fractional counts, negative amounts, text among numbers, a
#' payment with no claim and claims on zero exposure are errors that give the
#' rows. Claims with no payment are fitted as no claims, with a warning; a count
#' made elsewhere must leave them out too. Rows with neither exposure nor claims
#' are left out with a message, and a totals row at the foot with a warning. A
#' `table()` in place of rows gives a warning.
#'
#' A row with a blank is used for what it does say:
#'
#' | Blank | Beside | The row |
#' |---|---|---|
#' | amount | no claims | has a total of 0 |
#' | amount | claims | counts towards the frequency only, with a message |
#' | count | an amount of 0 | has no claims, with a message |
#' | count | no amount, in a join | has no claims, with a message |
#' | count | anything else | is left out, with a warning |
#' | exposure | | counts towards the claim sizes only, with a warning |
#'
#' The data are taken for a join of policies to claims if their least count is
#' 1.
#'
#' @param data A data frame, tibble or data.table.
#' @param n,total,exposure Expressions in `data`, or strings that name a column:
#'   each row's number of claims, total paid and exposure. Column names match in
#'   any letter case. With `exposure = NULL` each row is one unit.
#' @param count,claim Character vectors of families, as in [fit_count()] and
#'   [fit_claim()]. Of several, as for `"auto"` and `"all"`, the one with the
#'   least AIC is taken, and a message says which.
#' @inheritParams fit_count
#' @param frequency,severity Formulas with no left side: the rating factors of
#'   the count and of the claim.
#' @return A loss model that is also a fit: see [fit_methods]. Its `count` and
#'   `claim` are fits themselves.
#' @references Bar-Lev, S. K. and Ridder, A. (2018). Monte Carlo Methods for
#'   Insurance Risk Computation. arXiv:1807.02201, section 6.
#' @seealso [fit_listing()] for one row a claim; [compare_models()],
#'   [diagnose()], [gof_test()], [autoplot.nefrisk_fit()], [risk_interval()] and
#'   [predictive_model()].
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' fit <- fit_loss(cities, n = Claims, total = Payment / 1000)
#' fit
#' value_at_risk(fit, 0.995)
#' @export
fit_loss <- function(data, n, total, exposure = NULL, count = "auto",
                     claim = "auto", method = c("mle", "moments"),
                     frequency = ~1, severity = ~1) {
  call <- environment()
  method <- check_choice(method, c("mle", "moments"))
  columns <- rlang::enquos(
    n = n, total = total, exposure = exposure, .ignore_empty = "none"
  )
  given <- rated_rows(data, columns, frequency, severity, method, call)
  rows <- given$rows
  counts <- count_candidates(count, rows, method, "count", call, given$designs)
  if (is.null(rows$exposure) && all(rows$n == 1)) {
    inform_nefrisk(c(
      "Every row is one claim, so the data say nothing of how many occur.",
      i = "Pair the fit's {.field claim} with counts by period in
           {.fn loss_model}."
    ))
  }
  counted <- choose_count(count, counts, rows, method, call, given$designs)
  if (!is.null(rows$exposure)) {
    counted$recipe <- exposure_recipe(columns$exposure, data, call)
  }
  chosen <- choose_claim(
    claim, rows, method, "claim", call, given$designs$severity
  )
  fit <- join_fits(counted, chosen$fit, rows)
  if (length(given$designs) > 0L) {
    fit$source <- list(
      data = data, count = count, claim = claim,
      columns = column_sources(columns, data, call)
    )
  }
  trend <- if (!is_rated(fit)) trend_faults(counted, FALSE)
  report_fit(fit, c(chosen$faults, misfits(counted), trend))
}

#' A loss fit from its two parts
#'
#' @param count,claim Fits, each to those of the rows that it can use.
#' @param rows List from `check_rows()`.
#' @noRd
join_fits <- function(count, claim, rows) {
  estimates <- c(count = count$coefficients, claim = claim$coefficients)
  names(estimates) <- sub(".", "_", names(estimates), fixed = TRUE)
  first <- seq_along(count$coefficients)
  covariance <- side_by_side(count$covariance, claim$covariance)
  # The two moment fits share the counts, so they are not independent.
  if (count$method == "moments") {
    covariance[first, -first] <- covariance[-first, first] <- NA
  }
  rated <- is_rated(count) || is_rated(claim)
  model <- if (rated) {
    list(
      part = "loss", count = count, claim = claim,
      format_version = format_version
    )
  } else {
    loss_model(count, claim)
  }
  new_fit(
    model, if (rated) "nefrisk_rated" else "nefrisk_loss_fit", count$method,
    estimates,
    covariance, count$log_likelihood + claim$log_likelihood, count$nobs,
    rows, c(count$note, claim$note), count$df + claim$df
  )
}

#' @describeIn join_fits A fit like `fit`, from a list of its `parts`.
#' @noRd
from_parts <- function(parts, fit) {
  if (length(parts) == 1L) {
    return(parts[[1L]])
  }
  join_fits(parts[[1L]], parts[[2L]], fit$data)
}
