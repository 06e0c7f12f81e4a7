#' Signal the package's classed conditions
#'
#' @param message Character vector of cli bullets: the cause, then the way out.
#' @param call Environment or call that the error is reported against.
#' @param env Environment in which `message` is interpolated.
#' @param parent The error that caused this one, or `NULL`.
#' @noRd
abort_nefrisk <- function(message, call = caller_env(), env = caller_env(),
                          parent = NULL) {
  cli::cli_abort(
    message, class = "nefrisk_error", call = call, parent = parent, .envir = env
  )
}

#' @describeIn abort_nefrisk A warning, perhaps with a string as its own
#'   `class`.
#' @noRd
warn_nefrisk <- function(message, env = caller_env(), class = NULL) {
  cli::cli_warn(message, class = c(class, "nefrisk_warning"), .envir = env)
}

#' @describeIn abort_nefrisk A message.
#' @noRd
inform_nefrisk <- function(message, env = caller_env(), class = NULL) {
  cli::cli_inform(message, class = c(class, "nefrisk_message"), .envir = env)
}

#' Say only once that answers were simulated, and repeat no warning
#'
#' @param code Expression that asks the core several times.
#' @noRd
noting_once <- function(code) {
  said <- character()
  once <- function(text, restart) {
    if (text %in% said) invokeRestart(restart)
    said <<- c(said, text)
  }
  withCallingHandlers(
    code,
    nefrisk_simulated = function(note) once("simulated", "muffleMessage"),
    nefrisk_warning = function(note) {
      once(conditionMessage(note), "muffleWarning")
    }
  )
}

#' Does an error come from [setTimeLimit()] or [setSessionTimeLimit()]?
#'
#' R gives these no class, so they are known by their text, in the user's
#' language. Another error may have quoted it, and wrapped its lines.
#'
#' @param error A condition.
#' @noRd
is_time_limit <- function(error) {
  limits <- paste(
    "reached", c("elapsed", "CPU", "session elapsed", "session CPU"),
    "time limit"
  )
  squeeze <- function(text) gsub("[ \n]", "", text, useBytes = TRUE)
  any(vapply(
    squeeze(c(limits, gettext(limits, domain = "R"))), grepl, NA,
    squeeze(conditionMessage(error)), fixed = TRUE, useBytes = TRUE
  ))
}

#' A value as an error message shows it
#'
#' @param x Any object.
#' @noRd
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.object(x) || !is.atomic(x)) {
    paste("an object of class", class(x)[[1L]])
  } else if (length(x) != 1L) {
    paste("a", mode(x), "vector of length", length(x))
  } else if (is.character(x)) {
    encodeString(x, quote = "\"")
  } else {
    format(x, digits = 10L)
  }
}

#' Numbers as print() and messages show them
#'
#' @param x Numeric vector.
#' @noRd
show_number <- function(x) {
  vapply(x, function(value) {
    format(value, digits = 6L, big.mark = ",", decimal.mark = ".",
           scientific = 6L)
  }, "")
}

#' The first five elements, listed for a message
#'
#' @param x Character or numeric vector.
#' @noRd
first_few <- function(x) {
  shown <- utils::head(x, 5L)
  if (is.numeric(x)) shown <- sprintf("%.15g", shown)
  if (length(x) > 5L) shown <- c(shown, sprintf("%d more", length(x) - 5L))
  last <- length(shown)
  if (last < 2L) {
    return(toString(shown))
  }
  paste(toString(shown[-last]), "and", shown[[last]])
}
