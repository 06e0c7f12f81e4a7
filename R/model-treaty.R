#' The terms of a reinsurance treaty
#'
#' A treaty takes \eqn{\min((Y - retention)^+, limit)} of each claim \eqn{Y},
#' applies its annual terms to the sum of those, and pays `share` of the result.
#' [reinsure()] applies it to a model.
#'
#' | Treaty | Call |
#' |---|---|
#' | Quota share of 30% | `treaty(share = 0.3)` |
#' | Excess of loss, 80 over 20 | `treaty(20, 80)` |
#' | With one reinstatement at 100% | `treaty(20, 80, reinstatements = 1)` |
#' | Stop loss over 500 | `treaty(annual_retention = 500)` |
#'
#' @param retention,limit Numbers: where the layer of each claim starts, and its
#'   width.
#' @param share Number above 0 and at most 1. The other terms are stated for the
#'   whole layer, before the share.
#' @param annual_retention,annual_limit Numbers: the same for the layer's total
#'   over the model's period.
#' @param reinstatements Numeric vector: the rate of each reinstatement, as a
#'   share of the premium and pro rata to the amount. `c(0, 1)` is one free and
#'   one at 100%, and `numeric(0)` is none. They set `annual_limit` to `limit`
#'   times one more than their number. With `NULL`, cover is free up to
#'   `annual_limit`. A lone whole number above 1 looks like a count, and a rate
#'   of 10 or more like a percentage, so these warn; a lone 0 gives a message.
#'   Each has the class `nefrisk_reinstatements`.
#' @param premium Number: the deposit that is paid for the share. With `NULL` it
#'   is the fair one, which has no loading; see [programme_methods].
#' @param commission Number from 0 to 1: the share of the deposit that comes
#'   back.
#' @param covers Character vector: the segments whose claims the treaty sees, as
#'   [allocate()] names them; or `NULL` for all. The name of an event table in a
#'   portfolio stands for all its lines.
#' @param franchise Logical: is a claim above the retention paid from the ground
#'   up, to at most `limit`?
#' @return A list of these terms, of class `nefrisk_treaty`.
#' @examples
#' treaty(20, 80, reinstatements = c(0, 1))
#' treaty(annual_retention = 500, annual_limit = 200, share = 0.9)
#' treaty(share = 0.3, premium = 450, commission = 0.25, covers = "motor")
#' @export
treaty <- function(retention = 0, limit = Inf, share = 1, annual_retention = 0,
                   annual_limit = Inf, reinstatements = NULL, premium = NULL,
                   commission = 0, covers = NULL, franchise = FALSE) {
  terms <- list(
    retention = check_number(retention, 0, 1e100),
    limit = check_limit(limit), share = check_number(share),
    annual_retention = check_number(annual_retention, 0, 1e100),
    annual_limit = check_limit(annual_limit)
  )
  if (share <= 0 || share > 1) {
    abort_nefrisk(c(
      "{.arg share} must be above 0 and at most 1, not {describe(share)}.",
      i = "A share of 30% is {.code share = 0.3}."
    ))
  }
  if (!is.null(reinstatements)) {
    reinstatements <- check_numbers(reinstatements, 0)
    terms$annual_limit <- reinstated_limit(terms, reinstatements)
    query_rates(reinstatements)
  }
  others <- list(
    reinstatements = reinstatements,
    premium = if (!is.null(premium)) check_number(premium, 0, 1e100),
    commission = check_number(commission, 0, 1), covers = check_covers(covers),
    franchise = check_flag(franchise)
  )
  if (franchise && retention == 0) {
    abort_nefrisk(
      "A {.arg franchise} needs a {.arg retention} above 0: the amount that a
       claim must exceed to be paid."
    )
  }
  new_law(c(terms, others), "nefrisk_treaty")
}

#' The checked names of the segments that a treaty covers, or `NULL`
#'
#' @param covers The argument, of any type.
#' @param call Environment that an error is reported against.
#' @noRd
check_covers <- function(covers, call = caller_env()) {
  if (is.factor(covers)) covers <- as.character(covers)
  named <- is.character(covers) && length(covers) > 0L && !anyNA(covers)
  if (!named && !is.null(covers)) {
    abort_nefrisk(
      "{.arg covers} must name one or more segments, not be
       {describe(covers)}.",
      call
    )
  }
  unique(unname(covers))
}

# The terms that decide what a treaty pays.
payment_terms <- c(
  "retention", "limit", "share", "annual_retention", "annual_limit"
)

#' The annual limit that reinstatements set
#'
#' @param terms List of checked `payment_terms`.
#' @param rates Numeric vector: those of the reinstatements.
#' @param call Environment that errors are reported against.
#' @noRd
reinstated_limit <- function(terms, rates, call = caller_env()) {
  if (!all(is.finite(rates))) {
    abort_nefrisk(
      "{.arg reinstatements} must not be missing or infinite.", call
    )
  }
  if (terms$limit == Inf) {
    abort_nefrisk(
      c(
        "{.arg reinstatements} need a finite {.arg limit} to reinstate.",
        i = "Give the width of the layer as {.arg limit}."
      ),
      call
    )
  }
  total <- terms$limit * (length(rates) + 1)
  if (terms$annual_limit < Inf && abs(terms$annual_limit / total - 1) > 1e-12) {
    abort_nefrisk(
      c(
        "{.arg annual_limit} ({describe(terms$annual_limit)}) is at odds with
         {.arg reinstatements}: the limit and {length(rates)} more make
         {describe(total)}.",
        i = "Leave out {.arg annual_limit}. {.arg reinstatements} holds the rate
             of each, not their number."
      ),
      call
    )
  }
  total
}

#' Say how reinstatements were read, where the user may have meant otherwise
#'
#' @inheritParams reinstated_limit
#' @noRd
query_rates <- function(rates) {
  class <- "nefrisk_reinstatements"
  lone <- length(rates) == 1L && rates == round(rates)
  if (any(rates >= 10)) {
    warn_nefrisk(c(
      "A rate of {max(rates)} in {.arg reinstatements} is
       {show_number(100 * max(rates))}% of the premium.",
      i = "It holds one rate for each reinstatement, as a share:
           {.code c(1, 0.5)} is one at 100% and one at 50%."
    ), class = class)
  } else if (lone && rates > 1) {
    warn_nefrisk(c(
      "{.code reinstatements = {rates}} is one reinstatement, at
       {100 * rates}% of the premium.",
      i = "For {rates} at 100% each, use
           {.code reinstatements = rep(1, {rates})}."
    ), class = class)
  } else if (lone && rates == 0) {
    inform_nefrisk(
      "{.code reinstatements = 0} is one free reinstatement. For none, use
       {.code numeric(0)}.",
      class = class
    )
  }
}

#' Check that an argument is a sound treaty
#'
#' @inheritParams check_object
#' @noRd
check_treaty <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_object(x, "nefrisk_treaty", "a treaty from {.fn treaty}", arg, call)
  check_seal(x, arg, call)
}

#' Has a treaty annual terms?
#'
#' @param treaty A treaty, or the list of its `payment_terms`.
#' @noRd
is_annual <- function(treaty) {
  treaty$annual_retention > 0 || treaty$annual_limit < Inf
}

#' @describeIn is_annual Has it terms on each claim, other than a share?
#' @noRd
is_layered <- function(treaty) treaty$retention > 0 || treaty$limit < Inf

#' @describeIn is_annual Does it cover only the segments that it names?
#' @noRd
has_covers <- function(treaty) !is.null(treaty[["covers"]])

#' @describeIn is_annual Which of the `labels` from `part_labels()` it covers.
#' @noRd
covered_parts <- function(treaty, labels) {
  covers <- treaty[["covers"]]
  is.null(covers) | labels %in% covers | names(labels) %in% covers
}

#' @rdname model_methods
#' @export
format.nefrisk_treaty <- function(x, ...) {
  check_treaty(x)
  terms <- c(payment_words(x), price_words(x))
  kind <- if (is_annual(x)) "Stop loss" else "Quota share"
  paste0(if (is_layered(x)) "Excess of loss" else kind, ": ", toString(terms))
}

#' @rdname model_methods
#' @export
print.nefrisk_treaty <- function(x, ...) print_lines(x)

#' A treaty's terms in words, as character vectors: what it pays, and the rest
#'
#' @param x A treaty.
#' @noRd
payment_words <- function(x) {
  layer <- function(retention, limit) {
    width <- if (limit < Inf) show_number(limit) else "all"
    if (retention > 0) {
      return(paste(width, "over", show_number(retention)))
    }
    paste("up to", width)
  }
  each <- paste(layer(x$retention, x$limit), "of each claim")
  if (isTRUE(x[["franchise"]])) {
    each <- paste(
      sub("up to all", "all", layer(0, x$limit), fixed = TRUE),
      "of each claim above", show_number(x$retention)
    )
  }
  annual <- paste(layer(x$annual_retention, x$annual_limit), "a year")
  c(each, annual)[c(is_layered(x), is_annual(x))]
}

#' @rdname payment_words
#' @noRd
price_words <- function(x) {
  percent <- function(rate) paste0(show_number(100 * rate), "%")
  rates <- x$reinstatements
  c(
    if (length(rates) > 0L) paste("reinstated at", first_few(percent(rates))),
    if (x$share < 1 || !(is_layered(x) || is_annual(x))) {
      paste("share", percent(x$share))
    },
    if (has_covers(x)) paste("on", first_few(x$covers)),
    if (!is.null(x[["premium"]])) paste("premium", show_number(x$premium)),
    if (isTRUE(x[["commission"]] > 0)) {
      paste("commission", percent(x$commission))
    }
  )
}
