#' What an xlsx file says of its sheets
#'
#' @param path String.
#' @param names Character vector: the sheets as readxl lists them.
#' @return A data frame of `name`, `hidden`, `chart`, the `part` of the archive
#'   that holds the sheet, `uncalculated`: does the workbook ask for its
#'   formulas to be worked out when it is opened? And `from_1904`: do its dates
#'   count from that year?
#' @noRd
xlsx_sheets <- function(path, names) {
  links <- part_links(path, "")
  main <- links$part[endsWith(links$type, "/officeDocument")][1L]
  xml <- read_part(path, main)
  tags <- find_all(xml, xml_tag("sheet"))
  links <- part_links(path, main)
  links <- links[match(xml_attribute(tags, "[\\w.-]+:id"), links$id), ]
  is_set <- function(tag, name) {
    value <- xml_attribute(find_all(xml, xml_tag(tag)), name)
    any(trimws(value) %in% c("1", "true"))
  }
  data.frame(
    name = names,
    hidden = xml_attribute(tags, "state") %in% c("hidden", "veryHidden"),
    chart = grepl("/(chart|dialog)sheet$", links$type), part = links$part,
    uncalculated = is_set("calcPr", "fullCalcOnLoad"),
    from_1904 = is_set("workbookPr", "date1904")
  )
}

#' Look in the XML of a sheet for what readxl does not report
#'
#' readxl reads error values and formulas without a saved result as empty
#' cells, and allocates the whole rectangle out to the farthest cell.
#'
#' @param path String: an xlsx file.
#' @param sheet Data frame: one row from `xlsx_sheets()`.
#' @param call Environment that errors are reported against.
#' @noRd
inspect_sheet <- function(path, sheet, call) {
  xml <- try_workbook(read_part(path, sheet$part), call)
  place <- "<c\\s[^>]*?\\br\\s*=\\s*[\"']\\K\\w+(?=[^>]*(?<!/)>)"
  used <- find_all(xml, place)
  if (length(used) > 0L) {
    rows <- max(as.double(sub("^[A-Z]+", "", used, perl = TRUE)))
    labels <- unique(sub("[0-9]+$", "", used, perl = TRUE))
    columns <- max(vapply(labels, column_number, numeric(1L)))
    check_grid_extent(rows, columns, length(used), call)
  }

  errors <- find_all(xml, "<c\\s[^>]*\\bt\\s*=\\s*[\"']e[\"'][^>]*>")
  formulas <- find_all(xml, "(?s)<c\\b[^>]*+(?<!/)>\\s*+<f\\b.*?</c\\s*>")
  holds <- function(pattern) {
    grepl(pattern, formulas, perl = TRUE, useBytes = TRUE)
  }
  # Only a formula for text can have an empty result.
  saved <- holds("<v\\b[^>]*(?<!/)>\\s*[^<\\s]|<is\\b") |
    holds("(?s)^[^>]*\\bt\\s*=\\s*[\"'](?:e[\"']|str[\"'].*<v\\b)")
  warn_cells(
    c(errors, formulas[!saved]), sheet$name,
    "an Excel error, or a formula with no saved result, read as NA"
  )
  # Programs that cannot calculate save 0 for every formula.
  if (sheet$uncalculated && all(holds("<v>0</v>")[saved])) {
    warn_cells(
      formulas[saved], sheet$name,
      "a formula that may have no saved result, read as 0"
    )
  }
}

#' Warn of cells whose values are unknown, if there are any
#'
#' @param cells Character vector: the XML of each.
#' @param name,problem Strings: the sheet, and what is wrong with the cells.
#' @noRd
warn_cells <- function(cells, name, problem) {
  if (length(cells) > 0L) {
    places <- stats::na.omit(xml_attribute(cells, "r"))
    warn_nefrisk(c(
      "Sheet {.val {name}} has {length(cells)} cell{?s} with {problem}.",
      x = if (length(places) > 0L) "See {first_few(places)}.",
      i = "Correct or recalculate the workbook, and save it again."
    ))
  }
}

#' A part of an xlsx file as one string, without comments or prefixes on tags
#'
#' @param path String.
#' @param part String: its name in the archive.
#' @noRd
read_part <- function(path, part) {
  parts <- utils::unzip(path, list = TRUE)
  found <- match(tolower(part), tolower(parts$Name))
  if (is.na(found)) stop("It has no part named ", part, ".")
  connection <- unz(path, parts$Name[[found]], "rb")
  on.exit(close(connection))
  xml <- rawToChar(readBin(connection, "raw", parts$Length[[found]]))
  replace_bytes(xml, "(?s)<!--.*?-->|</?\\K[\\w.-]++:", "")
}

#' @describeIn read_part The `id`, `type` and `part` of what a part links to.
#'   The part `""` is the archive itself.
#' @noRd
part_links <- function(path, part) {
  folder <- sub("[^/]*$", "", part)
  xml <- read_part(path, sub("([^/]*)$", "_rels/\\1.rels", part))
  tags <- find_all(xml, xml_tag("Relationship"))
  target <- xml_attribute(tags, "Target")
  # Some programs write the whole path without its leading slash.
  whole <- startsWith(target, "/") | startsWith(target, folder)
  target <- paste0(ifelse(whole, "", folder), target)
  steps <- "^/+|(?<![^/])\\./|(?<![^/])([^/.][^/]*/(?1)?\\.\\./)"
  data.frame(
    id = xml_attribute(tags, "Id"), type = xml_attribute(tags, "Type"),
    part = replace_bytes(target, steps, "")
  )
}

#' A regular expression for an opening tag, whose attributes may hold ">"
#'
#' @param name String.
#' @noRd
xml_tag <- function(name) {
  paste0("<", name, "\\s(?:[^>\"']++|\"[^\"]*\"|'[^']*')*+>")
}

#' Every match of a pattern in one long string
#'
#' @param text,pattern Strings.
#' @noRd
find_all <- function(text, pattern) {
  regmatches(text, gregexpr(pattern, text, perl = TRUE, useBytes = TRUE))[[1L]]
}

#' The value of an attribute in each of some XML tags, or `NA`
#'
#' @param tags Character vector.
#' @param name String: a regular expression.
#' @noRd
xml_attribute <- function(tags, name) {
  pattern <- paste0(
    "(?s)^(?:[^>\"']|\"[^\"]*\"|'[^']*')*?\\s", name,
    "\\s*=\\s*([\"'])(.*?)\\1.*"
  )
  found <- grepl(pattern, tags, perl = TRUE, useBytes = TRUE)
  replace(replace_bytes(tags, pattern, "\\2"), !found, NA)
}

#' The position of a spreadsheet column: 27 for "AA"
#'
#' @param label String of capital letters.
#' @noRd
column_number <- function(label) {
  digits <- utf8ToInt(label) - 64L
  sum(digits * 26^(rev(seq_along(digits)) - 1L))
}
