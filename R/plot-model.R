#' Plot a model, a law, or tail probabilities
#'
#' For a model, `"exceedance"` draws \eqn{P(S > x)} on a log scale, with the
#' return periods beside it and a mark at one year in 200.
#' `"density"` draws the density, on a log axis if it is very skewed; atoms
#' above zero show as spikes. A claim law has the same two plots, and a count
#' law has `"mass"` and `"exceedance"`. For a result of [tail_prob()], the
#' estimates are drawn with their intervals.
#'
#' @param object A model, a claim or count law, or a result of [tail_prob()].
#' @param type String: which plot.
#' @param ... Ignored.
#' @return A ggplot.
#' @seealso [autoplot.nefrisk_fit()] to plot a fit against its data.
#' @examples
#' model <- loss_model(count_dist("abel", 70, 5e4), claim_dist("gamma", 5, 80))
#' autoplot(model)
#' autoplot(model, "density")
#' autoplot(model$claim)
#' autoplot(model$count)
#' autoplot(tail_prob(model, 1:5 * 1e4, "is", n = 200))
#' @export
autoplot.nefrisk_model <- function(object, type = c("exceedance", "density"),
                                   ...) {
  model_segments(object)
  type <- check_choice(type, c("exceedance", "density"))
  words <- list(axis = "Total claims", of = "total claims", symbol = "S")
  if (inherits(below_shocks(object), "nefrisk_largest")) {
    words <- list(
      axis = "Largest claim", of = "the largest claim", symbol = "M"
    )
  }
  if (is_cost(object)) words[1:2] <- list("Net cost", "the net cost")
  noting_once(plot_distribution(object, type, words))
}

#' The exceedance curve or the density of a model
#'
#' @param object A model.
#' @param type String.
#' @param words List of strings for what the total is: on an `axis`, after "of",
#'   and as a `symbol`.
#' @param call Environment that an error is reported against.
#' @noRd
plot_distribution <- function(object, type, words, call = caller_env()) {
  positive <- check_plottable(object, call)
  # Amounts that a loss exceeds with these probabilities, given that it occurs.
  amounts <- function(shares) {
    pmax(for_plot(qloss(shares * positive, object, FALSE)), 1e-300)
  }
  if (type == "density") {
    ends <- amounts(c(0.998, 0.5, 0.002))
    return(density_plot(object, ends, positive, words))
  }
  ends <- amounts(c(0.99, 0.5, 1e-3, 1e-6))
  # A sampled total may not be known that far out.
  if (is.na(ends[[4L]])) ends[[4L]] <- amounts(1e-4)
  if (is.na(ends[[4L]])) ends[[4L]] <- ends[[3L]]
  heavy <- ends[[4L]] > 10 * ends[[3L]]
  x <- if (heavy) {
    log_spaced(ends[c(2L, 4L)], 200L)
  } else {
    far <- ends[[1L]] > ends[[4L]] / 4 && ends[[1L]] < ends[[4L]]
    seq(if (far) ends[[1L]] else 0, ends[[4L]], length.out = 200L)
  }
  curve <- data.frame(
    x = x, tail = for_plot(ploss(x, object, lower.tail = FALSE))
  )
  # One claim has no period to return in.
  yearly <- words$symbol != "Y"
  mark <- data.frame(
    x = for_plot(qloss(1 / 200, object, FALSE)), tail = 1 / 200
  )
  mark <- mark[which(yearly & mark$x > 0), ]
  new_plot(
    curve[!curve$tail %in% 0, ], ggplot2::aes(.data$x, .data$tail),
    x = paste0(words$axis, ", x"), y = sprintf("P(%s > x)", words$symbol),
    title = "Exceedance curve",
    subtitle = if (nrow(mark) > 0L) once_in_200(mark$x)
  ) +
    ggplot2::geom_line(
      colour = plot_colours[[1L]], linewidth = 0.8, na.rm = TRUE
    ) +
    ggplot2::geom_point(data = mark, colour = plot_colours[[1L]], size = 2) +
    x_axis(heavy) +
    if (yearly) return_axis() else y_axis(log = TRUE)
}

#' @describeIn plot_distribution Refuse a total that is always 0. Gives the
#'   probability that it is not.
#' @noRd
check_plottable <- function(object, call = caller_env()) {
  positive <- roughly(ploss(0, object, lower.tail = FALSE))
  if (is.na(positive)) {
    abort_nefrisk("A loss is too rare for its law to be resolved.", call)
  }
  if (positive == 0) {
    abort_nefrisk("This is always 0, so there is nothing to plot.", call)
  }
  positive
}

#' The density, averaged over narrow bins so that atoms show as well
#'
#' @param model A model.
#' @param ends Numeric vector: a low, a middle and a high total.
#' @param positive Number: P(S > 0).
#' @inheritParams plot_distribution
#' @noRd
density_plot <- function(model, ends, positive, words) {
  skewed <- ends[[3L]] > 12 * ends[[2L]]
  low <- max(ends[[1L]], 1e-8 * ends[[2L]])
  edges <- if (skewed) {
    log_spaced(c(low, ends[[3L]]), 301L)
  } else {
    seq(low * (1 - 1e-3), ends[[3L]] * (1 + 1e-3), length.out = 301L)
  }
  tails <- roughly(ploss(edges, model, lower.tail = FALSE))
  widths <- diff(if (skewed) log10(edges) else edges)
  curve <- data.frame(
    x = (edges[-1L] + edges[-301L]) / 2,
    density = pmax(-diff(tails), 0) / widths
  )
  zero <- signif(1 - positive, 3L)
  new_plot(
    curve, ggplot2::aes(.data$x, .data$density),
    x = words$axis,
    y = if (skewed) "Density per tenfold step" else "Density",
    title = paste("Density of", words$of),
    subtitle = if (positive < 0.999) {
      paste0("Not shown: P(", words$symbol, " = 0) = ", zero)
    }
  ) +
    ggplot2::geom_line(
      colour = plot_colours[[1L]], linewidth = 0.8, na.rm = TRUE
    ) +
    ggplot2::expand_limits(y = 0) +
    x_axis(skewed) +
    y_axis()
}

# The columns of a result of tail_prob() that its plot needs.
tail_columns <- c("x", "estimate", "log_estimate", "lower", "upper", "method")

#' @rdname autoplot.nefrisk_model
#' @export
autoplot.nefrisk_tail <- function(object, ...) {
  if (!all(tail_columns %in% names(object))) {
    abort_nefrisk(
      "{.arg object} has no {.field {setdiff(tail_columns, names(object))}}."
    )
  }
  # In logarithms throughout, since the estimates may underflow.
  rows <- as.data.frame(object)[is.finite(object$x), tail_columns]
  rows$y <- rows$log_estimate / log(10)
  rows$low <- ifelse(rows$upper > 0, log10(rows$lower), rows$y)
  rows$high <- ifelse(rows$upper > 0, log10(rows$upper), rows$y)
  hit <- rows[is.finite(rows$y), ]
  step <- if (length(unique(rows$x)) > 1L) min(
    diff(sort(unique(rows$x)))
  ) else 0
  whole_breaks <- function(limits) {
    breaks <- pretty(limits)
    if (diff(limits) > 2) unique(round(breaks)) else log10(pretty(10^limits))
  }
  power_labels <- function(y) {
    if (any(y < -300, na.rm = TRUE)) paste0("1e", y) else axis_labels(10^y)
  }
  new_plot(
    rows, ggplot2::aes(.data$x, .data$y, colour = .data$method),
    x = "Total claims, x", y = "P(S > x)",
    title = "Tail probabilities with their intervals"
  ) +
    ggplot2::geom_errorbar(
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      width = step / 5, na.rm = TRUE
    ) +
    ggplot2::geom_point(data = hit, size = 1.4) +
    x_axis() +
    ggplot2::scale_y_continuous(breaks = whole_breaks, labels = power_labels) +
    colour_scale()
}
