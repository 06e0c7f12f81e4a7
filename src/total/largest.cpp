#include "total/largest.h"

#include <utility>

#include "numeric/solve.h"

namespace nefrisk {
namespace {

// Stands for log 0, where a count's cumulant function would be 0 times that.
constexpr double kLogNever = -1e4;
// Nearer to 0 or 1, a quick tail has too few digits for a quantile.
constexpr double kLeastQuickTail = 1e-6;

class Largest final : public ClaimLaw {
 public:
  explicit Largest(Loss loss) : loss_(std::move(loss)) {
    std::vector<Intervals::Interval> parts;
    std::vector<double> places;
    for (const Segment& s : loss_.segments()) {
      const Intervals own = s.claim->range();
      parts.insert(parts.end(), own.parts().begin(), own.parts().end());
      for (const Atom& atom : s.claim->atoms()) places.push_back(atom.at);
      for (const Component& part : s.claim->components()) {
        for (const double knot : part.law->knots()) knots_.push_back(knot);
      }
      index_ = std::min(index_, s.claim->tail_index());
    }
    range_ = Intervals(std::move(parts));
    std::sort(places.begin(), places.end());
    places.erase(std::unique(places.begin(), places.end()), places.end());
    std::vector<Atom> atoms{{0, std::exp(loss_.log_zero())}};
    for (const double at : places) {
      atoms.push_back(
          {at, std::exp(log_subtract(log_below(at),
                                     log_below(std::nextafter(at, 0))))});
      knots_.push_back(at);
    }
    std::sort(knots_.begin(), knots_.end());
    set_atoms(std::move(atoms));
    typical_ = std::max(ClaimLaw::upper_quantile(tail(0) / 2), kTiny);
  }

  double log_survival(double y) const override {
    if (range_.parts().empty() || y >= range_.most()) return -kInf;
    const double below = log_below(y);
    if (below < -1e-100 || atom_tail(y) > 0)
      return log_subtract(log1m_exp(below), std::log(atom_tail(y)));
    double sum = -kInf;
    for (const Segment& s : loss_.segments())
      sum = log_add(sum, std::log(s.count->mean()) + s.claim->log_survival(y));
    return sum;
  }
  double survival(double y) const override {
    if (range_.parts().empty() || y >= range_.most()) return 0;
    return std::max(-std::expm1(quick_log_below(y)) - atom_tail(y), 0.0);
  }
  double log_cdf(double y) const override {
    if (range_.parts().empty()) return -kInf;
    const double below = log_below(y);
    const auto some = std::partition_point(atoms().begin(), atoms().end(),
                                           [y](Atom a) { return a.at <= y; });
    if (some != atoms().begin()) return ClaimLaw::log_cdf(y);
    return below < kLogNever / 2 && log_zero() == -kInf && !range_.contains(y)
               ? -kInf
               : log_subtract(below, loss_.log_zero());
  }
  double log_density(double y) const override {
    const auto slopes = loss_.slopes([&](std::size_t j) { return own(j, y); });
    double sum = -kInf;
    for (std::size_t j = 0; j < loss_.size(); ++j) {
      sum = log_add(sum, std::log(slopes.rate(j, own(j, y))) +
                             loss_.segments()[j].claim->log_density(y));
    }
    return sum + loss_.cumulant([&](std::size_t j) {
      return std::max(own(j, y), Loss::kLogNoClaim);
    });
  }
  // -log P(M <= y) falls nearly as a power of y, so few steps find a root.
  double upper_quantile(double u) const override {
    if (discrete() || u < 1e-100) return ClaimLaw::upper_quantile(u);
    const double goal = std::log1p(-u);
    if (goal <= loss_.log_zero()) return 0;
    const bool quick = std::min(u, 1 - u) > kLeastQuickTail;
    const double y = std::exp(find_root(
        [&](double at) {
          const double below =
              quick ? quick_log_below(std::exp(at)) : log_below(std::exp(at));
          return std::log(goal / -std::abs(below));
        },
        std::log(typical_), 0.5, -700, 700, 1e-13));
    const auto atom =
        std::partition_point(atoms().begin(), atoms().end(),
                             [y](Atom a) { return a.at < y * (1 - 1e-12); });
    return atom != atoms().end() && atom->at <= y * (1 + 1e-12) ? atom->at : y;
  }
  Intervals range() const override { return range_; }
  std::vector<double> knots() const override { return knots_; }
  double tail_index() const override { return index_; }
  Doubt doubt() const override { return loss_.doubt(); }

 private:
  double own(std::size_t j, double y) const {
    return std::max(loss_.segments()[j].claim->log_tail(y, true), kLogNever);
  }
  double log_below(double y) const {
    return std::min(0.0,
                    loss_.cumulant([&](std::size_t j) { return own(j, y); }));
  }
  // From the claims' own quick tails, which serve integrals and draws.
  double quick_log_below(double y) const {
    return loss_.cumulant([&](std::size_t j) {
      return std::max(
          std::log1p(-std::min(loss_.segments()[j].claim->tail(y), 1.0)),
          kLogNever);
    });
  }

  Loss loss_;
  Intervals range_;
  std::vector<double> knots_;
  double index_ = kInf;
  double typical_;
};

}  // namespace

Claim largest_law(Loss loss) {
  const Segment& first = loss.segments()[0];
  if (loss.size() == 1 && first.count->least() == 1 && first.count->most() == 1)
    return first.claim;
  return std::make_shared<Largest>(std::move(loss));
}

}  // namespace nefrisk
