#' The families that an argument names, or that "auto" or "all" stands for
#'
#' @param x The argument, of any type.
#' @param known,auto Character vectors.
#' @inheritParams check_number
#' @noRd
check_families <- function(x, known, auto, arg, call) {
  check_present(x, arg, call)
  if (is_family_set(x)) {
    return(if (x == "all") known else auto)
  }
  several <- is.character(x) && length(x) > 1L
  choices <- c(if (!several) c("auto", "all"), known)
  unique(vapply(
    if (several) x else list(x), check_choice, "", choices, arg, call
  ))
}

#' @describeIn check_families Does it leave the choice to the package?
#' @noRd
is_family_set <- function(x) {
  is.character(x) && length(x) == 1L && x %in% c("auto", "all")
}

#' The function that fits a family to a count or a claim
#'
#' @param part String: `"count"` or `"claim"`.
#' @param design List from `new_design()`, or `NULL` for no rating factors.
#' @noRd
estimator <- function(part, design = NULL) {
  if (is.null(design)) {
    return(if (part == "count") estimate_count else estimate_claim)
  }
  fitter <- if (part == "count") regress_count else regress_claim
  function(family, rows, method, call) fitter(family, rows, design, call)
}

#' Fit each family; of several, those that fail are reported and skipped
#'
#' @param families Character vector.
#' @param estimate Function from `estimator()`.
#' @param fits List of fits so far, which the others join.
#' @inheritParams estimate_count
#' @noRd
fit_each <- function(families, estimate, rows, method, call, fits = list()) {
  if (length(families) == 1L && length(fits) == 0L) {
    return(list(estimate(families, rows, method, call)))
  }
  added <- lapply(families, function(family) {
    tryCatch(estimate(family, rows, method, call), nefrisk_error = identity)
  })
  failed <- vapply(added, inherits, NA, "error")
  if (all(failed) && length(fits) == 0L) stop(added[[1L]])
  if (any(failed)) {
    inform_nefrisk(c(
      "Skipped {.val {families[failed]}}, which cannot be fitted.",
      i = "{conditionMessage(added[failed][[1L]])}"
    ))
  }
  c(fits, added[!failed])
}

#' @describeIn fit_each By maximum likelihood and without a word, for fits that
#'   the user did not ask for.
#' @noRd
quiet_fits <- function(families, estimate, rows, fits) {
  suppressMessages(
    roughly(fit_each(families, estimate, rows, "mle", NULL, fits)),
    classes = "nefrisk_message"
  )
}

#' The fit with the least AIC, and a message if there was a choice
#'
#' @param fits List of fits.
#' @param part String: `"count"` or `"claim"`.
#' @noRd
best_fit <- function(fits, part) {
  if (length(fits) == 1L) {
    return(fits[[1L]])
  }
  best <- by_aic(fits)[[1L]]
  inform_nefrisk(
    "Chose the {.val {fitted_family(best)}} {part}, the best of {length(fits)}
     by AIC."
  )
  with_rivals(best, fits)
}

#' @describeIn best_fit The fits, from the least AIC.
#' @noRd
by_aic <- function(fits) fits[order(vapply(fits, stats::AIC, 0))]

#' @describeIn best_fit The `best` fit, with the other families as its `rivals`,
#'   and those that fit nearly as well as its `close_rivals`. One that fits
#'   better was passed over for a fault.
#' @noRd
with_rivals <- function(best, fits) {
  families <- vapply(fits, fitted_family, "")
  gaps <- vapply(fits, stats::AIC, 0) - stats::AIC(best)
  close <- gaps >= 0 & gaps <= rival_limits$aic
  best$rivals <- setdiff(families, fitted_family(best))
  best$close_rivals <- intersect(best$rivals, families[close])
  best
}

#' Rank every pair of count and claim families
#'
#' Fits each pair by maximum likelihood. The likelihood is that of the counts
#' times that of the totals given the counts. `"auto"` compares the
#' claim laws that it would try in [fit_claim()].
#'
#' @inheritParams fit_loss
#' @param count,claim Character vectors of the families to compare, or `"auto"`
#'   or `"all"`, as in [fit_count()] and [fit_claim()].
#' @inheritSection fit_loss Bad rows
#' @return A data frame with a row for each pair, best first: `count`, `claim`,
#'   `log_likelihood`, `aic`, `bic`, the number of `parameters`, and
#'   `delta_aic`, the distance from the best.
#' @seealso [gof_test()], since the best of several models may still fit badly.
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' head(compare_models(cities, n = Claims, total = Payment / 1000))
#' @export
compare_models <- function(data, n, total, exposure = NULL, count = "auto",
                           claim = "auto", frequency = ~1, severity = ~1) {
  call <- environment()
  columns <- rlang::enquos(
    n = n, total = total, exposure = exposure, .ignore_empty = "none"
  )
  given <- rated_rows(data, columns, frequency, severity, "mle", call)
  rows <- given$rows
  designs <- given$designs
  counts <- count_candidates(count, rows, "mle", "count", call, designs)
  estimate <- estimator("count", designs$frequency)
  counts <- fit_each(counts, estimate, rows, "mle", call)
  found <- search_claims(claim, rows, "mle", "claim", call, designs$severity)
  if (found$widened) report_widening(found)
  claims <- found$fits
  fits <- Map(join_fits, rep(counts, each = length(claims)), claims, list(rows))
  table <- data.frame(
    count = vapply(fits, function(fit) fitted_family(fit$count), ""),
    claim = vapply(fits, function(fit) fitted_family(fit$claim), ""),
    log_likelihood = vapply(fits, stats::logLik, 0),
    aic = vapply(fits, stats::AIC, 0), bic = vapply(fits, stats::BIC, 0),
    parameters = vapply(fits, `[[`, 0L, "df")
  )
  table$delta_aic <- table$aic - min(table$aic)
  data.frame(table[order(table$aic), ], row.names = NULL)
}
