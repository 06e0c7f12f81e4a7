#' Compare and change fits with rating factors
#'
#' `anova()` of one fit adds the terms of each formula in turn, and tests each
#' by the likelihood ratio. Of several fits to the same rows, it tests each
#' against the one before, which should be nested in it. `update()` fits again
#' with some arguments changed.
#'
#' @section Updating:
#' In a formula, `.` stands for what it had before.
#'
#' | `object` | Takes | Gives |
#' |---|---|---|
#' | From [fit_loss()] | Its arguments, by name | A whole fit |
#' | Its `count` or `claim` | A formula, and `data` | That part, in its family |
#' | From [fit_tweedie()] | A formula, and its arguments | A Tweedie fit |
#'
#' `update(fit, frequency = formula(chosen))` puts a part that [step()] has
#' chosen back in its tariff.
#'
#' @param object A fit from [fit_loss()] or one of its parts, or a fit from
#'   [fit_tweedie()].
#' @param ... For `anova()`, more fits; a `test` other than `"Chisq"` or `"LRT"`
#'   is ignored, with a warning. For `update()`, what to change.
#' @param evaluate Logical: fit now? Otherwise the result is a call that does.
#' @return `anova()` gives a data frame of class `anova`, and `update()` a fit.
#' @seealso [drop1()][drop1.nefrisk_fit] and [glm_methods].
#' @examples
#' motor <- transform(swedish_motor(), Zone = factor(Zone), Make = factor(Make))
#' fit <- fit_loss(
#'   motor, Claims, Payment, Insured, "negbin", "gamma",
#'   frequency = ~ Zone + factor(Bonus), severity = ~Zone
#' )
#' anova(fit)
#' anova(fit, update(fit, frequency = ~ . + Make))
#' @importFrom stats anova update
#' @export
anova.nefrisk_fit <- function(object, ...) {
  call <- environment()
  check_fit(object)
  others <- list(...)
  warn_other_test(others[["test"]])
  others <- others[rlang::names2(others) != "test"]
  parts <- unname(formula_parts(object))
  table <- if (length(others) > 0L) {
    for (other in others) check_same_rows(object, other, call)
    ratio_tests(
      c(list(object), others), paste("Fit", seq_len(...length() + 1L))
    )
  } else if (length(parts) > 0L) {
    do.call(rbind, lapply(parts, terms_in_turn, call))
  } else {
    abort_nefrisk("This fit has no rating factors; give another to compare.")
  }
  structure(
    table,
    heading = "Likelihood-ratio tests\n", class = c("anova", "data.frame")
  )
}

#' Warn of a test that [anova.glm()] has, and that is not the likelihood ratio
#'
#' @param test The argument, of any type.
#' @noRd
warn_other_test <- function(test) {
  same <- rlang::is_string(test) && !is.na(pmatch(test, c("Chisq", "LRT")))
  if (!same && !is.null(test) && !isFALSE(test)) {
    warn_nefrisk(c(
      "{.code test = {describe(test)}} is not offered; these are chi-squared
       tests of the likelihood ratio.",
      i = "Each fit's likelihood has its own dispersion already. Leave out
           {.arg test}."
    ))
  }
}

#' Each fit tested against the one before
#'
#' @param fits List of fits.
#' @param labels Character vector, at least as long.
#' @noRd
ratio_tests <- function(fits, labels) {
  logs <- vapply(fits, `[[`, 0, "log_likelihood")
  added <- c(NA, diff(vapply(fits, `[[`, 0, "df")))
  ratio <- c(NA, 2 * diff(logs)) * sign(added)
  chance <- stats::pchisq(ratio, abs(added), lower.tail = FALSE)
  data.frame(
    Df = added, logLik = logs, AIC = vapply(fits, stats::AIC, 0), Chisq = ratio,
    "Pr(>Chisq)" = ifelse(added == 0, NA, chance),
    row.names = labels[seq_along(fits)], check.names = FALSE
  )
}

#' @describeIn ratio_tests Those of a `fit` with a design, with errors
#'   against the environment `call`.
#' @noRd
terms_in_turn <- function(fit, call) {
  design <- fit$design
  fits <- lapply(seq_along(design$blocks), function(last) {
    fit$design <- with_blocks(design, seq_along(design$blocks) <= last)
    refit(fit, fit$data, call)
  })
  ratio_tests(fits, paste0(design$arg, ": ", names(design$blocks)))
}

#' @describeIn ratio_tests Refuse an `other` fit, of any type, that is not to
#'   the rows of `fit`.
#' @noRd
check_same_rows <- function(fit, other, call) {
  check_fit(other, "...", call)
  observed <- function(fit) list(fit_part(fit), fit$data$n, fit$data$total)
  if (!identical(observed(fit), observed(other))) {
    abort_nefrisk(
      "The fits are not to the same counts and totals, so their likelihoods
       cannot be compared.",
      call
    )
  }
  # The likelihood of a splice with an empirical body is that of its tail.
  recorded <- function(fit) {
    c(
      lapply(c("threshold", "upper", "weights"), function(x) fit$data[[x]]),
      if (startsWith(fit[["form"]] %||% "", "empirical")) fit$at
    )
  }
  if (!identical(recorded(fit), recorded(other))) {
    warn_nefrisk(c(
      "The likelihoods are not of the same records, so the test means nothing.",
      i = "Give the fits the same thresholds, limits and weights. That of a
           splice with an empirical body is of its tail alone."
    ))
  }
}
