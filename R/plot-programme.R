#' @rdname programme_methods
#' @export
autoplot.nefrisk_programme <- function(object, ...) {
  check_programme(object)
  sides <- list(Gross = object$gross, Net = object$net)
  # With no finite expected loss, a treaty has no fair premium.
  priced <- function(treaty, paid) {
    !is.null(treaty[["premium"]]) || is.finite(roughly(mean(paid)))
  }
  noting_once({
    if (all(mapply(priced, object$terms, object$treaties))) {
      sides[["Net cost"]] <- object$net_cost
    }
    # To one year in 1,000, or further if claims are rare.
    least <- min(1e-3, check_plottable(object$gross) / 100)
    curves <- Map(return_curve, sides, names(sides), least)
  })
  curve <- do.call(rbind, lapply(curves, `[[`, "curve"))
  marks <- do.call(rbind, lapply(curves, `[[`, "mark"))
  heavy <- isTRUE(marks$x[[1L]] > 10 * marks$x[[2L]] && marks$x[[2L]] > 0)
  if (heavy) curve <- curve[curve$x > marks$x[[2L]] / 100, ]
  periods <- c(1, 2, 5) * rep(10^(0:ceiling(-log10(least))), each = 3L)
  new_plot(
    curve, ggplot2::aes(.data$x, .data$tail, colour = .data$side),
    x = "Total, x", y = "P(S > x)",
    title = "Exceedance curves, gross and net of reinsurance",
    subtitle = once_in_200(marks$x, tolower(marks$side))
  ) +
    ggplot2::geom_path(linewidth = 0.8, na.rm = TRUE) +
    ggplot2::geom_point(
      data = marks[which(marks$x > 0), ], size = 2, show.legend = FALSE
    ) +
    x_axis(heavy) +
    return_axis(1 / periods) +
    colour_scale()
}

#' @rdname programme_methods
#' @export
plot.nefrisk_programme <- function(x, ...) plot.nefrisk_model(x, ...)

#' An exceedance curve, and its point at one year in 200
#'
#' @param model A model.
#' @param side String for the legend.
#' @param least Number: the probability at which the curve ends.
#' @return A list of two data frames, `curve` and `mark`.
#' @noRd
return_curve <- function(model, side, least) {
  ends <- for_plot(qloss(c(1 / 200, least), model, lower.tail = FALSE))
  top <- max(ends, 0, na.rm = TRUE)
  x <- top * sort(c(0:150 / 151, log_spaced(c(1e-4, 0.1), 50L)))
  tail <- for_plot(ploss(x, model, lower.tail = FALSE))
  # The last point is the quantile itself, so an atom there shows as a drop.
  list(
    curve = data.frame(side, x = c(x, top), tail = pmax(c(tail, 0), least)),
    mark = data.frame(side, x = ends[[1L]], tail = 1 / 200)
  )
}
