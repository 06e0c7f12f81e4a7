# The methods of a loss fit, with or without rating factors. Each asks the count
# and the claim.

# nolint start: object_name_linter. These are methods.
#' @export
refit.nefrisk_loss_fit <- function(fit, rows, call = NULL) {
  join_fits(refit(fit$count, rows, call), refit(fit$claim, rows, call), rows)
}

#' @export
likelihood_of.nefrisk_loss_fit <- function(fit) {
  parts <- lapply(fit_parts(fit), likelihood_of)
  function(at) sum(mapply(function(f, own) f(own), parts, by_part(fit, at)))
}

#' @export
fit_at.nefrisk_loss_fit <- function(fit, parameters) {
  from_parts(Map(fit_at, fit_parts(fit), by_part(fit, parameters)), fit)
}

#' @export
kinds_of.nefrisk_loss_fit <- function(fit) {
  c(kinds_of(fit$count), kinds_of(fit$claim))
}

#' @export
simulate_rows.nefrisk_loss_fit <- function(fit, rows) {
  counted <- simulate_rows(fit$count, known_rows(rows, "exposure"))
  simulate_rows(fit$claim, counted)
}
# nolint end

#' Parameters of a loss fit, as a list of those of its count and of its claim
#'
#' @param fit A loss fit.
#' @param parameters Numeric vector.
#' @noRd
by_part <- function(fit, parameters) {
  names(parameters) <- c(names(coef(fit$count)), names(coef(fit$claim)))
  split(parameters, seq_along(parameters) > length(coef(fit$count)))
}
