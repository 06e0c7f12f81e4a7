#' Finish a d, p or q function as base R does
#'
#' Warns of a NaN that no argument brought, and copies the attributes of the
#' first argument that is as long as the result.
#'
#' @param values Numeric vector.
#' @param arguments List of the numeric arguments, in order.
#' @param hint String: what would have been valid.
#' @noRd
like_base <- function(values, arguments, hint) {
  # Optimisers try bad parameters by the hundred, with warnings turned off.
  if (anyNA(values) && getOption("warn") >= 0) {
    brought <- Reduce(`|`, lapply(arguments, function(argument) {
      rep_len(is.na(argument), length(values))
    }))
    if (any(is.nan(values) & !brought)) {
      warn_nefrisk(c("NaNs produced", i = hint))
    }
  }
  for (argument in arguments) {
    if (length(argument) == length(values)) {
      attributes(values) <- attributes(argument)
      break
    }
  }
  values
}

#' Finish an r function as base R does
#'
#' @param draws Numeric vector.
#' @param suspect Logical: could any draw be missing? Saves a pass over them.
#' @inheritParams like_base
#' @noRd
warn_missing_draws <- function(draws, hint, suspect = TRUE) {
  if (suspect && anyNA(draws)) warn_nefrisk(c("NAs produced", i = hint))
  draws
}

#' The number of draws that the first argument of an r function stands for
#'
#' @param n Number, or a vector whose length is the number.
#' @param call Environment that an error is reported against.
#' @noRd
check_draws <- function(n, call = caller_env()) {
  check_present(n, "n", call)
  if (length(n) != 1L && !is.null(n)) {
    return(length(n))
  }
  floor(check_number(n, 0, 1e9, arg = "n", call = call))
}

probability_hint <- "A probability must lie between 0 and 1."
