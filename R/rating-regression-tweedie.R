# A Tweedie fit is sought in the terms of src/fit/tweedie_rows.h. Its `extras`
# are the `spread`, which is the dispersion in units of exp(center), and the
# `shape` of a claim, unless the power is given. Neither depends on the unit of
# money, and a draw of the shape leaves the variance alone. `joint_covariance`
# is that of the coefficients and these.

tweedie_search <- list(
  start = 1.5, # the power at which a search starts
  # Towards 1, the likelihood of rounded amounts has no bound. Towards 2 the law
  # is a gamma one, which 1.99 is as good as.
  powers = c(1.01, 1.99),
  # Above this shape the density has a peak for each count, and the likelihood
  # may have several in the rate. These multiples of the rate are then tried.
  peaked = 5, multiples = exp(seq(-1.5, 1.5, 0.05)),
  # Totals this close to their means, relatively, leave no spread to fit.
  exact = 1e-6
)

#' Fit Tweedie's law
#'
#' At a given power the coefficients do not depend on the dispersion. That fit
#' finds the aliased columns, and a start for the full likelihood.
#'
#' @param power Number, or `NULL` to fit it.
#' @param start Number: the power to start from.
#' @inheritParams regress
#' @noRd
regress_tweedie <- function(rows, design, power, call,
                            start = power %||% tweedie_search$start) {
  if (length(rows$n) > 5e4) design$packed <- packed_design(design)
  units <- rows$exposure %||% rep_len(1, length(rows$n))
  center <- log(sum(rows$total) / sum(units))
  shift <- mean(design$offset[rows$row] %||% 0)
  means <- regress(
    design, replace(rows, "n", list(units)),
    list(kind = "closed", power = start, center = center),
    first_point(design, center - shift), call
  )
  check_converged(means, design, "tweedie", call)
  x <- found_predictor(design, means, rows$row) - center
  extras <- log(first_rate(rows, units, x, center, start, call))
  if (is.null(power)) extras <- c(extras, log(gamma_shape(start)))
  model <- tweedie_model(center, power)
  found <- regress(design, rows, model, means, call, extras)
  found <- highest_peak(found, design, rows, model, call)
  check_converged(found, design, "tweedie", call)
  logs <- utils::tail(found$at, length(extras))
  shape <- model[["shape"]] %||% exp(logs[[2L]])
  extras <- c(spread = (1 + 1 / shape) / exp(logs[[1L]]), shape = shape)
  extras <- extras[seq_along(logs)]
  # The covariance goes from log rate to log spread.
  own <- ncol(design$contrasts) + seq_along(logs)
  turn <- diag(length(found$at))
  turn[own[[1L]], own] <- c(-1, -1 / (1 + shape))[seq_along(logs)]
  found$covariance <- turn %*% matrix(found$covariance, nrow(turn)) %*% t(turn)
  ended <- any(logs <= model$low | logs >= model$high)
  new_rated(
    list(part = "total", family = "tweedie", center = center, power = power),
    design, rows, found, extras, extras, power_note(power, shape, ended), call,
    class = "nefrisk_tweedie"
  )
}

#' The shape of the claims at a power
#'
#' @param power Numeric vector.
#' @noRd
gamma_shape <- function(power) (2 - power) / (power - 1)

#' @describeIn regress_tweedie The model of `regress()`, for a number `center`.
#' @noRd
tweedie_model <- function(center, power) {
  model <- list(kind = "tweedie", center = center, low = -Inf, high = Inf)
  if (!is.null(power)) {
    return(c(model, shape = gamma_shape(power)))
  }
  ends <- log(gamma_shape(tweedie_search$powers))
  model[c("low", "high")] <- list(c(-Inf, min(ends)), c(Inf, max(ends)))
  model
}

#' @describeIn regress_tweedie The note of a fit with a number `shape`, whose
#'   search may have `ended`, a logical, on a boundary; or `NULL`.
#' @noRd
power_note <- function(power, shape, ended) {
  if (ended) {
    paste0(
      "power is on its boundary, ", tweedie_search$powers[[1L + (shape < 1)]],
      ". Give it if it is known."
    )
  } else if (isTRUE(power < tweedie_search$powers[[1L]])) {
    "So near a power of 1, the dispersion may be at a lesser one of many peaks."
  }
}

#' A first guess at the rate of claims
#'
#' There is a claim for each row with a total. Where rows have many, the scaled
#' deviance is about the number of rows.
#'
#' @param units,x Numeric vectors: each row's exposure, and eta less the center.
#' @param center,power Numbers.
#' @inheritParams regress
#' @noRd
first_rate <- function(rows, units, x, center, power, call) {
  means <- exp(x)
  own <- rows$total / units / exp(center)
  close <- abs(own - means) <= tweedie_search$exact * pmax(own, own == 0)
  if (all(close)) {
    abort_nefrisk(
      c(
        "{.arg formula} fits every row exactly, and leaves no spread to fit.",
        i = "Bring more data, or use fewer rating factors."
      ),
      call
    )
  }
  deviance <- sum(units * power_deviance(own, means, power))
  sum(rows$n) / min(sum(units * means^(2 - power)), (2 - power) * deviance)
}

#' The list `found` by `regress()`, or a higher peak at another rate
#'
#' @inheritParams regress
#' @noRd
highest_peak <- function(found, design, rows, model, call) {
  extras <- utils::tail(found$at, length(model$low))
  shape <- model[["shape"]] %||% exp(extras[[2L]])
  if (shape < tweedie_search$peaked) {
    return(found)
  }
  eta <- found_predictor(design, found, rows$row)
  held <- replace(model, "shape", shape)
  rates <- extras[[1L]] + log(tweedie_search$multiples)
  heights <- vapply(rates, function(rate) {
    core(core_row_likelihood(eta, rows, held, rate, core_settings()), call)
  }, 0)
  if (!isTRUE(max(heights) > found$log_likelihood + 1e-6)) {
    return(found)
  }
  extras[[1L]] <- rates[[which.max(heights)]]
  again <- regress(design, rows, model, found, call, extras)
  highest_peak(again, design, rows, model, call)
}

#' Was the power of a fit estimated?
#'
#' @param fit A Tweedie fit.
#' @noRd
has_free_power <- function(fit) length(fit$extras) == 2L

#' @describeIn has_free_power The covariance of its coefficients, log spread
#'   and log shape. It is 0 for any that was not estimated.
#' @noRd
log_extras_covariance <- function(fit) {
  slopes <- c(rep_len(1, ncol(fit$design$contrasts)), 1 / fit$extras)
  covariance <- unname(fit$joint_covariance) * tcrossprod(slopes)
  covariance[is.na(covariance)] <- 0
  if (has_free_power(fit)) covariance else side_by_side(covariance, 0)
}

#' @describeIn has_free_power The standard errors of its power and dispersion,
#'   by the delta method.
#' @noRd
tweedie_errors <- function(fit) {
  own <- ncol(fit$design$contrasts) + 1:2
  covariance <- log_extras_covariance(fit)[own, own]
  q <- 2 - fit$power
  slopes <- rbind(
    power = c(0, -q * (1 - q)),
    dispersion = fit$dispersion * c(1, q * (1 - q) * fit$center)
  )
  errors <- sqrt(rowSums(slopes %*% covariance * slopes))
  replace(errors, errors == 0, NA)
}

#' @describeIn has_free_power The claims per unit of a row whose eta is the
#'   center.
#' @noRd
claim_rate <- function(fit) 1 / ((2 - fit$power) * fit$extras[[1L]])
