#' Reproduce the tables and figures of the paper
#'
#' Fits the Swedish motor data by moments, as Bar-Lev and Ridder do, and
#' computes each of their tables and figures. The published figures stand beside
#' ours. The simulations use the paper's sample sizes, so they agree with it
#' only within their standard errors of about 10%; [set.seed()] fixes them.
#' `vignette("paper", "nefrisk")` explains each difference.
#'
#' @param dir String: a folder to write the tables to as CSV and the figures as
#'   PNG. It is made if need be. With `NULL` nothing is written.
#' @return Prints the tables, and gives invisibly a list of
#' * `tables`: the data frames `moments`, `counts`, `claims`, `acceptance` and
#'   `table1` to `table4`. Tables 1, 2 and 4 have the columns of [tail_prob()],
#'   with `published`, `published_std_error` and `exact`. Table 3 has the median
#'   `p_value` over 200 simulations, the range `p_low` to `p_high` of nine in
#'   ten, the median with finer bins, and the `bins`.
#' * `figures`: the ggplots `tails`, `poisson_gamma`, `abel_invgauss` and
#'   `arcsine_stable`.
#' @references Bar-Lev, S. K. and Ridder, A. (2018). Monte Carlo Methods for
#'   Insurance Risk Computation. arXiv:1807.02201.
#' @examples
#' \donttest{
#' paper <- reproduce_paper()
#' paper$figures$tails
#' }
#' @export
reproduce_paper <- function(dir = NULL) {
  if (!is.null(dir)) make_folder(dir)
  study <- case_study()
  paper <- list(tables = paper_tables(study), figures = paper_figures(study))
  for (name in names(paper$tables)) {
    writeLines(c(table_titles()[[name]], ""))
    print(table_as_shown(paper$tables[[name]]), row.names = FALSE)
    writeLines("")
  }
  if (!is.null(dir)) write_paper(paper, dir)
  invisible(paper)
}

#' The heading of each table
#'
#' @noRd
table_titles <- function() {
  list(
    moments = "Moments of the larger cities, in thousands of kronor",
    counts = "Dispersion of the count laws",
    claims = "Parameters of the claim laws",
    acceptance = "Acceptance rates of the Zipf samplers",
    table1 = "Table 1. P(S > x) by Monte Carlo: Abel with inverse Gaussian",
    table2 = "Table 2. P(S > x) by importance sampling: the same model",
    table3 = c(
      "Table 3. Two-sample chi-square test: the median p-value of 200 runs,",
      "the range of nine in ten, and the median with finer bins",
      paste("Bins start at", toString(wide_bins)),
      paste("Finer bins also start at", toString(setdiff(fine_bins, wide_bins)))
    ),
    table4 = "Table 4. P(S > x): strict arcsine with tilted stable"
  )
}

#' A table's main columns, to the digits that the paper prints
#'
#' @param table A data frame.
#' @noRd
table_as_shown <- function(table) {
  digits <- "%.6f"
  if (inherits(table, "nefrisk_tail")) {
    shown <- c(
      "x", "method", "n", "estimate", "std_error", "published", "exact"
    )
    table <- as.data.frame(table)[shown]
    table[c("x", "n")] <- lapply(table[c("x", "n")], show_number)
    digits <- "%.2e"
  } else if ("variance" %in% names(table)) {
    digits <- "%.2f"
  } else if (any(c("bins", "proposals") %in% names(table))) {
    table$bins <- NULL
    digits <- "%.4f"
  }
  table[] <- lapply(table, function(x) {
    if (is.double(x)) ifelse(is.na(x), "", sprintf(digits, x)) else x
  })
  stats::setNames(table, sub("published_", "paper_", names(table)))
}

#' Make sure that a folder can be written to, before the work starts
#'
#' @param dir The argument, of any type.
#' @param call Environment that the error is reported against.
#' @noRd
make_folder <- function(dir, call = caller_env()) {
  check_read_string(dir, call = call)
  dir.create(dir, showWarnings = FALSE, recursive = TRUE)
  probe <- tempfile(tmpdir = dir)
  on.exit(unlink(probe))
  if (!file.create(probe, showWarnings = FALSE)) {
    abort_nefrisk(
      c(
        "{.arg dir} ({.file {dir}}) cannot be written to.", i = "Give a folder."
      ),
      call
    )
  }
}

#' Write the tables and figures
#'
#' @param paper List from `reproduce_paper()`.
#' @param dir String.
#' @noRd
write_paper <- function(paper, dir) {
  for (name in names(paper$tables)) {
    path <- file.path(dir, paste0(name, ".csv"))
    utils::write.csv(paper$tables[[name]], path, row.names = FALSE)
  }
  for (name in names(paper$figures)) {
    # A graphics device reads % in a path as a page number.
    path <- gsub("%", "%%", file.path(dir, paste0(name, ".png")), fixed = TRUE)
    ggplot2::ggsave(
      path, paper$figures[[name]], width = 7, height = 4.2, dpi = 150
    )
  }
}
