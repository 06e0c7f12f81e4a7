#' Simulated years of a programme
#'
#' Draws what each treaty pays in the same years, for terms that [treaty()] does
#' not have.
#'
#' @param object A programme from [reinsure()].
#' @param nsim Whole number of years.
#' @param seed Whole number, or `NULL` to draw from R's generator as it stands.
#'   A seed leaves that as it was.
#' @param ... Ignored.
#' @return A data frame with a row for each year: the `gross` claims, a column
#'   for what each treaty pays, their sum `ceded`, the `net` claims, and the
#'   `net_cost` with premiums.
#' @seealso [burning_cost()] for actual years.
#' @examples
#' gross <- loss_model(count_dist("poisson", 50), claim_dist("gamma", 10, 400))
#' cover <- reinsure(gross, quota = treaty(share = 0.4, premium = 300))
#' years <- simulate(cover, 1e4, seed = 1)
#' head(years)
#'
#' # A commission that slides from 35% at a loss ratio of 50% to 15% at 90%
#' rate <- approx(c(0.5, 0.9), c(0.35, 0.15), years$quota / 300, rule = 2)$y
#' quantile(years$net_cost - 300 * rate, c(0.5, 0.995))
#' @importFrom stats simulate
#' @export
simulate.nefrisk_programme <- function(object, nsim = 1, seed = NULL, ...) {
  check_programme(object)
  call <- environment()
  most <- floor(1e9 / (length(object$terms) + 4))
  nsim <- check_number(nsim, 0, most, whole = TRUE)
  cover <- model_segments(object$net_cost, "object")[[1L]]
  draw <- function() {
    core(core_simulated_accounts(nsim, cover, core_settings(env = call)), call)
  }
  if (is.null(seed)) {
    return(accounts_frame(draw(), object))
  }
  limit <- .Machine$integer.max
  seed <- check_number(seed, -limit, limit, whole = TRUE)
  accounts_frame(with_seed(seed, draw()), object)
}

#' The accounts of some years, as a data frame
#'
#' @param values Numeric vector from the core.
#' @param programme A programme.
#' @noRd
accounts_frame <- function(values, programme) {
  treaties <- names(programme$terms)
  dim(values) <- c(
    length(values) / (length(treaties) + 2L), length(treaties) + 2L
  )
  paid <- values[, seq_along(treaties) + 1L, drop = FALSE]
  # A treaty with the name of another column gives way to it.
  taken <- c("period", "gross", "ceded", "net", "net_cost")
  colnames(paid) <- make.unique(c(taken, treaties), "_")[-seq_along(taken)]
  ceded <- rowSums(paid)
  net <- pmax(values[, 1L] - ceded, 0)
  data.frame(
    gross = values[, 1L], paid, ceded, net,
    net_cost = net + values[, ncol(values)], check.names = FALSE
  )
}
