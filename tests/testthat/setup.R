withr::local_options(
  nefrisk.progress = FALSE, .local_envir = testthat::teardown_env()
)
