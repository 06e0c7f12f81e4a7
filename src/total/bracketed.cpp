#include "total/bracketed.h"

#include <utility>

namespace nefrisk {
namespace {

// A level that a sample's years reach, and the logarithm of one that they may
// not.
const Level kSampledLevel{std::log(1e-3), std::log1p(-1e-3), 0};
const double kLogUnsampled = std::log(1e-4);

void widen(LogValue& best, LogValue raised) {
  if (best.log != raised.log && !std::isnan(best.log))
    best.error += std::abs(std::expm1(raised.log - best.log));
}

void widen(Approximation& best, Approximation raised) {
  if (best.value != raised.value && !std::isnan(best.value))
    best.error += std::abs(raised.value / best.value - 1);
}

class Bracketed final : public Answers {
 public:
  Bracketed(std::unique_ptr<Answers> best, std::unique_ptr<Answers> raised,
            const Quality& quality)
      : best_(std::move(best)),
        raised_(std::move(raised)),
        sampled_(quality.route == Route::kSampled),
        upper_only_(quality.absolute > 0) {}

  Route route() const override { return best_->route(); }
  double target(double log_value) const override {
    return std::max(1e-6, best_->target(log_value));
  }
  double quantile_target() const override { return 1e-6; }
  void tolerate(double error) override {
    best_->tolerate(error);
    raised_->tolerate(error);
  }

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override {
    std::vector<LogValue> found =
        both([&](Answers& own) { return own.tails(x, lower); });
    // A table may have only its upper tail, and a lower one is then what that
    // leaves of 1.
    for (std::size_t i = 0; i < x.size() && lower && upper_only_; ++i) {
      if (x[i] >= 0) found[i].error += kEpsilon * std::exp(-found[i].log);
    }
    return found;
  }

  std::vector<LogValue> densities(const std::vector<double>& x) override {
    std::vector<LogValue> found =
        both([&](Answers& own) { return own.densities(x); });
    // The raised law is smooth where the errors are not, above all those of a
    // histogram.
    if (!sampled_) return found;
    const std::vector<LogValue> above = tails(x, false);
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (above[i].log < 0 && found[i].log > -kInf)
        found[i].error +=
            10 * std::max(above[i].error, complement(above[i]).error);
    }
    return found;
  }

  std::vector<LogValue> layers(const std::vector<Layer>& layers) override {
    return both([&](Answers& own) { return own.layers(layers); });
  }

  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override {
    std::vector<Approximation> found =
        both([&](Answers& own) { return own.quantiles(levels); });
    for (std::size_t i = 0; i < levels.size(); ++i) {
      if (levels[i].log_upper == -kInf) found[i].error = 0;
      // Below its least year a sample has no error to show, so the distance
      // from a quantile that it does hold stands for one.
      if (sampled_ && found[i].value > 0 && levels[i].log_lower > -kInf &&
          levels[i].log_lower < kLogUnsampled)
        widen(found[i], best_->quantiles({kSampledLevel})[0]);
    }
    return found;
  }

  // As in the engines, a share's error is weighed against the whole.
  std::vector<Approximation> contributions(Level level) override {
    std::vector<Approximation> found = best_->contributions(level);
    const std::vector<Approximation> others = raised_->contributions(level);
    double whole = 0;
    for (const Approximation& share : found)
      whole += std::isfinite(share.value) ? share.value : 0;
    for (std::size_t j = 0; j < found.size(); ++j) {
      if (found[j].value != others[j].value && !std::isnan(found[j].value))
        found[j].error += std::abs(others[j].value - found[j].value) / whole;
    }
    return found;
  }
  std::vector<LogValue> means_beyond(double x) override {
    return both([&](Answers& own) { return own.means_beyond(x); });
  }

 private:
  template <class Ask>
  std::invoke_result_t<Ask, Answers&> both(Ask ask) {
    auto found = ask(*best_);
    const auto others = ask(*raised_);
    for (std::size_t i = 0; i < found.size(); ++i) widen(found[i], others[i]);
    return found;
  }

  std::unique_ptr<Answers> best_, raised_;
  bool sampled_, upper_only_;
};

}  // namespace

std::unique_ptr<Answers> bracketed(std::unique_ptr<Answers> best,
                                   std::unique_ptr<Answers> raised,
                                   const Quality& quality) {
  return std::make_unique<Bracketed>(std::move(best), std::move(raised),
                                     quality);
}

}  // namespace nefrisk
