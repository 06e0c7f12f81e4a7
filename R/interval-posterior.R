# Above a threshold, many laws tend to Pareto's as their scale falls to 0. The
# likelihood then levels off, and under a flat prior that limit would take all
# the weight. So no prior is wider than this.
truncated_spread <- 3

# With standard errors below this, no prior moves the mode from the estimate.
sharp_error <- 0.3

#' The posterior of some of a fit's parameters, on the unconstrained scales
#'
#' @param fit A fit whose parameters are drawn together. Its optional
#'   `priors` give some, by name, another `spread`, `df` and perhaps `center`.
#' @param free Integer vector: their positions. The others stay as estimated.
#' @param likelihood Function from `likelihood_of()`.
#' @return A list of functions. One gives a first `proposal`, and one the
#'   `log_likelihood` of a point. Of a matrix with a point in each column, two
#'   give their `log_prior` and all the fit's `parameters`.
#' @noRd
posterior_of <- function(fit, free, likelihood) {
  estimates <- coef(fit)
  kinds <- kinds_of(fit)[free]
  best <- on_scales(estimates[free], kinds, "to")
  prior <- prior_of(fit, free, kinds)
  ranges <- vapply(kinds, `[[`, c(0, 0), "range")
  tick <- progress_ticker()
  posterior <- list(
    parameters = function(points) {
      all <- matrix(
        estimates, length(estimates), ncol(points),
        dimnames = list(names(estimates), NULL)
      )
      for (i in seq_along(free)) {
        all[free[[i]], ] <- kinds[[i]]$back(points[i, ])
      }
      all
    },
    log_likelihood = function(point) {
      tick()
      at <- on_scales(point, kinds, "back")
      if (!isTRUE(all(at >= ranges[1L, ] & at <= ranges[2L, ]))) {
        return(-Inf)
      }
      estimates[free] <- at
      value <- tryCatch(likelihood(estimates), nefrisk_error = function(e) -Inf)
      if (is.finite(value)) value else -Inf
    },
    log_prior = prior$log_density
  )
  posterior$proposal <- function() {
    covariance <- if (is_rated(fit)) drawn_covariance(fit) else vcov(fit)
    covariance <- covariance[free, free, drop = FALSE] *
      tcrossprod(on_scales(estimates[free], kinds, "slope"))
    if (is_rated(fit)) {
      return(new_proposal(best, under_prior(covariance, prior$spreads)))
    }
    if (isTRUE(all(diag(covariance) < sharp_error^2))) {
      return(new_proposal(best, covariance))
    }
    proposal_at_mode(
      posterior, ifelse(is.na(diag(vcov(fit))[free]), prior$center, best),
      any(vapply(kinds, `[[`, NA, "jumps"))
    )
  }
  posterior
}

#' @describeIn posterior_of Their prior, given the list of their `kinds`: a list
#'   of its `center`, its `spreads`, and its `log_density` as a function of
#'   points.
#' @noRd
prior_of <- function(fit, free, kinds) {
  estimates <- coef(fit)
  center <- on_scales(
    mapply(function(estimate, kind) {
      # With rating factors, what lies on a boundary is not drawn.
      own <- is.null(kind$center) || is_rated(fit)
      if (own) estimate else kind$center(estimates)
    }, estimates[free], kinds),
    kinds, "to"
  )
  spreads <- stats::setNames(vapply(kinds, `[[`, 0, "spread"), names(center))
  if (!is.null(fit$data$threshold)) spreads <- pmin(spreads, truncated_spread)
  df <- replace(spreads, TRUE, 4)
  for (name in intersect(names(fit[["priors"]]), names(center))) {
    own <- fit$priors[[name]]
    center[[name]] <- own$center %||% center[[name]]
    spreads[[name]] <- own$spread
    df[[name]] <- own$df
  }
  # The unit of a rating factor is the user's, so no spread would suit it.
  spreads[is_relativity(fit)[free]] <- Inf
  with_prior <- which(!is_relativity(fit)[free])
  list(center = center, spreads = spreads, log_density = function(points) {
    Reduce(`+`, lapply(with_prior, function(i) {
      if (!is.null(kinds[[i]]$log_prior)) {
        return(kinds[[i]]$log_prior(points[i, ]))
      }
      stats::dt((points[i, ] - center[[i]]) / spreads[[i]], df[[i]], log = TRUE)
    }), 0)
  })
}

#' A covariance, narrowed by a normal prior on each parameter
#'
#' @param covariance Numeric matrix.
#' @param spreads Numeric vector: the priors' deviations, which may be infinite.
#' @noRd
under_prior <- function(covariance, spreads) {
  for (i in which(spreads < Inf)) {
    covariance <- covariance -
      tcrossprod(covariance[, i]) / (covariance[i, i] + spreads[[i]]^2)
  }
  covariance
}

#' A function that keeps the bar of the user's call moving, if called often
#'
#' @noRd
progress_ticker <- function() {
  progress <- progress_reporter(emptyenv())
  last <- proc.time()[["elapsed"]]
  function() {
    now <- proc.time()[["elapsed"]]
    # As often as the core reports.
    if (now - last > 0.1) {
      last <<- now
      progress(NaN)
    }
  }
}

# n claims are pooled into this times the root of n. The spread that is lost
# then falls as 1 / n, far faster than the error of the estimates.
pools_per_root <- 3

#' A fit with its claims pooled, if each costs much; any other as it is
#'
#' That is so of the stable law above a threshold.
#'
#' @param fit A fit.
#' @noRd
with_pooled_rows <- function(fit) {
  rows <- fit$data
  if (!is_partial(rows) || fitted_family(fit) != "stable") {
    return(fit)
  }
  rows <- claim_rows(rows)
  rows$weights <- rows$weights %||% rep_len(1, length(rows$n))
  plain <- rows$n == 1 & (rows$upper %||% rows$total) == rows$total &
    (rows$threshold %||% 0) == least_threshold(rows)
  if (any(plain)) {
    most <- ceiling(pools_per_root * sqrt(sum(plain)))
    pools <- like_rows(rows$total[plain], rows$weights[plain], most = most)
    pooled <- list(
      n = 1, total = pools$amount, upper = pools$amount,
      weights = pools$weight, threshold = least_threshold(rows)
    )
    fit$data <- Map(function(column, added) {
      c(column[!plain], rep_len(added, length(pools$amount)))
    }, rows, pooled[names(rows)])
  }
  fit
}
