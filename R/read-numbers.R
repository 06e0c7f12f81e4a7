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
    "^(?:[0-9]*", fraction, "(?:[eE][-+]?[0-9]+)?|",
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
