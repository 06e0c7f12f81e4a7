# Installs what the tests need, and runs them on a temporary copy of the
# package.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
setwd(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), ".."))
source("tools/dependencies.R")

suggested <- described_packages("Suggests")
install_missing(suggested["testthat"])
# A test skips when its optional package is missing. Vignettes are not built.
optional <- !names(suggested) %in% c("knitr", "rmarkdown")
install_missing(suggested[optional], needed = FALSE)

temporary <- tempfile("library")
dir.create(temporary)
install_nefrisk(temporary)
.libPaths(c(temporary, .libPaths()))
# Workers that the tests start must find the same copy.
Sys.setenv(
  R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), NOT_CRAN = "true"
)

results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "nefrisk", load_package = "installed", reporter = "check",
  stop_on_failure = FALSE
))
failed <- results$failed > 0L | results$error | results$warning > 0L
cat(sprintf(
  "%d passed, %d failed, %d skipped\n",
  sum(!failed & !results$skipped), sum(failed), sum(results$skipped)
))
quit(status = as.integer(any(failed)))
