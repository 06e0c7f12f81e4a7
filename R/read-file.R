#' Check that a file can be read, and tell its format from its first bytes
#'
#' @param path String.
#' @param max_size Number of bytes.
#' @param call Environment that errors are reported against.
#' @return `"text"`, `"xlsx"`, `"xls"`, `"gzip"`, `"bzip2"` or `"xz"`.
#' @noRd
claims_file_format <- function(path, max_size, call) {
  check_local_file(path, call)
  check_file_size(file.size(path), max_size, "The file holds", call)
  format <- format_of_bytes(read_bytes(path, 512L))
  if (format %in% c("PDF", "tar", "zstd")) {
    abort_nefrisk(
      c(
        "{.file {path}} is in {format} format, not text or Excel.",
        i = "Unpack it, or save the table as CSV or xlsx."
      ),
      call
    )
  }
  format
}

#' The format whose signature opens some bytes, or `"text"`
#'
#' @param bytes Raw vector.
#' @noRd
format_of_bytes <- function(bytes) {
  signatures <- c(
    xlsx = "^504b0304", xls = "^d0cf11e0a1b11ae1", gzip = "^1f8b",
    bzip2 = "^425a683[1-9](31|17)", xz = "^fd377a58", zstd = "^28b52ffd",
    PDF = "^255044462d", tar = "^(..){257}7573746172(00|202000)"
  )
  start <- paste(utils::head(bytes, 512L), collapse = "")
  found <- vapply(signatures, grepl, NA, x = start, perl = TRUE)
  c(names(signatures)[found], "text")[[1L]]
}

#' @describeIn claims_file_format Refuse all but a local file with content.
#' @noRd
check_local_file <- function(path, call) {
  problem <- if (grepl("^[[:alpha:]][[:alnum:]+.-]+://", path)) {
    c("{.val {path}} is a URL.", i = "Save the file and give its local path.")
  } else if (!suppressWarnings(file.exists(path))) {
    c(
      "{.file {excerpt(path, 200L)}} does not exist.",
      i = "The working directory is {.file {getwd()}}."
    )
  } else if (dir.exists(path)) {
    c("{.file {path}} is a directory.", i = "Give the path of a file in it.")
  } else if (file.size(path) == 0) {
    c("{.file {path}} is empty.", i = "Save or export it again.")
  } else if (!can_open(path)) {
    c(
      "{.file {path}} cannot be read.",
      i = "Check its permissions, and close any program that has it open."
    )
  }
  if (!is.null(problem)) abort_nefrisk(problem, call)
}

#' @describeIn claims_file_format Can the file be opened? Only trying tells:
#'   permissions say nothing of locks, and mislead on network drives.
#' @noRd
can_open <- function(path) {
  tryCatch(
    is.raw(suppressWarnings(read_bytes(path, 1L))),
    error = function(error) FALSE
  )
}

#' Refuse a size past the limit
#'
#' @param size,max_size Numbers of bytes.
#' @param subject String that opens the message.
#' @param call Environment that the error is reported against.
#' @noRd
check_file_size <- function(size, max_size, subject, call) {
  if (size > max_size) {
    abort_nefrisk(
      c(
        "{subject} {in_full(size)} bytes; the limit is {in_full(max_size)}.",
        i = "Split the file, or raise {.arg max_size} if memory allows."
      ),
      call
    )
  }
}

#' Some bytes of a file
#'
#' @param path String.
#' @param n,skip Numbers of bytes: to read, and to pass over before them.
#' @noRd
read_bytes <- function(path, n = file.size(path), skip = 0) {
  connection <- open_bytes(path)
  on.exit(close(connection))
  # The help of seek() advises against it on Windows.
  for (piece in piece_sizes(skip, 2^20)) readBin(connection, "raw", piece)
  readBin(connection, "raw", n)
}

#' @describeIn read_bytes A connection. The full path keeps `file()` from taking
#'   "stdin" or "clipboard" for a device.
#' @noRd
open_bytes <- function(path) file(normalizePath(path), "rb", raw = TRUE)

#' Cut a whole number into pieces
#'
#' @param total,most Numbers: the sum of the pieces, and the largest.
#' @noRd
piece_sizes <- function(total, most) diff(unique(c(seq(0, total, most), total)))

#' A whole number with thousands commas, whatever the session's options
#'
#' @param x Number.
#' @noRd
in_full <- function(x) {
  formatC(x, format = "f", digits = 0L, big.mark = ",", decimal.mark = ".")
}
