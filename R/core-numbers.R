#' Points evenly spread on the log scale
#'
#' @param range Numeric vector: the two ends.
#' @param points Integer.
#' @noRd
log_spaced <- function(range, points) {
  exp(seq(log(range[[1L]]), log(range[[2L]]), length.out = points))
}
