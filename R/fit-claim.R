#' Fit a law to claim sizes
#'
#' @details
#' Each row is one claim or, with `n`, the total of several. A sum of gamma,
#' exponential, inverse Gaussian or stable claims has a closed law. For the
#' other smooth laws its density is computed, which takes seconds. The stable
#' law has a free `alpha`, up to 0.99; if the best is 0, the fit is that gamma
#' law with a note that says so.
#'
#' A parameter that may be left out of [claim_dist()], such as the generalised
#' Pareto `location`, is held at the least threshold. That law's `shape` is kept
#' above -1, below which the likelihood has no maximum; below -0.5, prefer
#' [risk_interval()] to its standard errors.
#'
#' A parameter that bounds the claims, such as a uniform `max`, is put at the
#' least or the greatest of them, and has no standard error. Nor has a fit that
#' runs to a limiting law, as Burr can to Weibull; it is still a usable law, and
#' a note says what happened. A search that does not converge gives a warning
#' and a note.
#'
#' `"moments"` takes the variance from
#' \eqn{Var S = E N \, Var Y + Var N \, (E Y)^2}, and a stable `alpha` from the
#' rule in [claim_dist()], as Bar-Lev and Ridder do. It is far noisier than the
#' likelihood, and can fail. It needs a family that [claim_dist()] can make from
#' its moments.
#'
#' @section Claims as they are recorded:
#' `total` is the whole claim: add any deductible back to a payment, and give
#' the deductible as the `threshold`. A claim that reached its policy limit is
#' `censored`. Each of these may differ by row.
#'
#' The fit describes a recorded claim, so that it pairs with counts from the
#' same file. That is a claim given that it exceeds its threshold. Where
#' thresholds differ, it is the mixture of those laws over the rows; more than
#' 40 thresholds are pooled into 40, which keeps four digits of the mean.
#' Limits are not part of the fit; apply them with [claim_layer()].
#'
#' [coef()] gives the parameters of the whole law, which is the fit's
#' `ground_up`. If nearly all of that law lies below the threshold, a note says
#' so: the fit may still serve above the threshold, but `ground_up` is a guess.
#'
#' The fit lacks the claims that were not recorded. So a layer or a treaty that
#' starts below the threshold gives a warning of class `nefrisk_threshold`, as
#' does a limit below every claim. Where thresholds differ, it warns if they
#' hide over 5% of the claims at the layer's start.
#'
#' A claim that paid nothing is left out, with a warning. The count that goes
#' with the fit must leave it out too.
#'
#' @section Choosing a family:
#' Fitting warns if the data contradict the result; see [diagnose()]. `"auto"`
#' takes the best of its first candidates (of totals, those with closed sums)
#' unless that one would give such a warning, or the claims have thresholds,
#' limits or bands. It then says so, and also tries the other laws apart from
#' the uniform; and, given 100 single claims, [splices][fit_splice] of a
#' lognormal or Weibull body. It takes the best that the data do not contradict;
#' failing that, the best whose mean they do not.
#'
#' Laws that fit equally well can differ widely beyond the data. If those, or a
#' tail fitted to the largest claims alone, differ twofold on a far claim, the
#' printed fit gives the range. [predictive_model()] carries it into capital.
#'
#' @inheritSection fit_loss Bad rows
#' @param total Numeric vector: the total paid in each row.
#' @eval claim_family_param()
#' @param n Numeric vector: the number of claims in each row, or in all.
#' @param threshold Numeric vector: each claim was recorded only because it
#'   reached this amount.
#' @param censored Logical vector: is the claim only known to be at least
#'   `total`?
#' @param upper Numeric vector, or `NULL`: the claim lies above `total` and at
#'   most here. It is `NA` where the amount is known, and `Inf` for an open
#'   band.
#' @inheritParams fit_count
#' @return A claim law that is also a fit: see [fit_methods].
#' @inherit claim_dist references
#' @seealso [fit_loss()] for counts and claims together, and [fit_splice()].
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' fit_claim(cities$Payment / 1000, "invgauss", n = cities$Claims)
#' fit_claim(rlnorm(200, meanlog = 7, sdlog = 1.5), "lognormal")
#'
#' # A deductible of 500 and a limit of 20,000
#' claims <- rlnorm(500, meanlog = 7, sdlog = 1.5)
#' claims <- pmin(claims[claims > 500], 20000)
#' fit_claim(claims, "lognormal", threshold = 500, censored = claims == 20000)
#'
#' # Numbers of claims in bands
#' fit_claim(
#'   c(0, 1000, 5000, 20000), "pareto",
#'   upper = c(1000, 5000, 20000, Inf), weights = c(480, 370, 120, 30)
#' )
#' @export
fit_claim <- function(total, family = "auto", n = 1,
                      method = c("mle", "moments"), threshold = 0,
                      censored = FALSE, upper = NULL, weights = NULL) {
  call <- environment()
  check_present(total)
  method <- check_choice(method, c("mle", "moments"))
  # Claims counted by the same groups as the totals are each row's count.
  if (is.table(n) && identical(names(n), names(total) %||% NA)) {
    n <- as.vector(n)
  }
  rows <- recorded_rows(total, n, threshold, censored, upper, weights, call)
  chosen <- choose_claim(family, rows, method, "family", call)
  report_fit(chosen$fit, chosen$faults)
}

#' Fit one claim family, or splice, to checked rows
#'
#' @param near Named numeric vector of estimates to start from, or `NULL`.
#' @inheritParams estimate_count
#' @noRd
estimate_claim <- function(family, rows, method, call = NULL, near = NULL) {
  if (!family %in% names(claim_families)) {
    return(estimate_splice(family, rows, NULL, call))
  }
  # The moment identity needs each row's exposure; the likelihood does not.
  needed <- c("total", if (method == "moments") "exposure")
  rows <- known_rows(rows, needed, call)
  paid <- claim_rows(rows)
  if (family != "exponential") {
    check_claims_vary(typical_amounts(paid), call)
  }
  closed <- family %in% closed_families && !is_partial(paid)
  found <- if (closed && family == "exponential") {
    exponential_by_mean(paid, method, call)
  } else if (method == "moments") {
    claim_by_moments(family, rows, call)
  } else if (closed) {
    totals_by_likelihood(family, paid, call)
  } else {
    claims_by_search(family, paid, call, near = near)
  }
  estimates <- unlist(found$fields[fitted_parameter_names(family)])
  law <- new_claim(family, found$fields)
  log_likelihood <- found$log_likelihood %||% claim_likelihood(law, paid, call)
  impossible <- if (log_likelihood == -Inf) {
    "Some of the claims cannot occur under this law."
  }
  fit <- new_fit(
    law_above(law, least_threshold(paid)), "nefrisk_claim_fit", method,
    estimates, found$covariance, log_likelihood, row_count(paid), rows,
    c(found$note, impossible, hidden_note(law, paid)),
    df = min(length(estimates), if (method == "moments") 2L)
  )
  fit$ground_up <- law
  as_recorded(fit)
}

#' The log likelihood of some rows under a claim law
#'
#' @param law A claim law.
#' @param rows List from `claim_rows()`.
#' @param call Environment that errors are reported against.
#' @noRd
claim_likelihood <- function(law, rows, call = NULL) {
  core(core_claims_likelihood(rows, law, core_settings()), call)
}

#' @describeIn claim_likelihood The note of a law that is mostly unseen, or
#'   `NULL`.
#' @noRd
hidden_note <- function(law, rows) {
  least <- least_threshold(rows)
  hidden <- if (least > 0) pclaim(least, law) else 0
  if (hidden > 0.9) {
    paste(
      if (hidden > 0.999) "Over 99.9%" else sprintf("%.1f%%", 100 * hidden),
      "of the whole law lies below the threshold, so it says little of smaller",
      "claims."
    )
  }
}

#' Refuse claims from which no spread can be estimated
#'
#' @param averages Numeric vector: each row's average claim.
#' @inheritParams estimate_count
#' @noRd
check_claims_vary <- function(averages, call) {
  check_enough_rows(length(averages), "rows with claims", call)
  if (max(averages) < 1e-70) {
    abort_nefrisk("Every claim is below 1e-70; use a smaller unit.", call)
  }
  if (max(averages) <= min(averages) * (1 + 1e-6)) {
    abort_nefrisk(
      c(
        "Every row has the same average claim, {describe(averages[[1L]])}.",
        i = "For a constant claim use
             {.code claim_dist(\"empirical\", values = )}."
      ),
      call
    )
  }
}

#' A claim's `fields`, the `covariance` of its parameters and perhaps a `note`
#'
#' @param paid List from `claim_rows()`.
#' @inheritParams estimate_count
#' @noRd
claim_by_moments <- function(family, rows, call) {
  moments <- claim_moments(rows, call)
  make <- function(at) {
    claim_families[[family]]$make(
      list(mean = at[[1L]], variance = at[[2L]]), call, family
    )
  }
  at <- c(moments$mean, moments$variance)
  fields <- make(at)
  parameters <- function(at) unlist(make(at)[fitted_parameter_names(family)])
  slopes <- jacobian(parameters, at, 1e-7 * at)
  list(
    fields = fields, covariance = slopes %*% moments$covariance %*% t(slopes)
  )
}

#' @rdname claim_by_moments
#' @noRd
exponential_by_mean <- function(paid, method, call) {
  claims <- row_sum(paid, paid$n)
  mean <- row_sum(paid, paid$total) / claims
  if (mean < 1e-70) {
    abort_nefrisk("The mean claim is below 1e-70; use a smaller unit.", call)
  }
  # Both methods give this mean, but only the likelihood assumes its variance.
  spread <- 1
  if (method == "moments") {
    check_enough_rows(length(paid$n), "rows with claims", call)
    spread <- row_sum(paid, (paid$total / mean - paid$n)^2) / claims
  }
  list(
    fields = make_exponential(list(mean = mean), call, "exponential"),
    covariance = matrix(spread / claims / mean^2)
  )
}

#' @rdname claim_by_moments
#' @noRd
totals_by_likelihood <- function(family, paid, call) {
  fixed <- summable_families[[family]]
  found <- core(core_fit_totals(paid, fixed, NA, core_settings()), call)
  alpha <- found[[1L]]
  claims <- row_sum(paid, paid$n)
  mean <- row_sum(paid, paid$total) / claims
  variance <- check_claim_variance(
    (1 - alpha) * mean^2 / exp(found[[2L]]), mean, call
  )
  # The mean is independent of alpha and of the log shape at a known mean; the
  # variance then moves with a power of the mean.
  inner <- diag(c(variance / claims, found[[4L]], 0))
  free <- is.na(fixed) && !is.na(found[[3L]])
  if (free) inner[c(6L, 8L, 9L)] <- found[c(5L, 5L, 3L)]
  on_variance <- variance * c(
    (2 - alpha) / (1 - alpha) / mean, -1, -1 / (1 - alpha)
  )
  slopes <- rbind(c(1, 0, 0), on_variance, c(0, 0, if (free) 1 else NA))
  kept <- if (is.na(fixed)) 1:3 else 1:2
  list(
    fields = list(mean = mean, variance = variance, alpha = alpha)[kept],
    covariance = (slopes %*% inner %*% t(slopes))[kept, kept],
    note = if (is.na(fixed) && !free) {
      paste0(
        "alpha is on its boundary, ", alpha,
        if (alpha == 0) ": the gamma law." else "."
      )
    }
  )
}
