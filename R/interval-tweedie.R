# nolint start: object_name_linter. These are methods.
#' @export
drawn_form.nefrisk_tweedie <- function(fit) with_all_parameters(fit)

# As for a tariff, but the dispersion and the power are drawn too.
#' @export
draws_for.nefrisk_tweedie <- function(fit, statistic, estimate, times) {
  if (sum(fit$data$n) <= many_rows) {
    list(
      families = list(list(with_all_parameters(fit))),
      draws = rep(list(list(list(family = 1L))), times)
    )
  }
}
# nolint end
