#' Check that a file can be read, and tell its format from its first bytes
#'
#' @param path String.
#' @param max_size Number of bytes.
#' @param call Environment that errors are reported against.
#' @return `"text"`, `"xlsx"` or `"xls"`.
#' @noRd
claims_file_format <- function(path, max_size, call) {
  check_local_file(path, call)
  check_file_size(file.size(path), max_size, "The file holds", call)
  start <- paste(read_bytes(path, 8L), collapse = "")
  if (startsWith(start, "504b0304")) {
    return("xlsx")
  }
  if (start == "d0cf11e0a1b11ae1") {
    return("xls")
  }
  others <- c(
    "1f8b" = "gzip", "fd377a58" = "xz", "425a683931" = "bzip2",
    "255044462d" = "PDF"
  )
  other <- others[startsWith(start, names(others))]
  if (length(other) > 0L) {
    abort_nefrisk(
      c(
        "{.file {path}} is in {other} format, not text or Excel.",
        i = "Unpack it, or save the table as CSV or xlsx."
      ),
      call
    )
  }
  "text"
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
  } else if (file.access(path, 4L) != 0L) {
    c("{.file {path}} cannot be read.", i = "Check its permissions.")
  } else if (file.size(path) == 0) {
    c("{.file {path}} is empty.", i = "Save or export it again.")
  }
  if (!is.null(problem)) abort_nefrisk(problem, call)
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

#' The first bytes of a file
#'
#' @param path String.
#' @param n Number of bytes.
#' @noRd
read_bytes <- function(path, n = file.size(path)) {
  # The full path keeps file() from taking "stdin" or "clipboard" for a device.
  connection <- file(normalizePath(path), "rb", raw = TRUE)
  on.exit(close(connection))
  readBin(connection, "raw", n)
}

#' A whole number with thousands commas, whatever the session's options
#'
#' @param x Number.
#' @noRd
in_full <- function(x) {
  formatC(x, format = "f", digits = 0L, big.mark = ",", decimal.mark = ".")
}
