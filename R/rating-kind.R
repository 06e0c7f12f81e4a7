# The methods in which a count or claim with rating factors differs from one
# without. Those for "nefrisk_rated" serve both.

# To bound the cost of a check, rows are pooled in bands of their log rate, of
# at least this width and at most so many; and within a band by their means.
rate_bands <- list(width = 0.15, most = 30, groups = 60L)

# nolint start: object_name_linter. These are methods.
#' @export
refit.nefrisk_rated <- function(fit, rows, call = NULL) {
  estimator(fit$part, fit$design)(fit$family, rows, "mle", call)
}

#' @export
kinds_of.nefrisk_rated <- function(fit) {
  kinds <- c(as.list(claim_families[[fit$family]]$kinds), alpha = "alpha")
  extras <- lapply(names(rated_extras(fit)), function(name) {
    parameter_kinds[[kinds[[name]] %||% "size"]]
  })
  c(rep(list(parameter_kind("identity")), sum(is_relativity(fit))), extras)
}

#' @export
likelihood_of.nefrisk_rated_count <- function(fit) {
  function(parameters) {
    laws <- row_laws(fit_at(fit, parameters), fit$data)
    sum(count_mass(laws, fit$data$n, TRUE))
  }
}

#' @export
fit_at.nefrisk_rated_count <- function(fit, parameters) {
  fit$coefficients[] <- parameters
  fit$size <- as.list(rated_extras(fit))$size %||% Inf
  fit
}

#' @export
row_laws.nefrisk_rated_count <- function(fit, rows) {
  units <- rows$exposure %||% 1
  means <- units * row_scales(fit, rows)
  count_laws(fit$family, rep_len(units * fit$size, length(means)), means)
}

#' @export
base_means.nefrisk_rated_count <- function(fit, rows) 1

#' @export
count_spread.nefrisk_rated_count <- function(fit, rows, means) {
  units <- rows$exposure %||% 1
  excess <- count_families[[fit$family]]$excess(means / (fit$size * units))
  list(variance = means * (1 + excess), groups = function() {
    rates <- log(means / units)
    width <- max(rate_bands$width, diff(range(rates)) / rate_bands$most)
    bands <- split(seq_along(rates), floor(rates / width))
    groups <- do.call(rbind, lapply(bands, function(band) {
      like <- like_rows(means[band], most = rate_bands$groups)
      data.frame(like, rate = exp(mean(rates[band])))
    }))
    sizes <- fit$size * groups$amount / groups$rate
    laws <- count_laws(fit$family, sizes, groups$amount)
    list(laws = laws, weight = groups$weight)
  })
}

#' @export
likelihood_of.nefrisk_rated_claim <- function(fit) {
  rows <- claim_rows(fit$data)
  function(parameters) {
    claims <- standard_claims(fit_at(fit, parameters), rows)
    claim_likelihood(claims$law, claims$rows) - sum(log(claims$unit))
  }
}

#' @export
fit_at.nefrisk_rated_claim <- function(fit, parameters) {
  fit$coefficients[] <- parameters
  extras <- as.list(rated_extras(fit))
  if (fit$family %in% closed_families) {
    alpha <- extras$alpha %||% if (fit$family == "invgauss") 0.5 else 0
    fit$power <- (2 - alpha) / (1 - alpha)
    variance <- (extras$dispersion %||% 1) * exp(fit$center * fit$power)
    fit$law <- closed_law(fit$family, exp(fit$center), variance, alpha)
    if (fit$family == "gamma") fit$shape <- 1 / extras$dispersion
  } else {
    fit$power <- 2
    fit$law <- moved_claim(fit$law, unlist(extras))
  }
  fit
}

#' @export
row_laws.nefrisk_rated_claim <- function(fit, rows) {
  scale <- row_scales(fit, rows)
  shape <- if (fit$power == 2) 1 else scale^(2 - fit$power)
  list(
    law = fit$law, scale = scale, power = fit$power, shape = shape,
    unit = scale / shape
  )
}

#' @export
base_means.nefrisk_rated_claim <- function(fit, rows) fit$law$mean
# nolint end
