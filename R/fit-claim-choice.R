# The families that are fitted to totals by their spread, with their alpha; all
# whose sums have a closed law; and the first candidates of "auto".
summable_families <- c(gamma = 0, invgauss = 0.5, stable = NA)
closed_families <- c(names(summable_families), "exponential")
auto_claims <- c(names(summable_families), "lognormal", "pareto", "weibull")

#' The claim families that can be fitted
#'
#' @param sums Logical: to totals of several claims? The density must then be
#'   smooth, with no end that a parameter moves.
#' @noRd
fitted_claim_families <- function(sums = FALSE) {
  names(Filter(function(entry) {
    !is.null(entry$kinds) &&
      (!sums || length(entry$edges) + length(entry$defaults) == 0L)
  }, claim_families))
}

#' The entry for `family` in the help of fit_claim()
#'
#' @noRd
claim_family_param <- function() {
  listed <- function(names) toString(sprintf("`\"%s\"`", names))
  c(
    "@param family Character vector of families from [claim_dist()]:",
    paste0(listed(fitted_claim_families()), "."),
    "Of several, the one with the least AIC is taken. `\"all\"` stands for",
    "every one that the rows and the method allow, and `\"auto\"` starts from",
    paste0(listed(auto_claims), "; see below.")
  )
}

#' The claim families that an argument asks for, and that the rows allow
#'
#' @param family The argument, of any type.
#' @param arg String: its name.
#' @param design List from `new_design()`, or `NULL` for no rating factors.
#' @inheritParams estimate_count
#' @noRd
claim_candidates <- function(family, rows, method, arg, call, design = NULL) {
  families <- check_families(
    family, fitted_claim_families(), auto_claims, arg, call
  )
  if (method == "moments") {
    families <- moment_families(families, is_family_set(family), rows, call)
  }
  counts <- rows$n
  if (anyNA(rows$total)) counts <- counts[!is.na(rows$total)]
  if (!is.null(design)) {
    return(rated_candidates(families, is_family_set(family), counts, call))
  }
  if (max(counts, 0) <= 1) {
    return(families)
  }
  if (is_family_set(family)) {
    fast <- family == "auto" || method == "moments"
    allowed <- if (fast) closed_families else fitted_claim_families(TRUE)
    return(intersect(families, allowed))
  }
  unfit <- setdiff(families, fitted_claim_families(TRUE))
  if (length(unfit) > 0L) {
    abort_nefrisk(
      c(
        "{.val {unfit}} can be fitted only to single claims, but
         {sum(counts > 1)} row{?s} hold{?s/} the total of several.",
        i = "Give one row for each claim, or use
             {.val {fitted_claim_families(TRUE)}}."
      ),
      call
    )
  }
  families
}

#' @describeIn claim_candidates Those of the character vector `families` that
#'   their moments fix. The logical `drop` leaves out the others quietly.
#' @noRd
moment_families <- function(families, drop, rows, call) {
  fixed <- vapply(claim_families[families], function(entry) {
    "mean" %in% unlist(entry$sets)
  }, NA)
  cause <- if (is_partial(rows)) {
    c(
      "Claims with a threshold, a limit or a band cannot be fitted by moments.",
      x = "Their mean and variance are not those of the whole law."
    )
  } else if (!all(fixed) && !drop) {
    c(
      "{.val {families[!fixed]}} cannot be fitted by moments.",
      x = "No formula gives its parameters from a mean and a variance."
    )
  }
  if (!is.null(cause)) {
    abort_nefrisk(c(cause, i = "Use {.code method = \"mle\"}."), call)
  }
  families[fixed]
}

#' Fit the claim families that an argument asks for
#'
#' `"auto"` goes on to more of them if the rows are partial, or if the best so
#' far has faults.
#'
#' @inheritParams claim_candidates
#' @return A list of the `fits`; whether the search was `widened`; and, if they
#'   are known, the `faults` of the `first` choice.
#' @noRd
search_claims <- function(family, rows, method, arg, call, design = NULL) {
  families <- claim_candidates(family, rows, method, arg, call, design)
  estimate <- estimator("claim", design)
  found <- list(
    fits = fit_each(families, estimate, rows, method, call),
    widened = FALSE
  )
  if (!is_family_set(family) || family != "auto" || method != "mle") {
    return(found)
  }
  if (!is_partial(rows)) {
    found$first <- by_aic(found$fits)[[1L]]
    found$faults <- misfits(found$first)
    if (length(found$faults) == 0L) {
      return(found)
    }
  }
  wider <- setdiff(wider_families(claim_rows(rows), !is.null(design)), families)
  found$widened <- length(wider) > 0L
  found$fits <- fit_each(wider, estimate, rows, method, call, found$fits)
  found
}

#' @describeIn search_claims What a widened search tries, for claims that are
#'   `rated` or not, a logical. A uniform law is left out, since it would deny
#'   any claim above the largest so far.
#' @noRd
wider_families <- function(rows, rated) {
  sums <- any(rows$n > 1)
  if (rated) {
    return(setdiff(rated_claim_families(sums), "exponential"))
  }
  spliced <- !sums && !any(is_banded(rows)) && row_count(rows) >= 100
  c(
    setdiff(fitted_claim_families(sums), "uniform"),
    if (spliced) splice_form(c("lognormal", "weibull"), "gpd")
  )
}

#' @describeIn search_claims The best of the fits, and its faults, as a list.
#'   `"auto"` passes over those that the data contradict.
#' @noRd
choose_claim <- function(family, rows, method, arg, call, design = NULL) {
  found <- search_claims(family, rows, method, arg, call, design)
  if (!found$widened && length(found$faults) == 0L) {
    fit <- best_fit(found$fits, "claim")
    chosen <- list(fit = fit, faults = found$faults %||% misfits(fit))
  } else {
    chosen <- soundest_fit(by_aic(found$fits))
    chosen$fit <- with_rivals(chosen$fit, found$fits)
    outcome <- paste0(
      "Chose the {.val ", fitted_family(chosen$fit), "} claim, ", chosen$reason,
      "."
    )
    if (found$widened) {
      report_widening(found, outcome)
    } else {
      inform_nefrisk(outcome)
    }
  }
  if (is_family_set(family)) chosen$fit$any_family <- TRUE
  chosen$fit$tail_doubt <- tail_doubt(chosen$fit, found$fits)
  chosen
}

#' The first fit that passes its checks, or else that has a credible mean
#'
#' @param fits List of claim fits, from the least AIC.
#' @return A list of the `fit`, its `faults`, and the `reason` in words.
#' @noRd
soundest_fit <- function(fits) {
  faults <- list()
  pick <- function(i, ...) {
    list(fit = fits[[i]], faults = faults[[i]], reason = paste(...))
  }
  best <- "the best by AIC of those"
  credible <- logical(length(fits))
  for (i in seq_along(fits)) {
    # Only a fit that passes every check can still do better.
    if (any(credible) &&
          any(lengths(claim_checks(fits[[i]], FALSE, with_sum = FALSE)) > 0L)) {
      next
    }
    faults[[i]] <- misfits(fits[[i]])
    kinds <- vapply(faults[[i]], `[[`, "", "kind")
    # The claims of a power law are often far below their mean.
    excused <- if ((fits[[i]][["law"]] %||% fits[[i]])$variance == Inf) "mean"
    if (all(kinds %in% excused)) {
      return(pick(i, best, "that the data do not contradict"))
    }
    kinds <- setdiff(kinds, excused)
    credible[[i]] <- !any(kinds %in% c("mean", "average", "sum"))
  }
  if (any(credible)) {
    first <- which.max(credible)
    return(pick(first, best, "whose mean the data do not contradict"))
  }
  misses <- vapply(faults, function(own) {
    abs(log(own[[1L]]$expected / own[[1L]]$observed))
  }, 0)
  pick(which.min(misses), "whose mean is closest to that of the data")
}

#' Say why "auto" tried more families
#'
#' @param found List from `search_claims()`.
#' @param outcome String, or `NULL`: what was chosen. A choice that overrules
#'   the first one gives a warning.
#' @noRd
report_widening <- function(found, outcome = NULL) {
  tried <- "{.val auto} widened its search to {length(found$fits)} claim laws."
  if (length(found$faults) == 0L) {
    cause <- "The claims have a threshold, a limit or a band, so"
    return(inform_nefrisk(c(paste(cause, tried), i = outcome)))
  }
  lines <- c(
    paste(
      "The {.val {fitted_family(found$first)}} claim would mislead, so", tried
    ),
    fault_lines(found$faults), i = outcome,
    i = "Capital now rests on a tail that few claims show: see {.fn diagnose}
         and {.fn predictive_model}, and apply any limit with
         {.fn claim_layer}."
  )
  if (is.null(outcome)) {
    inform_nefrisk(utils::head(lines, -1L))
  } else {
    warn_misfit(lines)
  }
}
