hostile <- list(
  NA, NaN, Inf, -Inf, NULL, numeric(), -1, 0, 1e-310, 1e308, "a", factor("a"),
  list(1), c(1, NA), TRUE
)

edited <- function(model) {
  edits <- list(
    quote(model$count$mean <- -1), quote(model$count$size <- 1),
    quote(model$claim$family <- "other"), quote(model$claim <- NULL),
    quote(model$count <- 3), quote(model$format_version <- 99L)
  )
  lapply(edits, function(edit) {
    eval(edit)
    model
  })
}

small <- data.frame(n = c(1, 0, 2, 9, 5, 1), paid = c(10.5, 0, 31, 70, 44, 7))
small[c("age", "area")] <- list(c(3, 1, 4, 1, 5, 9), c("a", "b"))
rated_fit <- fit_loss(small, n, paid, 1, "poisson", "gamma", frequency = ~area)
small_fit <- fit_loss(small, n, paid, count = "abel", claim = "gamma")

built_claim <- function() {
  uniform <- claim_dist("uniform", min = 1, max = 4)
  claim_mixture(list(claim_layer(case_claim(), 1, 5), uniform), 1:2)
}

# A valid call of each export. Each argument in turn is then replaced.
valid_calls <- function() {
  counts <- list(size = 2, mu = 3)
  stable <- list(alpha = 0.3, tilt = 1, intensity = 2)
  tails <- list(lower.tail = TRUE, log.p = FALSE)
  columns <- list(data = small, n = "n", total = "paid", exposure = 1)
  calls <- list(
    dtiltstable = c(x = 1, stable, log = FALSE),
    ptiltstable = c(q = 1, stable, tails),
    qtiltstable = c(p = 0.5, stable, tails),
    rtiltstable = c(n = 3, stable),
    count_dist = list(family = "abel", mean = 2, variance = 5),
    count_dist = list(family = "takacs", mean = 2, size = 5),
    claim_dist = list(family = "stable", mean = 2, variance = 5, alpha = 0.3),
    claim_dist = list(family = "weibull", mean = 2, variance = 5),
    claim_dist = list(family = "pareto", shape = 2, scale = 5),
    claim_dist = list(family = "lognormal", meanlog = 2, sdlog = 1),
    claim_dist = list(family = "empirical", values = 1:3),
    claim_dist = list(family = "custom", cdf = pexp),
    claim_layer = list(
      claim = case_claim(), deductible = 1, limit = 5, side = "ceded"
    ),
    count_dist = list(family = "binomial", mean = 2, size = 5),
    count_dist = list(family = "binomial", mean = 2, variance = 1),
    count_dist = list(family = "fixed", mean = 2, variance = 0, size = 2),
    count_dist = list(family = "pig", mean = 2, size = 5),
    zero_modified = list(count = case_count(), prob = 0.5),
    claim_dist = list(family = "gamma", shape = 2, rate = 5),
    claim_dist = list(family = "exponential", rate = 5),
    claim_dist = list(family = "uniform", min = 1, max = 5),
    claim_dist = list(family = "burr", shape1 = 2, shape2 = 3, scale = 5),
    claim_dist = list(family = "loglogistic", shape = 2, scale = 5),
    claim_dist = list(family = "pareto1", shape = 2, min = 5),
    claim_dist = list(family = "gpd", shape = 0.2, scale = 5, location = 1),
    claim_dist = list(family = "empirical", values = 2, weights = 1),
    claim_scale = list(claim = lognormal_claim(), factor = 2),
    claim_above = list(claim = lognormal_claim(), threshold = 2),
    claim_mixture = list(claims = list(case_claim()), weights = 1),
    claim_splice = list(
      body = case_claim(), tail = pareto_claim(2), at = 3, weight = 0.1
    ),
    dclaim = list(x = 1, claim = built_claim(), log = FALSE),
    pclaim = c(list(q = 1, claim = built_claim()), tails),
    qclaim = c(list(p = 0.5, claim = built_claim()), tails),
    loss_model = list(count = case_count(), claim = case_claim()),
    rcount = list(n = 3, count = case_count()),
    rclaim = list(n = 3, claim = lognormal_claim(), terms = 2),
    zipf_acceptance = list(count = case_count(), n = 10),
    fit_count = list(
      n = small$n, family = "abel", exposure = 2, method = "mle", weights = 1
    ),
    fit_claim = list(
      total = small$paid, family = "gamma", n = small$n, method = "mle"
    ),
    fit_claim = list(
      total = c(2, 3, 5, 40), family = "weibull", threshold = 1,
      censored = FALSE, upper = c(NA, 4, NA, Inf), weights = 2
    ),
    fit_claim = list(total = c(2, 3, 15), family = "lognormal", n = 2),
    fit_splice = list(
      total = 1 / ppoints(40), body = "empirical", tail = "gpd", at = 2,
      threshold = 1, censored = FALSE
    ),
    with_shock = list(model = case_model(), frequency = 0.1, severity = 0.1),
    treaty = list(
      retention = 1, limit = 2, share = 0.5, annual_retention = 1,
      annual_limit = 4, reinstatements = 1
    ),
    reinsure = list(model = case_model(), xl = treaty(1, 2)),
    treaty = list(
      1, premium = 2, commission = 0.1, covers = "a", franchise = TRUE
    ),
    claim_dist = list("mbbefd", c = 3),
    claim_dist = list("mbbefd", b = 2, g = 9),
    claim_dist = list("beta", shape1 = 2, shape2 = 3, scale = 4),
    simulate = list(reinsure(case_model(), treaty(1)), nsim = 2, seed = 1),
    burning_cost = list(
      programme = reinsure(case_model(), treaty(1)), amount = 3, period = 2020
    ),
    loss_mixture = list(models = list(case_model()), weights = 1),
    with_copula = list(
      portfolio = reference_portfolio(), correlation = 0.5, df = 4
    ),
    event_model = list(rate = 1, loss = 2, sd = 1, most = 9),
    allocate = list(reference_portfolio(), 0.9, measure = "value_at_risk"),
    tidy = list(case_model(), levels = 0.9),
    ruin_prob = list(
      model = poisson_model(2, case_claim()), capital = 9, premium = 12,
      periods = 2, continuous = FALSE
    ),
    ruin_prob = list(
      poisson_model(2, case_claim()), capital = 9, premium = 12, periods = 2,
      TRUE
    ),
    fit_listing = list(
      amount = c(3, 9, 4, 20, 7, 5), when = rep(2019:2021, 2),
      count = "poisson", claim = "exponential", threshold = 1,
      censored = FALSE, inflation = 0.03, exposure = NULL, from = NULL,
      to = NULL
    ),
    predictive_model = list(fit = small_fit, build = identity, times = 2),
    largest_claim = list(model = case_model()),
    distortion_price = list(case_model(), distortion = "wang", parameter = 0.1),
    distortion_price = list(case_claim(), distortion = "hazard", parameter = 2),
    summary = list(reinsure(case_model(), treaty(share = 0.5)), levels = 0.9),
    rloss = list(n = 2, model = reference_portfolio(), by_segment = TRUE),
    diagnose = list(fit = small_fit), diagnose = list(fit = rated_fit),
    fit_loss = c(
      columns, count = "negbin", claim = "gamma", frequency = ~age,
      severity = ~area
    ),
    book_model = list(fit = rated_fit, newdata = small, by = "area"),
    predict = list(rated_fit, newdata = small, type = "loss", se.fit = TRUE),
    residuals = list(rated_fit, type = "quantile"),
    anova = list(rated_fit, other = small_fit),
    update = list(rated_fit, frequency = ~., exposure = 1),
    tidy = list(rated_fit, exponentiate = TRUE),
    fit_tweedie = c(columns[-2], formula = ~area, power = 1.5),
    augment = list(
      rated_fit$count, data = small, newdata = NULL, type.predict = "link",
      type.residuals = "pearson", se_fit = TRUE
    ),
    drop1 = list(rated_fit$count, scope = ~area, scale = 0, test = "F", k = 2),
    add1 = list(rated_fit$claim, scope = "age", test = "LRT"),
    model.matrix = list(rated_fit$count, data = small),
    update = list(rated_fit$count, formula = ~age, data = small),
    fit_loss = c(columns, count = "abel", claim = "gamma", method = "mle"),
    compare_models = columns,
    gof_test = list(fit = small_fit, times = 2),
    risk_interval = list(
      fit = small_fit, statistic = mean, times = 2, conf_level = 0.9
    ),
    tidy = list(small_fit, conf.int = TRUE, conf.level = 0.9),
    glance = list(small_fit), autoplot = list(small_fit, type = "qq"),
    confint = list(small_fit, parm = 1, level = 0.9),
    simulate = list(small_fit, nsim = 1, seed = 1),
    read_claims = list(
      path = system.file("extdata", "swedish_motor.csv", package = "nefrisk")
    ),
    claim_counts = list(
      when = c("2023-03-01", "2024-11-30"), by = "year", from = 2023, to = 2024
    ),
    swedish_motor = list()
  )
  unit <- zero_modified(count_dist("binomial", 2, size = 5), 0.2)
  for (count in list(case_count("pig"), unit, with_exposure(unit, 3))) {
    calls <- c(calls, list(
      dcount = list(x = 1, count = count, log = TRUE),
      pcount = c(list(q = 1, count = count), tails),
      qcount = c(list(p = 0.5, count = count), tails),
      rcount = list(n = 3, count = count),
      with_exposure = list(count, exposure = 2)
    ))
  }
  for (name in c("abel", "strictarcsine", "takacs")) {
    calls[paste0(c("d", "p", "q", "r"), name)] <- list(
      c(x = 1, counts, log = FALSE), c(q = 1, counts, tails),
      c(p = 0.5, counts, tails), c(n = 3, counts, method = "auto")
    )
  }
  calls
}

model_calls <- function(model) {
  on_model <- function(...) list(model = model, ...)
  tail <- function(method) {
    on_model(x = 9, method = method, n = 50, conf_level = 0.9, threads = 1)
  }
  list(
    dloss = on_model(x = 1), ploss = on_model(q = 1, lower.tail = FALSE),
    qloss = on_model(p = 0.9, lower.tail = FALSE),
    rloss = on_model(n = 3, threads = 1),
    tail_prob = tail("exact"), tail_prob = tail("is"), tail_prob = tail("mc"),
    tail_prob = on_model(x = 9, method = "is", rel_error = 0.2),
    value_at_risk = on_model(level = 0.9),
    expected_shortfall = on_model(level = 0.9),
    stop_loss = on_model(retention = 1, limit = 2),
    with_exposure = on_model(exposure = 2),
    portfolio = list(a = model), allocate = list(portfolio = model, level = 0.9)
  )
}

# What is wrong with a call's outcome, or NULL. Without a warning, a number that
# is missing must come from an argument that is.
fault <- function(name, arguments, value) {
  warned <- FALSE
  problem <- NULL
  result <- tryCatch(
    withCallingHandlers(
      suppressMessages(do.call(name, arguments)),
      warning = function(warning) {
        warned <<- TRUE
        if (!inherits(
          warning, "nefrisk_warning"
        )) problem <<- conditionMessage(warning)
        invokeRestart("muffleWarning")
      }
    ),
    nefrisk_error = function(error) NULL,
    error = function(error) problem <<- conditionMessage(error)
  )
  problem %||% number_fault(result, warned || anyNA(value))
}

number_fault <- function(result, excused) {
  if (inherits(result, "nefrisk_tail")) result <- result$estimate
  if (is.numeric(result) && anyNA(result) && !excused) "a silent NA"
}

faults <- function(calls, values = hostile, skipped = "") {
  # Recording where each error came from would take most of the time.
  withr::local_options("rlang:::disable_trace_capture" = TRUE)
  found <- Map(function(name, arguments) {
    lapply(which(!rlang::names2(arguments) %in% c("", skipped)), function(i) {
      vapply(values, function(value) {
        arguments[i] <- list(value)
        label <- paste(name, names(arguments)[[i]], deparse(value)[[1]])
        paste0(label, ": ", fault(name, arguments, value), recycle0 = TRUE)[1]
      }, "")
    })
  }, names(calls), calls)
  as.character(stats::na.omit(unlist(found, use.names = FALSE)))
}

test_that("hostile arguments to any export give a value or a condition", {
  skip_on_cran()
  withr::local_seed(1)
  calls <- c(
    valid_calls(), model_calls(case_model()),
    list(tail_prob = list(case_model(), x = 9, "common_tilt", n = 50))
  )
  expect_identical(faults(calls), character())
  expect_identical(
    setdiff(getNamespaceExports("nefrisk"), names(calls)), "reproduce_paper"
  )
  for (value in hostile[c(1:4, 6:10, 12:15)]) expect_refused(
    reproduce_paper(value), "`dir`"
  )
})

test_that("so does every question to other kinds of model", {
  skip_on_cran()
  withr::local_seed(2)
  limited <- poisson_model(2, claim_layer(lognormal_claim(), 1, 5))
  models <- list(
    reference_portfolio(), poisson_model(2, pareto_claim(0.9)), limited,
    loss_model(count_dist("fixed", 3), built_claim()),
    loss_model(zero_modified(case_count(), 0), case_claim()), built_claim(),
    book_model(rated_fit), with_shock(case_model(), 0.3, 0.2),
    portfolio(with_shock(limited, 0.3), case_model()), listed_events()$model,
    loss_mixture(list(limited, case_model())),
    with_copula(portfolio(limited, case_model()), 0.5, 4),
    reinsure(limited, treaty(2, premium = 1))$net_cost
  )
  # The other arguments and values are refused before the model matters.
  skipped <- c("model", "method", "threads", "conf_level", "lower.tail")
  numbers <- Filter(is.double, hostile)
  for (model in models) {
    expect_identical(faults(model_calls(model), numbers, skipped), character())
  }
})

test_that("a model edited by hand is refused", {
  for (model in c(edited(case_model()), edited(small_fit))) {
    calls <- model_calls(model)
    for (i in seq_along(calls)) {
      expect_error(
        do.call(names(calls)[[i]], calls[[i]]), class = "nefrisk_error"
      )
    }
    expect_error(summary(model), class = "nefrisk_error")
  }
  small_fit$data$n <- small_fit$data$n[-1]
  expect_refused(gof_test(small_fit), "has been edited")
})

test_that("sizes past the limits are refused", {
  expect_refused(rloss(1e12, case_model()), "`n`")
  expect_refused(rloss(1e8, poisson_model(1e6, lognormal_claim())), "limit")
  expect_refused(tail_prob(case_model(), 1, "mc", n = 1e13), "`n`")
})
