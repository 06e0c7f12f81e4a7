packers <- list(gzip = gzfile, bzip2 = bzfile, xz = xzfile)

packed <- function(path, packer, ...) {
  archive <- withr::local_tempfile()
  connection <- packer(archive, "wb", ...)
  writeBin(readBin(path, "raw", file.size(path)), connection)
  close(connection)
  readBin(archive, "raw", file.size(archive))
}

test_that("compressed text is read as the text itself, in any encoding", {
  for (packer in packers) {
    for (encoding in c("UTF-8", "UTF-16LE")) {
      path <- claims_file(zone_lines(), encoding = encoding)
      for (level in c(1L, 9L)) {
        expect_zones(packed(path, packer, compression = level))
      }
    }
  }
})

test_that("archives that were joined are read to the end", {
  halves <- lapply(split(zone_lines(), c(1, 1, 2, 2)), claims_file)
  for (packer in packers) {
    expect_zones(unlist(lapply(halves, packed, packer), use.names = FALSE))
  }
})

test_that("the size limit applies to the unpacked text, to the byte", {
  path <- claims_file(c("Paid", rep("1.5", 2000L)))
  size <- file.size(path)
  for (packer in packers) {
    bytes <- packed(path, packer)
    expect_identical(nrow(read_lines_as_claims(bytes, max_size = size)), 2000L)
    expect_read_error(
      read_lines_as_claims(bytes, max_size = size - 1), "max_size"
    )
    expect_read_error(
      read_lines_as_claims(bytes, max_size = 1000), "at least 1,001"
    )
  }
})

test_that("a text of several pieces is unpacked whole", {
  path <- claims_file(rep(as.raw(48:57), 9e5))
  archive <- claims_file(packed(path, gzfile))
  target <- withr::local_tempfile()
  unpack_text(archive, "gzip", Inf, target, NULL)
  expect_identical(read_bytes(target), read_bytes(path))
})

test_that("an archive that is cut short or damaged is an error", {
  path <- claims_file(c("Paid", seq_len(3000L)^2))
  for (packer in packers) {
    bytes <- packed(path, packer)
    size <- length(bytes)
    for (kept in c(10L, size %/% 2L, size - c(1L, 4L, 8L, 9L, 20L))) {
      expect_read_error(read_lines_as_claims(bytes[1:kept]), "truncated")
    }
    bytes[[size %/% 2L]] <- !bytes[[size %/% 2L]]
    expect_read_error(read_lines_as_claims(bytes), "damaged")
  }
})

test_that("an archive of anything but a text is refused with the cause", {
  withr::local_dir(withr::local_tempdir())
  writeLines(zone_lines(), "zones.csv")
  utils::tar("zones.tar", "zones.csv", tar = "internal")
  expect_read_error(read_claims("zones.tar"), "tar\\s+format")
  bytes <- packed("zones.tar", gzfile)
  expect_read_error(read_lines_as_claims(bytes), "tar\\s+format")
  saveRDS(zone_table(), "zones.rds")
  expect_read_error(read_claims("zones.rds"), "binary")
  for (packer in packers) {
    bytes <- packed(claims_file(raw()), packer)
    expect_read_error(read_lines_as_claims(bytes), "empty")
  }
})

test_that("zeros that pad an archive are ignored, but hide no truncation", {
  for (packer in packers) {
    bytes <- packed(claims_file(zone_lines()), packer)
    for (zeros in c(1L, 7L, 512L, 10240L)) expect_zones(c(bytes, raw(zeros)))
    cut <- c(utils::head(bytes, -12L), raw(512L))
    expect_read_error(read_lines_as_claims(cut), "truncated")
  }
})

test_that("an xz dictionary too large for R is named as the cause", {
  # The block header asks for 1 GiB, as `xz --lzma2=dict=1GiB` writes it.
  bytes <- packed(claims_file(zone_lines()), xzfile)
  checksum <- c(0x5e, 0x1f, 0xc7, 0xf9)
  bytes[13:24] <- as.raw(c(2, 0, 0x21, 1, 0x24, 0, 0, 0, checksum))
  expect_read_error(read_lines_as_claims(bytes), "dictionary")
})
