# Writes the made-up files of vignette("company") to inst/extdata. Run it from
# the top of the package. Amounts are in thousands.

source("tools/dependencies.R")
install_missing("writexl")
set.seed(1, "Mersenne-Twister", "Inversion", "Rejection")
path <- function(name) file.path("inst", "extdata", name)

# Fifteen years of fires, whose costs rise by 4% a year. Those above 100 are
# listed.
days <- seq(as.Date("2010-01-01"), as.Date("2024-12-31"), by = "day")
when <- sort(sample(days, 2400L, TRUE))
prices <- 1.04^(as.integer(format(when, "%Y")) - 2025)
loss <- round(prices * stats::rlnorm(length(when), 4.3, 0.95), 1L)
writexl::write_xlsx(
  data.frame(Date = when, Loss = loss)[loss > 100, ], path("large_losses.xlsx")
)

size <- 5000L
policies <- data.frame(
  Age = sample(18:80, size, TRUE),
  Area = sample(c("city", "country", "town"), size, TRUE),
  Body = sample(c("saloon", "van"), size, TRUE, c(3, 1)),
  Years = round(pmin(stats::runif(size, 0.1, 2), 1), 2L)
)
areas <- c(city = 1.4, country = 0.8, town = 1)
policies$Claims <- stats::rpois(
  size, with(policies, 0.4 * Years * areas[Area] * exp(-0.01 * Age))
)
scale <- ifelse(policies$Body == "van", 4.5, 3)
policies$Paid <- round(
  stats::rgamma(size, 1.5 * policies$Claims, 1 / scale), 3L
)
utils::write.csv(
  policies, path("policies.csv"), row.names = FALSE, quote = FALSE
)

events <- 300L
total <- 120 * (stats::ppoints(events)^-0.65 - 0.9)
home <- stats::rbeta(events, 6, 3)
storms <- data.frame(
  Event = seq_len(events), Rate = round(stats::rgamma(events, 4, 400), 5L),
  Home = round(total * home, 1L), Farm = round(total * (1 - home), 1L),
  SD = round(total * stats::runif(events, 0.2, 0.6), 1L)
)
utils::write.csv(storms, path("storms.csv"), row.names = FALSE, quote = FALSE)

tops <- c(100, 250, 500, 1000, 2500, 5000, 10000)
profile <- data.frame(
  SumInsured = c(60, 170, 360, 720, 1600, 3500, 7200),
  Premium = c(820, 1140, 1260, 1050, 930, 520, 280),
  LossRatio = c(0.58, 0.6, 0.62, 0.62, 0.65, 0.68, 0.7),
  Curve = c(1.5, 2, 2, 3, 3, 4, 4)
)
utils::write.csv(
  cbind(UpTo = tops, profile), path("limits_profile.csv"),
  row.names = FALSE, quote = FALSE
)
