#' The covariance of two independent sets of estimates
#'
#' @param first,second Numeric matrices, or numbers.
#' @noRd
side_by_side <- function(first, second) {
  own <- seq_len(NROW(first))
  covariance <- diag(0, NROW(first) + NROW(second))
  covariance[own, own] <- first
  covariance[-own, -own] <- second
  covariance
}

#' Add to a law or model what makes it a fit
#'
#' @param law A count law, claim law or loss model.
#' @param class,method Strings.
#' @param estimates Named numeric vector.
#' @param covariance Numeric matrix.
#' @param log_likelihood Number.
#' @param nobs,df Numbers: the rows in the likelihood, and the free parameters.
#' @param data List from `check_rows()`.
#' @param note Character vector, or `NULL`.
#' @noRd
new_fit <- function(law, class, method, estimates, covariance, log_likelihood,
                    nobs, data, note = NULL, df = length(estimates)) {
  covariance[is.nan(covariance)] <- NA
  dimnames(covariance) <- list(names(estimates), names(estimates))
  added <- list(
    method = method, coefficients = estimates, covariance = covariance,
    log_likelihood = log_likelihood, df = df, nobs = nobs, data = data,
    note = as.character(note)
  )
  law[names(added)] <- added
  class(law) <- c(class, "nefrisk_fit", oldClass(law))
  law
}

#' @describeIn new_fit A `fit` with another law, and the numeric vector of its
#'   `parameters`.
#' @noRd
moved_fit <- function(fit, law, parameters) {
  new_fit(
    law, class(fit)[[1L]], fit$method, parameters, fit$covariance, NA_real_,
    fit$nobs, fit$data, df = fit$df
  )
}

#' Check that an argument is a sound fit
#'
#' @inheritParams check_object
#' @noRd
check_fit <- function(x, arg = caller_arg(x), call = caller_env()) {
  wanted <- "a fit from {.fn fit_loss}, {.fn fit_count} or {.fn fit_claim}"
  check_object(x, "nefrisk_fit", wanted, arg, call)
  check <- switch(fit_part(x),
    loss = model_segments, count = check_count, claim = check_claim
  )
  if (is_rated(x)) check <- check_rated
  check(x, arg, call)
  rows <- x[["data"]]
  needed <- c("n", if (fit_part(x) != "count") "total")
  if (!is.list(rows) || !all(needed %in% names(rows)) ||
        !all(mapply(is_sound_column, rows, list(rows[["n"]]), names(rows)))) {
    abort_edited("data", arg, call)
  }
}

#' @describeIn check_fit What only a fit with rating factors has.
#' @noRd
check_rated <- function(x, arg, call) {
  if (x$part == "loss") {
    check_fit(x$count, paste0(arg, "$count"), call)
    return(check_fit(x$claim, paste0(arg, "$claim"), call))
  }
  design <- x[["design"]]
  sound <- function(block) {
    columns <- block[names(block) %in% c("cells", "numbers")]
    all(vapply(columns, NROW, 0L) == design$size)
  }
  if (!is.list(design) || !all(vapply(design$blocks, sound, NA))) {
    abort_edited("design", arg, call)
  }
}

#' @describeIn check_fit Could `column` stand beside the counts `n`? Both are of
#'   any type, and its `name` is a string.
#' @noRd
is_sound_column <- function(column, n, name) {
  is.double(column) && length(column) == length(n) && !anyNA(n) &&
    !any(column < 0 | (column == Inf & name != "upper"), na.rm = TRUE)
}

#' What a fit describes: "loss", "count", "claim" or, for Tweedie's, "total"
#'
#' @param fit A fit.
#' @noRd
fit_part <- function(fit) {
  law <- inherits(fit, c("nefrisk_count", "nefrisk_claim"), which = TRUE) > 0L
  fit[["part"]] %||% c("count", "claim", "loss")[[which.max(c(law, TRUE))]]
}

#' @describeIn fit_part Its parts, as a list named by their formulas.
#' @noRd
fit_parts <- function(fit) {
  switch(fit_part(fit),
    loss = list(frequency = fit$count, severity = fit$claim),
    count = list(frequency = fit), claim = list(severity = fit),
    total = list(formula = fit)
  )
}

#' @describeIn fit_part Those of them that have rating factors.
#' @noRd
rated_parts <- function(fit) Filter(is_rated, fit_parts(fit))

#' @describeIn fit_part Has it rating factors?
#' @noRd
is_rated <- function(fit) inherits(fit, "nefrisk_rated")

#' @describeIn fit_part The fit `again`, with the rows of `fit` as its book.
#'   Only the estimates should vary, not the policies that they are for.
#' @noRd
on_own_rows <- function(again, fit) {
  if (fit_part(fit) == "loss") {
    again$count <- on_own_rows(again$count, fit$count)
    again$claim <- on_own_rows(again$claim, fit$claim)
  }
  kept <- intersect(
    c("recipe", "source", "listing", if (is_rated(fit)) "data"), names(fit)
  )
  again[kept] <- unclass(fit)[kept]
  again
}
