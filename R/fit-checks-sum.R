#' The check of a claim fit against the sum of its claims
#'
#' @param claims List from `row_laws()`.
#' @param rows List from `claim_rows()`.
#' @param starts List from `claim_starts()`.
#' @inheritParams fit_checks
#' @noRd
sum_check <- function(claims, rows, starts, all) {
  law <- claims$law
  if (is.null(rows$upper) && length(starts$amount) == 1L) {
    sums <- list(
      observed = row_sum(rows, rows$total),
      expected = row_sum(rows, rows$n * claims$scale) * law$mean
    )
    delayedAssign("groups", like_rows(
      claims$scale, rows$n * (rows$weights %||% 1), most = most_groups$scales
    ))
    law_of <- function(amount) {
      if (amount == 1) law else claim_at_scale(law, amount, claims$power)
    }
  } else {
    sums <- capped_sums(law, rows, starts)
    groups <- like_rows(starts$amount, starts$weight, most = most_groups$capped)
    law_of <- function(amount) {
      claim_layer(claim_above(law, amount), 0, sums$cap)
    }
  }
  sides <- function() {
    segments <- .mapply(function(amount, weight) {
      count <- count_dist("fixed", max(1, round(weight)))
      list(count = count, claim = law_of(amount))
    }, groups, NULL)
    # Grouping, and whole numbers of claims, move the mean a little.
    shift <- sum(segment_means(segments)) / sums$expected
    tail <- rough_tails(
      sums$observed * if (is.nan(shift)) 1 else shift, segments
    )
    c(1 - tail, tail)
  }
  new_check(
    "sum", "sum", sums$observed, sums$expected, sides(),
    abs(sums$observed / sums$expected - 1) > misfit_limits$sum, all
  )
}

#' @describeIn sum_check The `observed` and the `expected` sum of the claims up
#'   to a `cap`, as a list, under a claim `law`. A claim of unknown amount
#'   counts at its mean.
#' @noRd
capped_sums <- function(law, rows, starts) {
  upper <- rows$upper %||% rows$total
  unknown <- which(upper > rows$total)
  cap <- max(rows$total, upper[unknown][upper[unknown] < Inf])
  # The chance of exceeding y, and the mean capped claim if it does.
  given_above <- function(y) {
    at <- sort(unique(y))
    most <- most_groups$starts
    if (length(at) > most) {
      inner <- log_spaced(range(at[at > 0]), most)[-c(1L, most)]
      at <- unique(c(at[1:2], inner[inner > at[[2L]]], max(at)))
    }
    tail <- pmax(sum_tails(at, 1, law), 1e-300)
    layers <- roughly(stop_loss(law, at, pmax(diff(c(at, cap)), 0)))
    mean <- at + rev(cumsum(rev(layers))) / tail
    several <- length(at) > 1L
    spread <- function(values) {
      if (several) stats::approx(at, values, y, ties = min)$y else values
    }
    list(tail = exp(spread(log(tail))), mean = spread(pmin(mean, cap)))
  }
  observed <- row_sum(rows, rows$total)
  if (length(unknown) > 0L) {
    rows <- lapply(rows, `[`, unknown)
    low <- given_above(rows$total)
    high <- given_above(pmin(rows$upper, cap))
    past <- (rows$upper < Inf) * pmin(high$tail / low$tail, 1 - 1e-9)
    means <- pmin((low$mean - past * high$mean) / (1 - past), rows$upper, cap)
    observed <- observed + row_sum(rows, pmax(means - rows$total, 0))
  }
  list(
    observed = observed, cap = cap,
    expected = sum(starts$weight * given_above(starts$amount)$mean)
  )
}
