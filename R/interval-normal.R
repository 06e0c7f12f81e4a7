#' A fit at coefficients drawn from their normal law, on the scales of confint()
#'
#' @param fit A count or claim fit.
#' @noRd
drawn_part <- function(fit) {
  kinds <- kinds_of(fit)
  covariance <- drawn_covariance(fit)
  free <- which(diag(covariance) > 0)
  at <- coef(fit)
  if (length(free) > 0L) {
    axes <- eigen(stats::cov2cor(covariance[free, free, drop = FALSE]), TRUE)
    noise <- axes$vectors %*% (
      sqrt(pmax(axes$values, 0)) * stats::rnorm(length(free))
    )
    reach <- sqrt(diag(covariance))[free] *
      on_scales(at[free], kinds[free], "slope")
    moved <- on_scales(at[free], kinds[free], "to") + reach * drop(noise)
    at[free] <- on_scales(moved, kinds[free], "back")
  }
  fit_at(fit, at)
}

# A level without claims has a standard error far above this, which means
# nothing.
most_drawn_error <- 100

#' @describeIn drawn_part Its covariance, given the coefficients whose errors
#'   mean nothing. They are taken one at a time: a first level without claims
#'   gives such an error to all the others, until one of them is given.
#' @noRd
drawn_covariance <- function(fit) {
  covariance <- vcov(fit)
  covariance[is.na(covariance)] <- 0
  repeat {
    variances <- diag(covariance) * is_relativity(fit)
    worst <- which.max(variances)
    if (variances[[worst]] <= most_drawn_error^2) {
      return(covariance)
    }
    covariance <- covariance -
      tcrossprod(covariance[, worst]) / variances[[worst]]
    covariance[worst, ] <- covariance[, worst] <- 0
  }
}
