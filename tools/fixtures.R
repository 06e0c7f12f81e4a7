# Saves one of each kind of law, model and fit in the installed package's
# format, with its answers. Run it from the top of the package, once for each
# format.

library(nefrisk)
helpers <- new.env(parent = asNamespace("nefrisk"))
sys.source("tests/testthat/helper-saved.R", helpers)
version <- get("format_version", helpers)

#' Save objects with their answers, unless their file exists
#'
#' @param objects List.
save_fixture <- function(objects) {
  path <- sprintf("tests/testthat/fixtures/format-%d.rds", version)
  if (file.exists(path)) {
    return(message(path, " exists, and must not change."))
  }
  saved <- lapply(objects, function(object) {
    list(object = object, answers = helpers$saved_answers(object))
  })
  saveRDS(saved, path, compress = "xz")
}

counts <- c(
  lapply(c("abel", "arcsine", "takacs", "negbin"), count_dist, 7, 90),
  list(count_dist("poisson", 3), count_dist("pig", 7, 90)),
  list(count_dist("binomial", 2, size = 5), count_dist("fixed", 3)),
  list(zero_modified(count_dist("negbin", 2, 5), 0.6)),
  list(with_exposure(zero_modified(count_dist("poisson", 2), 0), 3))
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
claims <- c(claims, list(
  claim_dist("exponential", 3), claim_dist("uniform", min = 1, max = 4),
  claim_dist("burr", shape1 = 2, shape2 = 3, scale = 5),
  claim_dist("loglogistic", shape = 3, scale = 5),
  claim_dist("pareto1", shape = 3, min = 5),
  claim_dist("gpd", shape = 0.2, scale = 5, location = 1),
  claim_dist("empirical", values = c(1, 2, 7), weights = 3:1),
  claim_scale(claims[[9L]], 2), claim_above(claims[[3L]], 4),
  claim_mixture(claims[c(1L, 9L)], 1:2),
  claim_splice(claims[[3L]], claims[[4L]], 6, 0.1)
))

set.seed(1)
years <- runif(60, 0.5, 2)
n <- rabel(60, 2 * years, 3 * years)
policies <- data.frame(n, years, paid = rclaim(60, claims[[6L]], n))
policies$area <- c("north", "south")
singles <- transform(policies, n = pmin(n, 1))
large <- ppoints(100)^-0.4
fits <- c(
  list(
    fit_loss(policies, n, paid, years, "abel", "stable"),
    fit_loss(policies, n, paid, NULL, "negbin", "gamma", "moments"),
    fit_count(n, "takacs"), fit_count(rep(4:6, 5), "arcsine"),
    fit_claim(policies$paid, "invgauss", n)
  ),
  lapply(c("pig", "zmnegbin"), fit_count, n = n),
  list(fit_count(0:3, "binomial", weights = c(5, 20, 20, 5))),
  lapply(
    c("lognormal", "pareto", "weibull", "burr", "gpd", "pareto1"), fit_claim,
    total = rlnorm(50)
  ),
  list(
    fit_claim(policies$paid, "lognormal", n),
    fit_claim(pmin(large, 9), "pareto", threshold = 1, censored = large > 9),
    fit_claim(0:2, "gamma", upper = c(1, 2, Inf), weights = c(50, 30, 20)),
    fit_splice(large, threshold = 1), fit_splice(large, "weibull", "pareto", 2)
  ),
  list(
    fit_loss(
      policies, n, paid, years, "negbin", "stable", "mle", ~ area, ~ area
    ),
    fit_loss(
      singles, n, paid, 1, "poisson", "lognormal", severity = ~ log(years)
    )
  )
)
portfolios <- list(
  portfolio(a = models[[1L]], b = fits[[1L]]),
  with_exposure(portfolio(models[3:4]), 2),
  with_shock(portfolio(with_shock(models[[1L]], 0.2), models[[5L]]), 0, 0.1),
  portfolio(with_shock(models[[1L]], 0.1, 0.1), models[[3L]]),
  book_model(fits[[length(fits)]]),
  book_model(fits[[length(fits) - 1L]], by = "area")
)

gross <- loss_model(count_dist("poisson", 3), claims[[4L]])
layer <- treaty(5, 10, 0.8, annual_retention = 2, reinstatements = c(0, 1))
first <- reinsure(gross, xl = treaty(5, 10), top = treaty(15, share = 0.5))
second <- reinsure(first$net, stop = treaty(0, Inf, 1, 20, 30))
covers <- list(
  layer, first, second, first$net, second$net, reinsure(gross, layer)$ceded,
  largest_claim(gross), portfolio(a = first$net, b = models[[1L]])
)

storms <- event_model(
  1:20 / 40, cbind(home = 20:1, farm = 3), sd = 2,
  most = c(50, Inf)[1:20 %% 2 + 1]
)
lines <- portfolio(motor = models[[1L]], storms = storms)
terms <- treaty(
  5, 10, 0.5, premium = 2, commission = 0.1, covers = "motor", franchise = TRUE
)
listing <- fit_listing(
  100 * ppoints(120)^-0.5, rep(2015:2020, 20), "poisson", "weibull",
  threshold = 100, inflation = 0.04
)
companies <- list(
  claim_dist("mbbefd", c = 3), claim_dist("beta", shape1 = 2, shape2 = 5),
  storms, lines, with_copula(lines, 0.3, 4), loss_mixture(models[1:2], 1:2),
  reinsure(lines, terms), reinsure(lines, terms)$net_cost, listing,
  predictive_model(listing, times = 20),
  fit_tweedie(policies, paid, years, ~area)
)
save_fixture(c(counts, claims, models, fits, portfolios, covers, companies))
