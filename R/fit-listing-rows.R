# The claims of a listing are a list of columns: `total`, `upper` and
# `threshold` as in fit-records.R; each one's `row` in the user's data; and,
# once the dates are read, its `day` and the position of its `year`.

#' The checked claims of a listing
#'
#' @inheritParams fit_listing
#' @param call Environment that errors are reported against.
#' @noRd
listed_claims <- function(amount, when, threshold, censored, call) {
  size <- length(amount)
  total <- as_amounts(amount, "amount", size, call)
  if (!is.data.frame(when) && length(when) != size) {
    abort_nefrisk(
      c(
        "{.arg amount} has {size} value{?s}, but {.arg when} has
         {length(when)}.",
        i = "Give one amount and one date for each claim."
      ),
      call
    )
  }
  list(
    total = total, upper = upper_ends(total, censored, NULL, call),
    threshold = as_amounts(threshold, "threshold", size, call),
    row = seq_len(size)
  )
}

#' Those that were observed and paid something
#'
#' @param claims List from `listed_claims()`, with dates.
#' @param units Numeric vector: each year's exposure.
#' @inheritParams listed_claims
#' @noRd
paid_claims <- function(claims, units, call) {
  claims <- lapply(claims, `[`, !is.na(claims$year))
  nil <- claims$total %in% 0
  inform_rows(
    claims$row[nil], "a claim with no payment",
    "Such rows leave both the counts and the amounts. If they are still open,
     give their reserves as the amount."
  )
  last <- totals_row(claims["total"], FALSE, max(claims$row, 0L))
  claims <- lapply(claims, `[`, setdiff(which(!nil), last))
  refuse <- function(bad, problem, advice) {
    abort_rows(claims$row[which(bad)], problem, advice, call)
  }
  refuse(
    is.na(claims$threshold), "a missing `threshold`",
    "Give 0 for a claim that would have been recorded at any size."
  )
  refuse(
    claims$total < claims$threshold, "a claim below its `threshold`",
    "`amount` is the whole claim: add any deductible back to the payment. Or
     remove those rows."
  )
  refuse(
    units[claims$year] == 0, "a claim in a year whose `exposure` is 0",
    "Correct the exposure, or remove those rows."
  )
  if (all(is.na(claims$total))) {
    abort_nefrisk(
      c(
        "There are no claims to fit.",
        i = "Check {.arg amount}, {.arg from} and {.arg to}, and any filter."
      ),
      call
    )
  }
  claims
}

#' The claims at next year's prices, above thresholds that hold in every year
#'
#' @param claims List from `paid_claims()`.
#' @param factors Numeric vector from `price_factors()`.
#' @inheritParams listed_claims
#' @noRd
revalued_claims <- function(claims, factors, call) {
  common <- common_thresholds(claims, factors)
  money <- c("total", "upper", "threshold")
  claims[money] <- lapply(claims[money], `*`, factors[claims$year])
  raised <- common > claims$threshold
  claims$threshold <- common
  below <- (claims$upper < common) %in% TRUE
  unknown <- !below & !(claims$total >= common) %in% TRUE
  if (all(below | unknown)) {
    abort_nefrisk(
      c(
        "No claim reaches {show_number(min(common))}, the highest threshold at
         next year's prices.",
        i = "Leave out the oldest years with {.arg from}."
      ),
      call
    )
  }
  if (any(raised)) inform_common_threshold(common, below)
  inform_rows(
    claims$row[unknown & !raised], "a missing value for the amount",
    "Such rows are counted, and left out of the fit of claim sizes."
  )
  warn_rows(
    claims$row[unknown & raised],
    "a missing or censored amount, which may not reach the raised threshold",
    "Such rows are counted, which may overstate the frequency. Give an estimate
     of each amount."
  )
  claims$total[unknown] <- claims$upper[unknown] <- NA
  lapply(claims, `[`, !below)
}

#' @describeIn revalued_claims Each claim's threshold in the year where, at next
#'   year's prices, it is highest.
#' @noRd
common_thresholds <- function(claims, factors) {
  if (!follows_dates(claims)) {
    return(claims$threshold * max(factors))
  }
  highest <- tapply(claims$threshold, claims$year, max)
  # A year without claims has the threshold of the last that had some.
  last <- pmax(findInterval(seq_along(factors), sort(unique(claims$year))), 1L)
  rep_len(max(highest[last] * factors), length(claims$threshold))
}

#' @describeIn revalued_claims Was there one threshold at a time? There was if
#'   each year has one, or if a few succeed each other.
#' @noRd
follows_dates <- function(claims) {
  kinds <- match(claims$threshold, unique(claims$threshold))
  years <- length(unique(claims$year))
  if (max(kinds) > years + 1L) {
    return(FALSE)
  }
  spans <- vapply(split(claims$day, kinds), range, c(0, 0))
  length(unique(claims$year * max(kinds) + kinds)) == years ||
    all(sort(spans[1L, ])[-1L] > sort(spans[2L, ])[-max(kinds)])
}

#' Say which claims the fit describes
#'
#' @param common Numeric vector from `common_thresholds()`.
#' @param below Logical vector: the claims that do not reach it.
#' @noRd
inform_common_threshold <- function(common, below) {
  inform_nefrisk(c(
    if (min(common) == max(common)) {
      "The fit describes the claims above {show_number(common[[1L]])}: the
       highest threshold of any year, at next year's prices."
    } else {
      "The fit describes the claims above thresholds from
       {show_number(min(common))} to {show_number(max(common))}: each at its
       highest in any year, at next year's prices."
    },
    i = "{sum(below)} of the {length(below)} claims lie below, and leave both
         the counts and the amounts."
  ))
}

#' What brings the amounts of each year to the year after the last
#'
#' @param years Numeric vector: those observed.
#' @inheritParams fit_listing
#' @inheritParams listed_claims
#' @noRd
price_factors <- function(inflation, years, call) {
  year <- max(years) + 1
  if (length(inflation) == 1L && !any(names(inflation) %in% c(years, year))) {
    rate <- check_number(inflation, call = call)
    if (abs(rate) >= 1) {
      abort_nefrisk(
        c(
          "{.arg inflation} must be a rate between -1 and 1, not
           {describe(rate)}.",
          i = "Give 0.04 for 4% a year, or an index named by year."
        ),
        call
      )
    }
    return((1 + rate)^(year - years))
  }
  index <- by_year(
    inflation, c(years, year), "inflation",
    "An index needs every year observed, and the next, which the fit is for.",
    call
  )
  # No index is based so far ahead that prices have yet to double.
  if (min(index) == 0 || max(index) < 0.5) {
    abort_nefrisk(
      c(
        "{.arg inflation} must be an index of prices, but runs from
         {describe(min(index))} to {describe(max(index))}.",
        i = "For rates named by year, give {.code cumprod(1 + rates)}."
      ),
      call
    )
  }
  index[[length(index)]] / index[seq_along(years)]
}

#' @describeIn price_factors The `exposure` of each.
#' @noRd
listed_exposure <- function(exposure, years, call) {
  if (is.null(exposure)) {
    return(1)
  }
  by_year(
    exposure, years, "exposure",
    "It needs every year observed; {.arg from} and {.arg to} set those.", call
  )
}

#' The values of some years, from a vector that is named by year
#'
#' @param x The argument, of any type.
#' @param arg,advice Strings: its name, and what to say if it lacks a year.
#' @inheritParams price_factors
#' @noRd
by_year <- function(x, years, arg, advice, call) {
  values <- check_numbers(x, arg = arg, call = call)
  named <- suppressWarnings(as.double(names(x)))
  refuse <- function(faulty, problem, advice) {
    if (length(faulty) > 0L) {
      abort_nefrisk(
        c("{.arg {arg}} {problem} {first_few(faulty)}.", i = advice), call
      )
    }
  }
  if (all(is.na(named))) {
    refuse(
      years, "must be named by year, for",
      "Name it with {.code setNames(values, years)}."
    )
  }
  refuse(
    intersect(years, named[duplicated(named)]), "has several values for",
    "Give one for each year."
  )
  values <- values[match(years, named)]
  refuse(years[is.na(values)], "lacks a value for", advice)
  refuse(
    years[values < 0 | values == Inf], "is negative or infinite for",
    "Correct it."
  )
  values
}
