#' The largest claim of a period
#'
#' The model of the period's largest claim, which is 0 if there is none. Its
#' exceedance curve is the occurrence curve (OEP) that catastrophe modellers set
#' beside the aggregate one (AEP).
#'
#' Apply [with_exposure()] and any frequency shock to `model` first.
#'
#' @param model A model.
#' @return A model.
#' @examples
#' storms <- loss_model(
#'   count_dist("poisson", 3), claim_dist("pareto", shape = 1.8, scale = 20)
#' )
#' levels <- 1 - 1 / c(10, 50, 200)
#' quantile(largest_claim(storms), levels)
#' quantile(storms, levels)
#' @export
largest_claim <- function(model) {
  call <- environment()
  segments <- model_segments(model)
  check_depth(segments)
  check_has_claims(segments, "largest_claim", call)
  new_law(
    list(model = exposed(model, 1, call)), c("nefrisk_largest", "nefrisk_model")
  )
}

# nolint start: object_name_linter. These are methods.

#' @export
check_part.nefrisk_largest <- function(x, arg, call) {
  check_part.nefrisk_cover(x, arg, call)
}

#' @export
as_segment.nefrisk_largest <- function(model, split = FALSE) {
  new_node(list(as_segment(model$model)), FALSE, "largest")
}

#' @export
exposed.nefrisk_largest <- function(model, exposure, call) {
  if (exposure != 1) abort_largest("exposure to scale", "with_exposure", call)
  model
}

#' Refuse to change the exposure of a largest claim
#'
#' @param lacks,verb Strings: what it lacks, and the function that was called.
#' @param call Environment that the error is reported against.
#' @noRd
abort_largest <- function(lacks, verb, call) {
  abort_nefrisk(
    c(
      "A largest claim has no {lacks}.",
      i = "Apply {.fn {verb}} to the model, then {.fn largest_claim}."
    ),
    call
  )
}

#' @export
model_kind.nefrisk_largest <- function(model) {
  paste0(model_kind(model$model), ", largest claim")
}
# nolint end

#' @rdname model_methods
#' @export
format.nefrisk_largest <- function(x, ...) {
  c(
    paste("Largest claim with mean", show_number(mean(x))),
    paste0("  ", format(x$model))
  )
}
