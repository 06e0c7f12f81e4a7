#' Look in the XML of a sheet for what readxl does not report
#'
#' readxl reads error values and formulas without a saved result as empty
#' cells, and allocates the whole rectangle out to the farthest cell.
#'
#' @param path String: an xlsx file.
#' @param parts Data frame from `unzip(list = TRUE)`.
#' @param position Integer: which sheet.
#' @param call Environment that errors are reported against.
#' @noRd
inspect_sheet <- function(path, parts, position, call) {
  xml <- try_workbook(sheet_xml(path, parts, position), call)
  cell <- "<(?:\\w+:)?c\\s"
  used <- find_all(xml, paste0(cell, "[^>]*?\\br=\"\\K\\w+(?=\"[^>]*(?<!/)>)"))
  if (length(used) > 0L) {
    rows <- max(as.double(sub("^[A-Z]+", "", used, perl = TRUE)))
    labels <- unique(sub("[0-9]+$", "", used, perl = TRUE))
    columns <- max(vapply(labels, column_number, numeric(1L)))
    check_grid_extent(rows, columns, length(used), call)
  }

  error <- "[^>]*\\bt=\"e\"[^>]*>"
  no_result <- paste0(
    "(?![^>]*\\bt=\"str\")[^>]*><f\\b[^>]*(?:/>|>[^<]*</f>)",
    "(?:<v ?/>|<v></v>)?</c>"
  )
  unread <- find_all(xml, paste0(cell, "(?:", error, "|", no_result, ")"))
  if (length(unread) > 0L) {
    warn_nefrisk(c(
      "{length(unread)} cell{?s} with an Excel error, or a formula with no saved
       result, {?is/are} read as NA: {first_few(xml_attribute(unread, 'r'))}.",
      i = "Correct or recalculate the workbook, and save it again."
    ))
  }
}

#' @describeIn inspect_sheet The XML of the sheet, as one string.
#' @noRd
sheet_xml <- function(path, parts, position) {
  read_part <- function(name) {
    part <- match(TRUE, endsWith(paste0("/", parts$Name), paste0("/", name)))
    if (is.na(part)) stop("It has no part named ", name, ".")
    connection <- unz(path, parts$Name[[part]], "rb")
    on.exit(close(connection))
    rawToChar(readBin(connection, "raw", parts$Length[[part]]))
  }
  sheets <- find_all(read_part("workbook.xml"), "<(?:\\w+:)?sheet\\s[^>]*>")
  links <- find_all(read_part("workbook.xml.rels"), "<[^>]*\\sTarget=[^>]*>")
  id <- xml_attribute(sheets[[position]], "\\w+:id")
  target <- xml_attribute(links[xml_attribute(links, "Id") == id], "Target")
  read_part(sub("^[./]+", "", target))
}

#' Every match of a pattern in one long string
#'
#' @param text,pattern Strings.
#' @noRd
find_all <- function(text, pattern) {
  regmatches(text, gregexpr(pattern, text, perl = TRUE, useBytes = TRUE))[[1L]]
}

#' The value of an attribute in each of some XML tags
#'
#' @param tags Character vector.
#' @param name String: a regular expression.
#' @noRd
xml_attribute <- function(tags, name) {
  replace_bytes(tags, paste0("(?s)^.*?\\s", name, "=([\"'])(.*?)\\1.*"), "\\2")
}

#' The position of a spreadsheet column: 27 for "AA"
#'
#' @param label String of capital letters.
#' @noRd
column_number <- function(label) {
  digits <- utf8ToInt(label) - 64L
  sum(digits * 26^(rev(seq_along(digits)) - 1L))
}
