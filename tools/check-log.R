# Fails if the log of R CMD check, given as the argument, has anything to fix.

details <- tools::check_packages_in_dir_details(logs = commandArgs(TRUE))
# Two notes are not ours to fix. Debian's BH keeps its headers in the system's
# folder. And the compiled library is large with its debugging information,
# which CRAN's policy forbids a package to remove.
excuses <- c(
  "^'LinkingTo' for .BH. is unused as it has no 'include' directory$",
  "^ *installed size is[^:]*:(\\s+(R +[12][.][0-9]|libs +[0-9.]+)Mb)+$"
)
excused <- details$Status == "NOTE" &
  grepl(paste(excuses, collapse = "|"), details$Output)
flagged <- details$Status %in% c("NOTE", "WARNING", "ERROR")
faults <- details[flagged & !excused, ]
if (nrow(faults) > 0L) {
  print(faults)
  quit(status = 1L)
}
