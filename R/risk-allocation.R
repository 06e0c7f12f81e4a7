#' Split capital among a model's segments
#'
#' A segment's contribution is its mean loss over the worst \eqn{1 - level} of
#' outcomes (the Euler allocation). The contributions add up to the expected
#' shortfall of the whole.
#'
#' @details
#' For `"value_at_risk"`, the contributions are those to the expected shortfall
#' at the level where that equals the value at risk, so they add up to it. If
#' the value at risk is below the mean, they are in proportion to the means.
#' Both need a finite mean.
#'
#' The segments are those of a [portfolio()], and the lines of an
#' [event_model()] or of [with_copula()]. They are kept through shocks, treaties
#' and a [loss_mixture()]. A segment's `standalone` figure includes the shocks
#' on the whole, and its share of any treaty.
#'
#' Under a copula, and where segments share annual terms, the shares are
#' sampled. They then have standard errors of a few tenths of a percent.
#'
#' @param portfolio A model.
#' @param level Number from 0 up to, but not including, 1.
#' @param measure String: which to split.
#' @return A data frame with each `segment`'s name, its `standalone` figure, its
#'   `contribution`, and the `benefit` of diversification, which is their
#'   difference. [autoplot()][autoplot.nefrisk_allocation] plots it.
#' @examples
#' book <- portfolio(
#'   car = loss_model(count_dist("abel", 70, 5e4), claim_dist("gamma", 5, 80)),
#'   home = loss_model(count_dist("poisson", 200), claim_dist("gamma", 3, 20))
#' )
#' allocate(book, 0.995)
#' allocate(book, 0.995, "value_at_risk")
#' @export
allocate <- function(portfolio, level,
                     measure = c("expected_shortfall", "value_at_risk")) {
  segments <- model_segments(portfolio)
  labels <- unname(part_labels(portfolio))
  level <- check_numbers(level, 0, 1)
  if (length(level) != 1L || isTRUE(level == 1)) {
    abort_nefrisk(
      "{.arg level} must be one number below 1, not {describe(level)}."
    )
  }
  measure <- check_choice(measure, c("expected_shortfall", "value_at_risk"))
  noting_once({
    contribution <- if (length(labels) > 1L && !is.na(level)) {
      contributions(segments, level, measure)
    }
    standalone <- standalones(segments, level, measure)
  })
  contribution <- contribution %||% standalone
  structure(
    data.frame(
      segment = labels, standalone, contribution,
      benefit = standalone - contribution
    ),
    measure = measure, level = level,
    class = c("nefrisk_allocation", "data.frame")
  )
}

#' Each part's own figure, and its share of that of the whole
#'
#' @param segments List from `model_segments()`.
#' @inheritParams allocate
#' @param call Environment that errors are reported against.
#' @noRd
standalones <- function(segments, level, measure, call = caller_env()) {
  excess <- measure == "expected_shortfall"
  settings <- core_settings(env = call)
  parts <- core(core_standalones(segments, level, excess, settings), call)
  vapply(parts, function(own) {
    # A sampled part need be no closer than its share of the whole is.
    for (i in which(lengths(lapply(own, `[[`, "table")) > 0L)) {
      if (length(parts) > 1L) own[[i]]$table[c("news", "error")] <- 0
    }
    quantile <- checked_values(own[[1L]], level)
    if (excess) shortfall_from(own[[2L]], level, quantile) else quantile
  }, 0)
}

#' @rdname standalones
#' @noRd
contributions <- function(segments, level, measure, call = caller_env()) {
  whole <- loss_quantiles(segments, level, call = call)
  by_quantile <- measure == "value_at_risk"
  if (by_quantile) {
    level <- matching_level(segments, whole, call)
  } else {
    whole <- shortfall(segments, level, whole, call)
  }
  settings <- core_settings(env = call)
  answer <- core(core_contributions(segments, level, settings), call)
  if (is.finite(whole) && isTRUE(sum(answer$value) > 0)) {
    ratio <- whole / sum(answer$value)
    answer$value <- answer$value * ratio
    # How far they were from the whole counts towards their error.
    if (!by_quantile || level > 0) {
      answer$error <- pmax(answer$error, abs(ratio - 1))
    }
  }
  # A whole that is sampled has said so by now, so any news is of the shares.
  if (isTRUE(answer$table[["news"]] > 0)) {
    inform_nefrisk(
      "The shares are simulated from {show_number(answer$table[['years']])}
       years, with standard errors of at most
       {signif(100 * max(answer$error), 2L)}% of their sum.",
      class = "nefrisk_simulated"
    )
    answer$table[["news"]] <- 0
  }
  checked_values(answer, level)
}

#' The level at which the expected shortfall is an amount; or else 0
#'
#' The shortfall at level p is the least of x + E(S - x)+ / (1 - p), which the
#' value at risk attains. So 1 - p is the least of E(S - x)+ / (amount - x), and
#' taking x and p in turn is Newton's method for it.
#'
#' @param amount Number.
#' @inheritParams standalones
#' @noRd
matching_level <- function(segments, amount, call) {
  excess <- function(x) {
    answer <- core(core_log_layers(segments, x, Inf, core_settings()), call)
    exp(checked_values(answer, x, TRUE))
  }
  mean <- excess(0)
  if (mean %in% Inf) {
    abort_nefrisk(
      c(
        "The total has no finite mean, so no expected shortfall equals its value
         at risk, and that cannot be allocated.",
        i = "Limit each claim, with {.fn claim_layer} or {.fn reinsure}."
      ),
      call
    )
  }
  worst <- min(mean / amount, 1, na.rm = TRUE)
  for (step in 1:30) {
    x <- roughly(loss_quantiles(segments, worst, FALSE, call = call))
    better <- if (isTRUE(x < amount)) roughly(excess(x)) / (amount - x)
    if (!isTRUE(better < worst)) break
    # The next step would gain about the square of this one.
    near <- better > worst * (1 - 1e-4)
    worst <- better
    if (near) break
  }
  1 - worst
}
