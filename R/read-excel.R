#' Read a sheet of a workbook into a grid of cells
#'
#' @param path String.
#' @param format String: `"xlsx"` or `"xls"`.
#' @param sheet String, number, or `NULL` for the first with numbers.
#' @param max_size Number of bytes that the workbook may unpack to.
#' @param call Environment that errors are reported against.
#' @noRd
read_excel_grid <- function(path, format, sheet, max_size, call) {
  if (!requireNamespace("readxl", quietly = TRUE)) {
    abort_nefrisk(
      c(
        "Reading an Excel workbook needs the readxl package.",
        i = "Run {.code install.packages(\"readxl\")}, or save it as CSV."
      ),
      call
    )
  }
  # readxl trusts the extension, and fails on some paths outside the locale.
  copy <- tempfile(fileext = paste0(".", format))
  on.exit(unlink(copy))
  file.copy(path, copy, copy.mode = FALSE)
  if (format == "xlsx") {
    unpacked <- sum(try_workbook(utils::unzip(copy, list = TRUE), call)$Length)
    check_file_size(unpacked, max_size, "The workbook unpacks to", call)
  }

  list_sheets <- if (format == "xlsx") xlsx_sheets else xls_sheets
  sheets <- try_workbook(list_sheets(copy, readxl::excel_sheets(copy)), call)
  best <- best_sheet(copy, sheets, sheets_to_try(sheet, sheets, call), call)
  inform_sheet(sheets, best$position, asked = !is.null(sheet))
  text <- lapply(best$columns, `[[`, "text")
  line <- seq_len(max(0L, lengths(text)))
  stored <- lapply(best$columns, `[[`, "stored")
  new_grid(text, line, rep(length(text), length(line)), stored = stored)
}

#' The first sheet of the greatest merit; hidden only if no other holds data
#'
#' @param path String.
#' @param sheets Data frame from `xlsx_sheets()` or `xls_sheets()`.
#' @param candidates Integer vector: positions, those of hidden sheets last.
#' @param call Environment that errors are reported against.
#' @return A list of the sheet's `position`, `columns` and `merit`.
#' @noRd
best_sheet <- function(path, sheets, candidates, call) {
  best <- list(merit = -1L)
  for (position in candidates) {
    hidden <- sheets$hidden[[position]]
    if (hidden && best$merit >= 2L) break
    if (!is.null(sheets$part)) inspect_sheet(path, sheets[position, ], call)
    from_1904 <- any(sheets$from_1904)
    columns <- try_workbook(read_sheet_cells(path, position, from_1904), call)
    merit <- sheet_merit(columns)
    if (merit > best$merit) {
      best <- list(position = position, columns = columns, merit = merit)
    }
    if (merit == 3L) break
  }
  best
}

#' Say which sheet was read, if there was a choice or it is hidden
#'
#' @inheritParams best_sheet
#' @param position Integer: the one that was read.
#' @param asked Logical: did the user choose it?
#' @noRd
inform_sheet <- function(sheets, position, asked) {
  hidden <- sheets$hidden[[position]]
  others <- setdiff(which(!sheets$chart), position)
  if (hidden || (!asked && nrow(sheets) > 1L)) {
    inform_nefrisk(c(
      "Read {if (hidden) 'the hidden ' else ''}sheet
       {.val {sheets$name[[position]]}}.",
      i = if (hidden && !asked) "No visible sheet has data.",
      i = if (length(others) > 0L) {
        "Use {.arg sheet} to read another: {.val {sheets$name[others]}}."
      }
    ))
  }
}

#' How much the first rows of a sheet look like data
#'
#' @param columns List from `read_sheet_cells()`.
#' @return 3 for numbers; 2 for dates, or words in two columns of three cells; 1
#'   for fewer words, as on a cover; 0 for nothing.
#' @noRd
sheet_merit <- function(columns) {
  text <- lapply(columns, function(column) utils::head(column$text, 1000L))
  count <- function(pattern) lengths(lapply(text, grep, pattern = pattern))
  if (any(looks_numeric(as.character(unlist(text))))) {
    return(3L)
  }
  has_dates <- any(count("^[0-9]+[-/.][0-9]+[-/.][0-9]") > 1L)
  if (has_dates || sum(count(".") > 2L) > 1L) 2L else min(length(columns), 1L)
}

#' The positions of the sheets that an argument stands for
#'
#' @inheritParams best_sheet
#' @inheritParams read_excel_grid
#' @noRd
sheets_to_try <- function(sheet, sheets, call) {
  tables <- which(!sheets$chart)
  if (length(tables) == 0L) {
    abort_nefrisk("The workbook is empty: it has no sheet of cells.", call)
  }
  if (is.null(sheet)) {
    return(tables[order(sheets$hidden[tables])])
  }
  position <- if (rlang::is_string(sheet)) {
    match(sheet, sheets$name)
  } else if (is.numeric(sheet) && length(sheet) == 1L) {
    match(sheet, seq_len(nrow(sheets)))
  }
  if (!isTRUE(position %in% tables)) {
    abort_nefrisk(
      c(
        "{.arg sheet} cannot be {describe(sheet)}.",
        x = if (isTRUE(sheets$chart[position])) "That sheet is a chart.",
        i = "Give the name or the position of one of
             {.val {sheets$name[tables]}}."
      ),
      call
    )
  }
  position
}

#' Which sheets of an xls file are hidden, or are charts?
#'
#' Each sheet has a record of: 0x85, 0, two bytes of length, four of offset, the
#' visibility, the kind, the name's length, 1 for UTF-16 or 0, and the name.
#'
#' @param path String.
#' @param names Character vector: the sheets as readxl lists them.
#' @return A data frame of `name`, `hidden` and `chart`.
#' @noRd
xls_sheets <- function(path, names) {
  bytes <- read_bytes(path)
  at <- grepRaw(as.raw(c(0x85, 0L)), bytes, fixed = TRUE, all = TRUE)
  byte <- function(offset) as.integer(bytes[at + offset])
  size <- byte(10L) * (1L + byte(11L))
  valid <- byte(2L) + 256L * byte(3L) == 8L + size & size > 0L & byte(11L) < 2L
  at <- at[valid]
  recorded <- Map(function(start, size, wide) {
    name <- list(bytes[start + 11L + seq_len(size)])
    iconv(name, if (wide) "UTF-16LE" else "latin1", "UTF-8")
  }, at, size[valid], byte(11L) == 1L)
  at <- at[match(names, unlist(recorded))]
  data.frame(name = names, hidden = byte(8L) %in% 1:2, chart = byte(9L) == 2L)
}

#' The columns of a sheet, each as its `text` and its `stored` numbers
#'
#' @param path String.
#' @param position Integer: which sheet.
#' @param from_1904 Logical: does an xlsx file count its dates from 1904?
#' @noRd
read_sheet_cells <- function(path, position, from_1904) {
  # Typing each cell keeps readxl from coercing text among numbers to NA, and
  # starting at A1 keeps the row numbers those that the user sees.
  read_as <- function(type) {
    readxl::read_excel(
      path, position,
      range = readxl::cell_limits(c(1L, 1L), c(NA, NA)), col_names = FALSE,
      col_types = type, progress = FALSE, .name_repair = "minimal"
    )
  }
  sheet <- read_as("list")
  # readxl misses date1904="true", so such dates come from their serial numbers.
  serials <- if (from_1904) read_as("text")
  lapply(seq_along(sheet), function(i) {
    cells <- sheet[[i]]
    dated <- vapply(cells, is.object, NA)
    numeric <- vapply(cells, is.double, NA) & !dated
    other <- !numeric & !dated
    stored <- rep(NA_real_, length(cells))
    stored[numeric] <- as.double(unlist(cells[numeric]))
    text <- sprintf("%.15g", stored)
    text[other] <- as.character(unlist(cells[other]))
    seconds <- as.double(unlist(cells[dated]))
    # Day 24107 from 1904 is 1 January 1970.
    if (from_1904) seconds <- 86400 * (as.double(serials[[i]][dated]) - 24107)
    times <- .POSIXct(round(seconds), "UTC")
    text[dated] <- sub(" 00:00:00", "", format(times, "%Y-%m-%d %H:%M:%S"))
    text[is.na(text)] <- ""
    list(text = text, stored = stored)
  })
}

#' Turn a failure to read a workbook into the package's error
#'
#' @param code Expression.
#' @param call Environment that the error is reported against.
#' @noRd
try_workbook <- function(code, call) {
  tryCatch(code, error = function(error) {
    abort_nefrisk(
      c(
        "The file cannot be read as an Excel workbook.",
        x = "{conditionMessage(error)}",
        i = "It may be damaged, locked by a password, or another kind of
             archive. Save the table again as xlsx or CSV."
      ),
      call
    )
  })
}
