#include "fit/sum_density.h"

#include <array>
#include <numeric>

#include "fit/claim_nodes.h"
#include "numeric/complex.h"
#include "numeric/solve.h"

namespace nefrisk {
namespace {

constexpr double kDamping = 27;  // the aliasing is exp(-kDamping)
constexpr double kPeriod = 3;    // in units of the largest total
constexpr std::size_t kFirstTerms = 128;
constexpr std::size_t kMostTerms = 32768;
constexpr double kTarget = 1e-9;

// log E exp(tilt Y) and the tilted mean, over the nodes.
std::array<double, 2> tilted(const std::vector<ClaimNode>& nodes, double tilt) {
  double top = -kInf;
  for (const ClaimNode& node : nodes)
    top = std::max(top, node.log_weight + tilt * node.at);
  double mass = 0;
  double first = 0;
  for (const ClaimNode& node : nodes) {
    const double log_share = node.log_weight + tilt * node.at - top;
    if (log_share < -45) continue;
    const double share = std::exp(log_share);
    mass += share;
    first += share * node.at;
  }
  return {top + std::log(mass), first / mass};
}

// The sum of mass exp(i k step y) over the `points`, for each k below `terms`.
// Where the angles stay small, one Taylor series serves all the points.
std::vector<Complex> fourier_sums(const std::vector<Atom>& points, double step,
                                  std::size_t terms) {
  std::vector<Complex> sums(terms);
  std::array<double, 20> series{};
  for (const Atom& point : points) {
    const double angle = step * point.at;
    if (angle * static_cast<double>(terms) < 1) {
      double term = point.mass;
      for (std::size_t j = 0; j < series.size() && term > 1e-22; ++j) {
        series[j] += term;
        term *= angle / static_cast<double>(j + 1);
      }
      continue;
    }
    // Four rotations at a time, so that none waits for the one before.
    const Complex turn = std::polar(1.0, 4 * angle);
    std::array<Complex, 4> lanes{point.mass, std::polar(point.mass, angle),
                                 std::polar(point.mass, 2 * angle),
                                 std::polar(point.mass, 3 * angle)};
    for (std::size_t k = 0; k < terms; k += lanes.size()) {
      for (std::size_t j = 0; j < lanes.size(); ++j) {
        sums[k + j] += lanes[j];
        lanes[j] = times(lanes[j], turn);
      }
    }
  }
  for (std::size_t k = 0; k < terms; ++k) {
    Complex sum = 0;
    for (std::size_t j = series.size(); j-- > 0;)
      sum = times(sum, {0, static_cast<double>(k)}) + series[j];
    sums[k] += sum;
  }
  return sums;
}

// Totals up to `top`, and the claims that are kept for them.
struct Scale {
  Scale(const ClaimNodes& claim_nodes, double largest, double reach)
      : claim(&claim_nodes),
        top(largest),
        cut(reach * largest),
        step(2 * kPi / (kPeriod * largest)),
        first_nodes(nodes(kFirstTerms)) {}

  std::vector<ClaimNode> nodes(std::size_t terms) const {
    return claim->below(cut, step * static_cast<double>(terms));
  }

  const ClaimNodes* claim;
  double top, cut;
  double step;  // between frequencies
  std::vector<ClaimNode> first_nodes;
};

class SumContour {
 public:
  // By the saddlepoint of the totals whose average claim is `average`.
  SumContour(const Scale& scale, double average) : scale_(&scale) {
    const auto tilt_at = [&](double u) { return std::sinh(u) / scale.top; };
    const auto excess = [&](double u) {
      return std::log(tilted(scale.first_nodes, tilt_at(u))[1] / average);
    };
    saddlepoint_ = tilt_at(find_root(excess, 0, 3, -40, 16, 1e-3));
    log_saddle_ = tilted(scale.first_nodes, saddlepoint_)[0];
    tilt_ = saddlepoint_ - kDamping / (kPeriod * scale.top);
  }

  // Chernoff's bound, which is least on the contour that suits a total best.
  double log_bound(double n, double x) const {
    return n * log_saddle_ - saddlepoint_ * x;
  }

  LogValue density(double n, double x) {
    LogValue found{kNaN, kInf};
    for (std::size_t terms = kFirstTerms; terms <= kMostTerms; terms *= 2) {
      const Series& series = series_of(n, terms);
      const Complex turn = std::polar(1.0, -scale_->step * x);
      Complex longer = 0;
      Complex shorter = 0;
      for (std::size_t k = series.powers.size(); k-- > 0;) {
        longer = times(longer, turn) + series.powers[k] * series.filters[k][0];
        shorter =
            times(shorter, turn) + series.powers[k] * series.filters[k][1];
      }
      const double sum = longer.real();
      const double gap = std::abs(sum - shorter.real());
      const double log_unit = n * series.log_mass - tilt_ * x;
      const double noise =
          series.size * (kEpsilon * (4 + n) +
                         std::exp(log_bound(n, x) - log_unit - kDamping));
      // The longer filter is far more accurate than the gap.
      const double error = (noise + gap / 100) / sum;
      found = sum > 0 ? LogValue{log_unit + std::log(sum * scale_->step / kPi),
                                 error}
                      : LogValue{kNaN, kInf};
      if (!(gap > 100 * kTarget * sum && gap > noise)) break;
    }
    return found;
  }

 private:
  struct Series {
    double log_mass = 0;                         // log z(tilt)
    std::vector<Complex> logs;                   // of z_k / z(tilt)
    std::vector<std::array<double, 2>> filters;  // the longer and the shorter
    double n = 0;
    std::vector<Complex> powers;  // exp(n logs), until they die away
    double size = 0;              // their root sum of squares
  };

  Series make_series(std::size_t terms) const {
    const std::vector<ClaimNode> nodes =
        terms == kFirstTerms ? scale_->first_nodes : scale_->nodes(terms);
    Series series;
    series.log_mass = tilted(nodes, tilt_)[0];
    std::vector<Atom> points;
    for (const ClaimNode& node : nodes) {
      const double log_share =
          node.log_weight + tilt_ * node.at - series.log_mass;
      if (log_share > -48) points.push_back({node.at, std::exp(log_share)});
    }
    series.logs = fourier_sums(points, scale_->step, terms);
    const double whole = series.logs[0].real();
    for (std::size_t k = 0; k < terms; ++k) {
      series.logs[k] = log1p(series.logs[k] / whole - 1.0);
      const double share = static_cast<double>(k) / static_cast<double>(terms);
      const double half = k == 0 ? 0.25 : 0.5;
      series.filters.push_back({half * std::erfc(10 * (share - 0.5)),
                                half * std::erfc(10 * (1.5 * share - 0.5))});
    }
    return series;
  }

  const Series& series_of(double n, std::size_t terms) {
    Series& series = series_[terms];
    if (series.logs.empty()) series = make_series(terms);
    if (series.n == n) return series;
    series.n = n;
    std::size_t alive = terms;
    while (alive > 1 && n * series.logs[alive - 1].real() < -45) --alive;
    series.powers.resize(alive);
    double squares = 0;
    for (std::size_t k = 0; k < alive; ++k) {
      series.powers[k] = exp(n * series.logs[k]);
      squares += std::norm(series.powers[k]) * square(series.filters[k][0]);
    }
    series.size = std::sqrt(squares);
    return series;
  }

  const Scale* scale_;
  double saddlepoint_, log_saddle_, tilt_;
  std::map<std::size_t, Series> series_;  // by their number of terms
};

struct Total {
  double n, x, weight;
};

// Of totals between top / sqrt(2) and top.
double log_likelihood_near(double top, const std::vector<Total>& totals,
                           const ClaimNodes& claim, Workers& workers) {
  const Scale scale(claim, top, 1.5);
  std::vector<SumContour> contours;
  double sum = 0;
  for (const Total& total : totals) {
    workers.checkpoint();
    const double n = total.n;
    const double x = total.x;
    const auto best = std::min_element(
        contours.begin(), contours.end(), [&](const auto& a, const auto& b) {
          return a.log_bound(n, x) < b.log_bound(n, x);
        });
    LogValue found{kNaN, kInf};
    if (best != contours.end()) found = best->density(n, x);
    if (!(found.error < kTarget)) {
      SumContour own(scale, x / n);
      if (best == contours.end() ||
          own.log_bound(n, x) < best->log_bound(n, x) - 1) {
        found = better(found, own.density(n, x));
        contours.push_back(std::move(own));
      }
    }
    // In a steep tail, the claims between x and the cut hold the tilt down.
    if (!(found.error < 100 * kTarget)) {
      const Scale close(claim, x, 1.08);
      found = better(found, SumContour(close, x / n).density(n, x));
    }
    if (!(found.error < 1e-4)) return kNaN;
    sum += total.weight * found.log;
  }
  return sum;
}

}  // namespace

double sums_log_likelihood(const ClaimLaw& law,
                           const std::map<double, std::vector<Atom>>& sums,
                           Workers& workers) {
  if (sums.empty()) return 0;
  std::map<double, std::vector<Total>> by_top;
  double least_average = kInf;
  for (const auto& [n, totals] : sums) {
    for (const Atom& total : totals) {
      by_top[std::exp2(std::ceil(2 * std::log2(total.at)) / 2)].push_back(
          {n, total.at, total.mass});
      least_average = std::min(least_average, total.at / n);
    }
  }
  const ClaimNodes claim(law, 1e-12 * least_average,
                         1.5 * by_top.rbegin()->first);
  if (!claim.resolved()) return kNaN;
  std::vector<double> parts(by_top.size());
  workers.run(parts.size(), [&](std::size_t i) {
    const auto& [top, totals] = *std::next(by_top.begin(), i);
    parts[i] = log_likelihood_near(top, totals, claim, workers);
  });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

}  // namespace nefrisk
