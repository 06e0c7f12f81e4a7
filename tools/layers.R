# Holds the R and the C++ code to their layers: a file may use its own layer and
# those under it. Lists each use of a higher layer, each file that has no layer
# and each C++ type that is defined twice, and then fails. Run it from the top
# of the package, or name that:
#
#   Rscript tools/layers.R [folder]

# From the top down. An R file's layer is the first word of its name. A C++
# file's is its folder or, at the top of src, that word.
r_layers <- list(
  c("paper", "plot"),
  c("interval", "diagnose"),
  c("fit", "rating", "read", "period"),
  "risk",
  c("model", "dist"),
  c("check", "core", "RcppExports", "nefrisk")
)
cpp_layers <- list(
  c("bind", "RcppExports"),
  "plan",
  "total",
  c("simulate", "exact", "fit"),
  "model",
  c("count", "claim"),
  c("random", "numeric")
)

# Only the top layer may include R's headers, or Rcpp's. The Fourier transform
# is Armadillo's, which comes by way of RcppArmadillo.
r_headers <- "^(Rcpp|R_ext/|R(internals|math|defines)?[.]h$)"
armadillo_include <- c("numeric/fft.cpp", "RcppArmadillo.h")

# The functions that take the name of another as a string.
name_takers <- c(
  "do.call", "match.fun", "get", "get0", "getFromNamespace", "call", "call2",
  "exec", "lapply", "sapply", "vapply", "mapply", "Map", "Filter", "Reduce"
)

#' How far each file is from the top, or `NA` if it has no layer
#'
#' @param files Character vector of paths below R or src.
#' @param layers List of character vectors.
depth_of <- function(files, layers) {
  word <- ifelse(grepl("/", files), dirname(files), sub("[-_.].*", "", files))
  depths <- rep(seq_along(layers), lengths(layers))
  depths[match(sub("/.*", "", word), unlist(layers))]
}

#' The function that some code calls, without its package; or `""`
#'
#' @param code A call, a name or a constant.
called <- function(code) {
  head <- if (is.call(code)) code[[1L]]
  if (is.call(head) && called(head) %in% c("::", ":::")) head <- head[[3L]]
  if (is.name(head)) as.character(head) else ""
}

#' The assignments to names that some code makes in its own scope
#'
#' @inheritParams called
#' @return A list of the values' code, named by what they are assigned to.
assignments <- function(code) {
  if (!is.call(code) || called(code) == "function") {
    return(list())
  }
  inner <- unlist(lapply(unname(as.list(code)), assignments), FALSE)
  if (called(code) %in% c("<-", "=", "for") && !is.call(code[[2L]])) {
    inner[as.character(code[[2L]])] <- list(code[[3L]])
  }
  as.list(inner)
}

#' The names that some code takes from outside its functions
#'
#' @inheritParams called
#' @param values,functions Character vectors: the local names, and those that
#'   hide a function too. A call passes over a local that is not one.
outer_names <- function(code, values = NULL, functions = NULL) {
  if (!is.call(code)) {
    return(if (is.name(code)) setdiff(as.character(code), values))
  }
  head <- called(code)
  parts <- as.list(code)[-1L]
  if (head %in% c("::", ":::")) {
    return(if (code[[2L]] == "nefrisk") as.character(code[[3L]]))
  }
  if (head %in% c("$", "@")) parts <- parts[1L]
  if (head == "function") {
    own <- assignments(code[[3L]])
    made <- names(own)[vapply(own, called, "") == "function"]
    values <- c(values, names(code[[2L]]), names(own))
    functions <- c(functions, names(code[[2L]]), made)
    parts <- c(as.list(code[[2L]]), list(code[[3L]]))
  }
  c(
    outer_names(code[[1L]], functions, functions),
    if (head %in% name_takers) unlist(Filter(is.character, parts)),
    unlist(lapply(parts, outer_names, values, functions))
  )
}

#' What breaks the layers in R, as a character vector
#'
#' A generic of the package's own uses its methods, so they cannot lie above it.
#'
#' @param folder String: the R folder.
r_faults <- function(folder) {
  files <- list.files(folder, "[.][Rr]$")
  depth <- stats::setNames(depth_of(files, r_layers), files)
  code <- lapply(file.path(folder, files), function(path) {
    as.call(c(as.name("{"), as.list(parse(path, encoding = "UTF-8"))))
  })
  defined <- lapply(code, assignments)
  objects <- unlist(lapply(defined, names))
  homes <- rep(files, lengths(defined))
  upward <- Map(function(file, code, own) {
    dispatches <- vapply(own, function(x) "UseMethod" %in% all.names(x), NA)
    used <- objects %in% outer_names(code)
    for (generic in names(own)[dispatches]) {
      used <- used | startsWith(objects, paste0(generic, "."))
    }
    above <- which(used & depth[homes] < depth[[file]])
    sprintf("R/%s uses %s, of R/%s", file, objects[above], homes[above])
  }, files, code, defined)
  c(sprintf("R/%s has no layer", files[is.na(depth)]), unlist(upward))
}

#' What breaks the layers in C++, as a character vector
#'
#' @param folder String: the src folder.
cpp_faults <- function(folder) {
  files <- list.files(folder, "[.](c|cc|cpp|h|hpp)$", recursive = TRUE)
  depth <- depth_of(files, cpp_layers)
  paths <- normalizePath(file.path(folder, files))
  directive <- "^\\s*#\\s*include\\s*[\"<]([^\">]*)[\">].*"
  upward <- Map(function(file, path, depth_here) {
    lines <- grep(directive, readLines(path), value = TRUE)
    named <- sub(directive, "\\1", lines)
    found_in <- function(base) {
      match(normalizePath(file.path(base, named), mustWork = FALSE), paths)
    }
    beside <- found_in(dirname(path))
    header <- ifelse(is.na(beside), found_in(folder), beside)
    excused <- file == armadillo_include[[1L]] &
      named == armadillo_include[[2L]]
    of_r <- grepl(r_headers, named) & depth_here > 1L & !excused
    above <- which(depth[header] < depth_here | of_r)
    sprintf("src/%s includes %s", file, named[above])
  }, files, paths, depth)
  c(sprintf("src/%s has no layer", files[is.na(depth)]), unlist(upward))
}

#' The types that two C++ files define under one name, as a character vector
#'
#' No compiler sees both, and the linker gives one the other's code.
#'
#' @inheritParams cpp_faults
twin_faults <- function(folder) {
  files <- list.files(folder, "[.](cpp|h)$", recursive = TRUE)
  definition <- "^(struct|class|enum class) (\\w+)( [^;]*)?([{].*)?$"
  types <- lapply(file.path(folder, files), function(path) {
    lines <- readLines(path)
    unnamed <- cumsum(lines == "namespace {") >
      cumsum(lines == "}  // namespace")
    sub(definition, "\\2", grep(definition, lines[!unnamed], value = TRUE))
  })
  homes <- split(rep(files, lengths(types)), unlist(types))
  homes <- homes[lengths(homes) > 1L]
  sprintf("%s is defined in %s", names(homes), vapply(homes, toString, ""))
}

top <- c(commandArgs(trailingOnly = TRUE), ".")[[1L]]
stopifnot(dir.exists(file.path(top, c("R", "src"))))
src <- file.path(top, "src")
faults <- c(r_faults(file.path(top, "R")), cpp_faults(src), twin_faults(src))
writeLines(if (length(faults) > 0L) faults else "Every file keeps its layer.")
quit(status = as.integer(length(faults) > 0L))
