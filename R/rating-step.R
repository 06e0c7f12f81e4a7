#' Choose rating factors
#'
#' `drop1()` fits again without each term in turn, and `add1()` with each of
#' some more. [step()] uses the two to search by AIC. All three take `fit$count`
#' or `fit$claim` of [fit_loss()], or a fit from [fit_tweedie()].
#'
#' @details
#' Each row is a full fit in the same family, with its own size, dispersion or
#' power. Its AIC and likelihood ratio are exact, as in
#' [anova()][anova.nefrisk_fit]. For Poisson counts the table is that of
#' [glm()]. For claims and totals, `glm()` approximates those two columns from
#' the deviance and Pearson's dispersion.
#'
#' `Deviance` is given if the law has [one][glm_methods]. So that the rows can
#' be compared, each is measured at the size or power of `object`. The F test is
#' that of `glm()`, and rests on the deviance alone.
#'
#' The likelihood ratio trusts the law. If the fit has warned that its tail is
#' too light, the tests find too many factors: choose them under a law that
#' fits, or ask more of them with a larger `k`.
#'
#' @param object A count or claim fit, or a Tweedie fit.
#' @param scope Formula, or character vector of terms: those to drop or to add.
#'   By default `drop1()` tries each that is not inside an interaction.
#' @param test String: `"none"`; `"LRT"` or `"Chisq"`, for the likelihood ratio;
#'   or `"F"`.
#' @inheritParams glm_methods
#' @return A data frame of class `anova`, with a row for `object` and one for
#'   each term.
#' @examples
#' motor <- swedish_motor()
#' motor[1:4] <- lapply(motor[1:4], factor)
#' fit <- fit_loss(
#'   motor, Claims, Payment, Insured, "negbin", "gamma",
#'   frequency = ~ Zone + Bonus, severity = ~ Zone + Kilometres
#' )
#' drop1(fit$claim, test = "LRT")
#' add1(fit$count, ~ . + Make + Kilometres)
#'
#' chosen <- step(fit$claim, ~ Zone + Kilometres + Make, trace = 0)
#' update(fit, severity = formula(chosen))
#' @importFrom stats add1 drop1
#' @export
drop1.nefrisk_fit <- function(object, scope, scale = 0,
                              test = c("none", "LRT", "Chisq", "F"), k = 2,
                              ...) {
  call <- environment()
  check_one_part(object, "drop1")
  k <- check_penalty(scale, k)
  test <- check_term_test(test, object, call)
  if (missing(scope)) scope <- stats::drop.scope(fit_terms(object))
  if (!is.character(scope)) scope <- labels(scope_terms(object, scope, call))
  design <- object[["design"]]
  dropped <- match(term_keys(scope), term_keys(names(design$blocks)))
  if (anyNA(dropped)) {
    abort_nefrisk(
      "{.arg scope} has {.code {scope[is.na(dropped)]}}, which the formula
       lacks."
    )
  }
  if (length(dropped) > 0L && length(design$blocks) == 1L) {
    abort_nefrisk(c(
      "Without {.code {scope}} there is no coefficient to estimate.",
      i = "Give the formula an intercept."
    ))
  }
  object$data <- fitted_rows(object)
  guess <- guess_without(object)
  without <- function(i) {
    kept <- seq_along(design$blocks) != dropped[[i]]
    object$design <- with_blocks(design, kept)
    object$design$guess <- guess(kept[attr(design$contrasts, "assign")])
    refit(object, object$data, call)
  }
  term_table(object, scope, without, -1, test, k)
}

#' @rdname drop1.nefrisk_fit
#' @export
add1.nefrisk_fit <- function(object, scope, scale = 0,
                             test = c("none", "LRT", "Chisq", "F"), k = 2,
                             ...) {
  call <- environment()
  check_one_part(object, "add1")
  check_present(scope)
  k <- check_penalty(scale, k)
  test <- check_term_test(test, object, call)
  env <- step_caller() %||% caller_env()
  if (!is.character(scope)) {
    wanted <- scope_terms(object, scope, call)
    if (!all(term_keys(labels(terms(object))) %in% term_keys(labels(wanted)))) {
      abort_nefrisk(
        "{.arg scope} must keep the fit's own terms, as in {.code ~ . + Area}."
      )
    }
    env <- environment(scope)
    scope <- stats::add.scope(object, wanted)
  }
  if (length(scope) == 0L || anyNA(scope)) {
    abort_nefrisk("{.arg scope} has no term to add to the formula.")
  }
  data <- fit_source(object, call)$data
  if (!is_rated(object)) object <- with_formula(object, ~1, call)
  with_term <- function(i) {
    change <- with_cause(
      stats::as.formula(paste("~ . +", scope[[i]]), env), data, "scope", call
    )
    with_formula(object, changed_formula(object, change, call), call)
  }
  noting_once(term_table(object, scope, with_term, 1, test, k))
}

# Past this standard error a likelihood is far from normal, as it is for a level
# with few claims or none.
most_guessed_error <- 1

#' A guess at a fit's coefficients once some are dropped
#'
#' It is the mean of their normal law, given that the others are 0. That spares
#' about half the steps of a search.
#'
#' @param fit A count, claim or Tweedie fit.
#' @return A function of a logical vector, the coefficients that are `kept`. It
#'   gives a numeric vector, or `NULL` for no guess.
#' @noRd
guess_without <- function(fit) {
  own <- is_relativity(fit)
  at <- unname(coef(fit)[own])
  covariance <- vcov(fit)[own, own, drop = FALSE]
  errors <- sqrt(diag(covariance))
  function(kept) {
    if (isTRUE(max(errors) < most_guessed_error)) {
      dropped <- stats::cov2cor(covariance[!kept, !kept, drop = FALSE])
      pull <- solve(dropped, at[!kept] / errors[!kept], tol = 0) / errors[!kept]
      at[kept] - c(covariance[kept, !kept, drop = FALSE] %*% pull)
    }
  }
}

#' Check the `test` of a term
#'
#' @param test,scope The arguments, of any type.
#' @param fit A count, claim or Tweedie fit.
#' @param call Environment that errors are reported against.
#' @noRd
check_term_test <- function(test, fit, call) {
  tests <- c("none", "LRT", "Chisq", "F")
  if (rlang::is_string(test)) test <- c(tests, test)[[pmatch(test, tests, 5L)]]
  test <- check_choice(test, tests, "test", call)
  if (test == "F") check_deviance(fit, call)
  test
}

#' @describeIn check_term_test The terms of a `scope` that is not text.
#' @noRd
scope_terms <- function(fit, scope, call) {
  if (!rlang::is_formula(scope)) {
    abort_nefrisk(
      "{.arg scope} must be a formula or the names of terms, not
       {describe(scope)}.",
      call
    )
  }
  stats::terms(stats::update(formula(fit), scope))
}

#' Terms in a form that is the same for a:b and b:a
#'
#' @param terms Character vector, or `NULL`.
#' @noRd
term_keys <- function(terms) {
  pieces <- strsplit(as.character(terms), ":", fixed = TRUE)
  vapply(pieces, function(own) paste(sort(own), collapse = ":"), "")
}

#' The environment that a running [step()] was called from, or `NULL`
#'
#' It passes terms on as text, and their variables are the user's, not its own.
#'
#' @noRd
step_caller <- function() {
  for (frame in rev(seq_len(sys.nframe()))) {
    if (identical(sys.function(frame), stats::step)) {
      return(do.call(parent.frame, list(), envir = sys.frame(frame)))
    }
  }
}

#' The table of `drop1()` or `add1()`
#'
#' @param fit A count, claim or Tweedie fit.
#' @param scope Character vector of terms.
#' @param changed Function of the position of a term that gives the other fit.
#' @param sign Number: 1 if that has the term added, and -1 if it is dropped.
#' @param test String from `check_term_test()`.
#' @param k Number: the penalty for each coefficient.
#' @noRd
term_table <- function(fit, scope, changed, sign, test, k) {
  first <- if (has_deviance(fit)) fit_deviance(fit) else NA
  # Only the figures of each fit are kept, since its design may be large.
  figures <- function(other) {
    own <- other$log_likelihood
    deviance <- if (fit$family == "poisson") {
      first + 2 * (fit$log_likelihood - own)
    } else if (!is.na(first)) {
      fit_deviance(fit, other)
    }
    c(fit_rank(other), deviance %||% NA, penalised(other, k), own)
  }
  found <- cbind(figures(fit), vapply(seq_along(scope), function(i) {
    figures(changed(i))
  }, numeric(4L)))
  gain <- function(row) c(NA, sign * (found[row, -1L] - found[row, 1L]))
  df <- gain(1L)
  table <- data.frame(
    Df = df, Deviance = found[2L, ], AIC = found[3L, ],
    row.names = make.unique(c("<none>", scope))
  )
  tested <- replace(df, df <= 0, NA)
  if (test == "F") {
    # The spread is that of the larger fit of each two.
    larger <- if (sign > 0) found else found[, 1L, drop = FALSE]
    left <- fit$nobs - larger[1L, ]
    ratio <- pmax(-gain(2L), 0) / tested / (larger[2L, ] / left)
    table[["F value"]] <- ratio
    table[["Pr(>F)"]] <- stats::pf(ratio, tested, left, lower.tail = FALSE)
  } else if (test != "none") {
    table$LRT <- pmax(2 * gain(4L), 0)
    table[["Pr(>Chi)"]] <- stats::pchisq(table$LRT, tested, lower.tail = FALSE)
  }
  if (is.na(first)) table$Deviance <- NULL
  title <- paste("Single term", if (sign > 0) "additions" else "deletions")
  structure(
    table,
    heading = c(title, "\nModel:", deparse(stats::formula(fit_terms(fit)))),
    class = c("anova", "data.frame")
  )
}
