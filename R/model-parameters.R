# Each scale's map `to` the whole line, the way `back`, and the map's `slope`.
parameter_scales <- list(
  log = list(to = log, back = exp, slope = function(x) 1 / x),
  logit = list(
    to = stats::qlogis, back = stats::plogis,
    slope = function(x) 1 / (x * (1 - x))
  ),
  identity = list(to = identity, back = identity, slope = function(x) 1)
)

#' A kind of parameter: its range, its scale, and its weak prior on that scale
#'
#' The prior is Student's t with 4 degrees of freedom. It matters only where the
#' likelihood levels off, as at the Poisson boundary of a size.
#'
#' @param scale String: a name in `parameter_scales`.
#' @param spread Number: the prior's scale, or `Inf` for a flat prior.
#' @param center Function of the part's named estimates that gives the prior's
#'   median, or `NULL` for the parameter's own estimate. A parameter whose
#'   estimate can lie on a boundary needs one.
#' @param range Two numbers: the values that a law accepts.
#' @param start Function of the claims that gives a first guess.
#' @param jumps Logical: can the likelihood jump as the parameter moves?
#' @noRd
parameter_kind <- function(scale = "log", spread = 5, center = NULL,
                           range = c(-Inf, Inf), start = function(y) 1,
                           jumps = FALSE) {
  c(parameter_scales[[scale]], list(
    scale = scale, spread = spread, center = center, range = range,
    start = start, jumps = jumps
  ))
}

# A claim family names the kind of each parameter, and a count's go by their
# names. No prior depends on the unit of money or of exposure.
parameter_kinds <- list(
  size = parameter_kind("log", 1.5, function(estimates) estimates[["mean"]]),
  mean = parameter_kind("log", 5, NULL, c(1e-100, 1e100), mean),
  variance = parameter_kind("log", 5, NULL, c(1e-250, 1e250), stats::var),
  rate = parameter_kind("log", 5, NULL, c(1e-100, 1e100), function(y) {
    1 / mean(y)
  }),
  alpha = parameter_kind(
    "logit", 1.5, function(estimates) 0.5, start = function(y) 0.5
  ),
  prob = parameter_kind("logit", 1.5, function(estimates) 0.5),
  shape = parameter_kind("log", 1.5, function(estimates) 1, c(0.03, 1e8)),
  wide_shape = parameter_kind("log", 1.5, function(estimates) 1, c(1e-10, 1e8)),
  signed_shape = parameter_kind(
    "identity", 1, function(estimates) 0, c(-100, 30), function(y) 0,
    jumps = TRUE
  ),
  scale = parameter_kind("log", Inf, NULL, c(1e-100, 1e100), stats::median),
  location = parameter_kind("log", Inf, NULL, c(0, 1e100), function(y) {
    min(y) / 2
  }),
  meanlog = parameter_kind("identity", Inf, NULL, c(-230, 230), function(y) {
    mean(log(y))
  }),
  sdlog = parameter_kind("log", 5, NULL, c(1e-8, 10), function(y) {
    stats::sd(log(y))
  })
)
