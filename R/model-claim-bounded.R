#' The fields of the families for a loss to a sum insured
#'
#' @inheritParams make_gamma
#' @noRd
make_beta <- function(given, call, family) {
  own <- list(
    shape1 = check_number(given$shape1, 1e-6, 1e8, arg = "shape1", call = call),
    shape2 = check_number(given$shape2, 1e-6, 1e8, arg = "shape2", call = call),
    scale = check_number(
      given[["scale"]] %||% 1, 1e-100, 1e100, arg = "scale", call = call
    )
  )
  size <- own$shape1 + own$shape2
  mean <- own$scale * own$shape1 / size
  variance <- mean^2 * own$shape2 / own$shape1 / (size + 1)
  c(list(mean = mean, variance = variance), own)
}

#' @rdname make_beta
#' @noRd
make_mbbefd <- function(given, call, family) {
  if ("c" %in% names(given)) {
    curve <- check_number(given[["c"]], 0, 30, arg = "c", call = call)
    given$b <- exp(3.1 - 0.15 * curve * (1 + curve))
    given$g <- exp(curve * (0.78 + 0.12 * curve))
  }
  own <- list(
    b = check_number(given[["b"]], 1e-100, 1e100, arg = "b", call = call),
    g = check_number(given[["g"]], 1, 1e100, arg = "g", call = call)
  )
  with_moments(family, own, call)
}
