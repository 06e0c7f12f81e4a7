#' What a worker needs to run the functions in an object
#'
#' A function takes its own environment along, but not the workspace. future
#' finds what it uses there, but does not look inside a list, such as a model
#' with a custom cdf.
#'
#' @param x Any object.
#' @return A list with the named list `globals` and the character vector
#'   `packages`.
#' @noRd
worker_needs <- function(x) {
  globals <- list()
  packages <- character()
  seen <- list()
  visit <- function(x) {
    if (is.list(x)) {
      lapply(unclass(x), visit)
    } else if (is_users(x) && !any(vapply(seen, identical, NA, x))) {
      seen <<- c(seen, x)
      if (is.function(x)) visit_function(x) else visit(as.list.environment(x))
    }
  }
  visit_function <- function(f) {
    code <- call("function", formals(f), body(f))
    found <- future::getGlobalsAndPackages(code, environment(f))
    packages <<- union(packages, found$packages)
    for (name in names(found$globals)) {
      value <- get0(name, environment(f))
      if (exists(name, globalenv()) &&
            identical(value, get(name, globalenv()))) {
        globals[name] <<- list(value)
      }
      visit(value)
    }
  }
  visit(x)
  list(globals = globals, packages = packages)
}
