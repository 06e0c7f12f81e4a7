#' The rows that a user's expressions pick from a data frame, checked
#'
#' @param data A data frame.
#' @param n,total,exposure Quosures; `exposure` may hold `NULL`.
#' @param call Environment that errors are reported against.
#' @return A list from `check_rows()`.
#' @noRd
data_rows <- function(data, n, total, exposure, call) {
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
  columns <- list(
    n = data_column(data, n, "n", call),
    total = data_column(data, total, "total", call)
  )
  columns$exposure <- data_column(data, exposure, "exposure", call)
  check_rows(columns, call, size = nrow(data), labelled = ends_in_total(data))
}

#' @describeIn data_rows The values of one `quosure`, for the argument named by
#'   the string `arg`.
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
  if (is.null(values) && !(arg == "exposure" && is_null_argument(quosure))) {
    abort_column(data, arg, "It is NULL.", call)
  }
  values
}

#' @describeIn data_rows The columns that a `quosure` can see, each under the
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

#' @describeIn data_rows Was `NULL` meant, and not a misspelt `data$column`?
#' @noRd
is_null_argument <- function(quosure) {
  !rlang::is_call(rlang::quo_squash(quosure), c("$", "[["))
}

#' @describeIn data_rows The column with the string `name` in any letter case,
#'   or `NULL`.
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

#' @describeIn data_rows Report the string `cause`, and list the columns.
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

#' @describeIn data_rows Is the last row, alone, labelled as a total?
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
