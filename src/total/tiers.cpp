#include "total/tiers.h"

#include <utility>

#include "total/landmarks.h"
#include "total/refining.h"

namespace nefrisk {
namespace {

struct Goals {
  double error;        // relative, of the smaller tail
  double low;          // lower tails are held to it down to this
  double high;         // and no lattice is refined for an upper tail below this
  double end;          // the upper tail at which the table ends
  double noise;        // what rounding adds to that of the last FFT
  std::size_t points;  // of a tier's first lattice
  double growth;       // of the work, when the step is halved
  double work;         // the most that one lattice may take
};
constexpr Goals kAdditive{1e-6, 1e-3, 1e-9, 1e-14, 0, 512, 2, 1.1e6};
constexpr Goals kJoint{1e-4, 1e-2, 1e-7, 1e-10, 2e-13, 256, 4, 2.2e6};
// A smooth law may take so many times the work, since one more halving of the
// step then settles it.
constexpr double kSmoothWork = 4;
// After a first lattice of more work than this, the next would take a second.
// Its error then comes from a coarser one.
constexpr double kDearWork = 5e6;

// How often a tier's step may be halved, unless that can make it exact.
constexpr int kMostRounds = 8;
// -log |z|^top, for a lower tail and for an upper one.
constexpr double kLowerDamping = 8, kUpperDamping = 5.5;

class Tiers {
 public:
  Tiers(const Tree& tree, const ClaimsTotal& total, const TableGoal& goal,
        const EngineOptions& options);
  TailNodes nodes();
  const Goals& goals() const { return goals_; }

 private:
  // What the lattices of a tier share. Each reaches a third of the period.
  struct Plan {
    double period;
    double damping;  // -log |z|^top
    std::vector<double> suspects{};
    double noise = 0;  // of the last lattice read, before it was undamped

    double top() const { return period / 3; }
  };
  Plan plan(double top, double tail) const;
  TailNodes read(Plan& plan, std::size_t points, int fineness);
  // Up to the top, and with the error of aliasing.
  static TailNodes finished(TailNodes nodes, const Plan& plan);
  // Made fine enough in its upper half.
  TailNodes tier(Plan& plan);
  bool holds(const TailNode& node, const Plan& plan) const;
  bool settled(const TailNodes& nodes, const Plan& plan) const;
  // Nodes with the error that the second lattice of C leaves; none if that is
  // too much.
  TailNodes error_of_c(Plan plan, std::size_t points, const TailNodes& coarse);
  // For one lattice. Once those before it have taken the work of two, or of six
  // where only R is refined, it is an eighth.
  double allowed_work(bool only_r) const {
    return goals_.work / (work_ > (only_r ? 6 : 2) * goals_.work ? 8 : 1);
  }
  double scale() const { return std::isnan(positive_) ? 1 : positive_; }

  ClaimsTotal total_;
  double greatest_, reach_;
  EngineOptions options_;
  bool joint_;
  Goals goals_;
  TotalTransform transform_;
  double positive_;
  double doubt_;
  double mean_, deviation_;  // without rare claims
  Landmarks landmarks_;
  double work_ = 0;
};

Tiers::Tiers(const Tree& tree, const ClaimsTotal& total, const TableGoal& goal,
             const EngineOptions& options)
    : total_(total),
      greatest_(tree->greatest_total()),
      reach_(goal.reach),
      options_(options),
      joint_(total.term.has_value()),
      goals_(goal.error < kJoint.error && !joint_ ? kAdditive : kJoint),
      transform_(total, goals_.end / 10, *options.workers),
      positive_(transform_.positive()),
      doubt_(tree->doubt().survival) {
  if (!joint_) goals_.growth = kAdditive.growth;
  goals_.work *= goal.effort * (transform_.smooth() ? kSmoothWork : 1);
  const Payment each =
      joint_ ? Payment::sum({{1, total.kept}, {1, total.term->each}})
             : total.kept;
  const auto [mean, variance, skew] =
      total.claims->sketch(each, true)->cumulants();
  mean_ = mean;
  deviation_ = std::sqrt(variance);
  if (tree->traits().shocked) doubt_ += goals_.end / 10;
  landmarks_ = Landmarks(total, mean_ / 1e9);
}

// A lower tail needs more damping than an upper one, which pays for it in
// rounding.
Tiers::Plan Tiers::plan(double top, double tail) const {
  const double unit = landmarks_.unit(top / (joint_ ? 150 : 10000));
  const double period =
      unit * std::exp2(std::ceil(std::log2(3 * top / unit) - 1e-9));
  return {period, tail > 0.01 && !joint_ ? kLowerDamping : kUpperDamping,
          landmarks_.up_to(0.4 * period)};
}

TailNodes Tiers::read(Plan& plan, std::size_t points, int fineness) {
  const double tilt = -plan.damping / plan.top();
  const Lattice lattice(tilt, plan.period, points);
  const double end = plan.top() + kReadingMargin * lattice.step();
  Spectrum spectrum = transform_.growth(lattice, end, fineness);
  work_ += transform_.work();
  double squares = 0;
  for (std::size_t m = 0; m < spectrum.size(); ++m) {
    spectrum[m] /= lattice.growth()[m];
    squares += squared_size(spectrum[m]);
  }
  plan.noise =
      16 * kEpsilon * std::sqrt(squares) / static_cast<double>(spectrum.size());
  const Lattice::Sequence damped(lattice, std::move(spectrum), 0, end);
  std::vector<double> tails(static_cast<std::size_t>(end / lattice.step()));
  for (std::size_t k = 0; k < tails.size(); ++k)
    tails[k] = damped[static_cast<std::int64_t>(k)] * std::exp(-tilt * end);
  const double grain = landmarks_.grain();
  if (grain > 0) {
    TailNodes steps = read_steps(tails, lattice.step());
    if (!steps.empty()) return steps;
  }
  TailNodes nodes =
      read_smooth(tails, lattice.step(), plan.suspects, goals_.error);
  // Steps that are finer than the lattice are missed by half their height.
  for (TailNode& node : nodes) {
    if (grain > 0)
      node.error = grain / 2 * std::abs(interpolate(nodes, node.at)[1]);
  }
  if (!std::isnan(positive_)) {
    // What the lattice misses at 0 is the error just above it.
    const double missed = std::abs(nodes[0].tail - positive_);
    nodes[0] = {0, positive_, true};
    const double at = lattice.step();
    nodes.insert(nodes.begin() + 1,
                 {at, interpolate(nodes, at)[0], false, 0, missed});
  }
  return nodes;
}

bool Tiers::holds(const TailNode& node, const Plan& plan) const {
  const double smaller =
      std::min(node.tail, std::max(1 - node.tail, goals_.low));
  return node.error <=
         goals_.error / 2 * std::max(smaller, 0.0) + goals_.noise * scale() +
             plan.noise * std::exp(plan.damping * node.at / plan.top());
}

bool Tiers::settled(const TailNodes& nodes, const Plan& plan) const {
  return std::all_of(nodes.begin(), nodes.end(), [&](const TailNode& node) {
    return node.at <= plan.top() / 2 || node.at > plan.top() ||
           node.tail < goals_.high * scale() || holds(node, plan);
  });
}

TailNodes Tiers::error_of_c(Plan plan, std::size_t points,
                            const TailNodes& coarse) {
  TailNodes nodes = read(plan, points, 1);
  const std::vector<double> change = changes(nodes, coarse);
  // It must leave half of what is allowed to R.
  for (std::size_t i = 0; i < nodes.size(); ++i)
    nodes[i].error = 2 * kLeastLeft * change[i];
  if (!settled(nodes, plan)) return {};
  for (TailNode& node : nodes) node.error /= 2;
  return nodes;
}

TailNodes Tiers::finished(TailNodes nodes, const Plan& plan) {
  while (nodes.back().at > plan.top()) nodes.pop_back();
  const double aliased =
      std::exp(-3 * plan.damping) * std::abs(nodes.back().tail);
  for (TailNode& node : nodes) node.error += aliased;
  return nodes;
}

TailNodes Tiers::tier(Plan& plan) {
  const double top = plan.top();
  const double most_size =
      options_.grid_megabytes * 1e6 / (6 * sizeof(Complex));
  // Claims below the step add about mean step^3 to the fourth cumulant.
  const double narrow =
      1.5 * deviation_ * std::cbrt(goals_.error * deviation_ / mean_);
  std::size_t points = goals_.points;
  while (mean_ > top / 4 && mean_ < 1.2 * top &&
         static_cast<double>(points) <
             std::min({plan.period / narrow / 2, most_size / 16, 65536.0}))
    points *= 2;
  TailNodes coarse = read(plan, points, 0);
  if (transform_.work() > kDearWork) {
    add_changes(coarse, read(plan, points / 2, -1), top, 0);
    return finished(std::move(coarse), plan);
  }
  // In two dimensions, the lattice of C is often fine enough long before that
  // of R. It is then left as it is, with this error.
  TailNodes left_over;
  double last = 0;
  for (int round = 1;; ++round) {
    points *= 2;
    TailNodes fine = read(plan, points, left_over.empty() ? round : 1);
    const double round_work = transform_.work(), round_size = transform_.size();
    last = add_changes(fine, coarse, top, last);
    for (TailNode& node : fine) node.error += error_near(left_over, node.at);
    bool done = settled(fine, plan);
    if (!done && joint_ && round == 1 &&
        kAdditive.growth * round_work <= allowed_work(true))
      left_over = error_of_c(plan, points / 2, coarse);
    const double growth = left_over.empty() ? goals_.growth : kAdditive.growth;
    const double allowed = allowed_work(!left_over.empty());
    done = done || (round >= kMostRounds && !(landmarks_.grain() > 0)) ||
           growth * round_work > allowed || growth * round_size > most_size;
    if (done) return finished(std::move(fine), plan);
    coarse = std::move(fine);
  }
}

TailNodes Tiers::nodes() {
  if (positive_ == 0) return {{0, 0, true}, {1, 0, true}};
  const double typical = mean_ > 0 ? mean_ + 3 * deviation_ : 1;
  const double greatest =
      std::min({1.01 * greatest_, 1.01 * std::max(reach_, typical), 1e290});
  double top = std::min(4 * typical, greatest);
  for (; top < greatest; top = std::min(8 * top, greatest)) {
    Plan trial = plan(top, 0);
    trial.suspects.clear();
    if (!(interpolate(read(trial, goals_.points / 2, 0), top)[0] >
          goals_.end * scale()))
      break;
  }
  TailNodes all;
  double tail = 0;
  while (true) {
    Plan own = plan(top, tail);
    TailNodes lower = tier(own);
    double unsure = -1;  // the last node of the lower half that misses the goal
    for (const TailNode& node : lower) {
      if (node.at <= own.top() / 2 && !holds(node, own)) unsure = node.at;
    }
    top = std::clamp(unsure, own.top() / 32, own.top() / 2);
    tail = interpolate(lower, top / 4)[0];
    join(lower, own.top(), all);
    all = std::move(lower);
    if (unsure < 0 || top < 1e-12 * typical ||
        (work_ > 3 * goals_.work && top < typical / 100))
      break;
  }
  for (TailNode& node : all) {
    const double smaller =
        std::clamp(std::min(node.tail, 1 - node.tail), 0.0, 1.0);
    node.error += doubt_ + goals_.error / 100 * smaller;
  }
  return all;
}

}  // namespace

Table lattice_table(const Tree& tree, const ClaimsTotal& total,
                    const TableGoal& goal, const EngineOptions& options) {
  Tiers tiers(tree, total, goal, options);
  const Goals& goals = tiers.goals();
  Quality quality = kTabled;
  quality.add({Route::kTable, goals.error, goals.error * goals.low});
  // A large mixture stands for a sample, and its lattices run into the cap on
  // work.
  constexpr double kMixtureTarget = 1e-3;
  if (tree->traits().scenarios > kFewScenarios)
    quality.add({Route::kTable, kMixtureTarget});
  return make_table(tiers.nodes(), tree, quality);
}

}  // namespace nefrisk
