#' Check the rows of a data set, and leave out those that say nothing
#'
#' @param columns Named list of vectors: `n`, and perhaps `total`, `exposure`,
#'   `weights`, `threshold` and `upper`.
#' @param call Environment that errors are reported against.
#' @param size Integer: the number of rows.
#' @param labelled Logical: is the last row labelled as a total?
#' @param frequency Logical: will the counts be fitted?
#' @param numbered Logical: add each one's `row` in the data?
#' @return A list of the same columns as doubles, with only the rows to fit. A
#'   row with claims may lack its `total` or its `exposure`, but not both.
#' @noRd
check_rows <- function(columns, call, size = max(lengths(columns)),
                       labelled = FALSE, frequency = TRUE, numbered = FALSE) {
  force(size)
  warn_tables(columns)
  for (arg in names(columns)) {
    columns[[arg]] <- as_amounts(columns[[arg]], arg, size, call)
  }
  left_out <- c(
    weightless_rows(columns$weights, call), totals_row(columns, labelled)
  )
  check_counts(columns, left_out, call)
  if (anyNA(columns, recursive = TRUE)) {
    settled <- settle_blanks(columns, left_out, frequency)
    columns <- settled$columns
    left_out <- settled$left_out
  }
  columns$n <- without_nil_claims(columns, left_out, frequency)
  idle <- rows_where(columns$exposure == 0, left_out)
  inform_rows(idle, "neither exposure nor claims")
  left_out <- c(left_out, idle)
  if (numbered) columns$row <- seq_len(size) + 0
  if (length(left_out) > 0L) columns <- lapply(columns, `[`, -left_out)
  check_any_claims(columns, call)
  columns
}

#' @describeIn check_rows Refuse counts at odds with their rows, apart from
#'   those in the integer vector `left_out`.
#' @noRd
check_counts <- function(columns, left_out, call) {
  check <- function(bad, problem, advice) {
    abort_rows(rows_where(bad, left_out), problem, advice, call)
  }
  n <- columns$n
  check(n != floor(n), "a fractional claim count", paste(
    "Give whole counts as `n`; for a frequency, give the count and `exposure`."
  ))
  if (has_zero(columns$exposure)) {
    check(
      n > 0 & columns$exposure == 0, "claims on zero exposure",
      "Correct the exposure, or remove those rows."
    )
  }
  if (has_zero(n)) {
    check(
      n == 0 & columns$total > 0, "a payment with no claim",
      "Correct the count, or remove those rows."
    )
  }
}

#' @describeIn check_rows Those of the other rows where the logical vector
#'   `condition` holds.
#' @noRd
rows_where <- function(condition, left_out) {
  if (!any(condition, na.rm = TRUE)) {
    return(integer())
  }
  setdiff(which(condition), left_out)
}

#' @describeIn check_rows Is there a 0 in `x`, a numeric vector or `NULL`?
#' @noRd
has_zero <- function(x) min(x, 1, na.rm = TRUE) == 0

#' The rows in which some columns are known
#'
#' @param rows List from `check_rows()`.
#' @param needed Character vector of columns, which `rows` need not have.
#' @param call Environment that the error is reported against.
#' @noRd
known_rows <- function(rows, needed, call = NULL) {
  for (column in needed) {
    if (anyNA(rows[[column]])) {
      rows <- lapply(rows, `[`, !is.na(rows[[column]]))
      check_any_claims(rows, call, column)
    }
  }
  rows
}

#' @describeIn known_rows Refuse rows without claims, once those that lack the
#'   `column`, a string or `NULL`, are gone.
#' @noRd
check_any_claims <- function(rows, call, column = NULL) {
  if (sum(rows$n) == 0) {
    abort_nefrisk(
      c(
        "There are no claims to fit.",
        x = if (!is.null(column)) "Each row with claims lacks {.arg {column}}.",
        i = "Check {.arg {column %||% 'n'}}, and any filter."
      ),
      call
    )
  }
}

#' One column as numbers that are not negative
#'
#' @param x Vector of any type.
#' @param arg String: its argument's name.
#' @inheritParams check_rows
#' @noRd
as_amounts <- function(x, arg, size, call) {
  refuse <- function(bad, problem, advice) {
    if (any(bad, na.rm = TRUE)) {
      problem <- paste0(problem, " in `", arg, "`")
      abort_nefrisk(row_report(which(bad), problem, advice), call)
    }
  }
  if (is.character(x) || is.factor(x)) {
    text <- trimws(as.character(x))
    x <- suppressWarnings(as.double(text))
    refuse(
      is.na(x) & !text %in% c("", "NA", NA), "text among the numbers",
      "Correct them, or list missing-value codes in `read_claims(na = )`."
    )
  }
  x <- check_numbers(x, arg = arg, call = call)
  if (length(x) != size && length(x) != 1L) {
    abort_nefrisk(
      "{.arg {arg}} has {length(x)} value{?s}, but there are {size} rows.", call
    )
  }
  if (length(x) == 1L) x <- rep_len(x, size)
  check_amounts(x, arg, refuse)
  x
}

#' @describeIn as_amounts Pass those out of range to the function `refuse`. The
#'   rows are searched only if the ends show that some are.
#' @noRd
check_amounts <- function(x, arg, refuse) {
  least <- min(x, Inf, na.rm = TRUE)
  if (least < 0) {
    refuse(x < 0, "a negative value", if (arg == "weights") {
      weights_advice
    } else {
      "Net recoveries against their claims, or remove those rows."
    })
  }
  money <- arg %in% c("total", "amount", "threshold", "upper")
  limits <- if (money) c(0, 1e90) else c(1e-15, 1e15)
  extreme <- function(bad) {
    advice <- paste0("The range is ", limits[[1L]], " to ", limits[[2L]], ".")
    refuse(bad, "an infinite or extreme value", advice)
  }
  if (least < limits[[1L]]) extreme(x < limits[[1L]] & x != 0)
  if (arg != "upper" && max(x, 0, na.rm = TRUE) > limits[[2L]]) {
    extreme(x > limits[[2L]])
  }
}

#' The last row, with a warning, if it holds the totals of the others
#'
#' @param row Integer: its number in the user's data.
#' @inheritParams check_rows
#' @return An integer vector.
#' @noRd
totals_row <- function(columns, labelled, row = last) {
  last <- length(columns[[1L]])
  # The edges of bands often happen to add up.
  if (!is.null(columns$upper)) {
    return(integer())
  }
  # A constant, such as one claim a row, is no evidence either way.
  varying <- Filter(function(x) !isTRUE(all(x == x[1L])), columns)
  if (!labelled && (length(varying) == 0L || !is_totals_row(varying))) {
    return(integer())
  }
  warn_nefrisk(c(
    "Row {row}, the last, is left out: it looks like a totals row.",
    i = "If it is data, move it higher up."
  ))
  last
}

#' Counts in which claims that paid nothing are not claims
#'
#' Counting them would make the model's mean exceed that of the data.
#'
#' @param left_out Integer vector of rows that are not fitted.
#' @inheritParams check_rows
#' @noRd
without_nil_claims <- function(columns, left_out, frequency) {
  n <- columns$n
  total <- columns$upper %||% columns$total
  rows <- if (has_zero(total)) rows_where(n > 0 & total == 0, left_out)
  if (length(rows) == 0L) {
    return(n)
  }
  claims <- replace(n * (columns$weights %||% 1), left_out, 0)
  share <- sum(claims[rows]) / sum(claims, na.rm = TRUE)
  warn_nefrisk(c(
    row_report(rows, "claims with no payment", paste(
      "They are fitted as rows without claims, so",
      if (frequency) "both the count and the claim are" else "the law is",
      "of claims that paid something."
    )),
    x = if (share < 1) {
      paste0(
        if (frequency) "Any other count" else "A count", " of the same rows ",
        "still includes them, and with this claim law would overstate the ",
        "total by ", show_number(signif(100 * share / (1 - share), 3L)), "%."
      )
    },
    i = paste(
      if (frequency) "Use this fit's count, or count" else "Count",
      "only the claims with a payment. If the others are still open, give their
       reserves as the total."
    )
  ))
  replace(n, rows, 0)
}

#' A message about some rows: how many, which, and what to do
#'
#' @param rows Integer vector.
#' @param problem,advice Strings.
#' @noRd
row_report <- function(rows, problem, advice = NULL) {
  several <- length(rows) > 1L
  c(
    paste0(
      length(rows), if (several) " rows have " else " row has ", problem,
      if (several) ": rows " else ": row ", first_few(rows), "."
    ),
    i = advice
  )
}

#' @describeIn row_report Say what becomes of the rows, if there are any.
#' @noRd
inform_rows <- function(rows, problem, advice = "Such rows are left out.") {
  if (length(rows) > 0L) inform_nefrisk(row_report(rows, problem, advice))
}

#' @describeIn row_report The same as an error, against the environment `call`.
#' @noRd
abort_rows <- function(rows, problem, advice, call) {
  if (length(rows) > 0L) abort_nefrisk(row_report(rows, problem, advice), call)
}

#' @describeIn row_report The same as a warning.
#' @noRd
warn_rows <- function(rows, problem, advice) {
  if (length(rows) > 0L) warn_nefrisk(row_report(rows, problem, advice))
}
