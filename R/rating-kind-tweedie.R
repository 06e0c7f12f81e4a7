# The methods of a Tweedie fit. Its coefficients are those of its mean alone.
# Parameters may go on with its extras, which otherwise stay as they are.

# The mean of a level without claims runs to 0. Its count and its claim are held
# at this share of a typical row's, which a book can still carry.
least_relativity <- 1e-12

# nolint start: object_name_linter. These are methods.
#' @export
refit.nefrisk_tweedie <- function(fit, rows, call = NULL) {
  # A start near a boundary could lead to a lesser peak.
  power <- if (!has_free_power(fit)) fit$power
  start <- power %||% min(max(fit$power, 1.2), 1.8)
  regress_tweedie(rows, fit$design, power, call, start)
}

#' @export
likelihood_of.nefrisk_tweedie <- function(fit) {
  function(parameters) {
    at <- fit_at(fit, parameters)
    core(core_row_likelihood(
      linear_predictor(at$design, coef(at), at$data$row), at$data,
      tweedie_model(at$center, at$power), log(claim_rate(at)), core_settings()
    ))
  }
}

#' @export
fit_at.nefrisk_tweedie <- function(fit, parameters) {
  own <- seq_len(ncol(fit$design$contrasts))
  if (length(coef(fit)) > length(own)) {
    fit$joint_covariance <- fit$covariance
    fit$covariance <- fit$covariance[own, own, drop = FALSE]
    fit$extras <- fit$coefficients[-own]
    fit$coefficients <- fit$coefficients[own]
  }
  fit$coefficients[] <- parameters[own]
  if (length(parameters) > length(own)) fit$extras[] <- parameters[-own]
  if (has_free_power(fit)) fit$power <- 1 + 1 / (1 + fit$extras[[2L]])
  fit$dispersion <- fit$extras[[1L]] * exp((2 - fit$power) * fit$center)
  fit
}

#' @export
kinds_of.nefrisk_tweedie <- function(fit) {
  # A drawn power stays in the range of the search.
  ends <- range(gamma_shape(tweedie_search$powers))
  shape <- parameter_kind("log", 1.5, function(estimates) 1, ends)
  shape$back <- function(u) pmin(pmax(exp(u), ends[[1L]]), ends[[2L]])
  kinds <- c(
    rep(list(parameter_kind("identity")), sum(is_relativity(fit))),
    list(parameter_kind(), shape)
  )
  kinds[seq_along(coef(fit))]
}

#' @export
simulate_rows.nefrisk_tweedie <- function(fit, rows) {
  laws <- row_laws(fit, rows)
  n <- as.double(count_draws(laws$frequency, length(rows$n)))
  sums <- core(
    core_claim_draws(length(n), laws$severity$law, n, FALSE, core_settings())
  )
  rows$n <- sign(n)
  # A very skewed claim can underflow, and a claim must cost something.
  rows$total <- pmax(sums * laws$severity$scale, rows$n * .Machine$double.xmin)
  rows
}

# A list of the laws of the `frequency` and of the `severity`.
#' @export
row_laws.nefrisk_tweedie <- function(fit, rows) {
  x <- linear_predictor(fit$design, coef(fit), rows$row) - fit$center
  relative <- function(power) pmax(exp(power * x), least_relativity)
  rate <- claim_rate(fit)
  counts <- (rows$exposure %||% 1) * rate * relative(2 - fit$power)
  claim <- exp(fit$center) / rate
  scale <- relative(fit$power - 1)
  list(
    frequency = count_laws("poisson", rep_len(Inf, length(counts)), counts),
    severity = list(
      law = closed_law("gamma", claim, claim^2 / gamma_shape(fit$power), 0),
      scale = scale, power = 2, shape = 1, unit = scale
    )
  )
}

#' @export
base_means.nefrisk_tweedie <- function(fit, rows) exp(fit$center)
# nolint end

#' A Tweedie fit whose coefficients go on with its extras
#'
#' What is drawn from it therefore varies the dispersion and the power too.
#' `fit_at()` gives an ordinary fit again.
#'
#' @param fit A Tweedie fit.
#' @noRd
with_all_parameters <- function(fit) {
  fit$coefficients <- c(coef(fit)[is_relativity(fit)], fit$extras)
  fit$covariance <- fit$joint_covariance
  fit
}

#' The mean count or claim that a Tweedie fit implies
#'
#' With x = eta - center, the log of the count is q x - log(q spread), and that
#' of the claim is (1 - q) x + log(q spread), apart from constants.
#'
#' @param type String: `"count"` or `"claim"`.
#' @inheritParams mean_prediction
#' @noRd
implied_prediction <- function(parts, rows, errors, type) {
  fit <- parts[[1L]]
  laws <- row_laws(fit, rows)
  count <- type == "count"
  claims <- laws$severity
  means <- if (count) laws$frequency$mean else claims$law$mean * claims$scale
  if (!errors) {
    return(list(fit = means))
  }
  q <- 2 - fit$power
  share <- if (count) q else 1 - q
  x <- linear_predictor(fit$design, coef(fit), rows$row) - fit$center
  slopes <- cbind(rep_len(1, length(x)), (1 - q) * (1 - q * x))
  if (count) slopes <- -slopes
  covariance <- log_extras_covariance(fit)
  extras <- length(coef(fit)) + 1:2
  design <- fit$design[names(fit$design) != "offset"]
  with_eta <- cbind(
    linear_predictor(design, covariance[, extras[[1L]]], rows$row),
    linear_predictor(design, covariance[, extras[[2L]]], rows$row)
  )
  variance <- share^2 * predictor_variance(fit, rows) + rowSums(
    slopes * (2 * share * with_eta + slopes %*% covariance[extras, extras])
  )
  list(fit = means, se.fit = means * sqrt(variance))
}
