#include "simulate/estimate.h"

#include <memory>

#include "model/treaties.h"
#include "numeric/error.h"
#include "simulate/common_tilt.h"
#include "simulate/count_tilt.h"
#include "simulate/crude.h"
#include "simulate/largest_claim.h"
#include "simulate/pooling.h"
#include "simulate/shock_mixture.h"
#include "simulate/tilt_mixture.h"
#include "simulate/year_sampler.h"

namespace nefrisk {
namespace {

constexpr double kFirstSamples = 1024;
constexpr double kFewHits = 30;
constexpr double kLongRun = 1e4;  // samples

// `loss` has the segments of the tree, without its shocks.
std::unique_ptr<Estimator> make_estimator(const Tree& tree, const Loss& loss,
                                          double x, const std::string& method,
                                          Goal goal) {
  const Segment& first = loss.segments()[0];
  const bool single = loss.size() == 1 && loss.separable(0);
  if (tree->traits().covered && method != "common_tilt")
    return std::make_unique<CoveredYears>(tree, x, method == "is");
  if (method == "mc") {
    return std::make_unique<Crude>(
        tree, x, std::isnan(goal.samples) ? 1e6 : goal.samples);
  }
  if (method == "common_tilt") {
    if (loss.size() == 1 && first.nef && !tree->traits().shocked &&
        !tree->traits().covered)
      return std::make_unique<CommonTilt>(first, x);
    throw nefrisk_error(
        "`method = \"common_tilt\"` needs one segment with gamma, inverse "
        "Gaussian or stable claims, and no layer, shock or treaty. Use `method "
        "= "
        "\"is\"`.");
  }
  if (tree->traits().shocked) return std::make_unique<ShockMixture>(tree, x);
  if (single && first.nef) return std::make_unique<CountTilt>(first, x);
  if (single && first.claim->tail(x) > 1e-280) {
    auto heavy = std::make_unique<LargestClaim>(first, x);
    if (heavy->suits()) return heavy;
  }
  return std::make_unique<TiltMixture>(loss, x);
}

class Run {
 public:
  Run(const Estimator& estimator, double first_samples, std::uint64_t seed,
      Workers& workers)
      : estimator_(&estimator),
        traits_(estimator.traits()),
        tally_(static_cast<std::size_t>(
            traits_.stratified ? std::clamp(first_samples / 8, 1.0, 128.0)
                               : 1)),
        seed_(seed),
        workers_(&workers) {}

  double cost() const { return traits_.cost; }

  // Chunks are merged in order, a round at a time, so that neither the result
  // depends on the threads nor the memory on the samples. Progress is measured
  // against the samples that are `expected` in the end.
  void sample_until(double samples, double expected) {
    constexpr std::size_t kRound = 256;
    const auto chunk =
        static_cast<std::size_t>(std::max(1.0, 8192 / traits_.cost));
    const auto end = static_cast<std::size_t>(samples);
    while (taken_ < end) {
      const std::size_t tasks =
          std::min(kRound, (end - taken_ + chunk - 1) / chunk);
      std::vector<Tally> tallies(tasks, Tally(0));
      workers_->run(tasks, [&](std::size_t task) {
        const std::size_t first = taken_ + task * chunk;
        Stream stream(derive_seed(seed_, first));
        Tally tally(tally_.strata().size());
        estimator_->sample(first, std::min(chunk, end - first), stream,
                           *workers_, tally);
        tallies[task] = std::move(tally);
        workers_->set_progress(static_cast<double>(first) / expected);
      });
      for (const Tally& tally : tallies) tally_.merge(tally);
      taken_ = std::min(end, taken_ + tasks * chunk);
    }
  }

  Estimate estimate() const {
    const auto samples = static_cast<double>(taken_);
    const auto strata = static_cast<double>(tally_.strata().size());
    double mean = 0;
    double variance = 0;
    double all_sums = 0;
    double all_squares = 0;
    for (const auto& [count, sum, squares] : tally_.strata()) {
      all_sums += sum;
      all_squares += squares;
      mean += sum / count / strata;
      const double spread = std::max(0.0, squares - sum * (sum / count));
      variance +=
          count > 1 ? spread / (count - 1) / count / square(strata) : kInf;
    }
    // Strata can all look constant while one sample in a run would differ.
    if (traits_.stratified) variance += square(mean / samples);
    variance += square(mean * kEpsilon * traits_.log_unit);
    Estimate result{traits_.log_unit + std::log(std::max(mean, 0.0)),
                    mean > 0 ? std::sqrt(variance) / mean : kInf, samples};
    if (std::isnan(traits_.log_positive)) {
      if (!(mean > 0 && all_squares > 0)) return result;
      result.hits = all_sums * (all_sums / all_squares);
      result.largest_share = tally_.largest() / samples / mean;
      return result;
    }
    const double log_error = traits_.log_unit + std::log(variance) / 2;
    result.log =
        traits_.log_positive + log1m_exp(result.log - traits_.log_positive);
    result.relative_error = std::exp(log_error - result.log);
    result.hits = samples;
    return result;
  }

 private:
  const Estimator* estimator_;
  Estimator::Traits traits_;
  Tally tally_;
  std::uint64_t seed_;
  Workers* workers_;
  std::size_t taken_ = 0;
};

Estimate sample_to_error(Run& run, double target) {
  const double most = kMostWork / run.cost();
  double expected = most;
  for (double samples = std::clamp(most, 32.0, kFirstSamples);;) {
    check_work(samples * run.cost());
    run.sample_until(samples, expected);
    Estimate result = run.estimate();
    if (!(result.log < kInf) ||
        (result.relative_error <= target && result.hits >= kFewHits))
      return result;
    const double needed =
        samples * std::max(square(result.relative_error / target),
                           kFewHits / result.hits);
    // Even with three more hits than were seen, the goal may be out of reach.
    const double at_best = result.hits > 0
                               ? needed * result.hits / (result.hits + 3)
                               : samples / (3 * square(target));
    result.capped =
        samples >= most || (at_best > 2 * most && samples >= most / 400);
    if (result.capped) return result;
    const double next = needed < 16 * samples && result.hits >= kFewHits
                            ? std::max(1.02 * needed, 1.05 * samples)
                            : 8 * samples;
    samples = std::ceil(std::min(next, most));
    expected = needed < most ? std::max(needed, samples) : most;
  }
}

Estimate run_to_goal(Estimator& estimator, Goal goal, std::uint64_t seed,
                     Workers& workers) {
  // Weights are differences of logarithms as large as this one.
  if (!(estimator.traits().log_unit > -1e12)) throw TooFarOut();
  const bool fixed = !std::isnan(goal.samples);
  const double affordable = kMostWork / estimator.traits().cost;
  const double planned = fixed ? goal.samples : 4 / square(goal.relative_error);
  if (std::min(planned, affordable) >= kLongRun) {
    workers.run(1, [&](std::size_t /*task*/) {
      Stream stream(derive_seed(~seed, 0));
      estimator.tune(stream, workers);
    });
  }
  Run run(estimator,
          fixed ? goal.samples : std::clamp(affordable, 32.0, kFirstSamples),
          seed, workers);
  if (!fixed) return sample_to_error(run, goal.relative_error);
  check_work(goal.samples * run.cost());
  run.sample_until(goal.samples, goal.samples);
  return run.estimate();
}

// Either one claim is past the cap, or the capped claims obey Chernoff's bound.
double log_tail_bound(const Loss& loss, double x) {
  const Tilting tilting(loss, x);
  double log_bound =
      x > tilting.mean() ? tilting.saddlepoint(x, true).log_bound : 0;
  for (const Segment& s : loss.segments()) {
    if (s.nef) continue;
    log_bound =
        log_add(log_bound, std::log(s.count->mean() * s.claim->tail(x)));
  }
  return std::min(log_bound, log1m_exp(loss.log_zero()));
}

// Each child of a mixture is a stratum, with an equal share of the samples.
Estimate by_child(const Tree& tree, double x, Goal goal, std::uint64_t seed,
                  Workers& workers) {
  const std::vector<double>& weights = *weights_of(tree);
  const auto size = static_cast<double>(weights.size());
  std::vector<Estimate> all;
  Estimate sum{-kInf};
  sum.log_bound = -kInf;
  for (const Tree& child : tree->children()) {
    const Goal own{std::isnan(goal.samples)
                       ? kNaN
                       : std::max(std::floor((goal.samples +
                                              static_cast<double>(all.size())) /
                                             size),
                                  2.0),
                   goal.relative_error};
    const double log_weight = std::log(weights[all.size()]);
    Estimate& found = all.emplace_back(Estimate{-kInf});
    if (x >= child->greatest_total()) continue;
    found = estimate_tail(child, x, "is", own, derive_seed(seed, all.size()),
                          workers);
    sum.log = log_add(sum.log, found.log += log_weight);
    sum.log_bound =
        log_add(sum.log_bound, log_weight + std::min(found.log_bound, 0.0));
    sum.samples += found.samples;
  }
  double variance = 0, per_hit = 0;
  for (const Estimate& own : all) {
    const double share = own.log > -kInf ? std::exp(own.log - sum.log) : 0;
    if (share == 0) continue;
    variance += square(share * own.relative_error);
    per_hit += square(share) / own.hits;
    sum.largest_share = std::max(sum.largest_share, share * own.largest_share);
  }
  sum.relative_error = per_hit > 0 ? std::sqrt(variance) : kInf;
  sum.hits = per_hit > 0 ? 1 / per_hit : 0;
  sum.capped =
      std::isnan(goal.samples) && !(sum.relative_error <= goal.relative_error);
  return sum;
}

}  // namespace

void check_work(double work) {
  if (work <= kMostAskedWork) return;
  throw nefrisk_error(
      "This needs over 1e12 draws, which is the limit. Ask for fewer, or use a "
      "numerical method such as `ploss()`.");
}

Estimate estimate_tail(const Tree& tree, double x, const std::string& method,
                       Goal goal, std::uint64_t seed, Workers& workers) {
  if (const auto terms = annual_terms_of(tree); terms && method == "is") {
    if (const Payment::Stretch* s = terms->annual.past(fuzzed(x)))
      return estimate_tail(terms->total, s->amount(x), method, goal, seed,
                           workers);
  }
  if (const auto* fixed = fixed_of(tree); fixed && x > sum_of(*fixed))
    return estimate_tail(tree->child(), x - sum_of(*fixed), method, goal, seed,
                         workers);
  if (weights_of(tree) != nullptr && method == "is" &&
      tree->children().size() <= kFewScenarios)
    return by_child(tree, x, goal, seed, workers);
  const std::vector<Segment> segments = ShockedSegments(tree).segments;
  const bool plain = !tree->traits().shocked && !tree->traits().covered;
  const Loss loss(plain && method == "is" ? pooled(segments) : segments);
  // Where a bounded count of capped claims can only just reach x, a scheme's
  // tilt grows until its weights are lost. Whole years serve any model.
  const bool fragile = method == "is" && loss.confined() && !loss.closed();
  Estimate result{kNaN};
  try {
    result = run_to_goal(*make_estimator(tree, loss, x, method, goal), goal,
                         seed, workers);
  } catch (const TooFarOut& error) {
    if (!fragile) throw nefrisk_error(error.what());
  }
  if (!(result.log < kInf) && method == "is") {
    CoveredYears years(tree, x, true);
    result = run_to_goal(years, goal, seed, workers);
  }
  // A cover is at most the total under it. With shocks, only Markov's bound is
  // at hand.
  if (result.hits < kFewHits && tree->traits().fluid)
    result.log_bound = tree->traits().shocked
                           ? std::min(0.0, log_ratio(loss.mean(), x))
                           : log_tail_bound(loss, x);
  return result;
}

}  // namespace nefrisk
