# The checks of a fit against its data. They are part of fitting, which chooses
# among families by them and warns of those that fail. diagnose() lists them.

# When a fit warns, as ?diagnose tells the user.
misfit_limits <- list(
  p_value = 0.002, # so that ten checks seldom fail a true model by chance
  # The misses that move capital: of the sum and of a large row, relatively; of
  # the share of zeros; and a large row's part in the variance.
  sum = 0.05, row = 0.2, zeros = 0.1, variance = 0.2,
  # A mean so many times the average is unseen, given so many claims. Few
  # claims, or censored ones, are often far below their mean.
  mean = 2.5, claims = 1000,
  wild_mean = 20, # is unseen with any number of claims that are not censored
  # Without rating factors, a closed law has the mean of its data. With them it
  # can stray, and have so large a variance that no p-value shows it.
  closed_mean = 1.5
)

# Past so many distinct values, rows are pooled to bound the cost of a check.
# Each group in the check of the sum is a segment of a model, and costs most.
most_groups <- list(starts = 400L, counts = 16L, capped = 8L, scales = 12L)

#' A fit's checks
#'
#' @param fit A fit.
#' @param all Logical: every check, and not just those that contradict the fit?
#'   The others are left as soon as that is clear.
#' @return A list of lists, each with the columns of [diagnose()] and its
#'   `kind`.
#' @noRd
fit_checks <- function(fit, all) {
  checks <- switch(fit_part(fit),
    claim = claim_checks(fit, all), total = tweedie_checks(fit, all),
    count = count_checks(fit, all, with_sum = all),
    loss = c(claim_checks(fit$claim, all), count_checks(fit$count, all))
  )
  checks[lengths(checks) > 0L]
}

#' One check, or `NULL` if it is not wanted
#'
#' @param check,kind Strings: its name, and what `fault_lines()` knows it by.
#' @param observed,expected Numbers.
#' @param sides Two numbers: the chances of so little, and of so much.
#' @param matters Logical: is the miss large enough to move capital?
#' @param p_first Logical: are the `sides` cheaper to find than the miss? Only
#'   what is needed of these arguments is evaluated.
#' @inheritParams fit_checks
#' @noRd
new_check <- function(check, kind, observed, expected, sides, matters, all,
                      p_first = FALSE) {
  p_value <- function() min(1, 2 * sides)
  unlikely <- function() p_value() < misfit_limits$p_value
  if (all || (!p_first || unlikely()) && matters && unlikely()) {
    list(
      check = check, kind = kind, observed = observed, expected = expected,
      p_value = p_value()
    )
  }
}

#' The chance of at least `k` of `size` trials, each of probability `prob`
#'
#' @param k,size,prob Numbers; the first two need not be whole.
#' @noRd
at_least <- function(k, size, prob) {
  if (k <= 0 || k >= size + 1) {
    return(as.double(k <= 0))
  }
  stats::pbeta(prob, k, size - k + 1)
}

#' @describeIn fit_checks Those of a claim. That of the sum costs most, and the
#'   logical `with_sum` can leave it out.
#' @noRd
claim_checks <- function(fit, all, with_sum = TRUE) {
  paid <- claim_rows(fit$data)
  claims <- standard_claims(fit, paid)
  rows <- claims$rows
  law <- claims$law
  center <- row_sum(rows, rows$total) / row_sum(rows, rows$n)
  singles <- max(rows$n) == 1 && min(rows$n) == 1
  starts <- claim_starts(rows)
  above <- if (singles) {
    singles_above(starts, law, center)
  } else if (is.null(rows$threshold)) {
    sums_above(rows, law, center)
  } else {
    one <- rows$n == 1
    starts_of_one <- claim_starts(lapply(rows, `[`, one))
    of_one <- singles_above(starts_of_one, law, center)
    of_several <- sums_above(lapply(rows, `[`, !one), law, center)
    function(...) of_one(...) + of_several(...)
  }
  c(
    if (with_sum) list(sum_check(claims, paid, starts, all)),
    largest_checks(
      rows$total, rows$upper, if (singles) center else rows$n * center,
      rows$weights, above, "claim", all, claims$unit
    ),
    threshold_checks(rows, law, starts, all)
  )
}

#' The claims of some rows by their thresholds, as a list from `like_rows()`
#'
#' @param rows List from `claim_rows()`.
#' @noRd
claim_starts <- function(rows) {
  claims <- rows$weights
  if (max(rows$n) > 1) claims <- rows$n * (claims %||% 1)
  like_rows(rows$threshold %||% 0, claims, length(rows$n), most_groups$starts)
}

#' The function `above` of `largest_checks()`, for single claims or for totals
#'
#' @param starts List from `claim_starts()`.
#' @param law A claim law.
#' @param center Number: the average claim.
#' @inheritParams claim_starts
#' @noRd
singles_above <- function(starts, law, center) {
  chances <- sum_tails(starts$amount * (1 - 1e-12), 1, law)
  function(excess, inclusive) {
    x <- max(0, excess + center) * (1 + if (inclusive) -1e-12 else 1e-12)
    sum(starts$weight * pmin(1, sum_tails(x, 1, law) / chances, na.rm = TRUE))
  }
}

#' @rdname singles_above
#' @noRd
sums_above <- function(rows, law, center) {
  groups <- like_rows(rows$n, rows$weights, length(rows$n), most_groups$counts)
  n <- groups$amount
  if (!law$family %in% closed_families) n <- round(n)
  function(excess, inclusive) {
    sum(groups$weight * sum_tails(pmax(excess + n * center, 0), n, law))
  }
}

#' Checks of the largest rows
#'
#' The k-th largest excess is above x just if at least k rows are. Their number
#' varies no more than a binomial one with the same mean.
#'
#' @param values,upper Numeric vectors: the least and the most that each row can
#'   be. `upper` is `NULL` if they are the same.
#' @param centers Numeric vector: what is taken off each row to give its excess.
#' @param weights Numeric vector, or `NULL`.
#' @param above Function of an excess that gives the expected number of rows
#'   above it; or at least there, if its second argument is `TRUE`.
#' @param kind String: `"count"` or `"claim"`.
#' @param units Numeric vector: what the values are reported in multiples of.
#' @inheritParams fit_checks
#' @noRd
largest_checks <- function(values, upper, centers, weights, above, kind, all,
                           units = 1) {
  size <- sum(weights %||% length(values))
  ranks <- 10^(0:15)
  ranks <- ranks[ranks == 1 | ranks <= size / ifelse(ranks > 1000, 100, 10)]
  alike <- min(centers) == max(centers)
  rank_by <- function(ends) {
    rows <- ranked_rows(if (alike) ends else ends - centers, weights, ranks)
    list(
      amount = ends[rows], center = centers[if (alike) 1L else rows],
      unit = units[pmin(rows, length(units))]
    )
  }
  suffix <- paste0(
    if (kind == "count") " count",
    if (!alike || length(units) > 1L) " for its size"
  )
  least <- rank_by(values)
  most <- if (is.null(upper)) least else rank_by(upper)
  Map(function(rank, observed, center, unit, most) {
    excess <- observed - center
    chance <- function(excess, inclusive) {
      rows <- if (excess < Inf) above(excess, inclusive) else 0
      at_least(rank, size, rows / size)
    }
    delayedAssign("expected", median_of(
      function(x) chance(x - center, FALSE), max(observed, center), kind
    ))
    matters <- function() {
      abs(observed - expected) > misfit_limits$row * expected && moves_capital(
        values - centers, weights, rank, excess, expected - center,
        sum((weights %||% 1) * values)
      )
    }
    label <- if (rank == 1) "largest" else paste0(rank, "th largest")
    new_check(
      paste0(label, suffix, if (most > excess) " (at least)"), kind,
      unit * observed,
      unit * expected, c(1 - chance(most, FALSE), chance(excess, TRUE)),
      matters(),
      all, p_first = TRUE
    )
  }, ranks, least$amount, least$center, least$unit, most$amount - most$center)
}

#' Does a miss at some rank come to much of the rows' sum or variance?
#'
#' The rows above one that is too large are taken to be so in proportion. The
#' miss is then a share of the whole, which does not fade as the rows grow.
#'
#' @param excesses Numeric vector: each row less its center.
#' @param rank,observed,expected Numbers: the rank, and its two excesses.
#' @param total Number: the sum of the rows.
#' @inheritParams largest_checks
#' @noRd
moves_capital <- function(excesses, weights, rank, observed, expected, total) {
  weights <- weights %||% rep_len(1, length(excesses))
  growth <- 1
  if (observed > max(expected, 0)) {
    top <- excesses >= observed
    growth <- vapply(1:2, function(power) {
      stats::weighted.mean((excesses[top] / observed)^power, weights[top])
    }, 0)
  }
  misses <- rank * growth * abs(observed^(1:2) - expected^(1:2))
  misses[[1L]] > misfit_limits$sum * total ||
    misses[[2L]] > misfit_limits$variance * sum(weights * excesses^2)
}

#' @describeIn largest_checks The rows at some `ranks`, a numeric vector, from
#'   the top.
#' @noRd
ranked_rows <- function(values, weights, ranks) {
  if (is.null(weights)) {
    return(core_top_rows(values, max(ranks))[ranks])
  }
  rows <- order(values, decreasing = TRUE)
  before <- findInterval(ranks - 1e-9, cumsum(weights[rows]))
  rows[pmin(before + 1L, length(rows))]
}

#' @describeIn largest_checks Where the falling function `tail` of an amount is
#'   a half, from a positive number as a `guess`.
#' @noRd
median_of <- function(tail, guess, kind) {
  if (tail(0) <= 0.5) {
    return(0)
  }
  root <- stats::uniroot(
    function(step) tail(guess * exp(min(step, 400))) - 0.5 - (step > 400),
    c(-0.5, 0.5), extendInt = "downX", tol = 1e-5
  )$root
  if (kind == "count") round(guess * exp(root)) else guess * exp(root)
}
