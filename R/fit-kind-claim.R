# The methods of a claim fit. Its parameters are those of the whole law, and its
# own law is that of the claims as they are recorded.

# nolint start: object_name_linter. These are methods.
#' @export
refit.nefrisk_claim_fit <- function(fit, rows, call = NULL) {
  # A search on sums is slow, and a proper maximum is a good start.
  near <- if (any(rows$n > 1) && !anyNA(vcov(fit))) coef(fit)
  estimate_claim(fitted_family(fit), rows, fit$method, call, near)
}

#' @export
likelihood_of.nefrisk_claim_fit <- function(fit) {
  rows <- claim_rows(fit$data)
  law <- fit[["ground_up"]] %||% fit
  function(parameters) claim_likelihood(core_claim(law, parameters), rows)
}

#' @export
fit_at.nefrisk_claim_fit <- function(fit, parameters) {
  law <- moved_claim(fit[["ground_up"]] %||% fit, parameters)
  again <- moved_fit(fit, law_above(law, least_threshold(fit$data)), parameters)
  again$ground_up <- law
  as_recorded(again)
}

#' @export
kinds_of.nefrisk_claim_fit <- function(fit) {
  entries <- claim_families[form_parts(fitted_family(fit))]
  lapply(names(coef(fit)), function(name) {
    if (name == "weight") {
      return(parameter_kinds$prob)
    }
    estimate <- coef(fit)[[name]]
    at_edge <- is.na(vcov(fit)[name, name]) && fit$method == "mle"
    entry <- entries[[if (startsWith(name, "body_")) 1L else length(entries)]]
    name <- sub("^body_", "", name)
    if (name %in% names(entry$edges) && at_edge) {
      return(edge_kind(estimate, entry$edges[[name]], nobs(fit)))
    }
    kind <- parameter_kinds[[entry$kinds[[name]]]]
    kind$range <- entry$bounds[[name]] %||% kind$range
    kind
  })
}

#' @export
simulate_rows.nefrisk_claim_fit <- function(fit, rows) {
  claims <- row_laws(fit, rows)
  if (is_partial(rows)) {
    return(simulate_records(claims$law, claim_rows(rows)))
  }
  sums <- core(core_claim_draws(
    length(rows$n), claims$law, rows$n * claims$shape, FALSE, core_settings()
  ))
  # A very skewed claim can underflow, and a claim must cost something.
  least <- (rows$n > 0) * .Machine$double.xmin
  rows$total <- pmax.int(sums * claims$unit, least)
  rows
}

#' @export
row_laws.nefrisk_claim_fit <- function(fit, rows) {
  # Rows without thresholds, such as a listing's years, hold recorded claims.
  law <- if (is.null(rows$threshold)) fit else above_least(fit)
  list(law = law, scale = 1, power = 2, shape = 1, unit = 1)
}

#' @export
base_means.nefrisk_claim_fit <- function(fit, rows) {
  threshold <- rows$threshold
  law <- fit[["above_least"]]
  if (is.null(law) || is.null(threshold) || fit$mean == Inf) {
    return(fit$mean)
  }
  at <- sort(unique(threshold))
  layers <- roughly(stop_loss(law, at, diff(c(at, Inf))))
  means <- at + rev(cumsum(rev(layers))) / sum_tails(at * (1 - 1e-12), 1, law)
  means <- means[match(threshold, at)]
  # A row without a threshold has the fit's mean.
  replace(means, is.na(means), fit$mean)
}
# nolint end
