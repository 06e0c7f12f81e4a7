# To bound the cost of a check, rows are pooled in bands of this width in the
# log of one more than their mean count. Rows in a band have like tails.
tweedie_band <- 0.1

# Capital above the mean goes with the root of the variance, so a variance that
# is off by this factor moves it by about a tenth.
tweedie_variance_limit <- 1.25

#' The checks of a Tweedie fit, as `fit_checks()` gives them
#'
#' The tail is judged on totals over the scale of their claims, so that every
#' row bears on it, and not just those with the largest claims.
#'
#' @inheritParams fit_checks
#' @noRd
tweedie_checks <- function(fit, all) {
  rows <- fit$data
  size <- length(rows$n)
  laws <- row_laws(fit, rows)
  law <- laws$severity$law
  counts <- laws$frequency$mean
  scales <- laws$severity$scale
  totals <- rows$total / scales
  means <- counts * law$mean
  groups <- rowsum(cbind(1, counts), as.integer(log1p(counts) / tweedie_band))
  above <- function(excess, inclusive) {
    count <- groups[, 2L] / groups[, 1L]
    x <- excess + count * law$mean
    tails <- 1 - tweedie_cdf(pmax(x, 0), count, law)
    sum(groups[, 1L] * replace(tails, x < 0, 1))
  }
  sums <- c(sum(rows$total), sum(means * scales))
  error <- sqrt(sum(counts * scales^2) * (law$variance + law$mean^2))
  zeros <- size - sum(rows$n)
  share <- mean(exp(-counts))
  checks <- c(
    list(
      new_check(
        "sum", "sum", sums[[1L]], sums[[2L]],
        stats::pnorm(-abs(diff(sums)) / error),
        abs(sums[[1L]] / sums[[2L]] - 1) > misfit_limits$sum, all
      ),
      variance_check(totals - means, counts, law, above, all)
    ),
    largest_checks(totals, NULL, means, NULL, above, "claim", all, scales),
    list(new_check(
      "zeros", "zeros", zeros / size, share,
      c(1 - at_least(zeros + 1, size, share), at_least(zeros, size, share)),
      abs(zeros / size - share) > misfit_limits$zeros, all
    ))
  )
  checks[lengths(checks) > 0L]
}

#' P(S <= x) for Poisson counts of a claim `law`
#'
#' @param x,counts Numeric vectors: amounts of at least 0, and the mean counts.
#' @param law A gamma claim law.
#' @noRd
tweedie_cdf <- function(x, counts, law) {
  paid <- which(x > 0)
  laws <- count_laws("poisson", rep_len(Inf, length(paid)), counts[paid])
  replace(
    exp(-counts), paid,
    core_row_loss_cdf(x[paid], laws, law, 1, core_settings())
  )
}

#' A Tweedie fit's rows through their cdfs, as `row_uniforms()` gives them
#'
#' @param fit A Tweedie fit.
#' @noRd
tweedie_uniforms <- function(fit) {
  rows <- fit$data
  laws <- row_laws(fit, rows)
  uniforms <- tweedie_cdf(
    rows$total / laws$severity$scale, laws$frequency$mean, laws$severity$law
  )
  uniforms * ifelse(rows$total > 0, 1, stats::runif(length(uniforms)))
}

#' The check of the rows' variance, as a multiple of the fit's
#'
#' A sum of squares is skewed. So to the normal chance of its excess is added
#' the chance that one row brings half of it.
#'
#' @param gaps,counts Numeric vectors: each row's total less its mean, and its
#'   mean count.
#' @param law The gamma law of a claim.
#' @inheritParams largest_checks
#' @noRd
variance_check <- function(gaps, counts, law, above, all) {
  shape <- law$mean^2 / law$variance
  square <- law$variance + law$mean^2
  claims <- sum(counts)
  ratio <- sum(gaps^2) / (claims * square)
  kurtosis <- (shape + 2) * (shape + 3) / (shape * (shape + 1))
  error <- sqrt(claims * kurtosis + 2 * sum(counts^2)) / claims
  new_check(
    "variance", "variance", ratio, 1,
    stats::pnorm(-abs(ratio - 1) / error) +
      if (ratio > 1) above(sqrt((ratio - 1) * claims * square / 2)) else 0,
    abs(log(ratio)) > log(tweedie_variance_limit), all
  )
}

#' Warn of the faults of a Tweedie fit
#'
#' @param faults List from `tweedie_checks()`.
#' @noRd
warn_tweedie_misfits <- function(faults) {
  if (length(faults) == 0L) {
    return(invisible())
  }
  kinds <- vapply(faults, `[[`, "", "kind")
  ratios <- vapply(faults, function(fault) fault$observed / fault$expected, 0)
  light <- any(ratios[kinds %in% c("claim", "variance")] > 1)
  # A tail that is too light goes with a body that is too heavy.
  shown <- kinds != "variance" & !(light & kinds == "claim" & ratios < 1)
  warn_misfit(c(
    if (light) {
      "The gamma tail of this Tweedie fit is too light for the data, so its
       capital may mislead."
    } else {
      "The data contradict this Tweedie fit, so its capital may mislead."
    },
    fault_lines(faults[shown]),
    x = if ("variance" %in% kinds) {
      paste(
        "The totals have", show_number(signif(ratios[kinds == "variance"], 3L)),
        "times the variance that the fit expects."
      )
    },
    i = "The mean does not rest on the tail, but standard errors and tests do.
         See {.fn diagnose}.",
    i = "With the counts of claims, {.fn fit_loss} offers other laws."
  ))
}
