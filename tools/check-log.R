# Fails if the log of R CMD check, given as the argument, has anything to fix.

details <- tools::check_packages_in_dir_details(logs = commandArgs(TRUE))
# The size is that of the compiled code, and the first submission is just that.
unavoidable <- details$Status == "NOTE" &
  details$Check %in% c("installed package size", "CRAN incoming feasibility") &
  !grepl("field|URL|DOI|misspelled", details$Output)
faults <- details[details$Status %in% c(
  "NOTE", "WARNING", "ERROR"
) & !unavoidable, ]
if (nrow(faults) > 0L) {
  print(faults)
  quit(status = 1L)
}
