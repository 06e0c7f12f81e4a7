policies <- withr::with_seed(1, made_up_policies(2000))
claimed <- policies[policies$n > 0, ]
tight <- list(epsilon = 1e-13, maxit = 100)
tariff <- despite_misfit(fit_loss(
  policies, n, paid, years, "poisson", "gamma",
  frequency = ~ area * new + band + poly(age, 2) + year,
  severity = ~ area + new + band + age
))
counts <- glm(
  n ~ area * new + band + poly(age, 2) + year, poisson, policies,
  offset = log(years), control = tight
)
claims <- glm(
  paid / n ~ area + new + band + age, Gamma("log"), claimed,
  weights = n, control = tight
)
pairs <- list(list(tariff$count, counts), list(tariff$claim, claims))

test_that("the formula, frame and matrix are those of glm()", {
  for (pair in pairs) {
    ours <- pair[[1]]
    theirs <- pair[[2]]
    # A fit holds its terms in the order of their coefficients.
    expect_setequal(labels(terms(formula(ours))), labels(terms(theirs)))
    expect_identical(formula(ours)[[2]], formula(theirs)[[2]])
    for (name in c("factors", "term.labels", "response", "predvars")) {
      expect_equal(attr(terms(ours), name), attr(terms(theirs), name))
    }
    frame <- model.frame(ours)
    expect_identical(dimnames(frame), dimnames(model.frame(theirs)))
    expect_equal(frame, model.frame(theirs), ignore_attr = TRUE)
    expect_equal(model.matrix(ours), model.matrix(theirs))
    expect_equal(model.matrix(terms(ours), frame), model.matrix(theirs))
    expect_equal(
      model.matrix(ours, data = claimed[5:3, ])[, ],
      model.matrix(theirs)[rownames(claimed)[5:3], ]
    )
  }
  expect_equal(formula(tariff$claim), formula(claims), ignore_attr = TRUE)
})

test_that("so are the deviance, residuals and predictions", {
  for (pair in pairs) {
    ours <- pair[[1]]
    theirs <- pair[[2]]
    expect_equal(deviance(ours), deviance(theirs))
    expect_equal(df.residual(ours), df.residual(theirs))
    for (type in c("deviance", "pearson")) {
      expect_equal(
        c(stats::na.omit(residuals(ours, type))),
        unname(residuals(theirs, type)), tolerance = 1e-6
      )
    }
    for (type in c("link", "response")) {
      expect_equal(
        predict(ours, type = type), unname(predict(theirs, type = type)),
        tolerance = 1e-6
      )
    }
  }
  expect_equal(
    predict(tariff$count, policies[1:9, ], "link", se.fit = TRUE),
    predict(counts, policies[1:9, ], "link", se.fit = TRUE)[1:2],
    tolerance = 1e-5, ignore_attr = TRUE
  )
  expect_equal(extractAIC(tariff$count, k = 5), extractAIC(counts, k = 5))
  expect_equal(extractAIC(tariff$claim), c(claims$rank, AIC(tariff$claim)))
  expect_identical(predict(tariff, type = "response"), predict(tariff))
})

test_that("other laws have the deviance of their variance function", {
  skip_if_not_installed("MASS")
  fit <- despite_misfit(update(
    tariff, count = "negbin", claim = "invgauss",
    frequency = ~ area + age, severity = ~area
  ))
  family <- MASS::negative.binomial(fit$count$size)
  other <- suppressWarnings(glm(
    n / years ~ area + age, family, policies, weights = years, control = tight
  ))
  # That family takes log(1 / mean) for a rate between 0 and 1.
  rate <- policies$n / policies$years
  short <- sum((2 * policies$n * log(rate))[rate > 0 & rate < 1])
  expect_equal(deviance(fit$count), deviance(other) + short)
  other <- glm(
    paid / n ~ area, inverse.gaussian("log"), claimed, weights = n,
    control = tight, start = c(5, 0, 0)
  )
  expect_equal(deviance(fit$claim), deviance(other))

  rows <- policies[1:60, ]
  abel <- despite_misfit(fit_count(3 * rows$n, "abel"))
  variance <- function(m) m * (1 + m / abel$size)^2
  units <- vapply(3 * rows$n, function(n) {
    integrate(function(m) (n - m) / variance(m), abel$mean, n)$value
  }, 0)
  expect_equal(deviance(abel), 2 * sum(units), tolerance = 1e-6)

  singles <- claimed[claimed$n == 1, ]
  fit <- despite_misfit(suppressMessages(fit_loss(
    singles, n, paid, NULL, "poisson", "lognormal", severity = ~ area + age
  )))
  other <- lm(log(paid) ~ area + age, singles)
  expect_equal(deviance(fit$claim), deviance(other), tolerance = 1e-6)
  expect_equal(
    predict(fit$claim, type = "link"), unname(fitted(other)), tolerance = 1e-6
  )
})

test_that("drop1() and add1() give the tables of glm()", {
  expect_table <- function(ours, theirs, columns = names(theirs)) {
    expect_identical(rownames(ours), rownames(theirs))
    expect_equal(
      as.matrix(ours[columns]), as.matrix(theirs[columns]), tolerance = 1e-6
    )
  }
  scope <- ~ . + band:new + I(age > 40) + factor(year %% 3)
  # Six years have five contrasts, and the trend is one of them.
  expect_identical(add1(tariff$count, "factor(year)")$Df, c(NA, 4))
  expect_table(
    drop1(tariff$count, test = "Chisq"), drop1(counts, test = "Chisq")
  )
  expect_table(
    drop1(tariff$count, ~ band + area, k = 7),
    drop1(counts, ~ band + area, k = 7)
  )
  expect_table(
    add1(tariff$count, scope, test = "LRT"), add1(counts, scope, test = "LRT")
  )
  columns <- c("Df", "Deviance", "F value", "Pr(>F)")
  expect_table(
    drop1(tariff$claim, test = "F"), drop1(claims, test = "F"), columns
  )
  expect_table(
    add1(tariff$claim, scope, test = "F"), add1(claims, scope, test = "F"),
    columns
  )
  smaller <- despite_misfit(update(tariff, severity = ~ . - age))
  table <- drop1(tariff$claim, "age", test = "LRT")
  expect_equal(table$AIC[[2]], AIC(smaller$claim))
  expect_equal(table$LRT[[2]], 2 * c(logLik(tariff) - logLik(smaller)))
})

test_that("step() takes the path of glm(), with the caller's variables", {
  k <- 60
  scope <- ~ . + I(age > k) + band:new
  ours <- step(tariff$count, scope, trace = 0)
  theirs <- step(update(counts, formula(counts)), ~ . + I(age > 60) + band:new,
    trace = 0
  )
  expect_gt(nrow(ours$anova), 2)
  expect_equal(ours$anova[-1], theirs$anova[-1], ignore_attr = TRUE)
  whole <- despite_misfit(update(tariff, frequency = formula(ours)))
  expect_equal(fitted(whole$count), unname(fitted(theirs)), tolerance = 1e-6)

  none <- update(tariff$count, ~1)
  expect_equal(coef(none), coef(update(counts, . ~ 1)))
  forward <- step(none, ~ area + I(age > k), direction = "forward", trace = 0)
  expect_equal(
    AIC(forward), AIC(update(counts, . ~ area + I(age > 60)))
  )
})

test_that("a part without factors, or without a deviance, can be stepped", {
  fit <- update(tariff, count = "pig", frequency = ~ area + band, severity = ~1)
  expect_identical(labels(terms(step(fit$count, trace = 0, k = 8))), "area")
  expect_named(drop1(fit$count), c("Df", "AIC"))
  expect_equal(deviance(fit$claim), claims$null.deviance)
  chosen <- step(fit[["claim"]], ~ area + age, trace = 0)
  expect_setequal(labels(terms(chosen)), c("area", "age"))
  expect_refused(deviance(fit$count), "no deviance.*AIC")
  expect_refused(drop1(fit$count, test = "F"), "no deviance")
  expect_false(".hat" %in% names(augment(fit$count)))
})

test_that("update() of a part is that of glm()", {
  half <- policies[1:1000, ]
  expect_equal(
    coef(update(tariff$count, . ~ . - band - poly(age, 2), data = half)),
    coef(update(counts, . ~ . - band - poly(age, 2), data = half))
  )
  ours <- update(tariff$claim, "~ . - band + year")
  theirs <- update(claims, ~ . - band + year)
  expect_equal(coef(ours)[names(coef(theirs))], coef(theirs), tolerance = 1e-6)
  expect_refused(update(tariff$count, paid ~ .), "cannot change the response")
  expect_refused(update(tariff$count, claim = "gamma"), "Name what to change")
})

test_that("augment() gives the columns of broom", {
  skip_if_not_installed("broom")
  for (pair in pairs) {
    theirs <- as.data.frame(broom::augment(pair[[2]]))
    added <- setdiff(grep("^[.]", names(theirs), value = TRUE), ".rownames")
    expect_equal(
      broom::augment(pair[[1]])[added], theirs[added],
      tolerance = 1e-5, ignore_attr = TRUE
    )
  }
})

test_that("augment() keeps the rows that it is given", {
  shown <- augment(tariff$claim, policies, type.predict = "response")
  expect_identical(shown[names(claimed)], claimed)
  expect_equal(shown$.fitted, unname(fitted(claims)), tolerance = 1e-6)
  expect_equal(shown$.cooksd, unname(cooks.distance(claims)), tolerance = 1e-5)
  expect_named(
    augment(tariff$count, newdata = policies[1:2, ], se_fit = TRUE),
    c(names(policies), ".fitted", ".se.fit")
  )
  expect_refused(augment(tariff$count, policies[1:2, ]), "newdata")
})

test_that("a whole fit says how to name a part, and bad scopes are refused", {
  methods <- list(
    formula, terms, model.frame, model.matrix, deviance, df.residual, drop1,
    add1, step, augment, function(fit) predict(fit, type = "link"),
    function(fit) residuals(fit, "deviance")
  )
  for (method in methods) expect_refused(method(tariff), "fit\\$count")
  expect_refused(drop1(tariff$count, "colour"), "colour.*lacks")
  expect_refused(add1(tariff$count, ~ . + colour), "colour")
  expect_refused(add1(tariff$count, ~.), "no term to add")
  expect_refused(add1(tariff$count, ~area), "must keep")
  expect_refused(drop1(tariff$count, test = "Rao"), "Choose from")
  expect_refused(drop1(tariff$claim, scale = 2), "`scale` must be 0")
  expect_refused(add1(fit_count(policies$n, "negbin"), ~age), "keep their data")
})

test_that("a saved fit holds its data once, and nothing of its caller", {
  size <- function(x) length(serialize(x, NULL))
  policies$note <- sprintf("%0500d", seq_len(nrow(policies)))
  fits <- local({
    ballast <- stats::runif(1e6)
    cut <- 50
    fit <- update(tariff, data = policies, count = "negbin")
    list(
      fit, step(fit$claim, ~ . + I(age > cut), trace = 0),
      step(update(fit$count, ~ I(age > cut)), trace = 0)
    )
  })
  for (fit in fits) expect_lt(size(fit), 1.9 * size(policies))
})

test_that("a binomial fit has the standard error of its mean", {
  n <- withr::with_seed(1, stats::rbinom(200, 12, 0.3))
  fit <- fit_count(n, "binomial")
  found <- predict(fit, se.fit = TRUE)
  expect_equal(found$se.fit, rep(sqrt(fit$variance / 200), 200))
  modified <- predict(fit_count(n, "zmbinomial"), se.fit = TRUE)
  expect_relative(modified$se.fit[[1]], stats::sd(n) / sqrt(200), 0.05)
})
