#' The checks of a count fit
#'
#' @param with_sum Logical: begin with that of the sum of the counts?
#' @inheritParams fit_checks
#' @noRd
count_checks <- function(fit, all, with_sum = FALSE) {
  rows <- fit$data
  means <- row_means(fit, rows)
  spread <- count_spread(fit, rows, means)
  variance <- row_sum(rows, spread$variance)
  if (!all && !varies_more(rows, means, variance) &&
        !varies_less(rows, means, variance)) {
    return(list())
  }
  groups <- spread$groups()
  size <- sum(groups$weight)
  beyond <- function(x) sum(groups$weight * count_cdf(groups$laws, x, FALSE))
  # Whole centres keep the ties among small counts.
  center <- function(means) floor(means + 1e-9)
  above <- function(excess, inclusive) {
    x <- excess + center(groups$laws$mean)
    beyond(if (inclusive) ceiling(x - 1e-6) - 1 else floor(x + 1e-6))
  }
  zeros <- zero_rows(rows)
  share <- min(1, max(0, 1 - beyond(0) / size))
  sums <- c(row_sum(rows, rows$n), row_sum(rows, means))
  side <- stats::pnorm(-abs(diff(sums)) / sqrt(variance + 1e-9))
  c(
    if (with_sum) {
      list(new_check("sum", "sum", sums[[1L]], sums[[2L]], side, FALSE, TRUE))
    },
    largest_checks(
      rows$n, NULL, center(means), rows$weights, above, "count", all
    ),
    list(new_check(
      "zeros", "zeros", zeros / size, share,
      c(1 - at_least(zeros + 1, size, share), at_least(zeros, size, share)),
      abs(zeros / size - share) > misfit_limits$zeros, all
    ))
  )
}

# Counts reach capital through their variance. It is too small if theirs is many
# times as large, or some times and by so many standard errors.
variance_limits <- list(many = 4, some = 1.5, errors = 3)

#' @describeIn count_checks Do the list of `rows` vary about a numeric vector of
#'   `means` much more than the number `variance` says?
#' @noRd
varies_more <- function(rows, means, variance) {
  squares <- (rows$n - means)^2
  observed <- row_sum(rows, squares)
  limits <- variance_limits
  observed > limits$many * variance || observed > limits$some * variance &&
    observed - variance > limits$errors * sqrt(row_sum(rows, squares^2))
}

#' @describeIn count_checks Or much less, though some are zero? A law can then
#'   have bought its zeros with a tail that the counts do not have.
#' @noRd
varies_less <- function(rows, means, variance) {
  least <- max(row_sum(rows, (rows$n - means)^2), row_sum(rows, means))
  has_zero(rows$n) && variance > variance_limits$some * least
}

trend_limits <- list(
  p_value = 0.005, # laxer than that of other checks, since years are few
  miss = 0.1, # of the last period's rate from the mean, relatively
  rows = c(5L, 120L), # more than ten years of months are seldom periods
  count = 10 # and nor are rows with fewer claims than this, on average
)

#' A trend in counts, as a list of faults like that of `misfits()`
#'
#' It is Student's test of a line through the rates, which are given at least
#' Poisson's variance. Unlike a log-linear fit, a line is not taken in by one
#' bad year at the end.
#'
#' @param fit A count fit without rating factors.
#' @param periods Logical: are its rows known to be periods, in order?
#' @noRd
trend_faults <- function(fit, periods) {
  n <- fit$data$n
  size <- length(n)
  if (size < trend_limits$rows[[1L]] || !is.null(fit$data$weights) ||
        !periods && !may_be_periods(n)) {
    return(list())
  }
  exposure <- fit$data$exposure %||% rep_len(1, size)
  mean <- sum(n) / sum(exposure)
  time <- seq_len(size) - stats::weighted.mean(seq_len(size), exposure)
  spread <- sum(exposure * time^2)
  slope <- sum(n * time) / spread
  line <- mean + slope * time
  variance <- max(mean, sum((n - exposure * line)^2 / exposure) / (size - 2L))
  p_value <- 2 * stats::pt(-abs(slope) * sqrt(spread / variance), size - 2L)
  if (p_value >= trend_limits$p_value ||
        abs(line[[size]] / mean - 1) <= trend_limits$miss) {
    return(list())
  }
  list(list(kind = "trend", observed = max(line[[size]], 0), expected = mean))
}

#' @describeIn trend_faults Could the numeric vector `n` be the counts of
#'   periods? Many rows, or small counts, are policies or cells. Sorted ones
#'   with ties are a table written out.
#' @noRd
may_be_periods <- function(n) {
  sorted <- !is.unsorted(n) || !is.unsorted(-n)
  length(n) <= trend_limits$rows[[2L]] && mean(n) >= trend_limits$count &&
    !(sorted && anyDuplicated(n) > 0L)
}
