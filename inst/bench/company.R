# A company of four lines, gross and net. Tables are kept between calls, so each
# run has a model of its own.

#' The company, as a list of its `gross` and `net` models and a `tower`
#'
#' @param claims Number: a multiple of each line's exposure.
#' @param copies Whole number: how many times each line is there.
make_company <- function(claims = 1, copies = 1) {
  line <- function(mean, claim, limit, variance = NULL) {
    family <- if (is.null(variance)) "poisson" else "negbin"
    model <- loss_model(
      count_dist(family, mean, variance), claim_layer(claim, limit = limit)
    )
    with_exposure(model, claims * (1 + 1e-9 * stats::runif(1L)))
  }
  lognormal <- function(a, b) claim_dist("lognormal", meanlog = a, sdlog = b)
  pareto <- function(a, b) claim_dist("pareto", shape = a, scale = b)
  layer <- function(retention, limit, times, share = 1) {
    treaty(retention, limit, share, reinstatements = rep(1, times))
  }
  gross <- do.call(c, lapply(seq_len(copies), function(copy) {
    motor <- claim_splice(lognormal(0, 1), pareto(1.6, 8), 10, 0.02)
    list(
      with_shock(line(8500, motor, 1e5), 0.06, 0.04),
      line(1360, pareto(1.3, 4), 5e4, 9400),
      with_shock(line(300, lognormal(2.5, 1.6), 5000), 0.1, 0.08),
      line(1.5, pareto(1.2, 3000), 1.5e5)
    )
  }))
  treaties <- list(
    list(treaty(1000, 99000)), list(layer(1000, 4000, 4), layer(5e3, 45e3, 1)),
    list(treaty(share = 0.4)), list(layer(1e4, 3e4, 1), layer(4e4, 8e4, 1))
  )
  net <- Map(function(model, own) reinsure(model, own)$net, gross, treaties)
  tower <- reinsure(
    line(20, pareto(2.5, 30), Inf, 60),
    layer(50, 50, 2), layer(100, 200, 1), layer(300, 700, 0, 0.8)
  )
  list(gross = portfolio(gross), net = portfolio(net), tower = tower)
}

heading("a company")
yardstick <- timed(function() stats::rlnorm(1e6))
questions <- list(
  "value_at_risk, gross" = function(x) value_at_risk(x$gross, 0.995),
  "summary, gross" = function(x) summary(x$gross)$risk$value_at_risk[[4L]],
  "allocate, gross" = function(x) allocate(x$gross, 0.995)$contribution[[4L]],
  "value_at_risk, gross, shocked" = function(x) {
    value_at_risk(with_shock(x$gross, 0.03, 0.03), 0.995)
  },
  "value_at_risk, net" = function(x) value_at_risk(x$net, 0.995),
  "allocate, net, shocked" = function(x) {
    sum(allocate(with_shock(x$net, severity = 0.03), 0.995)$contribution)
  },
  "rloss, net, 100,000 years" = function(x) {
    mean(rowSums(rloss(1e5, x$net, by_segment = TRUE)))
  },
  "value_at_risk, net of a tower" = function(x) {
    value_at_risk(x$tower$net, 0.995)
  },
  "tidy, a tower" = function(x) sum(tidy(x$tower)$expected_loss)
)
# The right answer, how near it must be, and the most time over the yardstick.
expected <- rbind(
  c(209675.6, 1e-5, 4.5), c(209675.6, 1e-5, 11), c(179103.2, 1e-5, 11),
  c(211422, 3e-5, 23), c(88700, 2e-3, 16), c(96600, 1e-2, 34),
  c(mean(make_company()$net), 5e-3, 80), c(819.75, 1.2e-3, 6.8),
  c(400 - 313.10412, 1e-5, 0.68)
)
for (i in seq_along(questions)) {
  runs <- lapply(1:3, function(run) {
    company <- make_company()
    timed(function() suppressMessages(questions[[i]](company)), 1e-9)
  })
  ours <- list(seconds = stats::median(vapply(runs, `[[`, 0, "seconds")))
  report(
    names(questions)[[i]], "rlnorm(1e6)", ours, yardstick,
    signif(1 / expected[i, 3L], 2L),
    abs(runs[[1L]]$value / expected[i, 1L] - 1) < expected[i, 2L]
  )
}

cat(sprintf("\n%-52s %9s %9s\n", "A LARGER COMPANY", "ms", "peak MB"))
for (side in c("gross", "net")) {
  for (size in list(c(1, 1), c(10, 1), c(1, 10))) {
    found <- cost(
      bquote(make_company <- .(make_company)),
      bquote(suppressMessages(
        value_at_risk(make_company(..(as.list(size)))[[.(side)]], 0.995)
      ), splice = TRUE)
    )
    label <- paste0(side, ", ", 4 * size[[2L]], " lines, %s times the claims")
    print_cost(label, size[[1L]], found)
  }
}
