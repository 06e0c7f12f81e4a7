relative_variance <- function(run) run$n * run$rel_error^2

test_that("each method is unbiased for each pair of families", {
  withr::local_seed(1)
  for (count in auto_counts) {
    for (claim in c("gamma", "invgauss", "stable")) {
      model <- case_model(count, claim)
      x <- c(200, value_at_risk(model, 0.98))
      for (method in c("is", "mc", "common_tilt")) {
        run <- tail_prob(model, x, method, n = 2e4)
        expect_lt(max(abs(z_scores(run, ploss(x, model, FALSE, TRUE)))), 4.2)
      }
    }
  }
})

test_that("is has a small variance on the case study, far out too", {
  withr::local_seed(2)
  for (count in c("abel", "arcsine", "takacs")) {
    for (claim in c("gamma", "invgauss", "stable")) {
      x <- c(5000, 50000, 1e6, 4e6)
      run <- tail_prob(case_model(count, claim), x, "is", n = 2e4)
      expect_true(all(relative_variance(run) <= c(1, 1, 5, 5)))
    }
  }
})

test_that("common_tilt has the variance of the paper's estimator", {
  withr::local_seed(3)
  run <- tail_prob(case_model(), c(5000, 50000), "common_tilt", n = 4e5)
  expect_relative(relative_variance(run), c(34, 422), 0.15)
})

test_that("intervals cover the reference values about 95% of the time", {
  withr::local_seed(4)
  rows <- reference("loss_tails")
  # Next to 1, the reference has fewer digits than the estimate.
  rows <- rows[rows$log_tail < -1e-12, ]
  scores <- unlist(lapply(seq_len(nrow(rows)), function(i) {
    run <- tail_prob(row_model(rows[i, ]), rep(rows$x[[i]], 8), "is", n = 2000)
    z_scores(run, rows$log_tail[[i]])
  }))
  expect_lt(abs(mean(abs(scores) < 1.96) - 0.95), 0.025)
  expect_lt(abs(mean(scores)), 0.12)

  truth <- ploss(5000, case_model(), FALSE)
  for (method in c("is", "mc", "common_tilt")) {
    run <- tail_prob(case_model(), rep(5000, 300), method, n = 4000)
    expect_lt(abs(mean(run$lower <= truth & truth <= run$upper) - 0.95), 0.04)
  }
})

test_that("is agrees with the exact engine across the whole range", {
  withr::local_seed(5)
  for (i in 1:60) {
    model <- random_model()
    logs <- ploss(0, model, FALSE, TRUE) - c(0.05, 2, 20, 1000)
    x <- qloss(logs, model, FALSE, TRUE)
    run <- tail_prob(model, x[x > 0], "is", n = 5000)
    expect_lt(max(abs(z_scores(run, logs[x > 0]))), 4.5)
  }
})

test_that("is reaches 2% in 100,000 samples on heavy tails", {
  withr::local_seed(6)
  probs <- c(1e-3, 1e-6, 1e-12)
  for (count in list(count_dist("poisson", 10), case_count())) {
    for (claim in list(lognormal_claim(), pareto_claim(1.5))) {
      model <- loss_model(count, claim)
      run <- tail_prob(model, qloss(probs, model, FALSE), "is", n = 2000)
      expect_lt(max(relative_variance(run)), 1e5 * 0.02^2)
      expect_lt(max(abs(z_scores(run, log(probs)))), 4)
    }
  }
})

test_that("is works on limited, discrete and custom claims, and portfolios", {
  withr::local_seed(7)
  heavy <- poisson_model(10, pareto_claim(1.5))
  models <- list(
    poisson_model(0.5, claim_layer(pareto_claim(1.2, 100), 0, 100)),
    poisson_model(3, claim_dist("empirical", values = c(0.1, 0.2, 0.2, 0.7))),
    poisson_model(4, claim_layer(lognormal_claim(), 1, 10, "retained")),
    poisson_model(10, claim_dist("weibull", shape = 0.7, scale = 1)),
    poisson_model(5, claim_dist("custom", cdf = plnorm)),
    reference_portfolio(), portfolio(heavy = heavy, motor = case_model())
  )
  for (model in models) {
    x <- qloss(c(0.2, 1e-3, 1e-9), model, FALSE)
    run <- tail_prob(model, x, "is", n = 2e4)
    expect_lt(max(abs(z_scores(run, ploss(x, model, FALSE, TRUE)))), 4)
    expect_lt(max(run$rel_error), 0.05)
  }
  expect_refused(tail_prob(heavy, 100, "common_tilt"), "Use `method = \"is\"`")
})

test_that("sampling goes on until the relative error is met", {
  withr::local_seed(8)
  for (method in c("is", "mc", "common_tilt")) {
    run <- tail_prob(case_model(), 5000, method, rel_error = 0.02)
    expect_lte(run$rel_error, 0.02)
  }
  expect_relative(tail_prob(case_model(), 5000, "mc")$n, 1e6, 0.2)
})

test_that("a run with no hit gives a true upper bound", {
  withr::local_seed(9)
  expect_warning(
    run <- tail_prob(case_model(), 1e6, "mc", n = 1000), "No sample"
  )
  expect_relative(run$upper, 1 - 0.025^(1 / 1000), 1e-10)
  expect_warning(
    run <- tail_prob(case_model(), 1e6, "common_tilt", n = 2), "No sample"
  )
  expect_gt(run$upper, ploss(1e6, case_model(), FALSE))
  expect_identical(c(run$estimate, run$lower), c(0, 0))
})

test_that("a hopeless run ends with a warning", {
  withr::local_seed(10)
  expect_warning(
    tail_prob(case_model(), 1e6, "mc"), "out of reach",
    class = "nefrisk_warning"
  )
})

test_that("every method gives the same columns, and limiting values", {
  withr::local_seed(11)
  model <- case_model()
  for (method in c("exact", "is", "mc", "common_tilt")) {
    run <- tail_prob(model, c(-1, 0, 500, Inf, NA), method, n = 1000)
    expect_named(run, c(
      "x", "estimate", "log_estimate", "std_error", "rel_error", "lower",
      "upper", "n", "method", "route"
    ))
    expect_identical(run$estimate[-3], c(1, ploss(0, model, FALSE), 0, NA))
    expect_true(
      run$lower[[3]] < run$estimate[[3]] && run$estimate[[3]] < run$upper[[3]]
    )
    expect_identical(nrow(tail_prob(model, numeric(), method)), 0L)
  }
  expect_refused(tail_prob(model, 1, "is", n = 10, rel_error = 0.1), "not both")
})

test_that("intervals cover beside a rare catastrophe", {
  skip_on_cran()
  withr::local_seed(13)
  small <- poisson_model(1e5, claim_dist("gamma", 2000, 1.6e7))
  clustered <- count_dist("arcsine", 0.003, 0.004)
  books <- list(
    portfolio(small, poisson_model(0.01, pareto_claim(1.1, 2e8))),
    portfolio(
      small, poisson_model(0.004, claim_dist("invgauss", 3e9, 4e19)),
      loss_model(clustered, claim_layer(pareto_claim(1.2, 1e10), 0, 6e10))
    )
  )
  expect_relative(ploss(1e11, books[[1]], FALSE), 1.074418e-5, 1e-6)
  for (book in books) {
    truth <- ploss(1e11, book, FALSE)
    for (goal in list(list(n = 3000), list(rel_error = 0.03))) {
      run <- do.call(tail_prob, c(list(book, rep(1e11, 400), "is"), goal))
      expect_gte(mean(run$lower <= truth & truth <= run$upper), 0.92)
    }
  }
})

test_that("a run that one weight dominates says that its error is unknown", {
  withr::local_seed(13)
  expect_warning(
    run <- tail_prob(case_model(), 5e4, "common_tilt", n = 300), "not known"
  )
  expect_gt(run$upper, ploss(5e4, case_model(), FALSE))
})
