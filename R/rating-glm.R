#' The methods of a glm, for a tariff
#'
#' `fit$count` and `fit$claim` of [fit_loss()], and a fit from [fit_tweedie()],
#' are regressions with a log link, and answer as a [glm()] does. A whole fit
#' from `fit_loss()` is two of them, so name the part that you mean.
#'
#' @details
#' | Fit | Response | Rows | Offset | Weights |
#' |---|---|---|---|---|
#' | Count | The count | All | Log exposure | |
#' | Claim | Total over count | Those with claims | | The count |
#' | Tweedie | The total | All | Log exposure | Exposure to `power - 1` |
#'
#' The offset and the weights are columns of the model frame, and no part of the
#' formula.
#'
#' The deviance is unscaled, and taken at the fitted size, `alpha` or power.
#' These laws have one:
#'
#' * Poisson, binomial, negative binomial, Abel, arcsine and Takacs counts.
#' * Gamma, exponential, inverse Gaussian and stable claims, and Tweedie totals.
#' * Single lognormal claims, for which it is that of [lm()] on their logs.
#'
#' Compare fits of other laws by [AIC()], [anova()][anova.nefrisk_fit] or
#' [drop1()][drop1.nefrisk_fit].
#'
#' `extractAIC()` gives the number of coefficients and the fit's [AIC()], with
#' `k` in place of 2 for each coefficient. For claims that is the AIC of the
#' exact likelihood, where [glm()] has a rough dispersion and takes the counts
#' for repeated rows.
#'
#' A part that is taken from its fit with `$` or `[[` brings the fit's data
#' along. `model.frame()`, `augment()`, `update()`, `add1()` and [step()] need
#' them, and a fit with no rating factors at all does not keep them.
#'
#' @param x,object,formula,fit A count or claim fit, or a Tweedie fit.
#' @param data Data frame whose rating factors are wanted, or `NULL` for the
#'   rows that were fitted.
#' @param scale Number: 0, since the dispersion is part of the fit.
#' @param k Number: the penalty for each coefficient.
#' @param ... Ignored.
#' @return As for [glm()]. `extractAIC()` also takes a whole fit.
#' @seealso [drop1()][drop1.nefrisk_fit], [augment()][augment.nefrisk_fit],
#'   [update()][anova.nefrisk_fit] and [predict()][predict.nefrisk_fit].
#' @examples
#' motor <- transform(swedish_motor(), Zone = factor(Zone))
#' fit <- fit_loss(
#'   motor, Claims, Payment, Insured, "negbin", "gamma",
#'   frequency = ~ Zone + factor(Bonus), severity = ~Zone
#' )
#' formula(fit$claim)
#' head(model.frame(fit$claim))
#' deviance(fit$count) / df.residual(fit$count)
#' @name glm_methods
#' @importFrom stats formula model.frame model.matrix terms
NULL

#' @rdname glm_methods
#' @export
formula.nefrisk_fit <- function(x, ...) {
  check_one_part(x, "formula")
  stats::formula(fit_terms(x))
}

#' @rdname glm_methods
#' @export
terms.nefrisk_fit <- function(x, ...) {
  check_one_part(x, "terms")
  fit_terms(x)
}

#' The terms of a fit, with its response
#'
#' @param fit A count, claim or Tweedie fit.
#' @noRd
fit_terms <- function(fit) {
  design <- fit[["design"]]
  own <- design$terms %||% stats::terms(~1)
  response <- fit_response(fit)
  # Terms that were made anew could name an interaction in another order.
  fields <- attributes(own)
  for (name in intersect(c("variables", "predvars"), names(fields))) {
    fields[[name]] <- as.call(append(as.list(fields[[name]]), response, 1L))
  }
  if (length(fields$factors) > 0L) {
    fields$factors <- rbind(0L, fields$factors)
    rownames(fields$factors)[[1L]] <- deparse1(response)
  }
  if (!is.null(fields$offset)) fields$offset <- fields$offset + 1L
  fields$dataClasses <- c(
    stats::setNames("numeric", deparse1(response)), fields$dataClasses
  )
  fields$response <- 1L
  fields$.Environment <- outside_env(design$outside, globalenv())
  `attributes<-`(call("~", response, own[[2L]]), fields)
}

#' @rdname glm_methods
#' @export
model.frame.nefrisk_fit <- function(formula, data = NULL, ...) {
  call <- environment()
  fit <- formula
  check_one_part(fit, "model.frame")
  own <- fit_source(fit, call)$data
  design <- list(terms = stats::terms(~1))
  if (is_rated(fit)) design <- with_pins(fit$design, own)
  if (!is.null(data)) {
    on_rows(fit, list(fit), data, call)
    return(pinned_frame(design, data))
  }
  rows <- fitted_rows(fit)
  frame <- pinned_frame(design, own)[rows$row, , drop = FALSE]
  for (name in names(Filter(is.factor, frame))) {
    x <- frame[[name]]
    if (any(tabulate(x, nlevels(x)) == 0L)) frame[[name]] <- droplevels(x)
  }
  part <- fit_part(fit)
  columns <- c(list(row_responses(fit, rows)), frame)
  names(columns)[[1L]] <- deparse1(fit_response(fit))
  if (part == "claim") {
    columns[["(weights)"]] <- rows$n
  } else if (!is.null(rows$exposure)) {
    if (part == "total") columns[["(weights)"]] <- glm_weights(fit, rows)
    columns[["(offset)"]] <- log(rows$exposure)
  }
  structure(
    columns,
    class = "data.frame", row.names = attr(frame, "row.names"),
    terms = fit_terms(fit)
  )
}

#' @rdname glm_methods
#' @export
model.matrix.nefrisk_fit <- function(object, data = NULL, ...) {
  check_one_part(object, "model.matrix")
  object$data <- fitted_rows(object)
  found <- on_rows(object, list(object), data, environment())
  rows <- found$rows$row
  labels <- row.names(data %||% object[["source"]]$data)[rows] %||%
    as.character(as.integer(rows))
  design <- found$parts[[1L]][["design"]]
  if (is.null(design)) {
    ones <- matrix(1, length(rows), dimnames = list(labels, "(Intercept)"))
    return(structure(ones, assign = 0L))
  }
  contrasts <- design$contrasts
  block <- attr(contrasts, "assign")
  matrix <- matrix(0, length(rows), ncol(contrasts))
  design$offset <- NULL
  for (i in unique(block)) {
    term <- with_blocks(design, seq_along(design$blocks) == i)
    own <- which(block == i)
    for (j in own) matrix[, j] <- linear_predictor(term, +(own == j), rows)
  }
  structure(
    matrix,
    dimnames = list(labels, colnames(contrasts)),
    assign = block - attr(design$terms, "intercept"),
    contrasts = attr(contrasts, "coding")
  )
}

# A part that is taken out of a fit brings the fit's source. Were that kept in
# each part, a saved fit would hold its data three times.
#' @export
`$.nefrisk_rated` <- function(x, name) with_source(NextMethod(), x)

#' @export
`[[.nefrisk_rated` <- function(x, ...) with_source(NextMethod(), x)

#' An element of a fit; if it is a part, with the fit's source
#'
#' @param element Any object.
#' @param fit A fit with rating factors.
#' @noRd
with_source <- function(element, fit) {
  if (inherits(element, "nefrisk_fit")) {
    element$source <- .subset2(fit, "source")
  }
  element
}

#' Refuse a whole fit, where one regression is wanted
#'
#' @param fit The argument, of any type.
#' @param method String: the function that was called.
#' @param call Environment that the error is reported against.
#' @noRd
check_one_part <- function(fit, method, call = caller_env()) {
  check_fit(fit, "fit", call)
  if (fit_part(fit) == "loss") {
    if (!is.null(step_caller())) method <- "step"
    abort_nefrisk(
      c(
        "This needs one part of the fit, which has a count and a claim.",
        i = "Name it: {.code {method}(fit$count)} or
             {.code {method}(fit$claim)}."
      ),
      call
    )
  }
}

#' The rows in the likelihood of a count, claim or Tweedie fit
#'
#' @param fit Such a fit.
#' @return A list as from `check_rows()`, with each one's `row`.
#' @noRd
fitted_rows <- function(fit) {
  rows <- fit$data
  rows$row <- rows$row %||% (seq_along(rows$n) + 0)
  if (fit_part(fit) == "claim") claim_rows(rows) else rows
}

#' @describeIn fitted_rows The exposure, or for a claim the count, of such a
#'   list of `rows`.
#' @noRd
row_volumes <- function(fit, rows) {
  if (fit_part(fit) == "claim") {
    return(rows$n)
  }
  rows$exposure %||% rep_len(1, length(rows$n))
}

#' @describeIn fitted_rows Their responses.
#' @noRd
row_responses <- function(fit, rows) {
  switch(fit_part(fit),
    count = rows$n, claim = rows$total / rows$n, total = rows$total
  )
}

#' @describeIn fitted_rows The left side of its formula, as an expression.
#' @noRd
fit_response <- function(fit) {
  column <- function(name) {
    str2lang(fit[["source"]]$columns[[name]][["code"]] %||% name)
  }
  n <- column("n")
  switch(fit_part(fit),
    # A count that was given as one number cannot stand on the left.
    count = if (is.numeric(n)) quote(n) else n, total = column("total"),
    claim = if (identical(n, 1)) {
      column("total")
    } else {
      call("/", column("total"), n)
    }
  )
}
