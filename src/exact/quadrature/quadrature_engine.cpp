#include "exact/quadrature/quadrature_engine.h"

#include <utility>

namespace nefrisk {
namespace {

// The relative error aimed for, well inside the target.
constexpr double kAim = 1e-7;

LogValue as_log(Window::Sum sum) {
  if (!(sum.value > 0)) return {kNaN, kInf};
  return {std::log(sum.value), sum.error / sum.value};
}

}  // namespace

QuadratureEngine::QuadratureEngine(const Loss& loss, EngineOptions options)
    : loss_(&loss),
      options_(std::move(options)),
      positive_(-std::expm1(loss.log_zero())) {}

// With atoms or kinks, the total is smooth only if it has many other claims.
bool QuadratureEngine::suits(const Loss& loss) {
  bool rough = false;
  for (const Segment& s : loss.segments()) {
    if (!ClaimPanels::suits(*s.claim)) return false;
    rough = rough || !s.claim->atoms().empty();
  }
  return loss.log_zero() < -1e-200 &&
         (!rough || loss.cumulant([&](std::size_t j) {
           return std::max(std::log1p(-loss.segments()[j].claim->survival(0)),
                           Loss::kLogNoClaim);
         }) < -40);
}

GridEngine& QuadratureEngine::grid() {
  if (!grid_)
    grid_.emplace(*loss_, *options_.workers, options_.grid_megabytes,
                  options_.repeated, options_.enough);
  grid_->tolerate(tolerated_);
  return *grid_;
}

void QuadratureEngine::tolerate(double error) { tolerated_ = error; }

double QuadratureEngine::rare_claim(double expected) const {
  const auto excess = [&](double log_amount) {
    const double amount = std::exp(log_amount);
    double sum = kTiny;
    for (const Segment& s : loss_->segments())
      sum += s.count->mean() * s.claim->tail(amount);
    return std::asinh(std::log(expected / sum));
  };
  return std::exp(
      find_root(excess, bulk_ ? std::log(bulk_->cap) : 5, 2, -600, 600, 0.02));
}

// For t < 0, E exp(t Y) is at most 1 + t E Y + t^2 E Y^2 / 2, with or without a
// cap. That goes into Chernoff's bound.
const QuadratureEngine::Bulk& QuadratureEngine::bulk() {
  if (bulk_) return *bulk_;
  const double cap = rare_claim(0.3 * positive_);
  std::vector<std::array<double, 2>> moments;
  double mean = 0;
  double variance = 0;
  for (const ClaimPanels& claim :
       claim_panels(*loss_, cap / 2, *options_.workers)) {
    const CountLaw& count = *loss_->segments()[moments.size()].count;
    const auto [first, second] = moments.emplace_back(claim.moments());
    mean += count.mean() * first;
    variance += count.mean() * second +
                (count.variance() - count.mean()) * square(first);
  }
  const double t = -7 / std::sqrt(variance);
  const double log_bound = loss_->cumulant([&](std::size_t j) {
    return std::min(0.0,
                    std::log1p(t * moments[j][0] + t * t * moments[j][1] / 2));
  });
  const double least = (log_bound + 25) / t;
  return bulk_.emplace(Bulk{cap, mean * cap / 2, std::sqrt(variance) * cap / 2,
                            least > mean / 4 ? least * cap / 2 : 0});
}

Window* QuadratureEngine::window(double x) {
  const double least = loss_->log_zero() < -25 ? bulk().least : 0;
  // The period must also hold what aliases from below.
  if (!(x > least + 1e-250 && x < 1e250) ||
      (least > 0 && x - least < 2.5 * bulk().deviation))
    return nullptr;
  const double place = window_ ? (x - least) / window_->period() : 0;
  if (!(place > 0.22 && place < 0.38))
    window_.emplace(*loss_, least, 3.2 * (x - least), *options_.workers);
  return window_ ? &*window_ : nullptr;
}

template <class Read>
Window::Sum QuadratureEngine::refined(double x, Read read) {
  Window* own = window(x);
  if (own == nullptr) return {kNaN, kInf, kInf};
  while (true) {
    const Sum sum = read(*own);
    const double aim = kAim * std::abs(sum.value);
    const bool hopeless =
        !(sum.noise < 4 * kAim * (std::abs(sum.value) + sum.error));
    if (sum.error <= std::max(aim, 2 * sum.noise) || hopeless || !own->extend())
      return sum;
  }
}

template <class Input, class Solve, class Rest>
auto QuadratureEngine::either(const std::vector<Input>& inputs, Solve solve,
                              Rest rest) {
  // One grid serves very many amounts at once.
  if (inputs.size() > 8 + 4 * loss_->size()) return rest(inputs);
  decltype(rest(inputs)) found;
  std::vector<Input> missed;
  const auto met = [this](const auto& one) {
    return one.error <= std::max(5 * kAim, options_.enough);
  };
  for (const Input& input : inputs) {
    options_.workers->checkpoint();
    if (!met(found.emplace_back(solve(input)))) missed.push_back(input);
  }
  if (missed.empty()) return found;
  const auto others = rest(missed);
  auto other = others.begin();
  for (auto& one : found) {
    if (!met(one)) one = *other++;
  }
  return found;
}

Window::Sum QuadratureEngine::tail(const Window& own, double x,
                                   bool lower) const {
  Sum sum = own.at(x, 1);
  sum.value =
      lower ? std::exp(loss_->log_zero()) + sum.value : positive_ - sum.value;
  return sum;
}

std::vector<LogValue> QuadratureEngine::tails(const std::vector<double>& x,
                                              bool lower) {
  const auto solve = [&](double at) {
    // The smaller tail sets the accuracy.
    bool side = lower;
    const LogValue smaller = as_log(refined(at, [&](const Window& own) {
      side = tail(own, at, true).value < 0.5;
      return tail(own, at, side);
    }));
    return side == lower || !(smaller.error < 1) ? smaller
                                                 : complement(smaller);
  };
  return either(x, solve,
                [&](const auto& rest) { return grid().tails(rest, lower); });
}

std::vector<LogValue> QuadratureEngine::densities(
    const std::vector<double>& x) {
  const auto solve = [&](double at) {
    return as_log(
        refined(at, [at](const Window& own) { return own.at(at, 0); }));
  };
  return either(x, solve,
                [&](const auto& rest) { return grid().densities(rest); });
}

// E (S - x)+, or if `limited` that less E S.
Window::Sum QuadratureEngine::premium(double x, bool limited) {
  double mean = limited ? 0 : kNaN;
  if (x == 0) return {0, 0, 0};
  return refined(x, [&](const Window& own) {
    if (std::isnan(mean)) {
      mean = 0;
      for (std::size_t j = 0; j < loss_->size(); ++j) mean += own.mean(j);
    }
    const Sum sum = own.at(x, 2);
    const double rounding = 8 * kEpsilon * x * positive_;
    return Sum{mean - positive_ * x + sum.value, sum.error + rounding,
               sum.noise + rounding};
  });
}

std::vector<LogValue> QuadratureEngine::layers(
    const std::vector<Layer>& layers) {
  const auto solve = [&](Layer layer) -> LogValue {
    if (layer.retention == 0 && layer.limit < kInf) {
      const Sum sum = premium(layer.limit, true);
      return as_log({-sum.value, sum.error, 0});
    }
    const Sum from = premium(layer.retention, false);
    if (!(from.value > 0 && from.value < kInf)) return {kNaN, kInf};
    if (layer.limit == kInf) return as_log(from);
    // The premium at a remote top may be all noise, and still not matter.
    const Sum to = premium(layer.retention + layer.limit, false);
    return as_log({from.value - to.value, from.error + to.error, 0});
  };
  return either(layers, solve,
                [&](const auto& rest) { return grid().layers(rest); });
}

Approximation QuadratureEngine::quantile(Level level) {
  const bool lower = level.log_lower < level.log_upper;
  const double goal = std::exp(lower ? level.log_lower : level.log_upper);
  if (goal < 1e-6 * positive_) return {kNaN, kInf};
  const auto [cap, mean, deviation, least] = bulk();
  const double score = std::sqrt(std::max(-2 * std::log(goal) - 3, 0.0));
  double x = lower ? std::max(mean - score * deviation, (least + mean) / 2)
                   : mean + std::max(score * deviation, rare_claim(goal));
  for (int move = 0; move < 12; ++move) {
    Window* own = window(x);
    if (own == nullptr) break;
    const double low = own->least() + 0.22 * own->period();
    const double high = own->least() + 0.38 * own->period();
    const auto excess = [&](double at) {
      return (lower ? 1 : -1) * (tail(*own, at, lower).value - goal);
    };
    for (bool more = true; more;) {
      x = find_root(excess, x, own->period() / 200, low, high, 1e-11 * high);
      const Sum sum = tail(*own, x, lower);
      if (!(x > low && x < high) && std::abs(sum.value - goal) > 4 * sum.error)
        break;
      const double reach = 1e-4 * own->period();
      const double rise = (excess(x + reach) - excess(x - reach)) / (2 * reach);
      // A shortfall and its allocation rest on the tail here, too.
      const bool close =
          sum.error <=
          std::max(kAim * std::min(rise * x, 4 * goal), 2 * sum.noise);
      more = !close && own->extend();
      if (more) continue;
      if (!(x > low && x < high && sum.error < 1e-5 * goal && rise > 0))
        return {kNaN, kInf};
      return {x, sum.error / (rise * x) + 1e-10};
    }
    x = own->least() + (x - own->least()) * (x > low ? 1.2 : 0.8);
  }
  return {kNaN, kInf};
}

std::vector<Approximation> QuadratureEngine::quantiles(
    const std::vector<Level>& levels) {
  return either(
      levels, [&](Level level) { return quantile(level); },
      [&](const auto& rest) { return grid().quantiles(rest); });
}

std::vector<Approximation> QuadratureEngine::contributions(double log_upper,
                                                           double quantile) {
  const Sum worst = refined(
      quantile, [&](const Window& own) { return tail(own, quantile, false); });
  if (window_ && worst.error <= 5 * kAim * worst.value) {
    window_->extend();
    std::vector<Approximation> shares;
    double error = 0;
    for (const Sum& below : window_->shares(quantile)) {
      const double mean = window_->mean(shares.size());
      const double above =
          mean * (1 - std::exp(-ClaimPanels::kDamping)) - below.value;
      shares.push_back({above / worst.value});
      error =
          std::max(error, (below.error / above) + worst.error / worst.value);
      if (!(above > 0 || mean == 0) || mean == kInf) error = kInf;
    }
    for (Approximation& share : shares) share.error = error;
    if (error <= 9 * kAim) return shares;
  }
  return grid().contributions(log_upper, quantile);
}

}  // namespace nefrisk
