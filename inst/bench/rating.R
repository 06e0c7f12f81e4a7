heading("Rating factors")

# Policies with eight factors and a number, which make 54 coefficients.
make_policies <- quote({
  sizes <- c(a = 20, b = 12, c = 8, d = 6, e = 5, f = 4, g = 3, h = 2)
  policies <- data.frame(lapply(sizes, function(levels) {
    factor(sample.int(levels, size, TRUE))
  }))
  policies$value <- stats::rnorm(size)
  policies$years <- stats::runif(size, 0.1, 1)
  predictor <- function(spread) {
    effects <- lapply(policies[names(sizes)], function(x) {
      stats::rnorm(nlevels(x), 0, spread)[x]
    })
    Reduce(`+`, effects) + spread * policies$value
  }
  means <- policies$years * exp(predictor(0.2) - 1.6)
  policies$n <- stats::rnbinom(size, 1.5, mu = means)
  policies$paid <- stats::rgamma(
    size, 0.7 * policies$n
  ) * exp(7 + predictor(0.15))
  factors <- ~ a + b + c + d + e + f + g + h + value
})
fit_policies <- quote(fit_loss(
  policies, n, paid, NULL, "negbin", "gamma",
  frequency = stats::update(factors, ~ . + offset(log(years))),
  severity = factors
))

size <- 5e5
eval(make_policies)
ours <- timed(function() eval(fit_policies), 2)
formula <- stats::update(factors, n ~ . + offset(log(years)))
same_slope <- function(theirs) {
  abs(coef(ours$value$count)[["value"]] - coef(theirs$value)[["value"]]) < 1e-6
}
theirs <- timed(function() MASS::glm.nb(formula, policies))
report(
  "500,000 policies, counts and claims", "glm.nb, counts alone", ours, theirs,
  50, same_slope(theirs)
)
claimed <- subset(policies, n > 0)
sizes_formula <- stats::update(factors, paid / n ~ .)
sizes_peer <- timed(function() {
  stats::glm(sizes_formula, stats::Gamma("log"), claimed, n)
})
both <- list(seconds = theirs$seconds + sizes_peer$seconds)
gap <- coef(ours$value$claim)[["value"]] - coef(sizes_peer$value)[["value"]]
report("the same", "glm.nb and glm", ours, both, NA, abs(gap) < 1e-3)
if (requireNamespace("fixest", quietly = TRUE)) {
  theirs <- timed(function() {
    fixest::fenegbin(
      n ~ value | a + b + c + d + e + f + g + h, policies,
      offset = ~ log(years), nthreads = 1L, notes = FALSE
    )
  })
  report(
    "the same", "fenegbin, counts alone", ours, theirs, 10, same_slope(theirs)
  )
}

tariff <- fit_loss(
  policies, n, paid, years, "poisson", "gamma",
  frequency = factors, severity = factors
)
peer <- stats::glm(formula, stats::poisson, policies)
ours <- timed(function() stats::drop1(tariff$count), 2)
theirs <- timed(function() stats::drop1(peer))
report(
  "drop1() of nine terms, the same counts", "glm, Poisson", ours, theirs, 20,
  all.equal(ours$value$AIC, theirs$value$AIC)
)
# The two AICs differ, as glm() takes its dispersion from the residuals.
ours <- timed(function() stats::drop1(tariff$claim), 2)
theirs <- timed(function() stats::drop1(sizes_peer$value))
report(
  "drop1() of nine terms, the same claims", "glm, gamma", ours, theirs, 20,
  stats::cor(ours$value$AIC, theirs$value$AIC) > 0.999
)
rm(policies, claimed, theirs, ours, tariff, peer, sizes_peer)

if (requireNamespace("mgcv", quietly = TRUE) &&
      requireNamespace("insuranceData", quietly = TRUE)) {
  # tw() looks for its density on the search path.
  suppressMessages(library(mgcv))
  utils::data("dataCar", package = "insuranceData")
  ours <- timed(function() {
    suppressWarnings(
      fit_tweedie(dataCar, claimcst0, exposure, ~ factor(agecat) + area)
    )
  }, 2)
  theirs <- timed(function() {
    mgcv::gam(
      claimcst0 / exposure ~ factor(agecat) + area, mgcv::tw(), dataCar,
      weights = exposure
    )
  })
  # The two powers differ, as mgcv's weights multiply the log likelihood.
  report(
    "Tweedie, 67,856 policies", "mgcv, gam with tw", ours, theirs, 10,
    max(abs(coef(ours$value) - coef(theirs$value))) < 0.01
  )
}

cat(sprintf("\n%-52s %9s %9s\n", "", "ms", "peak MB"))
for (size in c(5e5, 5e6)) {
  setup <- bquote({
    size <- .(size)
    .(make_policies)
  })
  print_cost("fit_loss, %s policies", size, cost(setup, fit_policies))
}
setup <- bquote({
  size <- 1e6
  .(make_policies)
})
found <- cost(
  setup, quote(suppressWarnings(fit_tweedie(policies, paid, years, factors)))
)
print_cost("fit_tweedie, %s policies", 1e6, found)
for (size in c(1e6, 5e6)) {
  setup <- bquote({
    size <- .(size)
    .(make_policies)
    fit <- .(fit_policies)
  })
  found <- cost(setup, quote(value_at_risk(book_model(fit), 0.995)))
  print_cost("book and value at risk, %s policies", size, found)
}
