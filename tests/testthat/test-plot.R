layer <- function(plot, index) {
  withr::local_pdf(NULL)
  testthat::expect_no_warning(print(plot))
  ggplot2::layer_data(plot, index)
}

test_that("a model's plots show its tail and its density", {
  model <- case_model()
  curve <- layer(autoplot(model), 1)
  expect_relative(10^curve$y, ploss(curve$x, model, FALSE), 1e-9)
  smooth <- poisson_model(50, claim_dist("gamma", 1, 1))
  curve <- layer(autoplot(smooth, "density"), 1)
  expect_relative(curve$y, dloss(curve$x, smooth), 1e-3)
  heavy <- poisson_model(2, pareto_claim(0.9))
  curve <- layer(autoplot(heavy), 1)
  expect_relative(10^curve$y, ploss(10^curve$x, heavy, FALSE), 1e-5)
})

test_that("estimates are plotted with their intervals, below 1e-308 too", {
  withr::local_seed(1)
  run <- tail_prob(case_model(), c(5000, 1e7), "is", n = 500)
  expect_equal(layer(autoplot(run), 2)$y, run$log_estimate / log(10))
  expect_equal(layer(autoplot(run), 1)$ymax[[1]], log10(run$upper[[1]]))
})

test_that("the plots of a true model match its data", {
  withr::local_seed(3)
  years <- runif(5000, 0.1, 4)
  n <- rabel(5000, 3 * years, years)
  data <- data.frame(
    n, years, paid = rclaim(5000, claim_dist("gamma", 10, 80), n)
  )
  fit <- fit_loss(data, n, paid, years, "abel", "gamma")

  bars <- layer(autoplot(fit, "histogram"), 1)
  expect_relative(sum(bars$ymax * (bars$xmax - bars$xmin)), mean(n > 0), 1e-9)
  expect_relative(max(layer(autoplot(fit), 2)$y), max(bars$ymax), 0.15)
  for (shown in list(fit, fit$claim)) {
    points <- layer(autoplot(shown, "qq"), 2)
    expect_lt(median(abs(points$y - points$x)), 0.03)
  }
  expect_relative(
    10^max(layer(autoplot(fit, "exceedance"), 2)$y), mean(n > 0), 0.03
  )
  expect_lt(max(abs(layer(autoplot(fit, "rootogram"), 1)$ymin)), 2)
  expect_refused(autoplot(fit$count, "qq"), "rootogram")
})

test_that("plot() draws what autoplot() makes, and returns it invisibly", {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  fit <- fit_loss(cities(), Claims, Payment, count = "abel", claim = "gamma")
  tails <- tail_prob(case_model(), c(5000, 9000))
  for (x in list(fit, fit$count, fit$claim, reference_portfolio(), tails)) {
    graphics::plot.new()
    blank <- length(grDevices::recordPlot()[[1]])
    drawn <- expect_invisible(plot(x))
    expect_gt(length(grDevices::recordPlot()[[1]]), blank)
    expect_identical(drawn$data, autoplot(x)$data)
  }
  expect_identical(plot(fit, "qq")$data, autoplot(fit, "qq")$data)
  expect_refused(plot(fit$count, type = "qq"), "rootogram")
  expect_null(plot(tails[c("x", "estimate")]))
})

test_that("a tick at the right edge has room for its label", {
  withr::local_pdf(NULL)
  theme <- autoplot(case_model())$theme
  text <- ggplot2::calc_element("axis.text.x", theme)
  for (tick in c(1e9, 9.5e9, 1.000005e10, 1.25e100)) {
    width <- 72.27 * graphics::strwidth(axis_labels(tick), "inches") *
      text$size / 12
    expect_lt(width / 2, as.double(theme$plot.margin[2]))
  }
})

test_that("a law's plots show its own distribution", {
  claim <- claim_layer(claim_dist("exponential", 2), 0, 9)
  curve <- layer(autoplot(claim), 1)
  expect_relative(10^curve$y, pexp(curve$x, 0.5, FALSE), 1e-9)
  curve <- layer(autoplot(claim_dist("gamma", 3, 3), "density"), 1)
  expect_relative(curve$y, dgamma(curve$x, 3), 2e-3)
  count <- count_dist("binomial", 2, size = 5)
  bars <- layer(autoplot(count), 1)
  expect_equal(bars$y, dbinom(0:6, 5, 0.4))
  steps <- layer(autoplot(count, "exceedance"), 1)
  expect_equal(10^steps$y[1:5], pbinom(0:4, 5, 0.4, FALSE))

  withr::local_pdf(NULL)
  constants <- list(count_dist("fixed", 1), claim_dist("empirical", values = 2))
  for (law in c(list(claim, count), constants)) {
    expect_no_warning(expect_s3_class(plot(law, "exceedance"), "ggplot"))
  }
})

test_that("plots mark the 1 in 200, and set figures side by side", {
  model <- poisson_model(5, pareto_claim(2.5, 30))
  mark <- ggplot2::layer_data(autoplot(model), 2)
  expect_relative(10^mark$y, 0.005, 1e-9)
  expect_match(
    autoplot(model)$labels$subtitle,
    show_number(signif(value_at_risk(model, 0.995), 4)), fixed = TRUE
  )
  expect_null(autoplot(model$claim)$labels$subtitle)
  sides <- autoplot(reinsure(model, treaty(50, premium = 40)))$data$side
  expect_identical(unique(sides), c("Gross", "Net", "Net cost"))
  endless <- reinsure(poisson_model(1, pareto_claim(0.9)), treaty(10))
  expect_identical(unique(autoplot(endless)$data$side), c("Gross", "Net"))

  shares <- allocate(reference_portfolio(), 0.995)
  bars <- ggplot2::layer_data(autoplot(shares))
  expect_setequal(bars$xmax, c(shares$standalone, shares$contribution))
})

test_that("a curve ends where a sampled total is still known", {
  withr::local_options(rlib_message_verbosity = "quiet")
  count <- count_dist("pig", 470, size = 240)
  gross <- loss_model(count, pareto_claim(2.6, 38000))
  terms <- treaty(630000, 5670000, franchise = TRUE, reinstatements = 1)
  curve <- autoplot(reinsure(gross, terms)$net_cost, "exceedance")$data
  expect_lt(min(curve$tail, na.rm = TRUE), 1.1e-3)
})
