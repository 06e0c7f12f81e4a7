#' Risks that move together
#'
#' Independent policies diversify almost everything away, but a real book shares
#' its weather, its inflation and its law. A shock is a random factor with mean
#' 1 that the whole of `model` shares. It leaves the mean as it is.
#'
#' @details
#' The frequency factor is gamma, and multiplies the exposure. The severity
#' factor is inverse gamma, and multiplies the total, after any layers. They are
#' independent of each other and of any other shock. With both, the squared
#' coefficient of variation of a large book tends to
#' `(1 + frequency^2) * (1 + severity^2) - 1`, and not to 0.
#'
#' A shocked model can be a segment of a [portfolio()], which can have shocks of
#' its own. [with_exposure()] keeps a shock shared, so the factors of nested
#' shocks multiply. [allocate()] and [rloss()] split a shocked portfolio into
#' its segments; inside another portfolio it counts as one.
#'
#' A frequency shock on plain segments keeps the accuracy and nearly the speed
#' of the model without it. A severity shock gives six digits. Nested shocks,
#' and a sum of shocked lines, give five.
#'
#' Binomial, fixed and zero-modified counts have no exposure to scale, so they
#' take no frequency shock. Nor does a [largest_claim()], or a model from
#' [with_copula()].
#'
#' On a model from [reinsure()], a frequency shock scales the exposure under the
#' treaties, so it moves the mean if they have annual terms. A severity shock
#' scales the result; for the treaties to see it, shock the gross model.
#'
#' @param model A model.
#' @param frequency,severity Numbers from 0 to 10: the coefficients of variation
#'   of the two factors. `vignette("layers")` shows how to choose them.
#' @return A model. Its [summary()][summary.nefrisk_model] shows how much of the
#'   variance each shock brings.
#' @references Heckman, P. E. and Meyers, G. G. (1983). The calculation of
#'   aggregate loss distributions from claim severity and claim count
#'   distributions. *Proceedings of the Casualty Actuarial Society*, 70.
#' @examples
#' motor <- loss_model(count_dist("poisson", 5000), claim_dist("gamma", 3, 20))
#' home <- loss_model(count_dist("poisson", 800), claim_dist("gamma", 10, 900))
#' book <- portfolio(motor = with_shock(motor, frequency = 0.05), home = home)
#' summary(with_shock(book, severity = 0.03))
#' @export
with_shock <- function(model, frequency = 0, severity = 0) {
  call <- environment()
  segments <- model_segments(model)
  frequency <- check_number(frequency, 0, 10)
  severity <- check_number(severity, 0, 10)
  if (frequency == 0 && severity == 0) {
    return(model)
  }
  if (frequency > 0) check_divisible(segments, call)
  check_depth(segments)
  # The order of a frequency and a severity shock makes no difference.
  if (is_shocked(model) && model$frequency * frequency == 0 &&
        model$severity * severity == 0) {
    return(new_shocked(
      model$model, model$frequency + frequency, model$severity + severity
    ))
  }
  new_shocked(exposed(model, 1, call), frequency, severity)
}

#' Make a shocked model from checked fields
#'
#' @inheritParams with_shock
#' @noRd
new_shocked <- function(model, frequency, severity) {
  new_model(
    list(model = model, frequency = frequency, severity = severity),
    "nefrisk_shocked"
  )
}

#' @rdname new_shocked
#' @noRd
is_shocked <- function(model) inherits(model, "nefrisk_shocked")

#' @describeIn new_shocked The model below all its own shocks.
#' @noRd
below_shocks <- function(model) {
  if (is_shocked(model)) below_shocks(model$model) else model
}

#' @describeIn new_shocked Those shocks on another model, `part`.
#' @noRd
under_shocks <- function(part, model) {
  if (!is_shocked(model)) {
    return(part)
  }
  new_shocked(under_shocks(part, model$model), model$frequency, model$severity)
}

# nolint start: object_name_linter. These are methods.

#' @export
check_part.nefrisk_shocked <- function(x, arg, call) {
  for (shock in c("frequency", "severity")) {
    check_number(x[[shock]], 0, 10, arg = paste0(arg, "$", shock), call = call)
  }
  model_parts(x[["model"]], paste0(arg, "$model"), call)
}

#' @export
as_segment.nefrisk_shocked <- function(model, split = FALSE) {
  new_node(
    list(as_segment(model$model, split)), split, "shock",
    frequency = model$frequency, severity = model$severity
  )
}

#' @export
part_labels.nefrisk_shocked <- function(model) part_labels(model$model)

#' @export
exposed.nefrisk_shocked <- function(model, exposure, call) {
  under_shocks(exposed(below_shocks(model), exposure, call), model)
}

#' @export
model_kind.nefrisk_shocked <- function(model) {
  paste0(model_kind(below_shocks(model)), ", shocked")
}
# nolint end

#' Refuse a frequency shock on a count that has no exposure to scale
#'
#' @param segments List from `model_segments()`.
#' @param call Environment that the error is reported against.
#' @noRd
check_divisible <- function(segments, call) {
  for (segment in segments) {
    count <- segment[["count"]]
    if (is.null(count)) {
      refuse <- list(largest = abort_largest, copula = abort_joined)
      for (kind in intersect(segment[["kind"]], names(refuse))) {
        refuse[[kind]]("exposure for a frequency shock", "with_shock", call)
      }
      check_divisible(segment$segments, call)
    } else if (count$family == "zero_modified" ||
                 (has_trials(count$family) && count$size < Inf)) {
      abort_nefrisk(
        c(
          "A {sub('_', '-', count$family)} count has no exposure for a frequency
           shock to scale: it takes only whole units.",
          i = "Use a count such as {.val poisson} or {.val negbin}, or only a
               {.arg severity} shock."
        ),
        call
      )
    }
  }
}

#' @describeIn check_divisible Refuse to nest them any deeper.
#' @noRd
check_depth <- function(segments, call = caller_env()) {
  if (nesting_depth(segments) >= 50L) {
    abort_nefrisk("Models can be nested at most 50 deep.", call)
  }
}

#' @describeIn check_divisible How deep their lists are nested.
#' @noRd
nesting_depth <- function(segments) {
  depths <- vapply(segments, function(segment) {
    nested <- is.null(segment[["count"]])
    if (nested) 1L + nesting_depth(segment$segments) else 0L
  }, 0L)
  max(depths)
}

#' @rdname model_methods
#' @export
format.nefrisk_shocked <- function(x, ...) {
  model_parts(x)
  shocks <- unlist(x[c("frequency", "severity")])
  c(
    paste0(
      "Shared shocks, as coefficients of variation: ",
      show_fields(as.list(shocks[shocks > 0]))
    ),
    paste0("  ", sub(" independent", "", format(x$model), fixed = TRUE))
  )
}
