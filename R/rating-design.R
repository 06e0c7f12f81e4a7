# A design holds a model matrix as src/fit/design.h describes it: a block for
# each term, with each row's cell and numbers, and the matrix of contrasts.

most_cells <- 3000L

#' The design of a formula
#'
#' @param terms Terms from `rating_terms()`.
#' @param data A data frame.
#' @param rows List from `check_rows()`: those to be fitted, with their `row`.
#' @param used Numeric vector: all the rows that the fit will describe.
#' @inheritParams check_number
#' @noRd
new_design <- function(terms, data, rows, used, arg, call) {
  frame <- with_cause(
    stats::model.frame(terms, data, na.action = stats::na.pass), data, arg, call
  )
  design <- list(
    arg = arg, terms = attr(frame, "terms"),
    columns = intersect(all.vars(terms), names(data)),
    outside = outside_values(terms[[2L]], environment(terms), names(data)),
    pins = frame_pins(frame, data)
  )
  environment(design$terms) <- baseenv()
  frame[] <- lapply(frame, as_variable)
  check_variables(frame, used, call)
  factors <- names(Filter(is.factor, frame))
  design$levels <- lapply(stats::setNames(nm = factors), function(name) {
    fitted_levels(frame[[name]], name, rows, arg, call)
  })
  design <- c(design, read_terms(design, frame, call))
  design$contrasts <- contrast_matrix(design, frame, call)
  # A spline is drawn against the column that it is made from.
  design$blocks <- lapply(design$blocks, function(block) {
    if (length(block$sizes) != 1L || is.null(block$numbers)) {
      return(block)
    }
    code <- attr(
      terms, "variables"
    )[[1L + match(names(block$sizes), names(frame))]]
    from <- intersect(all.vars(code), names(data))
    if (length(from) == 1L && is.numeric(data[[from]])) {
      block$values <- data[[from]]
    }
    block
  })
  design
}

#' @describeIn new_design The same design on the data frame `newdata`.
#' @noRd
design_on <- function(design, newdata, call) {
  lacking <- setdiff(design$columns, names(newdata))
  if (length(lacking) > 0L) {
    abort_nefrisk(
      "{.arg newdata} lacks the rating factor{?s} {.field {lacking}}.", call
    )
  }
  frame <- with_cause(pinned_frame(design, newdata), newdata, design$arg, call)
  was_factor <- names(frame) %in% names(design$levels)
  frame[] <- Map(as_variable, frame, was_factor)
  texts <- names(frame)[!was_factor & vapply(frame, is.factor, NA)]
  if (length(texts) > 0L || nrow(frame) != nrow(newdata)) {
    abort_nefrisk(
      if (length(texts) > 0L) {
        "{.field {texts}} must be numeric in {.arg newdata}, as in the fit."
      } else {
        "{.arg {design$arg}} uses a vector that is not a column of the data."
      },
      call
    )
  }
  check_variables(frame, seq_len(nrow(frame)), call)
  for (name in names(design$levels)) {
    check_new_levels(frame[[name]], design$levels[[name]], name, call)
  }
  read <- read_terms(design, frame, call)
  design[names(read)] <- read
  design
}

#' A variable of a model frame, as a factor or as doubles
#'
#' @param x Vector or matrix of any type.
#' @param factor Logical: must it be a factor?
#' @noRd
as_variable <- function(x, factor = FALSE) {
  if (is.factor(x)) {
    x
  } else if (factor || is.character(x) || is.logical(x)) {
    base::factor(x)
  } else if (is.double(x) && !is.object(x)) {
    x
  } else {
    structure(as.double(x), dim = dim(x), dimnames = dimnames(x))
  }
}

#' Each term's cells and numbers
#'
#' @param design List with the `terms` and the `levels`.
#' @param frame A model frame of factors and doubles.
#' @inheritParams check_number
#' @return A list of the `blocks`, the `offset` if there is one, and the `size`
#'   of the frame.
#' @noRd
read_terms <- function(design, frame, call) {
  terms <- design$terms
  used <- lapply(seq_along(labels(terms)), function(term) {
    names(frame)[attr(terms, "factors")[, term] > 0L]
  })
  names(used) <- labels(terms)
  intercept <- attr(terms, "intercept") == 1L
  if (intercept) used <- c(list("(Intercept)" = character()), used)
  blocks <- lapply(used, read_block, design$levels, frame, intercept)
  ends <- cumsum(vapply(blocks, function(block) prod(block$sizes), 0))
  if (max(ends) > most_cells) {
    abort_nefrisk(
      c(
        "{.arg {design$arg}} has {show_number(max(ends))} levels and columns,
         and the limit is {show_number(most_cells)}.",
        i = "{.field {names(which.max(diff(c(0, ends))))}} has the most. Group
             its levels or, if it holds numbers as text, convert it."
      ),
      call
    )
  }
  read <- list(
    blocks = Map(c, blocks, start = c(0, ends[-length(ends)])),
    size = nrow(frame)
  )
  read$offset <- stats::model.offset(frame)
  read
}

#' @describeIn read_terms One term's, from the character vector of its
#'   `variables` and the list of `levels`. With an `intercept`, a logical, its
#'   numbers are centred for the fit, which keeps their cross-products accurate.
#' @noRd
read_block <- function(variables, levels, frame, intercept) {
  factors <- intersect(variables, names(levels))
  numeric <- setdiff(variables, factors)
  block <- list(factors = factors, sizes = c(
    vapply(frame[numeric], NCOL, 0),
    vapply(levels[factors], function(levels) length(levels$kept), 0)
  ))
  if (prod(block$sizes) > most_cells) {
    return(block)
  }
  for (name in rev(factors)) {
    codes <- level_codes(frame[[name]], levels[[name]])
    block$cells <- if (is.null(block$cells)) {
      codes
    } else {
      (
        as.integer(block$cells) - 1L
      ) * as.integer(block$sizes[[name]]) + as.integer(codes)
    }
  }
  block$numbers <- Reduce(function(a, b) {
    a <- as.matrix(a)
    b <- as.matrix(b)
    a[, rep(seq_len(ncol(a)), ncol(b))] *
      b[, rep(seq_len(ncol(b)), each = ncol(a))]
  }, frame[numeric])
  block$shifts <- numeric(NCOL(block$numbers %||% 0))
  if (intercept && length(factors) == 0L && length(numeric) > 0L) {
    first <- as.matrix(utils::head(block$numbers, 10000L))
    block$shifts <- unname(apply(first, 2L, function(x) {
      stats::median(c(x[is.finite(x)], if (!any(is.finite(x))) 0))
    }))
  }
  block
}

#' The matrix of contrasts, with the term of each column as its "assign"
#'
#' It is what [stats::model.matrix()] gives for a made-up row for each column of
#' Z: one cell, with a 1 for one of its numbers. Its "coding" is what that gives
#' as "contrasts".
#'
#' @inheritParams read_terms
#' @noRd
contrast_matrix <- function(design, frame, call) {
  cells <- lapply(design$blocks, function(block) {
    expand.grid(lapply(block$sizes, seq_len))
  })
  sizes <- pmax(vapply(cells, nrow, 0L), 1L)
  made_up <- Map(function(x, name) {
    picked <- unlist(Map(function(cells, size) {
      cells[[name]] %||% rep_len(1L, size)
    }, cells, sizes), use.names = FALSE)
    if (!is.factor(x)) {
      return(`colnames<-`(diag(NCOL(x))[picked, , drop = FALSE], colnames(x)))
    }
    kept <- design$levels[[name]]$kept
    # One level has no contrasts. Beside an intercept, this column is aliased.
    if (length(kept) == 1L) {
      return(as.double(picked))
    }
    structure(
      picked, levels = kept, class = class(x),
      contrasts = kept_contrasts(x, kept, name, design$arg)
    )
  }, frame, names(frame))
  made_up <- structure(
    made_up,
    class = "data.frame", row.names = seq_len(sum(sizes)), terms = design$terms
  )
  matrix <- with_cause(
    stats::model.matrix(design$terms, made_up), frame, design$arg, call
  )
  block <- attr(matrix, "assign") + attr(design$terms, "intercept")
  structure(
    matrix[, , drop = FALSE] * outer(rep(seq_along(sizes), sizes), block, "=="),
    dimnames = list(NULL, colnames(matrix)), assign = block,
    coding = attr(matrix, "contrasts")
  )
}

#' The linear predictor of some rows
#'
#' @param design List from `new_design()`.
#' @param coefficients Numeric vector, which may go on with other parameters.
#'   One that is aliased is missing, and counts as 0.
#' @param rows Numeric vector: rows of the design's data.
#' @noRd
linear_predictor <- function(design, coefficients, rows) {
  coefficients <- coefficients[seq_len(ncol(design$contrasts))]
  by_cell <- design$contrasts %*% replace(coefficients, is.na(coefficients), 0)
  core(core_predictor(design, rows, by_cell, double()))
}

#' A design with some of its terms, as columns are left out of a model matrix
#'
#' @param design List from `new_design()`.
#' @param kept Logical vector: for each block, does it stay?
#' @return A design that is fit for a regression; its `terms` are as before.
#' @noRd
with_blocks <- function(design, kept) {
  sizes <- vapply(design$blocks, function(block) prod(block$sizes), 0)
  block <- attr(design$contrasts, "assign")
  design$contrasts <- structure(
    design$contrasts[rep(kept, sizes), kept[block], drop = FALSE],
    assign = cumsum(kept)[block[kept[block]]]
  )
  starts <- cumsum(sizes[kept]) - sizes[kept]
  design$blocks <- Map(replace, design$blocks[kept], "start", starts)
  design
}
