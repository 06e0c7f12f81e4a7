#' Methods for fits
#'
#' A fit from [fit_loss()], [fit_count()] or [fit_claim()] goes wherever its
#' model or law goes, and has the usual methods of a fitted model, with
#' [AIC()] and [BIC()]. So has one with rating factors, whose coefficients are
#' named as in [glm()] and followed by any size, dispersion or shape. Those of
#' [fit_tweedie()] stand alone. See also the [glm_methods].
#'
#' Standard errors come from the observed information or, for a moment fit, from
#' the delta method. A parameter on its boundary has none. Intervals are normal
#' on the log scale (the logit scale for `alpha` and `prob`), so that they stay
#' in range; and on its own scale for a parameter that may be negative.
#'
#' @param object,x A fit.
#' @param parm Character or numeric vector: which parameters. The default is
#'   all.
#' @param level,conf.level Number between 0 and 1: the coverage.
#' @param conf.int Logical: add the ends of the intervals?
#' @param exponentiate Logical: give the coefficients of rating factors, and
#'   their intervals, as relativities?
#' @param nsim Whole number of data sets to simulate.
#' @param seed Whole number for [set.seed()], or `NULL` to use the generator as
#'   it stands.
#' @param ... For `summary()` of a loss fit, passed to
#'   [summary.nefrisk_model()]; otherwise ignored.
#' @return As for [lm()]. `simulate()` gives a data frame with a column for each
#'   data set: totals at the rows' exposures, counts for a count fit, or totals
#'   given the rows' counts for a claim fit. A weighted row is repeated. Claims
#'   are above their rows' thresholds and capped at their limits, but not
#'   banded. `tidy()` gives a data frame with a row for each parameter, and
#'   `glance()` one with a single row.
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' fit <- fit_loss(cities, Claims, Payment, count = "abel", claim = "invgauss")
#' summary(fit)
#' confint(fit)
#' glance(fit)
#' head(simulate(fit, 2, seed = 1))
#' @name fit_methods
#' @importFrom stats coef confint logLik nobs simulate vcov
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @rdname fit_methods
#' @export
coef.nefrisk_fit <- function(object, ...) object$coefficients

#' @rdname fit_methods
#' @export
vcov.nefrisk_fit <- function(object, ...) object$covariance

#' @rdname fit_methods
#' @export
nobs.nefrisk_fit <- function(object, ...) object$nobs

#' @rdname fit_methods
#' @export
logLik.nefrisk_fit <- function(object, ...) {
  structure(
    object$log_likelihood,
    df = object$df, nobs = object$nobs, class = "logLik"
  )
}

#' @rdname fit_methods
#' @export
confint.nefrisk_fit <- function(object, parm, level = 0.95, ...) {
  level <- check_number(level, 0, 1, open = TRUE)
  estimates <- coef(object)
  probs <- (1 + c(-level, level)) / 2
  reach <- sqrt(diag(vcov(object))) %o% stats::qnorm(probs)
  kinds <- kinds_of(object)
  ends <- on_scales(estimates, kinds, "to") +
    reach * on_scales(estimates, kinds, "slope")
  for (side in 1:2) ends[, side] <- on_scales(ends[, side], kinds, "back")
  colnames(ends) <- sprintf("%.12g %%", 100 * probs)
  if (missing(parm)) {
    return(ends)
  }
  known <- if (is.numeric(parm)) seq_along(estimates) else names(estimates)
  if (is.object(parm) || !all(parm %in% known)) {
    abort_nefrisk(
      "{.arg parm} must pick from {.val {names(estimates)}}, not
       {describe(parm)}."
    )
  }
  ends[parm, , drop = FALSE]
}

#' @rdname fit_methods
#' @export
summary.nefrisk_fit <- function(object, ...) {
  result <- NextMethod()
  result$heading <- format(object)
  result$coefficients <- tidy(object, conf.int = TRUE)
  result
}

#' @rdname fit_methods
#' @export
tidy.nefrisk_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ...,
                             exponentiate = FALSE) {
  table <- data.frame(
    term = names(coef(x)), estimate = unname(coef(x)),
    std.error = sqrt(unname(diag(vcov(x))))
  )
  if (check_flag(conf.int)) {
    table[c("conf.low", "conf.high")] <- unname(confint(x, level = conf.level))
  }
  if (check_flag(exponentiate)) {
    ends <- names(table) %in% c("estimate", "conf.low", "conf.high")
    table[is_relativity(x), ends] <- exp(table[is_relativity(x), ends])
  }
  table
}

#' @rdname fit_methods
#' @export
glance.nefrisk_fit <- function(x, ...) {
  families <- if (fit_part(x) == "loss") {
    list(count = fitted_family(x$count), claim = fitted_family(x$claim))
  } else {
    list(family = fitted_family(x))
  }
  table <- data.frame(
    families,
    method = x$method, logLik = x$log_likelihood, AIC = stats::AIC(x),
    BIC = stats::BIC(x), df = x$df, nobs = x$nobs
  )
  if (is_tweedie(x)) data.frame(table, x[c("power", "dispersion")]) else table
}

#' @rdname model_methods
#' @export
format.nefrisk_fit <- function(x, ...) {
  unit <- if (is.null(x$data$exposure)) "one row" else "one unit of exposure"
  claim <- fit_part(x) == "claim"
  law <- NextMethod()
  # One law says more than the many copies of it that thresholds make.
  if (!is.null(x[["above_least"]])) {
    ends <- show_number(range(claim_rows(x$data)$threshold))
    law <- c(
      paste0(
        "Mixed over thresholds from ", ends[[1L]], " to ", ends[[2L]], ": ",
        show_fields(unclass(x)[moment_names])
      ),
      "At the least threshold:", paste0("  ", format(x$above_least))
    )
  }
  c(
    law,
    paste0(
      "Fitted by ", if (x$method == "mle") "maximum likelihood" else "moments",
      " to ", show_number(x$nobs), " rows", if (claim) " with claims",
      "; describes ", if (claim) "one claim" else unit, "."
    ),
    if (claim) record_lines(x), likelihood_lines(x)
  )
}

#' The last lines that print() shows of any fit
#'
#' @param x A fit.
#' @noRd
likelihood_lines <- function(x) {
  c(
    sprintf("Log likelihood %.2f, AIC %.2f", x$log_likelihood, stats::AIC(x)),
    if (length(x$note) > 0L) paste("Note:", x$note)
  )
}

#' What print() says of how a fit's claims were recorded, and of its splice
#'
#' @param fit A claim fit.
#' @noRd
record_lines <- function(fit) {
  rows <- claim_rows(fit$data)
  counts <- c(
    "have a threshold" = row_sum(rows, rows$threshold > 0),
    "are censored" = row_sum(rows, rows$upper == Inf),
    "are in bands" = row_sum(rows, is_banded(rows))
  )
  counts <- counts[counts > 0]
  c(
    if (length(counts) > 0L) {
      paste0(
        "Of those, ", toString(paste(show_number(counts), names(counts))), "."
      )
    },
    if (fit$family == "splice") {
      paste0(
        "The tail has ", show_number(fit$tail_claims), " claims",
        if (fit$chosen_at) ", chosen by Kolmogorov-Smirnov distance",
        if (fit$body$family == "empirical") "; the likelihood is theirs alone",
        "."
      )
    }
  )
}
