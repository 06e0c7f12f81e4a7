# What every kind of fit answers. Intervals, checks and predictions are written
# against these. Each kind keeps its methods in one file: fit-kind-*.R, or
# rating-kind.R. All answer the first five; a loss leaves the rest to its parts.

#' The same families and method, fitted to other rows
#'
#' @param fit A fit.
#' @param rows List from `check_rows()`. With rating factors it has each one's
#'   `row` in the fit's design.
#' @param call Environment that errors are reported against.
#' @noRd
refit <- function(fit, rows, call = NULL) {
  check_any_claims(rows, call)
  UseMethod("refit", fit_class(fit))
}

#' @describeIn refit The log likelihood of the fit's rows, as a function of
#'   parameters like those of `fit_at()`.
#' @noRd
likelihood_of <- function(fit) UseMethod("likelihood_of", fit_class(fit))

#' @describeIn refit The fit with its law at other `parameters`, a numeric
#'   vector named as its coefficients. Its log likelihood is not found anew.
#' @noRd
fit_at <- function(fit, parameters) UseMethod("fit_at", fit_class(fit))

#' @describeIn refit The `parameter_kind()` of each coefficient, as a list.
#' @noRd
kinds_of <- function(fit) UseMethod("kinds_of", fit_class(fit))

#' @describeIn refit Unweighted rows, with what the fit describes drawn from it.
#' @noRd
simulate_rows <- function(fit, rows) UseMethod("simulate_rows", fit_class(fit))

#' @describeIn refit Each row's law. Counts are as `count_mass()` takes them.
#'   Claims are a list: a row's sum of n claims is its `unit` times a sum of n
#'   times its `shape` claims of the `law`, given that it reaches any threshold.
#'   A claim has `scale` times that law's mean, and `scale^power` times its
#'   variance.
#' @noRd
row_laws <- function(fit, rows) UseMethod("row_laws", fit_class(fit))

#' @describeIn refit The rows' mean count or claim, before their exposure and
#'   their rating factors. It is one number if they are alike.
#' @noRd
base_means <- function(fit, rows) UseMethod("base_means", fit_class(fit))

#' @describeIn refit How counts with a numeric vector of `means` vary, as a list
#'   of each row's `variance`, and a function that gives `groups` of like rows:
#'   their `laws`, and each one's `weight`.
#' @noRd
count_spread <- function(fit, rows, means) {
  UseMethod("count_spread", fit_class(fit))
}

#' @describeIn refit What these dispatch on. Saved fits fix the classes, and
#'   those do not tell a splice from another claim, nor a tariff's parts apart.
#'   So this is an empty object with the finer classes added.
#' @noRd
fit_class <- function(fit) {
  classes <- class(fit)
  if (is_rated(fit)) {
    finer <- switch(fit$part,
      loss = c("nefrisk_loss_fit", "nefrisk_rated"),
      count = c("nefrisk_rated_count", "nefrisk_rated", "nefrisk_count_fit"),
      claim = c("nefrisk_rated_claim", "nefrisk_rated", "nefrisk_claim_fit")
    )
    classes <- append(classes, finer, match("nefrisk_rated", classes) - 1L)
  } else if (identical(fit[["family"]], "splice")) {
    classes <- c("nefrisk_splice_fit", classes)
  }
  `class<-`(list(), classes)
}
