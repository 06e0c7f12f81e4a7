#' A confidence interval for any figure from a fit
#'
#' Takes percentiles of the statistic in two ways, and reports the wider end on
#' each side. With little data an honest interval is very wide, and an end may
#' be infinite.
#'
#' @details
#' * **Resampled rows**, refitted with the same families by the same method.
#'   These allow for a family that is wrong. A splice point that was chosen is
#'   chosen anew each time.
#' * **Parameters drawn from the likelihood**, with a weak prior. These allow
#'   for large claims that a small sample happens to lack.
#'
#' With much data and the right family the two agree, so past 2,000 rows with
#' claims (in the tail of a splice; 250 for a moment fit) the rows are only
#' resampled, unless the family has rivals.
#'
#' A family that was chosen from several has the rivals of [predictive_model()].
#' The draws come from all of them, and the interval spans those that fit nearly
#' as well. A statistic that reads [coef()], or fails on another family, keeps
#' to the chosen one.
#'
#' With rating factors, the parameters are drawn from their normal law, and the
#' families are kept. [book_model()] of each refit is that of the original rows.
#'
#' The fits of a list vary together, each independently of the others. So do the
#' years and the claims of a fit from [fit_listing()].
#'
#' With the future package installed, the refits follow your [future::plan()].
#' [set.seed()] fixes the result under any plan.
#'
#' @param fit A fit of any kind, or a named list of fits.
#' @param statistic Function that takes what `fit` is, and gives one or more
#'   numbers.
#' @param times Whole number of refits of each kind, from 2 to 1e6.
#' @param conf_level Number between 0 and 1: the coverage.
#' @return A data frame with a row for each number: `estimate`, `lower`,
#'   `upper`, and how many refits `failed`. Failures also give a warning.
#' @references Efron, B. and Tibshirani, R. J. (1993). *An Introduction to the
#'   Bootstrap*. Chapman and Hall.
#' @seealso [predictive_model()], to carry the same doubt into the figure.
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' fit <- fit_loss(cities, Claims, Payment, count = "abel", claim = "invgauss")
#' risk_interval(fit, function(model) value_at_risk(model, 0.995), times = 199)
#'
#' # A count and a claim from different data
#' fits <- list(
#'   count = fit_count(c(4, 9, 6, 3, 8), "poisson"),
#'   claim = fit_claim(rgamma(40, 2, 0.01), "gamma")
#' )
#' risk_interval(fits, function(fit) mean(fit$count) * mean(fit$claim), 199)
#' @export
risk_interval <- function(fit, statistic, times = 999, conf_level = 0.95) {
  fits <- check_fits(fit)
  check_present(statistic)
  if (!is.function(statistic)) {
    abort_nefrisk(c(
      "{.arg statistic} must be a function, not {describe(statistic)}.",
      i = "For example, {.code function(model) value_at_risk(model, 0.995)}."
    ))
  }
  times <- check_number(times, 2, 1e6, whole = TRUE)
  conf_level <- check_number(conf_level, 0, 1, open = TRUE)
  call <- environment()
  for (one in fits) check_whole_weights(one, .Machine$integer.max, call)
  noting_once({
    estimate <- apply_statistic(statistic, fit, call = call)
    drawn <- lapply(seq_along(fits), function(i) {
      of_one <- function(one) {
        statistic(as_given(replace(fits, i, list(one)), fit))
      }
      draws_for(fits[[i]], of_one, estimate, times)
    })
  })
  draws <- if (any(lengths(drawn) > 0L)) {
    lapply(seq_len(times), function(i) {
      lapply(drawn, function(one) one$draws[[i]])
    })
  }
  runs <- run_replicates(
    replicated_statistic, c(vector("list", times), draws),
    list(
      fit = fit, families = lapply(drawn, `[[`, "families"),
      statistic = statistic, size = length(estimate)
    )
  )
  ends <- unlist(lapply(draw_sources(drawn, times), function(source) {
    percentiles(split(runs$values, source[runs$cases]), (1 - conf_level) / 2)
  }), recursive = FALSE)
  data.frame(
    estimate = as.vector(estimate), lower = unname(Reduce(pmin, ends)[1L, ]),
    upper = unname(Reduce(pmax, ends)[2L, ]), failed = runs$failed,
    row.names = if (rlang::is_named(estimate)) make.unique(names(estimate))
  )
}

#' Ways to sort the runs by their source, as a list of integer vectors
#'
#' Each fit with rivals gives one way. The source is 0 for resampled rows, and
#' else the family of the fit's last part: its claim, which sets the tail.
#'
#' @param drawn List of lists from `draws_for()`.
#' @inheritParams risk_interval
#' @noRd
draw_sources <- function(drawn, times) {
  families <- lapply(drawn[lengths(drawn) > 0L], function(one) {
    vapply(one$draws, function(draw) draw[[length(draw)]]$family, 0L)
  })
  several <- Filter(function(family) any(family != family[[1L]]), families)
  if (length(several) == 0L) several <- list(rep_len(1L, times))
  lapply(several, function(family) c(integer(times), family))
}

#' The ends that each source of values gives
#'
#' A family with a tenth of the draws of the likeliest has a tail ten times as
#' large cut off. Pooling the families instead would let several with light
#' tails outvote a heavy one that fits as well.
#'
#' @param sources List of lists of numeric vectors. That named `"0"` is from
#'   resampled rows, and each other from the draws of one family.
#' @param tail Number: the probability beyond each end.
#' @return A list of matrices, with the lower ends above the upper.
#' @noRd
percentiles <- function(sources, tail) {
  sizes <- lengths(sources)
  drawn <- names(sources) != "0"
  tails <- tail * ifelse(drawn, max(sizes[drawn], 0L) / sizes, 1)
  Map(function(values, tail) {
    apply(
      do.call(rbind, values), 2L, stats::quantile, c(tail, 1 - tail),
      type = 6L, names = FALSE
    )
  }, sources[tails <= 0.5], tails[tails <= 0.5])
}

# Up to this many rows, resampling misses the tail that a moment fit has not
# seen.
few_rows <- 250L
# Past this many rows with claims resampling is enough, and draws would only add
# the errors of a wrong family.
many_rows <- 2000L

#' The draws of parameters for an interval
#'
#' @inheritParams plausible_families
#' @return A list of the `families`, a list of fits for each part, and of the
#'   `draws`; or `NULL`. A draw has an element of `draw_families()` for each
#'   part. Where that lacks `parameters`, the run draws from their normal law.
#' @noRd
draws_for <- function(fit, statistic, estimate, times) UseMethod("draws_for")

# nolint start: object_name_linter. These are methods.
#' @export
draws_for.nefrisk_fit <- function(fit, statistic, estimate, times) {
  rivals <- plausible_families(fit, statistic, estimate)
  if (length(rivals) > 0L) {
    draws <- .mapply(list, lapply(rivals, draw_families, times), NULL)
    list(families = lapply(rivals, `[[`, "fits"), draws = draws)
  }
}

#' @export
draws_for.nefrisk_rated <- function(fit, statistic, estimate, times) {
  if (sum(fit$data$n > 0) <= many_rows) {
    families <- lapply(unname(fit_parts(fit)), list)
    draw <- rep(list(list(family = 1L)), length(families))
    list(families = families, draws = rep(list(draw), times))
  }
}
# nolint end

#' The fits to draw parameters from
#'
#' @inheritParams risk_interval
#' @param estimate Numeric vector: the statistic of `fit`.
#' @return For each part, a list from `rival_fits()`; or an empty list for no
#'   draws.
#' @noRd
plausible_families <- function(fit, statistic, estimate) {
  parts <- drawn_parts(fit)
  with_claims <- min(vapply(parts, function(part) {
    part[["tail_claims"]] %||% row_sum(part$data, part$data$n > 0)
  }, 0))
  # Under a wrong family, the likelihood settles elsewhere than the moments do.
  if (fit$method != "mle" && with_claims > few_rows) {
    return(list())
  }
  rivals <- lapply(parts, rival_fits)
  families <- lapply(rivals, `[[`, "fits")
  if (any(lengths(families) > 1L)) {
    if (suits_families(fit, statistic, estimate, families)) {
      return(rivals)
    }
    inform_nefrisk(c(
      "The interval leaves out the doubt about which family is right.",
      i = "{.arg statistic} reads the parameters, or fails on another family."
    ))
  }
  lapply(families[with_claims <= many_rows], function(fits) {
    list(fits = fits[1L], weights = 1)
  })
}

#' @describeIn plausible_families Does the statistic mean the same in all those
#'   `families`? It must ignore the coefficients, and work on each.
#' @noRd
suits_families <- function(fit, statistic, estimate, families) {
  value_of <- function(fit) {
    run_replicate(1L, apply_statistic, list(statistic, fit, length(estimate)))
  }
  blank <- function(fit) {
    fit$coefficients[] <- NA
    if (fit_part(fit) == "loss") {
      fit[c("count", "claim")] <- lapply(fit[c("count", "claim")], blank)
    }
    fit
  }
  works <- function(i) {
    parts <- lapply(families, function(fits) fits[[min(i, length(fits))]])
    is.null(value_of(on_own_rows(from_parts(parts, fit), fit))$error)
  }
  identical(value_of(blank(fit))$value, value_of(fit)$value) &&
    all(vapply(seq_len(max(lengths(families))), works, NA))
}

#' The statistic at drawn parameters, or of a refit to resampled rows
#'
#' @param draw,families Lists with an element from `draws_for()` for each fit.
#'   Where there is no draw, the rows are resampled.
#' @param size Integer: the length of the statistic.
#' @inheritParams risk_interval
#' @noRd
replicated_statistic <- function(draw, fit, families, statistic, size) {
  again <- Map(function(one, draw, families) {
    if (is.null(draw)) {
      return(on_own_rows(resampled_fit(one), one))
    }
    drawn_fit(one, Map(part_at, families, draw))
  }, as_fits(fit), draw %||% list(NULL), families)
  apply_statistic(statistic, as_given(again, fit), size)
}

#' @describeIn replicated_statistic One fit to its resampled rows.
#' @noRd
resampled_fit <- function(fit) {
  if (is_listing(fit)) {
    return(from_parts(lapply(drawn_parts(fit), resampled_fit), fit))
  }
  refit(fit, resample_rows(fit$data))
}

#' As many rows as a data set stands for, drawn with replacement
#'
#' @param rows List from `check_rows()`.
#' @noRd
resample_rows <- function(rows) {
  if (is.null(rows$weights)) {
    return(lapply(rows, `[`, sample.int(length(rows$n), replace = TRUE)))
  }
  rows$weights <- as.double(stats::rmultinom(1L, row_count(rows), rows$weights))
  lapply(rows, `[`, rows$weights > 0)
}

#' @describeIn replicated_statistic Its checked value. Errors are reported
#'   against the environment `call`.
#' @noRd
apply_statistic <- function(statistic, fit, size = NULL, call = NULL) {
  value <- statistic(fit)
  if (!is.numeric(value) || anyNA(value) ||
        length(value) != (size %||% max(length(value), 1L))) {
    abort_nefrisk(
      "{.arg statistic} must always give as many numbers, none missing, but it
       gave {describe(value)}.",
      call
    )
  }
  value
}
