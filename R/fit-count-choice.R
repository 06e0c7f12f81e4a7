# "auto" turns to zero-modified counts only if they gain so much in AIC, which
# chance does once in 500, and move the 99.5% point or the zeros enough.
zero_limits <- list(aic = 7.5, level = 0.995)

#' Fit the count families that an argument asks for, and take the best
#'
#' @param family The argument, of any type.
#' @param families Character vector from `count_candidates()`.
#' @inheritParams count_candidates
#' @noRd
choose_count <- function(family, families, rows, method, call,
                         designs = list()) {
  estimate <- estimator("count", designs$frequency)
  fits <- fit_each(families, estimate, rows, method, call)
  first <- by_aic(fits)[[1L]]
  if (identical(family, "auto") && has_zero(first$data$n) &&
        is.null(count_obstacle(
          "zmpoisson", first$data, method, length(designs) > 0L
        ))) {
    fits <- c(fits, fits_with_zeros(first, families, call))
  }
  best_fit(fits, "count")
}

#' The zero-modified fits, if the counts need them; or else an empty list
#'
#' @param first The best fit so far.
#' @inheritParams choose_count
#' @noRd
fits_with_zeros <- function(first, families, call) {
  rows <- first$data
  zeros <- c(zero_rows(rows) / row_count(rows), dcount(0, first))
  # Policies with few claims have many zeros under any law.
  if (zeros[[1L]] <= zeros[[2L]] || max(rows$n) < 2) {
    return(list())
  }
  fits <- quiet_fits(paste0("zm", families), estimate_count, rows, list(first))
  best <- by_aic(fits)[[1L]]
  if (stats::AIC(first) - stats::AIC(best) <= zero_limits$aic) {
    return(list())
  }
  points <- vapply(list(first, best), qcount, 0, p = zero_limits$level)
  # Small counts differ by one for little reason.
  apart <- abs(diff(points)) > max(1, misfit_limits$row * points[[2L]])
  if (!apart && -diff(zeros) <= misfit_limits$zeros) {
    return(list())
  }
  inform_nefrisk(
    "The counts have too many zeros for the {.val {fitted_family(first)}} law,
     so {.val auto} also tried zero-modified ones."
  )
  fits[-1L]
}
