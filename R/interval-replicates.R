#' Run a task on many cases, each from a seed of its own, under the user's plan
#'
#' @param task Function of a case and the `arguments`.
#' @param cases List with an element for each run.
#' @param arguments Named list. The globals of its functions travel with it.
#' @param env Environment of the call that asks.
#' @param words Two strings: what the bar says, and what the runs are called.
#' @return A list with the indices of the `cases` that worked, the list of their
#'   `values`, and how many `failed`.
#' @noRd
run_replicates <- function(task, cases, arguments, env = caller_env(),
                           words = c("Refitting", "refits")) {
  seeds <- sample.int(.Machine$integer.max, length(cases))
  parallel <- requireNamespace("future", quietly = TRUE) &&
    !inherits(future::plan(), "sequential")
  progress <- progress_reporter(env, words[[1L]])
  results <- if (parallel) {
    run_futures(seeds, task, cases, arguments, progress)
  } else {
    lapply(seq_along(cases), function(i) {
      progress((i - 1L) / length(cases))
      run_replicate(seeds[[i]], task, c(cases[i], arguments))
    })
  }
  report_replicates(results, words[[2L]], env)
}

#' @describeIn run_replicates Spread the integer `seeds` over futures, and call
#'   the function `progress` as they are handed out.
#' @noRd
run_futures <- function(seeds, task, cases, arguments, progress) {
  chunks <- min(length(seeds), 8L * future::nbrOfWorkers())
  chunks <- split(seq_along(seeds), sort(seq_along(seeds) %% chunks))
  needs <- worker_needs(arguments)
  settings <- options()[startsWith(names(options()), "nefrisk.")]
  # The workers already fill the cores, so each keeps to one thread.
  settings[c("nefrisk.threads", "nefrisk.progress")] <- list(1L, FALSE)
  job <- list(
    run = run_chunk, task = task, arguments = arguments, options = settings
  )
  futures <- lapply(chunks, function(chunk) {
    progress((chunk[[1L]] - 1L) / length(seeds))
    share <- list(seeds = seeds[chunk], cases = cases[chunk])
    future::future(
      quote(nefrisk_job$run(nefrisk_job)),
      substitute = FALSE, seed = NULL,
      packages = union("nefrisk", needs$packages),
      globals = c(needs$globals, list(nefrisk_job = c(job, share)))
    )
  })
  unlist(lapply(unname(futures), future::value), recursive = FALSE)
}

#' @describeIn run_replicates One future's share, from the list `job`.
#' @noRd
run_chunk <- function(job) {
  saved <- options(job$options)
  on.exit(options(saved))
  lapply(seq_along(job$seeds), function(i) {
    run_replicate(job$seeds[[i]], job$task, c(job$cases[i], job$arguments))
  })
}

#' @describeIn run_replicates One run from the integer `seed`, with all the
#'   task's `arguments`: its value, and the message of its error or first
#'   warning.
#' @noRd
run_replicate <- function(seed, task, arguments) {
  warned <- NULL
  remember <- function(warning) {
    warned <<- warned %||% conditionMessage(warning)
    invokeRestart("muffleWarning")
  }
  # The kinds are named, since a worker's generator may not be the user's.
  result <- tryCatch(
    list(value = with_seed(
      seed,
      withCallingHandlers(
        do.call(task, arguments),
        warning = remember,
        # The figure from the fit itself has said so already.
        nefrisk_simulated = function(message) invokeRestart("muffleMessage")
      ),
      "Mersenne-Twister", "Inversion", "Rejection"
    )),
    error = function(error) {
      # A time limit is the user's call to stop, not a failed refit.
      if (is_time_limit(error)) stop(error)
      list(error = conditionMessage(error))
    }
  )
  c(result, list(warning = warned))
}

#' @describeIn run_replicates Report the failures in the list `results`, of runs
#'   that the string `noun` names.
#' @noRd
report_replicates <- function(results, noun, env) {
  errors <- unlist(lapply(results, `[[`, "error"))
  warnings <- unlist(lapply(results, `[[`, "warning"))
  if (length(errors) == length(results)) {
    abort_nefrisk(
      c("All {length(results)} {noun} failed.", x = "{errors[[1L]]}"), env
    )
  }
  if (length(errors) > 0L) {
    warn_nefrisk(c(
      "{length(errors)} of {length(results)} {noun} failed, and the result rests
       on the others.",
      x = "{errors[[1L]]}"
    ))
  }
  if (length(warnings) > 0L) {
    warn_nefrisk(c(
      "{length(warnings)} of {length(results)} {noun} gave a warning.",
      x = "{warnings[[1L]]}"
    ))
  }
  values <- lapply(results, `[[`, "value")
  cases <- which(lengths(values) > 0L)
  list(cases = cases, values = values[cases], failed = length(errors))
}
