# The table with one cell changed, on line 6001.
with_cell <- function(column, cell, table = long_table()) {
  table[[column]][[6000L]] <- cell
  table
}

expect_long <- function(path, expected = long_table(), note = NULL) {
  testthat::expect_true(read_by_fread(path))
  result <- testthat::evaluate_promise(read_claims(path))
  testthat::expect_identical(result$result, expected)
  testthat::expect_identical(result$warnings, character())
  testthat::expect_match(paste(result$messages, collapse = ""), note %||% "^$")
}

test_that("a long file reads back, with any separator and line ending", {
  for (sep in c(",", ";", "\t", "|", " ", " , ")) {
    expect_long(claims_file(long_lines(sep = sep)))
  }
  expect_long(claims_file(long_lines(), "\r\n"))
  expect_long(claims_file(charToRaw(paste(long_lines(), collapse = "\n"))))
})

test_that("a long file may be European, in Windows-1252", {
  lines <- chartr(".", ",", long_lines(sep = ";"))
  expect_long(claims_file(lines, "\r\n", "CP1252"), note = "Line 2 is not")
  table <- long_table()
  table$Zone <- replace(rep("North", 12000L), 6000L, "Ume\u00e5")
  path <- claims_file(long_lines(table), encoding = "CP1252")
  expect_long(path, table, "Line 6001 is not")
})

test_that("a long file may be packed, in UTF-16, or named as an archive", {
  path <- withr::local_tempfile(fileext = ".gz")
  plain <- claims_file(long_lines())
  file.copy(plain, path)
  expect_identical(read_claims(path), long_table())
  connection <- gzfile(path, "wb")
  writeBin(read_bytes(plain), connection)
  close(connection)
  expect_identical(read_claims(path), long_table())
  path <- claims_file(long_lines(), encoding = "UTF-16LE")
  expect_identical(read_claims(path), long_table())
})

test_that("the titles, totals and notes of a long file are left out", {
  sums <- paste(colSums(long_table()[4:5]), collapse = ",")
  for (label in c("Total", "")) {
    total <- paste0(label, ",,,", sums, ",")
    lines <- c("Motor claims", "", long_lines(), total, "", "Source: ledger")
    expect_long(claims_file(lines), note = "line 1 .*line 12006.*line 12004")
  }
  lines <- long_lines(with_cell("Zone", "North subtotal"))
  expect_read_warning(read_lines_as_claims(lines), "line 6001.*POL000006000")
  lines <- c(long_lines(with_cell("Policy", "Total")), "Total,,,1,2,")
  expect_read_warning(table <- read_lines_as_claims(lines), "Kept 2 rows")
  expect_identical(nrow(table), 12001L)
})

test_that("quotes in a long file are read as in a short one", {
  path <- withr::local_tempfile()
  for (cell in c("hail, wind", "a \"b\"", "two\nlines")) {
    table <- with_cell("Zone", cell)
    table$Zone[table$Zone == "Malm\u00f6"] <- "East"
    utils::write.csv(table, path)
    expect_long(path, table)
  }
  for (cell in c("17\" rim", "a \"\"b\"\"", "\"a\" b", "\"open")) {
    table <- with_cell("Zone", cell)
    expect_identical(read_lines_as_claims(long_lines(table)), table)
  }
  table <- with_cell("Zone", "\"two\nlines\"")
  table$Paid[[7000L]] <- "n/a"
  expect_read_warning(read_lines_as_claims(long_lines(table)), "line 7002")
  table$Zone[6000:6001] <- "\""
  table$Paid <- 1
  expect_read_warning(read_lines_as_claims(long_lines(table)), "quotation")
})

test_that("a ragged or blank row deep in a long file loses no other", {
  insert <- function(row) append(long_lines(), row, 6000L)
  for (row in c("", ",,,,,")) {
    expect_identical(read_lines_as_claims(insert(row)), long_table())
  }
  expect_read_warning(table <- read_lines_as_claims(insert("P,x")), "line 6001")
  expect_identical(nrow(table), 12001L)
  expect_read_error(read_lines_as_claims(insert("P,x,y,1,1,2,TRUE")), "6001")
})

test_that("what only fread() takes for a number stays text, with a warning", {
  for (column in c("Claims", "Paid")) {
    for (cell in c("1D5", "#REF!", "#DIV/0!", "inf", "1e999", "2024-01-31")) {
      lines <- long_lines(with_cell(column, cell))
      expect_read_warning(table <- read_lines_as_claims(lines), "line 6001")
      expect_identical(table[[column]][[6000L]], cell)
    }
  }
})

test_that("one unusual cell deep in a long file is read as written", {
  read_cell <- function(column, cell, ...) {
    lines <- long_lines(with_cell(column, cell), ";")
    read_lines_as_claims(lines, ...)[[column]][[6000L]]
  }
  expect_identical(read_cell("Claims", "007"), 7)
  expect_identical(read_cell("Claims", "3000000000"), 3e9)
  expect_identical(read_cell("Claims", "1.000", decimal = "."), 1)
  expect_identical(read_cell("Paid", "(1,234.50)"), -1234.5)
  expect_identical(read_cell("Paid", "-999", na = "-999"), NA_real_)
  expect_identical(read_cell("Open", "true"), "true")
  expect_identical(read_cell("Policy", "\u00a0POL1 "), "POL1")
  expect_identical(read_cell("Policy", "NA"), NA_character_)
  for (column in c("Claims", "Paid")) {
    long <- "900719925474099301"
    expect_identical(read_cell(column, long), long)
  }
  expect_read_warning(read_cell("Claims", "1.000"), "ambiguous")
})

test_that("many formatted amounts are read as a few are", {
  paid <- long_table()$Paid
  grouped <- formatC(paid, format = "f", digits = 2L, big.mark = ",")
  expect_identical(read_amounts(paste0("$", grouped)), paid)
  expect_identical(read_amounts(paste0("(", grouped, ")")), -paid)
  european <- paste(chartr(",.", ".,", grouped), "\u20ac")
  expect_identical(read_amounts(european), paid)
  cells <- c(
    grouped, paste0(paid, "%"), sprintf("%e", paid), sprintf("%.9f", paid / 7),
    "$ -", "0,000", "Inf", "1,23,4", "word", strrep("9", 20L)
  )
  expect_identical(parse_by_shape(cells), parse_numbers(cells))
})

test_that("a long file's second header row is joined to the first", {
  table <- long_table()
  header <- c("Policy,Start,Zone,Paid,,Open", ",,,2022,2023,")
  lines <- c(header, long_lines(table)[-1L])
  names(table)[4:5] <- c("Paid 2022", "Paid 2023")
  expect_long(claims_file(lines), table, "second row")
})

test_that("1.e3 is a number, and two quotes are one only within quotes", {
  expect_identical(read_amounts(c("1.e3", "2.5")), c(1000, 2.5))
  table <- with_cell("Zone", "\"a\"\"b\"")
  table$Zone[[7000L]] <- "c\"\"d"
  zones <- read_lines_as_claims(long_lines(table))$Zone
  expect_identical(zones[c(6000L, 7000L)], c("a\"b", "c\"\"d"))
})

test_that("a lookalike is seen at any byte, across the seams of pieces too", {
  path <- withr::local_tempfile()
  seen <- function(text, at) {
    bytes <- rep(charToRaw(" "), 2^20 + 11)
    bytes[at + seq_len(nchar(text))] <- charToRaw(text)
    writeBin(bytes, path)
    count_bytes(path)$lookalikes
  }
  places <- c(0:3, 2^20 + -5:1, 2^20 + 5:7)
  for (text in c("1D5", "1,d5", "0x1.", "#N")) {
    expect_true(all(vapply(places, seen, NA, text = text)), label = text)
  }
  expect_false(seen(",deductible", 100))
})
