heading("P(S > 50,000)")
models <- list(
  "Abel, inv. Gaussian" = loss_model(counts$abel, claims$invgauss),
  "arcsine, stable" = loss_model(counts$arcsine, claims$stable)
)
for (name in names(models)) {
  model <- models[[name]]
  exact <- ploss(50000, model, lower.tail = FALSE)
  paper <- timed(function() tail_prob(model, 50000, "common_tilt"), 3)
  ours <- timed(function() tail_prob(model, 50000, "is"))
  agree <- on_target(ours, exact) && on_target(paper, exact)
  report(paste("is to 1%:", name), "common_tilt", ours, paper, 1000, agree)

  ours <- timed(function() tail_prob(model, 50000, "is", rel_error = 0.001))
  paper$seconds <- paper$seconds * (paper$value$rel_error / 0.001)^2
  agree <- on_target(ours, exact)
  report(
    paste("is to 0.1%:", name), "the same, scaled", ours, paper, 5000, agree
  )
}

on_threads <- function(threads) {
  timed(function() {
    set.seed(1)
    tail_prob(models[[1L]], 50000, "is", n = 1e8, threads = threads)
  })
}
one <- on_threads(1L)
two <- on_threads(2L)
agree <- identical(one$value, two$value)
report("is, 1e8 samples, two threads", "one thread", two, one, 1.7, agree)
