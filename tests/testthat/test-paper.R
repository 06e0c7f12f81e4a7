folder <- withr::local_tempdir()
printed <- utils::capture.output(
  paper <- withr::with_seed(1, reproduce_paper(folder))
)

test_that("the data have their published totals", {
  motor <- swedish_motor()
  expect_identical(dim(motor), c(2182L, 7L))
  expect_identical(
    c(sum(motor$Claims), sum(motor$Payment), sum(motor$Claims == 0)),
    c(113171, 560790681, 385)
  )
})

test_that("the moment fits give the paper's parameters to every digit", {
  tables <- paper$tables
  expect_equal(
    round(tables$moments$variance, 2), tables$moments$published_variance
  )
  expect_equal(round(tables$counts$size, 6), c(2.695844, 2.598444, 3.821015))
  for (name in c("theta", "p", "alpha")) {
    expect_equal(
      round(tables$claims[[name]], 6),
      tables$claims[[paste0("published_", name)]]
    )
  }
})

test_that("our estimates and the paper's agree with the exact values", {
  rows <- do.call(rbind, paper$tables[c("table1", "table2", "table4")])
  expect_identical(nrow(rows), 30L)
  expect_lt(max(abs(rows$estimate - rows$exact) / rows$std_error), 4)
  expect_lt(max(abs(rows$published - rows$exact) / rows$published_std_error), 3)
})

test_that("Table 3 rejects Poisson counts alone", {
  table <- paper$tables$table3
  expect_identical(table$p_value < 0.001, rep(c(TRUE, FALSE), c(3, 9)))
  first <- c(1, 5, 5, 9, 20, 30)
  second <- c(2, 2, 3, 11, 12, 40, 50)
  counts <- cbind(c(1, 3, 2), c(3, 0, 4))
  expect_equal(
    chi_square_p(first, second, c(0, 4, 10)),
    suppressWarnings(chisq.test(counts)$p.value)
  )
})

test_that("the tables are printed and everything is written", {
  expect_match(printed, "Table 4", all = FALSE)
  expect_setequal(list.files(folder), c(
    paste0(names(paper$tables), ".csv"), paste0(names(paper$figures), ".png")
  ))
  expect_equal(
    read.csv(file.path(folder, "table2.csv"))$exact, paper$tables$table2$exact
  )
})
