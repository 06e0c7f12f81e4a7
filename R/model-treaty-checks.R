#' Refuse treaties that do not suit a model, or each other
#'
#' @param treaties Named list of treaties.
#' @param model A checked model.
#' @param call Environment that errors are reported against.
#' @noRd
check_treaties <- function(treaties, model, call) {
  labels <- part_labels(model)
  for (name in names(treaties)) {
    treaty <- treaties[[name]]
    check_treaty(treaty, name, call)
    lacking <- setdiff(treaty[["covers"]], c(labels, names(labels)))
    if (length(lacking) > 0L) {
      abort_nefrisk(
        c(
          "Treaty {.val {name}} covers {.val {lacking}}, which the model does
           not have.",
          i = "Its segments are {.val {unname(labels)}}."
        ),
        call
      )
    }
  }
  seen <- lapply(treaties, covered_parts, labels)
  covers <- matrix(unlist(seen), length(labels))
  together <- unique(covers)
  for (row in which(rowSums(together) > 1L)) {
    check_overlap(treaties[together[row, ]], call)
  }
  if (nrow(together) > 1L) check_shared_events(treaties, covers, model, call)
  for (same in split(names(seen), match(seen, seen))) {
    segments <- covered_segments(model, labels[seen[[same[[1L]]]]])
    layered <- names(Filter(is_layered, treaties[same]))
    if (length(layered) > 0L) {
      check_has_claims(segments, "reinsure", call, layered[[1L]])
    }
    warn_low_treaties(treaties[same], segments)
  }
}

#' The segments of a model that hold some of its parts, as the core takes them
#'
#' @param model A checked model.
#' @param labels Character vector: some of its `part_labels()`.
#' @noRd
covered_segments <- function(model, labels) {
  inner <- below_shocks(model)
  held <- if (is_portfolio(inner)) inner$segments[unique(names(labels))]
  lapply(held %||% list(model), as_segment)
}

#' Refuse treaties that see different lines of the same events, and overlap
#'
#' Their layers are of different amounts, so each may be paying at any time.
#'
#' @param covers Logical matrix with a row for each part, and a column for each
#'   treaty.
#' @inheritParams check_treaties
#' @noRd
check_shared_events <- function(treaties, covers, model, call) {
  table <- event_tables(model)
  shares <- vapply(treaties, `[[`, 0, "share")
  for (part in seq_along(table)) {
    lines <- covers[table == table[[part]], covers[part, ], drop = FALSE]
    kinds <- apply(lines, 2L, paste, collapse = "")
    most <- tapply(shares[covers[part, ]], kinds, max)
    if (length(most) > 1L && sum(most) > 1 + 1e-12) {
      abort_nefrisk(
        c(
          "Treaties {.val {names(treaties)[covers[part, ]]}} see different lines
           of the same events, and can cede more than the loss to
           {.val {part_labels(model)[[part]]}}.",
          i = "For one to cover what the others leave, call {.fn reinsure} again
               on {.code $net}."
        ),
        call
      )
    }
  }
}

#' @describeIn check_shared_events For each part of a model, the first part of
#'   the event table that it is a line of; or else itself.
#' @noRd
event_tables <- function(model) {
  if (inherits(model, "nefrisk_events")) {
    return(rep(1L, ncol(model$loss)))
  }
  if (inherits(model, c("nefrisk_shocked", "nefrisk_cover"))) {
    return(event_tables(model$model))
  }
  if (!is_portfolio(model)) {
    return(seq_along(part_labels(model)))
  }
  each <- lapply(model$segments, function(own) {
    if (brings_parts(own)) event_tables(own) else 1L
  })
  unlist(Map(`+`, each, cumsum(lengths(each)) - lengths(each)))
}

#' Refuse treaties that together can cede more than a claim
#'
#' Treaties on the same layer see the same annual total, so they overlap only
#' where their annual layers do. Any others can all be paying at once. A
#' franchise pays from the ground up.
#'
#' @param treaties Named list of treaties.
#' @param call Environment that the error is reported against.
#' @noRd
check_overlap <- function(treaties, call = caller_env()) {
  treaties <- lapply(treaties, function(treaty) {
    own <- .subset(treaty, payment_terms)
    own$layer <- paste(c(
      sprintf("%a", c(own$retention, own$limit)), isTRUE(treaty[["franchise"]]),
      sort(treaty[["covers"]])
    ), collapse = " ")
    if (isTRUE(treaty[["franchise"]])) own$retention <- 0
    own
  })
  term <- function(name) vapply(treaties, `[[`, 0, name)
  share <- term("share")
  # Which of some layers pay at the point where their shares add up to most.
  # One that ends there but for rounding does not.
  busiest <- function(rows, from, width) {
    starts <- term(from)[rows]
    ends <- (starts + term(width)[rows]) * (1 - 1e-12)
    paying <- outer(starts, starts, "<=") & outer(ends, starts, ">")
    rows[paying[, which.max(colSums(paying * share[rows]))]]
  }
  layers <- split(seq_along(treaties), vapply(treaties, `[[`, "", "layer"))
  rows <- unlist(lapply(layers, busiest, "annual_retention", "annual_limit"))
  rows <- sort(busiest(rows, "retention", "limit"))
  if (sum(share[rows]) > 1 + 1e-12) {
    abort_nefrisk(
      c(
        "Treaties {.val {names(treaties)[rows]}} overlap, and can cede more than
         the claim: {describe(100 * sum(share[rows]))}% of its part just above
         {describe(max(term('retention')[rows]))}.",
        i = "The treaties of one call see the same claims. For one to cover what
             the others leave, call {.fn reinsure} again on {.code $net}."
      ),
      call
    )
  }
}
