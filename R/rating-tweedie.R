#' Fit Tweedie's law to totals that have no count of claims
#'
#' A row with exposure \eqn{e} has a total with mean \eqn{e m} and variance
#' \eqn{e \phi m^p}, where \eqn{\log m} is its linear predictor. The
#' coefficients, the dispersion \eqn{\phi} and the power \eqn{p} maximise the
#' full likelihood of the totals.
#'
#' @details
#' Such a total is a Poisson count of gamma claims. The count has mean
#' \eqn{e m^{2 - p} / (\phi (2 - p))}, and a claim has the shape
#' \eqn{(2 - p) / (p - 1)}. So a factor that raises the mean raises both the
#' count and the claim. If you have the counts, [fit_loss()] lets them move
#' apart, and has heavier tails to choose from.
#'
#' Give the total itself, and not a rate. The exposure does the work of the
#' weights and the offset: at the same power, the coefficients are those of
#' `glm(total / exposure ~ ..., statmod::tweedie(power, 0), weights =
#' exposure)`. An `offset()` in the formula multiplies \eqn{m}, as a known
#' relativity does.
#'
#' Standard errors come from the observed information. Those of [glm()] use
#' Pearson's dispersion, which is the larger if the tail is heavier than the
#' law's. The power is sought from 1.01 to 1.99.
#'
#' @section Checks:
#' The gamma tail is often too light for real claims. The premiums then still
#' hold, but capital, standard errors and likelihood-ratio tests do not. The fit
#' warns if it fails a check of [diagnose()] on the sum, the largest totals or
#' the share of zeros. It also checks the `variance`: that of the totals about
#' their means, each in units of its own claim, as a multiple of the fit's. It
#' must be off by a quarter to warn.
#'
#' @section Bad rows:
#' Negative totals, text among numbers, a total on zero exposure, a missing
#' factor and totals that are all zero are errors that give the rows. Rows with
#' neither exposure nor a total are left out with a message. Rows that lack one
#' of the two, and a totals row at the foot, are left out with a warning. But if
#' some totals are blank and none is 0, the data are taken for a join of
#' policies to claims: the blanks are fitted as 0, with a warning.
#'
#' A level with no claims warns, and its mean is 0, as in [fit_loss()].
#'
#' @inheritParams fit_loss
#' @param total,exposure Expressions in `data`, or strings that name a column:
#'   each row's total paid and exposure. Column names match in any letter case.
#'   With `exposure = NULL` each row is one unit.
#' @param formula Formula with no left side: the rating factors.
#' @param power Number between 1 and 2, or `NULL` to fit it.
#' @return A fit with rating factors, even if its formula is `~1`; it keeps
#'   `data`. `coef()` gives the coefficients of \eqn{\log m}, and `$power` and
#'   `$dispersion` hold the rest. It has the [fit_methods] and the
#'   [glm_methods], and [book_model()] makes a model of it.
#' @seealso [predict()][predict.nefrisk_fit], [drop1()][drop1.nefrisk_fit],
#'   [risk_interval()] and `vignette("tariff")`.
#' @examples
#' set.seed(1)
#' cars <- data.frame(zone = gl(3, 2000), years = runif(6000, 0.2, 1))
#' claims <- rpois(6000, cars$years * c(0.1, 0.15, 0.2)[cars$zone])
#' cars$paid <- rgamma(6000, 2 * claims, 0.002)
#'
#' fit <- fit_tweedie(cars, paid, years, ~zone)
#' summary(fit)
#' predict(fit, data.frame(zone = 1:3, years = 1))
#' value_at_risk(book_model(fit), 0.995)
#' @export
fit_tweedie <- function(data, total, exposure = NULL, formula = ~1,
                        power = NULL) {
  call <- environment()
  if (!is.null(power)) power <- check_number(power, 1, 2, open = TRUE)
  columns <- rlang::enquos(
    total = total, exposure = exposure, .ignore_empty = "none"
  )
  rows <- total_rows(data_columns(data, columns, call), data, call)
  source <- list(
    data = data, power = power, columns = column_sources(columns, data, call)
  )
  design <- source_design(source, formula, rows, "formula", call)
  warn_claimless_levels(design, rows)
  fit <- regress_tweedie(rows, design, power, call)
  if (!is.null(rows$exposure)) {
    fit$recipe <- exposure_recipe(columns$exposure, data, call)
  }
  fit$source <- source
  warn_tweedie_misfits(core(tweedie_checks(fit, all = FALSE)))
  fit
}

#' Is it a fit from [fit_tweedie()]?
#'
#' @param fit A fit.
#' @noRd
is_tweedie <- function(fit) inherits(fit, "nefrisk_tweedie")

#' Check rows that have no count, and leave out those that say nothing
#'
#' @param columns Named list of vectors: `total`, and perhaps `exposure`.
#' @param data The data frame that they are from.
#' @param call Environment that errors are reported against.
#' @return A list as from `check_rows()`, with each one's `row`. Its `n` is 1
#'   where there is a total, so that it counts the rows with claims.
#' @noRd
total_rows <- function(columns, data, call) {
  size <- nrow(data)
  for (arg in names(columns)) {
    columns[[arg]] <- as_amounts(columns[[arg]], arg, size, call)
  }
  left_out <- totals_row(
    c(list(n = numeric(size)), columns), ends_in_total(data)
  )
  among <- function(condition) rows_where(condition, left_out)
  abort_rows(
    among(columns$total > 0 & columns$exposure == 0),
    "a total on zero exposure", "Correct the exposure, or remove those rows.",
    call
  )
  idle <- among(columns$exposure == 0)
  inform_rows(idle, "neither exposure nor claims")
  left_out <- c(left_out, idle)
  unmeasured <- among(is.na(columns$exposure))
  warn_rows(
    unmeasured, "a missing value for the exposure",
    "Such rows are left out, which may bias the fit. Give their exposure."
  )
  left_out <- c(left_out, unmeasured)
  blank <- among(is.na(columns$total))
  joined <- length(blank) > 0L && length(among(columns$total == 0)) == 0L
  warn_rows(blank, "a missing total", if (joined) {
    "No total is 0, so they are fitted as rows without claims, which a join to
     the claims leaves blank. If they are unknown, remove those rows."
  } else {
    "Such rows are left out, which may bias the fit. Give their totals, with 0
     for no claims."
  })
  if (joined) columns$total[blank] <- 0 else left_out <- c(left_out, blank)
  rows <- c(list(n = sign(columns$total)), columns)
  rows$row <- seq_len(size) + 0
  if (length(left_out) > 0L) rows <- lapply(rows, `[`, -left_out)
  if (sum(rows$n) == 0) {
    abort_nefrisk(
      c(
        "There are no claims to fit.",
        x = if (length(rows$n) > 0L) row_report(rows$row, "a total of zero"),
        i = "Check {.arg total}, and any filter."
      ),
      call
    )
  }
  rows
}

#' @rdname model_methods
#' @export
format.nefrisk_tweedie <- function(x, ...) {
  check_fit(x)
  errors <- tweedie_errors(x)
  shown <- function(name) {
    how <- if (!is.na(errors[[name]])) {
      paste0(" (standard error ", show_number(signif(errors[[name]], 2L)), ")")
    } else if (name == "power" && !has_free_power(x)) {
      " (given)"
    }
    paste0("  ", name, " = ", show_number(x[[name]]), how)
  }
  c(
    "Tweedie fit: a Poisson count of gamma claims", shown("power"),
    shown("dispersion"), formula_lines(x), closing_lines(x)
  )
}
