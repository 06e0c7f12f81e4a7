#' A model that carries the error of its fit
#'
#' Capital from a fit is exact for parameters that are only estimates, of a
#' family that may be a guess. So its 1 in 200 is passed more often than that.
#' The predictive model is the mixture of the models that the data allow, each
#' as far as they support it. One draw holds for all of a year's claims.
#'
#' @details
#' Parameters are drawn from the likelihood itself, times a weak prior that is
#' flat in location and log scale; for a moment fit too. The draws are spread
#' evenly and weighted, so the 99.5% point seldom moves by more than a few
#' percent with the seed. [set.seed()] fixes it, whatever the threads or the
#' [future::plan()], which the calls of `build` follow.
#'
#' Of a tariff, a coefficient on a boundary stays there: a level without claims
#' has none in any draw. With dozens of levels that have only a few, the draws
#' lie between the likelihood and the normal law of the estimates.
#'
#' The fits of a list are drawn independently of each other. Nothing is added
#' for trends, or for years unlike those observed: see [with_shock()].
#'
#' @section Rivals:
#' A family that you named has no rivals. One that was chosen from several
#' shares its weight with those within 6 of its AIC, in proportion to
#' `exp(-AIC / 2)`.
#'
#' All those families are ruled by the many small claims, and can miss the tail
#' together. So with `"auto"` or `"all"`, two thirds of the weight go to splices
#' whose generalised Pareto tails are fitted to the largest claims alone: 83 and
#' 41 of 500 claims, or 502 and 251 of 10,000. The prior of their shape leans to
#' a heavy tail, which matters the more, the fewer the claims. If you know the
#' family, name it.
#'
#' Those tails need 20 uncensored claims, no bands and no rating factors. Of
#' totals, at least half the claims must be alone in their rows.
#'
#' @section Claims without a mean:
#' A heavy tail on few claims may have no mean in some draws. Quantiles and
#' probabilities still work, but the mean and the shortfall are infinite until
#' `build` applies a limit, as with [claim_layer()]. Among rivals, such draws
#' are left out if they have under 5% of the weight: the data then speak against
#' them. Printing tells of both.
#'
#' @param fit A fit of any kind, or a named list of fits.
#' @param build Function that takes what `fit` is, with other parameters or
#'   families, and gives a model. It may reinsure, shock or join. The default
#'   suits a loss fit without rating factors, and [book_model()] one with them.
#' @param times Whole number from 2 to 10,000: the most draws.
#' @return A [loss_mixture()], which goes wherever a model goes. Its `laws` are
#'   a data frame of each `part` of the fit, each `law` that it may have, that
#'   law's `weight`, and the weight of its draws with `no_mean`.
#' @seealso [risk_interval()] for the range of a figure, [fit_listing()], and
#'   `vignette("large-losses")`.
#' @examples
#' set.seed(1)
#' claim <- fit_claim(rlnorm(40, 8, 1.2), "lognormal")
#' year <- function(claim) loss_model(count_dist("poisson", 5), claim)
#' predictive <- predictive_model(claim, year, times = 199)
#' predictive
#' value_at_risk(year(claim), 0.995)
#' value_at_risk(predictive, 0.995)
#' @export
predictive_model <- function(fit, build = identity, times = 999) {
  call <- environment()
  fits <- check_fits(fit)
  if (!is.function(build)) {
    abort_nefrisk(c(
      "{.arg build} must be a function, not {describe(build)}.",
      i = "For example, {.code function(fit) with_shock(fit, 0.05)}."
    ))
  }
  times <- check_number(times, 2, 1e4, whole = TRUE)
  # What `build` has to say, it says here and not of every draw.
  said <- character()
  withCallingHandlers(
    check_built(build(fit), call),
    warning = function(warning) said <<- c(said, class(warning)[[1L]])
  )
  parts <- predictive_parts(fits, times)
  runs <- run_replicates(
    built_model, .mapply(list, lapply(parts, `[[`, "draws"), NULL),
    list(
      fit = fit, makers = lapply(parts, part_maker), build = build,
      owners = vapply(parts, `[[`, 0L, "owner"), said = said
    ),
    words = c("Building", "draws")
  )
  as_predictive(runs, parts)
}

#' Refuse what `build` gave, unless it is a model
#'
#' @param model Any object.
#' @param call Environment that the error is reported against.
#' @noRd
check_built <- function(model, call = NULL) {
  if (inherits(model, "nefrisk_model")) {
    return(model)
  }
  advice <- if (inherits(model, "nefrisk_rated")) {
    "With rating factors, use {.code build = book_model}."
  } else if (inherits(model, "nefrisk_programme")) {
    "Take one of the programme's models, such as {.code $net}."
  } else if (inherits(model, "nefrisk_claim")) {
    "Pair the claim with a count: {.code build = function(claim)
     loss_model(count, claim)}."
  } else if (inherits(model, "nefrisk_count")) {
    "Pair the count with a claim: {.code build = function(count)
     loss_model(count, claim)}."
  } else {
    "Make one with {.fn loss_model} or {.fn portfolio}."
  }
  abort_nefrisk(
    c("{.arg build} must give a model, not {describe(model)}.", i = advice),
    call
  )
}

#' The model of one draw
#'
#' @param draw List with an element of `draw_families()` for each part.
#' @param makers List of functions from `part_maker()`.
#' @param owners Integer vector: the fit that each part belongs to.
#' @param said Character vector: the classes of the warnings already given.
#' @inheritParams predictive_model
#' @return A list of the `model`, and whether each part has `no_mean`.
#' @noRd
built_model <- function(draw, fit, makers, owners, build, said) {
  parts <- Map(function(make, own) make(own), makers, draw)
  again <- Map(drawn_fit, as_fits(fit), split(parts, owners))
  model <- withCallingHandlers(
    build(as_given(again, fit)),
    message = function(message) tryInvokeRestart("muffleMessage"),
    warning = function(warning) {
      if (class(warning)[[1L]] %in% said) tryInvokeRestart("muffleWarning")
    }
  )
  list(
    model = bare_model(check_built(model)),
    no_mean = vapply(parts, function(part) {
      identical((part[["law"]] %||% part)[["mean"]], Inf)
    }, NA)
  )
}

#' A model without what the fits in it add, such as their data
#'
#' @param x A model, or a part of one.
#' @noRd
bare_model <- function(x) {
  if (inherits(x, "nefrisk_fit")) {
    if (fit_part(x) != "loss") {
      return(bare_law(x))
    }
    x <- new_model(unclass(x)[c("count", "claim")], "nefrisk_loss")
  }
  inner <- intersect(names(x), c("count", "claim", "model"))
  x[inner] <- lapply(unclass(x)[inner], bare_model)
  for (several in intersect(names(x), c("segments", "models"))) {
    x[[several]][] <- lapply(x[[several]], bare_model)
  }
  x
}

# Among rivals, draws without a mean are left out if they have less than this
# share of the weight. Else a stray draw would often make a shortfall infinite.
least_meanless <- 0.05

#' The predictive model, from the runs that worked
#'
#' @param runs List from `run_replicates()`.
#' @param parts List from `predictive_parts()`.
#' @noRd
as_predictive <- function(runs, parts) {
  of_draws <- function(part, field) {
    vapply(part$draws[runs$cases], `[[`, 0, field)
  }
  weights <- Reduce(`*`, lapply(parts, of_draws, "weight"))
  weights <- weights / sum(weights)
  no_mean <- do.call(rbind, lapply(runs$values, `[[`, "no_mean"))
  stray <- colSums(weights * no_mean) < least_meanless &
    vapply(parts, function(part) length(part$fits) > 1L, NA)
  kept <- rowSums(no_mean[, stray, drop = FALSE]) == 0
  left_out <- sum(weights[!kept])
  weights <- kept * weights / sum(weights[kept])
  laws <- lapply(seq_along(parts), function(i) {
    part <- parts[[i]]
    family <- factor(of_draws(part, "family"), seq_along(part$fits))
    by_law <- function(x) unname(vapply(split(x, family), sum, 0))
    laws <- data.frame(
      part = part$name, law = part$labels, weight = by_law(weights),
      no_mean = by_law(weights * no_mean[, i])
    )
    laws[order(-laws$weight)[seq_len(sum(laws$weight > 0))], ]
  })
  model <- loss_mixture(lapply(runs$values[kept], `[[`, "model"), weights[kept])
  model$laws <- data.frame(do.call(rbind, laws), row.names = NULL)
  model$left_out <- left_out
  class(model) <- c("nefrisk_predictive", class(model))
  model
}

#' @export
format.nefrisk_predictive <- function(x, ...) {
  model_parts(x)
  laws <- x$laws
  percent <- function(share) {
    share <- 100 * share
    paste0(ifelse(share < 1, signif(share, 1L), round(share)), "%")
  }
  parts <- ifelse(duplicated(laws$part), "", laws$part)
  no_mean <- max(tapply(laws$no_mean, laws$part, sum))
  c(
    paste(
      "Predictive model: a mixture of", show_number(length(x$models)), "draws"
    ),
    paste(
      "", format(parts), format(percent(laws$weight), justify = "right"),
      laws$law, sep = "  "
    ),
    if (no_mean > 0) {
      paste(
        "Claims have no mean in", percent(no_mean), "of the weight, so a",
        "shortfall needs a limit on them."
      )
    },
    if (x$left_out > 0) {
      paste0(
        "Draws without a mean had only ", percent(x$left_out),
        " of the weight, and are left out."
      )
    }
  )
}
