#' A law for the size of a claim
#'
#' @eval claim_family_table()
#' @details
#' The parameters are those of base R and actuar, and a `rate` is 1 / `scale`.
#' The generalised Pareto law is that of extreme value theory, not actuar's. Its
#' `shape` may have either sign: at 0 it is exponential, and below 0 bounded.
#' Weights need not add up to 1, so a table of events can give its rates.
#'
#' Sums of gamma, exponential, inverse Gaussian and stable claims have a closed
#' law, so models with them are the fastest and the most accurate.
#'
#' Without `alpha`, a stable law takes the least one that gives it intensity 1,
#' as in Bar-Lev and Ridder. That rule depends on the currency unit, and in some
#' units has no solution.
#'
#' A custom `cdf` must take a vector of amounts and be accurate to ten digits.
#' It may jump. Since `1 - cdf(y)` is lost in rounding, the tail past a
#' probability of 1e-12 is continued as a power of \eqn{y}, and the moments are
#' those of the continued law; [summary()][summary.nefrisk_model] warns where
#' that leaves them fewer than five digits. A `cdf` with a `lower.tail`
#' argument, such as [plnorm()], is asked for its tail directly, and has no such
#' limit unless it computes that tail as one minus the rest.
#'
#' @param family String: one of the families below.
#' @param mean Number, from 1e-100 to 1e100.
#' @param variance Number, from 1e-16 to 1e16 times the squared mean.
#' @param ... The family's other parameters, by name. Each is a number, apart
#'   from the numeric vectors `values` and `weights` and the function `cdf`.
#'   `alpha` lies between 0.001 and 0.999.
#' @return A list of class `nefrisk_claim`, with `family`, `mean`, `variance`
#'   and the parameters, and methods for `print()`, `summary()` and `mean()`.
#'   A moment that does not exist is `Inf`.
#' @references Bar-Lev, S. K. and Ridder, A. (2018). Monte Carlo Methods for
#'   Insurance Risk Computation. arXiv:1807.02201, section 4.
#' @seealso [claim_layer()] and [claim_mixture()] to build on a law; [dclaim()],
#'   [fit_claim()], [loss_model()].
#' @examples
#' claim_dist("invgauss", mean = 4.66, variance = 265)
#' claim_dist("pareto", shape = 2.5, scale = 30)
#' claim_dist("empirical", values = c(10, 50, 400), weights = c(2, 0.5, 0.01))
#' claim_dist("custom", cdf = function(y) 1 - 1 / (1 + y^3))
#' @export
claim_dist <- function(family, mean = NULL, variance = NULL, ...) {
  call <- environment()
  family <- check_choice(family, names(claim_families))
  given <- c(list(mean = mean, variance = variance), list(...))
  given <- given[!vapply(given, is.null, NA)]
  check_claim_arguments(family, names(given), call)
  if (!is.null(mean)) given$mean <- check_number(mean, 1e-100, 1e100)
  if (!is.null(variance)) {
    given$variance <- check_claim_variance(variance, given$mean, call)
  }
  new_claim(family, claim_families[[family]]$make(given, call, family))
}

#' Make a claim law from checked fields
#'
#' @param family String.
#' @param fields Named list that starts with `mean` and `variance`.
#' @noRd
new_claim <- function(family, fields) {
  new_law(c(list(family = family), fields), "nefrisk_claim")
}

#' Refuse parameters that are not one of a family's sets
#'
#' @param family String.
#' @param given Character vector of parameter names.
#' @param call Environment that the error is reported against.
#' @noRd
check_claim_arguments <- function(family, given, call) {
  sets <- claim_families[[family]]$sets
  if (anyDuplicated(given) || !any(vapply(sets, setequal, NA, given))) {
    quoted <- function(names) paste0("`", names, "`", collapse = ", ")
    given[!nzchar(given)] <- "an unnamed value"
    given <- if (length(given) > 0L) quoted(given) else "no parameters"
    abort_nefrisk(
      c(
        "A {.val {family}} claim cannot be made from {given}.",
        i = paste("Give", paste(vapply(sets, quoted, ""), collapse = "; or "))
      ),
      call
    )
  }
}

#' @describeIn check_claim_arguments A `variance` that suits a `mean`; numbers.
#' @noRd
check_claim_variance <- function(variance, mean, call) {
  variance <- check_positive(variance, call = call)
  if (variance < 1e-16 * mean^2 || variance > 1e16 * mean^2) {
    abort_nefrisk(
      c(
        "{.arg variance} ({describe(variance)}) must lie between 1e-16 and 1e16
         times the square of {.arg mean} ({describe(mean)}).",
        i = "For a constant claim use {.code family = \"empirical\"}."
      ),
      call
    )
  }
  variance
}
