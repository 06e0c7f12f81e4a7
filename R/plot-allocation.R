#' Plot an allocation of capital
#'
#' Draws each segment's contribution beside its figure alone. The gap is its
#' benefit of diversification.
#'
#' @param object,x A result of [allocate()].
#' @param ... Ignored.
#' @return A ggplot. Past 20 segments, it shows those that contribute most.
#' @examples
#' storms <- event_model(
#'   c(0.5, 0.1), cbind(home = c(70, 300), farm = c(90, 50))
#' )
#' autoplot(allocate(storms, 0.995))
#' @export
autoplot.nefrisk_allocation <- function(object, ...) {
  lacking <- setdiff(allocation_columns, names(object))
  if (length(lacking) > 0L) {
    abort_nefrisk("{.arg object} has no {.field {lacking}}.")
  }
  rows <- as.data.frame(object)[allocation_columns]
  if (!all(is.finite(c(rows$standalone, rows$contribution)))) {
    abort_nefrisk("Some figures are not finite, so they cannot be plotted.")
  }
  shown <- utils::tail(rows[order(rows$contribution), ], 20L)
  sides <- c("Alone", "Contribution")
  bars <- data.frame(
    segment = factor(shown$segment, unique(shown$segment)),
    side = rep(sides, each = nrow(shown)),
    amount = c(shown$standalone, shown$contribution)
  )
  sums <- show_number(signif(colSums(rows[-1L]), 4L))
  measure <- gsub(
    "_", " ", attr(object, "measure") %||% "capital", fixed = TRUE
  )
  level <- attr(object, "level")
  new_plot(
    bars, ggplot2::aes(.data$amount, .data$segment, fill = .data$side),
    x = paste0(
      sub("^(.)", "\\U\\1", measure, perl = TRUE),
      if (!is.null(level)) paste0(" at ", show_number(100 * level), "%")
    ),
    y = NULL, title = "Capital by segment",
    subtitle = paste0(
      sums[[2L]], " together, against ", sums[[1L]], " for each alone",
      if (nrow(rows) > 20L) paste0("; the largest 20 of ", nrow(rows))
    )
  ) +
    ggplot2::geom_col(position = "dodge", width = 0.7) +
    ggplot2::scale_fill_manual(
      values = stats::setNames(c(data_colour, plot_colours[[1L]]), sides),
      breaks = rev(sides)
    ) +
    x_axis()
}

# The columns of a result of allocate() that its plot needs.
allocation_columns <- c("segment", "standalone", "contribution")

#' @rdname autoplot.nefrisk_allocation
#' @export
plot.nefrisk_allocation <- function(x, ...) {
  # A few of its columns are a data frame like any other.
  if (!all(allocation_columns %in% names(x))) {
    return(NextMethod())
  }
  plot.nefrisk_model(x, ...)
}
