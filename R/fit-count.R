#' Fit a law to claim counts
#'
#' @details
#' Row \eqn{i} has mean \eqn{e_i m} and size \eqn{e_i p}, where \eqn{e_i} is its
#' exposure. Both methods estimate \eqn{m} by claims over exposure. If the
#' counts are not overdispersed, the likelihood is greatest at `size = Inf`, and
#' the fit is that Poisson law with a note that says so.
#'
#' A binomial `size` is a whole number of trials, at least the greatest count
#' per unit of exposure, so each exposure must be whole. It is `Inf` if the
#' counts are not underdispersed.
#'
#' `"zm"` before a family, as in `"zmnegbin"`, fits a [zero_modified()] count,
#' and `"zt"` one that is never zero. Their coefficients are the `mean` and
#' `size` of the count that is modified and, for `"zm"`, the `prob` of zero.
#' They are fitted by maximum likelihood, to rows of one unit of exposure each.
#' Their size can also run to 0, which gives a usable law and a note.
#'
#' If `"auto"` finds many more zeros than its first choice allows, it says so
#' and takes the best zero-modified law.
#'
#' Every row is taken to have the same mean for its exposure. A clear trend
#' gives a warning: in a frame from [claim_counts()], and in up to 120 other
#' rows that average 10 claims or more, which are taken to be periods in order.
#'
#' @inheritSection fit_loss Bad rows
#' @param n Numeric vector: the number of claims in each row. Or the data frame
#'   from [claim_counts()], whose exposure then multiplies any that is given.
#' @param family Character vector of families from [count_dist()] other than
#'   `"fixed"`, each perhaps after `"zm"` or `"zt"`. Of several, the one with
#'   the least AIC is taken. `"all"` stands for every one that the rows and the
#'   method allow, and `"auto"` for `"abel"`, `"arcsine"`, `"takacs"`,
#'   `"poisson"` and `"negbin"`.
#' @param exposure Numeric vector: each row's exposure, such as policy years.
#'   With `NULL` each row is one unit.
#' @param method String: maximum likelihood, or the method of moments.
#' @param weights Numeric vector: how many rows each row stands for, as in a
#'   table of counts. [simulate()], [gof_test()] and [risk_interval()] need
#'   whole numbers.
#' @return A count law that is also a fit: see [fit_methods].
#' @seealso [fit_loss()] for counts and claims together, and [diagnose()] for
#'   the warning that the data contradict a fit.
#' @examples
#' cities <- subset(swedish_motor(), Zone <= 2)
#' fit_count(cities$Claims, "abel")
#' fit_count(cities$Claims, "arcsine", exposure = cities$Insured)
#' fit_count(0:4, "negbin", weights = c(63232, 4333, 271, 18, 2))
#' fit_count(0:4, "zmpoisson", weights = c(63232, 4333, 271, 18, 2))
#' @export
fit_count <- function(n, family = "auto", exposure = NULL,
                      method = c("mle", "moments"), weights = NULL) {
  call <- environment()
  check_present(n)
  method <- check_choice(method, c("mle", "moments"))
  periods <- is.data.frame(n)
  columns <- if (periods) period_columns(n, call) else list(n = n)
  if (!is.null(exposure) && periods) {
    exposure <- columns$exposure *
      as_amounts(exposure, "exposure", nrow(n), call)
  }
  columns$exposure <- exposure %||% columns$exposure
  columns$weights <- weights
  rows <- check_rows(columns, call)
  families <- count_candidates(family, rows, method, "family", call)
  fit <- choose_count(family, families, rows, method, call)
  report_fit(fit, c(misfits(fit), trend_faults(fit, periods)))
}

#' The counts and exposures of a frame from claim_counts(), as a list
#'
#' @param frame Data frame.
#' @param call Environment that the error is reported against.
#' @noRd
period_columns <- function(frame, call) {
  lacking <- setdiff(c("period", "n", "exposure"), names(frame))
  if (length(lacking) > 0L) {
    abort_nefrisk(
      c(
        "{.arg n} must be numeric, or a data frame from {.fn claim_counts}.",
        x = "This one lacks {.field {lacking}}.",
        i = "Give the column that holds the counts."
      ),
      call
    )
  }
  list(n = frame[["n"]], exposure = frame[["exposure"]])
}

auto_counts <- c("abel", "arcsine", "takacs", "poisson", "negbin")

#' The count families that an argument asks for, and that the rows allow
#'
#' @param family The argument, of any type.
#' @param arg String: its name.
#' @param designs List from `rated_rows()`.
#' @inheritParams estimate_count
#' @noRd
count_candidates <- function(family, rows, method, arg, call,
                             designs = list()) {
  check_present(family, arg, call)
  if (is.character(family) && "fixed" %in% base_family(family)) {
    abort_nefrisk(
      c(
        "A {.val fixed} count cannot be fitted: it has nothing random in it.",
        i = "Give it with {.code count_dist(\"fixed\", mean)}."
      ),
      call
    )
  }
  plain <- setdiff(names(count_families), "fixed")
  known <- c(plain, paste0("zm", plain), paste0("zt", plain))
  families <- check_families(family, known, auto_counts, arg, call)
  rows <- known_rows(rows, "exposure", call)
  obstacles <- lapply(
    families, count_obstacle, rows, method, length(designs) > 0L
  )
  allowed <- lengths(obstacles) == 0L
  if (!all(allowed) && !is_family_set(family)) {
    abort_nefrisk(obstacles[!allowed][[1L]], call)
  }
  families[allowed]
}

#' @describeIn count_candidates Why the string `family` cannot be fitted, as the
#'   bullets of an error; or `NULL`. The logical `rated` tells of rating
#'   factors.
#' @noRd
count_obstacle <- function(family, rows, method, rated) {
  modified <- base_family(family) != family
  reason <- if (rated && (modified || has_trials(family))) {
    c(
      "with rating factors: its exposure cannot be divided.",
      "Use \"poisson\", \"negbin\", \"pig\" or one of the cubic counts."
    )
  } else if (modified) {
    modified_obstacle(family, rows, method)
  } else if (has_trials(family) && any((rows$exposure %||% 1) %% 1 != 0)) {
    c(
      "to a fractional `exposure`: each row needs a whole number of trials.",
      "Give the exposure in whole units, or use \"poisson\"."
    )
  }
  if (!is.null(reason)) {
    start <- paste0("A \"", family, "\" count cannot be fitted")
    c(paste(start, reason[[1L]]), i = reason[[2L]])
  }
}

#' Fit one count family to checked rows
#'
#' @param family,method Strings.
#' @param rows List from `check_rows()`.
#' @param call Environment that errors are reported against.
#' @noRd
estimate_count <- function(family, rows, method, call = NULL) {
  rows <- known_rows(rows[names(rows) != "total"], "exposure", call)
  nobs <- row_count(rows)
  if (base_family(family) != "poisson") {
    check_enough_rows(max(nobs, length(rows$n)), "rows", call)
  }
  if (base_family(family) != family) {
    return(estimate_zero_modified(family, rows, call))
  }
  moments <- unit_moments(rows$n, rows$exposure, rows$weights)
  if (method == "mle" || family == "poisson") {
    found <- maximise_count(family, rows, FALSE, call)
    law <- new_count(family, moments$mean, found$size, call = call)
    covariance <- count_covariance(law, moments$units, found$size_variance)
  } else {
    check_enough_rows(nobs, "rows, counted by their `weights`", call)
    size <- count_size(family, moments$mean, moments$variance, call)
    if (has_trials(family)) size <- max(round(size), least_trials(rows))
    law <- new_count(family, moments$mean, size, call = call)
    found <- list(log_likelihood = count_likelihood(law, rows))
    influence <- count_influence(law, moments)
    covariance <- crossprod(influence * sqrt(rows$weights %||% 1))
    if (has_trials(family) && size == least_trials(rows)) covariance[-1L] <- NA
  }
  kept <- if (family == "poisson") 1L else 1:2
  new_fit(
    law, "nefrisk_count_fit", method, c(mean = law$mean, size = law$size)[kept],
    covariance[kept, kept, drop = FALSE], found$log_likelihood, nobs, rows,
    size_note(law, found, rows)
  )
}

#' Refuse to estimate a spread from a single row
#'
#' @param rows Number.
#' @param kind String: which rows count.
#' @param call Environment that the error is reported against.
#' @noRd
check_enough_rows <- function(rows, kind, call) {
  if (rows < 2L) {
    abort_nefrisk(
      c(
        "A spread cannot be estimated from fewer than 2 {kind}.",
        i = "Bring more data, or give the law with {.fn count_dist} and
             {.fn claim_dist}."
      ),
      call
    )
  }
}
