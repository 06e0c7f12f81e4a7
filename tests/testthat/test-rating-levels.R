# Policies in three zones and two uses, with no claims where `empty` holds.
claimless_policies <- function(empty, size = 3000) {
  rows <- data.frame(
    zone = rep_len(c("a", "b", "c"), size), use = rep_len(c("x", "y"), size),
    years = stats::runif(size, 0.2, 1)
  )
  rows$n <- stats::rnbinom(size, 2 * rows$years, mu = 0.4 * rows$years) *
    !eval(empty, rows)
  rows$paid <- stats::rgamma(size, 2 * rows$n, 0.001)
  rows
}

fit_zones <- function(rows, count = "poisson", ...) {
  fit_loss(rows, "n", "paid", "years", count, "gamma", ...)
}

test_that("a tariff is fitted whichever of its levels have no claims", {
  withr::local_seed(1)
  empties <- expression(
    zone == "a", zone != "c", zone == "a" & use == "x",
    zone == "b" & use == "x", zone == "a" | use == "x"
  )
  formulas <- list(~ zone * use, ~ ordered(zone) * use, ~ zone:use)
  for (empty in empties) {
    rows <- claimless_policies(empty)
    claims <- ave(rows$n, rows$zone, rows$use, FUN = sum)[1:6]
    rates <- claims / ave(rows$years, rows$zone, rows$use, FUN = sum)[1:6]
    cells <- transform(rows[1:6, ], years = 1)
    for (formula in formulas) {
      for (count in c("negbin", "poisson")) {
        fit <- suppressWarnings(fit_zones(rows, count, frequency = formula))
        found <- predict(fit, cells, "count", se.fit = TRUE)
        expect_lt(max(abs(found$fit - rates)), 1e-7)
      }
      seen <- claims > 0
      expect_relative(found$se.fit[seen], (rates / sqrt(claims))[seen], 1e-3)
    }
  }
})

test_that("a first level without claims warns, and spares the others", {
  withr::local_seed(2)
  rows <- claimless_policies(quote(zone == "a"))
  expect_warning(fit <- fit_zones(rows, frequency = ~zone), "relevel")
  claims <- tapply(rows$n, rows$zone, sum)
  rates <- claims / tapply(rows$years, rows$zone, sum)
  expect_relative(
    autoplot(fit)$data$estimate[2:3], c(1, rates[["c"]] / rates[["b"]]), 1e-7
  )
  drawn <- replicate(400, sum(coef(drawn_part(fit$count))[1:2]))
  expect_relative(sd(drawn), 1 / sqrt(claims[["b"]]), 0.12)
  expect_relative(mean(book_model(fit, by = "zone")), sum(rows$paid), 1e-7)
})

test_that("a severity warns of levels and cells without claims", {
  withr::local_seed(3)
  rows <- claimless_policies(quote(use == "x"))
  expect_warning(fit <- fit_zones(rows, severity = ~ use + zone), "commonest")
  means <- tapply(rows$paid, rows$zone, sum) / tapply(rows$n, rows$zone, sum)
  expect_relative(predict(fit, rows[1:6, ], "claim"), rep(means, 2), 1e-7)
  rows <- claimless_policies(quote(zone == "a" & use == "x"))
  expect_warning(fit_zones(rows, severity = ~ zone * use), "\"a:x\"")
})

test_that("a factor's own contrasts are kept, or dropped with a warning", {
  withr::local_seed(4)
  rows <- claimless_policies(FALSE)
  rows$zone <- factor(rows$zone, c("a", "b", "unused", "c"))
  contrasts(rows$zone) <- contr.sum(4)
  expect_warning(fit_zones(rows, frequency = ~zone), "contrasts of zone")
  contrasts(rows$zone, 1) <- cbind(trend = 1:4)
  expect_no_warning(fit <- fit_zones(rows, frequency = ~zone))
  expected <- glm(n ~ as.integer(zone), poisson, rows, offset = log(years))
  expect_relative(unname(coef(fit$count)), unname(coef(expected)), 1e-6)
  contrasts(rows$zone) <- "contr.sum"
  expect_no_warning(fit_zones(rows, frequency = ~zone))
})

test_that("anova() warns of a test that it does not make", {
  withr::local_seed(5)
  rows <- claimless_policies(FALSE, 600)
  small <- fit_zones(rows)
  large <- fit_zones(rows, frequency = ~zone)
  expect_warning(anova(small, large, test = "F"), "chi-squared")
  expect_warning(anova(large, test = "Rao"), "not offered")
  expect_no_warning(anova(small, large, test = "Chi"))
  expect_no_warning(anova(small, large, test = "LRT"))
  claims <- 1 + qexp(ppoints(50))
  whole <- despite_misfit(fit_claim(claims, "gamma"))
  above <- fit_claim(claims, "exponential", threshold = 1)
  expect_warning(anova(above, whole), "same records")
})

test_that("a book refuses too many segments before it makes any", {
  withr::local_seed(6)
  rows <- claimless_policies(FALSE, 1200)
  fit <- fit_zones(rows, frequency = ~zone)
  expect_refused(book_model(fit, by = "years"), "not 1200: `by` has")
})
