#' Read dates of any form as day numbers, which count from 1970 as `Date` does
#'
#' @param x The argument, of any type.
#' @param arg String: its name.
#' @param call Environment that errors are reported against.
#' @param calendar List of the period to count `by`, the months by which years
#'   `shift` from January, and whether they are `simulated`.
#' @return A list of `order`, `"day"` or `"month"` if some value shows which
#'   comes first and otherwise `NA`, and of vectors as long as `x`:
#' * `day`: `NA` where missing; with the day first if the order is unknown.
#' * `swapped`: the same, but with the month first if the order is unknown.
#' * `months`: the length of a period such as a year, which its `day` opens; 0
#'   for a date.
#' @noRd
read_dates <- function(x, arg, call, calendar) {
  distinct <- distinct_dates(x, arg, call, calendar)
  index <- distinct$index
  dates <- distinct$dates
  refuse <- function(faulty, problem, advice) {
    if (any(faulty)) {
      abort_nefrisk(
        c(
          "{.arg {arg}} {problem}: {show_rows(x, which(faulty[index]))}.",
          i = advice
        ),
        call
      )
    }
  }
  refuse(
    dates$form != "missing" & is.na(dates$day_first) & is.na(dates$month_first),
    "holds what is not a date",
    "Write dates as in {.val 2024-01-31}; see {.code ?claim_counts} for others."
  )
  is_year <- dates$form == "year"
  is_serial <- dates$form == "serial"
  if (any(is_year) && any(is_serial)) {
    refuse(
      if (sum(is_year[index]) < sum(is_serial[index])) is_year else is_serial,
      "mixes years with numbers that would be Excel dates",
      "Correct them, or give every date in one form."
    )
  }
  order <- settle_order(dates, index, x, arg, call)
  day <- if (order %in% "month") dates$month_first else dates$day_first
  swapped <- if (is.na(order)) dates$month_first else day
  warn_doubtful_dates(dates, day, arg)
  months <- unname(period_months[dates$form])
  months[is.na(months)] <- 0
  moved <- which(months > 1)
  swapped[moved] <- day[moved] <-
    month_start(0, month_of(day[moved]) + calendar$shift + 1)
  list(
    order = order, day = day[index], swapped = swapped[index],
    months = months[index]
  )
}

#' @describeIn read_dates Parse each distinct value once. Gives the `dates`, as
#'   from `new_dates()`, and the `index` from rows to them.
#' @noRd
distinct_dates <- function(x, arg, call, calendar) {
  if (calendar$simulated) {
    values <- if (is.numeric(x)) as.double(x) else as.character(x)
    parse <- parse_simulated_years
  } else if (inherits(x, c("Date", "POSIXt"))) {
    values <- calendar_days(x)
    parse <- function(days) new_dates(ifelse(is.na(days), "missing", ""), days)
  } else if (is.character(x) || is.factor(x)) {
    values <- drop_time(as.character(x))
    parse <- parse_date_text
  } else if (is.numeric(x) || (is.logical(x) && all(is.na(x)))) {
    values <- as.double(x)
    # A fraction is the time of an Excel date, but a year can have none.
    timed <- which(values >= 1e4 & values < 1e5)
    values[timed] <- floor(values[timed])
    parse <- parse_date_numbers
  } else {
    abort_nefrisk(
      c(
        "{.arg {arg}} must hold dates or years, not {describe(x)}.",
        i = if (is.data.frame(x)) "Give the column that holds the dates."
      ),
      call
    )
  }
  distinct <- unique(values)
  list(dates = parse(distinct), index = match(values, distinct))
}

#' Parsed dates
#'
#' @param form Character vector: `"missing"`, `"serial"`, `"digits"` where the
#'   order of day and month is open, a name in `period_months`, or `""`.
#' @param day_first,month_first Double vectors: the day number under each order,
#'   `NA` if there is no such day between the years 1000 and 9999.
#' @param year_first Double vector: the day number if `"24-01-31"` is 31 January
#'   2024; `NA` for other forms.
#' @noRd
new_dates <- function(form, day_first, month_first = day_first,
                      year_first = NA_real_ * day_first) {
  possible <- function(day) {
    replace(day, day < month_start(1000, 1) | day >= month_start(1e4, 1), NA)
  }
  data.frame(
    form = as.character(form), day_first = possible(day_first),
    month_first = possible(month_first), year_first = year_first
  )
}

#' The day numbers of dates, or of times in their own zone
#'
#' @param x `Date`, `POSIXct` or `POSIXlt` vector.
#' @noRd
calendar_days <- function(x) {
  if (inherits(x, "POSIXct")) {
    days <- as.double(as.Date(as.POSIXlt(x)))
    # A time beyond the calendar is not a missing one.
    return(replace(days, is.na(days) & !is.na(x), Inf))
  }
  floor(as.double(as.Date(x)))
}

#' Read the years of a simulation, which may run to ten million
#'
#' @param x Double or character vector.
#' @return A data frame as from `new_dates()`.
#' @noRd
parse_simulated_years <- function(x) {
  years <- plain_numbers(x)
  years[years < 1 | years > 1e7 | years %% 1 != 0] <- NA
  form <- rep("year", length(x))
  form[if (is.character(x)) x %in% missing_dates else is.na(x)] <- "missing"
  day <- month_start(years, 1)
  data.frame(form = form, day_first = day, month_first = day)
}

#' @describeIn parse_simulated_years Numbers, and text of digits, as doubles.
#'   Other text is `NA`, and any other type gives `NULL`.
#' @noRd
plain_numbers <- function(x) {
  if (is.character(x) || is.factor(x)) {
    digits <- grepl("^ *[0-9]+(e[+][0-9]+)? *$", x, useBytes = TRUE)
    x <- as.double(replace(as.character(x), !digits, NA))
  }
  if (is.numeric(x)) as.double(x)
}

#' Read numbers as years, Excel serial numbers, yyyymm or yyyymmdd
#'
#' @param x Double vector.
#' @return The data frame from `new_dates()`.
#' @noRd
parse_date_numbers <- function(x) {
  form <- ifelse(is.na(x), "missing", "")
  day <- rep(NA_real_, length(x))
  rows <- which(x %in% 1000:2999)
  form[rows] <- "year"
  day[rows] <- month_start(x[rows], 1)
  # Excel's day 25569 is 1 January 1970, and 73051 is 1 January 2100.
  rows <- which(x >= 1e4 & x < 73051)
  form[rows] <- "serial"
  day[rows] <- floor(x[rows]) - 25569
  rows <- which(x >= 190001 & x <= 209912)
  form[rows] <- "month"
  day[rows] <- day_number(x[rows] %/% 100, x[rows] %% 100, 1)
  rows <- which(x >= 1e7 & x < 1e8)
  digits <- floor(x[rows])
  day[rows] <- day_number(digits %/% 1e4, digits %/% 100 %% 100, digits %% 100)
  new_dates(form, day)
}

#' Which of day and month comes first in a column, or `NA` if nothing shows it
#'
#' @param dates Data frame from `new_dates()`.
#' @param index Integer vector from the rows of `x` to those of `dates`.
#' @inheritParams read_dates
#' @noRd
settle_order <- function(dates, index, x, arg, call) {
  open <- dates$form == "digits"
  day <- open & is.na(dates$month_first)
  month <- open & is.na(dates$day_first)
  if (any(day) && any(month)) {
    abort_nefrisk(
      c(
        "{.arg {arg}} holds both orders of day and month.",
        x = "The day is first in {show_rows(x, which(day[index]))}.",
        x = "The month is first in {show_rows(x, which(month[index]))}.",
        i = "Correct the dates, so that all have one order."
      ),
      call
    )
  }
  if (any(day)) "day" else if (any(month)) "month" else NA_character_
}

#' @describeIn settle_order Say that the order is unknown, and how to give it.
#' @param rows Integer vector: the rows that depend on it.
#' @noRd
abort_unknown_order <- function(x, rows, arg, call) {
  example <- tidy_date_text(as.character(x[rows[[1L]]]))
  mark <- sub("^[^0-9]*[0-9]+([^0-9]+).*", "\\1", example)
  year <- if (grepl("[0-9]{4}", example)) "%Y" else "%y"
  formats <- paste(c("%d", "%m"), c("%m", "%d"), year, sep = mark)
  advice <- sprintf(
    "For the %s first, use {.code as.Date({arg}, \"%s\")}.",
    c("day", "month"), formats
  )
  abort_nefrisk(
    c(
      "{.arg {arg}} is ambiguous: nothing shows whether the day or the month
       comes first in {.val {example}}, and the result depends on it.",
      i = advice[[1L]], i = advice[[2L]],
      i = if (length(x) > 1L) "Convert dates of any other form separately."
    ),
    call
  )
}

#' Warn of a column that is valid as read, but looks like something else
#'
#' @inheritParams settle_order
#' @param day Double vector: the day number taken for each row of `dates`.
#' @noRd
warn_doubtful_dates <- function(dates, day, arg) {
  serials <- day[dates$form == "serial"]
  if (length(serials) > 0L && all(serials < 0)) {
    warn_nefrisk(c(
      "{.arg {arg}} is read as Excel dates from {day_text(min(serials))}.",
      i = "If the days count from 1970, as R's do, use
           {.code as.Date({arg}, origin = \"1970-01-01\")}."
    ))
  }
  if (any(dates$form == "digits")) warn_doubtful_order(dates, day, arg)
}

#' @describeIn warn_doubtful_dates Fields that may be in another order.
#' @noRd
warn_doubtful_order <- function(dates, day, arg) {
  open <- dates$form == "digits"
  # Days of the month, taken for years, spread over three decades, up to 2031.
  taken <- range(day[open])
  other <- range(dates$year_first[open])
  today <- as.double(Sys.Date())
  ahead <- taken[[2L]] > today + 366 && isTRUE(other[[2L]] <= today)
  if (ahead || isTRUE(diff(taken) > max(3653, diff(other)))) {
    warn_nefrisk(c(
      "{.arg {arg}} is read with the year last, but the year may be first.",
      i = "If so, use {.code as.Date({arg}, \"%y-%m-%d\")} or the like."
    ))
  }
  # A spreadsheet set to the other order converts the dates that it can,
  # wrongly, and leaves the rest as text.
  converted <- as.POSIXlt(.Date(day[dates$form %in% c("", "serial")]))$mday
  left <- is.na(dates$day_first[open] + dates$month_first[open])
  if (length(converted) >= 8L && all(converted <= 12L) && all(left)) {
    warn_nefrisk(c(
      "{.arg {arg}} has one form for the days up to the 12th of each month, and
       another for the rest.",
      i = "A spreadsheet may have swapped the day and month of the former; check
           them against the source."
    ))
  }
}

#' The day number of a date, `NA` if there is no such date
#'
#' @param year,month,day Numeric vectors.
#' @noRd
day_number <- function(year, month, day) {
  number <- month_start(year, month) + day - 1
  valid <- month %in% 1:12 & day >= 1 & number < month_start(year, month + 1)
  replace(number, !valid, NA)
}

#' @describeIn day_number The first of a month. Years that start in March have
#'   the leap day last, and 153 days in every five months.
#' @noRd
month_start <- function(year, month) {
  year <- year + (month - 3) %/% 12
  365 * year + year %/% 4 - year %/% 100 + year %/% 400 +
    (153 * ((month - 3) %% 12) + 2) %/% 5 - 719468
}

#' The month that holds each day, counted from 0 in January of the year 0
#'
#' @param days Double vector of day numbers.
#' @noRd
month_of <- function(days) {
  # Months of average length are off by at most one.
  month <- floor((days - month_start(0, 1)) * 12 / 365.2425)
  month <- month + (days >= month_start(0, month + 2))
  month - (days < month_start(0, month + 1))
}

#' Day numbers as text such as "2024-01-31"
#'
#' @param days Double vector.
#' @noRd
day_text <- function(days) format(.Date(days), "%Y-%m-%d")

#' Some rows and the first one's value, for a message
#'
#' @param x Vector of dates as given.
#' @param rows Integer vector.
#' @noRd
show_rows <- function(x, rows) {
  first <- x[rows[[1L]]]
  shown <- if (is.character(x) || is.factor(x)) {
    excerpt(encodeString(as.character(first), quote = "\""))
  } else {
    format(first)
  }
  label <- if (length(rows) > 1L) "rows " else "row "
  if (length(x) > 1L) shown <- paste0(label, first_few(rows), " (", shown, ")")
  shown
}
