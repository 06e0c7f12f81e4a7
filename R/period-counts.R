#' Count the claims of each period
#'
#' Turns the dates of a listing with one row a claim into the counts that
#' [fit_count()] takes. Unlike [table()], it keeps the periods without claims,
#' and gives a period that was observed in part its share of exposure.
#'
#' @section The time observed:
#' Claims outside `from` and `to` are left out with a message, and claims
#' without a date with a warning.
#'
#' Without `from` or `to`, the period of the first or last claim is taken whole.
#' It warns if that leaves a stretch without claims whose chance, at the
#' listing's own rate, is under 1 in 1,000. Years without claims that suggest a
#' mistyped date also warn, and a century between two claims is an error.
#'
#' A hole warns with its dates: three weeks or more without claims, where both
#' the time beside it and the same season of the years around it would bring
#' some 20 independent ones. A season that is empty every year is no hole. Nor
#' can one be seen in a peril that is quiet for much of the same stretch in
#' other years.
#'
#' @section Dates:
#' * `Date`, or `POSIXct` and `POSIXlt` in their own time zone.
#' * Text or a factor: `2024-01-31`, `2024/01/31`, `31.01.2024`, `1/31/2024`,
#'   `31 Jan 2024`, `31-Jan-24`, `January 31, 2024` and the like, in any mixture
#'   and any locale. A time after the date is ignored. A two-digit year comes
#'   last, and is at most ten years ahead.
#' * Numbers, or their text: `20240131`, or an Excel serial number such as
#'   `45322.5` (1927 to 2099). It is taken to be of the 1900 date system; add
#'   1462 to one of the 1904 system.
#' * Periods: `2024`, `2024-Q1`, `Q1 2024`, `2024-01`, `202401`, `Jan 2024` and
#'   the like. They cannot be split into shorter ones, and their claims count if
#'   any part of the period was observed.
#' * The years of a simulated table: whole numbers that start below 1,000. Give
#'   `from = 1` and `to`, since the first and last years may have no claims.
#'
#' Whether the day or the month comes first is settled for the whole column by
#' values such as `31/1/2024`. If there are none and the counts depend on it,
#' that is an error: convert with `as.Date(when, "%d/%m/%Y")` or the like.
#'
#' @param when Vector of dates, in any form below: one for each claim.
#' @param by String: the period, `"year"`, `"quarter"` or `"month"`.
#' @param from,to One date each, in any form below, or `NULL`: the first and the
#'   last day observed. A period means its first day as `from`, and its last as
#'   `to`.
#' @param year_start Whole number from 1 to 12: the month in which a year
#'   begins. A year is named for the calendar year in which it begins, and its
#'   quarters count from that month: with 4, `2024` and `"2024-Q1"` begin on 1
#'   April 2024. That holds for `when`, `from` and `to` as for the result.
#' @return A plain data frame with a row for each period:
#' * `period`: the year as a number, or a label such as `"2024-Q1"` or
#'   `"2024-01"`.
#' * `n`: the number of claims.
#' * `exposure`: the share of the period's days that were observed.
#' @seealso [fit_listing()], which fits the amounts too.
#' @examples
#' when <- c("14.09.2020", "02.11.2020", "30.01.2022", "05.06.2023")
#' years <- claim_counts(when, from = "2020-07-01", to = 2023)
#' years
#' fit_count(years, "poisson")
#'
#' # Financial years, from July to June
#' claim_counts(when, year_start = 7)
#' @export
claim_counts <- function(when, by = c("year", "quarter", "month"),
                         from = NULL, to = NULL, year_start = 1) {
  check_present(when)
  by <- check_choice(by, names(period_months))
  year_start <- check_number(year_start, 1, 12, whole = TRUE)
  dated_claims(when, by, from, to, year_start, environment())$counts
}

#' The `counts` of claim_counts(), in a list with the `days` of the claims
#'
#' The day of a claim that is not counted is `NA`.
#'
#' @inheritParams claim_counts
#' @param call Environment that errors are reported against.
#' @noRd
dated_claims <- function(when, by, from, to, year_start, call) {
  calendar <- list(
    by = by, shift = year_start - 1, simulated = is_simulated(when, from)
  )
  dates <- read_dates(when, "when", call, calendar)
  window <- read_window(from, to, dates$order, calendar, call)
  if (any(dates$months > period_months[[by]])) {
    abort_nefrisk(c(
      "{.arg when} holds longer periods, which cannot be split by {by}:
       {show_rows(when, which(dates$months > period_months[[by]]))}.",
      i = "Give whole dates, or use {.code by = \"year\"}."
    ), call)
  }
  warn_missing_dates(which(is.na(dates$day)))

  days <- observed_days(dates$day, dates$months, window)
  counts <- count_by_period(days, calendar, window)
  swapped <- NULL
  if (any(dates$day != dates$swapped, na.rm = TRUE)) {
    swapped <- observed_days(dates$swapped, dates$months, window)
    if (!identical(count_by_period(swapped, calendar, window), counts)) {
      abort_unknown_order(when, which(dates$day != dates$swapped), "when", call)
    }
  }
  if (is.null(counts)) abort_no_dates(window, call)
  inform_outside(when, which(is.na(days) & !is.na(dates$day)))
  if (!calendar$simulated) {
    months <- max(0, dates$months)
    if (!has_mistyped_year(days, window, when, call)) {
      warn_holes(c(days, swapped), window, months)
    }
    if (months < 12) {
      warn_part_periods(c(days, swapped), window, months, calendar)
    }
  }
  list(counts = counts, days = days)
}

period_months <- c(year = 12L, quarter = 3L, month = 1L)

#' Are the claims dated by the numbered years of a simulation?
#'
#' Those start below 1,000. So may a slip among calendar years or Excel dates,
#' but it leaves most of their range empty.
#'
#' @inheritParams claim_counts
#' @noRd
is_simulated <- function(when, from) {
  years <- sort(plain_numbers(if (is.atomic(when)) unique(when)))
  calendar_years <- length(when) > 0L && all(years >= 1900 & years <= 2100)
  isTRUE(plain_numbers(from)[1L] < 1000 && !calendar_years) ||
    isTRUE(years[1L] < 1000 && all(diff(years) < max(1000, years / 2)))
}

#' The first and last day observed
#'
#' @inheritParams claim_counts
#' @param order String: the `order` of the claims' dates, or `NA`.
#' @inheritParams read_dates
#' @return Two day numbers, infinite where no bound is given.
#' @noRd
read_window <- function(from, to, order, calendar, call) {
  given <- Filter(Negate(is.null), list(from = from, to = to))
  bounds <- lapply(stats::setNames(nm = names(given)), function(arg) {
    x <- given[[arg]]
    bound <- if (length(x) == 1L) read_dates(x, arg, call, calendar)
    if (is.null(bound) || is.na(bound$day)) {
      abort_nefrisk("{.arg {arg}} must be one date, not {describe(x)}.", call)
    }
    bound
  })
  orders <- c(vapply(bounds, `[[`, "", "order"), order)
  order <- orders[!is.na(orders)][1L]
  window <- c(from = -Inf, to = Inf)
  for (arg in names(bounds)) {
    bound <- bounds[[arg]]
    day <- bound$day
    if (day != bound$swapped) {
      if (is.na(order)) abort_unknown_order(given[[arg]], 1L, arg, call)
      if (order == "month") day <- bound$swapped
      inform_nefrisk(
        "{.arg {arg}} is read as {day_text(day)}, with the {order} first as in
         the other dates."
      )
    }
    window[[arg]] <- if (arg == "to") period_end(day, bound$months) else day
  }
  if (window[["from"]] > window[["to"]]) {
    abort_nefrisk(
      "{.arg from} ({day_text(window[[1L]])}) must not be after {.arg to}
       ({day_text(window[[2L]])}).",
      call
    )
  }
  unname(window)
}

#' The days of the claims, `NA` for those outside the window
#'
#' @param days Double vector of day numbers.
#' @param months Double vector: the length of the period that each day opens.
#' @param window Two day numbers from `read_window()`.
#' @noRd
observed_days <- function(days, months, window) {
  early <- which(months > 0 & days < window[[1L]])
  days[early] <- pmin(period_end(days[early], months[early]), window[[1L]])
  replace(days, days < window[[1L]] | days > window[[2L]], NA)
}

#' The table of periods, or `NULL` if nothing fixes the window's ends
#'
#' @inheritParams observed_days
#' @inheritParams read_dates
#' @noRd
count_by_period <- function(days, calendar, window) {
  days <- days[!is.na(days)]
  if (length(days) == 0L && any(is.infinite(window))) {
    return(NULL)
  }
  starts <- period_starts(range(days, window, finite = TRUE), calendar)
  first <- starts[-length(starts)]
  observed <- pmin(starts[-1L], window[[2L]] + 1) - pmax(first, window[[1L]])
  month <- month_of(first) - if (calendar$by == "month") 0 else calendar$shift
  data.frame(
    period = switch(calendar$by,
      year = month %/% 12,
      quarter = sprintf("%d-Q%d", month %/% 12, month %% 12 %/% 3 + 1),
      month = sprintf("%d-%02d", month %/% 12, month %% 12 + 1)
    ),
    n = tabulate(findInterval(days, starts), length(first)),
    exposure = observed / diff(starts)
  )
}

#' The first day of each period that a span touches, and of the next
#'
#' @param span Two day numbers.
#' @inheritParams read_dates
#' @noRd
period_starts <- function(span, calendar) {
  step <- period_months[[calendar$by]]
  ends <- (month_of(span) - calendar$shift) %/% step
  month_start(0, step * seq(ends[[1L]], ends[[2L]] + 1) + calendar$shift + 1)
}

#' @describeIn observed_days The last days of those periods.
#' @noRd
period_end <- function(days, months) {
  pmax(days, month_start(0, month_of(days) + months + 1) - 1)
}
