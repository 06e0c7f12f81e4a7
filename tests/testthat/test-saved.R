expect_saved <- function(answers, held, tolerance) {
  expect_identical(is.na(answers), is.na(held))
  expect_relative(answers[!is.na(answers)], held[!is.na(answers)], tolerance)
}

test_that("saved models and fits of every format answer as they did", {
  paths <- Sys.glob(test_path("fixtures", "format-*.rds"))
  expect_length(paths, format_version)
  paths <- c(paths, test_path("fixtures", "covers-2.rds"))
  for (saved in unlist(lapply(paths, readRDS), recursive = FALSE)) {
    # A copula is sampled, and its draws may change.
    tolerance <- if (inherits(saved$object, "nefrisk_joined")) 0.01 else 1e-5
    answers <- suppressMessages(saved_answers(saved$object))
    expect_saved(answers, saved$answers, tolerance)
  }
})

test_that("the objects that 0.2.0 made answer as they did", {
  released <- readRDS(test_path("fixtures", "release-0.2.0.rds"))$saved
  # Two programmes have a net that is simulated, or has four digits.
  tolerances <- c(simulated = 0.01, joint = 1e-3, computed = 1e-5)
  for (saved in released) {
    answers <- suppressMessages(saved_answers(saved$object))
    expect_saved(answers, saved$answers, tolerances[[saved$accuracy]])
  }
})

test_that("a model holds no environment, and survives being saved", {
  fit <- fit_loss(cities(), Claims, Payment, count = "abel", claim = "stable")
  for (model in list(fit, reference_portfolio())) {
    expect_identical(unserialize(serialize(model, NULL)), model)
    expect_true(all(rapply(unclass(model), is.atomic)))
  }
})

test_that("a model from a later version is refused", {
  model <- case_model()
  model$format_version <- format_version + 1L
  expect_refused(mean(model), "later nefrisk")
})
