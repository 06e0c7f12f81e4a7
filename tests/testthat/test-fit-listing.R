# Pareto claims above 50 at the prices of 2021, as paid in each year.
made_up_listing <- function(a_year = 400, years = 2011:2020, rate = 0.05) {
  year <- rep(years, rpois(length(years), a_year))
  real <- 50 * runif(length(year))^(-1 / 2.5)
  data.frame(year, real, paid = real / (1 + rate)^(2021 - year))
}

listing_fit <- function(amount, when, claim = "gamma", ...) {
  despite_misfit(
    suppressMessages(fit_listing(amount, when, "poisson", claim, ...))
  )
}

test_that("under inflation, the fit is of claims above the top threshold", {
  withr::local_seed(1)
  all <- made_up_listing(1500)
  seen <- all[all$paid > 60, ]
  expect_no_warning(expect_message(
    fit <- fit_listing(
      seen$paid, seen$year, "poisson", "gpd", threshold = 60, inflation = 0.05
    ),
    "above 97.7337"
  ))
  top <- 60 * 1.05^10
  above <- all$real[all$real > top]
  expect_equal(fit$claim$data$total, above)
  expect_equal(mean(fit$count), length(above) / 10)
  expect_relative(mean(fit), 1500 * (top / 50)^-2.5 * top * 2.5 / 1.5, 0.05)
  expect_s3_class(fit, "nefrisk_loss_fit")
  expect_match(paste(format(fit), collapse = " "), "2011 to 2020.*for 2021")
  index <- setNames(100 * 1.05^(0:12), 2009:2021)
  expect_equal(
    coef(listing_fit(seen$paid, seen$year, "gpd", 60, inflation = rev(index))),
    coef(fit), tolerance = 1e-6
  )
})

test_that("the oldest year sets the threshold, though it has no claims", {
  fit <- listing_fit(
    c(130, 200, 100, 300), c(2019, 2019, 2020, 2020), "exponential",
    threshold = 100, inflation = 0.1, from = 2018
  )
  expect_equal(fit$listing$threshold, 133.1)
  expect_identical(fit$data$n, c(0, 2, 1))
  expect_relative(mean(fit), (130 * 1.21 + 200 * 1.21 + 330) / 3, 1e-6)
})

test_that("thresholds that follow the date are told from deductibles", {
  withr::local_seed(2)
  all <- made_up_listing(rate = 0)
  date <- as.Date(paste0(all$year, "-01-01")) + sample(0:364, nrow(all), TRUE)
  for (late in list(all$year > 2015, date > as.Date("2015-06-30"))) {
    threshold <- ifelse(late, 90, 60)
    seen <- all$paid > threshold
    fit <- listing_fit(all$paid[seen], date[seen], "gpd", threshold[seen])
    expect_equal(mean(fit$count), sum(all$paid > 90) / 10)
  }
  all <- made_up_listing(1000)
  deductible <- sample(c(55, 90), nrow(all), TRUE)
  seen <- all$paid > deductible
  fit <- listing_fit(
    all$paid[seen], all$year[seen], "gpd", deductible[seen], inflation = 0.05
  )
  kept <- all$real > deductible * 1.05^10
  expect_equal(mean(fit$count), sum(kept) / 10)
  expect_relative(mean(fit), sum(all$real[kept]) / 10, 0.03)
  expect_relative(mean(unlist(simulate(fit, 50, seed = 1))), mean(fit), 0.02)
})

test_that("exposure, part years and nil claims keep the burning cost", {
  when <- as.Date("2018-08-01") + c(0, 40, 100, 600, 700, 750, 800)
  amount <- c(10, 0, 30, 25, 0, 45, 70)
  expect_message(
    fit <- fit_listing(
      amount, when, "poisson", "gamma", from = "2018-07-02", to = 2020,
      exposure = c(`2020` = 30, `2018` = 10, `2019` = 20, `2021` = 35)
    ),
    "no payment: rows 2 and 5"
  )
  expect_identical(fit$data$n, c(2, 0, 3))
  expect_equal(mean(fit), 180 / (10 * 183 / 365 + 50))
  expect_match(paste(format(fit), collapse = " "), "exposure in 2021")
})

test_that("missing and censored amounts count as far as they can", {
  year <- rep(2019:2020, 4)
  amount <- c(20, 35, NA, 50, 15, 50, 28, 41)
  fit <- listing_fit(amount, year, "exponential", censored = amount %in% 50)
  expect_identical(fit$data$n, c(4, 4))
  expect_relative(mean(fit$claim), sum(amount, na.rm = TRUE) / 5, 1e-6)
  expect_warning(
    listing_fit(amount, replace(year, 3, 2020), "exponential", 10, FALSE, 0.1),
    "may not reach.*row 3"
  )
  expect_warning(
    fit <- listing_fit(amount, replace(year, 3, NA)), "missing date"
  )
  expect_equal(mean(fit), sum(amount, na.rm = TRUE) / 2)
})

test_that("a listing's faults are named", {
  year <- c(2018, 2018, 2020)
  fit <- function(...) fit_listing(c(5, 9, 14), ...)
  named <- function(years) setNames(seq_along(years), years)
  expect_refused(fit(year, inflation = named(2018:2020)), "inflation.*for 2021")
  expect_refused(fit(year, exposure = named(year[-1])), "exposure.*for 2019")
  expect_refused(fit(year, exposure = 1:3), "named by year")
  expect_refused(fit(year, exposure = named(year)), "several values for 2018")
  expect_refused(fit(year, exposure = named(2018:2020) - 1), "rows 1 and 2")
  expect_refused(fit(year, inflation = 4), "0.04 for 4%")
  expect_refused(fit(year, inflation = named(2018:2021) / 100), "cumprod")
  expect_refused(fit(c("2018-01-01", "soon", "2019-01-01")), "not a date.*soon")
  expect_refused(fit(2018:2019), "3 values, but `when` has 2")
  expect_refused(fit(year, threshold = 1:2), "`threshold` has 2")
  expect_refused(fit(year, threshold = 6), "below its `threshold`: row 1")
  expect_refused(fit_listing(c(5, -1, 3), year), "negative value in `amount`")
})

test_that("a listing's fit has the methods of a loss fit", {
  withr::local_seed(3)
  all <- made_up_listing(30, rate = 0)
  fit <- listing_fit(all$paid, all$year, "splice", threshold = 50)
  expect_identical(fit$claim$family, "splice")
  expect_s3_class(autoplot(fit, "mean_excess"), "ggplot")
  expect_length(residuals(fit), 10)
  fit <- listing_fit(all$paid - 50, all$year)
  expect_identical(gof_test(fit, 19)$p.value, 1 / 20)
  found <- risk_interval(fit, function(fit) c(nobs(fit$claim), mean(fit)), 199)
  expect_equal(c(found$lower[[1]], found$upper[[1]]), rep(nrow(all), 2))
  spread <- sqrt(sum((all$paid - 50)^2)) / 10
  expect_relative(found$upper[[2]] - found$lower[[2]], 3.92 * spread, 0.2)
})
