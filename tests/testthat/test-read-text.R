accented <- c("Omr\u00e5de;Betalt", "Malm\u00f6;12,5 \u20ac", "Ume\u00e5;7")
accented_table <- stats::setNames(
  data.frame(c("Malm\u00f6", "Ume\u00e5"), c(12.5, 7)),
  c("Omr\u00e5de", "Betalt")
)

test_that("Unicode is recognised with or without a byte-order mark", {
  marked <- c(paste0("\ufeff", accented[[1L]]), accented[-1L])
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE")) {
    for (lines in list(accented, marked)) {
      path <- claims_file(lines, "\r\n", encoding)
      expect_identical(expect_silent(read_claims(path)), accented_table)
    }
  }
  path <- claims_file(marked, encoding = "UTF-32LE")
  expect_identical(read_claims(path), accented_table)
})

test_that("Windows-1252 is assumed aloud, and `encoding` overrules it", {
  path <- claims_file(accented, encoding = "CP1252")
  expect_message(table <- read_claims(path), "Windows-1252")
  expect_identical(table, accented_table)
  expect_read_error(read_claims(path, encoding = "UTF-8"), "encoding")

  path <- claims_file(c("City,Claims", "\u0141eba,4"), encoding = "CP1250")
  table <- expect_silent(read_claims(path, encoding = "CP1250"))
  expect_identical(table$City, "\u0141eba")
})

test_that("any line ending will do, and so will none at the end", {
  for (eol in c("\r\n", "\r", "\r\r\n")) {
    expect_identical(read_claims(claims_file(zone_lines(), eol)), zone_table())
  }
  expect_zones(charToRaw(paste(zone_lines(), collapse = "\n")))
  expect_zones(c(zone_lines(), "\032"))
})

test_that("NUL bytes are ignored with a warning", {
  bytes <- c(charToRaw(paste(zone_lines(), collapse = "\n")), raw(3L))
  expect_read_warning(table <- read_lines_as_claims(bytes), "3 NUL")
  expect_identical(table, zone_table())
})

test_that("the separator is detected, with or without stray spaces", {
  for (sep in c(";", "\t", "|", " ", "    ", " , ", "\u00a0;")) {
    expect_zones(gsub(",", sep, zone_lines(), fixed = TRUE))
  }
  expect_zones(paste0("  ", chartr(",", " ", zone_lines()), " "))
  expect_zones(chartr(",.", ";,", zone_lines()))
  expect_zones(chartr(",.", " ,", zone_lines()))
  expect_zones(c("sep=:", chartr(",", ":", zone_lines())))
  expect_zones(chartr(",", ":", zone_lines()), sep = ":")
})

test_that("a single column is not split at its commas or spaces", {
  expect_identical(
    read_lines_as_claims(c("Payment", "12,5", "1 234,25")),
    data.frame(Payment = c(12.5, 1234.25))
  )
  expect_named(read_lines_as_claims(c("Paid out", "12", "7")), "Paid out")
})

test_that("one name with a comma over decimal commas draws a warning", {
  lines <- c("Payment, kr", "392,5", "46,25")
  expect_read_warning(read_lines_as_claims(lines), "sep =")
  table <- read_lines_as_claims(lines, sep = ";")
  expect_identical(table[[1L]], c(392.5, 46.25))
})

test_that("quoted fields keep their separators, quotes and line breaks", {
  table <- read_lines_as_claims(c(
    "Note,Claims", "\"hail, wind\",4", "\"a \"\"b\"\"\",9", "\"two", "lines\",2"
  ))
  expect_identical(table$Note, c("hail, wind", "a \"b\"", "two\nlines"))
  expect_identical(table$Claims, c(4, 9, 2))
})

test_that("stray quotes do not swallow rows unnoticed", {
  lines <- c("Item,Claims", "17\" rim,4", "tyre,9", "19\" rim,2")
  expect_identical(
    read_lines_as_claims(lines),
    data.frame(Item = c("17\" rim", "tyre", "19\" rim"), Claims = c(4, 9, 2))
  )
  ditto <- c("Zone,Claims", "East,1", "North,4", "\",9", "\",2")
  expect_read_warning(read_lines_as_claims(ditto), "line 4")
})

test_that("a row too wide for any table is refused", {
  expect_read_error(read_lines_as_claims(strrep("1,", 17000L)), "too wide")
})
