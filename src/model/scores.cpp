#include "model/scores.h"

#include "numeric/incomplete_beta.h"
#include "numeric/normal.h"
#include "numeric/stirling.h"

namespace nefrisk {
namespace {

// Under the favouring law, a rarity is one of three gamma laws: its own; one
// around a 1 in 200; and a wide one for the far tail.
struct Way {
  double share, shape, mean;
};
constexpr std::array<Way, 3> kWays{{{0.25, 1, 1}, {0.6, 10, 6}, {0.15, 3, 17}}};

double ratio_at(double rarity) {
  double ratio = 0;
  for (const auto& [share, shape, mean] : kWays) {
    const double rate = shape / mean;
    ratio += share * rate * std::pow(rate * rarity, shape - 1) *
             std::exp(rarity - rate * rarity - log_gamma(shape));
  }
  return ratio;
}

// The tail and the density at a score of at least 0.
std::array<double, 2> law_at(double score, double df) {
  if (df == kInf)
    return {std::exp(log_normal_tail(score)),
            std::exp(-square(score) / 2 - kLogRoot2Pi)};
  score = std::max(score, 1e-100);
  const double x = square(score) / (df + square(score)),
               y = df / (df + square(score));
  const IncompleteBeta beta(0.5, df / 2);
  const double kernel = std::exp(beta.log_kernel(x, y));
  return {beta.upper_tail(x, y, kernel) / 2, kernel / score};
}

}  // namespace

Scores::Scores(double df) {
  // Hermite's cubic, from the rarity and its slope at both ends.
  const auto cell_of = [](double inner, double width, std::array<double, 2> low,
                          std::array<double, 2> high) {
    const auto end = [width](std::array<double, 2> law) {
      const auto [tail, density] = law;
      return width > 0
                 ? std::array{-std::log(tail), width * density / tail}
                 : std::array{-std::log1p(-tail), width * density / (1 - tail)};
    };
    const auto [start, first] = end(low);
    const auto [stop, last] = end(high);
    const double rise = stop - start;
    return Cell{
        {start, first, 3 * rise - 2 * first - last, first + last - 2 * rise},
        ratio_at(start + rise / 2),
        inner,
        width,
        std::expm1(-rise)};
  };
  std::vector<Cell> lower;
  double inner = 0;
  for (auto low = law_at(0, df); low[0] > std::ldexp(1, -kHalvings);) {
    const double width =
        std::ldexp(kEvenWidth, static_cast<int>(lower.size() >> kCellBits) -
                                   static_cast<int>(kCellBits));
    const auto high = law_at(inner + width, df);
    cells_.push_back(cell_of(inner, width, low, high));
    lower.push_back(cell_of(-inner, -width, low, high));
    inner += width;
    low = high;
  }
  half_ = lower.size();
  std::reverse(cells_.begin(), cells_.end());
  cells_.insert(cells_.end(), lower.begin(), lower.end());
  double sum = 0;
  for (const Cell& cell : cells_)
    chances_.push_back(sum += cell.ratio * std::exp(-cell.cubic[0]) *
                              std::abs(cell.fall));
  for (Cell& cell : cells_) cell.ratio /= sum;
  for (double& chance : chances_) chance /= sum;
}

// Within a cell the score keeps its own law, so the tail is linear in the
// chance.
double Scores::favoured(double chance) const {
  const std::size_t i =
      std::lower_bound(chances_.begin(), chances_.end() - 1, chance) -
      chances_.begin();
  const Cell& cell = cells_[i];
  const double above = i > 0 ? chances_[i - 1] : 0;
  const double down = std::min((chance - above) / (chances_[i] - above), 1.0);
  const auto [start, first, second, third] = cell.cubic;
  const double rise = -std::log1p((i < half_ ? 1 - down : down) * cell.fall);
  double u = rise / (first + second + third);
  for (int step = 0; step < 2; ++step)
    u -= (cell.rarity(u) - start - rise) /
         (first + u * (2 * second + 3 * u * third));
  return cell.inner + cell.width * std::clamp(u, 0.0, 1 - 1e-9);
}

}  // namespace nefrisk
