# A law fitted to claims with thresholds lacks the smaller claims, so a layer
# that starts among those is priced wrongly. Such a law has the optional field
# `recorded_from`, and so has any law made from it. It holds two amounts: below
# `least` no claim was recorded, and from `complete` nearly all were.

#' A claim law that knows the thresholds of its claims
#'
#' @param law A claim law that is not a fit.
#' @param least,complete Numbers.
#' @noRd
with_thresholds <- function(law, least, complete) {
  fields <- unclass(law)[names(law) != "format_version"]
  fields$recorded_from <- if (complete > 0) {
    c(least = least, complete = complete)
  }
  new_law(fields, "nefrisk_claim")
}

#' Pass the thresholds of some laws on to one that is made from them
#'
#' Warns if it is a layer or a condition that starts below them.
#'
#' @param family String.
#' @param fields Named list: those of the new law.
#' @return The `fields`, with any `recorded_from`.
#' @noRd
inherit_thresholds <- function(family, fields) {
  own <- fields[["claim"]]$recorded_from
  fields$recorded_from <- switch(family,
    mixture = mixture_thresholds(fields$claims),
    splice = splice_thresholds(fields),
    scaled = if (!is.null(own)) own * fields$factor,
    above = if (!is.null(own)) {
      warn_below_threshold("The condition", fields$threshold, Inf, own)
      if (is_below(fields$threshold, own[["complete"]])) own
    },
    layer = if (!is.null(own)) {
      warn_below_threshold("The layer", fields$deductible, fields$limit, own)
      ceded <- in_layer(own, fields$deductible, fields$limit)
      if (fields$side == "ceded") ceded else own - ceded
    }
  )
  fields
}

#' @describeIn inherit_thresholds Those of a list of `claims` in a mixture. A
#'   law of smaller claims beside a fit supplies what that lacks.
#' @noRd
mixture_thresholds <- function(claims) {
  each <- lapply(claims, `[[`, "recorded_from")
  own <- highest_thresholds(each)
  means <- vapply(claims[lengths(each) == 0L], `[[`, 0, "mean")
  if (!is.null(own) && all(means >= own[["complete"]])) own
}

#' @describeIn inherit_thresholds Those of a splice. Its body supplies what the
#'   tail lacks, as far as the splice point.
#' @noRd
splice_thresholds <- function(fields) {
  tail <- fields$tail[["recorded_from"]]
  gap <- !is.null(tail) && is_below(fields$at, tail[["complete"]])
  highest_thresholds(
    list(fields$body[["recorded_from"]], if (gap) tail * c(0, 1))
  )
}

#' The highest of each of the two thresholds, or `NULL` if there are none
#'
#' @param each List of `recorded_from` fields, any of which may be `NULL`.
#' @noRd
highest_thresholds <- function(each) Reduce(pmax, each[lengths(each) > 0L])

#' The part of some amounts that lies in a layer
#'
#' @param amounts Numeric vector, whose names are kept.
#' @param from,limit Numbers: where the layer starts, and its width.
#' @noRd
in_layer <- function(amounts, from, limit) pmin(pmax(amounts - from, 0), limit)

#' @describeIn in_layer Are they below the number `threshold` by more than the
#'   rounding of a scaled one?
#' @noRd
is_below <- function(amounts, threshold) amounts < threshold * (1 - 1e-9)

#' The thresholds of the claims that a treaty on a model would see
#'
#' @param segments List from `model_segments()`.
#' @noRd
segment_thresholds <- function(segments) {
  highest_thresholds(lapply(segments, function(segment) {
    if (!is.null(segment[["count"]])) {
      return(segment$claim[["recorded_from"]])
    }
    own <- segment_thresholds(segment$segments)
    if (is.null(own) || is.null(segment[["treaties"]])) {
      return(own)
    }
    ceded <- Reduce(`+`, lapply(segment$treaties, function(treaty) {
      # Annual terms may leave the whole of a claim in the net.
      share <- if (segment$net && is_annual(treaty)) 0 else treaty$share
      share * in_layer(own, treaty$retention, treaty$limit)
    }))
    if (segment$net) own - ceded else ceded
  }))
}

#' Warn of treaties that start below the thresholds of a model's claims
#'
#' @param treaties Named list of treaties.
#' @param segments List from `model_segments()`.
#' @noRd
warn_low_treaties <- function(treaties, segments) {
  own <- segment_thresholds(segments)
  for (name in names(treaties)) {
    warn_below_threshold(
      paste("Treaty", encodeString(name, quote = "\"")),
      treaties[[name]]$retention, treaties[[name]]$limit, own
    )
  }
}

#' Warn of a layer that needs the claims which were not recorded
#'
#' A limit from zero only caps the recorded claims, which is sound unless it is
#' below them all.
#'
#' @param subject String: what to call the layer.
#' @param from,limit Numeric vectors, recycled: where layers start, and their
#'   widths.
#' @param thresholds A `recorded_from` field, or `NULL`.
#' @noRd
warn_below_threshold <- function(subject, from, limit, thresholds) {
  if (is.null(thresholds)) {
    return(invisible())
  }
  from <- from + numeric(length(limit))
  starts <- from > 0 & is_below(from, thresholds[["complete"]])
  ends <- from == 0 & limit > 0 & is_below(limit, thresholds[["least"]])
  if (!any(starts, ends, na.rm = TRUE)) {
    return(invisible())
  }
  place <- if (any(starts, na.rm = TRUE)) {
    paste("starts at", show_number(min(from[which(starts)])))
  } else {
    paste("ends at", show_number(min(limit[limit > 0], na.rm = TRUE)))
  }
  warn_nefrisk(
    c(
      paste0(
        "{subject} ", place, ", below the fit's threshold of ",
        show_number(thresholds[["complete"]]),
        if (thresholds[["least"]] < thresholds[["complete"]]) " in some rows",
        "."
      ),
      x = "Claims below their threshold were not recorded, so the result leaves
           them out.",
      i = "Start at the threshold or above, or fit claims recorded from a lower
           one. The fit's {.field ground_up} law may extrapolate to them; it
           needs the count of claims of every size."
    ),
    class = "nefrisk_threshold"
  )
}
