#' The total claims of a book of policies
#'
#' Each row has its own mean count and its own claim, from a fit with rating
#' factors. `book_model()` is the total of all the rows, as a model that answers
#' every question.
#'
#' @details
#' A few of the rows, with more exposure, stand for all of them. They are
#' checked against the sum that they replace, so that results keep eight digits
#' with gamma, inverse Gaussian and stable claims, and six with others. The time
#' of a question therefore does not grow with the book.
#'
#' The policies are independent, so a large book diversifies almost everything
#' away. That leaves out whatever they share, such as weather and inflation, and
#' the error of the fit itself. Capital from it alone is far too low;
#' [with_shock()] adds what is shared.
#'
#' @param fit A fit from [fit_loss()] or [fit_tweedie()].
#' @inheritParams predict.nefrisk_fit
#' @param by String: a column of the rows with at most 1,000 values, or `NULL`.
#' @return A model; with `by`, a [portfolio()] with a segment for each value.
#' @seealso [allocate()], and `vignette("tariff")`.
#' @examples
#' motor <- transform(swedish_motor(), Zone = factor(Zone))
#' fit <- fit_loss(
#'   motor, Claims, Payment, Insured, "negbin", "gamma",
#'   frequency = ~ Zone + factor(Bonus), severity = ~Zone
#' )
#' value_at_risk(book_model(fit), 0.995)
#' allocate(book_model(fit, by = "Zone"), 0.995)
#' @export
book_model <- function(fit, newdata = NULL, by = NULL) {
  call <- environment()
  check_fit(fit)
  if (fit_part(fit) %in% c("count", "claim")) {
    abort_nefrisk(
      "{.arg fit} must be from {.fn fit_loss}, with both parts, or from
       {.fn fit_tweedie}."
    )
  }
  found <- on_rows(fit, predicting_parts(fit), newdata, call)
  rows <- found$rows
  abort_rows(
    rows$row[is.na(rows$exposure)], "a missing value for the exposure",
    "Give the book as `newdata`, with every exposure.", call
  )
  book <- function(rows) {
    if (sum(rows$exposure %||% length(rows$row)) == 0) {
      abort_nefrisk(
        "A book needs some exposure, and these rows have none.", call
      )
    }
    book_of(found$parts, rows, call)
  }
  by <- rlang::enquo(by)
  if (rlang::quo_is_null(by)) {
    return(book(rows))
  }
  groups <- book_groups(by, newdata %||% fit[["source"]]$data, rows, call)
  if (is.null(groups)) {
    return(book(rows))
  }
  portfolio(lapply(groups, function(group) book(lapply(rows, `[`, group))))
}

# The limit of portfolio(), which is checked before any segment is made.
most_book_segments <- 1000L

#' The rows of each segment that has exposure, as a named list
#'
#' @param by A quosure.
#' @param data Data frame, or `NULL` if the fit has none.
#' @param rows List from `on_rows()`.
#' @inheritParams estimate_count
#' @noRd
book_groups <- function(by, data, rows, call) {
  if (is.null(data)) {
    abort_nefrisk(
      "A fit without rating factors does not keep its data; give {.arg newdata}
       with {.arg by}.",
      call
    )
  }
  values <- data_column(data, by, "by", call)
  if (is.null(values)) {
    return(NULL)
  }
  if (!is.atomic(values) || length(values) != nrow(data)) {
    abort_column(data, "by", "It must have a value for each row.", call)
  }
  values <- values[rows$row]
  abort_rows(
    rows$row[is.na(values)], "a missing value in `by`",
    "Give them a segment of their own.", call
  )
  exposed <- which(rep_len(rows$exposure %||% 1, length(values)) > 0)
  segments <- length(unique(values[exposed]))
  if (segments > most_book_segments) {
    abort_nefrisk(
      c(
        "A portfolio must have from 1 to {show_number(most_book_segments)}
         segments, not {segments}: {.arg by} has so many values.",
        i = "Group them, as {.fn cut} does for numbers."
      ),
      call
    )
  }
  split(exposed, values[exposed], drop = TRUE)
}

#' @describeIn book_groups The total of the rows, under the list of `parts`
#'   from `on_rows()`.
#' @noRd
book_of <- function(parts, rows, call) {
  count <- parts[[1L]]
  claim <- parts$severity
  one_count <- inherits(count, "nefrisk_count")
  if (one_count && inherits(claim, "nefrisk_claim")) {
    units <- sum(rows$exposure %||% length(rows$row))
    return(with_exposure(loss_model(count, claim), units))
  }
  laws <- if (is_tweedie(count)) {
    row_laws(count, rows)
  } else {
    lapply(parts, row_laws, rows)
  }
  counts <- laws$frequency
  claims <- laws$severity
  law <- bare_law(claims$law)
  power <- claims$power
  ratios <- counts$mean / counts$size
  if (one_count) ratios <- count$mean / count$size
  means <- rep_len(counts$mean, length(rows$row))
  check_in_range(
    c(
      sum(means), max(ratios, 0, na.rm = TRUE) + 1, min(claims$scale),
      max(claims$scale)
    ), call
  )
  nodes <- core(
    core_book_nodes(
      means, ratios, claims$scale, counts$family, law, power, core_settings()
    ),
    call
  )
  new_book(counts$family, law, power, nodes, length(rows$row))
}

#' @describeIn book_groups Refuse a numeric vector of `figures` that only a wild
#'   extrapolation gives.
#' @noRd
check_in_range <- function(figures, call) {
  if (!isTRUE(all(figures > 1e-30 & figures < 1e15))) {
    abort_nefrisk(
      c(
        "The predicted counts or claims are out of range.",
        i = "A rating factor may lie far outside the values that were fitted."
      ),
      call
    )
  }
}
