# Installs the tarball given as the argument, and the committed source by its
# git URL, and reproduces the paper from each outside the checkout. The first
# has no optional package in sight.

source("tools/dependencies.R")
install_missing("remotes")
tarball <- normalizePath(commandArgs(TRUE))
url <- paste0("file://", normalizePath("."))
bare <- tempfile("bare")
dir.create(bare)
link_required(bare)
setwd(tempdir())

#' Run R code in a new process, and stop if it fails
#'
#' @param code String.
#' @param libraries Character vector: the only ones that it sees, besides R's
#'   own.
run_with <- function(code, libraries) {
  code <- paste0(
    ".libPaths(", deparse1(libraries), ", include.site = FALSE); ", code
  )
  status <- system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)))
  if (status != 0L) stop("Failed: ", code)
}

reproduce <- paste(
  "printed <- capture.output(paper <- nefrisk::reproduce_paper());",
  "stopifnot(round(paper$tables$counts$size[[1]], 6) == 2.695844)"
)

dir.create("from_git")
remotes::install_git(
  url,
  git = "external", lib = "from_git", dependencies = FALSE, build = FALSE,
  upgrade = "never", force = TRUE, quiet = TRUE
)
stopifnot(dir.exists("from_git/nefrisk"))
run_with(reproduce, c(normalizePath("from_git"), .libPaths()))

utils::install.packages(tarball, bare, repos = NULL, quiet = TRUE)
run_with(reproduce, bare)
