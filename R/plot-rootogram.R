#' A hanging rootogram of a count fit
#'
#' @param fit A count fit.
#' @noRd
rootogram <- function(fit) {
  n <- fit$data$n
  starts <- count_bins(n)
  ends <- c(starts[-1L] - 1, Inf)
  below <- row_average(fit$data$exposure, function(units) {
    count_cdf(fit$family, ends, fit$size * units, fit$mean * units)
  })
  labels <- ifelse(
    starts == ends, show_number(starts),
    paste0(
      show_number(starts),
      ifelse(ends < Inf, paste0("-", show_number(ends)), "+")
    )
  )
  bars <- data.frame(
    bin = factor(labels, labels),
    expected = sqrt(length(n) * pmax(diff(c(0, below)), 0)),
    observed = sqrt(tabulate(findInterval(n, starts), length(starts)))
  )
  new_plot(
    bars, ggplot2::aes(.data$bin, .data$expected, group = 1L),
    x = "Claims in a row", y = "Square root of rows",
    title = "Rootogram of the counts", subtitle = fit_label(fit)
  ) +
    ggplot2::geom_tile(
      ggplot2::aes(
        y = .data$expected - .data$observed / 2, height = .data$observed,
        fill = "Data"
      ),
      width = 0.85
    ) +
    ggplot2::geom_hline(yintercept = 0) +
    ggplot2::geom_line(ggplot2::aes(colour = "Fitted"), linewidth = 0.8) +
    ggplot2::geom_point(ggplot2::aes(colour = "Fitted")) +
    ggplot2::scale_fill_manual(values = data_colour) +
    ggplot2::scale_x_discrete(
      guide = ggplot2::guide_axis(
        angle = if (max(nchar(labels)) > 3L) 45 else 0
      )
    ) +
    colour_scale()
}

#' The first count of each bin: single counts, even bins, or doubling ones
#'
#' @param n Numeric vector of counts.
#' @noRd
count_bins <- function(n) {
  if (max(n) <= 20) {
    return(seq(0, max(n) + 1))
  }
  if (max(n) > 8 * stats::median(n)) {
    return(c(0, 2^seq(0, ceiling(log2(max(n))))))
  }
  unique(c(0, ceiling(pretty(n, 12L))))
}
