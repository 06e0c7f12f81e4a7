case_fit <- function(count = "abel") {
  despite_misfit(
    fit_loss(cities(), "Claims", "Payment", count = count, claim = "invgauss")
  )
}

test_that("gof_test rejects a true model about 5% of the time", {
  withr::local_seed(1)
  years <- runif(40, 0.2, 3)
  claim <- claim_dist("gamma", 10, 150)
  p_values <- replicate(200, {
    n <- rabel(40, 2 * years, 1.2 * years)
    data <- data.frame(n, years, paid = rclaim(40, claim, n))
    gof_test(
      fit_loss(data, n, paid, years, "abel", "gamma"), times = 19
    )$p.value
  })
  expect_gt(
    binom.test(sum(p_values <= 0.05), length(p_values), 0.05)$p.value, 0.01
  )
  expect_lt(abs(mean(p_values) - 0.525), 3 * 0.29 / sqrt(length(p_values)))
})

test_that("gof_test rejects wrong counts and wrong claims", {
  withr::local_seed(2)
  test <- gof_test(case_fit("poisson"), times = 39)
  expect_s3_class(test, "htest")
  expect_identical(test$p.value, 1 / 40)
  expect_identical(gof_test(case_fit("poisson")$count, 39)$p.value, 1 / 40)
  n <- rbinom(600, 1, 0.5)
  data <- data.frame(n, paid = n * rlnorm(600, 0, 1.5))
  wrong <- fit_loss(data, n, paid, NULL, "poisson", "weibull")
  expect_identical(gof_test(wrong, 39)$p.value, 1 / 40)
  expect_gt(
    gof_test(fit_claim(data$paid[n > 0], "lognormal"), 39)$p.value, 0.05
  )
})

test_that("an interval for the mean is the usual one", {
  withr::local_seed(3)
  n <- rpois(400, 20)
  found <- risk_interval(fit_count(n, "poisson"), mean, conf_level = 0.9)
  expect_identical(found$estimate, mean(n))
  expect_relative(found$upper - found$lower, 2 * 1.645 * sd(n) / 20, 0.1)
})

test_that("failed refits are counted and reported", {
  withr::local_seed(4)
  fit <- case_fit()
  failures <- 0L
  fussy <- function(model) {
    if (mean(model) > 1.1 * mean(fit)) {
      failures <<- failures + 1L
      stop("too large")
    }
    c(low = 1, high = 2) * mean(model)
  }
  expect_warning(found <- risk_interval(fit, fussy, 50), "refits failed")
  expect_identical(found$failed, rep(failures, 2))
  expect_identical(rownames(found), c("low", "high"))
  expect_refused(risk_interval(fit, function(model) "a"), "`statistic`")
})

test_that("two workers give the same result as none", {
  skip_if_not_installed("future")
  skip_on_cran()
  assign("capital_level", 0.995, globalenv())
  withr::defer(rm("capital_level", envir = globalenv()))
  capital <- function(model) {
    c(value_at_risk(model, capital_level), Sys.getpid())
  }
  environment(capital) <- globalenv()
  run <- function() {
    withr::with_seed(5, list(risk_interval(case_fit(), capital, 40), runif(1)))
  }
  alone <- run()
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous))
  shared <- run()
  expect_identical(shared[[1]][1, ], alone[[1]][1, ])
  expect_identical(shared[[2]], alone[[2]])
  expect_false(Sys.getpid() %in% unlist(shared[[1]][2, c("lower", "upper")]))
})

test_that("workers see the options, and the globals of a model's cdf", {
  skip_if_not_installed("future")
  skip_on_cran()
  withr::local_options(nefrisk.grid_memory = 77)
  before <- ls(globalenv())
  withr::defer(rm(list = setdiff(ls(globalenv()), before), envir = globalenv()))
  evalq(envir = globalenv(), {
    fire_rate <- 0.25
    fire_cdf <- function(y) pexp(y, fire_rate)
    others <- list(fire = nefrisk::loss_model(
      nefrisk::count_dist("poisson", 2),
      nefrisk::claim_dist("custom", cdf = function(y) fire_cdf(y))
    ))
    statistic <- function(model) mean(model)
    figures <- function(model) {
      c(
        statistic(model), nefrisk::ploss(5, others$fire),
        getOption("nefrisk.grid_memory")
      )
    }
  })
  run <- function() {
    withr::with_seed(6, list(
      risk_interval(case_fit(), globalenv()$figures, 3),
      gof_test(case_fit()$count, 5)
    ))
  }
  alone <- run()
  previous <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(previous))
  expect_identical(run(), alone)
})

test_that("a time limit stops the refits in any language", {
  fit <- case_fit()
  withr::defer(setTimeLimit())
  endless <- function(model) {
    if (identical(model, fit)) {
      return(1)
    }
    started <<- started + 1
    setTimeLimit(elapsed = 0.01, transient = TRUE)
    repeat sqrt(1:100)
  }
  # withr warns if this is a C locale, as some builds of R make it.
  withr::local_envvar(LC_ALL = NA)
  for (language in c("en", "de", "ja")) {
    started <- 0
    withr::with_language(language, expect_error(risk_interval(fit, endless, 3)))
    expect_identical(started, 1)
  }
})
