#' The probability of ruin
#'
#' The probability that capital plus premiums falls below the claims paid: at
#' the end of any of the first `periods`, or with `continuous` at any time in
#' them.
#'
#' @details
#' Periods are independent, and each has shocks of its own. Only a
#' [loss_mixture()] or a [predictive_model()] that is the whole of `model` keeps
#' its draw for them all. Each of its models is then worked out in turn, which
#' for hundreds of them takes some seconds.
#'
#' In continuous time, claims come at a steady rate and so does the premium.
#' That needs Poisson counts, with no shock, annual terms or copula. With no
#' end, ruin is certain unless the premium is above the mean.
#'
#' The result is computed, to five digits or to within 1e-10. It has fewer if
#' the model's own law has, and four for a mixture of more than 32 models.
#'
#' @param model A model.
#' @param capital Numeric vector of amounts from 0 up, held at the start.
#' @param premium Number: the income of one period.
#' @param periods Number: a whole one up to 10,000, or with `continuous` any
#'   above 0, and `Inf` too.
#' @param continuous Logical: can ruin come at any time?
#' @return A numeric vector, with a probability for each `capital`.
#' @examples
#' model <- loss_model(
#'   count_dist("poisson", 20), claim_dist("gamma", shape = 0.5, scale = 20)
#' )
#' ruin_prob(model, c(100, 150), premium = 230, periods = 5)
#' ruin_prob(
#'   model, c(100, 150), premium = 230, periods = Inf, continuous = TRUE
#' )
#' @export
ruin_prob <- function(model, capital, premium, periods = 1,
                      continuous = FALSE) {
  call <- environment()
  model_segments(model)
  given <- capital <- check_numbers(capital, 0)
  terms <- list(
    premium = check_number(premium, 0, 1e100),
    continuous = check_flag(continuous),
    periods = check_periods(periods, continuous)
  )
  capital <- unique(capital[is.finite(capital)])
  found <- noting_once(ruin_of(model, capital, terms, 3e-6, call))
  answer <- list(
    value = pmin(pmax(found$value, 0), 1), target = found$target,
    error = ifelse(found$error <= 1e-10, 0, found$error / abs(found$value))
  )
  values <- checked_values(answer, capital)[match(given, capital)]
  replace(values, given %in% Inf, 0)
}

#' The checked horizon of [ruin_prob()]
#'
#' @inheritParams ruin_prob
#' @param call Environment that an error is reported against.
#' @noRd
check_periods <- function(periods, continuous, call = caller_env()) {
  if (identical(unname(periods), Inf)) {
    return(Inf)
  }
  if (continuous) check_number(periods, 1e-9, 1e12, call = call) else
    check_number(periods, 1, 1e4, whole = TRUE, call = call)
}

#' The probabilities of ruin, with their absolute `error` and relative `target`
#'
#' @inheritParams ruin_prob
#' @param terms List of the checked `premium`, `periods` and `continuous`.
#' @param aim Number: the relative error to work to.
#' @param call Environment that errors are reported against.
#' @noRd
ruin_of <- function(model, capital, terms, aim, call) {
  by_period <- !terms$continuous
  once <- by_period && terms$periods == 1
  if (inherits(model, "nefrisk_mixture") && !once) {
    return(mixed_ruin(model, capital, terms, aim, call))
  }
  if (by_period && terms$periods == Inf) {
    return(endless_ruin(model, capital, terms$premium, call))
  }
  segments <- model_segments(model)
  settings <- core_settings(env = call)
  if (once) {
    at <- capital + terms$premium
    answer <- core(core_log_tails(segments, at, FALSE, settings), call)
    answer$value <- exp(answer$value)
    answer$error <- answer$error * answer$value
  } else {
    answer <- core(core_ruin(segments, capital, terms, aim, settings), call)
  }
  inform_of_simulation(answer[["table"]])
  target <- max(answer$table[["target"]], 10 / 3 * aim)
  list(value = answer$value, error = answer$error, target = target)
}

#' @rdname ruin_of
#' @noRd
mixed_ruin <- function(model, capital, terms, aim, call) {
  size <- length(model$models)
  if (size > 32L) aim <- 1e-4
  report <- progress_reporter(call)
  each <- lapply(seq_len(size), function(i) {
    report((i - 1) / size)
    ruin_of(model$models[[i]], capital, terms, aim, call)
  })
  mean_of <- function(name) {
    Reduce(`+`, Map(function(own, w) w * own[[name]], each, model$weights))
  }
  list(
    value = mean_of("value"), error = mean_of("error"),
    target = max(vapply(each, `[[`, 0, "target"))
  )
}

#' @rdname ruin_of
#' @noRd
endless_ruin <- function(model, capital, premium, call) {
  # No ruin comes of totals that the premium always covers.
  possible <- ploss(premium, model, lower.tail = FALSE, log.p = TRUE) > -Inf
  if (isTRUE(possible) && premium > mean(model)) {
    abort_nefrisk(
      c(
        "Ruin at the ends of periods needs a finite number of {.arg periods},
         where {.arg premium} is above the mean.",
        i = "Give their number, or use {.code continuous = TRUE}."
      ),
      call
    )
  }
  list(value = 0 * capital + possible, error = 0 * capital, target = 0)
}
