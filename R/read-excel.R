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
    parts <- try_workbook(utils::unzip(copy, list = TRUE), call)
    subject <- "The workbook unpacks to"
    check_file_size(sum(parts$Length), max_size, subject, call)
  }

  sheets <- try_workbook(readxl::excel_sheets(copy), call)
  position <- NULL
  columns <- list()
  for (candidate in sheets_to_try(sheet, sheets, call)) {
    if (format == "xlsx") inspect_sheet(copy, parts, candidate, call)
    cells <- try_workbook(read_sheet_cells(copy, candidate), call)
    found <- holds_numbers(cells)
    # A cover sheet of words is read only if no sheet has numbers.
    if (found || length(columns) == 0L) {
      position <- candidate
      columns <- cells
    }
    if (found) break
  }
  if (is.null(sheet)) inform_sheet(sheets, position)
  sheet_grid(columns)
}

#' Say which sheet was read, if there was a choice
#'
#' @param sheets Character vector: the names of the workbook's sheets.
#' @param position Integer: the one that was read.
#' @noRd
inform_sheet <- function(sheets, position) {
  if (length(sheets) > 1L) {
    inform_nefrisk(c(
      "Read sheet {.val {sheets[[position]]}}.",
      i = "Use {.arg sheet} to read another: {.val {sheets[-position]}}."
    ))
  }
}

#' Does a sheet have a number in its first rows?
#'
#' @param columns List from `read_sheet_cells()`.
#' @noRd
holds_numbers <- function(columns) {
  any(vapply(columns, function(column) {
    any(looks_numeric(utils::head(column$text, 1000L)))
  }, NA))
}

#' @describeIn holds_numbers The sheet as a grid.
#' @noRd
sheet_grid <- function(columns) {
  size <- if (length(columns) > 0L) length(columns[[1L]]$text) else 0L
  new_grid(
    lapply(columns, `[[`, "text"),
    line = seq_len(size), fields = rep(length(columns), size),
    stored = lapply(columns, `[[`, "stored")
  )
}

#' The positions of the sheets that an argument stands for
#'
#' @param sheets Character vector: the names of the workbook's sheets.
#' @inheritParams read_excel_grid
#' @noRd
sheets_to_try <- function(sheet, sheets, call) {
  if (is.null(sheet)) {
    return(seq_along(sheets))
  }
  position <- if (rlang::is_string(sheet)) {
    match(sheet, sheets)
  } else if (is.numeric(sheet) && length(sheet) == 1L) {
    match(sheet, seq_along(sheets))
  }
  if (is.null(position) || is.na(position)) {
    abort_nefrisk(
      c(
        "{.arg sheet} cannot be {describe(sheet)}.",
        i = "Give the name or the position of one of {.val {sheets}}."
      ),
      call
    )
  }
  position
}

#' The columns of a sheet, each as its `text` and its `stored` numbers
#'
#' @param path String.
#' @param position Integer: which sheet.
#' @noRd
read_sheet_cells <- function(path, position) {
  # Typing each cell keeps readxl from coercing text among numbers to NA, and
  # starting at A1 keeps the row numbers those that the user sees.
  sheet <- readxl::read_excel(
    path, position,
    range = readxl::cell_limits(c(1L, 1L), c(NA, NA)), col_names = FALSE,
    col_types = "list", progress = FALSE, .name_repair = "minimal"
  )
  lapply(unname(as.list(sheet)), function(cells) {
    dated <- vapply(cells, is.object, NA)
    numeric <- vapply(cells, is.double, NA) & !dated
    other <- !numeric & !dated
    stored <- rep(NA_real_, length(cells))
    stored[numeric] <- as.double(unlist(cells[numeric]))
    text <- sprintf("%.15g", stored)
    text[other] <- as.character(unlist(cells[other]))
    times <- .POSIXct(round(as.double(unlist(cells[dated]))), "UTC")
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
