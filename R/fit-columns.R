#' The checked rows of a data frame, and the designs of its rating factors
#'
#' @param columns Named list of quosures: `n`, `total` and `exposure`, which may
#'   hold `NULL`.
#' @param call Environment that errors are reported against.
#' @inheritParams fit_loss
#' @return A list of the `rows` from `check_rows()`, and of the `designs` of
#'   those formulas that have rating factors.
#' @noRd
rated_rows <- function(data, columns, frequency, severity, method, call) {
  values <- data_columns(data, columns, call)
  taken <- unlist(lapply(columns, function(quosure) {
    code <- rlang::quo_squash(quosure)
    if (rlang::is_string(code)) code else all.vars(code)
  }))
  terms <- list()
  terms$frequency <- rating_terms(frequency, data, taken, "frequency", call)
  terms$severity <- rating_terms(severity, data, taken, "severity", call)
  if (length(terms) > 0L && method != "mle") {
    abort_nefrisk(
      "Rating factors cannot be fitted by moments; use
       {.code method = \"mle\"}.",
      call
    )
  }
  rows <- check_rows(
    values, call, nrow(data), ends_in_total(data), numbered = length(terms) > 0L
  )
  designs <- Map(function(terms, arg) {
    fitted <- if (arg == "severity") {
      claim_rows(known_rows(rows, "total", call))
    } else {
      known_rows(rows, "exposure", call)
    }
    design <- new_design(terms, data, fitted, rows$row, arg, call)
    warn_claimless_levels(design, if (arg == "frequency") fitted else rows)
    design
  }, terms, names(terms))
  list(rows = rows, designs = designs)
}

#' @describeIn rated_rows What [update()] needs of each column: its recipe or,
#'   failing that, its `values`.
#' @noRd
column_sources <- function(columns, data, call) {
  Map(function(quosure, arg) {
    recipe <- column_recipe(quosure, data)
    if (length(recipe) == 0L) {
      recipe$values <- data_column(data, quosure, arg, call)
    }
    recipe
  }, columns, names(columns))
}

#' The values that a user's expressions pick from a data frame, as a list
#'
#' @inheritParams rated_rows
#' @noRd
data_columns <- function(data, columns, call) {
  check_present(data, "data", call)
  if (!is.data.frame(data)) {
    abort_nefrisk(
      c(
        "{.arg data} must be a data frame, not {describe(data)}.",
        i = "{.fn read_claims} reads one from a file."
      ),
      call
    )
  }
  values <- Map(data_column, list(data), columns, names(columns), list(call))
  Filter(Negate(is.null), stats::setNames(values, names(columns)))
}

#' @describeIn data_columns The values of one `quosure`, for the argument named
#'   by the string `arg`.
#' @noRd
data_column <- function(data, quosure, arg, call) {
  if (rlang::quo_is_missing(quosure)) {
    abort_nefrisk(
      "{.arg {arg}} is missing; name a column of {.arg data}.", call
    )
  }
  mask <- column_mask(data, quosure, call)
  values <- withCallingHandlers(
    rlang::eval_tidy(quosure, mask),
    error = function(error) {
      abort_column(data, arg, conditionMessage(error), call)
    }
  )
  if (rlang::is_string(values)) {
    name <- values
    values <- find_column(data, name, call) %||%
      abort_column(
        data, arg, paste0("There is no column \"", name, "\"."), call
      )
  }
  optional <- arg %in% c("exposure", "by")
  if (is.null(values) && !(optional && is_null_argument(quosure))) {
    abort_column(data, arg, "It is NULL.", call)
  }
  values
}

#' @describeIn data_columns The columns that a `quosure` can see, each under the
#'   spelling that it uses.
#' @noRd
column_mask <- function(data, quosure, call) {
  mask <- as.list(data)
  mask <- mask[nzchar(rlang::names2(mask))]
  for (name in all.vars(rlang::quo_squash(quosure))) {
    # A variable of the user's, spelt exactly so, comes before another case.
    own <- get0(name, rlang::quo_get_env(quosure))
    if (name %in% names(mask) || is.null(own) || !is.atomic(own)) {
      mask[[name]] <- find_column(data, name, call)
    }
  }
  mask
}

#' @describeIn data_columns Was `NULL` meant, and not a misspelt `data$column`?
#' @noRd
is_null_argument <- function(quosure) {
  !rlang::is_call(rlang::quo_squash(quosure), c("$", "[["))
}

#' @describeIn data_columns The column with the string `name` in any letter
#'   case, or `NULL`.
#' @noRd
find_column <- function(data, name, call) {
  found <- which(names(data) == name)
  if (length(found) == 0L) found <- which(tolower(names(data)) == tolower(name))
  if (length(found) > 1L) {
    abort_nefrisk(
      c(
        "{.val {name}} is ambiguous: it matches the columns
         {.val {names(data)[found]}}.",
        i = "Give one of them exactly, or rename it."
      ),
      call
    )
  }
  if (length(found) == 1L) data[[found]]
}

#' @describeIn data_columns Report the string `cause`, and list the columns.
#' @noRd
abort_column <- function(data, arg, cause, call) {
  abort_nefrisk(
    c(
      "{.arg {arg}} cannot be computed from {.arg data}.",
      x = "{cause}", i = "Its columns are {.val {names(data)}}."
    ),
    call
  )
}

#' @describeIn data_columns Is the last row, alone, labelled as a total?
#' @noRd
ends_in_total <- function(data) {
  last <- nrow(data)
  labels <- Filter(function(x) is.character(x) || is.factor(x), as.list(data))
  if (.row_names_info(data) > 0L) labels <- c(labels, list(rownames(data)))
  last > 2L && any(vapply(labels, function(column) {
    label <- as.character(column[[last]])
    isTRUE(
      validEnc(label) && grepl(totals_pattern("", ""), label, perl = TRUE)
    ) &&
      sum(column == label, na.rm = TRUE) == 1L
  }, NA))
}
