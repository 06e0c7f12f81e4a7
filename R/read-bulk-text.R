#' Make the text from fread() what `read_text_grid()` would give
#'
#' fread() leaves Windows-1252, doubled quotes and line breaks as they are.
#'
#' @param grid List of `cells`, their `source`, and each `line` that they span.
#' @param counts Numeric vector from `count_bytes()`.
#' @return `grid`, with the `line` on which each row starts, and the first such
#'   lines in the `legacy` encoding.
#' @noRd
mend_text <- function(grid, counts) {
  text <- which(vapply(grid$cells, is.character, NA))
  quoted <- counts[[34L]] > 0 || !counts[[13L]] %in% c(0, counts[[10L]])
  accented <- any(counts[128:255] > 0)
  mended <- lapply(grid$cells[text], mend_column, quoted, accented)
  part <- function(name) lapply(unname(mended), `[[`, name)
  grid$cells[text] <- part("cells")
  if (length(grid$cells[[1L]]) < length(grid$line)) {
    breaks <- Reduce(`+`, part("breaks"), integer(length(grid$cells[[1L]])))
    grid <- number_lines(grid, breaks)
  }
  if (any(unlist(part("marked")))) check_quoting(grid$source)
  grid$legacy <- grid$line[unlist(part("legacy"))]
  grid
}

#' Decode and unquote each distinct value of a column once
#'
#' @param cells Character vector.
#' @param quoted,accented Logicals: may they hold quotes or line ends, and bytes
#'   beyond ASCII?
#' @return A list of the `cells` and the line `breaks` in each. It has any first
#'   row in the `legacy` encoding, and is `marked` if it has quotes or breaks.
#' @noRd
mend_column <- function(cells, quoted, accented) {
  valid <- !accented || all(validUTF8(cells))
  values <- if (quoted || !valid) unique(cells) else character()
  marked <- grep("[\"\r\n]", values, perl = TRUE, useBytes = TRUE)
  if (valid && length(marked) == 0L) {
    return(list(cells = cells, breaks = 0L))
  }
  mended <- if (valid) values else decode_windows(values)
  mended[marked] <- gsub("(\")\"|\r(\n)", "\\1\\2", mended[marked])
  require_regular(!any(grepl("\r", mended[marked], fixed = TRUE)))
  breaks <- integer(length(values))
  breaks[marked] <- nchar(replace_bytes(mended[marked], "[^\n]+", ""))
  index <- data.table::chmatch(cells, values)
  legacy <- match(FALSE, validUTF8(values))
  list(
    cells = mended[index], breaks = if (any(breaks > 0L)) breaks[index] else 0L,
    legacy = if (!is.na(legacy)) which.max(index == legacy),
    marked = length(marked) > 0L
  )
}

#' Require that quotes outside quoted fields are plain signs, as for inches
#'
#' Two quotes are one only in a quoted field, and what fread() gives does not
#' show which fields were quoted.
#'
#' @inheritParams fread_rows
#' @noRd
check_quoting <- function(source) {
  check_text_size(file.size(source$path), NULL)
  ends <- paste0(source$sep, "\\r")
  stray <- outside_quotes(paste0("\"\"|(?<![^", ends, "\\n])\\h*\""), ends)
  text <- rawToChar(read_bytes(source$path))
  text <- replace_bytes(text, "\\A\\xef\\xbb\\xbf", "")
  require_regular(!grepl(stray, text, perl = TRUE, useBytes = TRUE))
}

#' Give each row its line, when some run over several
#'
#' @inheritParams mend_text
#' @param breaks Integer vector: the line breaks within each row.
#' @noRd
number_lines <- function(grid, breaks) {
  grid$line <- grid$line[[1L]] - 1L + cumsum(breaks + 1L) - breaks
  spread <- list(
    cells = Filter(is.character, grid$cells), sep = grid$sep,
    fields = rep(grid$source$width, length(breaks))
  )
  require_regular(length(swallowed_rows(spread, which(breaks > 0L))) == 0L)
  grid
}
