# Functions that the scripts in this folder share, to install what they need.

#' The packages that fields of DESCRIPTION name, with their least versions
#'
#' @param fields Character vector.
described_packages <- function(fields) {
  entries <- unlist(strsplit(read.dcf("DESCRIPTION", fields), ","))
  entries <- trimws(entries[!is.na(entries)])
  versions <- sub("^[^(]*([(]>= *([^)]*)[)])?$", "\\2", entries)
  stats::setNames(versions, sub("[ (].*", "", entries))
}

#' Make sure that the first library can be written to, and give its path
writable_library <- function() {
  probe <- tempfile(tmpdir = .libPaths()[[1L]])
  on.exit(unlink(probe, recursive = TRUE))
  if (!dir.create(probe, showWarnings = FALSE)) {
    own <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1L]][[1L]]
    dir.create(own, showWarnings = FALSE, recursive = TRUE)
    if (!dir.exists(own)) {
      stop("Cannot create the library ", own, "; set R_LIBS_USER to another.")
    }
    .libPaths(c(own, .libPaths()))
  }
  .libPaths()[[1L]]
}

#' Install, from R's configured repository, what is missing or too old
#'
#' @param packages Character vector of names, or of versions named by package.
#' @param needed Logical: is it an error if one does not install?
install_missing <- function(packages, needed = TRUE) {
  if (is.null(names(packages))) {
    packages <- stats::setNames(character(length(packages)), packages)
  }
  lacking <- function() {
    present <- mapply(function(name, least) {
      nzchar(system.file(package = name)) &&
        (!nzchar(least) || utils::packageVersion(name) >= least)
    }, names(packages), packages)
    unique(names(packages)[!present])
  }
  if (length(lacking()) == 0L) {
    return(invisible())
  }
  # With no mirror chosen, take the first on R's own list.
  if ("@CRAN@" %in% getOption("repos")) {
    utils::chooseCRANmirror(ind = 1L, local.only = TRUE)
  }
  old <- options(timeout = max(600, getOption("timeout")))
  on.exit(options(old))
  cores <- max(1L, parallel::detectCores(), na.rm = TRUE)
  message("Installing ", toString(lacking()), " and what they need.")
  utils::install.packages(lacking(), writable_library(), Ncpus = min(cores, 4L))
  if (length(lacking()) > 0L) {
    report <- if (needed) stop else message
    report("Could not install ", toString(lacking()), ".")
  }
}

#' Install what the package and its tests need
#'
#' A test skips when its optional package is missing. Vignettes are not built.
install_for_tests <- function() {
  suggested <- described_packages("Suggests")
  install_missing(
    c(described_packages(c("Imports", "LinkingTo")), suggested["testthat"])
  )
  optional <- !names(suggested) %in% c("knitr", "rmarkdown")
  install_missing(suggested[optional], needed = FALSE)
}

#' Link the required packages and testthat, and no optional one, into a library
#'
#' @param library String: a folder.
link_required <- function(library) {
  needed <- c(names(described_packages(c("Imports", "LinkingTo"))), "testthat")
  installed <- utils::installed.packages()
  below <- tools::package_dependencies(needed, installed, recursive = TRUE)
  paths <- find.package(unique(c(needed, unlist(below))))
  invisible(file.symlink(paths[dirname(paths) != .Library], library))
}
