#include "total/blur.h"

#include <map>
#include <utility>

#include "exact/shock/averaged.h"

namespace nefrisk {
namespace {

// Halving a lattice's step cuts its error some thirty times; this much is
// trusted.
constexpr double kGain = 4;
constexpr int kMostFineness = 9;
constexpr double kMostWork = 6e5;  // of an octave that is made finer still
// Smaller upper and lower tails are held to the aim at these.
constexpr double kLeastUpper = 1e-7, kLeastLower = 1e-3;
// The share of the aim for the ends of a layer that has missed it.
constexpr double kThinShare = 1.0 / 32;
// Where the factor's density is below exp(-45) of its peak, it is passed over.
constexpr double kLogFaint = -45;

class Blurred final : public Averaged {
 public:
  Blurred(std::shared_ptr<Octaves> octaves, double aim, Workers& workers)
      : Averaged(octaves->factor, octaves->part_means, workers),
        octaves_(std::move(octaves)),
        aim_(aim),
        log_zero_(octaves_->log_zero),
        positive_(-std::expm1(log_zero_)),
        doubt_(octaves_->total->doubt()) {}

  Route route() const override {
    return octaves_->total->traits().flat ? Route::kGrid : Route::kTable;
  }
  // As on the grid, a share's error is weighed against the whole.
  std::vector<LogValue> means_beyond(double x) override {
    const double whole = x * std::exp(mean_tails({x}, false)[0].log);
    std::vector<LogValue> found;
    for (const double mean : part_means_) {
      const std::size_t curve = Octaves::kFirstShare + found.size();
      LogValue& own = found.emplace_back(LogValue{std::log(mean)});
      if (!(mean > 0 && mean < kInf)) continue;
      const Sum sum = smoothed({curve, mean, true}, x, whole);
      own = {as_log(sum).log, sum.error() / std::max(sum.value, whole)};
    }
    return found;
  }

 private:
  // A curve, or what that leaves of its `whole`, under the density or its
  // slope.
  struct Wanted {
    std::size_t curve;
    double whole;
    bool rest = false;
    bool slope = false;
  };
  struct Sum {
    double value = 0;
    double change = 0;  // from the coarser lattice
    double noise = 0;   // which no finer lattice would lessen

    double error() const { return change / kGain + noise; }
  };

  static LogValue as_log(Sum sum) {
    const double value = std::max({sum.value, sum.error() / 1000, kTiny});
    return {std::log(value), sum.error() / value};
  }

  Sum of_octave(int octave, const Wanted& wanted, const Factor& factor,
                double log_x);
  // Errors are weighed against the value, or against `least` if that is more,
  // and held to this `share` of the aim.
  Sum smoothed(const Wanted& wanted, double x, double least, double share = 1);

  std::vector<LogValue> mean_tails(const std::vector<double>& x,
                                   bool lower) override {
    std::vector<LogValue> found;
    for (const double at : x) {
      if (at == 0) {
        found.push_back({lower ? log_zero_ : std::log(positive_)});
        continue;
      }
      Sum sum = smoothed({Octaves::kTail, positive_, lower}, at,
                         lower ? std::max(kLeastLower, 1 - positive_)
                               : kLeastUpper * positive_);
      if (lower) sum.value += std::exp(log_zero_);
      sum.noise += doubt_.survival;
      found.push_back(as_log(sum));
    }
    return found;
  }
  std::vector<LogValue> mean_densities(const std::vector<double>& x) override {
    std::vector<LogValue> found;
    for (const double at : x) {
      found.push_back({kNaN, kInf});
      if (at == 0) continue;
      const Wanted wanted{Octaves::kTail, positive_, at < mean_, true};
      found.back() = as_log(smoothed(wanted, at, kLeastUpper * positive_));
      found.back().log -= std::log(at);
    }
    return found;
  }
  // Each is a difference of stop-loss premiums, or of limited means.
  std::vector<LogValue> mean_layers(const std::vector<Layer>& layers) override {
    std::vector<LogValue> found;
    for (const auto [retention, limit] : layers) {
      const bool rest = limit == kInf || retention > mean_;
      const auto cost = [&](Layer layer, double share) {
        const auto curve = [&](double x) -> LogValue {
          if (x == 0 || x == kInf) return {};
          return as_log(
              smoothed({Octaves::kLimitedMean, mean_, rest}, x, 0, share));
        };
        const LogValue low = curve(layer.retention);
        const LogValue high = curve(layer.retention + layer.limit);
        return rest ? subtract(low, high) : subtract(high, low);
      };
      // A thin layer needs its ends to more digits than it has itself.
      LogValue own = cost({retention, limit}, 1);
      if (own.error > aim_) own = cost({retention, limit}, kThinShare);
      found.push_back(with_doubt(
          own, limit < kInf ? doubt_.survival * limit : doubt_.moments[0]));
    }
    return found;
  }
  std::vector<Approximation> guesses(
      const std::vector<Level>& levels) override {
    std::vector<Approximation> found;
    found.reserve(levels.size());
    for (const Level& level : levels)
      found.push_back({octaves_->typical(std::exp(level.log_upper))});
    return found;
  }

  std::shared_ptr<Octaves> octaves_;
  double aim_;
  double log_zero_, positive_;
  Doubt doubt_;
  // Of each octave for the shares, and for the other curves. These start anew
  // with each call, so that no answer depends on earlier ones.
  std::map<std::pair<int, bool>, int> finenesses_;
};

Blurred::Sum Blurred::of_octave(int octave, const Wanted& wanted,
                                const Factor& factor, double log_x) {
  const bool shares = wanted.curve >= Octaves::kFirstShare;
  const int fineness =
      finenesses_.try_emplace({octave, shares}, 1).first->second;
  const auto& coarse =
      octaves_->sample(octave, fineness - 1, shares, *workers_);
  const auto& fine = octaves_->sample(octave, fineness, shares, *workers_);
  const std::size_t curve = wanted.curve - (shares ? Octaves::kFirstShare : 0);
  const double* values = &fine.curves[curve].values[fine.first];
  const double* others = &coarse.curves[curve].values[fine.first];
  const double faint = factor.log_density(0) + kLogFaint;
  Sum sum;
  double nearby = 0, mass = 0, growth = 0;
  for (std::size_t k = 0; k < fine.logs.size(); ++k) {
    const double v = log_x - fine.logs[k];
    const double log_density = factor.log_density(v);
    if (log_density < faint) continue;
    double weight = fine.weights[k] * std::exp(log_density);
    if (wanted.slope) weight *= (wanted.rest ? 1 : -1) * factor.log_slope(v);
    sum.value += weight * (wanted.rest ? wanted.whole - values[k] : values[k]);
    sum.change += weight * (values[k] - others[k]);
    nearby += weight * (values[k] - others[k]) * v;
    mass += std::abs(weight);
    growth += std::abs(weight) * fine.growths[k];
  }
  // The change may pass through 0 just here, but then its slope does not.
  const double gap =
      std::clamp(log_x, fine.logs.front(), fine.logs.back()) - log_x;
  sum.change =
      std::hypot(sum.change, (nearby + gap * sum.change) / factor.width() / 2);
  const double aliased = std::exp(-3 * LowBand::kDamping) *
                         std::abs(fine.curves[curve].values.back());
  sum.noise = growth * fine.curves[curve].noise +
              mass * (aliased + (wanted.rest ? 1e-13 * wanted.whole : 0));
  return sum;
}

Blurred::Sum Blurred::smoothed(const Wanted& wanted, double x, double least,
                               double share) {
  if (!(x > 1e-140 && x < 1e140)) return {kNaN, 0, kInf};
  const Factor factor =
      wanted.curve == Octaves::kTail ? factor_ : factor_.size_biased();
  const bool shares = wanted.curve >= Octaves::kFirstShare;
  const double log_x = std::log(x);
  const double most = (wanted.whole < kInf ? wanted.whole : 10 * x) *
                      (wanted.slope ? 10 / factor.width() : 1);
  const int middle = octaves_->octave_of(log_x);
  std::map<int, Sum> sums{{middle, of_octave(middle, wanted, factor, log_x)}};
  while (true) {
    workers_->checkpoint();
    Sum all;
    for (const auto& [octave, own] : sums)
      all = {all.value + own.value, all.change + own.change,
             all.noise + own.noise};
    const double allowed = share * aim_ * std::max(std::abs(all.value), least);
    // What the octaves below and above these could add.
    const int low = sums.begin()->first, high = sums.rbegin()->first;
    const auto outside = [&](double edge, double way) {
      double bound = 0;
      for (double part = 0; part <= 7; part += 1) {
        const double v = log_x - edge + way * part * Octaves::kEdge;
        bound += std::exp((way > 0 ? factor.log_between(-kInf, v)
                                   : factor.log_between(v, kInf)) -
                          square(std::max(part - 1, 0.0)) / 2);
      }
      return most * bound;
    };
    const double below = outside(octaves_->start(low), -1);
    const double above = outside(octaves_->start(high + 1), 1);
    int next = below > above ? low - 1 : high + 1;
    if (!(below + above > std::max(allowed, all.noise) / 100) ||
        sums.size() > 60) {
      all.noise += below + above;
      double worst = std::max(allowed, all.noise) / 4 * kGain /
                     static_cast<double>(sums.size());
      bool found = false;
      for (const auto& [octave, own] : sums) {
        const int fineness = finenesses_[{octave, shares}];
        if (own.change > worst && fineness < kMostFineness &&
            octaves_->sample(octave, fineness, shares, *workers_).work <
                kMostWork) {
          worst = own.change;
          next = octave;
          found = true;
        }
      }
      if (!found || all.error() < allowed / 2) return all;
      ++finenesses_[{next, shares}];
    }
    sums[next] = of_octave(next, wanted, factor, log_x);
  }
}

}  // namespace

std::unique_ptr<Answers> blurred(std::shared_ptr<Octaves> octaves, double aim,
                                 Workers& workers) {
  return std::make_unique<Blurred>(std::move(octaves), aim, workers);
}

}  // namespace nefrisk
