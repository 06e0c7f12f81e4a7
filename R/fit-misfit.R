#' What is wrong with a fit, as a list of checks from `fit_checks()`
#'
#' To those that it fails, this adds a mean that is infinite, or nearly so,
#' which the data may well support.
#'
#' @param fit A count or claim fit.
#' @noRd
misfits <- function(fit) {
  if (fit_part(fit) == "count") {
    return(fit_checks(fit, all = FALSE))
  }
  rows <- fit$data <- claim_rows(fit$data)
  average <- row_sum(rows, rows$total) / row_sum(rows, rows$n)
  few <- nobs(fit) < misfit_limits$claims
  most <- misfit_limits[[if (few) "wild_mean" else "mean"]] * average
  expected <- fit[["mean"]] %||%
    stats::weighted.mean(row_means(fit, rows), rows$n)
  unseen <- expected == Inf || (is.null(rows$upper) && expected > most)
  fault <- list(kind = "mean", observed = average, expected = expected)
  if (is_rated(fit) && fit$family %in% closed_families) {
    unseen <- expected > misfit_limits$closed_mean * average
    fault$kind <- "average"
  }
  c(if (unseen) list(fault), fit_checks(fit, all = FALSE))
}

#' Warn of a fit's faults, and pass on the notes of a fit to partial rows
#'
#' @param fit A fit.
#' @param faults List from `misfits()`.
#' @return The fit.
#' @noRd
report_fit <- function(fit, faults = misfits(fit)) {
  claim <- fit_parts(fit)$severity
  if (is_partial(claim$data) && length(claim$note) > 0L) {
    inform_nefrisk("{paste(claim$note, collapse = ' ')}")
  }
  if (length(faults) == 0L) {
    return(fit)
  }
  kinds <- vapply(faults, `[[`, "", "kind")
  warn_misfit(c(
    if (all(kinds == "mean")) {
      paste(
        "The fitted mean is", if (faults[[1L]]$expected < Inf) "nearly",
        "infinite, so capital rests on claims beyond any seen."
      )
    } else if (all(kinds == "trend")) {
      "The counts have a trend, so the fit may not describe the period ahead."
    } else {
      "The data contradict this fit, so its capital may mislead."
    },
    fault_lines(faults),
    i = if ("mean" %in% kinds) {
      "No policy pays without limit: apply yours with
       {.code claim_layer(claim, limit = )}."
    },
    i = if (any(kinds %in% c("average", "sum", "claim"))) claim_advice(claim),
    i = if ("trend" %in% kinds) {
      "The fit takes every period to be alike. Allow for growth with
       {.arg exposure}, and for inflation over a threshold with
       {.fn fit_listing}; or fit the recent periods alone."
    },
    i = if (any(kinds %in% c("count", "zeros"))) {
      "Try other count laws with {.val all} for the family. Rows of different
       size need their {.arg exposure}."
    }
  ))
  fit
}

#' @describeIn report_fit What else to try on the rows of a claim `fit`: only
#'   what they allow, and what has not been tried.
#' @noRd
claim_advice <- function(fit) {
  rows <- claim_rows(fit$data)
  allowed <- wider_families(rows, is_rated(fit))
  tried <- c(fitted_family(fit), fit[["rivals"]])
  untried <- setdiff(intersect(c("burr", "stable"), allowed), tried)
  ways <- c(
    if (length(untried) > 0L) {
      paste0("another law, such as {.val ", untried[[1L]], "}")
    },
    if (is_rated(fit)) {
      "other terms in {.arg severity}"
    } else if (max(rows$n) == 1 && !any(is_banded(rows)) &&
                 row_count(rows) >= 2L * least_tail_claims) {
      if (fit$family == "splice") "another splice point" else "{.fn fit_splice}"
    },
    if (max(rows$threshold, 0) > least_threshold(rows)) {
      "a fit of its own for each range of thresholds"
    }
  )
  paste0(
    "See {.fn diagnose}", if (length(ways) > 0L) ", and try ",
    paste(ways, collapse = ", or "), "."
  )
}

#' @describeIn report_fit A warning from the character vector `lines`,
#'   interpolated in the environment `env`.
#' @noRd
warn_misfit <- function(lines, env = caller_env()) {
  warn_nefrisk(lines, env, "nefrisk_misfit")
}

#' @describeIn report_fit A bullet with the two figures, for the first fault of
#'   each kind.
#' @noRd
fault_lines <- function(faults) {
  faults <- faults[!duplicated(vapply(faults, `[[`, "", "kind"))]
  lines <- vapply(faults, function(fault) {
    figures <- c(fault$observed, fault$expected)
    figures <- if (fault$kind == "zeros") {
      sprintf("%.0f%%", 100 * figures)
    } else {
      show_number(signif(figures, 3L))
    }
    subject <- switch(fault$kind,
      mean = , average = "The average recorded claim is",
      sum = "The claims add up to",
      trend = "By the last row, the trend of the counts reaches",
      zeros = "The share of rows without claims is",
      claim = paste("The", sub("largest", "largest amount", fault$check), "is"),
      count = paste("The", fault$check, "is")
    )
    paste0(
      subject, " ", figures[[1L]], ", where the fit expects ",
      if (fault$expected < Inf) figures[[2L]] else "an infinite one", "."
    )
  }, "")
  stats::setNames(lines, rep_len("x", length(lines)))
}
