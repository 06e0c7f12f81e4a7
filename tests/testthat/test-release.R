# Every number within a relative tolerance of its own, and all else identical.
expect_answers <- function(actual, expected, tolerance) {
  leaves <- function(x) {
    if (is.list(x)) do.call(c, lapply(x, leaves)) else list(x)
  }
  actual <- leaves(actual)
  expected <- leaves(expected)
  # A result may have gained columns.
  if (!is.null(names(expected))) {
    actual <- actual[names(actual) %in% names(expected)]
  }
  expect_length(actual, length(expected))
  expect_identical(names(actual), names(expected))
  same <- mapply(function(found, held) {
    if (!is.numeric(held)) {
      return(identical(found, held))
    }
    close <- found == held | abs(found / held - 1) <= tolerance
    identical(attributes(found), attributes(held)) &&
      identical(is.na(found), is.na(held)) && all(close, na.rm = TRUE)
  }, actual, expected)
  expect_identical(actual[!same], expected[!same])
}

# A net with annual terms was allocated as one segment, and now keeps those of
# the gross. Their shares must add up to the one that there was.
as_one <- function(answers) {
  lapply(answers, function(own) {
    if (!inherits(own, "nefrisk_allocation")) {
      return(own)
    }
    whole <- sum(own$contribution)
    data.frame(segment = "segment_1", standalone = whole, contribution = whole)
  })
}

for (version in c("0.1.0", "0.2.0")) {
  stem <- test_path("fixtures", paste0("release-", version))
  script <- paste0(stem, ".R")
  released <- readRDS(paste0(stem, ".rds"))

  test_that(paste("a program written against", version, "gives its answers"), {
    withr::local_seed(1)
    expect_no_warning(suppressMessages(despite_misfit(
      answers <- source(script, local = new.env(parent = globalenv()))$value
    )))
    stopped <- answers$exact$models$stopped
    if (!is.null(stopped)) answers$exact$models$stopped <- as_one(stopped)
    expect_answers(answers$exact, released$exact, 2e-6)
    expect_answers(answers$fitted, released$fitted, 1e-4)
    expect_answers(answers$simulated, released$simulated, 0.05)
  })

  test_that(paste("that program uses every export of", version), {
    expect_identical(
      setdiff(names(released$arguments), all.names(parse(script))), character()
    )
  })

  test_that(paste("the arguments of", version, "keep their places"), {
    for (name in names(released$arguments)) {
      held <- released$arguments[[name]]
      found <- names(formals(getExportedValue("nefrisk", name)))
      expect_identical(found[seq_along(held)], held)
    }
  })
}
