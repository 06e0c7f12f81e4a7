tail_plot_types <- c("mean_excess", "shape", "quantile")

#' The plots that help to judge a tail, and to place a splice
#'
#' @param fit A fit to single claims that are not in bands.
#' @param type String from `tail_plot_types`.
#' @param call Environment that errors are reported against.
#' @noRd
tail_plot <- function(fit, type, call = caller_env()) {
  rows <- claim_rows(fit$data)
  points <- splice_points(rows, 0.9, 60L, call)
  drawn <- if (type == "mean_excess") {
    mean_excess_plot(fit, rows, points)
  } else {
    family <- if (fit$family == "splice") fit$tail$family else "gpd"
    tails <- scan_tails(rows, family, points)
    if (length(tails) == 0L) abort_no_tail(call)
    draw <- if (type == "shape") shape_plot else far_quantile_plot
    draw(tails, family, rows)
  }
  spliced <- fit$family == "splice"
  drawn +
    x_axis(log = TRUE) +
    ggplot2::labs(caption = paste0(
      "The band is a 95% interval at each point",
      if (spliced) "; the dashed line is the fit's splice point", "."
    )) +
    if (spliced) ggplot2::geom_vline(xintercept = fit$at, linetype = "dashed")
}

#' Estimates against the splice point, with a band
#'
#' @param at,estimate,error Numeric vectors; the last of standard errors.
#' @param log Logical: are the estimates and errors those of logarithms?
#' @param label String for the legend, or `NULL` for none.
#' @param ... Strings for [ggplot2::labs()].
#' @noRd
band_plot <- function(at, estimate, error, log, ..., label = NULL) {
  colours <- c(if (!is.null(label)) "grey45", plot_colours[[1L]])
  back <- if (log) exp else identity
  reach <- stats::qnorm(0.975) * error
  curve <- data.frame(
    at, estimate = back(estimate), lower = back(estimate - reach),
    upper = back(estimate + reach)
  )
  new_plot(curve, ggplot2::aes(.data$at, .data$estimate), ...) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = colours[[1L]], alpha = 0.2, na.rm = TRUE
    ) +
    ggplot2::geom_line(
      ggplot2::aes(colour = label %||% "Data"),
      linewidth = 0.8, show.legend = !is.null(label)
    ) +
    colour_scale(colours) +
    y_axis(log)
}

#' @describeIn tail_plot From the list `rows` and the numeric vector `points`.
#'   Censored claims hide the far tail, so both curves then stop at the largest.
#' @noRd
mean_excess_plot <- function(fit, rows, points) {
  cap <- if (is.null(rows$upper)) Inf else max(rows$total)
  found <- vapply(points, function(at) {
    beyond <- tail_rows(rows, at)
    steps <- core_product_limit(beyond)
    masses <- -diff(c(1, steps$tail, 0))
    excess <- c(steps$at, max(rows$total)) - at
    mean <- sum(masses * excess)
    spread <- sum(masses * (excess / mean - 1)^2)
    c(log(mean), sqrt(spread / row_count(beyond)))
  }, c(0, 0))
  fitted <- data.frame(
    at = points,
    estimate = roughly(stop_loss(fit, points, cap - points)) /
      sum_tails(points, 1, fit)
  )
  band_plot(
    points, found[1L, ], found[2L, ], TRUE,
    label = "Data", x = "Amount, u", y = "Mean excess over u",
    title = "Mean excess of the claims",
    subtitle = paste0(
      fit_label(fit),
      if (cap < Inf) paste(", capped at", show_number(cap)),
      if (cap == Inf && fit$mean == Inf) ", whose mean excess is infinite"
    )
  ) +
    ggplot2::geom_line(
      ggplot2::aes(colour = "Fitted"), fitted[is.finite(fitted$estimate), ],
      linewidth = 0.8
    )
}

#' @describeIn tail_plot From the list `tails` of a string `family`.
#' @noRd
shape_plot <- function(tails, family, rows) {
  each <- function(f) vapply(tails, f, 0)
  band_plot(
    each(function(tail) tail$at), each(function(tail) tail$fields$shape),
    each(function(tail) sqrt(tail$covariance[[1L]])), FALSE,
    x = "Splice point", y = paste(claim_families[[family]]$label, "shape"),
    title = "Shape of the tail against the splice point",
    subtitle = paste(
      "The mean is infinite at 1 or", if (family == "gpd") "more" else "less"
    )
  ) +
    ggplot2::geom_hline(yintercept = 1, colour = "grey40")
}

#' @describeIn tail_plot The interval is by the delta method, for the tail's
#'   parameters and its weight.
#' @noRd
far_quantile_plot <- function(tails, family, rows) {
  once_in <- 10^ceiling(log10(row_count(rows)))
  steps <- core_product_limit(rows)
  found <- vapply(tails, function(tail) {
    step <- findInterval(tail$at, steps$at)
    law <- new_claim(family, tail$fields)
    log_quantile <- function(at) {
      chance <- min(1, exp(-at[[length(at)]]) / once_in)
      log(qclaim(chance, moved_claim(law, at[-length(at)]), lower.tail = FALSE))
    }
    at <- c(tail$estimates, log(steps$tail[[step]]))
    sizes <- ifelse(names(at) == "scale", at, 1)
    slopes <- jacobian(log_quantile, at, 1e-5 * sizes)
    covariance <- side_by_side(tail$covariance, steps$log_variance[[step]])
    c(tail$at, log_quantile(at), sqrt(slopes %*% covariance %*% t(slopes)))
  }, c(0, 0, 0))
  band_plot(
    found[1L, ], found[2L, ], found[3L, ], TRUE,
    x = "Splice point", y = "Claim size",
    title = "A far quantile against the splice point",
    subtitle = paste0(
      "Exceeded by one claim in ", show_number(once_in),
      if (any(rows$threshold != rows$threshold[1L])) ", at the least threshold"
    )
  )
}
