policies <- withr::with_seed(1, made_up_policies(3000))
tariff <- fit_loss(
  policies, n, paid, years, "negbin", "gamma",
  frequency = ~ area + age, severity = ~ area + age
)

test_that("predictions and their errors are those of glm()", {
  fit <- despite_misfit(update(tariff, count = "poisson"))
  other <- glm(n ~ area + age, poisson, policies, offset = log(years))
  new <- data.frame(area = c("west", "north"), age = c(20, 70), years = 2:3)
  counts <- predict(fit, new, "count", se.fit = TRUE)
  expect_equal(
    counts, predict(other, new, "response", se.fit = TRUE)[1:2],
    tolerance = 1e-5, ignore_attr = TRUE
  )
  claims <- predict(fit, new[1:2], "claim", se.fit = TRUE)
  losses <- predict(fit, new, se.fit = TRUE)
  expect_equal(losses$fit, counts$fit * claims$fit)
  share <- function(found) (found$se.fit / found$fit)^2
  expect_equal(share(losses), share(counts) + share(claims))
  expect_identical(fitted(fit), predict(fit, policies))

  table <- tidy(fit$count, conf.int = TRUE, exponentiate = TRUE)
  expect_equal(
    as.matrix(table[c("conf.low", "conf.high")]), exp(confint.default(other)),
    tolerance = 1e-5, ignore_attr = TRUE
  )
  expect_equal(
    table$p.value, coef(summary(other))[, 4], tolerance = 1e-4,
    ignore_attr = TRUE
  )
  expect_equal(anova(fit$count)$Chisq, anova(other)$Deviance)
  expect_output(print(summary(fit)), "claim_areawest")
})

test_that("update() and anova() compare formulas", {
  cut <- 50
  more <- update(tariff, frequency = ~ . + I(age > cut), severity = ~ . - age)
  direct <- fit_loss(
    policies, n, paid, years, "negbin", "gamma",
    frequency = ~ area + age + I(age > 50), severity = ~area
  )
  expect_identical(unname(coef(more)), unname(coef(direct)))
  plain <- update(tariff, frequency = ~1, severity = ~1)
  expect_identical(plain, fit_loss(policies, n, paid, years, "negbin", "gamma"))
  table <- anova(plain, tariff)
  expect_equal(table$Df[[2]], 6)
  expect_equal(table$Chisq[[2]], 2 * c(logLik(tariff) - logLik(plain)))
  expect_refused(anova(tariff, update(tariff, data = policies[-1, ])), "same")
  ranks <- compare_models(
    policies, n, paid, years, frequency = ~ area + age, severity = ~ area + age
  )
  own <- ranks$count == "negbin" & ranks$claim == "gamma"
  expect_equal(ranks$aic[own], AIC(tariff))
})

test_that("residuals of data drawn from the fit are standard normal", {
  withr::local_seed(2)
  singles <- made_up_policies(1500, lognormal_claim(0, 1), most = 1)
  fits <- list(
    tariff, despite_misfit(update(tariff, count = "abel", claim = "invgauss")),
    update(tariff, data = singles, count = "poisson", claim = "lognormal")
  )
  for (fit in fits) {
    fit$data <- fit$count$data <- fit$claim$data <-
      simulate_rows(fit, fit$data)
    for (part in list(fit, fit$count, fit$claim)) {
      expect_gt(ks.test(stats::na.omit(residuals(part)), pnorm)$p.value, 0.002)
    }
  }
  drawn <- rowMeans(simulate(tariff, 200))
  expect_relative(
    tapply(drawn, policies$area, sum),
    tapply(fitted(tariff), policies$area, sum), 0.02
  )
})

test_that("the checks pass a true model, and fail a wrong one", {
  withr::local_seed(3)
  expect_gt(min(diagnose(tariff)$p_value), 0.01)
  expect_gt(gof_test(tariff, 19)$p.value, 0.05)
  wrong <- despite_misfit(update(tariff, claim = "invgauss"))
  expect_identical(gof_test(wrong, 19)$p.value, 0.05)
  policies$paid[[which(policies$n == 1)[[1]]]] <- 3e4
  expect_warning(update(tariff, data = policies), "30,000")
})

test_that("an interval varies the estimates, and keeps the book", {
  withr::local_seed(4)
  figures <- function(fit) {
    c(
      predict(fit, policies[1, ]), sum(fit$data$exposure), mean(book_model(fit))
    )
  }
  ends <- risk_interval(tariff, figures, 99)
  widths <- ends$upper - ends$lower
  error <- predict(tariff, policies[1, ], se.fit = TRUE)$se.fit
  expect_relative(widths[[1]], 4.3 * error, 0.25)
  expect_identical(widths[[2]], 0)
})

test_that("the plots show the fit's own relativities and totals", {
  shown <- autoplot(tariff)$data
  areas <- shown[shown$panel == "frequency: area", ]
  table <- tidy(tariff$count, conf.int = TRUE, exponentiate = TRUE)
  expect_equal(areas$estimate, c(1, table$estimate[2:3]))
  expect_equal(areas$lower, c(1, table$conf.low[2:3]))
  expect_equal(
    areas$volume, c(tapply(policies$years, policies$area, sum)),
    ignore_attr = TRUE
  )
  bands <- autoplot(tariff, "calibration")$data
  expect_identical(nrow(bands), 20L)
  expect_lt(max(abs(bands$actual - bands$expected) / bands$reach), 1.6)
  for (type in c("relativities", "calibration")) {
    expect_no_warning(ggplot2::ggplot_build(autoplot(tariff, type)))
  }
})

test_that("a saved fit predicts in a new process, without its caller", {
  skip_on_cran()
  make <- function() {
    ballast <- runif(1e6)
    knot <- 40
    older <- function(x) pmax(x - knot, 0) + 0 * length(sum)
    months <- 12
    fit <- fit_loss(
      policies, n, paid, policies$years * months, "poisson", "gamma",
      frequency = ~ poly(age, 2) + older(age), severity = ~ I(age > knot)
    )
    list(fit, length(ballast))[[1]]
  }
  fit <- despite_misfit(make())
  path <- withr::local_tempfile()
  saveRDS(list(fit, policies[9:1, ]), path, compress = FALSE)
  expect_lt(file.size(path), 2e6)
  code <- sprintf(
    "library(nefrisk); saveRDS(do.call(predict, readRDS(%1$s)), %1$s)",
    deparse(path)
  )
  system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)))
  expect_equal(readRDS(path), fitted(fit)[9:1])
})

test_that("where a model is wanted, the error points to book_model()", {
  expect_refused(value_at_risk(tariff, 0.99), "book_model")
  expect_refused(portfolio(a = tariff), "book_model")
  expect_refused(loss_model(tariff$count, case_claim()), "book_model")
  expect_refused(mean(tariff), "book_model")
  expect_refused(quantile(tariff$claim), "book_model")
})
