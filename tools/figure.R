# Draws the README's plot with the installed package. Run it from the top of the
# package.

library(nefrisk)
cities <- subset(swedish_motor(), Zone <= 2)
fit <- fit_loss(cities, n = Claims, total = Payment / 1000)
ggplot2::ggsave(
  "man/figures/exceedance.png", autoplot(fit, "exceedance"),
  width = 6.5, height = 3.6, dpi = 110
)
