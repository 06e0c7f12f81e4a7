#' Fit next year's total to a listing of claims
#'
#' Takes one row a claim, brings the amounts to next year's prices, and fits the
#' count of a year and the size of a claim to the same claims.
#'
#' @details
#' The fit is for the year after the last one observed. The years are calendar
#' years, found as in [claim_counts()]: those without claims are kept, and one
#' that was observed in part has its share of exposure. A trend in the counts
#' gives a warning; it may be growth that `exposure` lacks, or inflation that
#' lifts more claims over the threshold. Late claims and changes in reserves are
#' not foreseen, so give ultimate amounts and leave out immature years.
#'
#' @section Thresholds:
#' `threshold` is in the money of each claim's own year. At next year's prices
#' it is then highest in the oldest year, which lacks the claims below that
#' amount. So only the claims above it are fitted and counted, in every year,
#' and a message says so.
#'
#' Thresholds that change with the date are treated in the same way: the highest
#' holds for all years. Those that differ among the claims of one time are taken
#' as deductibles, whose mix stays the same. Each is raised as the oldest year
#' requires, and the fit is their mixture, as in [fit_claim()].
#'
#' @section Bad rows:
#' A claim that paid nothing leaves both the counts and the amounts, with a
#' message; one without a date does so with a warning. A claim without an amount
#' counts towards the frequency only. Negative amounts, claims below their
#' threshold and dates that cannot be read are errors that give the rows.
#'
#' @param amount Numeric vector: each whole claim, before any deductible.
#' @param when Vector of dates or years, in any form that [claim_counts()]
#'   reads: one for each claim.
#' @param count,claim Character vectors of families, as in [fit_count()] and
#'   [fit_claim()]. `claim` may also be `"splice"`, for [fit_splice()] with its
#'   defaults.
#' @param threshold Numeric vector: each claim was recorded only because it
#'   reached this amount.
#' @param censored Logical vector: is the claim only known to be at least
#'   `amount`?
#' @param inflation Number below 1: the rate a year, such as 0.04. Or a numeric
#'   vector named by year: a price index for every year observed and the next.
#' @param exposure Numeric vector named by year, such as the policies in force,
#'   or `NULL`. The fit is then for one unit, and [with_exposure()] scales it.
#' @inheritParams claim_counts
#' @return A loss model that is also a fit, as from [fit_loss()]. Its rows are
#'   the years, and those of its `claim` are the claims, which its plots show.
#'   Its `listing` holds the `years` observed, the `year` described, and the
#'   least `threshold` at that year's prices.
#' @seealso [predictive_model()] for capital that allows for the error of the
#'   fit, and `vignette("large-losses")`.
#' @examples
#' set.seed(1)
#' year <- sample(2015:2024, 600, replace = TRUE)
#' loss <- rlnorm(600, 4.5, 1.2) * 1.04^(year - 2025)
#' seen <- loss > 100
#' fit <- fit_listing(
#'   loss[seen], year[seen], "poisson", "pareto", threshold = 100,
#'   inflation = 0.04
#' )
#' fit
#' value_at_risk(fit, 0.995)
#' @export
fit_listing <- function(amount, when, count = "auto", claim = "auto",
                        threshold = 0, censored = FALSE, inflation = 0,
                        exposure = NULL, from = NULL, to = NULL) {
  call <- environment()
  check_present(amount)
  check_present(when)
  claims <- listed_claims(amount, when, threshold, censored, call)
  dated <- dated_claims(when, "year", from, to, 1, call)
  years <- dated$counts$period
  claims$day <- dated$days
  claims$year <- match(month_of(dated$days) %/% 12, years)
  units <- dated$counts$exposure * listed_exposure(exposure, years, call)
  factors <- price_factors(inflation, years, call)
  claims <- revalued_claims(paid_claims(claims, units, call), factors, call)

  rows <- yearly_rows(claims, units, !is.null(exposure))
  counts <- count_candidates(count, rows, "mle", "count", call)
  counted <- choose_count(count, counts, rows, "mle", call)
  chosen <- choose_listed_claim(claim, claims, call)
  fit <- join_fits(counted, chosen$fit, rows)
  fit$listing <- list(
    years = years[units > 0], year = max(years) + 1,
    threshold = min(claims$threshold), revalued = any(factors != 1),
    per_unit = !is.null(exposure)
  )
  report_fit(
    fit, c(chosen$faults, misfits(counted), trend_faults(counted, TRUE))
  )
}

#' Is a fit from fit_listing()? Its two parts then have rows of their own.
#'
#' @param fit A fit.
#' @noRd
is_listing <- function(fit) !is.null(fit[["listing"]])

#' The years of a listing, as `check_rows()` would give them
#'
#' @param claims List from `revalued_claims()`.
#' @param units Numeric vector: each year's exposure.
#' @param per_unit Logical: did the user give an exposure?
#' @noRd
yearly_rows <- function(claims, units, per_unit) {
  totals <- split(claims$total, factor(claims$year, seq_along(units)))
  rows <- list(n = lengths(totals) + 0, total = vapply(totals, sum, 0))
  if (per_unit || any(units != 1)) rows$exposure <- units
  lapply(rows, function(column) unname(column[units > 0]))
}

#' The claim fit of a listing and its faults, as from `choose_claim()`
#'
#' @param claims List from `revalued_claims()`.
#' @inheritParams fit_listing
#' @inheritParams yearly_rows
#' @noRd
choose_listed_claim <- function(claim, claims, call) {
  rows <- list(n = rep_len(1, length(claims$total)), total = claims$total)
  if (any(claims$upper == Inf, na.rm = TRUE)) rows$upper <- claims$upper
  if (max(claims$threshold) > 0) rows$threshold <- claims$threshold
  check_records(rows, call)
  if (!identical(claim, "splice")) {
    return(choose_claim(claim, rows, "mle", "claim", call))
  }
  fit <- estimate_splice(splice_form("empirical", "gpd"), rows, NULL, call)
  inform_splice_point(fit)
  list(fit = fit, faults = misfits(fit))
}

#' What print() says of a listing
#'
#' @param fit A fit from `fit_listing()`.
#' @noRd
listing_lines <- function(fit) {
  listing <- fit$listing
  starts <- show_number(range(fit$claim$data$threshold %||% 0))
  strwrap(paste0(
    "The rows are the years ", min(listing$years), " to ", max(listing$years),
    ", with ", show_number(sum(fit$data$n)), " claims",
    if (starts[[1L]] != starts[[2L]]) {
      paste(" above thresholds from", starts[[1L]], "to", starts[[2L]])
    } else if (listing$threshold > 0) {
      paste(" above", starts[[1L]])
    },
    ". The fit is for ", if (listing$per_unit) "one unit of exposure in ",
    listing$year, if (listing$revalued) ", at that year's prices", "."
  ), 80L)
}
