#' The model of what treaties pay, or of what they leave
#'
#' Without annual terms, the cover of a sum is the sum of the covers. If it
#' covers all, it then goes inside a portfolio, and inside any shock that makes
#' no difference to it.
#'
#' @param model A model, without what a fit adds to it.
#' @param treaties Named list of treaties.
#' @param net Logical: what they leave?
#' @param cost Logical: with their premiums?
#' @noRd
covered <- function(model, treaties, net, cost = FALSE) {
  stays <- function(treaty) is_annual(treaty) || has_covers(treaty)
  if (!cost && !any(vapply(treaties, stays, NA))) {
    if (is_portfolio(model)) {
      return(new_portfolio(lapply(model$segments, covered, treaties, net)))
    }
    layered <- any(vapply(treaties, is_layered, NA))
    if (is_shocked(model) && (model$severity == 0 || !layered)) {
      inner <- covered(model$model, treaties, net)
      return(new_shocked(inner, model$frequency, model$severity))
    }
  }
  fields <- list(model = model, treaties = treaties, net = net)
  new_law(c(fields, cost = if (cost) TRUE), c("nefrisk_cover", "nefrisk_model"))
}

#' @describeIn covered Has a model, or a node, premiums in it?
#' @noRd
is_cost <- function(model) isTRUE(model[["cost"]])

# nolint start: object_name_linter. These are methods.

#' @export
check_part.nefrisk_cover <- function(x, arg, call) {
  check_seal(x, arg, call)
  model_parts(x[["model"]], paste0(arg, "$model"), call)
}

#' @export
as_segment.nefrisk_cover <- function(model, split = FALSE) {
  partial <- any(vapply(model$treaties, has_covers, NA))
  labels <- if (partial) part_labels(model$model)
  treaties <- Map(function(treaty, name) {
    c(.subset(treaty, payment_terms), list(
      name = name, rates = as.double(treaty[["reinstatements"]]),
      premium = treaty[["premium"]] %||% NA_real_,
      commission = treaty[["commission"]] %||% 0,
      covers = covered_parts(treaty, labels),
      franchise = isTRUE(treaty[["franchise"]])
    ))
  }, model$treaties, names(model$treaties))
  new_node(
    list(as_segment(model$model, split || partial)), split, "cover",
    treaties = treaties, net = model$net, cost = is_cost(model)
  )
}

#' @export
part_labels.nefrisk_cover <- function(model) part_labels(model$model)

#' @export
brings_parts.nefrisk_cover <- function(model) {
  !is_cost(model) && !any(vapply(model$treaties, is_annual, NA)) &&
    brings_parts(model$model)
}

#' @export
exposed.nefrisk_cover <- function(model, exposure, call) {
  if (exposure == 1) {
    return(model)
  }
  quoted <- function(treaty) is_cost(model) && !is.null(treaty[["premium"]])
  annual <- names(Filter(is_annual, model$treaties))
  fixed <- if (length(annual) > 0L) annual else names(
    Filter(quoted, model$treaties)
  )
  if (length(fixed) > 0L) {
    abort_nefrisk(
      c(
        "The {if (length(annual) > 0L) 'annual terms' else 'premiums'} of
         {.val {fixed}} do not scale with exposure.",
        i = "Apply {.fn with_exposure} to the gross model, then {.fn reinsure}."
      ),
      call
    )
  }
  gross <- exposed(model$model, exposure, call)
  covered(gross, model$treaties, model$net, is_cost(model))
}

#' Does an element of `model_segments()` read the claims of another?
#'
#' @param segment List.
#' @noRd
is_cover_node <- function(segment) is_node(segment, c("cover", "largest"))

#' @describeIn is_cover_node Is it a frequency shock on annual terms or on
#'   premiums? Those are not in proportion to the exposure, so the shock may
#'   move their mean.
#' @noRd
shock_moves_mean <- function(segment) {
  annual <- function(node) {
    is_cost(node) || any(vapply(node[["treaties"]], is_annual, NA))
  }
  isTRUE(segment[["frequency"]] > 0) && any_node(segment, annual)
}

#' Refuse a model whose total is more than a sum of single claims
#'
#' @param segments List from `model_segments()`.
#' @param verb String: the function that needs those claims.
#' @param call Environment that the error is reported against.
#' @param treaty String: the name of a treaty that needs them; or `NULL`.
#' @noRd
check_has_claims <- function(segments, verb, call, treaty = NULL) {
  whole <- new_node(segments, FALSE)
  if (any_node(whole, function(node) is_node(node, "copula"))) {
    abort_joined("single claims", verb, call, treaty)
  }
  if (any_node(whole, is_cost)) {
    abort_nefrisk(
      c(
        paste0(
          "A net cost has premiums in it, which are not claims",
          if (!is.null(treaty)) " for treaty {.val {treaty}}", "."
        ),
        i = "Apply {.fn {verb}} to the programme's {.code $net}."
      ),
      call
    )
  }
}

#' @describeIn covered What it is the total of, in words.
#' @noRd
cover_label <- function(model) {
  if (is_cost(model)) "Net cost" else if (model$net) "Net claims" else
    "Ceded claims"
}

#' @export
model_kind.nefrisk_cover <- function(model) {
  side <- sub(" claims", "", tolower(cover_label(model)), fixed = TRUE)
  paste0(model_kind(model$model), ", ", side)
}
# nolint end

#' @rdname model_methods
#' @export
format.nefrisk_cover <- function(x, ...) {
  mean <- show_number(mean(x))
  c(
    paste(cover_label(x), "with mean", mean),
    treaty_lines(x$treaties), paste0("  ", format(x$model))
  )
}

#' An indented line for each treaty
#'
#' @param treaties Named list of treaties.
#' @noRd
treaty_lines <- function(treaties) {
  paste0("  ", format(names(treaties)), "  ", vapply(treaties, format, ""))
}
