predictive_tuning <- list(
  # Rivals differ by far more than the error of their draws, and a claim law
  # costs more to make than a count. So each of their draws serves so many
  # models, if that leaves at least `least` of them.
  reuse = 5L, least = 100L,
  # The prior of a rival tail's shape. A tail that looks lighter than it is
  # costs more breaches than one that looks heavier saves, so it leans to the
  # heavy side. It was set with the weight in `rival_limits`.
  shape = list(center = 0.7, spread = 0.3, df = 4),
  # That of the log mean of a count with a size. On a few years that differ much
  # its likelihood never falls off, and a draw could be billions of claims.
  mean = list(spread = 1, df = Inf),
  atoms = 100L # that an empirical body is pooled into, which keeps its mean
)

#' The independent parts of some fits, with their draws
#'
#' @param fits List of fits.
#' @inheritParams predictive_model
#' @return A list with a list for each part: the index of its `owner` in `fits`,
#'   its `name`, the `fits` that it may be and their `labels`, and its `draws`
#'   from `draw_families()`. All have as many draws.
#' @noRd
predictive_parts <- function(fits, times) {
  parts <- unlist(lapply(seq_along(fits), function(owner) {
    own <- drawn_parts(fits[[owner]])
    name <- rlang::names2(fits)[[owner]]
    if (length(fits) > 1L && !nzchar(name)) name <- paste("fit", owner)
    lapply(own, function(part) {
      rivals <- rival_fits(drawn_form(part))
      rivals$fits <- Map(with_priors, rivals$fits, rivals$tail)
      kind <- fit_part(part)
      if (length(own) > 1L || !nzchar(name)) name <- trimws(paste(name, kind))
      c(rivals, list(
        owner = owner, kind = kind, name = name, labels = rival_labels(rivals)
      ))
    })
  }), recursive = FALSE)
  # One part keeps its weights: the first claim, which matters most.
  lead <- which.max(vapply(parts, `[[`, "", "kind") == "claim")
  draws <- leading_draws(parts[[lead]], times, length(parts) > 1L)
  lapply(seq_along(parts), function(i) {
    part <- parts[[i]]
    part$draws <- if (i == lead) draws else draw_families(part, length(draws))
    part
  })
}

#' A fit with the `priors` that only a prediction needs
#'
#' @param fit A fit.
#' @param tail Logical: is it a tail from `tail_rivals()`?
#' @noRd
with_priors <- function(fit, tail) {
  sized <- inherits(fit, "nefrisk_count") && "size" %in% names(coef(fit))
  fit$priors <- predictive_tuning[c("shape", "mean")[c(tail, sized)]]
  fit
}

#' The weighted draws of one part
#'
#' @param rivals List from `rival_fits()`.
#' @param repeated Logical: are there other parts to pair repeats with?
#' @inheritParams predictive_model
#' @noRd
leading_draws <- function(rivals, times, repeated) {
  tuning <- predictive_tuning
  reuse <- max(1L, min(tuning$reuse, times %/% tuning$least))
  if (!any(rivals$tail)) reuse <- 1L
  draws <- draw_families(rivals, times %/% reuse, weighted = TRUE)
  rep(draws, each = if (repeated) reuse else 1L)
}

#' @describeIn leading_draws Each rival in words.
#' @noRd
rival_labels <- function(rivals) {
  unlist(Map(function(fit, tail) {
    if (!tail) {
      return(sub(", at the least threshold$", "", fit_label(fit)))
    }
    paste(
      "Generalised Pareto tail of the largest", show_number(fit$tail_claims),
      "claims alone"
    )
  }, rivals$fits, rivals$tail))
}

#' A function that gives a part at a draw, and keeps the last for its repeats
#'
#' @param part List: an element of `predictive_parts()`.
#' @noRd
part_maker <- function(part) {
  fits <- lapply(part$fits, with_pooled_body)
  rm(part)
  # A body is drawn from each run's own seed, so no run may reuse another's.
  if (has_empirical_body(fits[[1L]])) {
    return(function(draw) part_at(list(with_drawn_body(fits[[1L]])), draw))
  }
  remembering(function(draw) part_at(fits, draw))
}

#' A splice fit with a small copy of its empirical body; any other as it is
#'
#' @param fit A fit.
#' @noRd
with_pooled_body <- function(fit) {
  if (has_empirical_body(fit)) {
    body <- fit$ground_up$body
    pooled <- like_rows(
      body$values, body$weights, most = predictive_tuning$atoms
    )
    rising <- order(pooled$amount)
    fit$ground_up$body <- claim_dist(
      "empirical", values = pmin(pooled$amount[rising], fit$at),
      weights = pooled$weight[rising]
    )
  }
  fit
}

#' @describeIn with_pooled_body With the masses of that body drawn from their
#'   own likelihood, which is Dirichlet's law.
#' @noRd
with_drawn_body <- function(fit) {
  body <- fit$ground_up$body
  claims <- body$weights * (nobs(fit) - fit$tail_claims)
  fit$ground_up$body <- claim_dist(
    "empirical", values = body$values,
    weights = stats::rgamma(length(claims), claims)
  )
  fit
}
