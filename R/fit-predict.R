#' Predictions and residuals of a fit
#'
#' @details
#' A quantile residual is the normal quantile of a row's place in its own fitted
#' distribution, so under the model it is standard normal. A count, or a total
#' of zero, is spread at random over its atom. The residuals of a loss fit are
#' those of the totals; `fit$count` and `fit$claim` have their own.
#'
#' A term, offset or exposure that depends on its whole column keeps the meaning
#' that it had in the fit. In `I(age - mean(age))` the mean stays that of the
#' fitted rows. With `rank(age)`, or a function of your own, a new row takes the
#' value of a fitted row like it. Where the fit does not settle a row's value, a
#' warning names the term.
#'
#' @param object A fit, with or without rating factors.
#' @param newdata Data frame with the rating factors and the exposure, or `NULL`
#'   for the rows that were fitted.
#' @param type String. For `predict()`: a row's expected total, its expected
#'   count, or the mean of one of its claims. The first two include its
#'   exposure, and a fitted row's claim is above its own threshold. A count or
#'   claim fit has only its own. `"response"` is a fit's own, and `"link"` its
#'   linear predictor plus the log of any exposure. Without `newdata`, these two
#'   give a claim fit's rows with claims alone, as [glm()] would.
#'
#'   For `residuals()`, `"response"` is the observed less the fitted value.
#'   `"deviance"` and `"pearson"` are as in [glm()], for a fit that has a
#'   [deviance()][glm_methods].
#' @param se.fit Logical: also give standard errors, by the delta method?
#' @param ... Ignored.
#' @return A numeric vector; with `se.fit`, a list of `fit` and `se.fit`. A
#'   claim fit's `fitted()` values are totals, and its residuals are `NA` for
#'   rows without claims.
#' @seealso [book_model()] for the distribution of all the rows together.
#' @examples
#' motor <- transform(swedish_motor(), Zone = factor(Zone))
#' fit <- fit_loss(
#'   motor, Claims, Payment, Insured, "negbin", "gamma",
#'   frequency = ~ Zone + factor(Bonus), severity = ~Zone
#' )
#' predict(fit, data.frame(Zone = 1:3, Bonus = 7, Insured = 1), se.fit = TRUE)
#' qqnorm(residuals(fit$count))
#' @importFrom stats fitted predict residuals
#' @export
predict.nefrisk_fit <- function(object, newdata = NULL,
                                type = c("loss", "count", "claim", "response",
                                         "link"),
                                se.fit = FALSE, ...) {
  call <- environment()
  check_fit(object)
  own <- if (is_tweedie(object)) "loss" else fit_part(object)
  types <- if (own == "loss") c("loss", "count", "claim") else own
  types <- c(types, "response", "link")
  type <- if (missing(type)) own else check_type(type, types, call)
  check_flag(se.fit)
  if (type == "link") check_one_part(object, "predict", call)
  if (type %in% c("response", "link") && own != "loss") {
    object$data <- fitted_rows(object)
  }
  found <- on_rows(object, predicting_parts(object, type), newdata, call)
  predictor <- if (type == "link") {
    link_prediction
  } else if (is_tweedie(object) && type %in% c("count", "claim")) {
    implied_prediction
  } else {
    mean_prediction
  }
  predicted <- predictor(found$parts, found$rows, se.fit, type)
  if (se.fit) predicted else predicted$fit
}

#' Check a `type`, for which the first few choices stand for the first
#'
#' @param type The argument, of any type.
#' @param types Character vector.
#' @param call Environment that the error is reported against.
#' @noRd
check_type <- function(type, types, call) {
  if (length(type) > 1L && identical(type, types[seq_along(type)])) {
    return(types[[1L]])
  }
  check_choice(type, types, "type", call)
}

#' The parts of a fit that a prediction needs, as a list
#'
#' @param fit A fit.
#' @param type String, as in `predict()`.
#' @noRd
predicting_parts <- function(fit, type = "loss") {
  if (is_tweedie(fit)) {
    # The mean claim needs no exposure, as a severity does not.
    return(if (type == "claim") list(severity = fit) else list(frequency = fit))
  }
  one <- fit_part(fit) == "loss" && type %in% c("count", "claim")
  fit_parts(if (one) fit[[type]] else fit)
}

#' Predictions, as a list of the `fit` and perhaps its `se.fit`
#'
#' @param parts,rows Lists from `on_rows()`.
#' @param errors Logical: find the standard errors?
#' @param ... Ignored.
#' @noRd
mean_prediction <- function(parts, rows, errors, ...) {
  means <- Reduce(`*`, lapply(parts, row_means, rows))
  variances <- if (errors) lapply(parts, log_mean_variance, rows)
  list(
    fit = means, se.fit = if (errors) means * sqrt(Reduce(`+`, variances))
  )
}

#' @describeIn mean_prediction Those of the linear predictor of one part.
#' @noRd
link_prediction <- function(parts, rows, errors, ...) {
  fit <- parts[[1L]]
  if (is.null(fit[["design"]])) {
    means <- mean_prediction(parts, rows, errors)
    return(list(fit = log(means$fit), se.fit = means$se.fit / means$fit))
  }
  units <- if (fit_part(fit) != "claim") rows$exposure
  list(
    fit = linear_predictor(fit$design, coef(fit), rows$row) + log(units %||% 1),
    se.fit = if (errors) sqrt(predictor_variance(fit, rows))
  )
}

#' Some parts of a fit, made ready for new rows
#'
#' @param fit A fit.
#' @param parts List from `predicting_parts()`.
#' @param newdata The argument, of any type.
#' @param call Environment that errors are reported against.
#' @return A list of the `parts`, and of the `rows` as `row_laws()` takes
#'   them.
#' @noRd
on_rows <- function(fit, parts, newdata, call) {
  if (is.null(newdata)) {
    rows <- fit$data
    rows$row <- rows$row %||% seq_along(rows$n)
    return(list(parts = parts, rows = rows))
  }
  if (!is.data.frame(newdata)) {
    abort_nefrisk(
      "{.arg newdata} must be a data frame, not {describe(newdata)}.", call
    )
  }
  rows <- list(row = as.double(seq_len(nrow(newdata))))
  if (!is.null(parts$frequency$data$exposure)) {
    rows$exposure <- new_exposure(parts$frequency[["recipe"]], newdata, call)
  }
  parts <- lapply(parts, function(part) {
    if (!is.null(part[["design"]])) {
      design <- with_pins(part$design, fit[["source"]]$data)
      part$design <- design_on(design, newdata, call)
    }
    part
  })
  list(parts = parts, rows = rows)
}

#' Each row's mean count or claim, and the variance of its logarithm
#'
#' @param fit A count, claim or Tweedie fit.
#' @param rows List from `on_rows()`.
#' @noRd
row_means <- function(fit, rows) {
  means <- base_means(fit, rows) * row_scales(fit, rows)
  if (fit_part(fit) != "claim") means <- means * (rows$exposure %||% 1)
  rep_len(means, length(rows$row %||% rows$n))
}

#' @rdname row_means
#' @noRd
log_mean_variance <- function(fit, rows) {
  covariance <- vcov(fit)
  covariance[is.na(covariance)] <- 0
  # The mean of a typical row moves with the other parameters too.
  moving <- which(!is_relativity(fit) & diag(covariance) > 0)
  slopes <- matrix(0, 1L, length(coef(fit)))
  if (length(moving) > 0L) {
    log_mean <- function(i, moved) {
      log(base_means(fit_at(fit, replace(coef(fit), i, moved)), rows))
    }
    # A step is small beside both the standard error and the parameter.
    steps <- 1e-4 * pmin(sqrt(diag(covariance)), abs(coef(fit)) + 1e-3)[moving]
    # A number of trials is whole, and one fewer may be too few for the mean.
    whole <- names(coef(fit))[moving] == "size" &
      (fit_part(fit) == "count" && has_trials(base_family(fitted_family(fit))))
    found <- Map(function(i, step, whole) {
      ends <- coef(fit)[[i]] + if (whole) 0:1 else c(-step, step)
      (log_mean(i, ends[[2L]]) - log_mean(i, ends[[1L]])) / diff(ends)
    }, moving, steps, whole)
    slopes <- matrix(0, length(found[[1L]]), ncol(slopes))
    slopes[, moving] <- unlist(found)
  }
  shared <- slopes %*% covariance
  if (is.null(fit[["design"]])) {
    return(rowSums(slopes * shared))
  }
  sum(slopes * shared) + predictor_variance(fit, rows, 2 * shared)
}

#' @describeIn row_means The variance of its linear predictor, plus that
#'   predictor, with no offset, at a numeric vector of `added` coefficients.
#' @noRd
predictor_variance <- function(fit, rows, added = numeric(length(coef(fit)))) {
  own <- is_relativity(fit)
  covariance <- vcov(fit)[own, own, drop = FALSE]
  covariance[is.na(covariance)] <- 0
  design <- fit$design[names(fit$design) != "offset"]
  contrasts <- design$contrasts
  core(core_predictor(
    design, rows$row, contrasts %*% added[own],
    contrasts %*% covariance %*% t(contrasts)
  ))
}

#' @rdname predict.nefrisk_fit
#' @export
fitted.nefrisk_fit <- function(object, ...) {
  predict(object) * if (fit_part(object) == "claim") object$data$n else 1
}

#' @rdname predict.nefrisk_fit
#' @export
residuals.nefrisk_fit <- function(object,
                                  type = c("quantile", "response", "deviance",
                                           "pearson"),
                                  ...) {
  call <- environment()
  check_fit(object)
  types <- c("quantile", "response", "deviance", "pearson")
  type <- check_type(type, types, call)
  part <- fit_part(object)
  rows <- object$data
  values <- rows[[if (part == "count") "n" else "total"]]
  known <- !is.na(values) &
    if (part == "claim") rows$n > 0 else !is.na(rows$exposure %||% 1)
  if (type == "response") {
    return(replace(values - fitted(object), !known, NA))
  }
  object$data <- lapply(rows, `[`, known)
  scores <- if (type == "quantile") {
    through <- if (is_tweedie(object)) tweedie_uniforms else row_uniforms
    stats::qnorm(pmin(pmax(core(through(object)), 1e-15), 1 - 1e-15))
  } else {
    check_one_part(object, "residuals", call)
    check_deviance(object, call)
    glm_residuals(object, type)
  }
  replace(rep_len(NA_real_, length(known)), known, scores)
}
