#include "total/on_top.h"

#include <utility>

namespace nefrisk {
namespace {

class OnTop final : public Answers {
 public:
  OnTop(std::unique_ptr<Answers> total, std::vector<Fixed> amounts)
      : total_(std::move(total)),
        amounts_(std::move(amounts)),
        sum_(sum_of(amounts_)) {}

  Route route() const override { return total_->route(); }
  double target(double log_value) const override {
    return total_->target(log_value);
  }
  double quantile_target() const override { return total_->quantile_target(); }

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override {
    return total_->tails(under(x), lower);
  }
  std::vector<LogValue> densities(const std::vector<double>& x) override {
    return total_->densities(under(x));
  }
  // The part of a layer that lies below the fixed amounts is sure to be paid.
  std::vector<LogValue> layers(const std::vector<Layer>& layers) override {
    std::vector<Layer> rest = layers;
    std::vector<double> sure;
    for (auto& [retention, limit] : rest) {
      limit -=
          sure.emplace_back(std::min(std::max(sum_ - retention, 0.0), limit));
      retention = std::max(retention - sum_, 0.0);
    }
    std::vector<LogValue> found = total_->layers(rest);
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (sure[i] > 0 && found[i].log < kInf)
        found[i] = add(found[i], std::log(sure[i]));
    }
    return found;
  }
  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override {
    std::vector<Approximation> found = total_->quantiles(levels);
    for (Approximation& own : found) raise(own, sum_);
    return found;
  }

  std::vector<Approximation> contributions(Level level) override {
    std::vector<Approximation> found = total_->contributions(level);
    for (const auto& [part, amount] : amounts_)
      raise(found[std::min(part, found.size() - 1)], amount);
    return found;
  }
  std::vector<LogValue> means_beyond(double x) override {
    std::vector<LogValue> found;
    if (x > sum_) {
      found = total_->means_beyond(x - sum_);
    } else {
      for (const auto [value, error] : total_->contributions({-kInf, 0, 0}))
        found.push_back({std::log(value), error});
    }
    const LogValue tail = tails({x}, false)[0];
    for (const auto& [part, amount] : amounts_) {
      LogValue& own = found[std::min(part, found.size() - 1)];
      own = plus(own, {tail.log + std::log(amount), tail.error});
    }
    return found;
  }

 private:
  static void raise(Approximation& own, double amount) {
    if (own.value > 0 && own.value < kInf)
      own.error *= own.value / (own.value + amount);
    own.value += amount;
  }
  // An amount that misses an atom only by the rounding of the sum is on it.
  std::vector<double> under(std::vector<double> x) const {
    for (double& at : x) {
      const double rounding = 4 * kEpsilon * std::abs(at);
      at -= sum_;
      if (rounding < kInf) at = std::abs(at) <= rounding ? 0 : at + rounding;
    }
    return x;
  }

  std::unique_ptr<Answers> total_;
  std::vector<Fixed> amounts_;
  double sum_;
};

}  // namespace

std::unique_ptr<Answers> on_top(std::unique_ptr<Answers> total,
                                std::vector<Fixed> amounts) {
  return std::make_unique<OnTop>(std::move(total), std::move(amounts));
}

}  // namespace nefrisk
