# The version of the layout of saved models and fits. A change of layout raises
# it, and comes with a migration in check_version().
format_version <- 1L

#' Make a count or claim law
#'
#' The fields depend on each other, so a copy of them is kept as a seal. It
#' shows when one has been edited without the others.
#'
#' @param fields Named list.
#' @param class String.
#' @noRd
new_law <- function(fields, class) {
  structure(
    c(fields, list(format_version = format_version)),
    seal = fields[!names(fields) %in% c("cdf", "claim")], class = class
  )
}

#' Check that an argument is a sound object of the package
#'
#' @param x The argument, of any type.
#' @param class String: the class that it must have.
#' @param wanted String: that class in words, and where to get one.
#' @param arg String: the argument's name.
#' @param call Environment that the error is reported against.
#' @noRd
check_object <- function(x, class, wanted, arg, call) {
  check_present(x, arg, call)
  if (!is.list(x) || !inherits(x, class)) {
    abort_nefrisk(
      paste0("{.arg {arg}} must be ", wanted, ", not {describe(x)}."), call
    )
  }
  version <- .subset2(x, "format_version")
  if (!identical(version, format_version)) check_version(version, arg, call)
}

#' @describeIn check_object Refuse a `version`, of any type, that is not known.
#' @noRd
check_version <- function(version, arg, call) {
  if (is.numeric(version) && isTRUE(version > format_version)) {
    abort_nefrisk(
      c(
        "{.arg {arg}} has format version {version}, from a later nefrisk.",
        i = "Update the package."
      ),
      call
    )
  }
  abort_edited("format_version", arg, call)
}

#' @describeIn check_object Refuse a law whose fields differ from its seal.
#' @noRd
check_seal <- function(x, arg, call) {
  seal <- attr(x, "seal")
  fields <- .subset(x, names(seal))
  if (!is.list(seal) || !identical(fields, seal)) {
    changed <- names(seal)[!vapply(
      seq_along(seal), function(i) identical(fields[[i]], seal[[i]]), NA
    )]
    abort_edited(c(changed, "seal")[[1L]], arg, call)
  }
}

#' @describeIn check_object Report the edited `field`, a string.
#' @noRd
abort_edited <- function(field, arg, call) {
  abort_nefrisk(
    c(
      "{.arg {arg}} has been edited: its {.field {field}} is not as it was
       made.",
      i = "Its fields depend on each other. Make a new one with
           {.fn count_dist}, {.fn claim_dist} or {.fn loss_model}."
    ),
    call
  )
}

#' @describeIn check_object A count law.
#' @noRd
check_count <- function(x, arg = caller_arg(x), call = caller_env()) {
  wanted <- "a count law from {.fn count_dist} or {.fn fit_count}"
  check_object(x, "nefrisk_count", wanted, arg, call)
  check_seal(x, arg, call)
}

#' @describeIn check_object A claim law.
#' @noRd
check_claim <- function(x, arg = caller_arg(x), call = caller_env()) {
  wanted <- "a claim law from {.fn claim_dist} or {.fn fit_claim}"
  check_object(x, "nefrisk_claim", wanted, arg, call)
  check_seal(x, arg, call)
  if (x$family == "layer") {
    check_claim(x[["claim"]], paste0(arg, "$claim"), call)
  }
  if (x$family == "custom" && !is.function(x[["cdf"]])) {
    abort_edited("cdf", arg, call)
  }
}

#' @describeIn check_object A model. Gives the list of its segments, each of
#'   which has a count and a claim.
#' @noRd
model_segments <- function(x, arg = caller_arg(x), call = caller_env()) {
  wanted <- "a model from {.fn loss_model}, {.fn portfolio} or {.fn fit_loss}"
  check_object(x, "nefrisk_model", wanted, arg, call)
  segments <- if (inherits(x, "nefrisk_portfolio")) x[["segments"]] else list(x)
  if (!is.list(segments) || length(segments) == 0L) {
    abort_edited("segments", arg, call)
  }
  for (segment in segments) {
    if (!is.list(segment)) abort_edited("segments", arg, call)
    check_count(.subset2(segment, "count"), paste0(arg, "$count"), call)
    check_claim(.subset2(segment, "claim"), paste0(arg, "$claim"), call)
  }
  segments
}
