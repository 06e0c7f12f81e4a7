#' Plot a fit against its data
#'
#' * `"histogram"`: the positive totals on a log axis, with the fitted density.
#' * `"qq"`: their quantiles against the fitted ones.
#' * `"exceedance"`: the share of rows above each amount, on log scales.
#' * `"rootogram"`: the observed counts hanging from the expected ones, on a
#'   square-root scale. Bars that end at zero fit well.
#' * `"mean_excess"`: the mean of what claims exceed each amount by. It rises in
#'   proportion to the amount in a Pareto tail.
#' * `"shape"` and `"quantile"`: the shape of a tail from [fit_splice()], and a
#'   far quantile of the claims, against the splice point. Look for a range in
#'   which they are steady.
#'
#' The last three need single claims that are not in bands. Claims that are
#' truncated or censored are drawn by their product-limit estimate. Where
#' thresholds differ, both that and the fitted curve are those of a row with the
#' least threshold.
#'
#' Of a fit from [fit_listing()], the rootogram shows the years, and the other
#' plots the claims.
#'
#' A fit with rating factors has two plots of its own. `"relativities"` shows
#' those of each factor, or number, with their intervals and exposure; a term
#' that crosses a factor with a number is left out. `"calibration"` sets actual
#' against expected claims, by band of prediction.
#'
#' Rows with different exposures have different laws, so the fitted curve is
#' their average, over at most 40 groups of like rows. A count fit has only the
#' rootogram, and a claim fit only the others.
#'
#' @param object A fit from [fit_loss()], [fit_count()], [fit_claim()] or
#'   [fit_splice()].
#' @param type String: which plot. `"density"` is the histogram too.
#' @param ... Ignored.
#' @return A ggplot.
#' @references Kleiber, C. and Zeileis, A. (2016). Visualizing count data
#'   regressions using rootograms. *The American Statistician*, 70, 296--303.
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' fit <- fit_loss(cities, Claims, Payment, count = "abel", claim = "invgauss")
#' autoplot(fit)
#' autoplot(fit, "rootogram")
#' @export
autoplot.nefrisk_fit <- function(object,
                                 type = c("histogram", "qq", "exceedance",
                                          "rootogram", "mean_excess", "shape",
                                          "quantile", "relativities",
                                          "calibration"),
                                 ...) {
  check_fit(object)
  part <- fit_part(object)
  # A listing has too few years to show, and its claims say more.
  listed <- is_listing(object)
  rows <- if (listed) object$claim$data else object$data
  singles <- all(rows$n <= 1) && !any(is_banded(claim_rows(rows)))
  types <- c(
    if (part != "count") c("histogram", "qq", "exceedance", "density"),
    if (part != "claim") "rootogram",
    if (part != "count" && singles) tail_plot_types
  )
  type <- if (missing(type)) types[[1L]] else check_choice(type, types)
  if (type == "rootogram") {
    return(rootogram(fit_parts(object)$frequency))
  }
  object <- above_least(if (listed) object$claim else object)
  if (type %in% tail_plot_types) {
    return(tail_plot(fit_parts(object)$severity, type))
  }
  draw <- switch(
    type, qq = qq_plot, exceedance = exceedance_plot, histogram_plot
  )
  draw(totals_and_curve(object)) + claim_labels(object, type) +
    ggplot2::labs(subtitle = fit_label(object))
}

#' The labels of those plots where each row is one claim; or else `NULL`
#'
#' @param fit A claim or loss fit.
#' @param type String.
#' @noRd
claim_labels <- function(fit, type) {
  if (fit_part(fit) != "claim" || any(fit$data$n > 1)) {
    return(NULL)
  }
  switch(type,
    qq = ggplot2::labs(y = "Observed claim", title = "Q-Q plot of the claims"),
    exceedance = ggplot2::labs(
      x = "Claim size, x", y = "Share of claims above x"
    ),
    ggplot2::labs(x = "Claim size", title = "Claims and the fitted density")
  )
}

#' The average over rows of a function of each row's exposure or count
#'
#' @param amounts Numeric vector above 0, or `NULL` for one unit a row.
#' @param f Function of one amount that gives a numeric vector.
#' @param weights Numeric vector, or `NULL` for each row once.
#' @param whole Logical: does `f` take only whole amounts?
#' @noRd
row_average <- function(amounts, f, weights = NULL, whole = FALSE) {
  groups <- like_rows(amounts, weights, max(1L, length(amounts)))
  parts <- Map(
    function(amount, weight) f(if (whole) round(amount) else amount) * weight,
    groups$amount, groups$weight
  )
  Reduce(`+`, parts) / sum(groups$weight)
}

#' What the plots of totals show
#'
#' @param fit A claim or loss fit.
#' @return A list of the `data`, with each distinct positive total `at`, its
#'   `mass` and the `tail` above it; the share of the rows that are `paid`, and
#'   their number, `size`; the `edges` of any bands; whether the rows are
#'   `partial`; whether the fit has `atoms`; and the fitted `tail` at `x` and at
#'   zero (`positive`).
#' @noRd
totals_and_curve <- function(fit) {
  all_rows <- known_rows(fit$data, if (fit_part(fit) == "loss") "exposure")
  rows <- claim_rows(all_rows)
  data <- core_product_limit(replace(rows, "n", list(sign(rows$n))))
  x <- log_spaced(range(data$at) * c(1 / 30, 30), 241L)
  least <- least_threshold(rows)
  if (least > x[[1L]]) x <- log_spaced(c(least * (1 - 1e-9), max(x)), 241L)
  if (fit_part(fit) == "claim") {
    paid <- 1
    tail <- c(1, row_average(
      rows$n, function(n) sum_tails(x, n, fit), rows$weights, TRUE
    ))
  } else {
    # The known totals stand for all the rows with claims.
    paid <- mean(all_rows$n > 0)
    tail <- row_average(all_rows$exposure, function(units) {
      rough_tails(c(0, x), list(with_exposure(fit, units)))
    }, whole = has_trials(fit$count$family))
  }
  banded <- is_banded(rows)
  list(
    data = data.frame(
      at = data$at, mass = -paid * diff(c(1, data$tail)),
      tail = paid * data$tail
    ),
    paid = paid, size = row_count(rows), partial = is_partial(rows),
    edges = unique(c(rows$total[banded], rows$upper[banded])),
    atoms = has_empirical_body(fit),
    x = x, tail = tail[-1L], positive = tail[[1L]]
  )
}
