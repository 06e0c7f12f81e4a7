#' A design with fewer blocks, for the core
#'
#' A row costs the square of its entries. So small factors are crossed into one
#' block, whose contrasts are the sum of theirs.
#'
#' @param design List from `new_design()`.
#' @return A list with what the core reads of a design.
#' @noRd
packed_design <- function(design) {
  packed <- list()
  for (block in design$blocks) {
    size <- prod(block$sizes)
    block$rows <- design$contrasts[block$start + seq_len(size), , drop = FALSE]
    host <- Position(function(other) {
      is.null(c(other$numbers[1L], block$numbers[1L])) &&
        nrow(other$rows) * size <= 64
    }, packed)
    if (is.na(host)) {
      packed <- c(packed, list(block))
    } else {
      packed[[host]] <- crossed_blocks(packed[[host]], block)
    }
  }
  contrasts <- lapply(packed, `[[`, "rows")
  starts <- cumsum(c(0, vapply(contrasts, nrow, 0L)))
  result <- list(
    blocks = Map(replace, packed, "start", starts[seq_along(packed)]),
    contrasts = do.call(rbind, contrasts), size = design$size
  )
  result$offset <- design$offset
  result
}

#' @describeIn packed_design Two lists, `first` and `second`, as one.
#' @noRd
crossed_blocks <- function(first, second) {
  sizes <- c(nrow(first$rows), nrow(second$rows))
  first$cells <- if (is.null(first$cells)) {
    second$cells
  } else {
    (sizes[[1L]] * (seq_len(sizes[[2L]]) - 1L))[second$cells] +
      as.integer(first$cells)
  }
  pairs <- expand.grid(lapply(sizes, seq_len))
  first$rows <- first$rows[pairs[[1L]], , drop = FALSE] +
    second$rows[pairs[[2L]], , drop = FALSE]
  first
}
