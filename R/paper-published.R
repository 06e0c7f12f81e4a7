# The figures that Bar-Lev and Ridder print. They are shown beside ours, and
# only the levels and sample sizes take part in a computation.
published <- list(
  moments = list(
    mean = c(70.60, 329.22, 4.66), variance = c(52181.52, 1153532.32, 265.34)
  ),
  counts = c(2.695844, 2.598444, 3.821015),
  claims = list(
    theta = c(0.982425, -0.008788, -0.015496),
    p = c(0.081960, 2.616360, 2.134192), alpha = c(NA, NA, 0.118315)
  ),
  acceptance = c(0.25, 0.34, 0.23),
  table1 = list(mc = list(
    n = c(9000, 37000, 150000, 410000, 1020000),
    estimate = c(1.08e-02, 2.59e-03, 6.47e-04, 2.37e-04, 9.51e-05),
    std_error = c(1.09e-03, 2.64e-04, 6.56e-05, 2.40e-05, 9.66e-06)
  )),
  table2 = list(common_tilt = list(
    n = c(4, 6, 10, 14, 16, 20, 26, 34, 34, 40) * 1000,
    estimate = c(
      1.01e-02, 2.46e-03, 7.18e-04, 2.22e-04, 8.48e-05,
      3.59e-05, 1.29e-05, 4.42e-06, 2.18e-06, 7.68e-07
    ),
    std_error = c(
      9.09e-04, 2.43e-04, 6.88e-05, 2.23e-05, 8.40e-06,
      3.65e-06, 1.25e-06, 4.41e-07, 2.16e-07, 7.78e-08
    )
  )),
  # The Poisson rows are printed as about 0.
  table3 = c(
    0, 0, 0, 0.2101, 0.2459, 0.3089, 0.1306, 0.4224, 0.7460,
    0.4159, 0.2800, 0.2701
  ),
  table4 = list(
    mc = list(
      n = c(10000, 46000, 128000, 394000, 1360000),
      estimate = c(1.02e-02, 2.11e-03, 7.64e-04, 2.49e-04, 7.13e-05),
      std_error = c(1.00e-03, 2.14e-04, 7.73e-05, 2.51e-05, 7.24e-06)
    ),
    common_tilt = list(
      n = c(4, 7, 9, 14, 16, 20, 24, 30, 36, 38) * 1000,
      estimate = c(
        9.89e-03, 2.23e-03, 8.12e-04, 2.21e-04, 8.37e-05,
        4.18e-05, 1.42e-05, 5.10e-06, 2.31e-06, 1.08e-06
      ),
      std_error = c(
        9.39e-04, 2.23e-04, 8.20e-05, 2.25e-05, 8.52e-06,
        4.13e-06, 1.42e-06, 5.15e-07, 2.35e-07, 1.08e-07
      )
    )
  )
)
