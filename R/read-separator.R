#' Find the separator of a text table
#'
#' A separator is likely when most lines with digits hold it. Among those, the
#' best splits a line of names as it splits the data, and then leaves the most
#' digits in well-formed numbers. Spaces come last, since text is full of them.
#'
#' @param lines Character vector: the first lines of the file.
#' @return A string; `""` for a single column.
#' @noRd
detect_separator <- function(lines) {
  lines <- substr(lines[nzchar(trim_cells(lines))], 1L, 10000L)
  # Under a single name, 12,5 and 1 234 are one number each.
  numbers <- looks_numeric(gsub("\"", "", lines, fixed = TRUE))
  first <- match(TRUE, numbers, nomatch = 0L)
  one_column <- first > 1L && mean(numbers[-seq_len(first - 1L)]) >= 0.5
  if (one_column) {
    words <- grep("^[^0-9]*[A-Za-z][^0-9]*$", lines[1:first], perl = TRUE)
    lines <- lines[max(1L, words):length(lines)]
  }
  candidates <- c("\t", ";", "|", ",", " ")
  merit <- vapply(candidates, separator_merit, numeric(3L), lines = lines)
  likely <- merit["likely", ] > 0
  headed <- likely & merit["headed", ] > 0
  if (!any(likely) || (one_column && !any(headed))) {
    return("")
  }
  ranking <- order(
    !likely, !headed, headed & candidates == " ", -merit["digits", ]
  )
  sep <- candidates[[ranking[[1L]]]]
  if (one_column && sep == ",") warn_split_name(lines)
  sep
}

#' Warn when "Payment, kr" over "392,5" may be one column rather than two
#'
#' @param lines Character vector: the header and the lines below it.
#' @noRd
warn_split_name <- function(lines) {
  if (grepl("^[^,]+, [^,]+$", lines[[1L]]) && all(looks_numeric(lines[-1L]))) {
    warn_nefrisk(c(
      "{.val {excerpt(lines[[1L]])}} is read as two columns, but may be one
       column of numbers such as {.val {lines[[2L]]}}.",
      i = "Use {.code sep = \",\"} for two columns or {.code sep = \";\"} for
           one."
    ))
  }
}

#' How well a separator splits some lines
#'
#' @param sep String.
#' @inheritParams detect_separator
#' @noRd
separator_merit <- function(sep, lines) {
  pattern <- if (sep == " ") " +" else paste0("[", sep, "]")
  if (sep == " ") lines <- trim_cells(lines)
  marked <- gsub(outside_quotes(pattern, sep), "\n", lines, perl = TRUE)
  fields <- strsplit(sprintf("%s\n", marked), "\n", fixed = TRUE)
  counts <- lengths(fields)
  cells <- trim_cells(gsub("\"", "", unlist(fields), fixed = TRUE))
  numeric <- looks_numeric(cells)
  has_number <- seq_along(lines) %in% rep(seq_along(lines), counts)[numeric]

  # Titles hold digits too, so the later lines speak for the data.
  data <- which(grepl("[0-9]", lines))
  if (length(data) == 0L) data <- seq_along(lines)
  data <- utils::tail(data, max(3L, length(data) %/% 2L))
  likely <- any(counts[data] > 1L) && mean(counts[data] > 1L) >= 0.5
  c(
    likely = likely,
    headed = likely && any(
      !has_number & counts > 1L & abs(counts - commonest(counts[data])) <= 1L
    ),
    digits = sum(nchar(gsub("[^0-9]", "", cells[numeric])))
  )
}
