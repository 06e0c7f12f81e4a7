# The methods of a count fit.

# Rows with more distinct exposures than this are pooled, which bounds the cost
# of a check.
most_exposure_groups <- 200L

# nolint start: object_name_linter. These are methods.
#' @export
refit.nefrisk_count_fit <- function(fit, rows, call = NULL) {
  estimate_count(fitted_family(fit), rows, fit$method, call)
}

#' @export
likelihood_of.nefrisk_count_fit <- function(fit) {
  if (fit$family == "zero_modified" || has_trials(fit$family)) {
    return(function(at) count_likelihood(fit_at(fit, at), fit$data))
  }
  # A whole fit costs more to make than its likelihood.
  function(at) {
    size <- as.list(at)$size %||% Inf
    count_likelihood(new_count(fit$family, at[["mean"]], size), fit$data)
  }
}

#' @export
fit_at.nefrisk_count_fit <- function(fit, parameters) {
  modified <- fit$family == "zero_modified"
  at <- as.list(parameters)
  family <- if (modified) fit[["count"]]$family else fit$family
  law <- count_dist(family, at$mean, size = at$size)
  if (modified) law <- zero_modified(law, at$prob %||% 0)
  moved_fit(fit, law, parameters)
}

#' @export
kinds_of.nefrisk_count_fit <- function(fit) {
  rows <- fit$data
  lapply(names(coef(fit)), function(name) {
    if (name == "size" && has_trials(base_family(fitted_family(fit)))) {
      return(trials_kind(least_trials(rows)))
    }
    # Under truncation the mean can run to 0, and is then no guide to a prior.
    if (fit$family == "zero_modified" && name != "prob") {
      typical <- stats::weighted.mean(
        rows$n, (rows$weights %||% 1) * (rows$n > 0)
      )
      return(parameter_kind("log", 1.5, function(estimates) typical))
    }
    parameter_kinds[[name]] %||% parameter_kind()
  })
}

#' @export
simulate_rows.nefrisk_count_fit <- function(fit, rows) {
  rows$n <- as.double(count_draws(row_laws(fit, rows), length(rows$n)))
  rows
}

#' @export
row_laws.nefrisk_count_fit <- function(fit, rows) count_at(fit, rows$exposure)

#' @export
base_means.nefrisk_count_fit <- function(fit, rows) fit$mean

#' @export
count_spread.nefrisk_count_fit <- function(fit, rows, means) {
  list(variance = means * (fit$variance / fit$mean), groups = function() {
    groups <- like_rows(
      rows$exposure, rows$weights, length(rows$n), most_exposure_groups
    )
    if (has_trials(fit$family)) groups$amount <- round(groups$amount)
    list(laws = count_at(fit, groups$amount), weight = groups$weight)
  })
}
# nolint end
