#' Check that an argument is one number in a range
#'
#' @param x The argument, of any type.
#' @param min,max Numbers: the ends of the range.
#' @param open Logical: are the ends themselves refused?
#' @param whole Logical: must `x` be a whole number?
#' @param arg String: the argument's name.
#' @param call Environment that the error is reported against.
#' @return `x` as a bare double.
#' @noRd
check_number <- function(x, min = -Inf, max = Inf, open = FALSE, whole = FALSE,
                         arg = caller_arg(x), call = caller_env()) {
  check_present(x, arg, call)
  valid <- is.numeric(x) && length(x) == 1L && !is.na(x) &&
    in_range(x, min, max, open) && (!whole || x == floor(x))
  if (!valid) {
    abort_nefrisk(
      paste(
        "{.arg {arg}} must be one {if (whole) 'whole ' else ''}number",
        "{range_text(min, max, open)}, not {describe(x)}."
      ),
      call
    )
  }
  as.double(x)
}

#' @describeIn check_number One finite number above zero.
#' @noRd
check_positive <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_number(x, 0, Inf, open = TRUE, arg = arg, call = call)
}

#' @describeIn check_number The width of a layer, which may be `Inf`.
#' @noRd
check_limit <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  if (identical(unname(x), Inf)) {
    return(Inf)
  }
  check_positive(x, arg, call)
  check_number(x, 1e-100, 1e100, arg = arg, call = call)
}

#' @describeIn check_number A vector of numbers in a closed range; NA passes.
#' @noRd
check_numbers <- function(x, min = -Inf, max = Inf,
                          arg = caller_arg(x), call = caller_env()) {
  check_present(x, arg, call)
  if (!is.numeric(x) && !is.logical(x)) {
    abort_nefrisk("{.arg {arg}} must be numeric, not {describe(x)}.", call)
  }
  if ((min > -Inf || max < Inf) && any(x < min | x > max, na.rm = TRUE)) {
    abort_nefrisk(
      paste(
        "{.arg {arg}} must hold numbers {range_text(min, max, FALSE)},",
        "not {describe(x[[which(x < min | x > max)[[1L]]]])}."
      ),
      call
    )
  }
  as.double(x)
}

#' @describeIn check_number One weight for each of `size` things, an integer;
#'   gives their shares.
#' @noRd
check_shares <- function(x, size, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  x <- check_numbers(x, arg = arg, call = call)
  bad <- which(is.na(x) | x < 0 | x == Inf)[1L]
  problem <- if (length(x) != size) {
    "has {length(x)} value{?s}, but there must be {size}."
  } else if (!is.na(bad)) {
    "must not be negative, missing or infinite, but is {describe(x[[bad]])} at
     position {bad}."
  } else if (max(x) == 0) {
    "are all zero; at least one must be above zero."
  }
  if (!is.null(problem)) abort_nefrisk(paste("{.arg {arg}}", problem), call)
  x <- x / max(x)
  x / sum(x)
}

#' @describeIn check_number A numeric vector, matrix or data frame. Gives a
#'   matrix whose columns have names; one that has none is called after the
#'   string `noun`.
#' @noRd
check_columns <- function(x, noun, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  check_present(x, arg, call)
  if (is.data.frame(x)) {
    for (name in names(x)) {
      check_numbers(x[[name]], arg = paste0(arg, "$", name), call = call)
    }
    x <- data.matrix(x)
  }
  values <- check_numbers(x, arg = arg, call = call)
  size <- if (is.matrix(x)) ncol(x) else 1L
  if (!size %in% 1:1000) {
    abort_nefrisk(
      "{.arg {arg}} must have from 1 to 1,000 columns, not {size}.", call
    )
  }
  columns <- stats::setNames(
    vector("list", size), if (is.matrix(x)) colnames(x)
  )
  labels <- names(named_arguments(list(columns), noun))
  check_distinct(labels, noun, call)
  matrix(values, ncol = size, dimnames = list(NULL, labels))
}

#' @describeIn check_number `TRUE` or `FALSE`.
#' @noRd
check_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is.logical(x) || length(x) != 1L || is.na(x)) {
    abort_nefrisk(
      "{.arg {arg}} must be TRUE or FALSE, not {describe(x)}.", call
    )
  }
  x
}

#' Check that an argument names one of some choices
#'
#' As in [match.arg()], the whole vector of choices stands for the first.
#'
#' @inheritParams check_number
#' @param choices Character vector.
#' @noRd
check_choice <- function(x, choices, arg = caller_arg(x), call = caller_env()) {
  check_present(x, arg, call)
  if (identical(x, choices)) {
    return(choices[[1L]])
  }
  if (!is.character(x) || length(x) != 1L || !x %in% choices) {
    abort_nefrisk(
      c(
        "{.arg {arg}} cannot be {describe(x)}.",
        i = "Choose from {.val {choices}}."
      ),
      call
    )
  }
  x
}

#' Things given as arguments, or as one list, each with a name
#'
#' @param things List of the arguments.
#' @param noun String: what each is. One with no name is called after it.
#' @noRd
named_arguments <- function(things, noun) {
  if (length(things) == 1L && rlang::is_bare_list(things[[1L]])) {
    things <- things[[1L]]
  }
  labels <- rlang::names2(things)
  labels[!nzchar(labels)] <- paste0(noun, "_", which(!nzchar(labels)))
  stats::setNames(things, labels)
}

#' @describeIn named_arguments Refuse a character vector of `labels` with
#'   repeats, against the environment `call`.
#' @noRd
check_distinct <- function(labels, noun, call = caller_env()) {
  repeated <- unique(labels[duplicated(labels)])
  if (length(repeated) > 0L) {
    abort_nefrisk(
      c(
        "More than one {noun} is named {.val {repeated}}.",
        i = "Give each its own name."
      ),
      call
    )
  }
}

#' @describeIn check_number That an argument was given at all.
#' @noRd
check_present <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (missing(x)) {
    abort_nefrisk("{.arg {arg}} is missing; give it a value.", call)
  }
}

#' @describeIn check_number A number of `threads`, given as any type.
#' @noRd
check_threads <- function(threads, call = caller_env()) {
  check_number(threads, 1, 1024, whole = TRUE, call = call)
}

#' @describeIn check_number Is the number `x` in the range?
#' @noRd
in_range <- function(x, min, max, open) {
  if (open) x > min && x < max else x >= min && x <= max
}

#' @describeIn check_number The range in words.
#' @noRd
range_text <- function(min, max, open) {
  if (max < Inf) {
    paste(if (open) "strictly between" else "between", min, "and", max)
  } else if (min == -Inf) {
    if (open) "that is finite" else "that is not missing"
  } else if (open) {
    paste("that is finite and above", min)
  } else {
    paste("of at least", min)
  }
}

#' Is an object a function or environment of the user's own, not of a package?
#'
#' @param x Any object.
#' @noRd
is_users <- function(x) {
  if (is.environment(x)) {
    return(identical(environmentName(x), ""))
  }
  is.function(x) && !is.primitive(x) && !isNamespace(environment(x))
}
