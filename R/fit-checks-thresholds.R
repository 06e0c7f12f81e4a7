# With fewer of the claims than this share, a group hardly moves capital.
least_group_share <- 0.1

#' The checks of the largest claims with low thresholds, and with high ones
#'
#' Over all the rows, too many large claims in one of those groups can hide too
#' few in the other.
#'
#' @param rows List from `claim_rows()`.
#' @param law A claim law: that above the least threshold.
#' @param starts List from `claim_starts()`.
#' @inheritParams fit_checks
#' @noRd
threshold_checks <- function(rows, law, starts, all) {
  if (length(starts$amount) == 1L) {
    return(list())
  }
  rows <- lapply(rows, `[`, rows$n == 1)
  groups <- claims_by_threshold(rows)
  shares <- cumsum(groups$weight) / sum(groups$weight)
  middle <- which.min(abs(shares - 0.5))
  if (abs(shares[[middle]] - 0.5) > 0.5 - least_group_share) {
    return(list())
  }
  cut <- groups$at[[middle]]
  checks <- lapply(c(FALSE, TRUE), function(high) {
    group <- lapply(rows, `[`, (rows$threshold > cut) == high)
    center <- row_sum(group, group$total) / row_count(group)
    checks <- largest_checks(
      group$total, group$upper, center, group$weights,
      singles_above(claim_starts(group), law, center), "claim", all
    )
    lapply(checks[lengths(checks) > 0L], function(check) {
      check$check <- paste(
        check$check, "with a threshold", if (high) "above" else "up to",
        show_number(cut)
      )
      check
    })
  })
  unlist(checks, recursive = FALSE)
}
