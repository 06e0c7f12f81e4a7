# A model is a tree. Each kind of model has methods for the generics here, in
# its own file; the defaults are those of one count with its claim law.

#' Check that an argument is a sound model
#'
#' @inheritParams check_object
#' @return The list of its segments: those of a portfolio, or else itself.
#' @noRd
model_parts <- function(x, arg = caller_arg(x), call = caller_env()) {
  wanted <- "a model from {.fn loss_model}, {.fn portfolio} or {.fn fit_loss}"
  check_object(x, "nefrisk_model", wanted, arg, call)
  parts <- if (is_portfolio(x)) x[["segments"]] else list(x)
  check_parts(parts, "segments", arg, call)
  parts
}

#' @describeIn model_parts A list of models, from the `field` of one, a string.
#' @noRd
check_parts <- function(x, field, arg, call) {
  if (!is.list(x) || length(x) == 0L) abort_edited(field, arg, call)
  plain <- core_plain_segments(x, format_version, most_depth, most_parts)
  for (part in x[!plain]) {
    if (!is.list(part)) abort_edited(field, arg, call)
    check_part(part, arg, call)
  }
}

#' @describeIn model_parts One of those.
#' @noRd
check_part <- function(x, arg, call) UseMethod("check_part")

#' @export
check_part.default <- function(x, arg, call) {
  check_count(.subset2(x, "count"), paste0(arg, "$count"), call)
  check_claim(.subset2(x, "claim"), paste0(arg, "$claim"), call)
}

#' @describeIn model_parts Gives the segments as the core takes them.
#' @noRd
model_segments <- function(x, arg = caller_arg(x), call = caller_env()) {
  parts <- model_parts(x, arg, call)
  if (is_portfolio(x)) as_segment(x, TRUE)$segments else
    lapply(parts, as_segment, TRUE)
}

#' One checked model, as an element of `model_segments()`
#'
#' That has a `count` and a `claim`; or else it is a node, with `segments` of
#' its own, and a `kind` unless it is their sum.
#'
#' @param model A model.
#' @param split Logical: are its `part_labels()` parts of the whole?
#' @noRd
as_segment <- function(model, split = FALSE) UseMethod("as_segment")

#' @export
as_segment.default <- function(model, split = FALSE) model

#' @describeIn as_segment Make such a node from a list of `segments`, a string
#'   for its `kind`, and any other fields.
#' @noRd
new_node <- function(segments, split, kind = NULL, ...) {
  c(list(segments = segments, split = split), kind = kind, list(...))
}

#' Does an element of `model_segments()`, or any node below it, pass a test?
#'
#' @param segment List.
#' @param test Function of a node.
#' @noRd
any_node <- function(segment, test) {
  is.null(segment[["count"]]) &&
    (test(segment) || any(vapply(segment$segments, any_node, NA, test)))
}

#' @describeIn any_node Is it a node of one of some `kinds`, a character vector?
#' @noRd
is_node <- function(segment, kinds) any(segment[["kind"]] == kinds)

#' The names of the parts that a total is split into
#'
#' These are the rows of [allocate()], and what a treaty can cover. Each is
#' named by the segment that it is, or is a line of.
#'
#' @param model A model.
#' @noRd
part_labels <- function(model) UseMethod("part_labels")

#' @export
part_labels.default <- function(model) c(segment_1 = "segment_1")

#' @describeIn part_labels Does it bring its parts to a portfolio, and not count
#'   as one?
#' @noRd
brings_parts <- function(model) UseMethod("brings_parts")

#' @export
brings_parts.default <- function(model) FALSE

#' A checked model at another exposure, without what a fit adds to it
#'
#' @inheritParams with_exposure
#' @param call Environment that errors are reported against.
#' @noRd
exposed <- function(model, exposure, call) UseMethod("exposed")

#' @export
exposed.default <- function(model, exposure, call) {
  loss_model(expose_count(model$count, exposure, call), bare_law(model$claim))
}

#' What a model is, in a few words
#'
#' @param model A model.
#' @noRd
model_kind <- function(model) UseMethod("model_kind")

#' @export
model_kind.default <- function(model) {
  paste(model$count$family, "with", model$claim$family)
}
