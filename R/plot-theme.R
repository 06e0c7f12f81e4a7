#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

# Okabe and Ito's colours, which colour-blind readers can tell apart.
plot_colours <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")
data_colour <- "grey70"

#' A plot in the package's look
#'
#' @param data A data frame.
#' @param mapping Aesthetics from [ggplot2::aes()].
#' @param ... Strings for [ggplot2::labs()].
#' @noRd
new_plot <- function(data, mapping, ...) {
  ggplot2::ggplot(data, mapping) +
    ggplot2::labs(..., colour = NULL, fill = NULL, linetype = NULL) +
    ggplot2::theme_minimal(base_size = 11) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(), legend.position = "bottom",
      # On the right, room for half of the longest label of a tick at the edge.
      plot.title.position = "plot", plot.margin = ggplot2::margin(8, 36, 6, 8),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    )
}

#' Axis labels: in full with thousands commas, unless very large or small
#'
#' @param x Numeric vector of breaks.
#' @noRd
axis_labels <- function(x) {
  sizes <- abs(x[!is.na(x) & x != 0])
  extreme <- any(sizes < 1e-4 | sizes >= 1e10)
  labels <- vapply(x, function(value) {
    format(value, big.mark = ",", decimal.mark = ".",
           scientific = extreme && !value %in% 0:1)
  }, "")
  sub("e([-+])0", "e\\1", labels)
}

#' Axes
#'
#' @param log Logical: on the log scale?
#' @noRd
x_axis <- function(log = FALSE) {
  scale <- if (log) ggplot2::scale_x_log10 else ggplot2::scale_x_continuous
  scale(labels = axis_labels)
}

#' @rdname x_axis
#' @noRd
y_axis <- function(log = FALSE) {
  scale <- if (log) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous
  scale(labels = axis_labels)
}

#' The package's colours for lines and points, in order
#'
#' @param values Character vector of colours.
#' @noRd
colour_scale <- function(values = plot_colours) {
  ggplot2::scale_colour_manual(values = values)
}

#' @describeIn x_axis For yearly probabilities, with return periods beside them.
#'   Its `breaks` are a numeric vector, or else are chosen.
#' @noRd
return_axis <- function(breaks = ggplot2::waiver()) {
  periods <- ggplot2::dup_axis(
    name = "Return period, years",
    labels = function(tail) axis_labels(signif(1 / tail, 3L))
  )
  ggplot2::scale_y_log10(
    breaks = breaks, labels = axis_labels, sec.axis = periods
  )
}

#' The subtitle that gives the amounts at one year in 200
#'
#' @param amounts Numeric vector.
#' @param labels Character vector with a name for each, or `NULL`.
#' @noRd
once_in_200 <- function(amounts, labels = NULL) {
  each <- trimws(paste(show_number(signif(amounts, 4L)), labels))
  paste("Exceeded once in 200 years:", toString(each))
}
