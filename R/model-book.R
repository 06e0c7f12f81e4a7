#' Make a book: policies of one count family, whose claims differ in scale
#'
#' @param family String: that of the counts.
#' @param claim The claim law at scale 1.
#' @param power Number: the variance of a claim grows as its scale to this.
#' @param nodes List of numeric vectors from `core_book_nodes()`: each node's
#'   expected `claims`, the `ratio` of its count's mean to its size, and its
#'   `scale`.
#' @param rows Number of policies that they stand for.
#' @noRd
new_book <- function(family, claim, power, nodes, rows) {
  fields <- list(
    family = family, claim = claim, power = power, nodes = nodes, rows = rows
  )
  new_law(fields, c("nefrisk_book", "nefrisk_model"))
}

# nolint start: object_name_linter. These are methods.

#' @export
check_part.nefrisk_book <- function(x, arg, call) {
  check_seal(x, arg, call)
  check_claim(.subset2(x, "claim"), paste0(arg, "$claim"), call)
}

#' @export
as_segment.nefrisk_book <- function(model, split = FALSE) {
  new_node(book_segments(model), FALSE)
}

#' @export
model_kind.nefrisk_book <- function(model) {
  paste("book of", model$family, "with", model$claim$family)
}

#' @export
exposed.nefrisk_book <- function(model, exposure, call) {
  nodes <- model$nodes
  nodes$claims <- nodes$claims * exposure
  new_count("poisson", sum(nodes$claims), Inf, call = call)
  new_book(model$family, model$claim, model$power, nodes, model$rows)
}
# nolint end

#' A book's nodes, as segments for the core
#'
#' @param book A book.
#' @noRd
book_segments <- function(book) {
  .mapply(function(claims, ratio, scale) {
    list(
      count = list(family = book$family, mean = claims, size = claims / ratio),
      claim = claim_at_scale(book$claim, scale, book$power)
    )
  }, book$nodes, NULL)
}

#' @describeIn book_segments The fields of a `claim` law at another `scale`; the
#'   `power` is as in `new_book()`.
#' @noRd
claim_at_scale <- function(claim, scale, power) {
  mean <- claim$mean * scale
  if (power == 2) {
    return(list(family = "scaled", claim = claim, factor = scale, mean = mean))
  }
  list(
    family = claim$family, mean = mean, variance = claim$variance * scale^power,
    alpha = claim[["alpha"]]
  )
}

#' @rdname model_methods
#' @export
format.nefrisk_book <- function(x, ...) {
  claim <- claim_lines(x$claim, 10L)
  claim[[1L]] <- paste(claim[[1L]], "(a typical row)")
  c(
    paste0(
      "Book of ", show_number(x$rows), " independent row", if (x$rows > 1) "s",
      " with mean ", show_number(mean(x))
    ),
    paste0(
      "  ", count_families[[x$family]]$label, " counts, with ",
      show_number(sum(x$nodes$claims)), " claims expected"
    ),
    paste0("  ", claim)
  )
}

#' Refuse a fit with rating factors where one law or model is wanted
#'
#' @inheritParams check_number
#' @noRd
abort_rated <- function(arg, call = caller_env()) {
  abort_nefrisk(
    c(
      "{.arg {arg}} has rating factors, so each row has a law of its own.",
      i = "{.fn book_model} gives the total of some rows as a model, and
           {.fn predict} their means."
    ),
    call
  )
}
