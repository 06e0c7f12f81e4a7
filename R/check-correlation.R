# Entries that should be equal may differ by this much, and an eigenvalue may be
# so far below 0, from rounding alone.
correlation_rounding <- 1e-10

#' Check a correlation matrix, and put it in the order of some names
#'
#' @param x The argument, of any type: one number for all pairs, a matrix or a
#'   data frame.
#' @param labels Character vector.
#' @inheritParams check_number
#' @noRd
check_correlation <- function(x, labels, arg = caller_arg(x),
                              call = caller_env()) {
  force(arg)
  check_present(x, arg, call)
  refuse <- function(problem, hint = NULL) {
    abort_nefrisk(c(paste("{.arg {arg}}", problem), i = hint), call,
      rlang::env(caller_env(), arg = arg)
    )
  }
  size <- length(labels)
  if (is.data.frame(x)) x <- frame_matrix(x, refuse)
  if (!is.numeric(x) || !(is.matrix(x) || length(x) == 1L)) {
    refuse("must be one number or a numeric matrix, not {describe(x)}.")
  }
  if (!is.matrix(x)) {
    x <- matrix(check_number(x, -1, 1, arg = arg, call = call), size, size)
    diag(x) <- 1
  }
  if (any(dim(x) != size)) {
    refuse(
      "has {nrow(x)} row{?s} and {ncol(x)} column{?s}, for {size} line{?s}:
       {first_few(labels)}."
    )
  }
  x <- by_labels(x, labels, refuse)
  check_entries(x, refuse)
  x[] <- pmin(pmax((x + t(x)) / 2, -1), 1)
  diag(x) <- 1
  check_semidefinite(x, refuse)
  x
}

#' The steps of `check_correlation()`
#'
#' @param x A data frame or, after that, a square matrix.
#' @param labels Character vector.
#' @param refuse Function of a problem and a hint, which signals an error.
#' @noRd
frame_matrix <- function(x, refuse) {
  x <- as.data.frame(x)
  rows <- if (.row_names_info(x) > 0L) rownames(x)
  # Names that are numbers are known by the column that they leave over.
  if (ncol(x) > 0L && (!is.numeric(x[[1L]]) || ncol(x) == nrow(x) + 1L)) {
    rows <- as.character(x[[1L]])
    x <- x[-1L]
  }
  text <- names(x)[!vapply(x, is.numeric, NA)]
  if (length(text) > 0L) {
    refuse("must hold numbers, but {.field {text}} do{?es/} not.")
  }
  matrix(
    as.double(unlist(x)), nrow(x), ncol(x), dimnames = list(rows, names(x))
  )
}

#' @rdname frame_matrix
#' @noRd
by_labels <- function(x, labels, refuse) {
  given <- list(row = rownames(x), column = colnames(x))
  # A side with no names is in the order of the other.
  given[lengths(given) == 0L] <- list(given$row %||% given$column %||% labels)
  places <- lapply(names(given), function(side) {
    own <- given[[side]]
    # read.csv() and data.frame() put a dot for each space in a column's name.
    place <- match(
      if (all(labels %in% own)) labels else make.names(labels), own
    )
    if (anyNA(place) || anyDuplicated(place)) {
      refuse(
        c("has no {side} named {.val {setdiff(labels, own)}}."),
        "Its {side}s are {.val {own}}, and the lines are {.val {labels}}."
      )
    }
    place
  })
  x <- x[places[[1L]], places[[2L]], drop = FALSE]
  matrix(as.double(x), nrow(x), dimnames = list(labels, labels))
}

#' @rdname frame_matrix
#' @noRd
check_entries <- function(x, refuse) {
  faults <- list(
    "must have no missing value" = is.na(x),
    "must be 1 on its diagonal" =
      abs(x - 1) > correlation_rounding & row(x) == col(x),
    "must be between -1 and 1" = abs(x) > 1 + correlation_rounding,
    "must be symmetric" = abs(x - t(x)) > correlation_rounding
  )
  for (rule in names(faults)) {
    if (!any(faults[[rule]])) next
    pair <- rownames(x)[which(faults[[rule]], arr.ind = TRUE)[1L, ]]
    other <- describe(x[pair[[2L]], pair[[1L]]])
    refuse(paste0(
      rule, ", but is {describe(x[pair[[1L]], pair[[2L]]])} in row
      {.val {pair[[1L]]}} and column {.val {pair[[2L]]}}",
      if (rule == "must be symmetric") {
        paste0(", and ", other, " the other way round")
      }, "."
    ))
  }
}

#' @rdname frame_matrix
#' @noRd
check_semidefinite <- function(x, refuse) {
  least <- function(kept) {
    min(eigen(x[kept, kept], symmetric = TRUE, only.values = TRUE)$values)
  }
  kept <- seq_len(nrow(x))
  if (least(kept) >= -correlation_rounding) {
    return(invisible())
  }
  # Lines are dropped for as long as the others are still at odds.
  for (line in rev(kept)) {
    others <- setdiff(kept, line)
    if (least(others) < -correlation_rounding) kept <- others
  }
  refuse(
    "is not positive semidefinite: its least eigenvalue is
     {signif(least(seq_len(nrow(x))), 3L)}.",
    "No lines can have the correlations that it gives among
     {.val {rownames(x)[kept]}}."
  )
}
