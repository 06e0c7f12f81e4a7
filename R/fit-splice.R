#' Fit the tail of the claims apart from their body
#'
#' One law for all claims is fitted to the many small ones, and can miss the few
#' that make the capital. A splice fits the claims above a point `at` by
#' themselves, with the law that such excesses tend to.
#'
#' @details
#' An empirical body is the claims themselves; where thresholds differ or claims
#' are censored, it comes from their product-limit (Kaplan-Meier) estimate. It
#' has no density, so the log likelihood is then that of the tail alone, and
#' cannot be compared with another fit's. A parametric body is fitted by maximum
#' likelihood, given that its claims are at most `at`.
#'
#' Without `at`, the point is the one whose fitted tail has the least
#' Kolmogorov-Smirnov distance from the claims above it. For a generalised
#' Pareto tail that is the rule of Pickands, here with maximum likelihood in
#' place of his quartiles; for a Pareto tail, that of Clauset, Shalizi and
#' Newman. It is sought among about 20 points, which leave from 20 claims to a
#' quarter of them in the tail; in a small sample, up to half.
#'
#' Capital can depend strongly on that point. [autoplot()][autoplot.nefrisk_fit]
#' shows how, and [risk_interval()] chooses it anew for each resample. The
#' standard errors take it as given.
#'
#' @inheritSection fit_claim Claims as they are recorded
#' @param total Numeric vector: the amount of each claim, before any deductible.
#' @param body String: `"empirical"`, or a family from [fit_claim()].
#' @param tail String: `"gpd"` for generalised Pareto, or `"pareto"` for
#'   \eqn{P(Y > y) \propto y^{-shape}}, which may also be called `"pareto1"`.
#' @param at Number, or `NULL` to choose it. At least 10 uncensored claims must
#'   exceed it.
#' @inheritParams fit_claim
#' @return A law from [claim_splice()] that is also a fit: see [fit_methods].
#'   Its coefficients are those of the tail, the `weight` of the tail among
#'   claims above the least threshold, and those of the body after `body_`.
#' @references Pickands, J. (1975). Statistical inference using extreme order
#'   statistics. *The Annals of Statistics*, 3, 119--131.
#'
#'   Clauset, A., Shalizi, C. R. and Newman, M. E. J. (2009). Power-law
#'   distributions in empirical data. *SIAM Review*, 51, 661--703.
#'
#'   The two rules are credited as in the help of the package mev, for
#'   `thselect.pickands()` and `thselect.mdps()`.
#' @seealso [diagnose()], and `vignette("large-losses")`.
#' @examples
#' set.seed(1)
#' claims <- rclaim(2000, claim_dist("burr", shape1 = 1, shape2 = 2, scale = 5))
#' fit <- fit_splice(claims)
#' fit
#' autoplot(fit, "shape")
#' fit_splice(claims, body = "lognormal", at = 15)
#' @export
fit_splice <- function(total, body = "empirical", tail = "gpd", at = NULL,
                       threshold = 0, censored = FALSE) {
  call <- environment()
  check_present(total)
  body <- check_choice(body, c("empirical", fitted_claim_families()))
  tail <- check_choice(tail, c("gpd", "pareto", "pareto1"))
  if (tail == "pareto") tail <- "pareto1"
  if (!is.null(at)) at <- check_number(at, 1e-70, 1e90)
  rows <- recorded_rows(total, 1, threshold, censored, NULL, NULL, call)
  fit <- estimate_splice(splice_form(body, tail), rows, at, call)
  if (is.null(at)) inform_splice_point(fit)
  report_fit(fit)
}

#' Say where a splice point was put
#'
#' @param fit A splice fit.
#' @noRd
inform_splice_point <- function(fit) {
  inform_nefrisk(
    "Chose to splice at {show_number(fit$at)}, by the least Kolmogorov-Smirnov
     distance; {show_number(fit$tail_claims)} claims lie above."
  )
}

#' The name of a splice, which serves as its family in a fit
#'
#' @param body,tail,form Character vectors.
#' @noRd
splice_form <- function(body, tail) paste(body, "+", tail)

#' @describeIn splice_form Its body and its tail, or a plain family by itself.
#' @noRd
form_parts <- function(form) strsplit(form, " + ", fixed = TRUE)[[1L]]

#' Fit a splice to checked rows
#'
#' The likelihood is that of the claims censored at `at`, times that of the
#' claims above it with `at` as their threshold, so the two are fitted apart.
#'
#' @param form String from `splice_form()`.
#' @param at Number, or `NULL` to choose it.
#' @inheritParams estimate_count
#' @noRd
estimate_splice <- function(form, rows, at, call) {
  rows <- known_rows(rows, "total", call)
  paid <- claim_rows(rows)
  families <- form_parts(form)
  chosen <- is.null(at)
  at <- at %||% choose_splice_point(paid, families[[2L]], call)
  beyond <- tail_rows(paid, at)
  check_tail_claims(beyond, at, call)
  tail <- fit_tail(families[[2L]], beyond, at, call)
  body <- fit_body(families[[1L]], paid, at, call)
  estimates <- c(tail$estimates, body$estimates)
  own <- seq_along(estimates) > length(tail$estimates) + 1L
  names(estimates)[own] <- paste0("body_", names(estimates)[own])
  fit <- new_fit(
    splice_above(
      body$law, new_claim(families[[2L]], tail$fields), at,
      estimates[["weight"]], paid
    ),
    "nefrisk_claim_fit", "mle", estimates,
    side_by_side(tail$covariance, body$covariance),
    tail$log_likelihood + body$log_likelihood, row_count(paid), rows,
    c(
      sprintf("In the tail: %s", tail$note),
      sprintf("In the body: %s", body$note)
    ),
    df = length(estimates) + chosen
  )
  fit[splice_fields] <- list(form, chosen, row_count(beyond))
  as_recorded(with_ground_up(fit))
}

splice_fields <- c("form", "chosen_at", "tail_claims")

#' The claims of a splice's tail, and those of its body
#'
#' @param rows List from `claim_rows()`.
#' @param at Number.
#' @noRd
tail_rows <- function(rows, at) {
  rows <- lapply(rows, `[`, is_beyond(rows, at))
  rows$threshold <- pmax(rows$threshold %||% numeric(length(rows$n)), at)
  rows
}

#' @describeIn tail_rows Which are in the tail; one censored at `at` is.
#' @noRd
is_beyond <- function(rows, at) {
  rows$total >= at & (rows$upper %||% rows$total) > at
}

#' @rdname tail_rows
#' @noRd
body_rows <- function(rows, at) {
  rows$upper <- replace(rows$upper %||% rows$total, is_beyond(rows, at), Inf)
  rows$total <- pmin(rows$total, at)
  if (is.null(rows$threshold)) rows else lapply(rows, `[`, rows$threshold <= at)
}

#' @describeIn tail_rows Refuse a tail of too few claims, against the
#'   environment `call`.
#' @noRd
check_tail_claims <- function(rows, at, call) {
  known <- row_sum(rows, (rows$upper %||% rows$total) < Inf)
  if (known < least_tail_claims) {
    abort_nefrisk(
      c(
        "Too few claims are in the tail: {known} uncensored above
         {describe(at)}, and at least {least_tail_claims} are needed.",
        i = "Lower {.arg at}, or fit one law with {.fn fit_claim}."
      ),
      call
    )
  }
  check_claims_vary(rows$total, call)
}

least_tail_claims <- 10L

#' The parts of a splice, each as a list like that of `claims_by_search()`
#'
#' @param family String.
#' @param rows List from `tail_rows()`; for the body, from `claim_rows()`.
#' @param at Number.
#' @param near Named numeric vector to start from, or `NULL`.
#' @inheritParams estimate_count
#' @noRd
fit_tail <- function(family, rows, at, call, near = NULL) {
  held <- stats::setNames(list(at), if (family == "gpd") "location" else "min")
  claims_by_search(family, rows, call, held, near)
}

#' @describeIn fit_tail It also has the `law`, and its estimates start with the
#'   tail's weight.
#' @noRd
fit_body <- function(family, rows, at, call) {
  rows <- body_rows(rows, at)
  steps <- core_product_limit(rows)
  last <- length(steps$at)
  if (last == 0L || steps$tail[[last]] == 0) {
    abort_nefrisk(
      c(
        if (last == 0L) {
          "No uncensored claim is at or below {describe(at)}, so the splice has
           no body."
        } else {
          "No claim with a low enough threshold exceeds
           {describe(steps$at[steps$tail == 0][[1L]])}, so nothing shows how
           many claims reach the tail."
        },
        i = "Fit the larger claims alone, with {.fn fit_claim} and a
             {.arg threshold}."
      ),
      call
    )
  }
  weight <- steps$tail[[last]]
  if (family == "empirical") {
    masses <- -diff(c(1, steps$tail))
    return(list(
      law = claim_dist("empirical", values = steps$at, weights = masses),
      estimates = c(weight = weight), log_likelihood = 0,
      covariance = weight^2 * steps$log_variance[[last]]
    ))
  }
  check_claims_vary(steps$at, call)
  found <- claims_by_search(family, rows, call, splice = c(at, weight))
  c(found, list(law = new_claim(family, found$fields)))
}

#' A splice of the claims above the least threshold
#'
#' @inheritParams claim_splice
#' @param rows List from `claim_rows()`.
#' @noRd
splice_above <- function(body, tail, at, weight, rows) {
  if (body$family != "empirical") body <- law_above(body, least_threshold(rows))
  claim_splice(body, tail, at, weight)
}

#' @describeIn splice_above The `fit` of one, with its `ground_up` law. An
#'   empirical body says nothing of claims below the threshold.
#' @noRd
with_ground_up <- function(fit) {
  fit$ground_up <- bare_law(fit)
  if (fit$body$family == "above") {
    body <- fit$body$claim
    logs <- pclaim(c(fit$body$threshold, fit$at), body, log.p = TRUE)
    odds <- fit$weight / (1 - fit$weight) * -expm1(logs[[1L]] - logs[[2L]])
    fit$ground_up <- claim_splice(body, fit$tail, fit$at, odds / (1 + odds))
  }
  fit
}
