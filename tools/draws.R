# Prints a checksum of seeded draws from each sampler, so that two builds of the
# package can be held against each other.

library(nefrisk)
counts <- c(
  lapply(c("abel", "arcsine", "takacs", "negbin", "pig"), count_dist, 7, 90),
  list(count_dist("poisson", 300), count_dist("binomial", 40, size = 90))
)
claims <- c(
  lapply(
    c("gamma", "invgauss", "lognormal", "pareto", "weibull"), claim_dist, 5, 80
  ),
  list(
    claim_dist("stable", 5, 80, alpha = 0.3),
    claim_layer(claim_dist("burr", shape1 = 2, shape2 = 3, scale = 5), 1, 9)
  )
)
models <- Map(loss_model, counts, claims)
shocked <- with_shock(portfolio(models[1:4]), 0.1, 0.1)
net <- reinsure(shocked, treaty(10, 20, reinstatements = 1))$net

set.seed(1)
draws <- c(
  lapply(counts, rcount, n = 1e4), lapply(claims, rclaim, n = 4e5),
  lapply(c(models, list(shocked, net)), rloss, n = 1e4),
  lapply(c(models, list(shocked, net)), function(model) {
    tail_prob(model, 2 * mean(model), "is", n = 2000)$estimate
  })
)
writeLines(vapply(draws, rlang::hash, ""))
