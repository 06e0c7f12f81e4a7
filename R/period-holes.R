# A hole is a stretch without claims that is far longer than the wait between
# claims, both around it and in the same season of the years before and after.
# The first allows for trends and storms, and the second for a seasonal peril.
# The numbers were set on simulated listings of each of those kinds.
hole_rules <- list(
  # Days. A holiday is shorter than a hole, and an off-season is this or more.
  shortest = 21, off_season = 120,
  # The independent claims that a stretch must lack.
  missed = 20
)

#' Warn of stretches that seem to be missing from a listing
#'
#' @inheritParams has_mistyped_year
#' @param months Number: how many months a claim's date stands for, or 0.
#' @noRd
warn_holes <- function(days, window, months) {
  # Claims that come at random bring two in each wait.
  weight <- max(2, claims_per_booking(days))
  stated <- is.finite(window)
  bounds <- c(window[[1L]] - 1 - 30 * months, window[[2L]] + 1)
  days <- sort(unique(c(days, bounds[stated])))
  gaps <- diff(days)
  holes <- Filter(function(i) {
    ends <- days[i + 0:1]
    near <- findInterval(ends + c(-365, 364), days, all.inside = TRUE)
    # The two longest gaps around it may be off-seasons, or other holes.
    around <- gaps[setdiff(near[[1L]]:near[[2L]], i)]
    around <- sort(around, decreasing = TRUE)[-(1:2)]
    wait <- seasonal_wait(days, ends[[1L]], ends[[2L]])
    # A listing of one year, busy for most of it, has only itself to go by.
    alone <- sum(gaps) <= 367 && sum(around) > sum(gaps) / 2 &&
      gaps[[i]] < hole_rules$off_season && !any(ends %in% bounds)
    if (alone) wait <- 0
    wait <- max(wait, if (length(around) > 0L) mean_wait(around))
    isTRUE(weight * (gaps[[i]] / wait - 1) >= hole_rules$missed)
  }, which(gaps > max(hole_rules$shortest, 31 * months)))
  if (length(holes) > 0L) {
    starts <- pmax(period_end(days[holes], months) + 1, window[[1L]])
    stretches <- paste(day_text(starts), "to", day_text(days[holes + 1L] - 1))
    warn_nefrisk(c(
      paste0(
        "The listing seems to have {length(holes)} hole{?s}: there is no ",
        "claim from ", first_few(stretches), "."
      ),
      x = "Counting that as time without claims understates the frequency.",
      i = "If it was not observed, count the time on each side apart, with
           {.arg from} and {.arg to}."
    ))
  }
}

#' The wait between claims in a stretch's season, a year before and a year after
#'
#' @param days Double vector of distinct day numbers, in order.
#' @param start,end Numbers: the days with claims on each side of the stretch.
#' @return `NaN` if the listing covers half the season in neither year.
#' @noRd
seasonal_wait <- function(days, start, end) {
  width <- min(end - start, 365)
  waits <- vapply(c(start - 365, end + 365 - width), function(first) {
    gaps <- diff(pmin(pmax(days, first), first + width))
    if (sum(gaps) >= width / 2) mean_wait(gaps) else NA_real_
  }, numeric(1L))
  1 / mean(1 / waits, na.rm = TRUE)
}

#' The mean length of the gap that a random day falls in
#'
#' Unlike the mean gap, it is long for claims that come in storms.
#'
#' @param gaps Double vector.
#' @noRd
mean_wait <- function(gaps) sum(gaps^2) / sum(gaps)

#' How many independent claims a date stands for
#'
#' That is one, as a storm's claims share a day, unless all are booked on one
#' day of the month. It is then the mean count, or less if the counts vary more
#' than Poisson ones do.
#'
#' @inheritParams has_mistyped_year
#' @noRd
claims_per_booking <- function(days) {
  booked <- sort(unique(days))
  day_of_month <- function(day) day - month_start(0, month_of(day) + 1)
  regular <- function(day) length(unique(day_of_month(day))) == 1L
  if (length(booked) < 3L || !(regular(booked) || regular(booked + 1))) {
    return(1)
  }
  counts <- tabulate(match(days, booked))
  # Successive differences give a variance that a trend hardly raises.
  min(mean(counts), 2 * mean(counts)^2 / mean(diff(counts)^2))
}
