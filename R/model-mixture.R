#' One of several models: scenarios
#'
#' The total is that of one of `models`, picked with the probabilities
#' `weights`. The pick holds for all of a period's claims, where
#' [claim_mixture()] picks anew for each claim.
#'
#' @details
#' A mixture is a model like any other. Exposure, shocks and treaties apply to
#' whichever model is picked. If all the models have the same segments,
#' [allocate()] and [rloss()] split the total into those.
#'
#' Its answers are the weighted means of those of its models, and as accurate.
#' Past 32 models they may have only three or four digits, and under annual
#' terms they are sampled.
#'
#' @param models List of up to 10,000 models.
#' @param weights Numeric vector with a weight for each model. They need not add
#'   up to 1, and by default they are equal.
#' @return A model, with the `models` that have a weight, and their `weights`.
#' @examples
#' claim <- claim_dist("lognormal", meanlog = 2, sdlog = 1)
#' usual <- loss_model(count_dist("poisson", 100), claim)
#' year <- loss_mixture(
#'   list(usual = usual, recession = with_exposure(usual, 1.6)), c(0.95, 0.05)
#' )
#' year
#' value_at_risk(year, 0.995)
#' @export
loss_mixture <- function(models, weights = rep(1, length(models))) {
  call <- environment()
  check_present(models)
  if (!rlang::is_bare_list(models) || !length(models) %in% 1:10000) {
    abort_nefrisk(
      "{.arg models} must be a list of 1 to 10,000 models, not
       {if (rlang::is_bare_list(models)) length(models) else describe(models)}."
    )
  }
  weights <- check_shares(weights, length(models))
  for (i in seq_along(models)) {
    check_depth(model_segments(models[[i]], paste0("models[[", i, "]]"), call))
  }
  kept <- weights > 0
  new_mixture(lapply(models[kept], exposed, 1, call), weights[kept])
}

#' Make a mixture from checked fields
#'
#' @inheritParams loss_mixture
#' @noRd
new_mixture <- function(models, weights) {
  new_law(
    list(models = models, weights = weights),
    c("nefrisk_mixture", "nefrisk_model")
  )
}

# nolint start: object_name_linter. These are methods.

#' @export
check_part.nefrisk_mixture <- function(x, arg, call) {
  check_seal(x, arg, call)
  if (length(x[["models"]]) != length(x$weights)) {
    abort_edited("models", arg, call)
  }
  check_parts(x[["models"]], "models", arg, call)
}

#' @export
as_segment.nefrisk_mixture <- function(model, split = FALSE) {
  split <- split && length(part_labels(model)) > 1L
  segments <- lapply(unname(model$models), as_segment, split)
  new_node(segments, split, "mixture", weights = model$weights)
}

#' @export
part_labels.nefrisk_mixture <- function(model) {
  first <- part_labels(model$models[[1L]])
  alike <- function(other) identical(part_labels(other), first)
  shared <- length(first) > 1L && all(vapply(model$models, alike, NA))
  if (shared) first else NextMethod()
}

#' @export
exposed.nefrisk_mixture <- function(model, exposure, call) {
  if (exposure == 1) {
    return(model)
  }
  new_mixture(lapply(model$models, exposed, exposure, call), model$weights)
}

#' @export
model_kind.nefrisk_mixture <- function(model) {
  paste("mixture of", length(model$models))
}
# nolint end

#' @rdname model_methods
#' @export
format.nefrisk_mixture <- function(x, ...) {
  size <- length(x$weights)
  c(
    paste0(
      "Mixture of ", size, " model", if (size > 1L) "s", " with mean ",
      show_number(mean(x))
    ),
    member_lines(
      named_arguments(list(x$models), "model"),
      paste("weight", show_number(signif(utils::head(x$weights, 10L), 4L)))
    )
  )
}

#' Say why the shortfall of a mixture is infinite, if only some of it has no
#' mean
#'
#' @param segments List from `model_segments()`.
#' @noRd
warn_of_meanless <- function(segments) {
  meanless <- function(node) {
    if (!is_node(node, "mixture")) {
      return(FALSE)
    }
    none <- roughly(segment_means(node$segments)) == Inf
    if (any(none, na.rm = TRUE)) {
      warn_nefrisk(
        c(
          "The expected shortfall is infinite: in {sum(none)} of the mixture's
           {length(none)} models,
           with {signif(100 * sum(node$weights[none]), 2L)}%
           of the weight, the claims have no mean.",
          i = "Quantiles still hold. A limit on each claim, from
               {.fn claim_layer} or {.fn reinsure}, makes it finite."
        ),
        class = "nefrisk_no_mean"
      )
    }
    any(none, na.rm = TRUE)
  }
  any_node(new_node(segments, FALSE), meanless)
}
