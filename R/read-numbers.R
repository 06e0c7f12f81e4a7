#' Read strings as numbers under each decimal mark
#'
#' @param x Character vector of trimmed cells.
#' @return A list of vectors as long as `x`: `point` and `comma`, the value
#'   under that decimal mark or `NA`; and `unit`, the currency or percent sign.
#' @noRd
parse_numbers <- function(x) {
  point <- comma <- rep(NA_real_, length(x))
  unit <- character(length(x))
  # Most cells are bare numbers, and skip the slower patterns.
  bare <- grepl("^-?[0-9]++([.,](?![0-9]{3}$)[0-9]++)?$", x, perl = TRUE)
  has_comma <- grepl(",", x, fixed = TRUE)
  rows <- which(bare & !has_comma)
  point[rows] <- as.double(x[rows])
  rows <- rows[!grepl(".", x[rows], fixed = TRUE)]
  comma[rows] <- point[rows]
  rows <- which(bare & has_comma)
  comma[rows] <- as.double(sub(",", ".", x[rows], fixed = TRUE))

  # Only a currency may put letters first, which rules out most identifiers.
  currency <- currency_pattern()
  rows <- which(!bare)
  opening <- paste0("^(?:[^A-Za-z]|", currency, ")")
  rows <- rows[grepl(opening, x[rows], perl = TRUE)]
  # The accounting format of a spreadsheet shows zero as a currency and a dash.
  nil <- paste0("^(?:", currency, "\\h*-|-\\h*", currency, ")$")
  has_digits <- grepl("[0-9]", x[rows], perl = TRUE)
  zeros <- rows[!has_digits][grepl(nil, x[rows[!has_digits]], perl = TRUE)]
  point[zeros] <- comma[zeros] <- 0

  rows <- rows[has_digits & nchar(x[rows], "bytes") < 400L]
  amount <- split_amounts(x[rows])
  point[rows] <- digits_value(amount$digits, ".") / amount$divisor
  comma[rows] <- digits_value(amount$digits, ",") / amount$divisor
  unit[rows] <- amount$unit

  rows <- which(x %in% c("Inf", "-Inf", "NaN"))
  point[rows] <- comma[rows] <- as.double(x[rows])
  list(point = point, comma = comma, unit = unit)
}

#' @describeIn parse_numbers The same for many strings. Those that differ only
#'   in the digits from 1 to 9 have one shape, which is parsed once. It gives
#'   the signed power of ten by which to divide their digits.
#' @noRd
parse_by_shape <- function(x) {
  # readBin() would cut a very long string.
  if (length(x) < 2000L || max(nchar(x, "bytes")) > 5000L) {
    return(parse_numbers(x))
  }
  blocks <- lapply(seq(1L, length(x), 50000L), function(first) {
    split_digits(x[first:min(first + 49999L, length(x))])
  })
  shape <- unlist(lapply(blocks, `[[`, "shape"))
  digits <- unlist(lapply(blocks, `[[`, "digits"))
  rm(blocks)
  shapes <- unique(shape)
  index <- match(shape, shapes)
  Encoding(shapes) <- "UTF-8"
  parsed <- parse_numbers(shapes)
  ones <- split_digits(shapes)$digits
  percent <- ifelse(parsed$unit == "%", 100, 1)
  # Within these bounds, one division rounds as as.double() does.
  exact <- ones > 0 & ones < 1e15 & !grepl("[0-9.,][eE][-+]?[0-9]", shapes)
  for (mark in c("point", "comma")) {
    power <- round(ones / parsed[[mark]] / percent)
    exact <- exact & (is.na(power) | abs(power) <= 1e4)
    parsed[[mark]] <- digits / power[index] / percent[index]
  }
  parsed$unit <- parsed$unit[index]
  rows <- which(!(exact %in% TRUE)[index])
  rest <- parse_numbers(x[rows])
  for (part in names(rest)) parsed[[part]][rows] <- rest[[part]]
  parsed
}

#' The `shape` of strings, with 1 for each digit above 0, and all their `digits`
#' as one number
#'
#' @param x Character vector.
#' @noRd
split_digits <- function(x) {
  # writeBin() ends each string with a zero byte.
  codes <- as.integer(writeBin(x, raw(), useBytes = TRUE)) + 1L
  byte <- 0:255
  ones <- as.raw(replace(byte, byte %in% 49:57, 49L))
  kept <- codes[(byte %in% c(0L, 48:57))[codes]]
  lines <- rawToChar(as.raw(replace(byte, 1L, 10L))[kept])
  list(
    shape = readBin(ones[codes], "character", length(x)),
    digits = with_text(lines, scan, blank.lines.skip = FALSE, quiet = TRUE)
  )
}

#' @describeIn parse_numbers Is each string a number under either mark?
#' @noRd
looks_numeric <- function(x) {
  parsed <- parse_numbers(x)
  is_number(parsed$point) | is_number(parsed$comma)
}

#' Which elements were read as numbers? `NaN` was
#'
#' @param x Double vector.
#' @noRd
is_number <- function(x) !is.na(x) | is.nan(x)

#' Take the sign and the unit off amounts
#'
#' @param x Character vector.
#' @return A list of `digits`, `unit` and `divisor`, which carries the sign and
#'   is `NA` where what surrounds the digits is not understood.
#' @noRd
split_amounts <- function(x) {
  x <- gsub("[\u00a0\u2007\u2009\u202f]", " ", x, perl = TRUE)
  # The mark in "kr.100" belongs to the currency; that in "$.50" does not.
  x <- sub("(?i)^([-( ]*(?:kr|s?fr|rs))\\.", "\\1 ", x, perl = TRUE)
  core <- regexpr("[.,]?[0-9](?:.*[0-9])?", x, perl = TRUE)
  end <- core + attr(core, "match.length") - 1L
  frame <- paste0(substr(x, 1L, core - 1L), "0", substring(x, end + 1L))
  frames <- unique(frame)
  index <- match(frame, frames)

  frames <- gsub("^=|[ \"'\u2018\u2019\u201c\u201d]", "", frames, perl = TRUE)
  frames <- gsub("[\u2212\u2013]", "-", frames, perl = TRUE)
  # "100:-" and "100,-" are whole amounts, not negative ones.
  frames <- sub("0(?:[:.,]--?|\\.$)", "0", frames, perl = TRUE)
  found <- regexpr(paste0("%|", currency_pattern()), frames, perl = TRUE)
  unit <- substring(frames, found, found + attr(found, "match.length") - 1L)
  signs <- c("0" = 1, "+0" = 1, "-0" = -1, "0-" = -1, "(0)" = -1)
  shape <- sub(paste0("%|", currency_pattern()), "", frames, perl = TRUE)
  divisor <- unname(signs[match(shape, names(signs))]) *
    ifelse(unit == "%", 100, 1)
  list(
    digits = substr(x, core, end), unit = unit[index], divisor = divisor[index]
  )
}

#' The value of unsigned digits, if their grouping is valid under a decimal mark
#'
#' @param digits Character vector.
#' @param decimal String: `"."` or `","`.
#' @noRd
digits_value <- function(digits, decimal) {
  group <- paste0("[", if (decimal == ".") "," else ".", " '\u2019]")
  thousands <- paste0("[1-9][0-9]{0,2}(", group, ")[0-9]{3}(?:\\1[0-9]{3})*")
  lakhs <- if (decimal == ".") "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
  fraction <- paste0("(?:[", decimal, "][0-9]+)?")
  pattern <- paste0(
    "^(?:[0-9]*(?:[", decimal, "][0-9]*)?(?:[eE][-+]?[0-9]+)?|",
    "(?:", thousands, lakhs, ")", fraction, ")$"
  )
  valid <- grepl(pattern, digits, perl = TRUE)
  plain <- gsub(group, "", digits[valid], perl = TRUE)
  value <- rep(NA_real_, length(digits))
  value[valid] <- as.double(sub(",", ".", plain, fixed = TRUE))
  # A code such as 12E4567 is no number.
  value[is.infinite(value)] <- NA
  value
}

#' A regular expression for a currency
#'
#' The codes are listed because any three letters would also match policy
#' numbers and number plates. Scaled units such as "tkr" are left as text.
#' @noRd
currency_pattern <- function() {
  codes <- c(
    "AED", "ARS", "AUD", "BGN", "BRL", "CAD", "CHF", "CLP", "CNY", "COP", "CZK",
    "DKK", "EGP", "EUR", "GBP", "HKD", "HUF", "IDR", "ILS", "INR", "ISK", "JPY",
    "KES", "KRW", "MXN", "MYR", "NGN", "NIS", "NOK", "NZD", "PHP", "PLN", "RMB",
    "RON", "RUB", "SAR", "SEK", "SGD", "THB", "TRY", "TWD", "UAH", "USD", "VND",
    "ZAR", "kronor", "kroner", "euros?", "[sdn]?kr\\.?", "s?fr\\.?", "rs\\.?",
    "z\u0142", "K\u010d"
  )
  paste0(
    "(?:(?i:", paste(codes, collapse = "|"), ")|(?:US|AU|CA|NZ|HK|[ACRS])?\\$|",
    "[\u00a3\u00a5\u20a0-\u20bf])"
  )
}
