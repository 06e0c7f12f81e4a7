#' A fit's rows through their fitted cdfs, which makes them uniform
#'
#' A row on an atom, or known only within a range, is spread evenly over it.
#'
#' @param fit A fit whose rows are all known.
#' @noRd
row_uniforms <- function(fit) {
  switch(fit_part(fit),
    count = count_uniforms(fit), claim = claim_uniforms(fit),
    loss = loss_uniforms(fit), total = tweedie_uniforms(fit)
  )
}

#' @rdname row_uniforms
#' @noRd
count_uniforms <- function(fit) {
  n <- fit$data$n
  laws <- row_laws(fit, fit$data)
  count_cdf(laws, n - 1) + stats::runif(length(n)) * count_mass(laws, n, FALSE)
}

#' @rdname row_uniforms
#' @noRd
claim_uniforms <- function(fit) {
  claims <- standard_claims(fit, claim_rows(fit$data))
  rows <- claims$rows
  tail_of <- function(x, n = 1) sum_tails(as.double(x), n, claims$law)
  tails <- tail_of(rows$total, rows$n)
  unknown <- which(rows$upper > rows$total)
  within <- tails[unknown] - tail_of(rows$upper[unknown])
  tails[unknown] <- tails[unknown] - stats::runif(length(unknown)) * within
  1 - tails / tail_of((rows$threshold %||% 0) * (1 - 1e-12))
}

#' @describeIn row_uniforms The `row_laws()` of a claim, with the list `rows` as
#'   sums of that one law.
#' @noRd
standard_claims <- function(fit, rows) {
  claims <- row_laws(fit, rows)
  if (!identical(claims$unit, 1)) {
    rows$n <- rows$n * claims$shape
    rows$total <- rows$total / claims$unit
  }
  c(claims, list(rows = rows))
}

#' @rdname row_uniforms
#' @noRd
loss_uniforms <- function(fit) {
  rows <- fit$data
  zero <- count_mass(row_laws(fit$count, rows), 0, FALSE)
  uniforms <- stats::runif(length(rows$n)) * zero
  paid <- rows$total > 0
  rows <- lapply(rows, `[`, paid)
  counts <- row_laws(fit$count, rows)
  claims <- row_laws(fit$claim, rows)
  total <- rows$total / claims$unit
  uniforms[paid] <- if (claims$law$family %in% closed_families) {
    core_row_loss_cdf(total, counts, claims$law, claims$shape, core_settings())
  } else {
    cdf_by_counts(total, counts, claims$law)
  }
  uniforms
}

#' @describeIn row_uniforms P(S <= x) as the sum over n of P(N = n) P(n claims
#'   <= x), for a numeric vector `x`, the `counts` of its rows and a claim
#'   `law`.
#' @noRd
cdf_by_counts <- function(x, counts, law) {
  total <- rep_len(count_mass(counts, 0, FALSE), length(x))
  left <- 1 - total
  open <- seq_along(x)
  n <- 0
  while (length(open) > 0L) {
    n <- n + 1
    mass <- rep_len(count_mass(counts, n, FALSE), length(x))
    left <- left - mass
    open <- open[left[open] + mass[open] > 1e-7]
    asked <- open[mass[open] > 1e-12]
    below <- 1 - sum_tails(x[asked], n, law)
    total[asked] <- total[asked] + mass[asked] * below
    open <- setdiff(open, asked[below * left[asked] < 1e-7])
  }
  total
}
