#' Summarise a model or a law
#'
#' @section Routes:
#' | `route` | For | Aim |
#' |---|---|---|
#' | `"inversion"` | Claims with a closed sum | Nine digits |
#' | `"quadrature"`, `"grid"` | Other claims, layers, one shock | Six digits |
#' | `"table"` | A total inside another | Five digits |
#' | `"sampled"` | What none of these reaches | A standard error of 0.03% |
#'
#' `vignette("methods", "nefrisk")` explains each.
#'
#' @param object A model, count law or claim law.
#' @param levels Numeric vector of probabilities for the risk measures.
#' @param ... Ignored.
#' @return A list of class `nefrisk_summary`, with `mean`, `sd`, `skewness` and
#'   `prob_zero`. For a model it also has `risk`, a data frame of each `level`,
#'   its `value_at_risk` and its `expected_shortfall`; and `routes`, a data
#'   frame of how the total and each `part` of it were computed, with the
#'   relative `error` of the 99.5% point. With shocks it has
#'   `variance`, a data frame of what each `source` brings, and for a portfolio
#'   the `correlation` of its segments. Both are left out where a treaty or a
#'   largest claim does not move in proportion to a shock.
#' @examples
#' count <- count_dist("takacs", mean = 4, variance = 90)
#' summary(count)
#' summary(loss_model(count, claim_dist("gamma", mean = 60, variance = 20000)))
#' @export
summary.nefrisk_model <- function(object,
                                  levels = c(0.9, 0.95, 0.99, 0.995, 0.999),
                                  ...) {
  segments <- model_segments(object)
  levels <- check_numbers(levels, 0, 1)
  noting_once({
    moments <- core(core_loss_moments(segments, core_settings()))
    result <- new_summary(object, moments)
    shocks <- shock_summary(object, moments$cumulants[[2L]])
    result[names(shocks)] <- shocks
    result$risk <- risk_table(segments, levels)
    result$routes <- route_table(object, segments)
  })
  result
}

#' @rdname summary.nefrisk_model
#' @export
summary.nefrisk_count <- function(object, ...) {
  check_count(object)
  new_summary(object, core(core_count_moments(object)))
}

#' @rdname summary.nefrisk_model
#' @export
summary.nefrisk_claim <- function(object, ...) {
  check_claim(object)
  new_summary(object, core(core_claim_moments(object)))
}

#' Capital at several levels
#'
#' @param x A model. For a fit, [tidy.nefrisk_fit()] gives the estimates.
#' @inheritParams summary.nefrisk_model
#' @return A data frame with a row for each `level`: its `return_period`, which
#'   is `1 / (1 - level)`, the `value_at_risk`, the `expected_shortfall`, and
#'   the `capital`, which is the value at risk less the mean.
#' @examples
#' tidy(loss_model(count_dist("poisson", 200), claim_dist("gamma", 3, 20)))
#' @export
tidy.nefrisk_model <- function(x, levels = c(0.9, 0.95, 0.99, 0.995, 0.999),
                               ...) {
  segments <- model_segments(x)
  levels <- check_numbers(levels, 0, 1)
  noting_once({
    risk <- risk_table(segments, levels)
    mean <- sum(segment_means(segments))
  })
  data.frame(
    risk[1L], return_period = signif(1 / (1 - levels), 10L), risk[-1L],
    capital = risk$value_at_risk - mean
  )
}

#' The value at risk and expected shortfall at each level, as a data frame
#'
#' @inheritParams shortfall
#' @noRd
risk_table <- function(segments, level, call = caller_env()) {
  quantiles <- loss_quantiles(segments, level, call = call)
  data.frame(
    level, value_at_risk = quantiles,
    expected_shortfall = shortfall(segments, level, quantiles, call)
  )
}

#' The route and the error of a total and of its parts, as a data frame
#'
#' @param model A model.
#' @inheritParams shortfall
#' @noRd
route_table <- function(model, segments, call = caller_env()) {
  found <- core(core_routes(segments, core_settings(env = call)), call)
  parts <- unique(names(part_labels(model)))
  part <- c("total", if (length(parts) > 1L) parts)
  # Parts with no route of their own have that of the total.
  rows <- seq_along(part)
  own <- inherits(below_shocks(model), c("nefrisk_portfolio", "nefrisk_joined"))
  if (!own || length(found$route) != length(part)) rows[] <- 1L
  data.frame(part, route = found$route[rows], error = found$error[rows])
}

#' Make a summary
#'
#' @param object A model or law.
#' @param moments List from the core: three `cumulants`, their `doubts`, and
#'   `log_zero`.
#' @noRd
new_summary <- function(object, moments) {
  warn_of_moments(moments, 3L, 1e-5)
  cumulants <- replace(moments$cumulants, moments$doubts == Inf, NA)
  deviation <- sqrt(cumulants[[2L]])
  skewness <- cumulants[[3L]] / deviation^3
  structure(
    list(
      heading = format(object), mean = cumulants[[1L]], sd = deviation,
      skewness = if (is.nan(skewness)) NA_real_ else skewness,
      prob_zero = exp(moments$log_zero)
    ),
    class = "nefrisk_summary"
  )
}

#' @rdname model_methods
#' @export
print.nefrisk_summary <- function(x, ...) {
  writeLines(x$heading)
  if (!is.null(x$coefficients)) {
    writeLines("")
    print(x$coefficients, digits = 5L, row.names = FALSE)
  }
  if (is.null(x$mean)) {
    return(invisible(x))
  }
  zero <- if (is.null(x$risk)) "P(0)" else "P(S = 0)"
  labels <- format(c("Mean", "Standard deviation", "Skewness", zero))
  values <- show_number(c(x$mean, x$sd, x$skewness, x$prob_zero))
  writeLines(c("", paste(labels, values)))
  if (!is.null(x$risk)) {
    writeLines("")
    print(x$risk, digits = 6L, row.names = FALSE)
  }
  if (!is.null(x$routes)) {
    writeLines("")
    print(utils::head(x$routes, 11L), digits = 1L, row.names = FALSE)
  }
  if (!is.null(x$variance)) {
    writeLines("")
    print(x$variance, digits = 3L, row.names = FALSE)
  }
  if (!is.null(x$correlation)) {
    shown <- seq_len(min(nrow(x$correlation), 10L))
    writeLines(c("", "Correlations"))
    print(round(x$correlation[shown, shown], 3L))
  }
  invisible(x)
}
