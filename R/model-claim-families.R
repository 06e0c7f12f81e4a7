# One entry for each family; a C++ file in src/claim registers the same name and
# parameters. `sets` lists the ways to give those. The last, unless there
# is a `parameters`, is what a fit estimates and what print() shows. Every entry
# with `kinds`, as all from plain_family() have, can be fitted.
claim_families <- list(
  gamma = list(
    label = "Gamma", law = "as in [dgamma()]", make = make_gamma,
    sets = list(moment_names, c("shape", "rate"), c("shape", "scale")),
    parameters = moment_names, kinds = moment_kinds, limit = vanishing_mean
  ),
  invgauss = list(
    label = "Inverse Gaussian", make = make_invgauss,
    law = "the variance is \\eqn{mean^3 / shape}; \\eqn{dispersion = 1/shape}",
    sets = list(c("mean", "shape"), c("mean", "dispersion"), moment_names),
    kinds = moment_kinds, limit = vanishing_mean
  ),
  stable = list(
    label = "Tilted stable", law = "as in [dtiltstable()]", make = make_stable,
    sets = list(moment_names, c(moment_names, "alpha")),
    kinds = c(moment_kinds, alpha = "alpha"),
    bounds = list(alpha = c(0.001, 0.99)), limit = vanishing_mean
  ),
  exponential = list(
    label = "Exponential", law = "as in [dexp()]", make = make_exponential,
    sets = list("mean", "rate"), kinds = c(rate = "rate")
  ),
  lognormal = plain_family(
    "Lognormal", "as in [dlnorm()]", c(meanlog = "meanlog", sdlog = "sdlog"),
    moments = function(meanlog, sdlog) {
      mean <- exp(meanlog + sdlog^2 / 2)
      c(mean, mean^2 * expm1(sdlog^2))
    },
    from_moments = function(mean, variance, call) {
      spread <- log1p(variance / mean^2)
      list(meanlog = log(mean) - spread / 2, sdlog = sqrt(spread))
    }
  ),
  pareto = plain_family(
    "Pareto", "\\eqn{P(Y > y) = (1 + y/scale)^{-shape}}",
    c(shape = "shape", scale = "scale"),
    moments = function(shape, scale) {
      mean <- scale / max(shape - 1, 0)
      c(mean, mean^2 * shape / max(shape - 2, 0))
    },
    from_moments = function(mean, variance, call) {
      if (variance <= mean^2) {
        abort_variance(
          "Pareto", variance, "exceed the square", mean^2,
          "These claims vary too little; use {.val gamma} or {.val weibull}.",
          call
        )
      }
      shape <- 2 * variance / (variance - mean^2)
      list(shape = shape, scale = mean * (shape - 1))
    },
    start = pareto_start, bounds = list(shape = c(0.03, 1e6)),
    limit = function(shape, scale) {
      if (shape > 1e3) {
        "The tail is not heavy: shape is on its boundary, the exponential law."
      } else if (shape > 0.03) {
        "scale runs to its boundary, 0: the single-parameter Pareto law."
      }
    }
  ),
  weibull = plain_family(
    "Weibull", "as in [dweibull()]", c(shape = "shape", scale = "scale"),
    moments = function(shape, scale) {
      mean <- scale * gamma(1 + 1 / shape)
      c(mean, mean^2 * expm1(weibull_spread(shape)))
    },
    from_moments = function(mean, variance, call) {
      goal <- log1p(variance / mean^2)
      miss <- function(log_shape) log(weibull_spread(exp(log_shape)) / goal)
      shape <- exp(stats::uniroot(miss, c(-5, 20), tol = 1e-13)$root)
      list(shape = shape, scale = mean / gamma(1 + 1 / shape))
    },
    start = weibull_start
  ),
  uniform = plain_family(
    "Uniform", "as in [dunif()]", c(min = "location", max = "scale"),
    moments = function(min, max) c((min + max) / 2, (max - min)^2 / 12),
    from_moments = function(mean, variance, call) {
      if (3 * variance > mean^2 * (1 + 1e-12)) {
        abort_variance(
          "uniform", variance, "be at most a third of the square", mean^2 / 3,
          "Some claims would be negative.", call
        )
      }
      reach <- sqrt(3 * variance)
      list(min = max(mean - reach, 0), max = mean + reach)
    },
    check = function(min, max, call) {
      if (max <= min * (1 + 1e-9)) {
        abort_nefrisk(
          "{.arg max} ({describe(max)}) must exceed {.arg min}
           ({describe(min)}).",
          call
        )
      }
    },
    edges = c(min = "least", max = "greatest")
  ),
  burr = plain_family(
    "Burr", "\\eqn{P(Y > y) = (1 + (y/scale)^{shape2})^{-shape1}}",
    c(shape1 = "wide_shape", shape2 = "shape", scale = "scale"),
    start = burr_start, by_rate = TRUE,
    limit = function(shape1, shape2, scale) {
      if (shape1 > 1e3) {
        "shape1 runs to its boundary, infinity: the Weibull law."
      } else if (shape1 < 1e-3) {
        "shape1 runs to its boundary, 0: the single-parameter Pareto law."
      }
    }
  ),
  loglogistic = plain_family(
    "Log-logistic", "\\eqn{P(Y > y) = 1 / (1 + (y/scale)^{shape})}",
    c(shape = "shape", scale = "scale"), by_rate = TRUE
  ),
  pareto1 = plain_family(
    "Single-parameter Pareto", "\\eqn{P(Y > y) = (min/y)^{shape}}",
    c(shape = "shape", min = "scale"),
    moments = function(shape, min) {
      mean <- min * shape / max(shape - 1, 0)
      c(mean, mean^2 / (shape * max(shape - 2, 0)))
    },
    from_moments = function(mean, variance, call) {
      shape <- 1 + sqrt(1 + mean^2 / variance)
      list(shape = shape, min = mean * (shape - 1) / shape)
    },
    edges = c(min = "least")
  ),
  gpd = plain_family(
    "Generalised Pareto",
    "\\eqn{P(Y > y) = (1 + shape (y - location)/scale)^{-1/shape}}",
    c(shape = "signed_shape", scale = "scale", location = "location"),
    defaults = list(location = 0),
    moments = function(shape, scale, location) {
      excess <- scale / max(1 - shape, 0)
      c(location + excess, excess^2 / max(1 - 2 * shape, 0))
    },
    from_moments = function(mean, variance, call) {
      shape <- (1 - mean^2 / variance) / 2
      list(shape = shape, scale = mean * (1 - shape))
    },
    # Below -1 the likelihood has no bound.
    start = gpd_start, bounds = list(shape = c(-1 + 1e-12, 30)),
    limit = function(shape, scale, location) {
      if (shape < -0.99) "shape is on its boundary, -1: the uniform law."
    }
  ),
  beta = list(
    label = "Beta", law = "`scale` times a draw as in [dbeta()]",
    make = make_beta,
    sets = list(c("shape1", "shape2"), c("shape1", "shape2", "scale"))
  ),
  mbbefd = list(
    label = "MBBEFD", make = make_mbbefd, sets = list("c", c("b", "g")),
    law = paste(
      "the share of a sum insured that is lost: all of it with probability",
      "\\eqn{1/g}, and below that",
      "\\eqn{P(Y > y) = (1 - b) / ((g - 1) b^{1 - y} + 1 - g b)}.",
      "`c` picks Bernegger's curve \\eqn{b = e^{3.1 - 0.15 c (1 + c)}},",
      "\\eqn{g = e^{c (0.78 + 0.12 c)}}"
    )
  ),
  empirical = list(
    label = "Empirical", law = "each value in proportion to its weight",
    make = make_empirical, sets = list(c("values", "weights"), "values")
  ),
  custom = list(
    label = "Custom", law = "any law on \\eqn{[0, \\infty)}",
    make = make_custom, sets = list("cdf")
  )
)

#' The names of a claim family's own parameters
#'
#' @param family String.
#' @noRd
claim_parameter_names <- function(family) {
  entry <- claim_families[[family]]
  entry[["parameters"]] %||% utils::tail(entry$sets, 1L)[[1L]]
}

#' The table of families in the help of claim_dist(), as markdown
#'
#' @noRd
claim_family_table <- function() {
  rows <- vapply(names(claim_families), function(name) {
    entry <- claim_families[[name]]
    ways <- vapply(entry$sets, function(set) toString(sprintf("`%s`", set)), "")
    ways <- paste(ways, collapse = "; ")
    sprintf("| `\"%s\"` | %s | %s |", name, ways, entry$law)
  }, "")
  c("@details", "| `family` | Give one of | Law |", "|---|---|---|", rows, "")
}
