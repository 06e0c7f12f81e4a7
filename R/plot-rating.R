#' @export
autoplot.nefrisk_rated <- function(object, type, ...) {
  check_fit(object)
  types <- c("relativities", "calibration")
  type <- if (missing(type)) types[[1L]] else check_choice(type, types)
  parts <- formula_parts(object)
  if (type == "calibration") {
    return(
      calibration_plot(do.call(rbind, Map(calibration, parts, names(parts))))
    )
  }
  table <- do.call(rbind, lapply(parts, function(part) {
    do.call(rbind, lapply(names(part$design$blocks), relativities, part))
  }))
  if (is.null(table)) {
    abort_nefrisk("This fit has no term with relativities to draw.")
  }
  table$panel <- factor(table$panel, unique(table$panel))
  table$place <- factor(seq_len(nrow(table)))
  # Each panel's bars fill the lowest third of it.
  top <- stats::ave(
    pmin(table$upper, 3 * table$estimate), table$panel, FUN = max
  )
  most <- stats::ave(table$volume, table$panel, FUN = max)
  table$bar <- top / 3 * table$volume / most
  table$upper <- pmin(table$upper, top)
  new_plot(
    table, ggplot2::aes(.data$place, .data$estimate),
    x = NULL, y = "Relativity", title = "Relativities, with 95% intervals",
    subtitle = fit_label(object),
    caption = if (is_tweedie(object)) {
      "Bars: exposure."
    } else {
      "Bars: exposure for frequency, and claims for severity."
    }
  ) +
    ggplot2::geom_col(ggplot2::aes(y = .data$bar), fill = "grey85") +
    ggplot2::geom_hline(yintercept = 1, colour = "grey40") +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      colour = plot_colours[[1L]], size = 0.25
    ) +
    ggplot2::facet_wrap("panel", scales = "free") +
    ggplot2::scale_x_discrete(
      labels = function(place) table$level[as.integer(place)],
      guide = ggplot2::guide_axis(
        angle = if (max(nchar(table$level)) > 3L) 45 else 0,
        check.overlap = TRUE
      )
    )
}

#' One term's relativities, as a data frame; or `NULL` if it has none to draw
#'
#' A factor's are against its first level with claims. A number's are at eight
#' of its values, against the least of them.
#'
#' @param name String: the term.
#' @param fit A fit with a design.
#' @noRd
relativities <- function(name, fit) {
  design <- fit$design
  block <- design$blocks[[name]]
  if (is.null(block$cells) == is.null(block$numbers)) {
    return(NULL)
  }
  rows <- fitted_rows(fit)
  volume <- row_volumes(fit, rows)
  if (is.null(block$numbers)) {
    levels <- cell_names(block, design)
    groups <- .subset(block$cells, rows$row)
    picked <- diag(length(levels))
    base <- min(groups[rows$n > 0])
  } else {
    values <- (block$values %||% as.matrix(block$numbers)[, 1L])[rows$row]
    at <- unique(stats::quantile(values, 1:8 / 8 - 1 / 16, type = 1L))
    levels <- show_number(signif(at, 4L))
    groups <- findInterval(values, (at[-1L] + at[-length(at)]) / 2) + 1L
    picked <- as.matrix(
      block$numbers
    )[rows$row[match(at, values)], , drop = FALSE]
    base <- 1L
  }
  own <- which(is_relativity(fit) & !is.na(coef(fit)))
  cells <- block$start + seq_len(ncol(picked))
  slopes <- picked %*% design$contrasts[cells, own, drop = FALSE]
  slopes <- sweep(slopes, 2L, slopes[base, ])
  logs <- drop(slopes %*% coef(fit)[own])
  reach <- stats::qnorm(0.975) * sqrt(
    rowSums(slopes %*% vcov(fit)[own, own] * slopes)
  )
  data.frame(
    panel = paste0(design$arg, ": ", name), level = levels,
    estimate = exp(logs), lower = exp(logs - reach), upper = exp(logs + reach),
    volume = vapply(split(volume, factor(groups, seq_along(levels))), sum, 0)
  )
}

#' Actual against expected, in ten bands of about equal volume
#'
#' @param fit A fit with a design.
#' @param name String: its formula's.
#' @noRd
calibration <- function(fit, name) {
  rows <- fitted_rows(fit)
  volume <- row_volumes(fit, rows)
  actual <- if (fit$part == "count") rows$n else rows$total
  expected <- row_means(fit, rows) * if (fit$part == "claim") rows$n else 1
  variance <- switch(fit$part,
    count = count_spread(fit, rows, expected)$variance,
    claim = rows$n * fit$law$variance * row_scales(fit, rows)^fit$power,
    total = volume * fit$dispersion * (expected / volume)^fit$power
  )
  rank <- match(
    signif(expected / volume, 10L), sort(unique(signif(expected / volume, 10L)))
  )
  own <- rowsum(volume, rank)
  band <- floor(10 * (cumsum(own) - own / 2) / sum(own))[rank]
  sums <- rowsum(cbind(volume, actual, expected, variance), band)
  means <- sums[, c("actual", "expected"), drop = FALSE] / sums[, "volume"]
  reach <- stats::qnorm(0.975) * sqrt(sums[, "variance"]) / sums[, "volume"]
  data.frame(
    panel = paste0(name, ": ", switch(fit$part,
      count = "claims per unit", claim = "mean claim", total = "total per unit"
    )),
    means, reach = ifelse(reach < Inf, reach, NA)
  )
}

#' @describeIn calibration The plot of such a data frame, `table`.
#' @noRd
calibration_plot <- function(table) {
  new_plot(
    table[is.finite(table$expected), ],
    ggplot2::aes(.data$expected, .data$actual),
    x = "Expected", y = "Actual",
    title = "Actual against expected, by band of prediction",
    caption = "Each bar reaches 1.96 of the fit's standard deviations each way."
  ) +
    ggplot2::geom_abline(colour = "grey40") +
    ggplot2::geom_linerange(
      ggplot2::aes(
        ymin = pmax(.data$actual - .data$reach, 0),
        ymax = .data$actual + .data$reach
      ),
      colour = plot_colours[[1L]], na.rm = TRUE
    ) +
    ggplot2::geom_point(colour = plot_colours[[1L]]) +
    ggplot2::facet_wrap("panel", scales = "free") +
    x_axis() +
    y_axis()
}
