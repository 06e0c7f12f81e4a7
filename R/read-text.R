#' Split delimited text into a grid of cells
#'
#' @param text String from `decode_file()`.
#' @param sep String, or `NULL` to detect it.
#' @param skip Number of lines to pass over, or `NULL`.
#' @param call Environment that errors are reported against.
#' @return The list from `new_grid()`, with the `opening` lines of the text.
#' @noRd
read_text_grid <- function(text, sep, skip, call) {
  lines <- opening_lines(text, (skip %||% 0) + 200)
  check_not_markup(lines[[1L]], call)
  if (grepl("^\"?sep=[,;\t|: ]\"?[,;\t ]*$", lines[[1L]], ignore.case = TRUE)) {
    sep <- sep %||% sub("^\"?....(.).*", "\\1", lines[[1L]])
    text <- replace_bytes(text, "\\A.*", "")
    lines[[1L]] <- ""
  }
  sep <- sep %||% detect_separator(lines[seq_along(lines) > (skip %||% 0)])

  text <- standardise_fields(text, sep)
  split_at <- scan_separator(sep)
  # A record that spans lines is counted on its last line, and NA on the others.
  fields <- with_text(
    text, utils::count.fields,
    sep = split_at, quote = "\"", blank.lines.skip = FALSE, comment.char = ""
  )
  ends <- which(!is.na(fields))
  fields <- fields[ends]
  width <- max(fields, 1L)
  check_grid_extent(length(ends), width, sum(fields), call)
  cells <- with_text(
    text, scan,
    what = rep(list(""), width), nmax = length(ends), sep = split_at,
    quote = "\"", na.strings = character(), fill = TRUE, multi.line = FALSE,
    strip.white = TRUE, blank.lines.skip = FALSE, quiet = TRUE,
    encoding = "UTF-8"
  )
  if (grepl("\001", text, fixed = TRUE, useBytes = TRUE)) {
    cells <- lapply(cells, gsub, pattern = "\001", replacement = "\"")
  }
  starts <- c(1L, ends[-length(ends)] + 1L)
  grid <- new_grid(cells, starts, fields, sep)
  grid$opening <- lines
  rows <- swallowed_rows(grid, which(ends > starts))
  if (length(rows) > 0L) {
    warn_nefrisk(c(
      "A quotation on {grid_place(grid, rows)} runs over several lines that
       look like rows; they are read as one cell.",
      i = "If they are rows, remove the stray quotes from the file."
    ))
  }
  grid
}

#' The first lines of a text, not counting any blank ones that open it
#'
#' @param text String.
#' @param n Number of lines.
#' @noRd
opening_lines <- function(text, n) {
  blank <- regexpr("\\A\\s*", text, perl = TRUE, useBytes = TRUE)
  # readLines() allocates for as many lines as it is asked for.
  n <- min(n + attr(blank, "match.length"), nchar(text, "bytes"))
  with_text(text, readLines, n = n, warn = FALSE, encoding = "UTF-8")
}

#' Prepare text for [scan()]
#'
#' `scan()` opens a quotation at any quote, so that two inch marks would swallow
#' the rows between them. Quotes that do not enclose a field become `\001`.
#'
#' @inheritParams read_text_grid
#' @noRd
standardise_fields <- function(text, sep) {
  if (sep == " ") {
    text <- replace_bytes(text, "(?m)^[ \t]++|(?<![ \t])[ \t]++$", "")
    text <- replace_bytes(text, outside_quotes("[ \t]+", " \t"), "\t")
  }
  replace_bytes(text, outside_quotes("\"", scan_separator(sep)), "\001")
}

#' A pattern that matches only outside quoted fields
#'
#' @param pattern String: a regular expression.
#' @param separators String: the characters that end a field.
#' @noRd
outside_quotes <- function(pattern, separators) {
  inside <- paste0("[^", separators, "\\n]")
  padding <- if (grepl(" ", separators, fixed = TRUE)) "" else " *+"
  paste0(
    "(?<!", inside, ")", padding, "\"[^\"]*+(?:\"\"[^\"]*+)*+\"", padding,
    "(?!", inside, ")(*SKIP)(*FAIL)|", pattern
  )
}

#' The character that ends a field in standardised text
#'
#' @param sep String: the file's separator, `""` for a single column.
#' @noRd
scan_separator <- function(sep) {
  if (sep == " ") "\t" else if (sep == "") "\037" else sep
}

#' Call a reader on a string, which it sees as bytes in any locale
#'
#' @param text String.
#' @param reader Function of a connection.
#' @param ... Further arguments to `reader`, of any type.
#' @noRd
with_text <- function(text, reader, ...) {
  connection <- rawConnection(charToRaw(text))
  on.exit(close(connection))
  reader(connection, ...)
}

#' Refuse the HTML, XML and JSON that some systems export under a table's name
#'
#' @param line String: the first line.
#' @param call Environment that the error is reported against.
#' @noRd
check_not_markup <- function(line, call) {
  markup <- "(?i)^\\s*(<(\\?xml|!doctype|html|table)|\\[?\\{\\s*(\"|$)|\\[$)"
  if (grepl(markup, line, perl = TRUE)) {
    abort_nefrisk(
      c(
        "The file holds HTML, XML or JSON: it starts {.val {excerpt(line)}}.",
        i = "Open it in a spreadsheet and save the table as CSV or xlsx."
      ),
      call
    )
  }
}

#' The rows with a quoted cell that seems to hold whole rows, from ditto marks
#'
#' @param grid List from `new_grid()`.
#' @param rows Integer vector: the rows that span lines.
#' @noRd
swallowed_rows <- function(grid, rows) {
  if (length(rows) == 0L || grid$sep == "") {
    return(integer())
  }
  cells <- grid_matrix(grid, rows)
  cells[!grepl("[0-9]", cells)] <- ""
  held <- nchar(gsub(paste0("[^", grid$sep, "]"), "", cells))
  rows[rowSums(held) >= pmax(grid$fields[rows] - 1L, 1L)]
}
