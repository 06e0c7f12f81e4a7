# The version of the layout of saved models and fits. Each only adds kinds and
# fields to the one before, so all open as they are.
format_version <- 3L

# The fields that hold other laws or models; and how far laws may be nested.
nested_fields <- c(
  "count", "claim", "claims", "body", "tail", "model", "models"
)
most_depth <- 1000L
most_parts <- 100000L

#' Make a law, a book, a treaty, a cover or a programme
#'
#' The fields depend on each other, so a copy of them is kept as a seal. It
#' shows when one has been edited without the others.
#'
#' @param fields Named list.
#' @param class Character vector.
#' @noRd
new_law <- function(fields, class) {
  structure(
    c(fields, list(format_version = format_version)),
    seal = fields[!names(fields) %in% c("cdf", nested_fields)], class = class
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
    if (inherits(x, "nefrisk_rated")) abort_rated(arg, call)
    if (inherits(x, "nefrisk_programme") && class == "nefrisk_model") {
      abort_programme(arg, call)
    }
    abort_nefrisk(
      paste0("{.arg {arg}} must be ", wanted, ", not {describe(x)}."), call
    )
  }
  version <- .subset2(x, "format_version")
  if (!is.integer(version) || !isTRUE(version %in% seq_len(format_version))) {
    abort_version(version, arg, call)
  }
}

#' @describeIn check_object Refuse a `version`, of any type, that is not known.
#' @noRd
abort_version <- function(version, arg, call) {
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
      i = "Its fields depend on each other. Make a new one with the function
           that made it, such as {.fn claim_dist} or {.fn treaty}."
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
  if (x$family == "zero_modified") {
    check_count(x[["count"]], paste0(arg, "$count"), call)
  }
}

#' @describeIn check_object A claim law.
#' @noRd
check_claim <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_present(x, arg, call)
  if (core_sound_claim(x, format_version, most_depth, most_parts)) {
    return(invisible())
  }
  check_one_claim(x, arg, call)
  # By layers of nesting, since a recursion would overflow R's stack.
  parts <- claim_parts(x)
  depth <- size <- 0L
  while (length(parts) > 0L) {
    depth <- depth + 1L
    size <- size + length(parts)
    if (depth > most_depth || size > most_parts) {
      abort_nefrisk(
        "A claim law can be nested at most {show_number(most_depth)} deep, and
         have at most {show_number(most_parts)} parts.",
        call
      )
    }
    for (part in parts) check_one_claim(part, paste("a part of", arg), call)
    parts <- unlist(lapply(parts, claim_parts), FALSE, FALSE)
  }
}

#' @describeIn check_object One of its parts.
#' @noRd
check_one_claim <- function(x, arg, call) {
  wanted <- "a claim law from {.fn claim_dist} or {.fn fit_claim}"
  check_object(x, "nefrisk_claim", wanted, arg, call)
  check_seal(x, arg, call)
  if (x$family == "custom" && !is.function(x[["cdf"]])) {
    abort_edited("cdf", arg, call)
  }
  if (x$family == "mixture" && length(x[["claims"]]) != length(x$weights)) {
    abort_edited("claims", arg, call)
  }
}

#' The laws that a claim law is made from, as a list
#'
#' @param claim A claim law.
#' @noRd
claim_parts <- function(claim) {
  switch(claim$family,
    layer = , scaled = , above = list(claim[["claim"]]),
    splice = list(claim[["body"]], claim[["tail"]]),
    mixture = as.list(claim[["claims"]])
  )
}

#' A law without what a fit adds to it
#'
#' @param law A count or claim law.
#' @noRd
bare_law <- function(law) {
  kept <- c(names(attr(law, "seal")), "cdf", nested_fields)
  new_law(unclass(law)[names(law) %in% kept], utils::tail(class(law), 1L))
}
