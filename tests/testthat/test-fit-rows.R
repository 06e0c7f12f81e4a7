policies <- data.frame(
  Claims = c(1, 0, 2, 0, 5, 1), Paid = c(10.5, 0, 31, 0, 44.25, 7),
  Years = c(1, 0.5, 1, 1, 2, 0.7)
)

fit_with <- function(column, row, value, data = policies) {
  data[row, column] <- value
  fit_loss(data, "Claims", "Paid", "Years", "negbin", "gamma")
}

plain <- fit_with("Claims", 1, 1)

test_that("columns are expressions or strings, in any letter case", {
  same <- function(fit) expect_identical(coef(fit), coef(plain))
  column <- "paid"
  same(fit_loss(policies, claims, PAID * 1, years, "negbin", "gamma"))
  same(fit_loss(policies, "CLAIMS", column, policies$Years, "negbin", "gamma"))
  both <- cbind(policies, paid = 1)
  same(fit_loss(both, Claims, Paid, Years, "negbin", "gamma"))
  expect_refused(fit_loss(both, Claims, PAID), "ambiguous")
  expect_refused(fit_loss(policies, Claims, Cost), "Its columns are")
  expect_refused(fit_loss(policies, Claims, Paid, policies$Yeras), "NULL")
  expect_refused(fit_loss(policies, Claims), "`total` is missing")
  expect_refused(fit_loss(as.matrix(policies), Claims, Paid), "data frame")
})

test_that("tibbles and data.tables work", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  for (convert in c(tibble::as_tibble, data.table::as.data.table)) {
    fit <- fit_loss(convert(policies), Claims, Paid, Years, "negbin", "gamma")
    expect_identical(coef(fit), coef(plain))
  }
})

test_that("bad rows are counted and named", {
  expect_refused(
    fit_with("Claims", c(1, 3), -1), "2 rows have a negative .* 1 and 3"
  )
  expect_refused(fit_with("Claims", 3, 1.5), "fractional .* row 3")
  expect_refused(fit_with("Paid", 5, "n/a"), "text .* row 5")
  expect_refused(fit_with("Paid", 5, Inf), "infinite .* row 5")
  expect_refused(fit_with("Paid", 2, 9), "payment with no claim: row 2")
  expect_refused(fit_with("Years", 3, 0), "zero exposure: row 3")
  expect_warning(fit <- fit_with("Paid", 3, 0), "no payment: row 3")
  expect_relative(mean(fit) * sum(policies$Years), 61.75, 1e-12)
  expect_refused(fit_count(c(0, 0), "abel"), "no claims")
  expect_refused(fit_claim(c(2, 2, 2), "gamma"), "same average")
})

test_that("rows that say nothing are left out with a message", {
  fit <- fit_with("Claims", 1, 1, policies[-4, ])
  expect_message(idle <- fit_with("Years", 4, 0), "neither exposure nor claims")
  expect_identical(coef(idle), coef(fit))
})

test_that("a blank amount without a claim is zero", {
  expect_silent(fit <- fit_with("Paid", c(2, 4), NA))
  expect_identical(fit, plain)
  skip_if_not_installed("insuranceData")
  cars <- get(utils::data(
    "dataCar", package = "insuranceData", envir = environment()
  ))
  cars$paid <- ifelse(cars$numclaims == 0, NA, cars$claimcst0)
  fit <- suppressMessages(fit_loss(cars, numclaims, paid, exposure))
  capital <- value_at_risk(with_exposure(fit, sum(cars$exposure)), 0.995)
  expect_relative(capital, 10.24e6, 5e-4)
})

test_that("the blank counts of a join are rows without claims", {
  joined <- policies
  joined$Claims[c(2, 4)] <- NA
  for (blank in c(0, NA)) {
    expect_message(
      fit <- fit_with("Paid", c(2, 4), blank, joined), "rows 2 and 4"
    )
    expect_identical(fit, plain)
  }
  expect_message(fit <- fit_with("Claims", 2, NA), "no payment: row 2")
  expect_identical(fit, plain)
  expect_message(fit <- fit_count(joined$Claims, "poisson"), "rows 2 and 4")
  expect_identical(mean(fit), 1.5)
})

test_that("a count that may be anything is left out with a warning", {
  expect_warning(fit <- fit_with(1:2, 2, NA), "count: row 2.*bias")
  expect_identical(fit, fit_with("Claims", 1, 1, policies[-2, ]))
  expect_warning(fit_with(1:3, c(2, 4), NA), "count: rows 2 and 4.*bias")
  expect_warning(fit <- fit_with("Claims", 3, NA), "count: row 3.*bias")
  expect_identical(fit, fit_with("Claims", 1, 1, policies[-3, ]))
  expect_warning(fit <- fit_count(c(0, 1, NA, 5), "poisson"), "bias")
  expect_identical(mean(fit), 2)
  expect_warning(fit <- fit_count(c(50, NA, 40), "poisson"), "bias")
  expect_identical(mean(fit), 45)
})

test_that("each part of a fit takes the rows that it can use", {
  without <- fit_with("Claims", 1, 1, policies[-3, ])
  expect_message(fit <- fit_with("Paid", 3, NA), "amount: row 3")
  expect_identical(fit$count, plain$count)
  expect_identical(fit$claim, without$claim)
  expect_warning(fit <- fit_with("Years", 3, NA), "exposure: row 3.*bias")
  expect_identical(fit$count, without$count)
  expect_identical(coef(fit$claim), coef(plain$claim))
  expect_identical(nrow(simulate(fit, seed = 1)), 5L)
  expect_warning(fit_count(1:3, "poisson", c(1, NA, 2)), "bias")
  expect_refused(suppressMessages(fit_with("Paid", 1:6, NA)), "lacks `total`")
  expect_message(
    fit <- fit_claim(c(3, NA, 8, 1), "lognormal", c(1, 4, 1, 1)), "row 2"
  )
  expect_identical(fit, fit_claim(c(3, 8, 1), "lognormal"))
})

test_that("a fit with unknown amounts and exposures works as any other", {
  withr::local_seed(2)
  years <- runif(3000, 0.5, 2)
  n <- rpois(3000, 0.8 * years)
  data <- data.frame(
    n, years, paid = rclaim(3000, claim_dist("gamma", 10, 80), n)
  )
  data$paid[runif(3000) < 0.5] <- NA
  data$years[1:100] <- NA
  quietly <- function(code) {
    suppressMessages(suppressWarnings(code, classes = "nefrisk_warning"))
  }
  for (method in c("moments", "mle")) {
    fit <- quietly(fit_loss(data, n, paid, years, "poisson", "gamma", method))
    expect_relative(unname(coef(fit)), c(0.8, 10, 80), 0.15)
    found <- risk_interval(fit, mean, 39)
    expect_true(found$lower < 8 && 8 < found$upper && found$failed == 0)
    expect_gt(gof_test(fit, 39)$p.value, 0.025)
    expect_relative(mean(simulate(fit, 10)$sim_1), 8 * mean(years), 0.1)
  }
  table <- quietly(compare_models(data, n, paid, years))
  expect_true(AIC(fit) %in% table$aic)
  bars <- ggplot2::layer_data(autoplot(fit), 1)
  expect_relative(
    sum(bars$ymax * (bars$xmax - bars$xmin)), mean(n[-(1:100)] > 0), 1e-9
  )
})

test_that("a totals row is never fitted silently", {
  summed <- rbind(policies, colSums(policies))
  expect_warning(fit <- fit_with("Claims", 1, 1, summed), "totals row")
  expect_identical(coef(fit), coef(plain))
  labelled <- cbind(rbind(policies, 1:3), Name = c(letters[1:6], "Total"))
  expect_warning(fit <- fit_with("Claims", 1, 1, labelled), "totals row")
  expect_identical(coef(fit), coef(plain))
})

test_that("nil claims warn of what they do to a count of the same rows", {
  paid <- rep(c(0, 100, 0, 250, 0, 400, 0, 700, 0, 1550), 4)
  overstated <- function(by) paste0("count\\s+of.*total\\s+by\\s+", by, "%")
  expect_warning(fit_claim(paid, "gamma"), overstated(100))
  expect_warning(
    fit_claim(paid, "gamma", weights = rep(c(1, 4), 20)), overstated(25)
  )
  rows <- data.frame(n = rep(1:2, 20), paid)
  expect_warning(
    fit <- fit_loss(rows, n, paid, count = "poisson", claim = "gamma"),
    overstated(50)
  )
  expect_relative(40 * mean(fit), sum(paid), 1e-9)
})
