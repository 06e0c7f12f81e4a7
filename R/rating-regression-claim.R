# A claim fit with rating factors has the `law` of a typical claim, whose eta is
# its `center`. A row's claim has exp(eta - center) times that scale, and a
# variance that grows as the scale to a `power`.

#' The claim families that take rating factors
#'
#' @param sums Logical: on totals of several claims?
#' @noRd
rated_claim_families <- function(sums) {
  scaled <- Filter(function(entry) {
    length(entry$edges) == 0L && any(entry$kinds %in% c("scale", "meanlog"))
  }, claim_families)
  c(closed_families, if (!sums) names(scaled))
}

#' @describeIn rated_claim_families Those of the character vector `families`
#'   that suit rows with these `counts`. The logical `drop` leaves out the
#'   others quietly; errors are reported against the environment `call`.
#' @noRd
rated_candidates <- function(families, drop, counts, call) {
  allowed <- rated_claim_families(any(counts > 1))
  unfit <- setdiff(families, allowed)
  if (length(unfit) > 0L && !drop) {
    abort_nefrisk(
      c(
        "{.val {unfit}} claims cannot have rating factors here.",
        x = if (any(unfit %in% rated_claim_families(FALSE))) {
          "They need single claims, but {sum(counts > 1)} row{?s} hold{?s/} the
           total of several."
        },
        i = "Use {.val {allowed}}, or leave out {.arg severity}."
      ),
      call
    )
  }
  intersect(families, allowed)
}

#' Fit a claim family with rating factors
#'
#' @inheritParams regress_count
#' @noRd
regress_claim <- function(family, rows, design, call) {
  rows <- known_rows(rows, "total", call)
  paid <- claim_rows(rows)
  check_claims_vary(typical_amounts(paid), call)
  fitter <- if (family %in% closed_families) regress_closed else regress_scaled
  found <- fitter(family, paid, design, call)
  fields <- c(list(part = "claim", family = family), found[c("center", "law")])
  new_rated(
    fields, design, rows, found, found$extras, found$slopes, found$note, call,
    length(paid$n)
  )
}

#' The regression of a claim family, as a list from `regress()`
#'
#' It also has the `center`, the `law` there, the `extras` with their `slopes`,
#' and perhaps a `note`.
#'
#' @param paid List from `claim_rows()`.
#' @inheritParams regress_count
#' @noRd
regress_closed <- function(family, paid, design, call) {
  center <- log(sum(paid$total) / sum(paid$n))
  shift <- mean(design$offset[paid$row] %||% 0)
  gamma <- regress(
    design, paid, list(kind = "closed", power = 2, center = center),
    first_point(design, center - shift), call
  )
  check_converged(gamma, design, family, call)
  at_alpha <- function(alpha) {
    closed_regression(alpha, gamma, center, family, paid, design, call)
  }
  if (family != "stable") {
    return(at_alpha(if (family == "invgauss") 0.5 else 0))
  }
  profile <- function(alpha) max(at_alpha(alpha)$log_likelihood, -1e300)
  alpha <- stats::optimize(
    profile, c(0.001, 0.9), maximum = TRUE, tol = 1e-6
  )[[1L]]
  if (alpha < 0.002 || alpha > 0.899) {
    alpha <- if (alpha < 0.5) 0 else 0.9
    found <- with_extras(at_alpha(alpha), alpha, 0)
    found$note <- paste0(
      "alpha is on its boundary, ", alpha, if (alpha == 0) ": the gamma law",
      "."
    )
  } else {
    found <- with_free_alpha(lapply(alpha + c(-1e-3, 0, 1e-3), at_alpha), 1e-3)
  }
  found$extras <- c(found$extras, alpha = alpha)
  found$slopes <- c(found$slopes, 1)
  found
}

#' @describeIn regress_closed At a number `alpha`, starting from the list
#'   `gamma`. The best coefficients do not depend on the dispersion. Given them,
#'   each total can be rescaled to a sum of so many typical claims.
#' @noRd
closed_regression <- function(alpha, gamma, center, family, paid, design,
                              call) {
  power <- (2 - alpha) / (1 - alpha)
  model <- list(kind = "closed", power = power, center = center)
  found <- if (alpha == 0) gamma else regress(design, paid, model, gamma, call)
  if (!found$converged) {
    return(replace(found, "log_likelihood", -Inf))
  }
  scales <- exp(found_predictor(design, found, paid$row) - center)
  shapes <- scales^(2 - power)
  typical <- list(n = paid$n * shapes, total = paid$total * shapes / scales)
  mean <- exp(center)
  if (max(abs(typical$total / typical$n / mean - 1)) < 1e-6) {
    abort_nefrisk(
      c(
        "{.arg severity} fits every row exactly, and leaves no spread to fit.",
        i = "Use fewer rating factors."
      ),
      call
    )
  }
  shape <- c(0, 0, 0, 0)
  if (family != "exponential") {
    shape <- core(core_fit_totals(typical, alpha, mean, core_settings()), call)
  }
  spread <- (1 - alpha) / exp(shape[[2L]])
  found$covariance <- found$covariance * spread
  found$law <- closed_law(family, mean, spread * mean^2, alpha)
  found$log_likelihood <- claim_likelihood(found$law, typical, call) +
    sum(log(shapes / scales))
  found[c("center", "alpha")] <- list(center, alpha)
  if (family == "exponential") {
    return(found)
  }
  dispersion <- spread / mean^(power - 2)
  found[c("extras", "slopes")] <- list(c(dispersion = dispersion), dispersion)
  with_extras(found, log(dispersion), shape[[4L]])
}

#' @describeIn regress_closed The middle one of three `fits` a number `step`
#'   apart in alpha. The profile likelihood gives alpha's variance, and its
#'   ridge the covariances.
#' @noRd
with_free_alpha <- function(fits, step) {
  found <- fits[[2L]]
  if (!all(vapply(fits, `[[`, NA, "converged"))) {
    return(replace(found, "converged", FALSE))
  }
  bend <- -sum(c(1, -2, 1) * vapply(fits, `[[`, 0, "log_likelihood")) / step^2
  ridge <- c((fits[[3L]]$at - fits[[1L]]$at) / (2 * step), 1)
  found <- with_extras(found, found$alpha, 0)
  found$covariance <- found$covariance + tcrossprod(ridge) / bend
  found
}

#' @describeIn regress_closed The law with these numbers as its moments.
#' @noRd
closed_law <- function(family, mean, variance, alpha) {
  new_claim(family, switch(family,
    exponential = make_exponential(list(mean = mean), NULL, family),
    stable = list(mean = mean, variance = variance, alpha = alpha),
    list(mean = mean, variance = variance)
  ))
}

#' @describeIn regress_closed That of a law whose scale is exp(eta). Least
#'   squares on the logarithms gives a start, and residuals to guess the shapes
#'   from.
#' @noRd
regress_scaled <- function(family, paid, design, call) {
  logs <- regress(
    design, paid, scaled_model("lognormal", list(meanlog = 0, sdlog = 1), NULL),
    list(at = flat_coefficients(design, 0)), call
  )
  eta <- found_predictor(design, logs, paid$row)
  residuals <- list(n = paid$n, total = paid$total / exp(eta))
  check_claims_vary(residuals$total, call)
  plain <- roughly(claims_by_search(family, residuals, call))
  kinds <- claim_families[[family]]$kinds
  scale <- names(kinds)[kinds %in% c("scale", "meanlog")]
  unit <- plain$fields[names(kinds)]
  shift <- if (scale == "meanlog") unit[[scale]] else log(unit[[scale]])
  unit[[scale]] <- as.double(scale != "meanlog")
  model <- scaled_model(family, unit, setdiff(names(plain$estimates), scale))
  logs$at <- logs$at + flat_coefficients(design, shift)
  start <- on_scales(as.double(unit[model$sought]), model$kinds, "to")
  found <- regress(design, paid, model, logs, call, start)
  extras <- utils::tail(found$at, length(start))
  ended <- extras <= model$low | extras >= model$high
  extras <- stats::setNames(
    on_scales(extras, model$kinds, "back"), model$sought
  )
  found[c("center", "extras", "slopes")] <- list(
    mean(eta) + shift, extras, 1 / on_scales(extras, model$kinds, "slope")
  )
  unit[names(extras)] <- extras
  if (any(ended)) found$note <- limit_note(list(), unit, extras[ended])
  unit[[scale]] <- if (scale == "meanlog") found$center else exp(found$center)
  found$law <- do.call(claim_dist, c(list(family), unit))
  found
}

#' @describeIn regress_closed The model of `regress()` for a list of
#'   `parameters` at scale 1, of which a character vector are `sought`. A shape
#'   of 10,000 is as good as its limit, and still leaves a maximum to find.
#' @noRd
scaled_model <- function(family, parameters, sought) {
  entry <- claim_families[[family]]
  kinds <- parameter_kinds[entry$kinds[sought]]
  ends <- vapply(seq_along(sought), function(i) {
    range <- entry$bounds[[sought[[i]]]] %||% kinds[[i]]$range
    kinds[[i]]$to(pmin(range, 1e4))
  }, c(0, 0))
  list(
    kind = "scaled", family = family, parameters = parameters, kinds = kinds,
    sought = as.character(sought), low = ends[1L, ], high = ends[2L, ],
    logarithmic = vapply(kinds, function(kind) kind$scale == "log", NA)
  )
}
