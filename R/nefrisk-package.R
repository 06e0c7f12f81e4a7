#' @details
#' Start with `vignette("nefrisk")`.
#'
#' * Data and fits: [read_claims()], [fit_loss()], [compare_models()],
#'   [gof_test()] and [risk_interval()].
#' * Models: [count_dist()], [claim_dist()], [claim_layer()], [loss_model()] and
#'   [portfolio()].
#' * Questions: [tail_prob()], [value_at_risk()], [stop_loss()], [allocate()]
#'   and [ploss()].
#' * Distributions: [cubic_counts] and [dtiltstable()].
#' * The case study: [swedish_motor()] and [reproduce_paper()].
#'
#' @section Options:
#' * `nefrisk.threads`: how many threads to use; 2 by default.
#' * `nefrisk.grid_memory`: the most megabytes that a grid may take; 256 by
#'   default.
#' * `nefrisk.progress`: `FALSE` hides the progress bar of long calls.
#'
#' @section Conditions:
#' Errors, warnings and messages have the classes `nefrisk_error`,
#' `nefrisk_warning` and `nefrisk_message`.
#'
#' @useDynLib nefrisk, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||% .data caller_arg caller_env
"_PACKAGE"
