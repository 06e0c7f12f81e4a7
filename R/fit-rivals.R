# A family that was chosen from the data might as well have been another. Its
# rivals are the families that fit nearly as well. But all of those are ruled by
# the many small claims, and can miss the tail together. So where the choice was
# left open, tails fitted to the largest claims alone are rivals too.

rival_limits <- list(
  aic = 6, # a family that loses by more has under a twentieth of the odds
  # Of n claims, a tail has `scale` n^`power`, and at most a `share`. A second
  # has half as many, if that is at least `least`. Fewer claims give wilder
  # tails, and more a bias. These, and the tails' `weight` against all the
  # families, were set on the laws of inst/bench/breach-rate.R.
  tail = list(scale = 2, power = 0.6, share = 0.5, least = 30, weight = 2 / 3),
  # Rivals disagree if they differ by this `factor` on the claim that comes once
  # in so many `samples` like the data. That is 200 years, if those are of ten.
  factor = 2, samples = 20
)

#' A fit and its rivals, all by maximum likelihood
#'
#' @param fit A fit whose parameters are drawn together.
#' @return A list of the `fits`, its own first; their `weights`, which add up to
#'   1; and whether each is a `tail`.
#' @noRd
rival_fits <- function(fit) {
  estimate <- estimator(fit_part(fit), fit[["design"]])
  own <- fit
  if (fit$method != "mle") {
    own <- estimate(fitted_family(fit), fit$data, "mle", NULL)
  }
  # Close by moments says little, and older fits name only their `rivals`.
  families <- if (fit$method == "mle") fit[["close_rivals"]]
  families <- families %||% fit[["rivals"]]
  # On such rows the stable law costs a hundred times as much as any other.
  if (is_partial(fit$data)) families <- setdiff(families, "stable")
  fits <- quiet_fits(families, estimate, fit$data, list(own))
  fits <- fits[c(TRUE, !vapply(fits[-1L], is_limiting_claim, NA))]
  gaps <- vapply(fits, stats::AIC, 0)
  gaps <- gaps - min(gaps)
  kept <- c(TRUE, gaps[-1L] <= rival_limits$aic)
  weights <- exp(-gaps[kept] / 2) / sum(exp(-gaps[kept] / 2))
  tails <- tail_rivals(fit)
  shares <- rep(rival_limits$tail$weight / length(tails), length(tails))
  list(
    fits = c(fits[kept], tails),
    weights = c(weights * (1 - sum(shares)), shares),
    tail = rep(c(FALSE, TRUE), c(sum(kept), length(tails)))
  )
}

#' @describeIn rival_fits Is it a claim that ran to a limit of its family? It is
#'   then the law of a simpler rival over again. An edge is no such limit.
#' @noRd
is_limiting_claim <- function(fit) {
  fit_part(fit) == "claim" && any(
    grepl("boundary", fit$note) & !grepl("(least|greatest) claim", fit$note)
  )
}

#' @describeIn rival_fits The splices whose tails are fitted to the largest
#'   claims, as a list.
#' @noRd
tail_rivals <- function(fit) {
  rows <- tail_rival_rows(fit)
  if (!is.null(rows)) {
    Filter(length, lapply(tail_rival_points(rows), tail_rival, rows))
  }
}

#' One such splice, or `NULL` if it cannot be fitted
#'
#' @param at Number: its point.
#' @inheritParams tail_rival_points
#' @noRd
tail_rival <- function(at, rows) {
  estimate <- function(body, rows, method, call) {
    estimate_splice(splice_form(body, "gpd"), rows, at, call)
  }
  # Claims that thin out from a threshold on hardly fix the parameters of the
  # other bodies, so the first that is close enough is taken.
  bodies <- c(
    if (least_threshold(rows) > 0) "gpd", "lognormal", "weibull", "gamma"
  )
  fits <- tryCatch(
    quiet_fits(bodies, estimate, rows, list()),
    nefrisk_error = function(error) list()
  )
  aic <- vapply(fits, stats::AIC, 0)
  Find(function(fit) stats::AIC(fit) <= min(aic) + rival_limits$aic, fits)
}

#' @describeIn rival_fits The rows of those splices, or `NULL`. Among totals the
#'   single claims are a fair sample, if they are most of the claims.
#' @noRd
tail_rival_rows <- function(fit) {
  open <- fit[["any_family"]] %||%
    (!is.null(fit[["rivals"]]) &&
       all(auto_claims %in% c(fitted_family(fit), fit$rivals)))
  if (!open || is_rated(fit)) {
    return(NULL)
  }
  rows <- claim_rows(fit$data)
  claims <- row_sum(rows, rows$n)
  if (max(rows$n) > 1) rows <- lapply(rows, `[`, rows$n == 1)
  known <- row_sum(rows, (rows$upper %||% rows$total) < Inf)
  if (known >= 2L * least_tail_claims && row_count(rows) >= claims / 2 &&
        !any(is_banded(rows))) {
    rows
  }
}

#' Where their tails start, from the lowest
#'
#' @param rows List from `tail_rival_rows()`.
#' @noRd
tail_rival_points <- function(rows) {
  if (!is.null(rows$upper)) rows <- lapply(rows, `[`, rows$upper < Inf)
  size <- row_count(rows)
  rule <- rival_limits$tail
  claims <- floor(min(rule$scale * size^rule$power, rule$share * size))
  claims <- c(claims, if (claims / 2 >= rule$least) claims %/% 2)
  unique(rows$total[ranked_rows(rows$total, rows$weights, claims + 1)])
}

#' How far a claim fit's rivals disagree about the far tail, or `NULL` if little
#'
#' @param fit A claim fit.
#' @param fits List of the fits that it was chosen from.
#' @return A numeric vector: the `least` and the `most` that they make of the
#'   largest claim in `one_in`.
#' @noRd
tail_doubt <- function(fit, fits) {
  if (length(fits) == 1L || is_rated(fit)) {
    return(NULL)
  }
  close <- vapply(fits, fitted_family, "") %in% fit$close_rivals
  claims <- rival_limits$samples * row_sum(fit$data, fit$data$n)
  one_in <- signif(claims, 1L)
  amounts <- c(
    vapply(c(list(fit), fits[close]), qclaim, 0, p = 1 - 1 / one_in),
    far_tail_claim(fit, one_in)
  )
  if (isTRUE(max(amounts) > rival_limits$factor * min(amounts))) {
    c(one_in = one_in, least = min(amounts), most = max(amounts))
  }
}

#' @describeIn tail_doubt The largest claim in a number `one_in` by the first
#'   tail of `tail_rivals()`, or `NULL`. The body has no part in it.
#' @noRd
far_tail_claim <- function(fit, one_in) {
  rows <- tail_rival_rows(fit)
  if (is.null(rows)) {
    return(NULL)
  }
  at <- tail_rival_points(rows)[[1L]]
  found <- scan_tails(rows, "gpd", at)
  if (length(found) > 0L) {
    law <- new_claim("gpd", found[[1L]]$fields)
    starts <- row_starts(tail_rows(rows, at), law)
    share <- found[[1L]]$claims / row_count(rows)
    qclaim(
      min(1, 1 / (one_in * share)), mixed_above(law, starts$at, starts$weight),
      lower.tail = FALSE
    )
  }
}

#' @describeIn tail_doubt What print() says of it.
#' @noRd
tail_doubt_line <- function(fit) {
  far <- fit[["tail_doubt"]]
  if (!is.null(far)) {
    shown <- show_number(signif(far, 3L))
    paste0(
      "Plausible laws put the 1 in ", shown[["one_in"]], " claim at ",
      shown[["least"]], " to ", shown[["most"]], ": see predictive_model()."
    )
  }
}

#' @export
format.nefrisk_claim_fit <- function(x, ...) c(NextMethod(), tail_doubt_line(x))

#' @export
format.nefrisk_loss_fit <- function(x, ...) {
  c(NextMethod(), if (is_listing(x)) listing_lines(x), tail_doubt_line(x$claim))
}
