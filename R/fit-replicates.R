#' Run a task many times, each from a seed of its own, under the user's plan
#'
#' @param task Function of `fit` and `statistic` that gives a numeric vector.
#' @param fit A fit.
#' @param statistic Function or `NULL`, whose globals travel with it.
#' @param times Whole number.
#' @param env Environment of the call that the progress bar lasts for.
#' @return A list with the `values` of the runs that worked, and how many
#'   `failed`.
#' @noRd
run_replicates <- function(task, fit, statistic, times, env = caller_env()) {
  seeds <- sample.int(.Machine$integer.max, times)
  parallel <- requireNamespace("future", quietly = TRUE) &&
    !inherits(future::plan(), "sequential")
  bar <- start_progress("Refitting", times, env)
  results <- if (parallel) {
    run_futures(seeds, task, fit, statistic, bar)
  } else {
    lapply(seq_len(times), function(i) {
      step_progress(bar, i - 1L)
      run_replicate(seeds[[i]], task, fit, statistic)
    })
  }
  report_replicates(results, env)
}

#' @describeIn run_replicates Spread the integer `seeds` over futures, and step
#'   the progress `bar` as they are handed out.
#' @noRd
run_futures <- function(seeds, task, fit, statistic, bar) {
  chunks <- min(length(seeds), 8L * future::nbrOfWorkers())
  chunks <- split(seeds, sort(rep_len(seq_len(chunks), length(seeds))))
  needs <- future::getGlobalsAndPackages(
    quote(statistic),
    envir = list2env(list(statistic = statistic), parent = globalenv())
  )
  needs$globals$statistic <- NULL
  job <- list(run = run_chunk, task = task, fit = fit, statistic = statistic)
  futures <- lapply(seq_along(chunks), function(i) {
    step_progress(bar, sum(lengths(chunks[seq_len(i - 1L)])))
    future::future(
      quote(nefrisk_job$run(nefrisk_job)),
      substitute = FALSE, seed = NULL,
      packages = union("nefrisk", needs$packages),
      globals = c(
        as.list(needs$globals),
        list(nefrisk_job = c(job, list(seeds = chunks[[i]])))
      )
    )
  })
  unlist(lapply(futures, future::value), recursive = FALSE)
}

#' @describeIn run_replicates One future's share, from the list `job`. The
#'   workers already fill the cores, so each keeps to one thread.
#' @noRd
run_chunk <- function(job) {
  saved <- options(nefrisk.threads = 1L, nefrisk.progress = FALSE)
  on.exit(options(saved))
  lapply(job$seeds, run_replicate, job$task, job$fit, job$statistic)
}

#' @describeIn run_replicates One run from the integer `seed`: its value, and
#'   the message of its error or first warning.
#' @noRd
run_replicate <- function(seed, task, fit, statistic) {
  warned <- NULL
  remember <- function(warning) {
    warned <<- warned %||% conditionMessage(warning)
    invokeRestart("muffleWarning")
  }
  # The kinds are named, since a worker's generator may not be the user's.
  result <- tryCatch(
    list(value = with_seed(
      seed, withCallingHandlers(task(fit, statistic), warning = remember),
      "Mersenne-Twister", "Inversion", "Rejection"
    )),
    error = function(error) {
      # A time limit is the user's call to stop, not a failed refit.
      if (grepl("reached .* time limit", conditionMessage(error))) stop(error)
      list(error = conditionMessage(error))
    }
  )
  c(result, list(warning = warned))
}

#' @describeIn run_replicates Report the failures in the list `results`.
#' @noRd
report_replicates <- function(results, env) {
  errors <- unlist(lapply(results, `[[`, "error"))
  warnings <- unlist(lapply(results, `[[`, "warning"))
  if (length(errors) == length(results)) {
    abort_nefrisk(
      c("All {length(results)} refits failed.", x = "{errors[[1L]]}"), env
    )
  }
  if (length(errors) > 0L) {
    warn_nefrisk(c(
      "{length(errors)} of {length(results)} refits failed, and the result rests
       on the others.",
      x = "{errors[[1L]]}"
    ))
  }
  if (length(warnings) > 0L) {
    warn_nefrisk(c(
      "{length(warnings)} of {length(results)} refits gave a warning.",
      x = "{warnings[[1L]]}"
    ))
  }
  values <- lapply(results, `[[`, "value")
  list(values = do.call(rbind, values), failed = length(errors))
}
