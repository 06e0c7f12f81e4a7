#' Read a claims file
#'
#' Reads a table from a CSV, TSV, space-separated or Excel file, as people save
#' them. Text may be compressed with gzip, bzip2 or xz. The format comes from
#' the content, whatever the extension. Only `path` is needed; the other
#' arguments overrule what is detected.
#'
#' @section Layout:
#' Blank rows, empty unnamed columns, stray spaces and a first column of row
#' numbers, as [write.csv()] adds, are ignored. Titles above the header, a row
#' of units below it, ruled lines and notes at the foot are left out with a
#' message.
#'
#' So is a totals row at the foot: one labelled Total, Sum, Summa, Gesamt or the
#' like, or one whose values are the sums of those above. Sums that could be
#' coincidence, as in a very short table of round numbers, are kept with a
#' warning that gives their lines. So are subtotals, known by a label or by
#' being the sums of the rows above or below them.
#'
#' A second row of names, such as years under a merged `Paid`, is joined to the
#' first with a message: `Paid 2022`, `Paid 2023`.
#'
#' @section Numbers:
#' `1234.5`, `1,234.50`, `1.234,50 kr`, `SEK 1 234,5`, `1'234.5` and `1,2345E3`
#' are the same number. `(12)` and `12-` are negative, `$ -` is zero, and `12%`
#' is 0.12.
#'
#' A value such as `1,234` is read with the decimal mark that the rest of its
#' column shows or, failing that, the rest of the file. With nothing to go on
#' it is an error that asks for `decimal`. A bare `1.234` is an error only
#' between semicolons; it is a decimal in a comma-separated file, and a decimal
#' with a warning elsewhere.
#'
#' A column with text among its numbers stays text, with a warning that gives
#' the rows. Nothing becomes `NA` but empty cells and the strings in `na`.
#'
#' @section Limits:
#' * Files must be local, with at most 16,384 columns. A file that holds or
#'   unpacks to more than `max_size` bytes (500 MB, some 9 million policy rows)
#'   is refused, and so is a truncated archive.
#' * A long text file is read by [data.table::fread()], in about 4 times its
#'   unpacked size in memory. A number with more than four decimals may then
#'   differ from [as.double()] in its last bit. Blank or ragged rows among the
#'   data, or unbalanced quotes, make reading several times slower, and take
#'   about 15 times the size.
#' * The header is looked for in the first 200 rows; beyond that, give `skip`.
#' * Dates stay text, and Excel dates become text such as `"2024-01-31"`;
#'   [claim_counts()] takes both. A workbook's dates may count from 1900 or
#'   1904, but a serial number that is not formatted as a date stays a number,
#'   which [claim_counts()] takes to count from 1900.
#' * Whole numbers too long to hold exactly, such as 18-digit identifiers, stay
#'   text. Other codes made of digits become numbers, and lose leading zeros.
#' * Excel files need the readxl package. A cell with an error such as
#'   `#DIV/0!`, or a formula with no saved result, is `NA`: with a warning in
#'   xlsx, but with none in xls, where it cannot be told from an empty cell.
#'
#' @param path String: the path of the file.
#' @param sheet String or whole number: the Excel sheet to read. `NULL` takes
#'   the first visible one with numbers in it. A hidden sheet is read only if
#'   asked for or if no visible one has data, and a message says so.
#' @param sep String: the field separator of a text file, one of `","`, `";"`,
#'   `"\t"`, `"|"`, `":"`, or `" "` for any run of spaces. `NULL` detects it.
#' @param decimal String: the decimal mark, `"."` or `","`. `NULL` detects it.
#' @param encoding String: the encoding of a text file, as [iconv()] names it.
#'   `NULL` detects UTF-8, UTF-16 and marked UTF-32, and otherwise assumes
#'   Windows-1252 and says so.
#' @param skip Whole number: how many lines, or rows of the sheet, come before
#'   the table. `NULL` detects it.
#' @param header Logical: does the table start with column names? `NULL`
#'   detects it.
#' @param na Character vector: what stands for a missing value, besides an
#'   empty cell.
#' @param keep_totals Logical: keep rows that look like totals as data?
#' @param max_size Number: the largest file to read, in bytes, once unpacked.
#' @return A plain data frame of double, logical and character columns, named
#'   as in the file.
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(
#'   c(
#'     "Motor claims",
#'     "Zone;Claims;Payment",
#'     "North;108;392.491,50 kr",
#'     "South;19;46.221,00 kr",
#'     "Total;127;438.712,50 kr"
#'   ),
#'   path
#' )
#' read_claims(path)
#' unlink(path)
#' @export
read_claims <- function(path, sheet = NULL, sep = NULL, decimal = NULL,
                        encoding = NULL, skip = NULL, header = NULL,
                        na = "NA", keep_totals = FALSE, max_size = 5e8) {
  call <- environment()
  check_present(path)
  check_read_string(path)
  if (!is.null(sep)) check_read_mark(sep, c(",", ";", "\t", "|", ":", " "))
  if (!is.null(decimal)) check_read_mark(decimal, c(".", ","))
  if (!is.null(encoding)) check_read_string(encoding)
  if (!is.null(skip)) skip <- check_number(skip, 0, 1e9, whole = TRUE)
  if (!is.null(header)) check_flag(header)
  if (!is.character(na) || anyNA(na)) {
    abort_nefrisk("{.arg na} must hold strings, not {describe(na)}.")
  }
  check_flag(keep_totals)
  max_size <- check_number(max_size, 1)

  scratch <- tempfile()
  on.exit(unlink(scratch))
  extract <- function(grid) {
    extract_table(grid, skip, header, na, keep_totals, call)
  }
  format <- claims_file_format(path, max_size, call)
  if (format %in% c("xlsx", "xls")) {
    grid <- extract(read_excel_grid(path, format, sheet, max_size, call))
  } else {
    check_no_sheet(path, sheet, call)
    plain <- plain_text_file(path, format, encoding, max_size, scratch, call)
    grid <- read_long_table(plain, sep, skip, na, decimal, extract) %||%
      extract(read_text_grid(decode_file(plain, call), sep, skip, call))
  }
  columns <- survey_columns(grid, na)
  if (!keep_totals) {
    size <- length(grid$line)
    grid <- drop_summed_totals(grid, columns)
    if (length(grid$line) < size) columns <- survey_columns(grid, na)
    labelled <- unlist(lapply(columns, `[[`, "totals"))
    warn_kept_totals(grid, c(labelled, grid$suspect, subtotal_rows(columns)))
  }
  list2DF(name_columns(convert_columns(columns, grid, decimal, call)))
}

#' Refuse a sheet for a text file
#'
#' @inheritParams read_claims
#' @param call Environment that the error is reported against.
#' @noRd
check_no_sheet <- function(path, sheet, call) {
  if (!is.null(sheet)) {
    abort_nefrisk(
      c(
        "{.file {path}} is a text file, which has no sheets.",
        i = "Leave out {.arg sheet}."
      ),
      call
    )
  }
}

#' Check that an argument is one string that is not empty
#'
#' @inheritParams check_number
#' @noRd
check_read_string <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!rlang::is_string(x) || !nzchar(x) || !validEnc(x)) {
    abort_nefrisk("{.arg {arg}} must be one string, not {describe(x)}.", call)
  }
}

#' @describeIn check_read_string One of some marks.
#' @param marks Character vector.
#' @noRd
check_read_mark <- function(x, marks,
                            arg = caller_arg(x), call = caller_env()) {
  check_read_string(x, arg, call)
  check_choice(x, marks, arg, call)
}
