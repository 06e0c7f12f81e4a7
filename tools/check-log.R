# Fails if the log of R CMD check, given as the argument, has anything to fix.

details <- tools::check_packages_in_dir_details(logs = commandArgs(TRUE))
# Two notes are not ours to fix: R's default flags put debugging symbols in the
# library, and Debian's BH keeps its headers in the system's folder.
debian_bh <- "^'LinkingTo' for .BH. is unused as it has no 'include' directory$"
excused <- details$Status == "NOTE" &
  (details$Check == "installed package size" | grepl(debian_bh, details$Output))
flagged <- details$Status %in% c("NOTE", "WARNING", "ERROR")
faults <- details[flagged & !excused, ]
if (nrow(faults) > 0L) {
  print(faults)
  quit(status = 1L)
}
