# A subtotal sums the block of rows between itself and the one before, or the
# one after. The rows that leave one column empty are tried as the subtotals of
# each column of numbers, and so are those that a running sum picks out.

# The odds against chance that call for a warning. Rows that stand out by a gap
# need little more; both were set on simulated listings of 5 to 5,000 rows.
subtotal_odds_needed <- c(gap = 10, running_sum = 1e6)
# A match alone or among misses is this much likelier to be chance, as when
# deductibles of 250 and 250 stand over one of 500.
isolated_match <- 100
# The first rows of a set speak for it, which bounds the time on long files.
subtotals_judged <- 50L

#' The rows that seem to be subtotals
#'
#' @param columns List from `survey_columns()`.
#' @return Integer vector, perhaps empty.
#' @noRd
subtotal_rows <- function(columns) {
  gaps <- unique(lapply(columns, gap_rows))
  found <- integer()
  best <- 1
  for (column in Filter(function(column) column$share >= 0.5, columns)) {
    x <- numbers_by_row(column, c(column$marks, ".")[[1L]])
    sets <- c(gaps, list(running_sum_rows(x)))
    if (all(lengths(sets) == 0L)) next
    amounts <- if (is.finite(sum(x))) x else replace(x, !is.finite(x), 0)
    odds <- vapply(sets, subtotal_odds, 0, amounts, cumsum(amounts)) /
      rep(subtotal_odds_needed, c(length(gaps), 1L))
    if (max(odds) >= best) {
      best <- max(odds)
      rows <- sets[[which.max(odds)]]
      found <- rows[!is.na(x[rows])]
    }
  }
  found
}

#' The rows that equal the sum of two or more since the last such row
#'
#' @param x Double vector.
#' @noRd
running_sum_rows <- function(x) {
  rows <- integer()
  largest <- max(-min(x, 0, na.rm = TRUE), max(x, 0, na.rm = TRUE))
  total <- terms <- 0
  for (row in seq_along(x)) {
    if (!is.finite(x[[row]]) || x[[row]] == 0) next
    if (terms >= 2 && abs(x[[row]] - total) <= 1e-9 * abs(total)) {
      rows[[length(rows) + 1L]] <- row
      total <- terms <- 0
    } else {
      total <- total + x[[row]]
      terms <- terms + 1
      if (abs(total) > 2 * largest) break
    }
  }
  rows
}

#' Rough odds against some rows matching the sums of their blocks by chance
#'
#' @param rows Integer vector, in order.
#' @param x Double vector, all finite.
#' @param sums Double vector: its cumulative sums.
#' @noRd
subtotal_odds <- function(rows, x, sums) {
  bounds <- c(0L, utils::head(rows, subtotals_judged + 1L), length(x) + 1L)
  judged <- which(x[utils::head(rows, subtotals_judged)] != 0)
  rows <- rows[judged]
  sum_to <- function(row) (row > 0L) * sums[pmax(row, 1L)]
  block_odds <- function(after, before) {
    block <- sum_to(before - 1L) - sum_to(after)
    odds <- numeric(length(rows))
    for (i in which(abs(block - x[rows]) <= totals_tolerance * abs(block))) {
      terms <- x[seq(after[[i]] + 1L, before[[i]] - 1L)]
      odds[[i]] <- totals_odds(c(terms, x[[rows[[i]]]]))
    }
    odds
  }
  above <- block_odds(bounds[judged], rows)
  above[above == 0] <- vapply(rows[above == 0], run_odds, 0, x)
  below <- block_odds(rows, bounds[judged + 2L])
  together <- function(odds) {
    # The rest may be totals of subtotals, or claims with a cell missing.
    if (3 * sum(odds > 0) <= length(odds)) {
      return(0)
    }
    # A value that recurs, as in a cycle of 1, 2, 3, is evidence only once.
    fresh <- odds[odds > 1 & !duplicated(x[rows])]
    prod(fresh) / if (all(odds > 0) && length(fresh) > 1L) 1 else isolated_match
  }
  max(together(above), together(below))
}

#' @describeIn subtotal_odds The same for one row that sums exactly a run of up
#'   to 1,000 above it, as where not every group has a subtotal.
#' @param row Integer.
#' @noRd
run_odds <- function(row, x) {
  terms <- x[row - seq_len(min(row - 1L, 1000L))]
  terms <- terms[terms != 0]
  size <- match(TRUE, abs(cumsum(terms) / x[[row]] - 1) < 1e-12, nomatch = 0L)
  if (size < 2L) {
    return(0)
  }
  # Some run fits about once in as many tries as a term has steps.
  run <- terms[seq_len(size)]
  odds <- mean(abs(run)) / max(rounding_step(run), 1e-6)
  if (odds >= isolated_match && any(run != run[[1L]])) odds else 0
}
