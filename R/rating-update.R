# A fit with rating factors keeps its `source`: the data, and how its columns
# and families were asked for.

#' @rdname anova.nefrisk_fit
#' @export
update.nefrisk_fit <- function(object, ..., evaluate = TRUE) {
  call <- environment()
  check_fit(object)
  changes <- rlang::enquos(...)
  if (!check_flag(evaluate)) {
    return(update_call(object, changes))
  }
  source <- fit_source(object, call)
  if (fit_part(object) == "loss") {
    return(update_loss(object, source, changes, call))
  }
  # As for a glm, the formula may come first, with no name.
  names(changes)[names(changes) %in% c("", "formula.")] <- "formula"
  if (!is_tweedie(object)) {
    return(update_part(object, source, changes, call))
  }
  check_changes(changes, names(formals(fit_tweedie)), "~ . + Area", call)
  arguments <- changed_arguments(source, changes)
  arguments$formula <- changed_formula(object, arguments$formula, call)
  rlang::inject(fit_tweedie(!!!arguments))
}

#' Update a whole fit, or one of its parts
#'
#' @param fit A fit.
#' @param source List from `fit_source()`.
#' @param changes Named list of quosures.
#' @param call Environment that errors are reported against.
#' @noRd
update_loss <- function(fit, source, changes, call) {
  check_changes(
    changes, names(formals(fit_loss)), "frequency = ~ . + Area", call
  )
  arguments <- changed_arguments(source, changes)
  for (name in c("frequency", "severity")) {
    arguments[[name]] <- changed_formula(
      fit_parts(fit)[[name]], arguments[[name]], call
    )
  }
  rlang::inject(fit_loss(!!!arguments))
}

#' @rdname update_loss
#' @noRd
update_part <- function(fit, source, changes, call) {
  check_changes(changes, c("formula", "data"), "~ . + Area", call)
  arguments <- changed_arguments(source, changes)
  formula <- changed_formula(fit, arguments$formula, call)
  if ("data" %in% names(changes)) {
    data <- arguments$data
    columns <- lapply(
      arguments[names(source$columns)], rlang::as_quosure, baseenv()
    )
    values <- data_columns(data, columns, call)
    rows <- check_rows(
      values, call, nrow(data), ends_in_total(data), numbered = TRUE
    )
    count <- fit_part(fit) == "count"
    fit$data <- known_rows(rows, if (count) "exposure" else "total", call)
    if (count && !is.null(rows$exposure)) {
      fit$recipe <- exposure_recipe(columns$exposure, data, call)
    }
    fit$source$data <- data
  }
  again <- with_formula(fit, formula, call)
  warn_claimless_levels(again$design, again$data)
  again
}

#' A count, claim or Tweedie fit, with another formula on the same rows
#'
#' @param formula The argument, of any type.
#' @inheritParams update_loss
#' @noRd
with_formula <- function(fit, formula, call) {
  part <- fit_part(fit)
  source <- fit_source(fit, call)
  arg <- switch(part, count = "frequency", claim = "severity", "formula")
  design <- source_design(
    source, formula, fitted_rows(fit), arg, call, fit$data$row
  )
  again <- if (is_tweedie(fit)) {
    refit(replace(fit, "design", list(design)), fit$data, call)
  } else {
    family <- fitted_family(fit)
    if (part == "claim") rated_candidates(family, FALSE, fit$data$n, call)
    estimator(part, design)(family, fit$data, "mle", call)
  }
  again$recipe <- fit[["recipe"]]
  again$source <- source
  again
}

#' The design of a `formula` on the data of a `source`, even if that is `~1`
#'
#' @inheritParams with_formula
#' @inheritParams new_design
#' @noRd
source_design <- function(source, formula, rows, arg, call, used = rows$row) {
  taken <- unlist(lapply(source$columns, function(recipe) {
    all.vars(str2lang(recipe[["code"]] %||% "NULL"))
  }))
  terms <- rating_terms(formula, source$data, taken, arg, call)
  new_design(terms %||% stats::terms(~1), source$data, rows, used, arg, call)
}

#' @describeIn update_loss The list that it keeps as its `source`.
#' @noRd
fit_source <- function(fit, call) {
  fit[["source"]] %||% abort_nefrisk(
    c(
      "Only a fit with rating factors, and its parts, keep their data.",
      i = "Call {.fn fit_loss} again with a formula. For a part with none,
           use {.code update(fit$count, ~1)} on that fit."
    ),
    call
  )
}

#' @describeIn update_loss Refuse changes whose names are not in the character
#'   vector `allowed`, with a string as an `example`.
#' @noRd
check_changes <- function(changes, allowed, example, call) {
  if (!all(names(changes) %in% allowed) || anyDuplicated(names(changes))) {
    abort_nefrisk(
      c(
        "Name what to change, as in {.code update(fit, {example})}.",
        i = "This fit takes {.arg {allowed}}, each once."
      ),
      call
    )
  }
}

#' @describeIn update_loss The arguments of the first fit, with the changes.
#' @noRd
changed_arguments <- function(source, changes) {
  arguments <- source[names(source) != "columns"]
  for (name in names(source$columns)) {
    recipe <- source$columns[[name]]
    arguments[[name]] <- recipe$values %||% recipe_quosure(recipe)
  }
  arguments[names(changes)] <- Map(function(change, name) {
    if (name %in% names(source$columns)) change else changed_value(change)
  }, changes, names(changes))
  arguments
}

#' The value of an argument. Text with a `~` is a formula, as [step()] gives it
#'
#' @param change A quosure.
#' @noRd
changed_value <- function(change) {
  value <- rlang::eval_tidy(change)
  code <- if (rlang::is_string(value) && grepl("~", value, fixed = TRUE)) {
    tryCatch(str2lang(value), error = function(error) NULL)
  }
  if (!rlang::is_call(code, "~")) {
    return(value)
  }
  env <- rlang::quo_get_env(change)
  stats::as.formula(code, if (identical(env, emptyenv())) globalenv() else env)
}

#' @describeIn update_loss A call that updates it. A formula is left as code,
#'   and so takes its variables from where the call is evaluated.
#' @noRd
update_call <- function(fit, changes) {
  arguments <- Map(function(change, name) {
    if (name %in% c("n", "total", "exposure")) {
      return(change)
    }
    value <- changed_value(change)
    if (rlang::is_formula(value)) as.call(as.list(value)) else value
  }, changes, names(changes))
  rlang::call2(quote(stats::update), fit, !!!arguments)
}

#' The formula of a count, claim or Tweedie fit, changed by another
#'
#' @param change The argument, of any type. `NULL` changes nothing.
#' @inheritParams update_loss
#' @noRd
changed_formula <- function(fit, change, call) {
  change <- change %||% ~.
  if (!rlang::is_formula(change)) {
    return(change)
  }
  if (length(change) == 3L) {
    response <- fit_response(fit)
    if (!deparse1(change[[2L]]) %in% c(".", deparse1(response))) {
      abort_nefrisk(
        c(
          "A formula cannot change the response, {.code {deparse1(response)}}.",
          i = "Leave out its left side."
        ),
        call
      )
    }
    change <- change[-2L]
  }
  design <- fit[["design"]]
  formula <- stats::update(stats::formula(design$terms %||% ~1), change)
  kept <- design$outside[!names(design$outside) %in% all.names(change)]
  environment(formula) <- outside_env(kept, environment(change))
  formula
}
