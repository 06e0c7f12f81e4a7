#' What a programme would have paid on actual claims
#'
#' Puts claims through the terms of a programme, period by period, so that
#' experience can be set beside the model. Bring the claims to today's prices
#' first.
#'
#' @param programme A programme from [reinsure()].
#' @param amount Numeric vector of the claims that its treaties see. If a treaty
#'   `covers` some segments, a matrix or data frame with a row for each claim or
#'   event, and a column for each segment.
#' @param period Vector with the year or the date of each claim, as
#'   [claim_counts()] takes them; or a factor, whose levels are the periods.
#' @return A data frame with a row for each `period` from the first to the last,
#'   and the columns of [simulate()][simulate.nefrisk_programme]. A period
#'   without claims has zeros, and the deposits as its `net_cost`.
#' @examples
#' gross <- loss_model(
#'   count_dist("poisson", 2), claim_dist("pareto", shape = 2.5, scale = 90)
#' )
#' cover <- reinsure(
#'   gross, xl = treaty(50, 100, reinstatements = 1, premium = 40)
#' )
#' burning_cost(cover, c(30, 170, 95, 260), c(2020, 2020, 2021, 2023))
#' @export
burning_cost <- function(programme, amount, period) {
  call <- environment()
  check_programme(programme)
  amounts <- claims_by_part(amount, programme, call)
  check_present(period)
  if (length(period) != nrow(amounts) || length(period) == 0L) {
    abort_nefrisk(
      "There must be an {.arg amount} and a {.arg period} for each of one or
       more claims, not {nrow(amounts)} amount{?s} and {length(period)}
       period{?s}."
    )
  }
  periods <- claim_periods(period, call)
  cover <- model_segments(programme$net_cost, "programme")[[1L]]
  values <- core(core_actual_accounts(
    amounts[order(periods$index), ],
    tabulate(periods$index, length(periods$all)),
    ncol(amounts), cover, core_settings()
  ))
  data.frame(
    period = periods$all, accounts_frame(values, programme), check.names = FALSE
  )
}

#' The checked claims, as a matrix: of one column, or of one for each part
#'
#' @inheritParams burning_cost
#' @param call Environment that errors are reported against.
#' @noRd
claims_by_part <- function(amount, programme, call) {
  amounts <- check_columns(amount, "segment", "amount", call)
  faulty <- which(rowSums(!is.finite(amounts) | amounts < 0) > 0)
  if (length(faulty) > 0L) {
    abort_nefrisk(
      "{.arg amount} is missing, negative or infinite in
       {cli::qty(length(faulty))}row{?s} {first_few(faulty)}.",
      call
    )
  }
  labels <- part_labels(programme$gross)
  some <- function(treaty) !all(covered_parts(treaty, labels))
  partial <- names(Filter(some, programme$terms))
  if (length(partial) == 0L) {
    return(as.matrix(rowSums(amounts)))
  }
  if (!setequal(colnames(amounts), labels)) {
    abort_nefrisk(
      c(
        "Treaty {.val {partial[[1L]]}} covers only some segments, so
         {.arg amount} must say whose each claim is.",
        i = "Give it the columns {.val {unname(labels)}}, with 0 where a claim
             is not theirs."
      ),
      call
    )
  }
  amounts[, labels, drop = FALSE]
}

#' @describeIn claims_by_part A list of `all` the periods, and the `index` of
#'   each claim's among them.
#' @noRd
claim_periods <- function(period, call) {
  if (is.factor(period) && anyNA(plain_numbers(levels(period)))) {
    all <- factor(levels(period), levels(period))
    index <- as.integer(period)
  } else {
    calendar <- list(
      by = "year", shift = 0, simulated = is_simulated(period, NULL)
    )
    dates <- read_dates(period, "period", call, calendar)
    years <- month_of(dates$day) %/% 12
    # Whether the day or the month comes first does not change the year.
    all <- if (!anyNA(years)) seq(min(years), max(years))
    index <- years - min(years, Inf, na.rm = TRUE) + 1
  }
  if (anyNA(index)) {
    abort_nefrisk(
      "{.arg period} is missing in {cli::qty(sum(is.na(index)))}row{?s}
       {first_few(which(is.na(index)))}.",
      call
    )
  }
  list(all = all, index = index)
}
