# Measures the installed package beside its peers, in about ten minutes:
#
#   Rscript inst/bench/run.R [estimators] [draws] [exact] [books] [company]
#   [dependence] [fits] [rating] [reading] [growth]
#
# With no argument it runs every section. Times are of the public R call, set-up
# included, on one thread unless the row says otherwise.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(gsub("~+~", " ", script, fixed = TRUE))
peers <- c("actuar", "fitdistrplus", "insuranceData", "MASS", "readr", "VGAM")
lacking <- peers[!vapply(peers, requireNamespace, NA, quietly = TRUE)]
if (length(lacking) > 0L) stop("Install the peers first: ", toString(lacking))

library(nefrisk)
source(file.path(folder, "measure.R"))
options(nefrisk.threads = 1L, nefrisk.progress = FALSE)
set.seed(1)

cities <- subset(swedish_motor(), Zone <= 2)
counts <- sapply(
  c("abel", "arcsine", "takacs", "negbin"), fit_count,
  n = cities$Claims, method = "moments", simplify = FALSE
)
claims <- sapply(
  c("gamma", "invgauss", "stable"), fit_claim,
  total = cities$Payment / 1000, n = cities$Claims, method = "moments",
  simplify = FALSE
)

cat(R.version.string, "on", parallel::detectCores(), "cores\n")
sections <- c(
  "estimators", "draws", "exact", "books", "company", "dependence", "fits",
  "rating", "reading", "growth"
)
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) > 0L) sections <- match.arg(chosen, sections, TRUE)
for (section in sections) source(file.path(folder, paste0(section, ".R")))
