#' An event loss table
#'
#' The model of a catastrophe modeller's table. Each event occurs at its own
#' Poisson rate, and can hit several lines at once.
#'
#' @details
#' An event's total loss has the standard deviation `sd`. It is beta on 0 to
#' `most`, or gamma if that is infinite, and the lines share it in proportion to
#' their means. Events with no rate or no loss change nothing.
#'
#' A treaty, and [largest_claim()], see an event's total as one claim. A treaty
#' that `covers` some lines sees the sum of those. In a [portfolio()] the model
#' brings its lines as segments, named as in `"storms.home"`. To [with_copula()]
#' it is one line.
#'
#' The answers are computed, to about six digits. Past 12 events with a
#' deviation, their losses are tabulated as one law, down to a tail of 1e-12.
#'
#' @param rate Numeric vector: how often each event occurs in a period.
#' @param loss Numeric vector of the events' mean losses; or a matrix or data
#'   frame of those, with a column for each line.
#' @param sd,most Numeric vectors, with one value for all events or one for
#'   each: the standard deviation of the total loss, and the greatest that it
#'   can be.
#' @return A model, with those four fields; `loss` is a matrix.
#' @examples
#' storms <- event_model(
#'   rate = c(0.5, 0.1, 0.2, 0.02),
#'   loss = cbind(home = c(70, 300, 20, 900), motor = c(30, 50, 180, 400))
#' )
#' storms
#' allocate(storms, 0.995)
#' allocate(reinsure(storms, treaty(250, 750))$net, 0.995)
#' @export
event_model <- function(rate, loss, sd = 0, most = Inf) {
  call <- environment()
  rate <- check_numbers(rate)
  loss <- check_event_losses(loss, length(rate), call)
  each <- function(values, arg) {
    values <- check_numbers(values, arg = arg, call = call)
    if (!length(values) %in% c(1L, length(rate))) {
      abort_nefrisk(
        "{.arg {arg}} has {length(values)} value{?s} for {length(rate)}
         event{?s}.",
        call
      )
    }
    values
  }
  fields <- list(
    rate = rate, loss = loss, sd = each(sd, "sd"), most = each(most, "most")
  )
  check_events(fields, call)
  new_events(fields)
}

#' Make an event table
#'
#' @param fields Named list of the checked arguments of [event_model()].
#' @noRd
new_events <- function(fields) {
  new_law(fields, c("nefrisk_events", "nefrisk_model"))
}

#' The events' losses, as a matrix whose columns have names
#'
#' @param loss The argument, of any type.
#' @param events Integer: how many rates there are.
#' @param call Environment that errors are reported against.
#' @noRd
check_event_losses <- function(loss, events, call) {
  loss <- check_columns(loss, "line", "loss", call)
  if (nrow(loss) != events || events == 0L) {
    abort_nefrisk(
      "There must be a {.arg rate} and a {.arg loss} for each of one or more
       events, not {events} rate{?s} and {nrow(loss)} loss{?es}.",
      call
    )
  }
  loss
}

#' @describeIn new_events Refuse rows that no event can have, against the
#'   environment `call`.
#' @noRd
check_events <- function(fields, call) {
  unsound <- function(x) is.na(x) | x < 0 | x > 1e100
  refuse <- function(rows, problem, hint = NULL) {
    rows <- which(rep_len(rows, length(fields$rate)))
    if (length(rows) == 0L) {
      return()
    }
    where <- "in {cli::qty(length(rows))}row{?s} {first_few(rows)}."
    abort_nefrisk(c(paste(problem, where), i = hint), call)
  }
  wrong <- "is missing, negative or infinite"
  refuse(unsound(fields$rate), paste("{.arg rate}", wrong))
  refuse(rowSums(unsound(fields$loss)) > 0, paste("{.arg loss}", wrong))
  mean <- rowSums(fields$loss)
  counts <- fields$rate > 0 & mean > 0
  refuse(counts & unsound(fields$sd), paste("{.arg sd}", wrong))
  refuse(counts & is.na(fields$most), "{.arg most} is missing")
  refuse(
    counts & mean > fields$most * (1 + 1e-12),
    "The mean loss is above {.arg most}"
  )
  refuse(
    counts & fields$sd > 0 & fields$sd^2 >= mean * (fields$most - mean),
    "{.arg sd} is too large for a beta law on 0 to {.arg most}",
    "Its square must be below {.code mean * (most - mean)}, where the mean is
     that of all the lines together."
  )
  new_count("poisson", max(sum(fields$rate), 1), Inf, call = call)
}

# nolint start: object_name_linter. These are methods.

#' @export
check_part.nefrisk_events <- function(x, arg, call) check_seal(x, arg, call)

# Its one segment gives R the mean. The core makes the claim's law.
#' @export
as_segment.nefrisk_events <- function(model, split = FALSE) {
  whole <- list(
    count = list(family = "poisson", mean = 1),
    claim = list(mean = sum(crossprod(model$rate, model$loss)))
  )
  new_node(
    list(whole), split, "events",
    rate = model$rate, loss = model$loss, sd = model$sd, most = model$most
  )
}

#' @export
part_labels.nefrisk_events <- function(model) {
  stats::setNames(nm = colnames(model$loss))
}

#' @export
brings_parts.nefrisk_events <- function(model) ncol(model$loss) > 1L

#' @export
exposed.nefrisk_events <- function(model, exposure, call) {
  if (exposure == 1) {
    return(model)
  }
  fields <- unclass(model)[c("rate", "loss", "sd", "most")]
  fields$rate <- fields$rate * exposure
  check_events(fields, call)
  new_events(fields)
}

#' @export
model_kind.nefrisk_events <- function(model) "event table"
# nolint end

#' @rdname model_methods
#' @export
format.nefrisk_events <- function(x, ...) {
  heading <- paste0(
    "Table of ", show_number(length(x$rate)), " event",
    if (length(x$rate) > 1L) "s", " with mean ", show_number(mean(x))
  )
  means <- drop(crossprod(x$rate, x$loss))
  shown <- utils::head(means, if (length(means) > 1L) 10L else 0L)
  c(
    heading, paste0("  Total rate ", show_number(sum(x$rate))),
    sprintf("  %s  mean %s", format(names(shown)), show_number(shown)),
    if (length(means) > 10L) paste("  and", length(means) - 10L, "more")
  )
}
