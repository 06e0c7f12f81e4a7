#include "total/mixed.h"

#include <atomic>
#include <map>
#include <optional>
#include <utility>

#include "numeric/error.h"
#include "numeric/solve.h"

namespace nefrisk {
namespace {

// A root is first found for about so many of the children.
constexpr std::size_t kSample = 48;
// In the logarithm of the amount: how closely a root is found, the step to
// either side that shows an atom, and the step for the tail's slope.
constexpr double kRootError = 1e-9, kBeside = 3e-9, kSlopeStep = 1e-4;
// An engine serves amounts below one that it has answered. So many times a
// first guess is likely to be above the root.
constexpr double kHeadroom = 1.15;
// A child's tail below exp(-23) of the level does not move the root.
constexpr double kLogFaint = -23;

class Mixed final : public Answers {
 public:
  Mixed(std::vector<std::unique_ptr<Answers>> children,
        std::vector<double> weights, Workers* workers)
      : children_(std::move(children)),
        weights_(std::move(weights)),
        workers_(workers) {}

  Route route() const override {
    Route worst = Route::kInversion;
    for (const auto& child : children_) worst = std::max(worst, child->route());
    return worst;
  }
  double target(double /*log_value*/) const override {
    return quantile_target();
  }
  double quantile_target() const override {
    double loosest = 1e-6;
    for (const auto& child : children_)
      loosest = std::max(loosest, child->quantile_target());
    return loosest;
  }

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override {
    return some_tails(x, lower, 1);
  }
  std::vector<LogValue> densities(const std::vector<double>& x) override {
    return mean(each([&](Answers& own) { return own.densities(x); }));
  }
  std::vector<LogValue> layers(const std::vector<Layer>& layers) override {
    return mean(each([&](Answers& own) { return own.layers(layers); }));
  }
  std::vector<LogValue> means_beyond(double x) override {
    if (x > 0)
      return mean(each([x](Answers& own) { return own.means_beyond(x); }));
    return mean(each([](Answers& own) {
      std::vector<LogValue> means;
      for (const auto [value, error] : own.contributions({-kInf, 0, 0}))
        means.push_back({std::log(value), error});
      return means;
    }));
  }
  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override {
    std::vector<Approximation> found;
    found.reserve(levels.size());
    for (const Level& level : levels) {
      found.push_back(quantile(level));
      faint_.clear();
    }
    return found;
  }

  // Of an atom at the quantile, as much is taken as the level leaves room for.
  std::vector<Approximation> contributions(Level level) override {
    const Approximation at = quantiles({level})[0];
    const std::vector<LogValue> beyond =
        means_beyond(std::isnan(at.value) ? 0 : at.value);
    const double before = at.value * (1 - kBeside);
    const std::vector<LogValue> tail = tails({at.value, before}, false);
    const double atom = std::exp(tail[1].log - level.log_upper) -
                        std::exp(tail[0].log - level.log_upper);
    const double taken =
        atom > 1e-6
            ? std::clamp(-std::expm1(tail[0].log - level.log_upper) / atom, 0.0,
                         1.0)
            : 0;
    const std::vector<LogValue> with_atom =
        taken > 0 ? means_beyond(before) : beyond;
    std::vector<Approximation> shares;
    for (std::size_t j = 0; j < std::min(beyond.size(), with_atom.size());
         ++j) {
      const LogValue own =
          taken == 0
              ? beyond[j]
              : plus({beyond[j].log + std::log1p(-taken), beyond[j].error},
                     {with_atom[j].log + std::log(taken), with_atom[j].error});
      shares.push_back(
          std::isnan(at.value)
              ? at
              : Approximation{std::exp(own.log - level.log_upper), own.error});
    }
    return shares;
  }

 private:
  // The answers of every child, or of one in each `stride`.
  template <class Ask>
  std::vector<std::invoke_result_t<Ask, Answers&>> each(
      Ask ask, std::size_t stride = 1) {
    std::vector<std::invoke_result_t<Ask, Answers&>> all(
        (children_.size() - 1) / stride + 1);
    const auto task = [&](std::size_t i) {
      all[i] = ask(*children_[i * stride]);
    };
    if (workers_ == nullptr) {
      for (std::size_t i = 0; i < all.size(); ++i) task(i);
      return all;
    }
    // An exception that left a task would stop the next route too.
    std::atomic<bool> refused{false};
    workers_->run(all.size(), [&](std::size_t i) {
      try {
        if (!refused) task(i);
      } catch (const nefrisk_too_large&) {
        refused = true;
      }
    });
    if (refused)
      throw nefrisk_too_large("This needs a grid past the cap on memory.");
    return all;
  }

  std::vector<LogValue> mean(const std::vector<std::vector<LogValue>>& all,
                             std::size_t stride = 1) const {
    double weight = 0;
    for (std::size_t i = 0; i < all.size(); ++i) weight += weights_[i * stride];
    // A child may have only the sum of its parts, and so then has the mixture.
    std::size_t size = all[0].size();
    for (const auto& own : all) size = std::min(size, own.size());
    std::vector<LogValue> sums(size);
    for (std::size_t k = 0; k < sums.size(); ++k) {
      bool same = true;
      for (std::size_t i = 0; i < all.size(); ++i) {
        const LogValue own = all[i][k];
        sums[k] = plus(
            sums[k],
            {own.log + std::log(weights_[i * stride] / weight), own.error});
        same = same && own.error == 0 &&
               (own.log == all[0][k].log || std::isnan(own.log));
      }
      // A limiting value stays exact, and a missing one as it was given.
      if (same && !std::isnan(all[0][k].log) == !std::isnan(sums[k].log))
        sums[k] = all[0][k];
    }
    return sums;
  }

  std::vector<LogValue> tails_of(Answers& child, const std::vector<double>& x,
                                 bool lower) const {
    const auto faint = faint_.find(&child);
    return faint != faint_.end() && x[0] >= faint->second
               ? std::vector<LogValue>(x.size())
               : child.tails(x, lower);
  }
  std::vector<LogValue> some_tails(const std::vector<double>& x, bool lower,
                                   std::size_t stride) {
    std::vector<LogValue> found = mean(
        each([&](Answers& own) { return tails_of(own, x, lower); }, stride),
        stride);
    for (LogValue& tail : found) tail.log = tail.log > 0 ? 0 : tail.log;
    return found;
  }

  Approximation quantile(Level level);
  // The atom that lies between two amounts, if one does.
  std::optional<Approximation> atom_between(double low, double high);

  std::vector<std::unique_ptr<Answers>> children_;
  std::vector<double> weights_;
  Workers* workers_;
  // While a root is sought: the amount from which a child need not be asked.
  // Its remote tail would take long, and may be lost.
  std::map<const Answers*, double> faint_;
};

// It is that of the child whose tail falls most, at the middle of the fall.
std::optional<Approximation> Mixed::atom_between(double low, double high) {
  const auto all = each([&](Answers& own) {
    return tails_of(own, {low, high}, false);
  });
  const std::vector<LogValue> tail = mean(all);
  const auto fall = [&](std::size_t i) {
    return weights_[i] * (std::exp(all[i][0].log) - std::exp(all[i][1].log));
  };
  std::size_t most = 0;
  for (std::size_t i = 1; i < all.size(); ++i)
    most = fall(i) > fall(most) ? i : most;
  if (!(fall(most) > 1e-5 * std::exp(tail[0].log))) return std::nullopt;
  const double middle = log_add(all[most][0].log, all[most][1].log) - kLog2;
  const Approximation at =
      children_[most]->quantiles({{log1m_exp(middle), middle, 0}})[0];
  return at.value >= low && at.value <= high ? std::optional(at) : std::nullopt;
}

Approximation Mixed::quantile(Level level) {
  if (std::isnan(level.log_lower)) return {level.log_lower};
  const bool lower = level.log_lower < level.log_upper;
  const double goal = lower ? level.log_lower : level.log_upper;
  const std::size_t stride =
      goal == -kInf ? 1 : (children_.size() - 1) / kSample + 1;
  // The quantile lies between those of the children.
  double least = kInf, most = 0;
  const auto owns =
      each([&](Answers& child) { return child.quantiles({level}); }, stride);
  for (const auto& own : owns) {
    least = std::min(least, own[0].value);
    most = std::max(most, own[0].value);
  }
  if (goal == -kInf) return {lower ? least : most};
  for (std::size_t i = 0; i < owns.size() && stride == 1 && !lower; ++i) {
    const double probe = std::min(most / 2, 10 * owns[i][0].value);
    if (!(owns[i][0].value < probe)) continue;
    const LogValue tail = children_[i]->tails({probe}, false)[0];
    if (tail.log + std::log1p(tail.error) < goal + kLogFaint)
      faint_[children_[i].get()] = probe;
  }
  // A level that the tail meets but for rounding is met.
  const double slack = 1e-12 + std::min(level.rounding * std::exp(-goal), 1e-3);
  const auto excess = [&](LogValue tail) {
    return std::asinh(lower ? tail.log - goal : goal - tail.log) + slack;
  };
  if (excess(tails({0}, lower)[0]) >= 0) return {0};
  const auto root_of = [&](std::size_t every, double start, double step,
                           double tolerance) {
    return find_root(
        [&](double at) {
          return excess(some_tails({std::exp(at)}, lower, every)[0]);
        },
        start, step, -680, 680, tolerance);
  };
  double root = std::log(most > 0 && most < kInf ? most : 1);
  if (stride > 1) {
    root = std::max(root_of(stride, root, 0.2, 0.01), root - 20);
    tails({kHeadroom * std::exp(root), std::exp(root)}, lower);
  }
  root = root_of(1, root, 0.05, kRootError);
  if (!(std::abs(root) < 680)) return {kNaN, kInf};
  if (const auto atom =
          atom_between(std::exp(root - kBeside), std::exp(root + kBeside)))
    return *atom;
  const std::vector<LogValue> near =
      tails({std::exp(root - kSlopeStep), std::exp(root)}, lower);
  const double slope = std::abs(near[1].log - near[0].log) / kSlopeStep;
  return {std::exp(root),
          kRootError + (near[1].error > 0 ? near[1].error / slope : 0)};
}

}  // namespace

std::unique_ptr<Answers> mixed(std::vector<std::unique_ptr<Answers>> children,
                               std::vector<double> weights, Workers* workers) {
  return std::make_unique<Mixed>(std::move(children), std::move(weights),
                                 workers);
}

}  // namespace nefrisk
