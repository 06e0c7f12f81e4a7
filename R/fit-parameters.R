#' The kind of a whole number of trials
#'
#' @param least Number: the fewest that the counts allow.
#' @noRd
trials_kind <- function(least) {
  origin <- least - 0.5
  utils::modifyList(parameter_kinds$size, list(
    to = function(x) log(x - origin), back = function(u) least + floor(exp(u)),
    slope = function(x) 1 / (x - origin), jumps = TRUE,
    center = function(estimates) 2 * least
  ))
}

#' The kind of a parameter that lies beyond every claim
#'
#' The smaller of it and the nearest claim is a share of the larger. The scale
#' is the logit of that share, and the prior makes the share uniform.
#'
#' @param edge Number: the nearest claim.
#' @param side String: `"least"` or `"greatest"`.
#' @param claims Number of claims.
#' @noRd
edge_kind <- function(edge, side, claims) {
  power <- if (side == "least") 1 else -1
  utils::modifyList(parameter_kind(), list(
    to = function(x) stats::qlogis((x / edge)^power),
    back = function(u) edge * stats::plogis(u)^power,
    slope = function(x) power / (x * (1 - (x / edge)^power)),
    center = function(estimates) edge * (claims / (claims + 1))^power,
    log_prior = function(u) stats::dlogis(u, log = TRUE)
  ))
}

#' Apply one of its scale's functions to each parameter
#'
#' @param values Numeric vector, whose names are kept.
#' @param kinds List from `kinds_of()`.
#' @param map String: `"to"`, `"back"` or `"slope"`.
#' @noRd
on_scales <- function(values, kinds, map) {
  for (i in seq_along(kinds)) values[[i]] <- kinds[[i]][[map]](values[[i]])
  values
}

#' A claim law of a family, with some parameters changed
#'
#' @param law A claim law.
#' @param parameters Named numeric vector.
#' @noRd
moved_claim <- function(law, parameters) {
  held <- setdiff(claim_parameter_names(law$family), names(parameters))
  do.call(claim_dist, c(list(law$family), parameters, unclass(law)[held]))
}

#' @describeIn moved_claim Only what the core reads of it. That spares the
#'   moments and the checks of each range, which cost more than a likelihood.
#' @noRd
core_claim <- function(law, parameters) {
  fields <- unclass(law)[c("family", claim_parameter_names(law$family))]
  fields[names(parameters)] <- parameters
  if ("variance" %in% names(parameters)) {
    check_claim_variance(fields$variance, fields$mean, NULL)
  }
  fields
}
