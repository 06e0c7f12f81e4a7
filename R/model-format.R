#' Print a model, or take its mean
#'
#' @param x A count law, claim law, model or fit. `format()` and `print()` also
#'   take a treaty, and `print()` a summary.
#' @param ... Ignored.
#' @return `mean()` gives the expected count, claim or total, which may be
#'   `Inf`. `format()` gives the lines that `print()` shows.
#' @seealso [summary.nefrisk_model()].
#' @examples
#' model <- loss_model(count_dist("poisson", 2), claim_dist("gamma", 3, 20))
#' model
#' mean(model)
#' @name model_methods
NULL

#' Named numbers in a row: "mean 3, size 2"
#'
#' @param values Named list of numbers.
#' @noRd
show_fields <- function(values) {
  paste(names(values), show_number(unlist(values)), collapse = ", ")
}

#' @rdname model_methods
#' @export
format.nefrisk_count <- function(x, ...) {
  check_count(x)
  if (x$family == "zero_modified") {
    several <- paste(show_number(x$units), "units of a zero-")
    return(c(
      paste0(
        if (x$units > 1) several else "Zero-",
        if (x$prob == 0) "truncated" else "modified", " count",
        if (x$prob > 0) paste(" with P(0) =", show_number(x$prob)), ": ",
        show_fields(unclass(x)[moment_names])
      ),
      paste0("  ", format(x[["count"]]))
    ))
  }
  shown <- "mean"
  if (!x$family %in% c("poisson", "fixed")) shown <- c(moment_names, "size")
  paste0(
    count_families[[x$family]]$label, " count: ", show_fields(unclass(x)[shown])
  )
}

#' @rdname model_methods
#' @export
format.nefrisk_claim <- function(x, ...) {
  check_claim(x)
  claim_lines(x, 10L)
}

#' A claim law, with the laws that it is made from indented below it
#'
#' @param x A claim law.
#' @param depth Integer: how many levels of nesting to show.
#' @noRd
claim_lines <- function(x, depth) {
  parts <- claim_parts(x)
  if (is.null(parts)) {
    own <- setdiff(claim_parameter_names(x$family), c("values", "cdf"))
    return(paste0(
      claim_families[[x$family]]$label, " claims",
      if (x$family == "empirical") paste0(" (", length(x$values), " values)"),
      ": ", show_fields(unclass(x)[union(own, moment_names)])
    ))
  }
  heading <- switch(x$family,
    layer = if (x$side == "ceded" && x$deductible == 0) {
      paste("Limited to", show_number(x$limit))
    } else {
      paste(
        if (x$side == "ceded") "Ceded in" else "Retained outside", "the layer",
        show_number(x$limit), "over", show_number(x$deductible)
      )
    },
    scaled = paste("Scaled by", show_number(x$factor)),
    above = paste("Given above", show_number(x$threshold)),
    splice = paste0(
      "Spliced at ", show_number(x$at), ", with probability ",
      show_number(x$weight), " above"
    ),
    mixture = paste("Mixture with weights", first_few(signif(x$weights, 4L)))
  )
  shown <- utils::head(parts, if (depth > 1L) 5L else 0L)
  lines <- unlist(lapply(shown, claim_lines, depth - 1L))
  c(
    paste0(heading, ": ", show_fields(unclass(x)[moment_names])),
    paste0("  ", c(lines, if (length(shown) < length(parts)) "..."))
  )
}

#' @rdname model_methods
#' @export
format.nefrisk_loss <- function(x, ...) {
  c(
    paste("Total claims with mean", show_number(mean(x))),
    paste0("  ", c(format(bare_law(x$count)), format(bare_law(x$claim))))
  )
}

#' @rdname model_methods
#' @export
format.nefrisk_portfolio <- function(x, ...) {
  segments <- model_parts(x)
  c(
    paste0(
      "Portfolio of ", length(segments), " independent segment",
      if (length(segments) > 1L) "s", " with mean ", show_number(mean(x))
    ),
    member_lines(segments)
  )
}

#' An indented line for each of the first ten of some models
#'
#' @param models Named list.
#' @param notes Character vector to put after their names, or `NULL`.
#' @noRd
member_lines <- function(models, notes = NULL) {
  shown <- utils::head(models, 10L)
  c(
    paste0(
      "  ", format(names(shown)), "  ",
      if (!is.null(notes)) paste0(format(notes), "  "),
      format(vapply(shown, model_kind, "")), "  mean ",
      show_number(vapply(shown, mean, 0))
    ),
    if (length(models) > 10L) paste("  and", length(models) - 10L, "more")
  )
}

#' Print an object's format()
#'
#' @param x A law, model or fit.
#' @param ... Ignored.
#' @noRd
print_lines <- function(x, ...) {
  writeLines(noting_once(format(x)))
  invisible(x)
}

#' @rdname model_methods
#' @export
print.nefrisk_count <- function(x, ...) print_lines(x)

#' @rdname model_methods
#' @export
print.nefrisk_claim <- function(x, ...) print_lines(x)

#' @rdname model_methods
#' @export
print.nefrisk_model <- function(x, ...) print_lines(x)
