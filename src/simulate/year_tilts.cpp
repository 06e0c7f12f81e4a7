#include "simulate/year_tilts.h"

#include <numeric>
#include <utility>

#include "numeric/solve.h"

namespace nefrisk {
namespace {

// Each cap is this many times the next. Tilts whose caps are closer than that
// draw much the same years.
constexpr double kCapRatio = 2.5;
// The least cap is this share of the claims' mean addition, so that the last
// tilt is nearly one of the count alone.
constexpr double kLeastCap = 0.4;
// A way whose L exceeds the least by this much brings under 0.1% of the tail.
constexpr double kUnlikely = 8;
// A tilt is left out if its fluid year is within this L of one that is kept.
constexpr double kAlike = 0.3;
constexpr std::size_t kMostTilts = 12;
// A tilt's shape is worked out again at its own fluid year, in so many rounds.
constexpr int kRounds = 3;
// The step in a shock's logarithm over which its pull on the total is measured.
constexpr double kNudge = 0.05;

using Table = std::vector<std::vector<double>>;  // by segment and band

struct Way {
  YearTilt tilt;
  YearOutline year;  // the fluid one
  double rarity;     // its L
};

class Search {
 public:
  Search(const Tree& tree, double x) : flat_(tree), fluid_(tree), x_(x) {}

  YearTilts run();

 private:
  // What the tilts of one cap share.
  struct Shape {
    Table additions;  // min(g, cap) / cap
    // For each shock, the rise of the fluid year's additions with its
    // logarithm, over the additions of the segments under it.
    std::vector<double> pulls;
    std::vector<double> logs;  // of the shocks, where those were measured
    // A count that swings widely can take only a small tilt, and would hold all
    // the others down. If so marked, it is tilted half way to its limit at
    // most.
    bool restrained = false;
  };
  Shape shape_at(const YearOutline& year, bool steepest, double cap) const;
  std::optional<YearTilt> tilt_of(const Shape& shape, double t) const;
  YearOutline outline(const YearTilt& tilt) const;
  // Adds the tilt, of a family that grows with a number, whose total is x.
  // Says whether there is one.
  template <class Family>
  bool add_way(Family family);
  void add_rounds(bool steepest, double cap, bool restrained);
  void add_ways(bool steepest);
  YearTilts likeliest();

  ShockedSegments flat_;
  FluidYear fluid_;
  double x_;
  YearOutline plain_;
  std::vector<Way> ways_;
  double least_rarity_ = kInf;
};

// The sum over the bands of some segments of their claims times `values`.
double sum_over(const YearOutline& year, const Table& values, std::size_t first,
                std::size_t end) {
  double sum = 0;
  for (std::size_t j = first; j < end; ++j) {
    for (std::size_t k = 0; k < values[j].size(); ++k)
      sum += year.above[j][k] * (values[j][k] - (k > 0 ? values[j][k - 1] : 0));
  }
  return sum;
}

Search::Shape Search::shape_at(const YearOutline& year, bool steepest,
                               double cap) const {
  const auto additions = [&](const YearOutline& at) {
    Table all = fluid_.additions(at, steepest);
    for (std::vector<double>& own : all) {
      for (double& g : own) g = std::min(g / cap, 1.0);
    }
    return all;
  };
  Shape shape{additions(year), {}, year.logs};
  for (std::size_t i = 0; i < flat_.shocks.size(); ++i) {
    const auto& [factor, first, end] = flat_.shocks[i];
    const double own = sum_over(year, shape.additions, first, end);
    shape.pulls.push_back(1);
    if (!factor.on_amounts() || own == 0) continue;
    YearOutline nudged = year;
    nudged.logs[i] += kNudge;
    const double rise = sum_over(year, additions(nudged), first, end) / own;
    shape.pulls[i] = std::log(std::max(rise, 1.0)) / kNudge;
  }
  return shape;
}

// None if a count cannot take it.
std::optional<YearTilt> Search::tilt_of(const Shape& shape, double t) const {
  YearTilt tilt{{}, shape.logs};
  for (std::size_t j = 0; j < flat_.segments.size(); ++j) {
    const std::vector<double>& g = shape.additions[j];
    YearTilt::Own own{std::vector<double>(g.size()), fluid_.tails(j)};
    double growth = 0;
    for (std::size_t k = 1; k < g.size(); ++k) {
      own.rises[k] = t * std::max(g[k] - g[k - 1], 0.0);
      own.chances[k] *=
          std::exp(t * (g[k - 1] - g[0])) * std::expm1(own.rises[k]);
      growth += own.chances[k];
    }
    for (double& chance : own.chances) chance /= 1 + growth;
    const CountLaw& count = *flat_.segments[j].count;
    const double s = t * g[0] + std::log1p(growth);
    own.count_tilt = shape.restrained ? std::min(s, count.tilt_limit() / 2) : s;
    if (!(own.count_tilt < count.tilt_limit())) return std::nullopt;
    own.rises[0] = own.count_tilt - std::log1p(growth);
    own.log_norm = count.cumulant(own.count_tilt);
    own.count = count.tilted_mean(own.count_tilt);
    tilt.segments.push_back(std::move(own));
  }
  if (flat_.shocks.empty() || t == 0) return tilt;
  const YearOutline year = outline(tilt);
  for (std::size_t i = 0; i < flat_.shocks.size(); ++i) {
    const auto& [factor, first, end] = flat_.shocks[i];
    const double under = sum_over(year, shape.additions, first, end);
    const double best = std::log1p(t * shape.pulls[i] * under / factor.shape());
    // Going only half way from one round to the next damps their swings.
    tilt.shifts[i] = shape.logs[i] == 0 ? best : (shape.logs[i] + best) / 2;
  }
  return tilt;
}

YearOutline Search::outline(const YearTilt& tilt) const {
  YearOutline year{{}, {}, tilt.shifts};
  for (const ShockedSegments::Given& given : flat_.given(tilt.shifts))
    year.exposures.push_back(given.exposure);
  for (std::size_t j = 0; j < tilt.segments.size(); ++j) {
    const YearTilt::Own& own = tilt.segments[j];
    const std::vector<double>& tails = fluid_.tails(j);
    // A claim passes threshold k surely if it was drawn above that or a later
    // one, and otherwise with the ratio of the tails.
    std::vector<double> above(tails.size());
    std::partial_sum(own.chances.rbegin(), own.chances.rend(), above.rbegin());
    double earlier = 0;
    for (std::size_t k = 0; k < tails.size(); ++k) {
      above[k] =
          (above[k] + earlier * tails[k]) * own.count * year.exposures[j];
      earlier += own.chances[k] / tails[k];
    }
    year.above.push_back(std::move(above));
  }
  return year;
}

template <class Family>
bool Search::add_way(Family family) {
  // Past the upper end, exp(t) would overflow.
  constexpr double kLeastLog = -25, kMostLog = 6.4;
  const auto excess = [&](double log_t) {
    const std::optional<YearTilt> tilt = family(std::exp(log_t));
    const double total = tilt ? fluid_.total(outline(*tilt), 2 * x_) : kInf;
    return total < kInf ? std::log(std::max(total / x_, kTiny)) : kInf;
  };
  const double root = find_root(excess, 0, 1, kLeastLog, kMostLog, 1e-5);
  std::optional<YearTilt> tilt = family(std::exp(root));
  if (!tilt || !(root < kMostLog)) return false;
  YearOutline year = outline(*tilt);
  const double rarity = tilt->log_ratio(year, flat_.shocks);
  if (!(std::abs(rarity) < kInf && std::abs(excess(root)) < 0.5)) return false;
  least_rarity_ = std::min(least_rarity_, rarity);
  ways_.push_back({std::move(*tilt), std::move(year), rarity});
  return true;
}

void Search::add_rounds(bool steepest, double cap, bool restrained) {
  Shape shape = shape_at(plain_, steepest, cap);
  for (int round = 0; round < kRounds; ++round) {
    shape.restrained = restrained;
    if (!add_way([&](double t) { return tilt_of(shape, t); })) return;
    if (ways_.back().rarity > least_rarity_ + 2 * kUnlikely) return;
    Shape next = shape_at(ways_.back().year, false, cap);
    if (flat_.shocks.empty() && next.additions == shape.additions) return;
    shape = std::move(next);
  }
}

void Search::add_ways(bool steepest) {
  const Table additions = fluid_.additions(plain_, steepest);
  // The expected number of claims that add more than an amount.
  const auto adding_over = [&](double amount) {
    double sum = 0;
    for (std::size_t j = 0; j < additions.size(); ++j) {
      const std::vector<double>& g = additions[j];
      const auto first = std::upper_bound(g.begin(), g.end(), amount);
      if (first != g.end()) sum += plain_.above[j][first - g.begin()];
    }
    return sum;
  };
  const double paying = adding_over(0);
  if (!(paying > 0)) return;
  const double mean = sum_over(plain_, additions, 0, additions.size()) / paying;
  const bool swings = std::any_of(
      flat_.segments.begin(), flat_.segments.end(),
      [](const Segment& s) { return s.count->tilt_limit() < kInf; });
  for (double cap = kLeastCap * std::min(mean, x_); cap > 0; cap *= kCapRatio) {
    add_rounds(steepest, cap, false);
    if (swings) add_rounds(steepest, cap, true);
    // A higher cap changes only claims that are too rare to matter.
    if (!(-std::log(adding_over(cap)) < least_rarity_ + kUnlikely)) return;
  }
}

YearTilts Search::likeliest() {
  std::stable_sort(ways_.begin(), ways_.end(), [](const Way& a, const Way& b) {
    return a.rarity < b.rarity;
  });
  YearTilts found;
  for (const Way& way : ways_) {
    const auto alike = [&](const YearTilt& kept) {
      return kept.log_ratio(way.year, flat_.shocks) > way.rarity - kAlike;
    };
    if (found.tilts.size() < kMostTilts &&
        way.rarity < least_rarity_ + kUnlikely &&
        std::none_of(found.tilts.begin(), found.tilts.end(), alike))
      found.tilts.push_back(way.tilt);
  }
  // Claims need not be told apart at a threshold where no tilt rises.
  for (std::size_t j = 0; j < flat_.segments.size(); ++j) {
    std::vector<double> thresholds = fluid_.thresholds(j);
    for (std::size_t k = thresholds.size() - 1; k > 0; --k) {
      if (std::any_of(found.tilts.begin(), found.tilts.end(),
                      [&](const YearTilt& tilt) {
                        return tilt.segments[j].rises[k] > 0;
                      }))
        continue;
      const auto drop = [k](std::vector<double>& values) {
        values.erase(values.begin() + static_cast<std::ptrdiff_t>(k));
      };
      drop(thresholds);
      for (YearTilt& tilt : found.tilts) {
        drop(tilt.segments[j].rises);
        drop(tilt.segments[j].chances);
      }
    }
    found.thresholds.push_back(std::move(thresholds));
  }
  return found;
}

YearTilts Search::run() {
  Shape none{{}, {}, std::vector<double>(flat_.shocks.size())};
  for (std::size_t j = 0; j < flat_.segments.size(); ++j)
    none.additions.emplace_back(fluid_.tails(j).size());
  const YearTilt untilted = *tilt_of(none, 0);
  plain_ = outline(untilted);
  if (fluid_.total(plain_, 2 * x_) >= x_) return likeliest();
  add_ways(true);
  if (fluid_.additions(plain_, true) != fluid_.additions(plain_, false))
    add_ways(false);
  for (std::size_t i = 0; i < flat_.shocks.size(); ++i) {
    add_way([&](double shift) {
      YearTilt tilt = untilted;
      tilt.shifts[i] = shift;
      return std::optional(tilt);
    });
  }
  return likeliest();
}

}  // namespace

double YearTilt::log_ratio(
    const YearOutline& year,
    const std::vector<ShockedSegments::Shock>& shocks) const {
  double sum = 0;
  for (std::size_t j = 0; j < segments.size(); ++j) {
    const Own& own = segments[j];
    sum += std::inner_product(own.rises.begin(), own.rises.end(),
                              year.above[j].begin(),
                              -year.exposures[j] * own.log_norm);
  }
  for (std::size_t i = 0; i < shocks.size(); ++i) {
    const Factor& factor = shocks[i].factor;
    sum += factor.log_density(year.logs[i] - shifts[i]) -
           factor.log_density(year.logs[i]);
  }
  return sum;
}

YearTilts year_tilts(const Tree& tree, double x) {
  return Search(tree, x).run();
}

}  // namespace nefrisk
