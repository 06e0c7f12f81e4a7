if (requireNamespace("testthat", quietly = TRUE)) {
  library(testthat)
  library(nefrisk)

  test_check("nefrisk")
}
