claims_2020 <- c("2020,A1,120.5", "2020,A2,341.25", "2020,A3,95.1")
claims_2021 <- c("2021,B1,410.4", "2021,B2,77.3", "2021,B3,18.9")

expect_subtotals <- function(rows, lines) {
  path <- claims_file(c("Year,Claim,Paid", rows))
  pattern <- gsub(" ", "\\\\s+", paste0("lines? ", lines, " \\("))
  expect_read_warning(suppressMessages(read_claims(path)), pattern)
  testthat::expect_silent(read_claims(path, keep_totals = TRUE))
}

test_that("subtotals warn with their lines, whatever stands for a label", {
  for (label in c(",,", "2020,,", "2020,All,", ",Total for the year,")) {
    sums <- paste0(label, c(556.85, 506.6))
    rows <- c(claims_2020, sums[[1L]], claims_2021, sums[[2L]])
    expect_subtotals(rows, "5 and 9")
  }
})

test_that("subtotals may stand above their claims, or be rounded", {
  rows <- c(",,556.85", claims_2020, ",,506.6", claims_2021)
  expect_subtotals(rows, "2 and 6")
  expect_subtotals(c(claims_2020, ",,557", claims_2021, ",,507"), "5 and 9")
  rows <- c("1,A,100", "1,B,200", ",,300", "2,C,300", "2,D,100", ",,400")
  expect_subtotals(rows, "4 and 7")
})

test_that("a grand total hides no subtotal, and may come first", {
  rows <- c(claims_2020, ",,556.85", claims_2021, ",,506.6")
  expect_subtotals(c(rows, ",,1063.45"), "5, 9 and 10")
  expect_subtotals(c(",,1063.45", rows), "2, 6 and 10")
  expect_subtotals(c(",,1063.45", claims_2020, claims_2021), "2")
  path <- claims_file(c("Claim,Paid", sub("^[0-9]*,", "", rows), "Total,1063"))
  expect_read_warning(suppressMessages(read_claims(path)), "5\\s+and\\s+9")
})

test_that("a group may have one claim, or no subtotal", {
  expect_subtotals(c("2019,Z,7.5", ",,7.5", claims_2020, ",,556.85"), "3 and 7")
  expect_subtotals(c(claims_2020, claims_2021, ",,506.6", "2022,C,9.75"), "8")
})

test_that("subtotals deep in a long file warn too", {
  withr::local_seed(1L)
  paid <- matrix(round(stats::rlnorm(30000L, 7), 2L), ncol = 3L)
  rows <- rbind(
    matrix(sprintf("2020,C%06d,%.2f", seq_along(paid), paid), ncol = 3L),
    sprintf(",,%.2f", colSums(paid))
  )
  expect_subtotals(c(rows), "10002, 20003 and 30004")
})

test_that("claims with cells missing are not taken for subtotals", {
  withr::local_seed(2L)
  for (size in rep(c(8L, 30L, 300L), 10L)) {
    table <- data.frame(
      Year = sort(sample(2018:2022, size, TRUE)), Id = paste0("C", 1:size),
      Claims = stats::rpois(size, 2), Excess = sample(250 * 1:4, size, TRUE),
      Paid = round(stats::rlnorm(size, 7), 2L)
    )
    for (column in 1:3) table[sample(size, size %/% 8L), column] <- NA
    path <- withr::local_tempfile()
    utils::write.csv(table, path, row.names = FALSE, na = "")
    expect_silent(read_claims(path))
  }
})
