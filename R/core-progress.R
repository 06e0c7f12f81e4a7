# Where the work left is not known, the bar is half full after this many
# reports, which the core makes ten times a second. It then shows no percentage.
half_way_reports <- 100

#' A function that reports the progress of one piece of work
#'
#' A user's call has one bar, however many pieces it asks for, and cli shows it
#' after two seconds. Only work that the call asks for itself can say how much
#' of the whole is done.
#'
#' @param env Environment of the call that asks for the work.
#' @param name String.
#' @return A function of the fraction done, which is `NaN` if that is not known.
#' @noRd
progress_reporter <- function(env, name = "Computing") {
  force(env)
  function(fraction) {
    if (isFALSE(getOption("nefrisk.progress"))) {
      return(invisible())
    }
    bar <- call_progress(outermost_call())
    if (!is.na(fraction) && identical(env, bar$call)) {
      bar$from <- bar$from %||% bar$done
      bar$done <- max(bar$done, bar$from + (1 - bar$from) * fraction)
      bar$status <- sprintf("%s %2.0f%%", name, floor(99.9 * bar$done))
    } else if (is.null(bar$from)) {
      bar$reports <- bar$reports + 1
      bar$done <- bar$reports / (bar$reports + half_way_reports)
    }
    cli::cli_progress_update(
      set = floor(999 * bar$done), status = bar$status, id = bar$id
    )
  }
}

#' The environment of the package's function that the user called
#'
#' @noRd
outermost_call <- function() {
  package <- topenv()
  own <- function(i) identical(environment(sys.function(i)), package)
  sys.frame(Position(own, seq_len(sys.nframe())))
}

#' The state of a call's bar, which lives in the call and ends with it
#'
#' @param call Environment.
#' @noRd
call_progress <- function(call) {
  if (is.null(call[[".progress"]])) {
    id <- cli::cli_progress_bar(
      total = 1000L, current = FALSE, .envir = call,
      format = "{cli::pb_spin} {cli::pb_status} {cli::pb_bar} {cli::pb_elapsed}"
    )
    call[[".progress"]] <- list2env(
      list(id = id, call = call, done = 0, reports = 0, status = "Computing")
    )
  }
  call[[".progress"]]
}
