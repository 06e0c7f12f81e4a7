#include "fit/single_fit.h"

#include <utility>

#include "numeric/log_space.h"
#include "numeric/solve.h"

namespace nefrisk {

template <class Term>
double SingleLikelihood::average(Term term) const {
  double total = 0;
  for (const double log : logs_) total += term(log);
  return total / static_cast<double>(logs_.size());
}

SingleLikelihood::SingleLikelihood(std::string family, const double* claims,
                                   std::size_t rows)
    : family_(std::move(family)), logs_(claims, claims + rows) {
  for (double& log : logs_) log = std::log(log);
  center_ = average([](double log) { return log; });
  for (double& log : logs_) log -= center_;
}

double SingleLikelihood::operator()(Parameters parameters) const {
  const double first = parameters[0];
  const double second = parameters[1];
  const double shift =
      center_ - (family_ == "lognormal" ? first : std::log(second));
  double mean = 0;
  if (family_ == "lognormal") {
    mean = -std::log(second) - kLogRoot2Pi - average([&](double log) {
      return square((log + shift) / second) / 2;
    });
  } else if (family_ == "pareto") {
    mean = std::log(first) + shift - (first + 1) * average([&](double log) {
                                       return log_add(0, log + shift);
                                     });
  } else {
    mean = std::log(first) + first * shift -
           average([&](double log) { return std::exp(first * (log + shift)); });
  }
  return (mean - center_) * static_cast<double>(logs_.size());
}

SingleLikelihood::Parameters SingleLikelihood::pareto_at(double scale) const {
  const double shift = center_ - std::log(scale);
  return {1 / average([&](double log) { return log_add(0, log + shift); }),
          scale};
}

SingleLikelihood::Parameters SingleLikelihood::weibull_at(double shape) const {
  const double top = *std::max_element(logs_.begin(), logs_.end());
  const double mean =
      average([&](double log) { return std::exp(shape * (log - top)); });
  return {shape, std::exp(center_ + top + std::log(mean) / shape)};
}

SingleLikelihood::Parameters SingleLikelihood::maximise() const {
  const double spread =
      std::sqrt(average([](double log) { return square(log); }));
  if (family_ == "lognormal") return {center_, spread};
  const auto rows = static_cast<double>(logs_.size());
  if (family_ == "weibull") {
    // At the best scale the exponential terms average 1.
    const Function loss = [&](double log_ratio) {
      const auto [shape, scale] = weibull_at(std::exp(log_ratio) / spread);
      return shape * (std::log(scale) - center_) - std::log(shape);
    };
    const double reach = 1 + std::log(rows) / 2;
    return weibull_at(std::exp(find_minimum(loss, -reach, reach, 1, 24).at) /
                      spread);
  }
  const Function loss = [&](double log_ratio) {
    const double shape = pareto_at(std::exp(center_ + log_ratio))[0];
    return log_ratio - std::log(shape) + 1 / shape;
  };
  const double log_mean =
      std::log(average([](double log) { return std::exp(log); }));
  const double top = log_mean + std::log(kMostParetoShape);
  const double bottom = *std::min_element(logs_.begin(), logs_.end()) - 3;
  const Minimum best = find_minimum(loss, bottom, top, 10, 24);
  if (best.at < top - 1) return pareto_at(std::exp(center_ + best.at));
  return {kMostParetoShape, std::exp(center_ + top)};
}

std::array<double, 3> SingleLikelihood::covariance(
    Parameters parameters) const {
  const double first = parameters[0];
  const double second = parameters[1];
  const auto rows = static_cast<double>(logs_.size());
  if (family_ == "lognormal")
    return {square(second) / rows, square(second) / (2 * rows), 0};
  // The information of one claim about the shape and the log of the scale.
  const double shift = center_ - std::log(second);
  double shape = 1 / square(first);
  double scale = square(first);
  double both = 0;
  if (family_ == "pareto") {
    const auto share = [&](double log) {
      return 1 / (1 + std::exp(-log - shift));
    };
    scale = (first + 1) *
            average([&](double log) { return share(log) * (1 - share(log)); });
    both = -average(share);
  } else {
    const auto power = [&](double log) {
      return std::exp(first * (log + shift));
    };
    shape +=
        average([&](double log) { return square(log + shift) * power(log); });
    both = -first *
           average([&](double log) { return (log + shift) * power(log); });
  }
  const double determinant = rows * (shape * scale - square(both));
  return {scale / determinant, square(second) * shape / determinant,
          -second * both / determinant};
}

}  // namespace nefrisk
