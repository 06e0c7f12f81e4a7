#' The head and the foot of a long text file, and a count of its bytes
#'
#' @param path String: a file in UTF-8 or Windows-1252.
#' @param skip Number of lines before the table.
#' @return `NULL` if the file is short, or holds what only `decode_file()`
#'   mends. Otherwise the list from `count_bytes()`, with the `lines` at the two
#'   ends, undecoded, the number of each `line`, and how many are the `head`.
#' @noRd
sample_file <- function(path, skip) {
  size <- file.size(path)
  if (size < 2^19) {
    return(NULL)
  }
  sample <- count_bytes(path)
  counts <- sample$counts
  feeds <- counts[[10L]]
  # Zero bytes are not counted. DOS ends a file with one Ctrl-Z.
  regular <- c(
    sum(counts) == size, counts[[13L]] <= feeds, counts[[26L]] <= 1,
    counts[c(1:8, 11:12, 14:25, 27:31)] == 0
  )
  if (!all(regular) || feeds < 4 * (skip + 1000)) {
    return(NULL)
  }
  lines_at <- function(start, n) {
    text <- rawToChar(c(read_bytes(path, n, start), as.raw(10L)))
    strsplit(text, "\r?\n", perl = TRUE, useBytes = TRUE)[[1L]]
  }
  width <- ceiling(size / feeds)
  head <- utils::head(lines_at(0, (skip + 2000) * width), -1L)
  head <- whole_records(utils::head(head, skip + 1000))
  foot <- lines_at(size - 600 * width, 600 * width)[-1L]
  foot <- rev(whole_records(rev(utils::tail(foot, 300L))))
  lines <- c(head, foot)
  count <- function(pattern, x) {
    sum(grepl(pattern, x, perl = TRUE, useBytes = TRUE))
  }
  # The sample must hold any Ctrl-Z and any byte-order mark.
  regular <- c(
    count("\\r|\\x1a.", lines) == 0L, count("\\x1a", foot) == counts[[26L]],
    count("^\\xef\\xbb\\xbf", head[1L]) >= min(counts[c(239L, 187L, 191L)])
  )
  if (all(regular)) {
    last <- as.integer(feeds) + 1L
    c(sample, list(
      lines = replace_bytes(lines, "\\xef\\xbb\\xbf|\\x1a", ""),
      line = c(seq_along(head), seq_along(foot) + last - length(foot)),
      head = length(head)
    ))
  }
}

#' Some lines, without any last few that leave a quotation open
#'
#' @param lines Character vector.
#' @noRd
whole_records <- function(lines) {
  quotes <- nchar(replace_bytes(lines, "[^\"]+", ""), "bytes")
  last <- max(0L, which(cumsum(quotes) %% 2L == 0L))
  if (length(lines) - last < 50L) lines[seq_len(last)] else lines
}

#' Count each byte of a file, a piece at a time
#'
#' Counting them in pairs takes half the time, and shows what stands beside what
#' at every other place.
#'
#' @param path String.
#' @return A list of the `counts` of the bytes from 1 to 255, and `lookalikes`:
#'   does the file hold the likes of `1D5` or `#REF!`, which fread() would take
#'   for a number and for a missing one?
#' @noRd
count_bytes <- function(path) {
  connection <- open_bytes(path)
  on.exit(close(connection))
  pair <- function(a, b) outer(utf8ToInt(a), 256L * utf8ToInt(b), "+")
  signs <- c(
    pair("0123456789.,", "Dd"), pair("Dd", "0123456789+-"), pair("0", "Xx"),
    pair("Xx", "01"), pair("#", "NR"), 0:255 + 256L * utf8ToInt("#")
  )
  bytes_of <- function(words) writeBin(words, raw(), endian = "little")
  pairs <- 0
  seam <- integer()
  found <- FALSE
  for (n in piece_sizes(file.size(path) %/% 4, 2^18)) {
    words <- readBin(connection, "integer", n, endian = "little")
    own <- tabulate(bitwAnd(words, 65535L), 65535L) +
      tabulate(bitwShiftR(words, 16L), 65535L)
    pairs <- pairs + own
    # Only a piece with a telling pair is searched beyond its seam.
    searched <- if (any(own[signs] > 0)) words else words[[1L]]
    found <- found || has_lookalike(bytes_of(c(seam, searched)))
    seam <- words[[n]]
  }
  pairs <- matrix(c(0, pairs), 256L)
  pairs <- pairs + t(pairs)
  rest <- readBin(connection, "raw", 3L)
  list(
    counts = rowSums(pairs)[-1L] + tabulate(as.integer(rest), 255L),
    lookalikes = found || has_lookalike(c(bytes_of(seam), rest))
  )
}

#' @describeIn count_bytes Is there a `d` for an exponent, a hexadecimal
#'   fraction, or a `#` before `N` or `R`?
#' @param bytes Raw vector.
#' @noRd
has_lookalike <- function(bytes) {
  # Each branch starts at its rare byte, which is ten times as fast.
  pattern <- "[dD](?<=[0-9].|[0-9][.,].)[-+0-9]|[xX](?<=0.)[01][.,]|#[NR]"
  text <- tryCatch(rawToChar(bytes), error = function(error) "")
  grepl(pattern, text, perl = TRUE, useBytes = TRUE)
}

#' The lines of a sample as a grid, numbered as in the file
#'
#' @param sample List from `sample_file()`.
#' @inheritParams read_text_grid
#' @noRd
sample_grid <- function(sample, sep, skip) {
  text <- paste(c(decode_windows(sample$lines), ""), collapse = "\n")
  grid <- read_text_grid(text, sep, skip, NULL)
  grid$line <- sample$line[grid$line]
  grid_rows(grid, !is.na(grid$line))
}

#' Does the table in a sample have rows enough at both ends, of one length?
#'
#' @param edge List from `extract_table()`.
#' @inheritParams sample_grid
#' @noRd
is_regular_sample <- function(edge, sample) {
  # The rules for the layout look at up to 200 rows of the head, 50 of the foot.
  sum(edge$line <= sample$head) >= 200L && sum(edge$line > sample$head) > 50L &&
    all(edge$fields == edge$fields[[1L]]) &&
    !(edge$sep == " " && sample$counts[[9L]] > 0)
}

#' Some lines of a file, read without making strings of those before them
#'
#' @param path String.
#' @param first,n Integers: the first line, and how many to read.
#' @noRd
read_lines <- function(path, first, n) {
  connection <- open_bytes(path)
  on.exit(close(connection))
  text <- scan(
    connection, "",
    n = n, sep = "\n", quote = "", skip = first - 1L, na.strings = character(),
    blank.lines.skip = FALSE, quiet = TRUE
  )
  replace_bytes(text, "\\xef\\xbb\\xbf|\\x1a", "")
}
