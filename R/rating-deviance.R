#' @rdname glm_methods
#' @importFrom stats deviance df.residual extractAIC
#' @export
deviance.nefrisk_fit <- function(object, ...) {
  call <- environment()
  check_one_part(object, "deviance")
  # step() asks for the deviance of every fit, and does without it on NULL.
  if (!has_deviance(object) && !is.null(step_caller())) {
    return(NULL)
  }
  check_deviance(object, call)
  fit_deviance(object)
}

#' @rdname glm_methods
#' @export
df.residual.nefrisk_fit <- function(object, ...) {
  check_one_part(object, "df.residual")
  object$nobs - fit_rank(object)
}

#' @rdname glm_methods
#' @export
extractAIC.nefrisk_fit <- function(fit, scale = 0, k = 2, ...) {
  check_fit(fit)
  k <- check_penalty(scale, k)
  c(fit_rank(fit), penalised(fit, k))
}

#' Check the arguments `scale` and `k`, of any type, and give the second
#'
#' @param call Environment that errors are reported against.
#' @noRd
check_penalty <- function(scale, k, call = caller_env()) {
  if (!is.null(scale) && !(is.numeric(scale) && identical(scale + 0, 0))) {
    abort_nefrisk(
      c(
        "{.arg scale} must be 0, not {describe(scale)}: the dispersion is part
         of the fit.",
        i = "To allow for more spread than the law has, use
             {.code test = \"F\"} in {.fn drop1}, or a larger {.arg k}."
      ),
      call
    )
  }
  check_number(k, 0, 1e15, call = call)
}

#' The number of coefficients that a fit's means have, without aliased ones
#'
#' @param fit A fit.
#' @noRd
fit_rank <- function(fit) {
  if (fit_part(fit) == "loss") {
    return(fit_rank(fit$count) + fit_rank(fit$claim))
  }
  if (is_rated(fit)) sum(!is.na(coef(fit)[is_relativity(fit)])) else 1L
}

#' @describeIn fit_rank Its AIC, with a number `k` as the penalty of each.
#' @noRd
penalised <- function(fit, k) stats::AIC(fit) + (k - 2) * fit_rank(fit)

# The counts that are exponential families in their mean, at a given size.
deviance_counts <- c(
  "poisson", "binomial", "negbin", "abel", "arcsine", "takacs"
)

#' Has a fit a deviance?
#'
#' @param fit A count, claim or Tweedie fit.
#' @noRd
has_deviance <- function(fit) {
  family <- fitted_family(fit)
  !is_partial(fit$data) && (
    family %in% c(deviance_counts, closed_families, "tweedie") ||
      family == "lognormal" && max(fit$data$n) == 1
  )
}

#' @describeIn has_deviance Refuse one that has none, against the environment
#'   `call`.
#' @noRd
check_deviance <- function(fit, call) {
  if (has_deviance(fit)) {
    return(invisible())
  }
  abort_nefrisk(
    c(
      "This {.val {fitted_family(fit)}} fit has no deviance.",
      x = if (is_partial(fit$data)) {
        "Its claims have thresholds, or are censored or in bands."
      } else {
        "The law of a row is not an exponential family in its mean."
      },
      i = "Compare fits by {.fn AIC}, {.fn anova} or the likelihood ratios of
           {.fn drop1}, and rows by their quantile {.fn residuals}."
    ),
    call
  )
}

#' @describeIn has_deviance That deviance, at its size or power, of the means of
#'   an `other` fit to the same rows.
#' @noRd
fit_deviance <- function(fit, other = fit) {
  rows <- fitted_rows(fit)
  row_sum(rows, row_deviances(fit, rows, glm_means(other, rows)))
}

#' The rows' means, for a glm. Lognormal claims have their medians
#'
#' @param fit A fit that has a deviance.
#' @param rows List from `fitted_rows()`.
#' @noRd
glm_means <- function(fit, rows) {
  if (fitted_family(fit) != "lognormal") {
    return(row_means(fit, rows))
  }
  claims <- row_laws(fit, rows)
  rep_len(exp(claims$law$meanlog) * claims$scale, length(rows$n))
}

#' @describeIn glm_means Their parts in the deviance, at a numeric vector of
#'   `means`.
#' @noRd
row_deviances <- function(fit, rows, means) {
  y <- row_responses(fit, rows)
  if (fit_part(fit) == "count") {
    return(count_deviances(y, means, row_laws(fit, rows)))
  }
  if (fitted_family(fit) == "lognormal") {
    return(log(y / means)^2)
  }
  glm_weights(fit, rows) * power_deviance(y, means, variance_power(fit))
}

#' @describeIn glm_means Their variances, but for any dispersion. Those of
#'   lognormal claims are to first order in the logarithm.
#' @noRd
glm_variances <- function(fit, rows, means) {
  if (fit_part(fit) == "count") {
    return(count_spread(fit, rows, means)$variance)
  }
  means^variance_power(fit) / glm_weights(fit, rows)
}

#' @describeIn glm_means The weights of claims or of totals.
#' @noRd
glm_weights <- function(fit, rows) {
  if (is_tweedie(fit)) row_volumes(fit, rows)^(fit$power - 1) else rows$n
}

#' @describeIn glm_means The power of the mean that their variance goes with.
#' @noRd
variance_power <- function(fit) {
  alpha <- fit[["alpha"]] %||% if (fit$family == "invgauss") 0.5 else 0
  fit[["power"]] %||% ((2 - alpha) / (1 - alpha))
}

#' @describeIn glm_means The residuals of all the fitted rows, of a string
#'   `type`: `"deviance"` or `"pearson"`.
#' @noRd
glm_residuals <- function(fit, type) {
  rows <- fitted_rows(fit)
  means <- glm_means(fit, rows)
  gaps <- row_responses(fit, rows) - means
  if (type == "deviance" || fitted_family(fit) == "lognormal") {
    return(sign(gaps) * sqrt(pmax(row_deviances(fit, rows, means), 0)))
  }
  # The mean of a level without claims may underflow.
  replace(gaps / sqrt(glm_variances(fit, rows, means)), gaps == 0, 0)
}

#' Twice the log likelihood that counts gain if each is its own mean
#'
#' @param n,means Numeric vectors.
#' @param laws List from `row_laws()`, for the family and the sizes.
#' @noRd
count_deviances <- function(n, means, laws) {
  sizes <- rep_len(laws$size, length(n))
  log_mass <- function(rows, means) {
    count_mass(count_laws(laws$family, sizes[rows], means), n[rows], TRUE)
  }
  claimed <- which(n > 0)
  if (sizes[[1L]] == Inf) {
    gains <- means - n
    best <- n[claimed] * log(n[claimed] / means[claimed])
  } else {
    gains <- -log_mass(TRUE, means)
    best <- log_mass(claimed, n[claimed])
  }
  2 * replace(gains, claimed, gains[claimed] + best)
}

#' The unit deviance of a law whose variance goes with its mean to a power
#'
#' It is twice the integral of (y - m) / m^power, over m from the mean to y.
#'
#' @param y,means Numeric vectors.
#' @param power Number above 1. Only below 2 may `y` be 0.
#' @noRd
power_deviance <- function(y, means, power) {
  paid <- which(y > 0)
  t <- log(means[paid] / y[paid])
  grown <- function(by) if (by == 0) t else expm1(by * t) / by
  2 * replace(
    means^(2 - power) / (2 - power), paid,
    y[paid]^(2 - power) * (grown(2 - power) - grown(1 - power))
  )
}
