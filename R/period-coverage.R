#' Refuse claims that leave the window without an end
#'
#' @inheritParams has_mistyped_year
#' @noRd
abort_no_dates <- function(window, call) {
  abort_nefrisk(
    c(
      "{.arg when} has no dates to count, so the periods are unknown.",
      x = if (is.finite(window[[1L]])) "None is on or after {.arg from}.",
      x = if (is.finite(window[[2L]])) "None is on or before {.arg to}.",
      i = "Give both {.arg from} and {.arg to}."
    ),
    call
  )
}

#' Warn of years without claims that suggest a mistyped date or bound
#'
#' A century between two claims is an error, unless both bounds are given.
#'
#' @param days Double vector of day numbers, `NA` for claims that do not count.
#' @param window Two day numbers from `read_window()`.
#' @param when Vector: the dates as given.
#' @param call Environment that errors are reported against.
#' @return Logical: did it warn?
#' @noRd
has_mistyped_year <- function(days, window, when, call) {
  distinct <- sort(unique(days))
  gaps <- diff(distinct)
  years <- max(0, gaps) / 365.25
  # A bound on the chance of so long a gap among evenly scattered days.
  chance <- length(gaps) * (1 - max(0, gaps) / sum(gaps))^(length(gaps) - 1L)
  between <- years >= 100 || (years >= 5 && chance < 1e-6)
  if (between) {
    before <- days <= distinct[[which.max(gaps)]]
    rows <- which(before == (mean(before, na.rm = TRUE) < 0.5))
    problem <- c(
      paste(
        "{.arg when} has {round(years)} years without a claim between",
        show_rows(when, rows), "and the other dates."
      ),
      x = "None falls between {day_text(distinct[which.max(gaps) + 0:1])}.",
      i = "Correct any mistyped year, or give the time observed as {.arg from}
           and {.arg to}."
    )
    if (years >= 100 && any(is.infinite(window))) abort_nefrisk(problem, call)
    warn_nefrisk(problem)
  }
  outer <- max(0, diff(sort(c(distinct, window[is.finite(window)])))) / 365.25
  beyond <- outer >= 100 && outer > years
  if (beyond) {
    warn_nefrisk(c(
      "The time observed starts or ends with {round(outer)} years without a
       claim.",
      i = "Check {.arg from} and {.arg to} for a mistyped year."
    ))
  }
  between || beyond
}

#' Warn if an end period that is taken whole was clearly observed only in part
#'
#' Were it whole, the days with claims would be scattered over it too, and the
#' chance that none falls in the stretch at the edge is hypergeometric. Counting
#' days rather than claims allows for storms, weekends and monthly bookings.
#'
#' @inheritParams warn_holes
#' @inheritParams read_dates
#' @noRd
warn_part_periods <- function(days, window, months, calendar) {
  if (all(is.finite(window))) {
    return(invisible())
  }
  by <- calendar$by
  span <- range(days, na.rm = TRUE)
  empty <- abs(range(period_starts(span, calendar)) - 0:1 - span)
  draws <- length(sort(unique(days))) - 1L
  chance <- stats::dhyper(0, empty, diff(span), draws)
  if (months > 0) {
    # Claims dated by period fill whole periods, perhaps many claims each.
    empty[[2L]] <- empty[[2L]] + span[[2L]] - period_end(span[[2L]], months)
    span[[2L]] <- period_end(span[[2L]], months)
    periods <- round(c(empty, diff(span)) / (30.4 * months))
    chance <- pmin(
      stats::dhyper(0, periods[1:2], max(periods[[3L]] - 1, draws), draws),
      exp(-periods[1:2] * (claims_per_booking(days) - 1))
    )
  }
  # Holidays empty a hundredth of a year, and the exposure hardly changes.
  material <- empty > 0.01 * 30.4 * period_months[[by]]
  # An off-season is all but empty in the next year too.
  waits <- mapply(
    seasonal_wait, span - empty * 1:0, span + empty * 0:1,
    MoreArgs = list(days = sort(unique(days)))
  )
  off_season <- (waits > 0.8 * empty & empty > 31 * max(months, 1)) %in% TRUE
  part <- is.infinite(window) & material & chance < 1e-3 & !off_season
  if (any(part)) {
    stretches <- sprintf(
      c(
        "The first claim is on %s, with none in the %d day%s before.",
        "The last claim is on %s, with none in the %d day%s after."
      ),
      day_text(span), empty, ifelse(empty == 1, "", "s")
    )
    warn_nefrisk(c(
      "The claims seem to cover only part of the {c('first', 'last')[part]}
       {by}; taking it whole understates the frequency.",
      rlang::set_names(stretches[part], "x"),
      i = "Give the first and last day observed as {.arg from} and {.arg to}."
    ))
  }
}

#' Report the claims that are not counted, if there are any
#'
#' @param rows Integer vector.
#' @noRd
warn_missing_dates <- function(rows) {
  if (length(rows) > 0L) {
    warn_nefrisk(c(
      "Left out {length(rows)} claim{?s} with a missing date:
       {cli::qty(length(rows))}row{?s} {first_few(rows)}.",
      i = "The counts understate the frequency; fill in the dates if you can."
    ))
  }
}

#' @describeIn warn_missing_dates Those outside the window.
#' @param when Vector: the dates as given.
#' @noRd
inform_outside <- function(when, rows) {
  if (length(rows) > 0L) {
    inform_nefrisk(
      "Left out {length(rows)} claim{?s} outside {.arg from} and {.arg to}:
       {show_rows(when, rows)}."
    )
  }
}
