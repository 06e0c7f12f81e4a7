# What a file gives, with all that is said of it. Without `fread`, it takes the
# path of a short file.
reading <- function(path, fread) {
  reader <- read_claims
  if (!fread) {
    environment(reader) <- list2env(
      list(read_long_table = function(...) NULL), parent = environment(reader)
    )
  }
  testthat::evaluate_promise(
    tryCatch(reader(path), nefrisk_error = conditionMessage)
  )
}

odd_numbers <- c(
  "1.e3", "1.E-2", "1.", ".5", "-.5e1", "+7", "007", "1e5", "1e", "1e+", ".",
  "-", ".e1", "1.D3", "1d2", "0x1.8p1", "0x1F", "1.#INF", "1.#IND", "#N/A",
  "#NUM!", "Inf", "-inf", "Infinity", "NaN", "nan", "NA", "", " 12 ", "\"12\"",
  "\"1.5\"", "\"\"", "1.250", "1 250", "12%", "(3)", "1e-400", "1e0003", "TRUE"
)
odd_words <- c(
  "\"a\"\"b\"", "c\"\"d", "17\" rim", "\"a\" b", "\"a\"b\"", "\"a\\\"b\"",
  "\"\"", "\"\"\"\"", "\"two\nlines\"", "\" a \"", " \"a\" ", "\"a,b;c\"",
  "\"NA\"", "NA", "", " ", "a\\", "'a'", "Total", "12", "\u00e9", "\u00a0a"
)

test_that("long and short files are read alike, whatever their cells", {
  withr::local_seed(1L)
  # Wide rows make a file long with few of them.
  size <- 4100L
  clean <- list(
    Id = paste0(strrep("P", 120L), seq_len(size)),
    Zone = sample(c("North", "West"), size, TRUE),
    Claims = as.character(stats::rpois(size, 3)),
    Paid = sprintf("%.2f", stats::rlnorm(size, 7))
  )
  by_fread <- vapply(sample(odd_numbers), function(number) {
    cells <- clean
    rows <- sample(1100:3700, 3L)
    column <- sample(c("Claims", "Paid"), 1L, prob = c(1, 4))
    cells[[column]][[rows[[1L]]]] <- number
    cells$Zone[rows[-1L]] <- sample(odd_words, 2L)
    sep <- sample(c(",", ";", "\t", "|"), 1L)
    if (sep == ";") cells[[column]] <- chartr(".", ",", cells[[column]])
    path <- claims_file(long_lines(cells, sep), sample(c("\n", "\r\n"), 1L))
    on.exit(unlink(path))
    expect_equal(
      reading(path, TRUE), reading(path, FALSE), tolerance = 1e-15,
      info = toString(c(sep, column, number, cells$Zone[rows[-1L]]))
    )
    read_by_fread(path)
  }, NA)
  expect_gt(mean(by_fread), 1 / 3)
})
