#' Warn of numerical answers that miss their target, and withhold the worst
#'
#' @param answer List from the core: `value`, its relative `error`, and the
#'   `target` for that error.
#' @param at Numeric vector of what was asked, for the message.
#' @param exponential Logical: will the user see `exp()` of the values? One that
#'   underflows is then 0, however inexact its logarithm.
#' @param negligible Number, for logarithms: an absolute error that will do. A
#'   result that has no digit but is within this is taken for 0.
#' @return The values, with `NA` where not even two digits are known.
#' @noRd
checked_values <- function(answer, at, exponential = FALSE, negligible = 0) {
  values <- answer$value
  table <- answer[["table"]]
  close <- answer$error <= pmax.int(answer$target, table[["target"]] %||% 0)
  inform_of_simulation(table)
  if (exponential && isTRUE(answer[["lower"]])) {
    close <- close | values == -Inf |
      exp(values) * answer$error <= table[["absolute"]]
  }
  if (exponential) close <- close | (values < -746 & answer$error < Inf)
  if (!anyNA(close) && all(close)) {
    return(values)
  }
  missed <- !close %in% TRUE & !answer$error %in% 0
  bearable <- missed & (exp(values) * answer$error < negligible / 3) %in% TRUE
  values[bearable & answer$error > 0.5] <- -Inf
  missed <- missed & !bearable
  hopeless <- if (isTRUE(table[["years"]] > 0)) 0.5 else 0.01
  lost <- missed & (is.na(values) | !(answer$error < hopeless) %in% TRUE)
  inexact <- missed & !lost
  at <- rep_len(at, length(values))
  if (any(lost)) {
    warn_nefrisk(c(
      "The numerical method cannot resolve {sum(lost)} result{?s}, first at
       {describe(at[lost][[1L]])}, and gives NA.",
      i = "A tail this small can be simulated with
           {.code tail_prob(method = \"is\")}."
    ))
    values[lost] <- NA_real_
  }
  if (any(inexact)) {
    warn_nefrisk(c(
      "{sum(inexact)} result{?s} missed the target accuracy, first at
       {describe(at[inexact][[1L]])}: the relative error is up to
       {signif(max(answer$error[inexact]), 1L)}.",
      i = "Check it with {.code tail_prob(method = \"is\")}. Where a grid is
           used, a larger {.code options(nefrisk.grid_memory = )} may help."
    ))
  }
  values
}

#' Say that an answer was simulated, and how well
#'
#' @param table Named numeric vector from the core, or `NULL`. It has the
#'   simulated `years`, the relative standard `error` of the 99.5% point, and
#'   whether that is `news` for this model.
#' @noRd
inform_of_simulation <- function(table) {
  years <- table[["years"]] %||% 0
  if (years == 0) {
    return(invisible())
  }
  error <- table[["error"]]
  if (table[["news"]] > 0) {
    cli::cli_inform(
      "Simulated from {show_number(years)} years: the 99.5% point has a standard
       error of {signif(100 * error, 2L)}%.",
      class = c("nefrisk_simulated", "nefrisk_message"),
      years = years, error = error
    )
  }
  if (isTRUE(error > 0.001)) {
    warn_nefrisk(c(
      "The simulation stopped at its cap, with a standard error of
       {signif(100 * error, 2L)}% at the 99.5% point.",
      i = "{.fn rloss} draws as many more years as you can wait for."
    ))
  }
}

#' Compute where a few digits will do, as for a plot or a first guess
#'
#' @param code Expression.
#' @noRd
roughly <- function(code) {
  suppressWarnings(code, classes = "nefrisk_warning")
}

# The relative error that the core need not better; 0 for each method's own aim.
accuracy <- list2env(list(enough = 0))

#' @describeIn roughly For a curve, where the core can stop at four digits.
#' @noRd
for_plot <- function(code) {
  before <- accuracy$enough
  on.exit(accuracy$enough <- before)
  accuracy$enough <- 3e-5
  roughly(code)
}
