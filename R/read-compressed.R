#' Unpack the text in a compressed file to another
#'
#' R's connections can stop in silence where an archive is cut short. They also
#' read on into a second archive, but only if the first ends properly. So a
#' known ending is packed onto a copy, and must come out after the text.
#'
#' @param path String.
#' @param format String: `"gzip"`, `"bzip2"` or `"xz"`.
#' @param max_size Number of bytes that the file may unpack to.
#' @param target String: the path to write to.
#' @param call Environment that errors are reported against.
#' @noRd
unpack_text <- function(path, format, max_size, target, call) {
  open_archive <- switch(format, gzip = gzfile, bzip2 = bzfile, xz = xzfile)
  ending <- rep(as.raw(1:4), 16L)
  copy <- tempfile()
  on.exit(unlink(copy))
  connection <- open_archive(copy, "wb")
  writeBin(ending, connection)
  close(connection)
  packed_ending <- read_bytes(copy)
  bytes <- read_bytes(path)

  limit <- floor(min(max_size, .Machine$integer.max))
  extra <- length(ending)
  for (end in archive_ends(bytes)) {
    writeBin(c(readBin(bytes, "raw", end), packed_ending), copy)
    copied <- tryCatch(
      copy_at_most(open_archive(copy, "rb"), target, limit + extra + 1, extra),
      warning = identity, error = identity
    )
    size <- copied$size %||% 0
    check_file_size(size, limit, "The file unpacks to at least", call)
    if (identical(copied$rest, ending)) break
  }
  if (!identical(copied$rest, ending)) {
    # R caps the decoder's memory, and only this warning tells of it.
    capped <- "lzma decoder needed more memory"
    if (any(copied$message %in% c(capped, gettext(capped, domain = "R")))) {
      problem <- "is packed with an xz dictionary too large for R's memory cap"
      advice <- "Unpack it, or compress it again with {.code xz -9} or lower."
    } else {
      problem <- "is a truncated or damaged {format} archive"
      advice <- "Copy or compress it again."
    }
    abort_nefrisk(c(paste0("{.file {path}} ", problem, "."), i = advice), call)
  }
  check_written(target, size, call)
  inside <- format_of_bytes(read_bytes(target, 512L))
  if (inside != "text") {
    abort_nefrisk(
      c(
        "{.file {path}} unpacks to a file in {inside} format, not to text.",
        i = "Unpack it, and give the path of the table."
      ),
      call
    )
  }
}

#' The lengths that an archive may have, if zeros pad it to a whole block
#'
#' @param bytes Raw vector: the file.
#' @noRd
archive_ends <- function(bytes) {
  last <- length(bytes)
  while (bytes[[last]] == 0) last <- last - 1
  # An archive's own last bytes may be zero: nine of them, in an empty gzip.
  unique(c(length(bytes), pmin(last + 0:9, length(bytes))))
}

#' Copy a connection to a file, up to its end or a limit, and close it
#'
#' @param connection Open binary connection.
#' @param target String: the path of the file.
#' @param n Number of bytes to read.
#' @param held Integer: how many bytes at the end to leave out of the file.
#' @return A list of the `size` of the copy and the `rest` of the bytes.
#' @noRd
copy_at_most <- function(connection, target, n, held) {
  force(connection)
  on.exit(close(connection))
  output <- file(target, "wb")
  on.exit(suppressWarnings(close(output)), add = TRUE)
  size <- 0
  last <- raw()
  repeat {
    piece <- readBin(connection, "raw", min(n, 2^18))
    n <- n - length(piece)
    if (length(piece) < 2^18) break
    suppressWarnings(writeBin(last, output))
    size <- size + length(last)
    last <- piece
  }
  last <- c(last, piece)
  text <- utils::head(last, -held)
  suppressWarnings(writeBin(text, output))
  list(size = size + length(text), rest = utils::tail(last, held))
}

#' Refuse a temporary copy that was not written whole
#'
#' @param path String.
#' @param size Number of bytes that it should hold.
#' @param call Environment that the error is reported against.
#' @noRd
check_written <- function(path, size, call) {
  if (!isTRUE(file.size(path) == size)) {
    abort_nefrisk(
      c(
        "A copy of the text cannot be written to {.file {tempdir()}}.",
        i = "Make room there, or set {.envvar TMPDIR} and restart R."
      ),
      call
    )
  }
}
