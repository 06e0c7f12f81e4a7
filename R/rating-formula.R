#' The terms of a formula of rating factors, or `NULL` if it has none
#'
#' @param formula The argument, of any type.
#' @param data A data frame, whose other columns `.` stands for.
#' @param taken Character vector: the columns of counts, totals and exposure.
#' @inheritParams check_number
#' @noRd
rating_terms <- function(formula, data, taken, arg, call) {
  if (!rlang::is_formula(formula, lhs = FALSE)) {
    abort_nefrisk(
      "{.arg {arg}} must be a formula with no left side, such as
       {.code ~ Age + Area}, not {describe(formula)}.",
      call
    )
  }
  if (identical(formula[[2L]], 1)) {
    return(NULL)
  }
  others <- data[0L, !tolower(names(data)) %in% tolower(taken), drop = FALSE]
  terms <- with_cause(
    stats::terms(formula, data = as.data.frame(others), simplify = TRUE),
    data, arg, call
  )
  if (length(labels(terms)) + attr(terms, "intercept") == 0L) {
    abort_nefrisk("{.arg {arg}} has no coefficient to estimate.", call)
  }
  if (length(labels(terms)) + length(attr(terms, "offset")) > 0L) terms
}

#' @describeIn rating_terms Run the expression `code`, and report its error
#'   against the argument.
#' @noRd
with_cause <- function(code, data, arg, call) {
  withCallingHandlers(code, error = function(error) {
    if (!is_time_limit(error)) {
      abort_column(data, arg, conditionMessage(error), call)
    }
  })
}

#' What an expression takes from outside the data
#'
#' A formula would carry its whole environment into a saved fit. So the fit
#' keeps only the values that it names, with the user's functions cut loose from
#' their own environments in the same way.
#'
#' @param code An expression.
#' @param env Environment in which it is evaluated.
#' @param known Character vector of names that are not wanted, such as columns.
#' @return A named list.
#' @noRd
outside_values <- function(code, env, known) {
  values <- list()
  visit <- function(code, env, known) {
    called <- setdiff(all.names(code), all.vars(code))
    wanted <- c(called, setdiff(all.vars(code), known))
    for (name in setdiff(wanted, names(values))) {
      value <- get0(name, env, if (name %in% called) "function" else "any")
      if (is.null(value) || identical(value, baseenv()[[name]])) next
      values[[name]] <<- value
      if (is.function(value) && is_users(value)) {
        value <- utils::removeSource(value)
        visit(
          as.call(c(quote(list), as.list(value))), environment(value),
          names(formals(value))
        )
        environment(value) <- baseenv()
        values[[name]] <<- value
      }
    }
  }
  visit(code, env, known)
  values
}

#' @describeIn outside_values An environment of such a list of `values`, below
#'   the environment `parent`.
#' @noRd
outside_env <- function(values, parent = baseenv()) {
  env <- new.env(parent = parent)
  for (name in names(values)) {
    value <- values[[name]]
    if (is.function(value) && identical(environment(value), baseenv())) {
      environment(value) <- env
    }
    env[[name]] <- value
  }
  env
}

#' How a column was computed from the data, to do so again on new data
#'
#' @param quosure A quosure that `data_column()` has accepted.
#' @param data A data frame.
#' @return A list of the `code`, as text, and its `outside` values. The code is
#'   `NULL` if the values were given by themselves.
#' @noRd
column_recipe <- function(quosure, data) {
  env <- rlang::quo_get_env(quosure)
  own <- function(name) names(data)[tolower(names(data)) == tolower(name)][1L]
  code <- bare_columns(rlang::quo_squash(quosure), names(data))
  if (is.name(code) && !toString(code) %in% names(data)) {
    value <- get0(toString(code), env)
    if (is.atomic(value) && length(value) == 1L) code <- value
  }
  if (rlang::is_string(code)) code <- as.name(own(code))
  outside <- outside_values(code, env, names(data))
  is_vector <- function(x) is.list(x) || (is.atomic(x) && length(x) > 1L)
  if (any(vapply(c(list(code), outside), is_vector, NA))) {
    return(list())
  }
  list(code = deparse1(code, backtick = TRUE), outside = outside)
}

#' @describeIn column_recipe That of the exposure, with any `pin` from
#'   `new_pin()`. Errors are reported against the environment `call`.
#' @noRd
exposure_recipe <- function(quosure, data, call) {
  recipe <- column_recipe(quosure, data)
  if (is.null(recipe$code) || !is.call(str2lang(recipe$code))) {
    return(recipe)
  }
  code <- recipe_quosure(recipe)
  recipe$pin <- new_pin(
    rlang::quo_get_expr(code), recipe$code,
    with_seed(1L, suppressWarnings(
      data_column(data, quosure, "exposure", call)
    )),
    column_mask(data, code, call), rlang::quo_get_env(code)
  )
  recipe
}

#' @describeIn column_recipe The quosure of a `recipe` that has code.
#' @noRd
recipe_quosure <- function(recipe) {
  rlang::new_quosure(str2lang(recipe$code), outside_env(recipe$outside))
}

#' @describeIn column_recipe The expression `code`, with `policies$years` as
#'   `years` if that is in the character vector `columns`.
#' @noRd
bare_columns <- function(code, columns) {
  if (rlang::is_call(code, c("$", "[[")) && toString(code[[3L]]) %in% columns) {
    return(as.name(toString(code[[3L]])))
  }
  if (is.call(code)) code[-1L] <- lapply(code[-1L], bare_columns, columns)
  code
}

#' @describeIn column_recipe The exposure of the data frame `newdata`, by a
#'   `recipe`. Errors are reported against the environment `call`.
#' @noRd
new_exposure <- function(recipe, newdata, call) {
  if (is.null(recipe$code)) {
    abort_nefrisk(
      c(
        "The exposure of {.arg newdata} is not known.",
        i = "Fit with {.fn fit_loss} or {.fn fit_tweedie}, and name a column of
             its {.arg data} as the {.arg exposure}."
      ),
      call
    )
  }
  code <- recipe_quosure(recipe)
  values <- if (is.null(recipe[["pin"]])) {
    data_column(newdata, code, "exposure", call)
  } else {
    mask <- column_mask(newdata, code, call)
    with_cause(
      pinned_values(recipe$pin, mask, rlang::quo_get_env(code)),
      newdata, "exposure", call
    )
  }
  values <- as_amounts(values, "exposure", nrow(newdata), call)
  abort_rows(
    which(is.na(values)), "a missing value for the exposure",
    "Give it, or remove those rows.", call
  )
  values
}
