#' @rdname fit_methods
#' @export
simulate.nefrisk_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_fit(object)
  object <- with_repeated_rows(object)
  most <- min(1e6, floor(1e9 / length(object$data$n)))
  nsim <- check_number(nsim, 1, most, whole = TRUE)
  column <- if (fit_part(object) == "count") "n" else "total"
  draw <- function(state) {
    force(state)
    sets <- replicate(nsim, simulate_rows(object, object$data)[[column]], FALSE)
    names(sets) <- paste0("sim_", seq_len(nsim))
    structure(list2DF(sets), seed = state)
  }
  if (is.null(seed)) {
    if (is.null(globalenv()[[".Random.seed"]])) stats::runif(1L)
    return(draw(globalenv()[[".Random.seed"]]))
  }
  with_seed(
    check_number(seed, -2^31 + 1, 2^31 - 1),
    draw(structure(seed, kind = as.list(RNGkind())))
  )
}

#' Claims, recorded as those of some rows were
#'
#' The limit of a claim that did not reach it is unknown. It is drawn from the
#' product-limit estimate of the limits, given that it exceeds that claim.
#'
#' @param claim A claim law: that above the least threshold.
#' @param rows List from `claim_rows()`, without weights.
#' @noRd
simulate_records <- function(claim, rows) {
  size <- length(rows$n)
  threshold <- rows$threshold %||% numeric(size)
  chance <- pclaim(threshold, claim, lower.tail = FALSE, log.p = TRUE)
  # The body of a splice may have an atom on the threshold, which is recorded.
  chance[threshold == min(threshold)] <- 0
  drawn <- qclaim(chance - stats::rexp(size), claim, FALSE, TRUE)
  # A total of several claims has neither a threshold nor a limit.
  sums <- which(rows$n > 1)
  if (length(sums) > 0L) {
    drawn[sums] <- rclaim(length(sums), claim, rows$n[sums])
  }
  drawn <- pmax(drawn, threshold, .Machine$double.xmin)
  if (is.null(rows$upper)) {
    rows$total <- drawn
    return(rows)
  }
  limits <- replace(draw_limits(rows), sums, Inf)
  rows$total <- pmin(drawn, limits)
  rows$upper <- ifelse(drawn < limits, drawn, Inf)
  rows
}

#' @rdname simulate_records
#' @noRd
draw_limits <- function(rows) {
  censored <- rows$upper == Inf
  # A limit is seen where the claim is censored, and censored where it is not.
  reached <- ifelse(censored, rows$total, rows$total * (1 - 1e-12))
  steps <- core_product_limit(list(
    n = sign(rows$n), total = reached, upper = ifelse(censored, reached, Inf),
    threshold = pmin(rows$threshold %||% 0, reached)
  ))
  left <- c(1, steps$tail)[findInterval(reached, steps$at) + 1L]
  passed <- findInterval(-stats::runif(length(left)) * left, -steps$tail)
  ifelse(censored, rows$total, c(steps$at, Inf)[passed + 1L])
}

#' Put simulated claims in the bands of the data
#'
#' A claim in a band is banded as often as the data's claims in that band are.
#'
#' @param drawn,rows Lists from `simulate_rows()` and `claim_rows()`.
#' @noRd
in_bands <- function(drawn, rows) {
  banded <- is_banded(rows)
  if (!any(banded)) {
    return(drawn)
  }
  low <- sort(unique(rows$total[banded]))
  high <- rows$upper[banded][match(low, rows$total[banded])]
  band_of <- function(rows) {
    band <- findInterval(rows$total, low, left.open = TRUE)
    band * (rows$upper == rows$total & rows$total <= c(0, high)[band + 1L])
  }
  bands <- tabulate(match(rows$total[banded], low), length(low))
  share <- bands / (bands + tabulate(band_of(rows), length(low)))
  band <- band_of(drawn)
  moved <- which(stats::runif(length(band)) < c(0, share)[band + 1L])
  drawn$upper[moved] <- high[band[moved]]
  drawn$total[moved] <- pmax(low[band[moved]], drawn$threshold[moved] %||% 0)
  drawn
}
