heading("A million draws")
n <- 1e6
for (type in c("integer", "double")) {
  whole <- type == "integer"
  fill <- timed(function() {
    nefrisk:::core_generator_fill(n, whole, nefrisk:::core_settings())
  })
  work <- paste("the floor: each", type, "straight from the generator")
  cat(sprintf("%-63s %9.3f\n", work, 1e3 * fill$seconds))
}

poisson <- timed(function() rpois(n, counts$abel$mean))
samplers <- c(abel = "rabel", arcsine = "rstrictarcsine", takacs = "rtakacs")
for (family in names(samplers)) {
  draw <- get(samplers[[family]])
  count <- counts[[family]]
  ours <- timed(function() draw(n, count$size, count$mean))
  zipf <- timed(function() draw(n, count$size, count$mean, "zipf"))
  report(samplers[[family]], "zipf", ours, zipf, 10, same_law(ours, zipf))
  agree <- abs(
    mean(ours$value) - mean(poisson$value)
  ) < 5 * sqrt(count$variance / n)
  report(samplers[[family]], "rpois", ours, poisson, 2, agree)
}

# The slowest corner is found with short runs, and then measured in full.
corners <- expand.grid(mu = 10^seq(-3, 9, 0.5), size = 10^seq(-2, 7, 0.5))
wobble <- exp(runif(n, -0.01, 0.01))
means <- counts$abel$mean * wobble
varied_poisson <- timed(function() rpois(n, means))
for (family in names(samplers)) {
  draw <- get(samplers[[family]])
  few <- wobble[1:2000]
  seconds <- mapply(function(mu, size) {
    min(replicate(3L, {
      start <- Sys.time()
      draw(2000L, size * few, mu * few)
      as.double(Sys.time() - start, units = "secs")
    }))
  }, corners$mu, corners$size)
  worst <- corners[which.max(seconds), ]
  mu <- worst$mu * wobble
  size <- worst$size * wobble
  ours <- timed(function() draw(n, size, mu))
  # Exposure adds up, so ten draws total one draw at their joint exposure.
  totals <- list(value = colSums(matrix(as.double(ours$value), 10L)))
  joint <- colSums(matrix(wobble, 10L))
  whole <- list(value = draw(n / 10, worst$size * joint, worst$mu * joint))
  label <- sprintf("%s, own mu %.0e size %.0e", family, worst$mu, worst$size)
  report(
    label, "rpois, own means", ours, varied_poisson, 0.01,
    same_law(totals, whole)
  )
}

terms <- pmax(1, rcount(n, counts$abel))
claim_mean <- claims$gamma$mean
rate <- claim_mean / claims$gamma$variance
ours <- timed(function() rclaim(n, claims$gamma, terms))
theirs <- timed(function() rgamma(n, terms * (claim_mean * rate), rate))
report(
  "sums of gamma claims", "rgamma", ours, theirs, 1.5, same_law(ours, theirs)
)

ours <- timed(function() rclaim(n, claims$invgauss, terms))
theirs <- timed(function() {
  actuar::rinvgauss(
    n, terms * claim_mean, shape = terms^2 * (claim_mean^2 * rate)
  )
})
agree <- same_law(ours, theirs)
report(
  "sums of inverse Gaussian claims", "actuar::rinvgauss", ours, theirs, 2, agree
)

alpha <- claims$stable$alpha
tilt <- (1 - alpha) * rate
for (size in 10^(0:4)) {
  ours <- timed(function() rclaim(n, claims$stable, size))
  work <- paste("sums of", format(size, big.mark = ","), "stable claims")
  if (requireNamespace("copula", quietly = TRUE)) {
    theirs <- timed(function() copula::retstable(alpha, rep(size, n), tilt))
    report(work, "copula::retstable", ours, theirs, 2, same_law(ours, theirs))
  } else {
    levels <- qtiltstable(1:9 / 10, alpha, tilt, size)
    agree <- max(abs(ecdf(ours$value)(levels) - 1:9 / 10)) < 0.003
    theirs <- list(seconds = 11 * poisson$seconds)
    report(work, "11 rpois draws", ours, theirs, 2, agree)
  }
}

model <- loss_model(counts$negbin, claims$gamma)
size <- counts$negbin$size
mu <- counts$negbin$mean
shape <- claim_mean * rate
ours <- timed(function() rloss(n, model))
theirs <- timed(function() {
  actuar::rcompound(n, rnbinom(size, mu = mu), rgamma(shape, rate))
})
work <- "rloss, negative binomial with gamma"
report(work, "actuar::rcompound", ours, theirs, 100, same_law(ours, theirs))
theirs <- timed(function() rgamma(n, rnbinom(n, size, mu = mu) * shape, rate))
report(work, "rgamma of rnbinom", ours, theirs, 2, same_law(ours, theirs))

heading("Claims one by one, a million in all")
laws <- list(
  lognormal = list(
    claim = claim_dist("lognormal", meanlog = 8, sdlog = 1.5),
    peer = "rlnorm", draw = function(n) rlnorm(n, 8, 1.5)
  ),
  Pareto = list(
    claim = claim_dist("pareto", shape = 2.5, scale = 1000),
    peer = "actuar::rpareto", draw = function(n) actuar::rpareto(n, 2.5, 1000)
  ),
  Weibull = list(
    claim = claim_dist("weibull", shape = 0.7, scale = 1000),
    peer = "rweibull", draw = function(n) rweibull(n, 0.7, 1000)
  )
)
for (name in names(laws)) {
  law <- laws[[name]]
  theirs <- timed(function() law$draw(n))
  ours <- timed(function() rclaim(n, law$claim))
  report(
    paste("rclaim,", name), law$peer, ours, theirs, NA, same_law(ours, theirs)
  )
  for (mu in c(10, 100, 1000)) {
    model <- loss_model(count_dist("poisson", mu), law$claim)
    ours <- timed(function() rloss(n / mu, model))
    totals <- vapply(rpois(n / mu, mu), function(k) sum(law$draw(k)), 0)
    work <- paste("rloss, Poisson", mu, "with", name)
    agree <- same_law(ours, list(value = totals))
    report(work, law$peer, ours, theirs, 10, agree)
  }
}

# The retention rises with the count, so that as many claims reach the layer.
heading("A layer, 100,000 years")
high_layer <- function(ground_up, reaching) {
  claim <- laws$lognormal$claim
  retention <- qclaim(reaching / ground_up, claim, lower.tail = FALSE)
  layer <- claim_layer(claim, retention, retention)
  loss_model(count_dist("poisson", ground_up), layer)
}
for (reaching in c(0.04, 4)) {
  models <- lapply(c(1e5, 1e3), high_layer, reaching)
  runs <- lapply(models, function(model) timed(function() rloss(1e5, model)))
  errors <- mapply(function(run, model) {
    (mean(run$value) - mean(model)) / stats::sd(run$value) * sqrt(1e5)
  }, runs, models)
  work <- paste("rloss,", reaching, "of 100,000 claims pay")
  agree <- all(abs(errors) < 5)
  report(work, "as many of 1,000", runs[[1L]], runs[[2L]], 0.33, agree)
}
