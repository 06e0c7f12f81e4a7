#' A fit's families in words
#'
#' @param fit A fit.
#' @noRd
fit_label <- function(fit) {
  if (fit_part(fit) == "loss") {
    return(paste0(fit_label(fit$count), "; ", fit_label(fit$claim)))
  }
  if (is_tweedie(fit)) {
    return("Tweedie totals")
  }
  family <- fitted_family(fit)
  if (fit_part(fit) == "count") {
    zeros <- switch(substr(family, 1L, 2L), zm = "modified", zt = "truncated")
    label <- count_families[[base_family(family)]]$label
    return(paste0(label, " count", if (!is.null(zeros)) ", zero-", zeros))
  }
  labels <- vapply(claim_families[form_parts(family)], `[[`, "", "label")
  toString(c(
    paste(labels, if (length(labels) > 1L) c("body", "tail") else "claims"),
    if (!is.null(fit[["above_least"]])) "at the least threshold"
  ))
}
