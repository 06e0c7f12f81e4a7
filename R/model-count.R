#' A law for the number of claims
#'
#' @details
#' With mean \eqn{m} and size \eqn{p}:
#'
#' | `family` | Variance |
#' |---|---|
#' | `"abel"` | \eqn{m (1 + m/p)^2} |
#' | `"arcsine"` | \eqn{m (1 + m^2/p^2)} |
#' | `"takacs"` | \eqn{m (1 + m/p)(1 + 2 m/p)} |
#' | `"negbin"` | \eqn{m (1 + m/p)} |
#' | `"pig"`, Poisson-inverse Gaussian | \eqn{m (1 + m/p)} |
#' | `"poisson"` | \eqn{m} |
#' | `"binomial"`, with \eqn{p} trials | \eqn{m (1 - m/p)} |
#' | `"fixed"`, always \eqn{m} | 0 |
#'
#' @param family String: one of the families below.
#' @param mean Number, from 1e-30 to 1e15.
#' @param variance Number, at most 1e20 times the mean.
#' @param size Number: the dispersion; `Inf` is Poisson. Give this or
#'   `variance`, or neither for a Poisson or a fixed count.
#' @return A list of class `nefrisk_count`, with `family`, `mean`, `variance`
#'   and `size`, and methods for `print()`, `summary()` and `mean()`.
#' @inherit cubic_counts references
#' @seealso [zero_modified()], [dcount()], [fit_count()], [loss_model()].
#' @examples
#' count_dist("abel", mean = 70.6, variance = 52181)
#' count_dist("negbin", mean = 10, size = 2)$variance
#' count_dist("binomial", mean = 3, size = 1000)
#' @export
count_dist <- function(family, mean, variance = NULL, size = NULL) {
  family <- check_choice(family, names(count_families))
  mean <- check_number(mean, 1e-30, 1e15)
  if (!is.null(variance)) variance <- check_number(variance, 0, 1e300)
  if (!is.null(size) && !identical(size, Inf)) size <- check_positive(size)
  if (family %in% c("poisson", "fixed")) {
    return(count_by_mean(family, mean, variance, size))
  }
  if (is.null(variance) == is.null(size)) {
    abort_nefrisk(c(
      "{count_families[[family]]$label} counts need one of {.arg variance} and
       {.arg size}, but {if (is.null(size)) 'neither was' else 'both were'}
       given.",
      i = "Either one fixes the other."
    ))
  }
  new_count(
    family, mean, size %||% count_size(family, mean, variance), variance
  )
}

# Each family's variance over its mean, less 1, against mean over size; and
# back. Where the size is a number of trials, `trials` says what those are.
count_families <- list(
  abel = list(
    label = "Abel",
    excess = function(ratio) ratio * (2 + ratio),
    ratio = function(excess) excess / (1 + sqrt(1 + excess))
  ),
  arcsine = list(
    label = "Strict arcsine",
    excess = function(ratio) ratio^2,
    ratio = function(excess) sqrt(excess)
  ),
  takacs = list(
    label = "Takacs",
    excess = function(ratio) ratio * (3 + 2 * ratio),
    ratio = function(excess) 2 * excess / (3 + sqrt(9 + 8 * excess))
  ),
  poisson = list(label = "Poisson", excess = function(ratio) 0),
  negbin = list(
    label = "Negative binomial",
    excess = function(ratio) ratio,
    ratio = function(excess) excess
  ),
  pig = list(
    label = "Poisson-inverse Gaussian",
    excess = function(ratio) ratio,
    ratio = function(excess) excess
  ),
  binomial = list(
    label = "Binomial", trials = "trials",
    excess = function(ratio) -ratio,
    ratio = function(excess) -excess
  ),
  fixed = list(label = "Fixed", trials = "claims", excess = function(ratio) -1)
)

#' Is a count family's size a number of trials?
#'
#' @param family String.
#' @noRd
has_trials <- function(family) !is.null(count_families[[family]]$trials)

#' Make a count law from checked parameters
#'
#' @inheritParams count_dist
#' @param call Environment that errors are reported against.
#' @noRd
new_count <- function(family, mean, size, variance = NULL,
                      call = caller_env()) {
  if (has_trials(family) && size < Inf) {
    size <- check_trials(family, mean, size, call)
    mean <- if (family == "fixed") size else min(mean, size)
    variance <- mean * (size - mean) / size
  }
  variance <- variance %||%
    (mean * (1 + count_families[[family]]$excess(mean / size)))
  if (mean < 1e-30 || mean > 1e15 || !(variance <= 1e20 * mean)) {
    abort_nefrisk(
      c(
        "A count with mean {describe(mean)} and variance {describe(variance)}
         is out of range.",
        i = "The mean must lie between 1e-30 and 1e15, and the variance be at
             most 1e20 times it."
      ),
      call
    )
  }
  fields <- list(family = family, mean = mean, variance = variance, size = size)
  new_law(fields, "nefrisk_count")
}

#' @describeIn new_count The size that gives a variance.
#' @noRd
count_size <- function(family, mean, variance, call = caller_env()) {
  if (family == "binomial" && variance >= mean) {
    abort_nefrisk(
      c(
        "{.arg variance} ({describe(variance)}) must be below {.arg mean}
         ({describe(mean)}) for binomial counts.",
        i = "Use {.val poisson}, or a family such as {.val negbin}."
      ),
      call
    )
  }
  if (family != "binomial" && variance <= mean) {
    abort_nefrisk(
      c(
        "{.arg variance} ({describe(variance)}) must exceed {.arg mean}
         ({describe(mean)}) for {count_families[[family]]$label} counts.",
        i = "These counts are not overdispersed; use
             {.code family = \"poisson\"}."
      ),
      call
    )
  }
  mean / count_families[[family]]$ratio(min((variance - mean) / mean, 1e300))
}

#' @describeIn new_count A whole number of trials, at least the mean.
#' @noRd
check_trials <- function(family, mean, size, call) {
  if (!is_nearly_whole(size) || size > 1e15) {
    abort_nefrisk(
      "A {family} count needs a whole number of
       {count_families[[family]]$trials} up to 1e15, not {describe(size)}.",
      call
    )
  }
  if (mean > round(size) * (1 + 1e-9)) {
    abort_nefrisk(
      "{.arg mean} ({describe(mean)}) cannot exceed {.arg size}
       ({describe(size)}), the number of trials.",
      call
    )
  }
  round(size)
}

#' Is a number whole and above 0, but for rounding?
#'
#' @param x Number.
#' @noRd
is_nearly_whole <- function(x) {
  isTRUE(x > 0.5 && abs(x - round(x)) <= min(1e-9 * x, 0.01))
}

#' @describeIn new_count A count that its mean fixes, whose other parameters may
#'   only agree.
#' @noRd
count_by_mean <- function(family, mean, variance, size, call = caller_env()) {
  fixed <- family == "fixed"
  count <- new_count(family, mean, if (fixed) mean else Inf, call = call)
  if (abs((variance %||% count$variance) - count$variance) > 1e-9 * mean ||
        (size %||% count$size) != count$size) {
    abort_nefrisk(
      c(
        paste(
          if (fixed) {
            "A fixed count has {.arg variance} 0"
          } else {
            "A Poisson count has {.arg variance} equal to its {.arg mean}
             ({describe(mean)})"
          },
          "and no {.arg size}, but {describe(variance %||% size)} was given."
        ),
        i = "Leave it out, or use a family such as {.val negbin} or
             {.val binomial}."
      ),
      call
    )
  }
  count
}
