#' The path of a file's text, unpacked, in UTF-8 or a one-byte encoding
#'
#' @inheritParams unpack_text
#' @param format String from `claims_file_format()`.
#' @param encoding String, or `NULL` to detect it.
#' @param scratch String: the path to use if the file itself will not do.
#' @noRd
plain_text_file <- function(path, format, encoding, max_size, scratch, call) {
  plain <- path
  if (format != "text") {
    unpack_text(path, format, max_size, scratch, call)
    plain <- scratch
  }
  encoding <- encoding %||% marked_encoding(read_bytes(plain, 4096L))
  # fread() would try to unpack a file with the name of an archive.
  misnamed <- grepl(
    "[.](b?gz|bz2|zip|tar)$", normalizePath(plain), useBytes = TRUE
  )
  if (misnamed || !is.null(encoding)) {
    check_text_size(file.size(plain), call)
    bytes <- read_bytes(plain)
    if (!is.null(encoding)) bytes <- recode_bytes(bytes, encoding, call)
    try(suppressWarnings(writeBin(bytes, scratch)), silent = TRUE)
    check_written(scratch, length(bytes), call)
    plain <- scratch
  }
  check_not_binary(read_bytes(plain, 65536L), path, call)
  plain
}

#' Refuse a text that is too long for one string
#'
#' @param size Number of bytes.
#' @param call Environment that the error is reported against.
#' @noRd
check_text_size <- function(size, call) {
  if (size >= .Machine$integer.max) {
    abort_nefrisk(
      c("R cannot hold a text of over 2 GB.", i = "Split the file."), call
    )
  }
}

#' A text file as one UTF-8 string, every line ended by a line feed
#'
#' @param path String from `plain_text_file()`.
#' @param call Environment that errors are reported against.
#' @noRd
decode_file <- function(path, call) {
  check_text_size(file.size(path), call)
  text <- rawToChar(c(drop_nul_bytes(read_bytes(path)), as.raw(10L)))
  text <- replace_bytes(text, "\\r{1,2}\\n|\\r", "\n")
  # A byte-order mark opens each of several joined files; DOS ends with Ctrl-Z.
  text <- replace_bytes(text, "\\xef\\xbb\\xbf", "")
  text <- replace_bytes(text, "(?m)\\x1a$", "")
  if (!validUTF8(text)) {
    lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
    inform_windows(lines)
    text <- paste(c(decode_windows(lines), ""), collapse = "\n")
  }
  Encoding(text) <- "UTF-8"
  text
}

#' The encoding that a byte-order mark or the pattern of zero bytes shows
#'
#' @param bytes Raw vector: the start of the file.
#' @return A string, or `NULL` for UTF-8 and the one-byte encodings.
#' @noRd
marked_encoding <- function(bytes) {
  marks <- c(
    fffe0000 = "UTF-32LE", "0000feff" = "UTF-32BE",
    fffe = "UTF-16LE", feff = "UTF-16BE"
  )
  start <- paste(utils::head(bytes, 4L), collapse = "")
  marked <- marks[startsWith(start, names(marks))]
  if (length(marked) > 0L) {
    return(marked[[1L]])
  }
  # In UTF-16, one byte of every digit and separator is zero.
  pairs <- matrix(bytes[seq_len(length(bytes) %/% 2L * 2L)] == 0, nrow = 2L)
  zeros <- rowSums(pairs)
  if (max(zeros) > 0.3 * ncol(pairs) && min(zeros) < 0.1 * max(zeros)) {
    c("UTF-16BE", "UTF-16LE")[[which.max(zeros)]]
  }
}

#' Convert bytes to UTF-8
#'
#' @param bytes Raw vector.
#' @inheritParams plain_text_file
#' @noRd
recode_bytes <- function(bytes, encoding, call) {
  # Given raw input, iconv() can return it unconverted when it fails. A
  # substitute makes the failure visible.
  recoded <- tryCatch(
    iconv(list(bytes), encoding, "UTF-8", sub = "\001", toRaw = TRUE)[[1L]],
    error = function(error) NULL
  )
  if (is.null(recoded) || has_byte(recoded, 1L)) {
    abort_nefrisk(
      c(
        "The file cannot be read as {.val {encoding}} text.",
        i = "Give its {.arg encoding}, as {.fn iconvlist} names it."
      ),
      call
    )
  }
  recoded
}

#' Refuse bytes that hold more control codes than any text does
#'
#' @param bytes Raw vector: the start of the file.
#' @inheritParams plain_text_file
#' @noRd
check_not_binary <- function(bytes, path, call) {
  codes <- as.integer(bytes)
  controls <- sum(codes %in% c(1:8, 14:25, 28:31))
  if (controls > 0.02 * length(codes) || sum(codes == 0L) > length(codes) / 4) {
    abort_nefrisk(
      c(
        "{.file {path}} holds binary data, not text or an Excel workbook.",
        i = "Save the table as CSV or xlsx."
      ),
      call
    )
  }
}

#' Remove NUL bytes, which pad some exports and which no R string can hold
#'
#' @param bytes Raw vector.
#' @noRd
drop_nul_bytes <- function(bytes) {
  if (!has_byte(bytes, 0L)) {
    return(bytes)
  }
  kept <- bytes[bytes != as.raw(0L)]
  warn_nefrisk(c(
    "Ignored {length(bytes) - length(kept)} NUL byte{?s} in the file.",
    i = "They may be padding, or a sign that the file is damaged."
  ))
  kept
}

#' Strings in UTF-8, from Windows-1252 where they are not valid as they stand
#'
#' @param x Character vector.
#' @noRd
decode_windows <- function(x) {
  legacy <- !validUTF8(x)
  x[legacy] <- iconv(x[legacy], "CP1252", "UTF-8", sub = "byte")
  Encoding(x) <- "UTF-8"
  x
}

#' Say that Windows-1252 is assumed
#'
#' @param lines Character vector, with a line that is not UTF-8.
#' @param start Integer: the number of the first in the file.
#' @noRd
inform_windows <- function(lines, start = 1L) {
  first <- match(FALSE, validUTF8(lines), nomatch = 1L)
  lines <- excerpt(decode_windows(lines[[first]]))
  inform_nefrisk(c(
    "Line {start + first - 1L} is not UTF-8, so Windows-1252 is assumed.",
    i = "If {.val {lines}} looks wrong, give {.arg encoding}."
  ))
}

#' Does a raw vector hold a byte?
#'
#' @param bytes Raw vector.
#' @param code Integer.
#' @noRd
has_byte <- function(bytes, code) {
  length(grepRaw(as.raw(code), bytes, fixed = TRUE)) > 0L
}

#' [gsub()] by bytes, which takes linear time on one long string
#'
#' @param text Character vector.
#' @param pattern,replacement Strings.
#' @noRd
replace_bytes <- function(text, pattern, replacement) {
  gsub(pattern, replacement, text, perl = TRUE, useBytes = TRUE)
}
