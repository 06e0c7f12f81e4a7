#' The prices of a programme, and the capital that it saves
#'
#' `print()` and `tidy()` price each treaty. `summary()` sets the gross beside
#' the net. `autoplot()` and `plot()` draw the exceedance curves of both, and of
#' the net cost.
#'
#' @param x,object A programme from [reinsure()].
#' @param levels Numeric vector of probabilities for the risk measures.
#' @param ... Ignored.
#' @return `tidy()` gives a data frame with a row for each `treaty`:
#'
#'   * `expected_loss` and `sd`: of what it pays in a period.
#'   * `attach_prob`: the probability that it pays anything.
#'   * `exhaust_prob`: that it pays its whole annual limit; 0 if it has none.
#'     Both may be off by 1e-7, so a smaller one can show as 0.
#'   * `premium`: the deposit that was quoted, or else the fair one.
#'   * `rate_on_line`: the premium over the treaty's share of its limit, or of
#'     its annual limit if that is less; `NA` if it has neither.
#'   * `fair_premium`: the deposit that, with its expected reinstatement
#'     premiums, equals the expected loss. It has no loading; see
#'     [distortion_price()].
#'   * `loss_ratio`: the expected loss over the expected premiums, those for
#'     reinstatements included, before any commission.
#'
#'   `summary()` gives a list with that table as `treaties`, the expected loss
#'   `ceded`, the `moments` of the gross and the net, and `risk`. That is a data
#'   frame with a row for each `measure` and `level`: its `gross` and `net`
#'   amounts, the capital `saved`, and `saved_per_ceded`, which is that over the
#'   expected loss ceded. Capital here is the risk measure itself, with no mean
#'   or premium taken off.
#'
#'   `autoplot()` gives a ggplot.
#' @examples
#' gross <- loss_model(
#'   count_dist("poisson", 5), claim_dist("pareto", shape = 2.5, scale = 30)
#' )
#' tidy(reinsure(gross, xl = treaty(50, 100, reinstatements = c(1, 1))))
#'
#' cover <- reinsure(gross, xl = treaty(50, 450))
#' summary(cover)
#' autoplot(cover)
#' @name programme_methods
NULL

#' @rdname programme_methods
#' @export
tidy.nefrisk_programme <- function(x, ...) {
  check_programme(x)
  rows <- noting_once(Map(treaty_prices, x$terms, x$treaties))
  data.frame(treaty = names(rows), do.call(rbind, rows), row.names = NULL)
}

# A probability, or a share of a limit, that moves no price in its six digits.
negligible_share <- 1e-7

#' One row of that table, as a named numeric vector
#'
#' @param treaty A treaty.
#' @param paid The model of what it pays.
#' @noRd
treaty_prices <- function(treaty, paid) {
  moments <- loss_moments(paid)
  # The annual limit is an atom, which the tail just below it includes.
  most <- treaty$share * treaty$annual_limit
  segments <- model_segments(paid)
  at <- c(0, most * (1 - 1e-10))
  answer <- core(core_log_tails(segments, at, FALSE, core_settings()))
  tails <- exp(checked_values(answer, at, TRUE, negligible_share))
  line <- treaty$share * min(treaty$limit, treaty$annual_limit)
  # Reinstatement k restores what is used of the k-th limit.
  rates <- treaty$reinstatements
  charged <- which(rates > 0)
  least <- negligible_share * line
  used <- if (length(charged) > 0L && !isTRUE(moments[["mean"]] < least)) {
    at <- (charged - 1) * line
    answer <- core(core_log_layers(segments, at, line, core_settings()))
    exp(checked_values(answer, at, TRUE, least)) / line
  }
  fair <- moments[["mean"]] / (1 + sum(rates[charged] * used))
  premium <- treaty[["premium"]] %||% fair
  c(
    expected_loss = moments[["mean"]], sd = moments[["sd"]],
    attach_prob = tails[[1L]], exhaust_prob = tails[[2L]], premium = premium,
    rate_on_line = if (line < Inf) premium / line else NA,
    fair_premium = fair,
    loss_ratio = if (is.null(treaty[["premium"]])) 1 else fair / premium
  )
}

#' The mean and standard deviation of a model, as a named numeric vector
#'
#' @param model A model.
#' @noRd
loss_moments <- function(model) {
  moments <- core(core_loss_moments(model_segments(model), core_settings()))
  warn_of_moments(moments, 2L, 1e-5)
  variance <- if (moments$doubts[[2L]] %in% Inf) NA else moments$cumulants[[2L]]
  c(mean = mean(model), sd = sqrt(variance))
}

#' @rdname programme_methods
#' @export
print.nefrisk_programme <- function(x, ...) {
  check_programme(x)
  noting_once(print_prices(programme_heading(x), tidy(x)))
  invisible(x)
}

#' The lines that describe a programme
#'
#' @param programme A programme.
#' @noRd
programme_heading <- function(programme) {
  gross <- show_number(mean(programme$gross))
  c(
    paste("Reinsurance of claims with mean", gross),
    treaty_lines(programme$terms)
  )
}

#' Print a programme's prices
#'
#' @param heading Character vector.
#' @param prices Data frame from `tidy()`.
#' @noRd
print_prices <- function(heading, prices) {
  writeLines(c(heading, ""))
  # With no quote, these two say nothing.
  if (all(prices$loss_ratio %in% 1)) {
    prices[c("fair_premium", "loss_ratio")] <- NULL
  }
  prices[-1L] <- lapply(prices[-1L], function(x) show_number(signif(x, 4L)))
  print(prices, row.names = FALSE)
}

#' @rdname programme_methods
#' @export
summary.nefrisk_programme <- function(object, levels = c(0.99, 0.995), ...) {
  check_programme(object)
  levels <- check_numbers(levels, 0, 1)
  sides <- list(gross = object$gross, net = object$net)
  measures <- c("value_at_risk", "expected_shortfall")
  noting_once({
    amounts <- lapply(sides, function(model) {
      table <- risk_table(model_segments(model), levels)
      unlist(table[measures], use.names = FALSE)
    })
    moments <- vapply(sides, loss_moments, c(mean = 0, sd = 0))
    treaties <- tidy(object)
    heading <- programme_heading(object)
  })
  ceded <- sum(treaties$expected_loss)
  risk <- data.frame(
    measure = rep(measures, each = length(levels)), level = rep(levels, 2L),
    amounts, saved = amounts$gross - amounts$net
  )
  risk$saved_per_ceded <- if (isTRUE(ceded > 0)) risk$saved / ceded else NA
  structure(
    list(
      heading = heading, treaties = treaties, ceded = ceded,
      moments = as.data.frame(moments), risk = risk
    ),
    class = "nefrisk_programme_summary"
  )
}

#' @export
print.nefrisk_programme_summary <- function(x, ...) {
  print_prices(x$heading, x$treaties)
  writeLines("")
  print(x$moments, digits = 4L)
  writeLines(c(
    "", paste("Capital saved for an expected", show_number(x$ceded), "ceded")
  ))
  print(x$risk, digits = 4L, row.names = FALSE)
  invisible(x)
}
