spliced_law <- function() {
  tail <- claim_dist("gpd", shape = 0.5, scale = 30, location = 8)
  claim_splice(lognormal_claim(1, 1), tail, 8, 0.12)
}

test_that("the tail of the Danish losses matches the reference", {
  fit <- fit_splice(danish(), at = 10, threshold = 1)
  expect_relative(unname(coef(fit)), c(0.496986, 6.97547, 109 / 2167), 1e-5)
  binomial <- sqrt(109 * 2058 / 2167^3)
  expect_relative(tidy(fit)$std.error, c(0.1363, 1.1135, binomial), 1e-3)
  expect_lt(abs(logLik(fit) + 374.89299), 1e-5)
  x <- c(1, 2.5, 10)
  expect_equal(pclaim(x, fit), ecdf(danish())(x))

  hill <- 1 / mean(log(danish()[danish() > 10] / 10))
  fit <- fit_splice(danish(), tail = "pareto", at = 10)
  expect_relative(coef(fit)[["shape"]], hill, 1e-6)
})

test_that("a parametric body is fitted given that it ends at the splice", {
  fit <- fit_splice(danish(), "lognormal", at = 10, threshold = 1)
  body <- danish()[danish() <= 10]
  best <- optim(c(0, 1), control = list(reltol = 1e-14), function(at) {
    2058 * log(diff(plnorm(c(1, 10), at[[1]], at[[2]]))) -
      sum(dlnorm(body, at[[1]], at[[2]], log = TRUE))
  })
  expect_relative(unname(coef(fit)[3:5]), c(109 / 2167, best$par), 1e-4)
  expect_relative(c(logLik(fit)), sum(dclaim(danish(), fit, log = TRUE)), 1e-10)
  above <- claim_above(fit$ground_up, 1)
  expect_relative(pclaim(c(2, 50), above), pclaim(c(2, 50), fit), 1e-12)
})

test_that("thresholds and limits that differ by row leave no bias", {
  withr::local_seed(1)
  given <- recorded_claims(spliced_law(), 3e4)
  truth <- claim_above(spliced_law(), min(given$threshold))
  for (body in c("empirical", "lognormal")) {
    fit <- do.call(fit_splice, c(given, body = body, at = 8))
    table <- tidy(fit)
    expected <- c(0.5, 30, pclaim(8, truth, FALSE), 1, 1)[seq_len(nrow(table))]
    expect_lt(max(abs(table$estimate - expected) / table$std.error), 3)
    each <- lapply(unique(given$threshold), claim_above, claim = spliced_law())
    shares <- tabulate(match(given$threshold, unique(given$threshold)))
    recorded <- claim_mixture(each, shares)
    expect_relative(pclaim(c(2, 5), fit), pclaim(c(2, 5), recorded), 0.05)
  }
})

test_that("the chosen point is reported, and finds the true tail", {
  withr::local_seed(2)
  claims <- rclaim(2e4, spliced_law())
  expect_message(fit <- fit_splice(claims), "Kolmogorov-Smirnov")
  expect_gte(fit$at, 7.9)
  expect_relative(qclaim(0.999, fit), qclaim(0.999, spliced_law()), 0.15)
  other <- suppressMessages(fit_splice(claims * 1e6))
  expect_relative(coef(other), coef(fit) * c(1, 1e6, 1), 1e-5)
})

test_that("an interval chooses the point anew, unless it was given", {
  withr::local_seed(3)
  claims <- rclaim(600, spliced_law())
  point <- function(fit) fit$at
  chosen <- risk_interval(suppressMessages(fit_splice(claims)), point, 19)
  expect_lt(chosen$lower, chosen$upper)
  fit <- fit_splice(claims, "lognormal", at = 8)
  expect_identical(
    unlist(risk_interval(fit, point, 9)[2:3], FALSE, FALSE), c(8, 8)
  )
  ends <- risk_interval(fit_splice(claims, at = 8), coef, 99)
  expect_true(
    all(ends$lower < c(0.5, 30, 0.12) & c(0.5, 30, 0.12) < ends$upper)
  )
  expect_gt(gof_test(fit, 19)$p.value, 0.05)
  too_low <- despite_misfit(fit_splice(claims, at = 2))
  expect_identical(gof_test(too_low, 19)$p.value, 0.05)
})

test_that("the plots of a tail show the fits above each point", {
  fit <- fit_splice(danish(), at = 10)
  shapes <- autoplot(fit, "shape")$data[30, ]
  there <- fit_splice(danish(), at = shapes$at)
  expect_relative(
    unlist(shapes[-1], use.names = FALSE),
    unname(c(coef(there)[[1]], confint(there)[1, ])), 1e-3
  )
  far <- autoplot(fit, "quantile")$data[30, ]
  expect_relative(far$estimate, qclaim(1 - 1e-4, there), 1e-4)
  excess <- autoplot(fit, "mean_excess")$data[30, ]
  beyond <- danish()[danish() > excess$at]
  expect_relative(excess$estimate, mean(beyond) - excess$at, 1e-10)
  for (type in c(tail_plot_types, "histogram", "qq", "exceedance")) {
    expect_no_warning(ggplot2::ggplot_build(autoplot(fit, type)))
  }
})

test_that("a splice without enough claims on each side is refused", {
  claims <- 1 / ppoints(100)
  expect_refused(fit_splice(claims, at = 20), "5 uncensored above 20")
  expect_refused(
    fit_splice(pmin(claims, 5), at = 4, censored = claims > 5), "5 uncensored"
  )
  expect_refused(fit_splice(claims[1:15]), "15 uncensored")
  expect_refused(fit_splice(claims, at = 0.5), "no body")
  expect_refused(
    fit_splice(claims, at = 3, threshold = ifelse(claims > 2, 2, 1)),
    "low enough threshold"
  )
})
