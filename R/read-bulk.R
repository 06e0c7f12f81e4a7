# A long file's layout is found from its head and its foot, and fread() reads
# the rows between. fread() mends or passes over much that must be reported, so
# its result is held against the sample and the count of lines. On any doubt,
# the file is left to read_text_grid(), as a short one is.

#' Read the table of a long and regular text file
#'
#' @param path String from `plain_text_file()`.
#' @inheritParams read_claims
#' @param extract Function that applies `extract_table()` to a grid.
#' @return `NULL` for any other file. Otherwise a grid as from
#'   `extract_table()`, but with untrimmed text, and with doubles for columns of
#'   bare numbers. It has the decimal `marks` of these, and its `source`.
#' @noRd
read_long_table <- function(path, sep, skip, na, decimal, extract) {
  sample <- sample_file(path, skip %||% 0)
  if (is.null(sample)) {
    return(NULL)
  }
  # What is said of the layout waits until the rows have borne it out.
  said <- list()
  hold <- function(condition) {
    said[[length(said) + 1L]] <<- condition
    rlang::cnd_muffle(condition)
  }
  grid <- tryCatch(
    {
      edge <- withCallingHandlers(
        extract(sample_grid(sample, sep, skip)),
        message = hold, warning = hold
      )
      require_regular(is_regular_sample(edge, sample))
      read_bulk(path, edge, sample, na, decimal)
    },
    nefrisk_error = function(error) NULL
  )
  if (is.null(grid)) {
    return(NULL)
  }
  legacy <- c(grid$legacy, sample$line[!validUTF8(sample$lines)])
  if (length(legacy) > 0L) {
    inform_windows(read_lines(path, min(legacy), 1000L), min(legacy))
  }
  for (condition in said) rlang::cnd_signal(condition)
  grid
}

#' Give up on fread() unless something holds
#'
#' @param holds Logical.
#' @noRd
require_regular <- function(holds) {
  if (!isTRUE(holds)) abort_nefrisk("The rows are irregular.")
}

#' @describeIn read_long_table Read and check the rows that a sample spans.
#' @param edge List from `extract_table()`: the rows of the sample.
#' @param sample List from `sample_file()`.
#' @noRd
read_bulk <- function(path, edge, sample, na, decimal) {
  span <- edge$line[[1L]]:edge$line[[length(edge$line)]]
  width <- edge$fields[[1L]]
  used <- which(edge$used)
  require_regular(max(used) <= width)
  shown <- unname(lapply(edge$cells, bare_marks, na = na))
  commas <- sum(unlist(shown) == ",") > sum(unlist(shown) == ".")
  mark <- decimal %||% if (commas) "," else "."
  numeric <- vapply(shown, function(x) {
    !is.null(x) && all(x == mark & x != edge$sep & !sample$lookalikes)
  }, NA)
  if (mark == edge$sep) mark <- "."
  source <- list(
    path = normalizePath(path), sep = edge$sep, width = width, mark = mark,
    na = grep("^(?:NA|#?N/A|n/a|NULL|null)$", na, value = TRUE)
  )
  cells <- fread_rows(source, span, setdiff(seq_len(width), used[numeric]))
  for (x in cells[-used]) require_regular(all(unique(x) == ""))
  cells <- cells[used]
  again <- which(!unlist(Map(is_as_written, cells, shown, list(na))))
  if (length(again) > 0L) {
    cells[again] <- fread_rows(source, span, used[again], used[again])
  }
  for (i in which(vapply(cells, is.integer, NA))) {
    cells[[i]] <- as.double(cells[[i]])
  }
  grid <- list(
    cells = stats::setNames(cells, names(edge$cells)), line = span,
    sep = edge$sep, totals = edge$totals, marks = shown, source = source
  )
  grid <- mend_text(grid, sample$counts)
  check_bulk(grid, edge, sample$head, na)
  grid
}

#' Call fread() on some lines, with nothing left to the session's options
#'
#' @param source List of the file's `path`, its `sep`, its `width` in fields,
#'   and the decimal `mark` and `na` strings of its numbers.
#' @param span Integer vector: consecutive lines, which may hold fewer rows.
#' @param text Integer vector: the columns to read as text.
#' @param select Integer vector: the columns to read, or `NULL` for all.
#' @return A list of columns.
#' @noRd
fread_rows <- function(source, span, text, select = NULL) {
  sep <- if (source$sep == "") scan_separator("") else source$sep
  warned <- FALSE
  # Leaving fread() at a warning would keep it from releasing the file.
  table <- withCallingHandlers(
    tryCatch(
      data.table::fread(
        file = source$path, sep = sep, dec = source$mark, header = FALSE,
        skip = span[[1L]] - 1L, nrows = length(span), select = select,
        colClasses = if (length(text) > 0L) list(character = text),
        na.strings = if (length(text) < source$width) source$na,
        integer64 = "character", encoding = "UTF-8", keepLeadingZeros = FALSE,
        logical01 = FALSE, data.table = FALSE, nThread = 1L,
        showProgress = FALSE, verbose = FALSE
      ),
      error = function(error) NULL
    ),
    warning = function(warning) {
      warned <<- TRUE
      rlang::cnd_muffle(warning)
    }
  )
  width <- length(select %||% seq_len(source$width))
  require_regular(!warned && length(table) == width)
  unname(as.list(table))
}

#' The text of the cells in the row that starts on a line
#'
#' @inheritParams fread_rows
#' @param line Integer.
#' @noRd
reread_row <- function(source, line) {
  lines <- decode_windows(read_lines(source$path, line, 100L))
  text <- paste(c(lines, ""), collapse = "\n")
  grid_matrix(suppressWarnings(read_text_grid(text, source$sep, 0, NULL)), 1L)
}
