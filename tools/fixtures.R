# Saves one of each kind of law, model and fit in the installed package's
# format, with its answers. Run it from the top of the package, once for each
# format.

library(nefrisk)
helpers <- new.env(parent = asNamespace("nefrisk"))
sys.source("tests/testthat/helper-saved.R", helpers)
version <- get("format_version", helpers)
path <- sprintf("tests/testthat/fixtures/format-%d.rds", version)
if (file.exists(path)) stop(path, " exists, and must not change.")

counts <- c(
  lapply(c("abel", "arcsine", "takacs", "negbin"), count_dist, 7, 90),
  list(count_dist("poisson", 3))
)
claims <- c(
  lapply(
    c("gamma", "invgauss", "lognormal", "pareto", "weibull"), claim_dist, 5, 80
  ),
  list(
    claim_dist("stable", 5, 80, alpha = 0.3),
    claim_dist("empirical", values = c(1, 2, 2, 7)),
    claim_dist("custom", cdf = function(y) 1 - exp(-y / 4)),
    claim_layer(claim_dist("pareto", shape = 2.5, scale = 30), 10, 100),
    claim_layer(claim_dist("gamma", 5, 80), 2, 10, "retained")
  )
)
models <- Map(loss_model, counts, claims)

set.seed(1)
years <- runif(60, 0.5, 2)
n <- rabel(60, 2 * years, 3 * years)
policies <- data.frame(n, years, paid = rclaim(60, claims[[6L]], n))
fits <- c(
  list(
    fit_loss(policies, n, paid, years, "abel", "stable"),
    fit_loss(policies, n, paid, NULL, "negbin", "gamma", "moments"),
    fit_count(n, "takacs"), fit_count(rep(4:6, 5), "arcsine"),
    fit_claim(policies$paid, "invgauss", n)
  ),
  lapply(c("lognormal", "pareto", "weibull"), fit_claim, total = rlnorm(50))
)
portfolios <- list(
  portfolio(a = models[[1L]], b = fits[[1L]]),
  with_exposure(portfolio(models[3:4]), 2)
)

saved <- lapply(c(counts, claims, models, fits, portfolios), function(object) {
  list(object = object, answers = helpers$saved_answers(object))
})
saveRDS(saved, path, compress = "xz")
