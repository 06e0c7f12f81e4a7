#' @details
#' Start with `vignette("nefrisk")`.
#'
#' * The paper: [reproduce_paper()], [swedish_motor()] and [zipf_acceptance()].
#'   Its laws are [dabel()], [dstrictarcsine()], [dtakacs()] and
#'   [dtiltstable()], each with its p, q and r function.
#' * A file: [read_claims()] and [claim_counts()].
#' * A fit: [fit_loss()], [fit_listing()], [fit_count()], [fit_claim()],
#'   [fit_splice()] and [compare_models()]; then [diagnose()], [gof_test()],
#'   [predict()][predict.nefrisk_fit], [anova()][anova.nefrisk_fit] and the
#'   other [fit_methods].
#' * Its uncertainty: [risk_interval()] and [predictive_model()].
#' * A tariff: [fit_loss()] or [fit_tweedie()]; then
#'   [drop1()][drop1.nefrisk_fit] and the other [glm_methods].
#' * A count by hand: [count_dist()] and [zero_modified()]; then [dcount()] and
#'   its p, q and r functions.
#' * A claim by hand: [claim_dist()], [claim_layer()], [claim_scale()],
#'   [claim_above()], [claim_mixture()] and [claim_splice()]; then [dclaim()]
#'   and its kin.
#' * A line: [loss_model()], [book_model()], [event_model()],
#'   [with_exposure()], [with_shock()] and [loss_mixture()].
#' * A company: [portfolio()] and [with_copula()].
#' * A treaty: [treaty()] and [reinsure()], then the [programme_methods],
#'   [simulate()][simulate.nefrisk_programme] and [burning_cost()];
#'   [largest_claim()] and [distortion_price()].
#' * Capital: [tidy()][tidy.nefrisk_model], [value_at_risk()],
#'   [expected_shortfall()], [allocate()], [ruin_prob()], [tail_prob()],
#'   [stop_loss()], and [ploss()] with its kin.
#' * Plots: `autoplot()` or `plot()` of a [law or model][autoplot.nefrisk_model]
#'   or of a [fit][autoplot.nefrisk_fit].
#'
#' @section Options:
#' * `nefrisk.threads`: how many threads to use; 2 by default.
#' * `nefrisk.grid_memory`: the most megabytes that a grid may take; 256 by
#'   default.
#' * `nefrisk.progress`: `FALSE` hides the progress bar of long calls. It shows
#'   a percentage where the work left is known, and otherwise only the time.
#'
#' @section Conditions:
#' Errors, warnings and messages have the classes `nefrisk_error`,
#' `nefrisk_warning` and `nefrisk_message`. The message that an answer was
#' simulated is also a `nefrisk_simulated`.
#'
#' @useDynLib nefrisk, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||% .data caller_arg caller_env
"_PACKAGE"
