#' What the C++ core needs to know of the session
#'
#' @param threads Whole number.
#' @param engine String: `"auto"`, or `"integral"`, `"series"` or `"grid"` to
#'   hold one method against another.
#' @param env Environment of the call that asks.
#' @noRd
core_settings <- function(threads = getOption("nefrisk.threads", 2L),
                          engine = "auto", env = parent.frame()) {
  force(env)
  memory <- getOption("nefrisk.grid_memory", 256)
  if (!identical(threads, 2L)) threads <- check_threads(threads, env)
  if (!identical(memory, 256)) {
    memory <- check_positive(memory, "options(nefrisk.grid_memory)", env)
  }
  list(
    threads = threads, progress = progress_reporter(env), engine = engine,
    grid_memory = memory, enough = accuracy$enough
  )
}

#' Call the core, and report its errors against the user's call
#'
#' @param code Expression.
#' @param call Environment that an error is reported against.
#' @noRd
core <- function(code, call = parent.frame()) {
  force(call)
  withCallingHandlers(code, "C++Error" = function(error) {
    if (inherits(error, "std::bad_alloc")) {
      abort_nefrisk(
        c("There is not enough memory.", i = "Ask for less at a time."), call
      )
    }
    abort_nefrisk("{conditionMessage(error)}", call)
  })
}

#' Run code from a seed, and leave the user's generator as it was
#'
#' @param seed Whole number.
#' @param code Expression.
#' @param ... Strings: the kinds of generator, as [set.seed()] takes them.
#' @noRd
with_seed <- function(seed, code, ...) {
  global <- globalenv()
  saved <- global[[".Random.seed"]]
  kinds <- RNGkind()
  on.exit({
    if (is.null(saved)) {
      suppressWarnings(do.call(RNGkind, as.list(kinds)))
      rm(".Random.seed", envir = global)
    } else {
      global[[".Random.seed"]] <- saved
    }
  })
  set.seed(seed, ...)
  code
}
