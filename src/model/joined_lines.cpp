#include "model/joined_lines.h"

#include <numeric>

#include "numeric/cholesky.h"
#include "numeric/normal.h"

namespace nefrisk {
namespace {

// p_0. The lines share the rest by the squares of their spreads, but each has
// some of it, since any of them may lead in the far tail.
constexpr double kTogether = 0.5, kEvenShare = 0.1;
// A score that others explain up to this share of its variance has no normal
// of its own.
constexpr double kSingular = 1e-10;

// Past this many degrees, Student's law is normal to every digit that is kept.
double degrees(double df) { return df < 1e9 ? df : kInf; }
Factor chi_squared(double df) {
  return Factor::frequency(df < kInf ? 2 / df : 1);
}

// The correlations of the weighted sum's score and the lines', in this order.
std::vector<double> with_sum(const Copula& copula,
                             const std::vector<double>& weights,
                             const std::vector<std::size_t>& order) {
  const std::size_t size = weights.size();
  std::vector<double> matrix(square(size + 1));
  double variance = 0;
  for (std::size_t i = 0; i < size; ++i) {
    double* row = &matrix[(i + 1) * (size + 1)];
    for (std::size_t j = 0; j < size; ++j) {
      row[j + 1] = copula.correlations[order[i] * size + order[j]];
      row[0] += row[j + 1] * weights[order[j]];
    }
    variance += row[0] * weights[order[i]];
  }
  // Where lines offset each other exactly, the first of them stands for the
  // sum.
  const bool offset = variance < 1e-6 * square(weights[order[0]]);
  matrix[0] = 1;
  for (std::size_t i = 1; i <= size; ++i) {
    double* row = &matrix[i * (size + 1)];
    row[0] = offset ? row[1] : row[0] / std::sqrt(variance);
  }
  return matrix;
}

}  // namespace

JoinedLines::JoinedLines(const std::vector<Claim>& laws, const Copula& copula)
    : df_(degrees(copula.df)),
      scores_(df_),
      plain_(chi_squared(df_)),
      given_(chi_squared(df_ + 1)) {
  std::vector<double> spreads;
  for (const Claim& law : laws) {
    const QuantileTable& own = lines_.emplace_back(law, Scores::kHalvings + 1);
    spreads.push_back(own.amount(-std::log(0.002)) - own.amount(kLog2));
  }
  const double widest = *std::max_element(spreads.begin(), spreads.end());
  double squares = 0;
  for (double& spread : spreads) {
    spread = widest > 0 ? spread / widest : 1;
    squares += square(spread);
  }
  picks_.push_back(kTogether);
  for (const double spread : spreads) {
    picks_.push_back((1 - kTogether) *
                     (kEvenShare / static_cast<double>(size()) +
                      (1 - kEvenShare) * square(spread) / squares));
  }

  std::vector<std::size_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(
      order.begin(), order.end(),
      [&](std::size_t a, std::size_t b) { return spreads[a] > spreads[b]; });
  const Cholesky cholesky(with_sum(copula, spreads, order),
                          std::vector<bool>(size() + 1, true), kSingular);
  factor_.resize((size() + 1) * size());
  for (std::size_t i = 0; i <= size(); ++i) {
    double* const own = &factor_[(i == 0 ? 0 : order[i - 1] + 1) * size()];
    std::size_t used = 0;
    for (std::size_t j = 0; j <= i && used < size(); ++j) {
      if (cholesky.kept()[j])
        own[used++] = cholesky.factor()[i * (size() + 1) + j];
    }
    const double length =
        std::sqrt(std::inner_product(own, own + used, own, 0.0));
    for (std::size_t j = 0; j < used; ++j) own[j] /= length;
  }
}

double JoinedLines::product(std::size_t k, const double* normals) const {
  return std::inner_product(normals, normals + size(), row(k), 0.0);
}

double JoinedLines::aim_work() const {
  const auto lines = static_cast<double>(size());
  return 20 + lines * (6 + lines / 4);
}

void JoinedLines::draw(double* numbers) const {
  const double scale =
      df_ < kInf ? 1 / std::sqrt(std::max(plain_.upper_quantile(1 - numbers[0]),
                                          kTiny))
                 : 1;
  std::vector<double> normals(size());
  for (std::size_t j = 0; j < size(); ++j)
    normals[j] = normal_score(numbers[j + 1]);
  for (std::size_t j = 0; j < size(); ++j)
    numbers[j] = lines_[j].amount(
        scores_.at(scale * product(j + 1, normals.data())).rarity);
}

// The normal that the sum's score rests on is of no use to its own ray, so that
// one's chance comes last.
void JoinedLines::aim(const double* chances, Ray& ray) const {
  std::size_t k = 0;
  for (double left = chances[0]; k < size() && left > picks_[k]; ++k)
    left -= picks_[k];
  if (df_ < kInf)
    ray.chi_squared =
        (df_ + 1) * std::max(given_.upper_quantile(chances[1]), kTiny);
  std::vector<double> normals(size());
  for (std::size_t j = 0; j < size(); ++j)
    normals[k == 0 ? (j + 1) % size() : j] = normal_score(chances[j + 2]);
  const double own = product(k, normals.data());
  ray.along.resize(size() + 1);
  ray.across.resize(size() + 1);
  for (std::size_t j = 0; j <= size(); ++j) {
    ray.along[j] = product(j, row(k));
    ray.across[j] = product(j, normals.data()) - own * ray.along[j];
  }
}

double JoinedLines::point(const Ray& ray, double chance, double* totals) const {
  const double t = scores_.favoured(chance);
  const double spread =
      df_ < kInf ? std::sqrt((df_ + t * t) / ray.chi_squared) : 1;
  double ratio = 0;
  for (std::size_t k = 0; k <= size(); ++k) {
    const Scores::Score own =
        scores_.at(ray.along[k] * t + ray.across[k] * spread);
    ratio += picks_[k] * own.ratio;
    if (k > 0) totals[k - 1] = lines_[k - 1].amount(own.rarity);
  }
  return ratio;
}

}  // namespace nefrisk
