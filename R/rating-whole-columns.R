# An expression such as `age - mean(age)` or `rank(age)` gives a row a value
# that depends on the other rows. Worked out anew from new data, it would no
# longer mean what it did in the fit. So the fit keeps a pin for it: a list of
# its `code` and `label`, and one of two things.
#
# * `fixed` is the code with its summaries, such as `mean(age)`, replaced by
#   their values. It serves if each row's value then rests on that row alone.
# * Otherwise the pin has the `columns` that the code reads, and its `values`.
#   A new row takes the value of a fitted row like it.

# Code is tried on single rows, and on a run of so many. The single rows find a
# summary of the column, and the run one that needs several rows, as a lag does.
trial_rows <- 50L

#' The pin of an expression, or `NULL` if it works row by row
#'
#' @param code An expression.
#' @param label String: the code as the user wrote it.
#' @param values Vector, factor or matrix: what it gave in the fit.
#' @param data A data frame or a named list of columns.
#' @param env Environment in which it is evaluated.
#' @noRd
new_pin <- function(code, label, values, data, env) {
  columns <- as.list(data)[intersect(all.vars(code), names(data))]
  if (!is.call(code) || length(columns) == 0L ||
        NROW(values) != NROW(columns[[1L]])) {
    return(NULL)
  }
  pin <- list(code = code, label = label)
  # The code may draw random numbers, and these trials must not use the user's.
  with_seed(1L, {
    fixed <- with_fixed_summaries(code, columns, env)
    changed <- !identical(fixed, code)
    if (changed && is_by_row(fixed, values, columns, env)) {
      c(pin, list(fixed = fixed))
    } else if (!is_by_row(code, values, columns, env)) {
      c(pin, list(columns = columns, values = values))
    }
  })
}

#' @describeIn new_pin The code with each part that sums up the list `columns`
#'   replaced by its value. A part such as `scale(age)` keeps its constants as
#'   it does when it is a whole term.
#' @noRd
with_fixed_summaries <- function(code, columns, env) {
  if (rlang::is_call(code, c("function", "~", "$", "quote"))) {
    return(code)
  }
  for (i in seq_along(code)[-1L]) {
    if (!is.call(code[[i]])) next
    part <- code[[i]]
    if (!any(all.vars(part) %in% names(columns))) next
    value <- try_code(part, columns, env)
    if (is.null(value) || !is.atomic(value)) next
    code[[i]] <- if (NROW(value) != NROW(columns[[1L]])) {
      value
    } else {
      with_fixed_summaries(stats::makepredictcall(value, part), columns, env)
    }
  }
  code
}

#' @describeIn new_pin Does the code give a few rows, by themselves, the values
#'   that they had among all?
#' @noRd
is_by_row <- function(code, values, columns, env) {
  size <- NROW(values)
  numbers <- Filter(function(x) is.numeric(x) && is.null(dim(x)), columns)
  ends <- lapply(numbers, function(x) c(which.min(x), which.max(x)))
  spread <- unique(round(seq(size, 1, length.out = trial_rows)))
  singles <- unique(c(unlist(ends), spread[seq(1L, length(spread), 5L)]))
  for (rows in c(list(spread), as.list(singles))) {
    # New data need not have the levels that its rows do not use.
    few <- lapply(columns, function(x) {
      x <- pick_rows(x, rows)
      if (is.factor(x)) factor(x) else x
    })
    if (!same_values(try_code(code, few, env), pick_rows(values, rows))) {
      return(FALSE)
    }
  }
  TRUE
}

#' @describeIn new_pin What the code gives, quietly; or `NULL` if it fails.
#' @noRd
try_code <- function(code, columns, env) {
  tryCatch(
    suppressMessages(suppressWarnings(eval(code, columns, env))),
    error = function(error) if (is_time_limit(error)) stop(error)
  )
}

#' Some rows of a column
#'
#' @param x Vector, factor or matrix.
#' @param rows Numeric vector.
#' @noRd
pick_rows <- function(x, rows) {
  if (length(dim(x)) == 2L) x[rows, , drop = FALSE] else x[rows]
}

#' @describeIn pick_rows Has `other`, of any type, the same numbers or labels?
#' @noRd
same_values <- function(other, x) {
  if (!is.atomic(other) || length(other) != length(x)) {
    return(FALSE)
  }
  if (is.factor(x) || !is.numeric(unclass(x)) || !is.numeric(unclass(other))) {
    return(identical(as.character(other), as.character(x)))
  }
  x <- as.double(x)
  other <- as.double(other)
  # Rounding may differ, as it does between poly() and its predictions.
  close <- other == x | abs(other - x) <= 1e-9 * pmax(abs(x), 1e-3)
  identical(is.na(other), is.na(x)) && all(close, na.rm = TRUE)
}

#' What a pinned expression gives on new rows
#'
#' @param pin List from `new_pin()`.
#' @param newdata A data frame or a named list of columns.
#' @param env Environment in which the code is evaluated.
#' @noRd
pinned_values <- function(pin, newdata, env) {
  if (is.null(pin[["fixed"]])) {
    read <- function(name) eval(as.name(name), newdata, emptyenv())
    columns <- sapply(names(pin$columns), read, simplify = FALSE)
    return(looked_up_values(pin, columns, env))
  }
  values <- eval(pin$fixed, newdata, env)
  if (!anyNA(values)) {
    return(values)
  }
  # A row may lie outside fixed breaks, and inside those of the new rows.
  anew <- try_code(pin$code, newdata, env)
  if (length(anew) != length(values) || any(is.na(anew) & is.na(values))) {
    return(values)
  }
  warn_unpinned(pin$label, which(!stats::complete.cases(values)))
  with_values(values, is.na(values), anew)
}

#' @describeIn pinned_values Those of the fitted rows that have the same list of
#'   `columns`. Any other row is put before the fitted ones, which is exact if
#'   it leaves their values as they were. A running sum then shows itself too.
#' @noRd
looked_up_values <- function(pin, columns, env) {
  if (all(mapply(same_values, columns, pin$columns))) {
    return(pin$values)
  }
  like <- like_fitted_rows(columns, pin)
  values <- pick_rows(pin$values, like)
  others <- which(is.na(like))
  if (length(others) == 0L) {
    return(values)
  }
  stacked <- Map(function(new, old) {
    stacked_column(pick_rows(new, others), old)
  }, columns, pin$columns)
  together <- try_code(pin$code, stacked, env)
  whole <- NROW(together) == length(others) + NROW(pin$values)
  if (!whole ||
        !same_values(pick_rows(together, -seq_along(others)), pin$values)) {
    warn_unpinned(pin$label, others)
  }
  anew <- if (whole) {
    pick_rows(together, match(seq_along(like), others))
  } else {
    eval(pin$code, columns, env)
  }
  # Code that reads an outside vector gives the wrong rows, which is refused.
  if (NROW(anew) != length(like)) {
    return(anew)
  }
  with_values(values, is.na(like), anew)
}

#' @describeIn pinned_values For each new row, the first fitted one with the
#'   same `columns`. It is missing if there is none, or if those differ in
#'   value.
#' @noRd
like_fitted_rows <- function(columns, pin) {
  keys <- 0
  for (column in Map(stacked_column, columns, pin$columns)) {
    if (is.factor(column)) column <- as.integer(column)
    for (x in asplit(as.matrix(column), 2L)) {
      keys <- keys * length(x) + match(x, x)
      keys <- as.double(match(keys, keys))
    }
  }
  is_new <- seq_along(keys) <= NROW(columns[[1L]])
  old <- keys[!is_new]
  agree <- same_values(pick_rows(pin$values, match(old, old)), pin$values)
  match(keys[is_new], if (agree) old)
}

#' New rows before a fitted column; a factor keeps its levels in their places
#'
#' @param new,old Vectors, factors or matrices.
#' @noRd
stacked_column <- function(new, old) {
  if (length(dim(old)) == 2L) {
    return(rbind(new, old))
  }
  if (is.factor(new)) new <- as.character(new)
  if (!is.factor(old)) {
    return(c(new, old))
  }
  factor(
    c(new, as.character(old)), union(levels(old), new),
    ordered = is.ordered(old)
  )
}

#' Values that are taken from others where a condition holds
#'
#' @param values,others Vectors, factors or matrices of one shape.
#' @param where Logical vector, recycled.
#' @noRd
with_values <- function(values, where, others) {
  if (is.factor(values)) {
    values <- as.character(values)
    others <- as.character(others)
  }
  where <- rep_len(where, length(values))
  replace(values, where, others[where])
}

#' Warn of new rows whose value the fit does not settle
#'
#' @param label String: the expression.
#' @param rows Integer vector.
#' @noRd
warn_unpinned <- function(label, rows) {
  warn_nefrisk(c(
    "{.code {label}} depends on its whole column, so the fit does not settle its
     value in {length(rows)} row{?s} of {.arg newdata}: {first_few(rows)}.",
    x = "It is worked out anew there, and may not mean what it did in the fit.",
    i = "Make it a column of the data, by a rule that needs only its own row."
  ))
}

#' The pins of a formula's variables, as a list that follows them
#'
#' @param frame A model frame.
#' @param data The data frame that it was made from.
#' @noRd
frame_pins <- function(frame, data) {
  terms <- attr(frame, "terms")
  codes <- as.list(attr(terms, "predvars"))[-1L]
  lapply(seq_along(codes), function(i) {
    new_pin(codes[[i]], names(frame)[[i]], frame[[i]], data, environment(terms))
  })
}

#' @describeIn frame_pins The model frame of a `design` on the data frame
#'   `newdata`.
#' @noRd
pinned_frame <- function(design, newdata) {
  terms <- design$terms
  environment(terms) <- outside_env(design$outside)
  for (i in which(lengths(design[["pins"]]) > 0L)) {
    attr(terms, "predvars")[[i + 1L]] <- pinned_values(
      design$pins[[i]], newdata, environment(terms)
    )
  }
  stats::model.frame(terms, newdata, na.action = stats::na.pass)
}

#' @describeIn frame_pins A `design` with its pins. One that was saved without
#'   them finds them from its `data`, unless that is `NULL`.
#' @noRd
with_pins <- function(design, data) {
  if (is.null(design[["pins"]]) && !is.null(data)) {
    design$pins <- frame_pins(pinned_frame(design, data), data)
  }
  design
}
