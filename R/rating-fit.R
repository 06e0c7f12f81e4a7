# A fit with rating factors has the class "nefrisk_rated". It is not a model or
# a law, since each row has its own. Its `part` is "count", "claim" or "loss";
# the last has the other two, of which one may be a plain fit. A Tweedie fit is
# all of one part, "total".

#' Which of a fit's coefficients belong to a column of a model matrix
#'
#' @param fit A fit.
#' @noRd
is_relativity <- function(fit) {
  if (fit_part(fit) == "loss") {
    return(unlist(lapply(fit_parts(fit), is_relativity), use.names = FALSE))
  }
  seq_along(coef(fit)) <= (ncol(fit[["design"]]$contrasts) %||% 0L)
}

#' @describeIn is_relativity The others of a count or claim, by their own names.
#' @noRd
rated_extras <- function(fit) {
  extras <- coef(fit)[!is_relativity(fit)]
  stats::setNames(extras, gsub("[()]", "", names(extras)))
}

#' @describeIn is_relativity What they multiply the means of a count or claim
#'   by, for the list `rows`. That is 1 where it has no design.
#' @noRd
row_scales <- function(fit, rows) {
  if (is.null(fit[["design"]])) {
    return(1)
  }
  eta <- linear_predictor(fit$design, coef(fit), rows$row)
  exp(if (is.null(fit[["center"]])) eta else eta - fit$center)
}

#' @describeIn is_relativity Its parts that have a formula, as a list named by
#'   their arguments.
#' @noRd
formula_parts <- function(fit) {
  if (is_tweedie(fit)) list(formula = fit) else rated_parts(fit)
}

#' @rdname model_methods
#' @export
mean.nefrisk_rated <- function(x, ...) abort_rated("x")

#' @rdname model_methods
#' @export
quantile.nefrisk_rated <- function(x, ...) abort_rated("x")

#' @rdname model_methods
#' @export
format.nefrisk_rated <- function(x, ...) {
  check_fit(x)
  lines <- lapply(fit_parts(x), function(part) {
    if (is.null(part[["design"]])) {
      return(format(bare_law(part)))
    }
    extras <- as.list(c(rated_extras(part), shape = part[["shape"]]))
    c(
      paste0(
        fit_label(part), if (length(extras) > 0L) ": ", show_fields(extras)
      ),
      formula_lines(part)
    )
  })
  c("Fit with rating factors", paste0("  ", unlist(lines)), closing_lines(x))
}

#' What print() shows of a formula
#'
#' @param fit A fit with a design.
#' @noRd
formula_lines <- function(fit) {
  rank <- fit_rank(fit)
  strwrap(
    paste0(
      fit$design$arg, " ~ ", deparse1(fit$design$terms[[2L]]), ", with ", rank,
      if (rank == 1L) " coefficient" else " coefficients"
    ),
    76L, indent = 2L, exdent = 4L
  )
}

#' @describeIn formula_lines What it ends with.
#' @noRd
closing_lines <- function(fit) {
  c(
    paste("Fitted by maximum likelihood to", show_number(fit$nobs), "rows."),
    likelihood_lines(fit)
  )
}

#' @rdname model_methods
#' @export
print.nefrisk_rated <- function(x, ...) print_lines(x)

#' @rdname fit_methods
#' @export
summary.nefrisk_rated <- function(object, ...) {
  structure(
    list(heading = format(object), coefficients = tidy(object)),
    class = "nefrisk_summary"
  )
}

#' @export
tidy.nefrisk_rated <- function(x, ...) {
  table <- NextMethod()
  # Wald's test that a coefficient is 0 means nothing for a size or a shape.
  statistic <- ifelse(is_relativity(x), coef(x) / table$std.error, NA)
  cbind(
    table[1:3], statistic, p.value = 2 * stats::pnorm(-abs(statistic)),
    table[-(1:3)]
  )
}
