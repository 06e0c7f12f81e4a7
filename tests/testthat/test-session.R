test_that("results do not depend on the number of threads", {
  heavy <- poisson_model(5, lognormal_claim())
  run <- function(threads) {
    withr::local_options(nefrisk.threads = threads)
    withr::with_seed(1, list(
      rabel(1e5, 3, 70), rtiltstable(5e4, 0.3, 1), rloss(1e5, case_model()),
      rloss(2e4, heavy), ploss(1:200, case_model()),
      tail_prob(case_model(), 5e4, "is", rel_error = 0.002),
      tail_prob(case_model(), 5000, "mc", n = 1e5),
      tail_prob(reference_portfolio(), 2e4, "is", n = 2e4),
      tail_prob(heavy, 1e4, "is", n = 2e4)
    ))
  }
  expect_identical(run(2), run(1))
})

test_that("successive calls give new draws", {
  withr::local_seed(2)
  expect_false(identical(rloss(10, case_model()), rloss(10, case_model())))
})

test_that("threaded calls work in a forked child, after the parent's own", {
  skip_on_os("windows")
  skip_if(
    nzchar(Sys.getenv("TSAN_OPTIONS")), "The sanitizer cannot follow a fork"
  )
  run <- function(seed) withr::with_seed(seed, sum(rloss(2e5, case_model(), 2)))
  expected <- lapply(1:2, run)
  expect_identical(parallel::mclapply(1:2, run, mc.cores = 2), expected)
})

test_that("a time limit stops a threaded run and leaves R usable", {
  withr::defer(setTimeLimit())
  before <- ploss(1:100, case_model())
  expect_error(
    {
      setTimeLimit(elapsed = 0.3, transient = TRUE)
      tail_prob(case_model(), 5000, "is", n = 1e11, threads = 2)
    },
    "time limit"
  )
  setTimeLimit()
  expect_identical(ploss(1:100, case_model()), before)
})

test_that("an interrupt stops a threaded run and leaves R usable", {
  skip_on_os("windows")
  settings <- core_settings(2)
  settings$progress <- function(fraction) {
    tools::pskill(Sys.getpid(), tools::SIGINT)
  }
  outcome <- tryCatch(
    core_estimates(list(case_model()), 5000, "is", 1e11, NA, settings),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_length(rloss(1e5, case_model(), 2), 1e5)
})

# What cli is told by a call of the package in which the core reports each of
# `fractions`, itself or from within another call.
progress_of <- function(fractions, inside) {
  withr::local_options(nefrisk.progress = TRUE, cli.progress_show_after = 0)
  ask <- function(fraction, env = environment()) {
    core_settings(env = env)$progress(fraction)
  }
  call <- function(fractions, inside, ask) {
    lapply(fractions, function(fraction, env) {
      if (inside) ask(fraction) else ask(fraction, env)
      bar <- env[[".progress"]]
      shown <- cli::cli_fmt(
        cli::cli_progress_update(0, id = bar$id, force = TRUE)
      )
      list(bars = cli::cli_progress_num(), shown = shown, at = bar$done)
    }, environment())
  }
  environment(call) <- asNamespace("nefrisk")
  suppressMessages(call(fractions, inside, ask))
}

test_that("a long run shows how much is done, and never goes back", {
  seen <- progress_of(c(0.2, 0.501, 0.1), FALSE)
  expect_identical(vapply(seen, `[[`, 0, "at"), c(0.2, 0.501, 0.501))
  expect_match(seen[[3]]$shown, "Computing.*50%", all = FALSE)
})

test_that("the many steps of one call share one bar, which advances", {
  before <- cli::cli_progress_num()
  seen <- progress_of(c(1, NaN, 1, 1), TRUE)
  expect_true(all(vapply(seen, `[[`, 0L, "bars") == before + 1L))
  at <- vapply(seen, `[[`, 0, "at")
  expect_true(all(diff(at) > 0) && max(at) < 0.1)
  expect_no_match(seen[[4]]$shown, "%")
  expect_identical(cli::cli_progress_num(), before)
})

test_that("exact methods leave the generator alone", {
  withr::local_preserve_seed()
  suppressWarnings(rm(".Random.seed", envir = globalenv()))
  fit <- fit_loss(cities(), Claims, Payment, count = "abel", claim = "stable")
  summary(fit)
  tail_prob(poisson_model(2, lognormal_claim()), 10)
  qabel(0.5, 1, 1)
  qtiltstable(0.5, 0.3, 1)
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("options, generator kind, theme and directory are left as found", {
  withr::local_seed(3, .rng_kind = "L'Ecuyer-CMRG")
  withr::local_dir(withr::local_tempdir())
  fit <- fit_loss(cities(), Claims, Payment, count = "abel", claim = "gamma")
  work <- function() {
    risk_interval(fit, mean, 5)
    simulate(fit, seed = 1)
    autoplot(fit)
  }
  # Other packages set options of their own when they load.
  work()
  state <- function() {
    list(options(), RNGkind(), ggplot2::theme_get(), getwd(), list.files())
  }
  before <- state()
  work()
  expect_identical(state(), before)
  expect_identical(RNGkind()[[1]], "L'Ecuyer-CMRG")
})

test_that("no export masks base R, actuar or ggplot2", {
  others <- c("base", "stats", "utils", "graphics", "ggplot2", "actuar")
  for (package in Filter(
    function(p) requireNamespace(p, quietly = TRUE), others
  )) {
    shared <- intersect(
      getNamespaceExports("nefrisk"), getNamespaceExports(package)
    )
    expect_identical(setdiff(shared, "autoplot"), character())
  }
})
