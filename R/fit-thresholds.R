# A claim is recorded only if it reaches its row's threshold. So a recorded
# claim follows the mixture, over the rows, of the whole law given that it
# exceeds each threshold. That is the law of a fit.
#
# Where thresholds differ, the fit also keeps its law `above_least`: that of a
# claim on a row with the least of them. It gives each row's own law by one more
# condition, so whatever reads or draws the rows starts from it.

# A mixture costs as much as all its laws, so more thresholds are pooled into so
# many. On lognormal, Pareto and Weibull claims with thousands of thresholds,
# that kept the mean to within 0.003%, and the survival function to 0.1%.
most_thresholds <- 40L
# Reading the law at a million thresholds takes longer than the fit. Past
# so many, near neighbours are first gathered at their mean.
most_read_thresholds <- 10000L

# A layer warns if it starts where the thresholds hide more than this share of
# the claims. Less is within the error of most fits.
most_hidden_share <- 0.05

#' A claim fit with the law of its claims as they are recorded
#'
#' @param fit A claim fit, with its `ground_up` law. Its own law is that above
#'   the least threshold.
#' @noRd
as_recorded <- function(fit) {
  rows <- claim_rows(fit$data)
  if (max(rows$threshold, 0) == 0) {
    return(fit)
  }
  law <- bare_law(fit)
  least <- min(rows$threshold)
  if (least > 0 && qclaim(0, fit$ground_up) >= least) {
    fit$ground_up <- with_thresholds(fit$ground_up, least, least)
  }
  complete <- least
  if (max(rows$threshold) > least) {
    starts <- row_starts(rows, law)
    complete <- complete_from(starts)
    fit$above_least <- law
    law <- if (law$family == "splice") {
      mixed_splice(law, starts)
    } else {
      mixed_above(fit$ground_up, starts$at, starts$weight)
    }
  }
  with_law(fit, with_thresholds(law, least, complete))
}

#' @describeIn as_recorded Any claim `fit`, with its law above the least
#'   threshold.
#' @noRd
above_least <- function(fit) {
  law <- fit[["above_least"]]
  if (is.null(law)) fit else with_law(fit, law)
}

#' @describeIn as_recorded Any claim `fit`, with another claim `law`.
#' @noRd
with_law <- function(fit, law) {
  added <- setdiff(names(fit), names(bare_law(fit)))
  law[added] <- unclass(fit)[added]
  class(law) <- class(fit)
  law
}

#' The distinct thresholds of some rows
#'
#' @param rows List from `claim_rows()`, with thresholds.
#' @param law A claim law: that above the least of them.
#' @return A list of the rising thresholds `at`, the `weight` of the claims that
#'   have each, and the `log_chance` that the law reaches it.
#' @noRd
row_starts <- function(rows, law) {
  starts <- claims_by_threshold(rows)
  # An empirical body may have an atom on a threshold, which is recorded.
  starts$log_chance <- pclaim(starts$at * (1 - 1e-12), law, FALSE, TRUE)
  starts
}

#' @describeIn row_starts Only `at` and `weight`.
#' @noRd
claims_by_threshold <- function(rows) {
  claims <- as.double(rows$n * (rows$weights %||% 1))
  first <- utils::head(rows$threshold, 2L * most_read_thresholds)
  if (length(unique(first)) > most_read_thresholds) {
    groups <- like_rows(rows$threshold, claims, most = most_read_thresholds)
    return(list(at = groups$amount, weight = groups$weight))
  }
  rising <- order(rows$threshold)
  at <- rows$threshold[rising]
  last <- at != c(at[-1L], Inf)
  list(at = at[last], weight = diff(c(0, cumsum(claims[rising])[last])))
}

#' @describeIn row_starts The threshold from which nearly all claims are
#'   recorded, given that list, `starts`. A recorded claim stands for one over
#'   its chance of them.
#' @noRd
complete_from <- function(starts) {
  logs <- pmin(log(starts$weight) - starts$log_chance, .Machine$double.xmax)
  seen <- cumsum(exp(logs - max(logs)))
  starts$at[[which.max(seen >= (1 - most_hidden_share) * max(seen))]]
}

#' The mixture of a law given that it exceeds each of some thresholds
#'
#' @param law A claim law.
#' @param at,weight Numeric vectors: rising thresholds, and their weights.
#' @noRd
mixed_above <- function(law, at, weight) {
  # A law with an upper end may not reach a threshold at its largest claim.
  kept <- weight > 0 & pclaim(at, law, FALSE, TRUE) > -Inf
  starts <- core(core_pooled_thresholds(
    list(at = at[kept], weight = weight[kept]), law, most_thresholds
  ))
  laws <- lapply(starts$at, law_above, law = law)
  if (length(laws) == 1L) laws[[1L]] else claim_mixture(laws, starts$weight)
}

#' @describeIn mixed_above The law above one `threshold`, a number.
#' @noRd
law_above <- function(law, threshold) {
  if (threshold > 0) claim_above(law, threshold) else law
}

#' @describeIn mixed_above That of a splice, as a splice at the same point, from
#'   the list `starts` of `row_starts()`.
#' @noRd
mixed_splice <- function(law, starts) {
  low <- starts$at <= law$at
  # Each threshold's claims stand for so many above the least.
  unseen <- starts$weight[low] * exp(-starts$log_chance[low])
  in_tail <- c(sum(unseen) * law$weight, starts$weight[!low])
  tail <- law$tail
  if (!all(low)) tail <- mixed_above(tail, c(0, starts$at[!low]), in_tail)
  claim_splice(
    mixed_body(law$body, starts$at[low], unseen), tail, law$at,
    min(1, sum(in_tail) / sum(starts$weight))
  )
}

#' @describeIn mixed_above That of a splice's `body`, of which a numeric vector
#'   of so many `claims` meet each threshold.
#' @noRd
mixed_body <- function(body, at, claims) {
  if (body$family == "empirical") {
    recorded <- cumsum(claims)[pmax(findInterval(body$values, at), 1L)]
    return(claim_dist(
      "empirical", values = body$values, weights = body$weights * recorded
    ))
  }
  whole <- if (body$family == "above") body$claim else body
  mixed_above(whole, at, claims * pclaim(at, body, lower.tail = FALSE))
}
