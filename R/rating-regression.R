#' Run a regression in the core
#'
#' @param design List from `new_design()`.
#' @param rows List from `check_rows()`.
#' @param model List: its `kind`, and what `core_regress()` needs for that.
#' @param from List with the point `at` which to start. If it also says what is
#'   `active`, no more columns are found to be aliased.
#' @param extras Numeric vector: where the extras start.
#' @param steps Integer: the most to take.
#' @inheritParams estimate_count
#' @noRd
regress <- function(design, rows, model, from, call, extras = NULL,
                    steps = 100L) {
  size <- seq_len(ncol(design$contrasts))
  model <- utils::modifyList(list(low = double(), high = double()), model)
  active <- from$active[size] %||% rep_len(NA, length(size))
  core(
    core_regress(
      design$packed %||% design, rows, model, c(from$at[size], extras), active,
      steps,
      core_settings(env = call %||% environment())
    ),
    call
  )
}

#' The coefficients that give every row the same eta, as far as any do
#'
#' @param eta Number.
#' @inheritParams regress
#' @noRd
flat_coefficients <- function(design, eta) {
  block <- attr(design$contrasts, "assign")
  full <- Position(isTRUE, Map(function(own, i) {
    is.null(own$numbers) && sum(block == i) == prod(own$sizes)
  }, design$blocks, seq_along(design$blocks)))
  eta * (block %in% full)
}

#' @describeIn flat_coefficients Where a search starts, as `regress()` takes it:
#'   at those, unless the design has a `guess` at its coefficients.
#' @noRd
first_point <- function(design, eta) {
  if (is.null(design[["guess"]])) {
    return(list(at = flat_coefficients(design, eta)))
  }
  at <- design$guess
  # Only the intercept differs, so the way back is the same step reversed.
  list(at = 2 * at - uncentred(design, cbind(at))[, 1L])
}

#' @describeIn flat_coefficients The linear predictor of a list `found` by
#'   `regress()`, for the numeric vector `rows`.
#' @noRd
found_predictor <- function(design, found, rows) {
  at <- found$at[seq_len(ncol(design$contrasts))]
  linear_predictor(
    design$packed %||% design, uncentred(design, cbind(at)), rows
  )
}

#' @describeIn flat_coefficients The rows of a `matrix` that follow the core's
#'   coefficients, turned into those for numbers that are not centred.
#' @noRd
uncentred <- function(design, matrix) {
  shifts <- unlist(lapply(design$blocks, function(block) {
    rep_len(block$shifts, prod(block$sizes))
  }))
  shifts <- drop(shifts %*% design$contrasts)
  moved <- which(shifts != 0)
  matrix[1L, ] <- matrix[1L, ] - shifts[moved] %*% matrix[moved, , drop = FALSE]
  matrix
}

#' Make one part of a fit with rating factors
#'
#' @param fields Named list: its `part`, its `family` and what else it needs.
#' @param found List from `regress()`.
#' @param extras Named numeric vector: the other parameters.
#' @param slopes Numeric vector: their derivatives in the core's extras.
#' @param note Character vector, or `NULL`.
#' @param fitted Number of rows in the likelihood.
#' @param class String: that of a kind of its own; or `NULL`.
#' @inheritParams regress
#' @noRd
new_rated <- function(fields, design, rows, found, extras, slopes, note, call,
                      fitted = length(rows$n), class = NULL) {
  size <- ncol(design$contrasts)
  design[c("packed", "guess")] <- NULL
  check_converged(found, design, fields$family, call)
  covariance <- matrix(found$covariance, length(found$at))
  covariance <- uncentred(design, t(uncentred(design, covariance)))
  slopes <- c(rep_len(1, size), slopes)
  slopes[diag(covariance) == 0] <- NA
  estimates <- uncentred(design, cbind(found$at[seq_len(size)]))[, 1L]
  estimates[!found$active[seq_len(size)]] <- NA
  names(estimates) <- colnames(design$contrasts)
  # A column may be called "size" too.
  taken <- names(extras) %in% names(estimates)
  names(extras)[taken] <- sprintf("(%s)", names(extras)[taken])
  aliased <- names(estimates)[is.na(estimates)]
  fit <- new_fit(
    c(fields, list(design = design, format_version = format_version)),
    c(class, "nefrisk_rated"), "mle", c(estimates, extras),
    covariance * tcrossprod(slopes), found$log_likelihood, fitted, rows,
    c(note, if (length(aliased) > 0L) {
      paste0(
        "Aliased with other columns, and left out: ", first_few(aliased), "."
      )
    }),
    size - length(aliased) + length(extras)
  )
  fit_at(fit, coef(fit))
}

#' @describeIn new_rated Refuse a search that did not settle, with the name of
#'   its string `family` and the column that was moving most.
#' @noRd
check_converged <- function(found, design, family, call) {
  if (found$converged) {
    return(invisible())
  }
  moving <- which.max(abs(found$last_step[seq_len(ncol(design$contrasts))]))
  term <- names(design$blocks)[attr(design$contrasts, "assign")[moving]]
  abort_nefrisk(
    c(
      "The {.val {family}} fit of {.arg {design$arg}} did not converge.",
      x = if (length(term) > 0L) {
        "The coefficient {.field {colnames(design$contrasts)[[moving]]}}, of
         {.field {term}}, was still moving."
      },
      i = "Join levels that have few claims, or try another family."
    ),
    call
  )
}

#' Fit a count family with rating factors
#'
#' The Poisson fit finds the aliased columns, and a start for the others.
#'
#' @inheritParams estimate_count
#' @inheritParams regress
#' @noRd
regress_count <- function(family, rows, design, call) {
  rows <- known_rows(rows[names(rows) != "total"], "exposure", call)
  if (length(rows$n) > 5e4) design$packed <- packed_design(design)
  units <- rows$exposure %||% rep_len(1, length(rows$n))
  if (!is.null(design$offset)) units <- units * exp(design$offset[rows$row])
  first <- first_point(design, log(sum(rows$n) / sum(units)))
  model <- list(kind = "count", family = family)
  poisson <- regress(
    design, rows, model, first, call,
    steps = if (family == "poisson") 100L else 0L
  )
  fields <- list(part = "count", family = family)
  if (family == "poisson") {
    return(new_rated(fields, design, rows, poisson, NULL, NULL, NULL, call))
  }
  if (!poisson$converged) poisson$at <- poisson$at + tamed(poisson$last_step)
  rate <- log(sum(rows$n) / sum(rows$exposure %||% length(rows$n)))
  ends <- list(low = rate - 25, high = rate + 14)
  rates <- exp(found_predictor(design, poisson, rows$row))
  factor <- sum(rows$n) / sum(rates * (rows$exposure %||% 1))
  poisson$at <- poisson$at + flat_coefficients(design, log(factor))
  start <- first_log_size(family, rows, rates * factor)
  found <- regress(design, rows, c(model, ends), poisson, call, start)
  if (!found$converged || utils::tail(found$at, 1L) > rate + 4) {
    found <- or_poisson(
      found, regress(design, rows, model, poisson, call), rate
    )
  }
  size <- exp(utils::tail(found$at, 1L))
  note <- if (size == Inf) poisson_note("over")
  new_rated(fields, design, rows, found, c(size = size), size, note, call)
}

#' @describeIn regress_count The list `found`, or the list `poisson` if that is
#'   where its log size was running, from above the number `rate`.
#' @noRd
or_poisson <- function(found, poisson, rate) {
  gain <- found$log_likelihood - poisson$log_likelihood
  running <- gain < 1e-6 && utils::tail(found$at, 1L) > rate
  if (poisson$converged && running) with_extras(poisson, Inf, 0) else found
}

#' @describeIn regress_count A first step, a numeric vector, that does not
#'   overshoot where a level has many times the average.
#' @noRd
tamed <- function(step) step / max(1, abs(step) / 1.5)

#' @describeIn regress_count A guess by moments, given a numeric vector of
#'   `rates`.
#' @noRd
first_log_size <- function(family, rows, rates) {
  means <- rates * (rows$exposure %||% 1)
  excess <- sum((rows$n - means)^2 - rows$n) / sum(means)
  ratio <- count_families[[family]]$ratio(min(max(excess, 0.02), 1e6))
  log(sum(means * rates) / sum(means) / ratio)
}

#' @describeIn regress_count A list `found` by `regress()`, with a numeric
#'   vector of more `extras` that have their own `covariance`.
#' @noRd
with_extras <- function(found, extras, covariance) {
  if (found$converged) {
    own <- matrix(found$covariance, length(found$at))
    found$covariance <- side_by_side(own, covariance)
  }
  found$at <- c(found$at, extras)
  found
}
