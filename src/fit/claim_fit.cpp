#include "fit/claim_fit.h"

#include <utility>

#include "fit/sum_density.h"

namespace nefrisk {
namespace {

// How finely records are thinned: to search, and then to refine.
constexpr std::size_t kCoarseParts = 64;
constexpr std::size_t kFineParts = 2048;

// Kahan's sum. Numerical derivatives need the digits that a plain one loses.
class Sum {
 public:
  void add(double term) {
    const double corrected = term - lost_;
    const double next = total_ + corrected;
    lost_ = (next - total_) - corrected;
    total_ = next;
  }
  double total() const { return total_; }

 private:
  double total_ = 0;
  double lost_ = 0;
};

// The map between a family's parameters and the optimiser's variables.
class Variables {
 public:
  explicit Variables(std::vector<Search> searches)
      : searches_(std::move(searches)) {
    for (std::size_t i = 0; i < searches_.size(); ++i) {
      if (searches_[i].low < searches_[i].high) free_.push_back(i);
    }
  }

  Point of(const Point& parameters) const {
    Point at;
    at.reserve(free_.size());
    for (const std::size_t i : free_) {
      at.push_back(searches_[i].logarithmic ? std::log(parameters[i])
                                            : parameters[i]);
    }
    return at;
  }
  Bounds bounds() const {
    return {of(ends(&Search::low)), of(ends(&Search::high))};
  }
  Point parameters(const Point& at) const {
    Point values = ends(&Search::low);
    for (std::size_t k = 0; k < free_.size(); ++k)
      values[free_[k]] =
          searches_[free_[k]].logarithmic ? std::exp(at[k]) : at[k];
    return values;
  }

  // From the optimum of the mean over claims of this total `weight`.
  ClaimFit fit(const Optimum& best, double weight) const {
    const std::size_t size = searches_.size();
    ClaimFit fit{parameters(best.at), Point(size * size, kNaN),
                 std::vector<bool>(size), best.converged, -best.value * weight};
    const Bounds limits = bounds();
    const auto slope = [&](std::size_t i) {
      return searches_[i].logarithmic ? fit.parameters[i] : 1;
    };
    for (std::size_t k = 0; k < free_.size(); ++k) {
      const std::size_t i = free_[k];
      fit.at_limit[i] = best.at_limit[k];
      // The logarithm of an end does not map back to it exactly.
      if (best.at[k] < limits.low[k] + 1e-13)
        fit.parameters[i] = searches_[i].low;
      if (best.at[k] > limits.high[k] - 1e-13)
        fit.parameters[i] = searches_[i].high;
      for (std::size_t l = 0; l < free_.size(); ++l) {
        fit.covariance[i * size + free_[l]] =
            slope(i) * slope(free_[l]) *
            best.inverse_curvature[k * free_.size() + l] / weight;
      }
    }
    return fit;
  }

 private:
  Point ends(double Search::*end) const {
    Point values;
    values.reserve(searches_.size());
    for (const Search& search : searches_) values.push_back(search.*end);
    return values;
  }

  std::vector<Search> searches_;
  std::vector<std::size_t> free_;
};

class SpliceBody final : public ClaimLaw {
 public:
  SpliceBody(Claim law, double low, double at, double weight)
      : law_(std::move(law)),
        at_(at),
        log_weight_(std::log(weight)),
        log_factor_(std::log1p(-weight) - law_->log_between(low, at)) {}

  double log_density(double y) const override {
    return law_->log_density(y) + log_factor_;
  }
  double log_survival(double y) const override {
    return log_add(log_weight_, law_->log_between(y, at_) + log_factor_);
  }

 private:
  Claim law_;
  double at_;
  double log_weight_;
  double log_factor_;
};

// The blocks are fixed, so that no thread count changes the sum.
template <class Record, class Term>
double add_up(const std::vector<Record>& records, Workers& workers, Term term) {
  constexpr std::size_t kBlock = 32768;
  const auto block_sum = [&](std::size_t first) {
    Sum sum;
    const std::size_t end = std::min(records.size(), first + kBlock);
    for (std::size_t i = first; i < end; ++i) sum.add(term(records[i]));
    return sum.total();
  };
  if (records.size() <= kBlock) return block_sum(0);
  std::vector<double> blocks((records.size() + kBlock - 1) / kBlock);
  workers.run(blocks.size(),
              [&](std::size_t i) { blocks[i] = block_sum(i * kBlock); });
  Sum sum;
  for (const double block : blocks) sum.add(block);
  return sum.total();
}

// Of searches that end level, one that converged says more.
bool lower(const Optimum& a, const Optimum& b) {
  return a.value - (a.converged ? 1e-10 : 0) <
         b.value - (b.converged ? 1e-10 : 0);
}

}  // namespace

double log_likelihood(const Records& records, const ClaimLaw& law,
                      Workers& workers) {
  const auto density = [&law](const Atom& claim) {
    return claim.mass * law.log_density(claim.at);
  };
  const auto survival = [&law](const Atom& claim) {
    return claim.mass * law.log_survival(claim.at);
  };
  const auto between = [&law](const BandedRow& band) {
    return band.weight * law.log_between(band.low, band.high);
  };
  double total = add_up(records.singles, workers, density) +
                 add_up(records.censored, workers, survival) +
                 add_up(records.bands, workers, between);
  const double recorded = add_up(records.thresholds, workers, survival);
  // So far beyond the law's mass, the difference would be lost in rounding.
  if (!(recorded > -600 * records.weight)) return -kInf;
  if (std::isfinite(total))
    total += sums_log_likelihood(law, records.sums, workers) - recorded;
  return std::isfinite(total) ? total : -kInf;
}

ClaimFit fit_claims(const Records& records, const LawAt& law_at,
                    const std::vector<Search>& searches,
                    const std::vector<Point>& starts, Workers& workers) {
  const Variables variables(searches);
  const Bounds bounds = variables.bounds();
  const auto loss_of = [&](const Records& some) -> Objective {
    return [&, of = &some](const Point& at) {
      return -log_likelihood(*of, *law_at(variables.parameters(at)), workers) /
             records.weight;
    };
  };
  const Records fine = records.thinned(kFineParts);
  const Records coarse = fine.thinned(kCoarseParts);
  std::vector<Optimum> found;
  found.reserve(starts.size());
  for (const Point& start : starts) found.push_back({variables.of(start)});
  // Sums cost too much to follow every start.
  if (!records.sums.empty()) {
    for (Optimum& start : found) start.value = loss_of(coarse)(start.at);
    found = {*std::min_element(found.begin(), found.end(), lower)};
  }
  for (Optimum& each : found)
    each = minimise(loss_of(coarse), each.at, bounds, workers);
  std::stable_sort(found.begin(), found.end(), lower);
  if (coarse.size() == records.size())
    return variables.fit(found[0], records.weight);

  // Thinning can reorder maxima that are close, so each such is refined.
  std::vector<Optimum> refined;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (i > 0 && !(found[i].value < found[0].value + 1e-3 &&
                   found[i].value > found[i - 1].value + 1e-10))
      continue;
    refined.push_back(
        minimise(loss_of(fine), found[i].at, bounds, workers, found[i].axes));
  }
  Optimum best = *std::min_element(refined.begin(), refined.end(), lower);
  if (fine.size() < records.size()) {
    const double value = loss_of(records)(best.at);
    const bool smooth = std::abs(value - best.value) * records.weight < 1e-5;
    best.value = value;
    if (!smooth)
      best = minimise(loss_of(records), best.at, bounds, workers, best.axes);
  }
  return variables.fit(best, records.weight);
}

Claim splice_body(Claim law, double low, double at, double weight) {
  return std::make_shared<SpliceBody>(std::move(law), low, at, weight);
}

}  // namespace nefrisk
