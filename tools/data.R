# Writes inst/extdata/swedish_motor.csv from the CRAN package GLMsData. Run it
# from the top of the package.

source("tools/dependencies.R")
install_missing("GLMsData")

found <- new.env()
utils::data("motorins", package = "GLMsData", envir = found)
columns <- c(
  "Kilometres", "Zone", "Bonus", "Make", "Insured", "Claims", "Payment"
)
options(scipen = 100L)
utils::write.csv(
  found$motorins[columns], "inst/extdata/swedish_motor.csv",
  row.names = FALSE, quote = FALSE
)
