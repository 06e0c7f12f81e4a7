# Intervals and predictions take one fit or a list of them, and hand the same to
# the user's function.

#' Check that an argument is a fit or a list of fits, and give it as a list
#'
#' @inheritParams check_object
#' @noRd
check_fits <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_present(x, arg, call)
  if (!rlang::is_bare_list(x) || length(x) == 0L) {
    check_fit(x, arg, call)
    return(list(x))
  }
  labels <- rlang::names2(x)
  check_distinct(labels[nzchar(labels)], "fit", call)
  args <- ifelse(
    nzchar(labels), paste0(arg, "$", labels),
    paste0(arg, "[[", seq_along(x), "]]")
  )
  for (i in seq_along(x)) check_fit(x[[i]], args[[i]], call)
  x
}

#' A checked fit or list of fits as a list, and the way back
#'
#' @param given A fit, or a list of them.
#' @param fits List of as many fits.
#' @noRd
as_fits <- function(given) if (is.object(given)) list(given) else given

#' @rdname as_fits
#' @noRd
as_given <- function(fits, given) if (is.object(given)) fits[[1L]] else fits

#' The parts of a fit whose parameters are independent, as a list
#'
#' @param fit A fit.
#' @noRd
drawn_parts <- function(fit) {
  if (fit_part(fit) == "loss") unname(fit_parts(fit)) else list(fit)
}

#' @describeIn drawn_parts The fit, from a list of those `parts` at other
#'   parameters.
#' @noRd
drawn_fit <- function(fit, parts) on_own_rows(from_parts(parts, fit), fit)

#' @describeIn drawn_parts One part, with every parameter among its
#'   coefficients. A kind that keeps some apart needs a method.
#' @noRd
drawn_form <- function(fit) UseMethod("drawn_form")

# nolint start: object_name_linter. This is a method.
#' @export
drawn_form.nefrisk_fit <- function(fit) fit
# nolint end

#' One part at a draw
#'
#' @param fits List of the fits that it may be.
#' @param draw List from `draw_families()`. Without `parameters`, they are drawn
#'   from their normal law.
#' @noRd
part_at <- function(fits, draw) {
  if (is.null(draw$parameters)) {
    return(drawn_part(fits[[draw$family]]))
  }
  part <- fit_at(fits[[draw$family]], draw$parameters)
  part$log_likelihood <- draw$log_likelihood
  part
}
