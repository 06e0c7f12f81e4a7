fit_on <- function(rows, ...) {
  despite_misfit(
    fit_loss(rows, "n", "paid", ..., count = "poisson", claim = "gamma")
  )
}

test_that("a term keeps the meaning that its whole column gave it", {
  withr::local_seed(1)
  rows <- made_up_policies(1500)
  rows$age <- round(rows$age)
  centred <- function(x) x - mean(x)
  formulas <- list(
    ~ I(age - mean(age)), ~ I(scale(age)^2), ~ log(age / max(age)):area,
    ~ I(age > median(age)), ~ pmin(age, quantile(age, 0.2)), ~ cut(age, 3),
    ~ cut(age, quantile(age), include.lowest = TRUE), ~ rank(age),
    ~ centred(age), ~ ave(age, area), ~ as.numeric(factor(year)),
    ~ as.integer(band), ~ ecdf(age)(age), ~ poly(centred(age), 2),
    ~ area + offset(log(age / mean(age))), ~ relevel(factor(year), "2015")
  )
  young <- which(rows$age < 40 & rows$year > 2017 & rows$band > 2)
  for (formula in formulas) {
    fit <- fit_on(rows, years, frequency = formula, severity = formula)
    own <- predict(fit)[young]
    expect_no_warning(found <- predict(fit, droplevels(rows[young, ])))
    expect_relative(found, own, 1e-9)
    expect_relative(predict(fit, rows[young[[1]], ]), own[[1]], 1e-9)
  }
  fit <- fit_on(rows, frequency = ~ I(age - mean(age)))
  rates <- fitted(glm(n ~ age, poisson, rows))[young]
  expect_relative(
    mean(book_model(fit, rows[young, ])),
    sum(rates) * sum(rows$paid) / sum(rows$n), 1e-7
  )
  ends <- risk_interval(fit, function(fit) predict(fit, rows[1, ], "count"), 19)
  expect_relative(c(ends$lower, ends$upper), rep(ends$estimate, 2), 0.25)
  fit$count$design$pins <- NULL
  expect_relative(predict(fit, rows[young, ], "count"), unname(rates), 1e-7)
})

test_that("rows unlike any fitted one get the fit's meaning, or a warning", {
  withr::local_seed(2)
  rows <- made_up_policies(1000)
  new <- data.frame(age = c(20.5, 21.5, 90))
  counts <- function(formula, new) {
    predict(fit_on(rows, frequency = formula), new, "count")
  }
  expect_relative(
    counts(~ I((age - mean(age)) / sd(age)), new),
    unname(predict(glm(n ~ age, poisson, rows), new, "response")), 1e-7
  )
  lowest <- rows$age < min(rows$age) + diff(range(rows$age)) / 3
  expect_relative(
    counts(~ cut(age, 3), new[1:2, , drop = FALSE]),
    rep(mean(rows$n[lowest]), 2), 1e-7
  )
  expect_warning(counts(~ rank(age), new), "rank\\(age\\)` depends")
  expect_warning(
    counts(~ cut(age, quantile(age), FALSE, TRUE), new), "1 row of"
  )
  expect_refused(suppressWarnings(counts(~ rows$age, new)), "not a column")
  fit <- fit_on(rows, frequency = ~ seq_along(year))
  expect_identical(predict(fit, rows), predict(fit))
  expect_warning(predict(fit, rows[11:20, ]), "seq_along")
})

test_that("an exposure keeps the meaning that its whole column gave it", {
  withr::local_seed(3)
  rows <- made_up_policies(500)
  short <- which(rows$years < 0.4)
  expected <- sum(rows$n) * rows$years[short] / sum(rows$years)
  share <- function(x) x / sum(x)
  fits <- list(
    fit_on(rows, years / mean(years)), fit_on(rows, YEARS / max(YEARS)),
    fit_on(rows, share(years))
  )
  for (fit in fits) {
    expect_relative(predict(fit, rows[short, ], "count"), expected, 1e-9)
  }
  counts <- predict(fit_on(rows, rep(1, length(n))), rows[short, ], "count")
  expect_relative(counts, rep(mean(rows$n), length(short)), 1e-9)
})

test_that("terms that work row by row keep nothing, and none a workspace", {
  withr::local_seed(4)
  rows <- made_up_policies(300)
  formula <- ~ log(age) + factor(year) + poly(scale, 2) + I(area == "west")
  fit <- fit_on(rows, years / 2, frequency = formula)
  expect_true(all(lengths(fit$count$design$pins) == 0))
  expect_null(fit$count$recipe$pin)
  saved <- function(ballast) {
    centred <- function(x) x - mean(x)
    formula <- ~ centred(age) + I(year - mean(year))
    length(serialize(fit_on(rows, frequency = formula), NULL))
  }
  expect_identical(saved(runif(1e5)), saved(1))
})
