#' The variance that each of a model's shocks brings
#'
#' It is what knowing that shock's factor would take off the variance, once the
#' shocks around it are known: the square of the mean under it, times its own
#' variance, times the mean squares of those others.
#'
#' @param model A model.
#' @param name String: the segment that it is, or `NULL`.
#' @param outer Number: the product of those mean squares.
#' @return A data frame of `source` and `variance`, or `NULL` for no shock.
#' @noRd
shock_variances <- function(model, name = NULL, outer = 1) {
  if (!is_shocked(model)) {
    if (!is_portfolio(model)) {
      return(NULL)
    }
    parts <- unname(model$segments)
    labels <- paste0(name, if (!is.null(name)) ".", names(model$segments))
    return(do.call(rbind, Map(shock_variances, parts, labels, outer)))
  }
  squares <- unlist(model[c("frequency", "severity")])^2
  around <- outer * cumprod(c(1, 1 + squares))
  own <- data.frame(
    source = paste0(
      if (!is.null(name)) paste0(name, ": "), names(squares), " shock"
    ),
    variance = unname(mean(model)^2 * squares * around[1:2])
  )
  rbind(own[squares > 0, ], shock_variances(model$model, name, around[[3L]]))
}

#' What summary() adds for a model with shocks, as a list
#'
#' @param model A model.
#' @param variance Number: that of its total.
#' @noRd
shock_summary <- function(model, variance) {
  # The formulas need a mean that is in proportion to each factor.
  shocked <- function(node) is_node(node, "shock")
  bent <- function(node) {
    opaque <- is_node(node, c("cover", "largest", "mixture", "copula"))
    shock_moves_mean(node) || (opaque && any_node(node, shocked))
  }
  table <- if (!any_node(as_segment(model), bent)) shock_variances(model)
  if (is.null(table)) {
    return(list())
  }
  table <- data.frame(
    source = c(table$source, "counts and claims"),
    variance = c(table$variance, max(variance - sum(table$variance), 0))
  )
  table$share <- table$variance / variance
  found <- list(variance = table)
  parts <- lapply(model_parts(below_shocks(model)), under_shocks, model)
  if (length(parts) > 1L) found$correlation <- correlations(parts, model)
  found
}

#' @describeIn shock_summary The matrix of those between the list of its
#'   `parts`, which share only the shocks on the whole.
#' @noRd
correlations <- function(parts, model) {
  shared <- 1
  while (is_shocked(model)) {
    shared <- shared * (1 + model$frequency^2) * (1 + model$severity^2)
    model <- model$model
  }
  steadiness <- vapply(parts, function(part) {
    moments <- core(core_loss_moments(model_segments(part), core_settings()))
    moments$cumulants[[1L]] / sqrt(moments$cumulants[[2L]])
  }, 0)
  matrix <- (shared - 1) * outer(steadiness, steadiness)
  diag(matrix) <- 1
  matrix
}
