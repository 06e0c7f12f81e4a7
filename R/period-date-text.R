#' Read dates as people type them, whatever the session's locale
#'
#' @param text Character vector.
#' @return The data frame from `new_dates()`.
#' @noRd
parse_date_text <- function(text) {
  text <- tidy_date_text(text)
  is_number <- grepl("^[0-9]+([.,][0-9]+)?$", text, perl = TRUE)
  numbers <- rep(NA_real_, length(text))
  numbers[is_number] <- as.double(chartr(",", ".", text[is_number]))
  dates <- parse_date_numbers(numbers)
  rows <- which(!is_number & !text %in% missing_dates)
  dates[rows, ] <- parse_date_fields(date_fields(text[rows]))
  rows <- rows[is.na(dates$day_first[rows]) & is.na(dates$month_first[rows])]
  dates[rows, ] <- parse_period_text(text[rows])
  dates
}

missing_dates <- c(NA, "", "NA", "N/A", "#N/A")

#' @describeIn parse_date_text Quarters and months, before or after their year.
#' @noRd
parse_period_text <- function(text) {
  year_last <- "^(.+?)[-/., ]*(?<![0-9])([0-9]{4})$"
  text <- sub(year_last, "\\2 \\1", text, perl = TRUE)
  pattern <- "^([0-9]{4})(?![0-9])[-/. ]*([[:alnum:]]+)[.]?$"
  text[!grepl(pattern, text, perl = TRUE)] <- NA
  year <- as.double(sub(pattern, "\\1", text, perl = TRUE))
  part <- toupper(sub(pattern, "\\2", text, perl = TRUE))
  quarter <- (match(part, c(paste0("Q", 1:4), paste0(1:4, "Q"))) - 1) %% 4
  month <- data.table::fcoalesce(
    3 * quarter + 1, as.double(match(sub("^M?0?", "", part), 1:12)),
    month_number(part)
  )
  new_dates(
    ifelse(is.na(quarter), "month", "quarter"), day_number(year, month, 1)
  )
}

#' @describeIn parse_date_text The text without accents, stray spaces or times.
#' @noRd
tidy_date_text <- function(text) {
  legacy <- !validUTF8(text)
  text[legacy] <- iconv(text[legacy], "latin1", "UTF-8")
  if (length(text) > 0L) Encoding(text) <- "UTF-8"
  spaces <- "[\\s\u00a0\u2000-\u200f\u202f\u3000\ufeff]+"
  text <- drop_time(gsub(spaces, " ", text, perl = TRUE))
  if (length(text) > 0L) Encoding(text) <- "UTF-8"
  plain <- c(
    a = "[\u00e4\u00c4]", e = "[\u00e9\u00c9]", u = "[\u00fb\u00db]",
    "-" = "[\u2010-\u2015\u2212]"
  )
  for (letter in names(plain)) {
    text <- gsub(plain[[letter]], letter, text, perl = TRUE)
  }
  gsub("^[ ']+| $", "", text, perl = TRUE)
}

#' @describeIn parse_date_text The text without a time, or an Excel date's
#'   fraction, at its end. Few distinct values are then left to parse.
#' @noRd
drop_time <- function(text) {
  hour <- "(?:[01]?[0-9]|2[0-4])"
  clock <- paste0(
    hour, "(?:[:.h][0-5][0-9](?:[:.][0-6][0-9](?:[.,][0-9]+)?)?",
    "(?: ?[ap]\\.?m\\.?)?| ?[ap]\\.?m\\.?)"
  )
  zone <- "(?: ?[a-z]{1,4})?(?: ?[-+][0-9]{1,2}(?::?[0-9]{2})?)?"
  pattern <- paste0(
    "(?i)(?<=[0-9])(?:,? +(?:at )?|[T:])", clock, zone, " *$|",
    "^[0-9]{5}\\K[.,][0-9]+$"
  )
  sub(pattern, "", text, perl = TRUE, useBytes = TRUE)
}

#' Split dates into their three fields
#'
#' @param text Character vector from `tidy_date_text()`.
#' @return A character matrix, with a row of `""` for any other text.
#' @noRd
date_fields <- function(text) {
  filler <- paste0(
    "(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|",
    "(?<=[0-9])(?:st|nd|rd|th|er)\\b|\\b(?:of|de)\\b"
  )
  text <- gsub(filler, " ", text, perl = TRUE)
  field <- "([0-9]++|[A-Za-z]++)"
  pattern <- paste0(
    "^[., ]*", field, "[-/., ]*", field, "[-/., ']*", field, "\\.?$"
  )
  valid <- grepl(pattern, text, perl = TRUE)
  fields <- matrix("", length(text), 3L)
  for (i in 1:3) {
    fields[valid, i] <- sub(pattern, paste0("\\", i), text[valid], perl = TRUE)
  }
  fields
}

#' The dates that three fields can stand for
#'
#' @param fields Character matrix from `date_fields()`.
#' @return The data frame from `new_dates()`.
#' @noRd
parse_date_fields <- function(fields) {
  number <- function(i, digits) {
    valid <- grepl(paste0("^[0-9]{", digits, "}$"), fields[, i], perl = TRUE)
    as.double(replace(fields[, i], !valid, NA))
  }
  either <- data.table::fcoalesce
  first <- number(1L, "1,2")
  second <- number(2L, "1,2")
  named <- month_number(fields[, 2L])
  year <- either(number(3L, "4"), full_year(number(3L, "2")))
  certain <- either(
    day_number(number(1L, "4"), either(second, named), number(3L, "1,2")),
    day_number(year, named, first),
    day_number(year, month_number(fields[, 1L]), second)
  )
  new_dates(
    ifelse(is.na(certain), "digits", ""),
    either(certain, day_number(year, second, first)),
    either(certain, day_number(year, first, second)),
    day_number(full_year(number(1L, "2")), second, number(3L, "2"))
  )
}

#' The latest year with two given digits that is at most ten years ahead
#'
#' @param digits Double vector.
#' @noRd
full_year <- function(digits) {
  latest <- as.POSIXlt(Sys.Date())$year + 1910
  latest - (latest - digits) %% 100
}

#' The month that each word names or, in three letters or more, abbreviates
#'
#' @param words Character vector without accents.
#' @noRd
month_number <- function(words) {
  # English, German, French, Spanish, Italian, Dutch and the Scandinavian names.
  names <- c(
    "january janner janvier enero gennaio januari",
    "february fevrier febrero febbraio februari",
    "march marz maerz mrz mars marzo maart mrt marts",
    "april avril abril aprile", "mayo mai maggio mei maj",
    "june juni juin junio giugno", "july juli juillet julio luglio",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre desember"
  )
  distinct <- unique(grep("^[A-Za-z]{3,10}$", words, value = TRUE, perl = TRUE))
  months <- vapply(distinct, function(word) {
    found <- grep(paste0("(?i)\\b", word), names, perl = TRUE)
    if (length(found) == 1L) found else NA_integer_
  }, integer(1L), USE.NAMES = FALSE)
  as.double(months[match(words, distinct)])
}
