#include "total/mapped.h"

#include <utility>

namespace nefrisk {
namespace {

class Mapped final : public Answers {
 public:
  Mapped(std::unique_ptr<Answers> total, Payment annual)
      : total_(std::move(total)), pay_(std::move(annual)) {}

  Route route() const override { return total_->route(); }
  double target(double log_value) const override {
    return total_->target(log_value);
  }
  double quantile_target() const override {
    return std::max(1e-6, total_->quantile_target());
  }

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override {
    return total_->tails(amounts(x), lower);
  }

  std::vector<LogValue> densities(const std::vector<double>& x) override {
    std::vector<LogValue> found = total_->densities(amounts(x));
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (const Payment::Stretch* s = pay_.past(x[i]))
        found[i].log -= std::log(s->rate);
    }
    return found;
  }

  std::vector<LogValue> layers(const std::vector<Layer>& layers) override {
    std::vector<Payment> wanted;
    std::vector<Layer> parts;
    for (const auto [retention, limit] : layers) {
      wanted.push_back(Payment(retention, limit).after(pay_));
      for (const Payment::Stretch& s : wanted.back().stretches())
        parts.push_back({s.from, s.width});
    }
    const std::vector<LogValue> costs = total_->layers(parts);
    auto cost = costs.begin();
    std::vector<LogValue> found(layers.size());
    for (std::size_t i = 0; i < layers.size(); ++i) {
      for (const Payment::Stretch& s : wanted[i].stretches()) {
        found[i] = plus(found[i], {cost->log + std::log(s.rate), cost->error});
        ++cost;
      }
      const double given = layers[i].retention + layers[i].limit;
      if (std::isnan(given)) found[i] = {given};
    }
    return found;
  }

  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override {
    std::vector<Approximation> found = total_->quantiles(levels);
    for (auto& [value, error] : found) {
      if (std::isnan(value)) continue;
      const double payment = pay_(value);
      if (error > 0 && payment > 0 && value < kInf) {
        // Near a retention, six digits of the total are all that can be asked.
        const double change =
            pay_(value * (1 + error)) - pay_(value * (1 - error));
        error = std::min(error, change / 2 / payment);
      }
      value = payment;
    }
    return found;
  }

  std::vector<Approximation> contributions(Level level) override {
    const Approximation at = quantiles({level})[0];
    const LogValue excess = layers({{at.value, kInf}})[0];
    return {{at.value + std::exp(excess.log - level.log_upper), excess.error}};
  }
  std::vector<LogValue> means_beyond(double x) override {
    const LogValue tail = tails({x}, false)[0];
    return {plus(layers({{x, kInf}})[0], {tail.log + std::log(x), tail.error})};
  }

 private:
  // The greatest totals that pay no more. A payment that misses a knot only by
  // rounding is on it.
  std::vector<double> amounts(std::vector<double> x) const {
    for (double& at : x) {
      if (!(at >= 0)) continue;
      const Payment::Stretch* s = pay_.past(at * (1 + 1e-13));
      at = s == nullptr ? kInf : std::max(s->from, s->amount(at));
    }
    return x;
  }

  std::unique_ptr<Answers> total_;
  Payment pay_;
};

}  // namespace

std::unique_ptr<Answers> mapped(std::unique_ptr<Answers> total,
                                Payment annual) {
  return std::make_unique<Mapped>(std::move(total), std::move(annual));
}

}  // namespace nefrisk
