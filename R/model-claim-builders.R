# What the entries of `claim_families` are made with.

moment_names <- c("mean", "variance")
moment_kinds <- c(mean = "mean", variance = "variance")

#' An entry for a family that is just its parameters
#'
#' @param label,law Strings: its name in print(), and its law in the help.
#' @param kinds Character vector from `parameter_kinds`, named by parameter.
#' @param defaults Named list: the parameters that may be left out. A fit holds
#'   them at these values.
#' @param moments Function of the parameters that gives the mean and the
#'   variance; or `NULL`, for the core to integrate them.
#' @param from_moments Function of `mean`, `variance` and `call` that gives the
#'   parameters as a list; or `NULL`.
#' @param check Function of the parameters and `call` that refuses those at odds
#'   with each other; or `NULL`.
#' @param start Function of some of the claims, the least and the greatest among
#'   them, that gives a named list of first guesses; or `NULL`. Vectors give
#'   several starts, and a parameter left out starts as its kind does.
#' @param edges Named character vector: the parameters that a fit puts at the
#'   `"least"` or the `"greatest"` claim.
#' @param bounds Named list of the ranges that a fit keeps to, where those are
#'   narrower than the kind's.
#' @param limit Function of the parameters of a fit on a boundary that gives a
#'   note naming the limiting law, or `NULL` for the plain note; or `NULL`.
#' @param by_rate Logical: may `rate`, which is 1 / `scale`, be given instead?
#' @noRd
plain_family <- function(label, law, kinds, defaults = list(), moments = NULL,
                         from_moments = NULL, check = NULL, start = NULL,
                         edges = character(), bounds = list(), limit = NULL,
                         by_rate = FALSE) {
  make <- function(given, call, family) {
    if (!is.null(given[["mean"]])) {
      own <- from_moments(given$mean, given$variance, call)
      return(c(given[moment_names], utils::modifyList(own, defaults)))
    }
    if (!is.null(given[["rate"]])) {
      given$scale <- 1 / check_rate(given$rate, call)
    }
    own <- Map(function(name, kind) {
      range <- kind$range
      value <- given[[name]] %||% defaults[[name]]
      check_number(value, range[[1L]], range[[2L]], arg = name, call = call)
    }, names(kinds), parameter_kinds[kinds])
    if (!is.null(check)) do.call(check, c(own, call = call))
    if (is.null(moments)) {
      return(with_moments(family, own, call))
    }
    c(stats::setNames(as.list(do.call(moments, own)), moment_names), own)
  }
  sets <- list(
    if (!is.null(from_moments)) moment_names,
    if (by_rate) sub("^scale$", "rate", names(kinds)),
    setdiff(names(kinds), names(defaults)), names(kinds)
  )
  list(
    label = label, law = law, kinds = kinds, make = make,
    sets = unique(Filter(length, sets)), defaults = defaults, start = start,
    edges = edges, bounds = bounds, limit = limit
  )
}

#' A checked rate, whose inverse is a scale
#'
#' @param rate The argument, of any type.
#' @inheritParams make_gamma
#' @noRd
check_rate <- function(rate, call) {
  check_number(rate, 1e-100, 1e100, call = call)
}

#' Put the moments that the core integrates before a claim's other fields
#'
#' @param family String.
#' @param fields Named list.
#' @inheritParams make_gamma
#' @noRd
with_moments <- function(family, fields, call) {
  moments <- core(core_claim_moments(c(list(family = family), fields)), call)
  # Only the moments rest on so far a tail, so small doubts wait for summary().
  if (family == "custom") warn_of_moments(moments, 2L, 1e-2)
  c(stats::setNames(as.list(moments$cumulants[1:2]), moment_names), fields)
}

#' Refuse moments that no law of a family has
#'
#' @param label,relation Strings: the family, and what the variance must do.
#' @param variance,bound Numbers.
#' @param advice String.
#' @inheritParams make_gamma
#' @noRd
abort_variance <- function(label, variance, relation, bound, advice, call) {
  abort_nefrisk(
    c(
      paste(
        "{.arg variance} ({describe(variance)}) must", relation,
        "of {.arg mean} ({describe(bound)}) for a {label} claim."
      ),
      i = advice
    ),
    call
  )
}

#' The fields of the other families, from the parameters that the user gave
#'
#' @param given Named list, in which `mean` and `variance` have been checked.
#' @param call Environment that errors are reported against.
#' @param family String.
#' @return A named list that starts with `mean` and `variance`.
#' @noRd
make_gamma <- function(given, call, family) {
  if (!is.null(given[["mean"]])) {
    return(given[moment_names])
  }
  shape <- check_number(given$shape, 1e-16, 1e16, arg = "shape", call = call)
  name <- setdiff(names(given), "shape")
  scale <- check_number(given[[name]], 1e-80, 1e80, arg = name, call = call)
  if (name == "rate") scale <- 1 / scale
  list(mean = shape * scale, variance = shape * scale^2)
}

#' @rdname make_gamma
#' @noRd
make_invgauss <- function(given, call, family) {
  name <- setdiff(names(given), "mean")
  if (name == "variance") {
    return(given[moment_names])
  }
  # The squared coefficient of variation, mean / shape, lies from 1e-16 to 1e16.
  mean <- given$mean
  ends <- c(1e-16, 1e16) * if (name == "shape") mean else 1 / mean
  value <- check_number(
    given[[name]], ends[[1L]], ends[[2L]], arg = name, call = call
  )
  spread <- if (name == "shape") mean / value else mean * value
  list(mean = mean, variance = mean^2 * spread)
}

#' @rdname make_gamma
#' @noRd
make_exponential <- function(given, call, family) {
  mean <- given[["mean"]] %||% (1 / check_rate(given$rate, call))
  rate <- as.double(given[["rate"]] %||% (1 / mean))
  list(mean = mean, variance = mean^2, rate = rate)
}

#' @rdname make_gamma
#' @noRd
make_stable <- function(given, call, family) {
  alpha <- given[["alpha"]] %||% paper_alpha(given$mean, given$variance, call)
  alpha <- check_number(alpha, 0.001, 0.999, call = call)
  c(given[moment_names], list(alpha = alpha))
}

#' @rdname make_gamma
#' @noRd
make_empirical <- function(given, call, family) {
  values <- given$values
  if (!is.numeric(values) || length(values) == 0L) {
    abort_nefrisk(
      "{.arg values} must hold at least one claim amount, but it is
       {if (is.numeric(values)) 'empty' else describe(values)}.",
      call
    )
  }
  bad <- which(is.na(values) | values < 0 | values > 1e100 |
    (values > 0 & values < 1e-100))
  if (length(bad) > 0L) {
    abort_nefrisk(
      c(
        "{.arg values} has {length(bad)} negative, missing or extreme
         amount{?s}: {describe(values[[bad[[1L]]]])} at position {bad[[1L]]}.",
        i = "Each must be 0, or lie between 1e-100 and 1e100."
      ),
      call
    )
  }
  values <- as.double(values)
  if (is.null(given[["weights"]])) {
    center <- mean(values)
    spread <- mean((values - center)^2)
    return(list(mean = center, variance = spread, values = values))
  }
  weights <- check_shares(given$weights, length(values), "weights", call)
  center <- sum(weights * values)
  list(
    mean = center, variance = sum(weights * (values - center)^2),
    values = values, weights = weights
  )
}

#' @rdname make_gamma
#' @noRd
make_custom <- function(given, call, family) {
  cdf <- given$cdf
  if (!is.function(cdf)) {
    abort_nefrisk("{.arg cdf} must be a function, not {describe(cdf)}.", call)
  }
  exact_tail <- "lower.tail" %in% names(formals(cdf))
  fields <- list(cdf = cdf, exact_tail = exact_tail)
  custom_survival(fields, c(0, 10^seq(-9, 12, by = 0.05)), call)
  check_no_negative_claims(cdf, call)
  with_moments("custom", fields, call)
}

#' The least alpha at which a stable law with intensity 1 has two moments
#'
#' It solves mean = alpha ((1 - alpha) mean / variance)^(alpha - 1).
#'
#' @param mean,variance Numbers.
#' @inheritParams make_gamma
#' @noRd
paper_alpha <- function(mean, variance, call) {
  miss <- function(alpha) {
    log(alpha / mean) + (alpha - 1) * log((1 - alpha) * mean / variance)
  }
  alphas <- seq(0.001, 0.999, by = 0.0005)
  crossing <- which(diff(sign(miss(alphas))) != 0)
  if (length(crossing) == 0L) {
    abort_nefrisk(
      c(
        "No stable law with intensity 1 has mean {describe(mean)} and variance
         {describe(variance)}: the paper's rule for {.arg alpha} has no root in
         this currency unit.",
        i = "Give {.arg alpha}, fit with {.code method = \"mle\"}, or change the
             unit."
      ),
      call
    )
  }
  stats::uniroot(miss, alphas[crossing[[1L]] + 0:1], tol = 1e-15)$root
}

#' The `limit` of a gamma, inverse Gaussian or stable law above a threshold
#'
#' @param mean,variance,... Numbers: its parameters.
#' @noRd
vanishing_mean <- function(mean, variance, ...) {
  if (variance > 1e4 * mean^2) "mean and variance run to their boundary, 0."
}

#' First guesses for a family's `start`
#'
#' @param y Numeric vector of claims.
#' @noRd
weibull_start <- function(y) {
  shape <- pi / sqrt(6) / stats::sd(log(y))
  list(shape = shape, scale = max(y) * mean((y / max(y))^shape)^(1 / shape))
}

#' @describeIn weibull_start The best shape at each of three scales, since the
#'   likelihood can have several peaks.
#' @noRd
pareto_start <- function(y) {
  scale <- c(stats::median(y), min(y), 10 * mean(y))
  shape <- vapply(scale, function(s) 1 / mean(log1p(y / s)), 0)
  list(shape = shape, scale = scale)
}

#' @describeIn weibull_start A log-logistic law, a heavy Pareto law, and the two
#'   limits: Weibull, and a Pareto law that starts at the least claim.
#' @noRd
burr_start <- function(y) {
  weibull <- weibull_start(y)
  index <- 1 / mean(log(y) - log(min(y)))
  low <- stats::quantile(y, 0.1, names = FALSE)
  list(
    shape1 = c(1, 1 / mean(log1p(y / low)), 1e8, 1e-8 * index),
    shape2 = c(sqrt(2) * weibull$shape, 1, weibull$shape, 1e8),
    scale = c(
      stats::median(y), low, weibull$scale * 1e8^(1 / weibull$shape),
      min(y) * (1 - 15e-8)
    )
  )
}

#' @describeIn weibull_start Those of a Pareto law, and two laws that end near
#'   the greatest claim, since the likelihood may peak at or close to shape -1.
#' @noRd
gpd_start <- function(y) {
  heavy <- pareto_start(y)
  list(
    shape = c(1 / heavy$shape, -0.99, -1),
    scale = c(heavy$scale / heavy$shape, 0.99001 * max(y), max(y))
  )
}

#' log(1 + variance / mean^2) of a Weibull law
#'
#' @param shape Number. Where it is large, a series avoids cancellation.
#' @noRd
weibull_spread <- function(shape) {
  if (shape < 1e4) {
    return(lgamma(1 + 2 / shape) - 2 * lgamma(1 + 1 / shape))
  }
  sum(psigamma(1, 1:3) * c(1, 1, 7 / 12) / shape^(2:4))
}
