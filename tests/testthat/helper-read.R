# A temporary file of the given bytes, or of lines in the given encoding.
claims_file <- function(content, eol = "\n", encoding = "UTF-8") {
  if (!is.raw(content)) {
    text <- enc2utf8(paste0(content, eol, collapse = ""))
    content <- iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1L]]
  }
  path <- tempfile(fileext = ".csv")
  writeBin(content, path)
  path
}

read_lines_as_claims <- function(lines, ...) {
  read_claims(claims_file(lines), ...)
}

# One column of cells, beside a column of labels so that no row is blank.
read_amounts <- function(cells, ...) {
  lines <- c("Id\tAmount", paste0("r", seq_along(cells), "\t", cells))
  read_lines_as_claims(lines, ...)$Amount
}

zone_lines <- function() {
  c(
    "Zone,Claims,Payment",
    "North,108,392491.5",
    "South,19,46221",
    "West,13,15694.25"
  )
}

zone_table <- function() {
  data.frame(
    Zone = c("North", "South", "West"),
    Claims = c(108, 19, 13),
    Payment = c(392491.5, 46221, 15694.25)
  )
}

# The lines give zone_table(): in silence, or with a message that has `note`.
expect_zones <- function(lines, note = NULL, ...) {
  result <- testthat::evaluate_promise(read_lines_as_claims(lines, ...))
  testthat::expect_identical(result$result, zone_table())
  testthat::expect_identical(result$warnings, character())
  if (is.null(note)) {
    testthat::expect_identical(result$messages, character())
  } else {
    testthat::expect_match(paste(result$messages, collapse = " "), note)
  }
}

expect_read_error <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "nefrisk_error")
}

expect_read_warning <- function(code, pattern) {
  testthat::expect_warning(code, pattern, class = "nefrisk_warning")
}

# The XML rows of a column named Paid. Each cell is a number, text or XML.
paid_sheet <- function(...) {
  cells <- list("Paid", ...)
  xml <- vapply(seq_along(cells), function(row) {
    cell <- cells[[row]]
    if (is.numeric(cell)) {
      sprintf("<c r='A%d'><v>%g</v></c>", row, cell)
    } else if (startsWith(cell, "<")) {
      cell
    } else {
      sprintf("<c r='A%d' t='inlineStr'><is><t>%s</t></is></c>", row, cell)
    }
  }, "")
  paste0("<row r='", seq_along(xml), "'>", xml, "</row>", collapse = "")
}

# A workbook from a named list of XML rows, where NULL is a chart sheet.
xlsx_file <- function(sheets, states = "visible", prefix = "",
                      main = "xl/workbook.xml", settings = "") {
  testthat::skip_if(!nzchar(Sys.which(Sys.getenv("R_ZIPCMD", "zip"))))
  path <- tempfile(fileext = ".xlsx")
  withr::local_dir(withr::local_tempdir())
  save <- function(part, ...) {
    dir.create(dirname(part), showWarnings = FALSE, recursive = TRUE)
    xml <- paste(c(...), collapse = "")
    if (!endsWith(part, ".rels")) {
      xml <- gsub("<(/?)([a-z])", paste0("<\\1", prefix, "\\2"), xml)
    }
    writeLines(xml, part)
  }
  save_links <- function(part, type, target) {
    link <- "<Relationship Id='r%d' Type='relationships/%s' Target='%s'/>"
    links <- sprintf(link, seq_along(type), type, target)
    save(part, "<Relationships>", links, "</Relationships>")
  }
  kinds <- ifelse(lengths(sheets) == 0L, "chartsheet", "worksheet")
  parts <- sprintf("%ss/sheet%d.xml", kinds, seq_along(sheets))
  folder <- dirname(main)
  save_links("_rels/.rels", "officeDocument", main)
  save_links(
    paste0(folder, "/_rels/", basename(main), ".rels"),
    c(kinds, "styles"), c(parts, "styles.xml")
  )
  # A cell with s='1' is a date.
  save(
    file.path(folder, "styles.xml"), "<styleSheet><cellXfs>",
    "<xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>"
  )
  tags <- sprintf(
    "<sheet name='%s' state='%s' r:id='r%d'/>",
    names(sheets), states, seq_along(sheets)
  )
  save(main, "<workbook>", settings, "<sheets>", tags, "</sheets></workbook>")
  for (i in seq_along(sheets)) {
    rows <- sprintf("<sheetData>%s</sheetData>", sheets[[i]])
    tags <- sprintf(c("<%s>", "</%s>"), kinds[[i]])
    save(file.path(folder, parts[[i]]), tags[[1L]], rows, tags[[2L]])
  }
  utils::zip(path, c("_rels", folder), "-rqD")
  path
}

# Enough policies for the file to count as long.
long_table <- function(size = 12000L) {
  row <- seq_len(size)
  data.frame(
    Policy = sprintf("POL%09d", row), Start = format(.Date(18000 + row %% 400)),
    Zone = c("North", "Malm\u00f6", "West")[row %% 3 + 1],
    Claims = row %% 4, Paid = (row * 7919) %% 1e6 / 4, Open = row %% 5 == 0
  )
}

long_lines <- function(table = long_table(), sep = ",") {
  rows <- do.call(paste, c(unname(table), sep = sep))
  c(paste(names(table), collapse = sep), rows)
}

read_by_fread <- function(path) {
  extract <- function(grid) extract_table(grid, NULL, NULL, "NA", FALSE, NULL)
  suppressMessages(
    !is.null(read_long_table(path, NULL, NULL, "NA", NULL, extract))
  )
}
