heading("Fitting")
ours <- timed(function() fit_count(cities$Claims, "negbin"))
theirs <- timed(function() fitdistrplus::fitdist(cities$Claims, "nbinom"))
agree <- abs(logLik(ours$value) - theirs$value$loglik) < 0.01
report(
  "fit_count, negative binomial", "fitdistrplus::fitdist", ours, theirs, 10,
  agree
)

ranking <- timed(function() compare_models(cities, Claims, Payment / 1000))
cat(sprintf(
  "%-63s %9.3f  (target: 2,000)\n", "compare_models on the case study",
  1e3 * ranking$seconds
))
