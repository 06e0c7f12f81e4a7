# Records what the installed release answers to its program in
# tests/testthat/fixtures, with the arguments of its exports and the objects
# that the program made. Run it once for each release, from the top of the
# package.

library(nefrisk)
stem <- paste0("tests/testthat/fixtures/release-", packageVersion("nefrisk"))
path <- paste0(stem, ".rds")
if (file.exists(path)) stop(path, " exists, and must not change.")

helpers <- new.env(parent = asNamespace("nefrisk"))
sys.source("tests/testthat/helper-saved.R", helpers)

made <- new.env()
record <- source(paste0(stem, ".R"), local = made)$value
exports <- sort(getNamespaceExports("nefrisk"), method = "radix")
record$arguments <- sapply(exports, function(name) {
  names(formals(getExportedValue("nefrisk", name)))
}, simplify = FALSE)

objects <- unname(c(
  made$counts, made$claims, made$models, made$fits,
  mget(c("tariff", "layers", "annual", "stopped", "tower", "nested"), made),
  made$tariff[c("count", "claim")], made$tower$terms
))
record$saved <- lapply(objects, function(object) {
  accuracy <- "computed"
  if (identical(object, made$annual)) accuracy <- "joint"
  if (identical(object, made$tower)) accuracy <- "simulated"
  answers <- helpers$saved_answers(object)
  list(object = object, answers = answers, accuracy = accuracy)
})
saveRDS(record, path, compress = "xz")
