# Installs what the tests need, compiles what has changed, and runs them. An
# argument picks the test files whose names match it, as in
#
#   Rscript tools/test.R risk-grid

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
setwd(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), ".."))
source("tools/build.R")

install_for_tests()
use_working_copy()
Sys.setenv(TESTTHAT_PARALLEL = Sys.getenv("TESTTHAT_PARALLEL", "true"))
run_tests(c(commandArgs(trailingOnly = TRUE), "")[[1L]])
