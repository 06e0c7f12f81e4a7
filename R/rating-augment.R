#' @importFrom generics augment
#' @export
generics::augment

#' Add a tariff's predictions and residuals to its data
#'
#' The columns are those that broom gives for a [glm()]. A law with no
#' [deviance][glm_methods] has quantile residuals, and no measures of influence.
#'
#' @param x `fit$count` or `fit$claim` of [fit_loss()], or a fit from
#'   [fit_tweedie()].
#' @param data Data frame: the model frame, or the data that were fitted. Rows
#'   that are not in the fit, as those without claims for `fit$claim`, are left
#'   out.
#' @param newdata Data frame of other rows to predict, or `NULL`.
#' @param type.predict String: `"link"` or `"response"`, as in
#'   [predict()][predict.nefrisk_fit].
#' @param type.residuals String: `"deviance"`, `"pearson"` or `"quantile"`.
#' @param se_fit Logical: add the standard errors of the predictions?
#' @param ... Ignored.
#' @return A data frame with `.fitted`, and perhaps `.se.fit`. Without `newdata`
#'   it also has `.resid`; and `.std.resid` (the standardised deviance
#'   residual), `.hat`, `.sigma` and `.cooksd`, as in [influence.measures()].
#'   As for a glm, `.sigma` comes from Pearson residuals from R 4.6 on, and from
#'   deviance residuals in an older R.
#' @examples
#' motor <- transform(swedish_motor(), Zone = factor(Zone))
#' fit <- fit_loss(
#'   motor, Claims, Payment, Insured, "negbin", "gamma",
#'   frequency = ~ Zone + factor(Bonus), severity = ~Zone
#' )
#' head(augment(fit$claim, type.predict = "response"))
#' @export
augment.nefrisk_fit <- function(x, data = model.frame(x), newdata = NULL,
                                type.predict = c("link", "response"),
                                type.residuals = c("deviance", "pearson",
                                                   "quantile"),
                                se_fit = FALSE, ...) {
  call <- environment()
  check_one_part(x, "augment")
  type <- check_choice(type.predict, c("link", "response"))
  if (missing(type.residuals) && !has_deviance(x)) type.residuals <- "quantile"
  residual <- check_choice(type.residuals, c("deviance", "pearson", "quantile"))
  found <- predict(x, newdata, type, check_flag(se_fit))
  added <- if (se_fit) found else list(found)
  names(added) <- c(".fitted", ".se.fit")[seq_along(added)]
  if (is.null(newdata)) {
    x$data <- fitted_rows(x)
    newdata <- rows_of_fit(data, x, call)
    added$.resid <- residuals(x, residual)
    if (has_deviance(x)) added <- c(added, influence_columns(x))
  }
  newdata <- as.data.frame(newdata)
  attr(newdata, "terms") <- NULL
  newdata[names(added)] <- added
  newdata
}

#' The rows of a data frame that a fit was made from
#'
#' @param data The argument, of any type.
#' @param fit A fit whose rows are those of `fitted_rows()`.
#' @param call Environment that the error is reported against.
#' @noRd
rows_of_fit <- function(data, fit, call) {
  rows <- fit$data$row
  sizes <- unique(c(length(rows), nrow(fit[["source"]]$data)))
  if (!is.data.frame(data) || !nrow(data) %in% sizes) {
    abort_nefrisk(
      c(
        "{.arg data} must be a data frame of the {.or {show_number(sizes)}} rows
         that were fitted.",
        i = "Give other rows as {.arg newdata}."
      ),
      call
    )
  }
  if (nrow(data) == length(rows)) data else data[rows, , drop = FALSE]
}

#' @describeIn rows_of_fit Each row's influence on the coefficients, as a list
#'   of columns.
#' @noRd
influence_columns <- function(fit) {
  rows <- fit$data
  means <- glm_means(fit, rows)
  weights <- replace(means^2 / glm_variances(fit, rows, means), means == 0, 0)
  hat <- stats::hat(sqrt(weights) * model.matrix(fit), intercept = FALSE)
  # A row that has a coefficient to itself has no residual to judge.
  rest <- replace(1 - hat, hat > 1 - 1e-12, NaN)
  deviances <- glm_residuals(fit, "deviance")
  pearson <- glm_residuals(fit, "pearson")
  left <- df.residual(fit)
  dispersion <- if (fit_part(fit) == "count") 1 else sum(pearson^2) / left
  # As influence() does for a glm in the R that is running.
  squares <- if (getRversion() >= "4.6.0") pearson^2 else deviances^2
  own <- replace(squares / rest, is.nan(rest), 0)
  list(
    .std.resid = deviances / sqrt(dispersion * rest), .hat = hat,
    .sigma = sqrt(pmax(sum(squares) - own, 0) / (left - 1)),
    .cooksd = (pearson / rest)^2 * hat / (dispersion * fit_rank(fit))
  )
}
