#' The most likely count of a family, as the list that the core gives
#'
#' @param truncated Logical: fit the counts above zero, given that they are?
#' @inheritParams estimate_count
#' @noRd
maximise_count <- function(family, rows, truncated, call) {
  size <- if (family == "poisson") Inf else NA_real_
  least <- if (has_trials(family)) least_trials(rows) else 0
  rows <- count_rows(rows, truncated)
  core(core_fit_count(rows, family, size, least, core_settings()), call)
}

#' @describeIn maximise_count The rows as the core takes them.
#' @noRd
count_rows <- function(rows, truncated) {
  list(
    n = rows$n, exposure = rows$exposure %||% double(),
    weights = rows$weights %||% double(), truncated = truncated
  )
}

#' @describeIn maximise_count The fewest trials a unit that allow every count.
#' @noRd
least_trials <- function(rows) ceiling(max(rows$n / (rows$exposure %||% 1)))

#' The log likelihood of a count law
#'
#' @param law A count law.
#' @inheritParams estimate_count
#' @noRd
count_likelihood <- function(law, rows) {
  modified <- law$family == "zero_modified"
  base <- if (modified) law[["count"]] else law
  value <- core_count_likelihood(
    count_rows(rows, modified), base$family, base$size, base$mean
  )
  if (!modified) {
    return(value)
  }
  zeros <- zero_rows(rows)
  value + (row_count(rows) - zeros) * log1p(-law$prob) +
    if (zeros > 0) zeros * log(law$prob) else 0
}

#' The covariance of a count's mean and size, fitted by maximum likelihood
#'
#' The mean is independent of whatever a tilt of the law leaves alone. That is
#' the size, or for a Poisson-inverse Gaussian count size (size + 2 mean).
#'
#' @param law A count law.
#' @param units Number: the total exposure.
#' @param size_variance Number: that of the log size, at a known mean.
#' @noRd
count_covariance <- function(law, units, size_variance) {
  drifts <- law$family == "pig" && law$size < Inf
  slopes <- c(1, if (drifts) -law$size / (law$size + law$mean) else 0)
  tcrossprod(slopes) * law$variance / units +
    diag(c(0, law$size^2 * size_variance))
}

#' The note of a count whose size is on a boundary, or `NULL`
#'
#' @param law A count law with a size.
#' @param found List from `maximise_count()`.
#' @inheritParams estimate_count
#' @noRd
size_note <- function(law, found, rows) {
  trials <- has_trials(law$family)
  if (isFALSE(found$converged)) {
    unconverged_note(law$family)
  } else if (law$family != "poisson" && law$size == Inf) {
    poisson_note(if (trials) "under" else "over")
  } else if (trials && law$size == least_trials(rows)) {
    "size is on its boundary, the fewest trials that allow these counts."
  } else if (law$size < 1e-6 && anyNA(found$size_variance)) {
    paste0(
      "size runs to its boundary, 0",
      if (law$family == "negbin") ": the logarithmic law", "."
    )
  }
}

#' @describeIn size_note That of counts which are not dispersed to one `side`, a
#'   string.
#' @noRd
poisson_note <- function(side) {
  paste0(
    "The counts are not ", side, "dispersed: size is on its Poisson boundary."
  )
}
