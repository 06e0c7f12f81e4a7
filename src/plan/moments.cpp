// The part of Planner that finds means and other moments.
#include "claim/layer.h"
#include "model/programme.h"
#include "model/treaties.h"
#include "numeric/kept.h"
#include "plan/planner.h"
#include "total/transform.h"

namespace nefrisk {
namespace {

constexpr std::size_t kKeptMeans = 4096;

// The covers and plain trees in a sum, each under the frequency shocks above
// it.
std::vector<Tree> apart(const Tree& tree) {
  const Factor* factor = frequency_of(tree);
  const bool adds = is_sum(tree) || is_copula(tree) || factor != nullptr ||
                    severity_of(tree) != nullptr;
  if (!tree->traits().covered || !adds) return {tree};
  std::vector<Tree> parts;
  for (const Tree& child : tree->children()) {
    for (const Tree& part : apart(child))
      parts.push_back(
          with_frequency(part, factor != nullptr ? factor->variance() : 0));
  }
  return parts;
}

// Several terms, as trees to add and trees to take off. What is kept past an
// annual limit can be a very far premium, so it is the whole less the limited
// part.
std::array<std::vector<Tree>, 2> with_limited_terms(
    const Tree& gross, const std::vector<Term>& terms) {
  std::array<std::vector<Tree>, 2> sides;
  for (Term term : terms) {
    const Payment line = Payment::share(term.annual.steepest());
    const Payment rest = Payment::sum({{1, line}, {-1, term.annual}});
    if (rest.most() > 0 && rest.most() < kInf) {
      term.annual = rest;
      sides[1].push_back(reinsured(gross, {term}, false));
      term.annual = line;
    }
    sides[0].push_back(reinsured(gross, {term}, false));
  }
  return sides;
}

// For a tree whose only covers are mixtures and fixed amounts.
double log_zero(const Tree& tree, const EngineOptions& options) {
  if (!tree->traits().covered) return log_zero_of(tree, options);
  if (fixed_of(tree) != nullptr) return -kInf;
  const std::vector<double>* weights = weights_of(tree);
  double sum = weights != nullptr ? -kInf : 0;
  for (std::size_t i = 0; i < tree->children().size(); ++i) {
    const double own = log_zero(tree->children()[i], options);
    sum = weights != nullptr ? log_add(sum, own + std::log((*weights)[i]))
                             : sum + own;
  }
  return std::min(sum, 0.0);
}

// Has a flat tree more atoms than a table can tell apart?
bool is_lumpy(const Tree& tree) {
  constexpr std::size_t kFewAtoms = 6;
  return tree->traits().flat && heavy_atoms(tree, Payment()).size() > kFewAtoms;
}

// For a total X of at most `most`: E X^k is k (k - 1) times the integral of
// x^(k - 2) E(X - x)+, in which atoms are only kinks. The points crowd towards
// 0, and Simpson's rule is held against that on every other one.
Planner::Moments from_premiums(Answers& total, double most) {
  constexpr int kSteps = 128;
  std::vector<Layer> layers;
  layers.reserve(kSteps);
  for (int i = 0; i < kSteps; ++i)
    layers.push_back({most * square(1.0 * i / kSteps), kInf});
  const std::vector<LogValue> premiums = total.layers(layers);
  const double mean = std::exp(premiums[0].log);
  const auto rule = [&](int stride, double errors) {
    std::array<double, 2> raw{};
    for (int i = stride; i < kSteps; i += stride) {
      const auto& [log, error] = premiums[static_cast<std::size_t>(i)];
      const double weight = (i / stride % 2 == 1 ? 4 : 2) * stride * 2 * most *
                            i / (3.0 * kSteps * kSteps);
      const double term = weight * std::exp(log) * (1 + errors * error);
      raw = {raw[0] + 2 * term,
             raw[1] + 6 * term * layers[static_cast<std::size_t>(i)].retention};
    }
    return std::array{mean, raw[0] - square(mean),
                      raw[1] - mean * (3 * raw[0] - 2 * square(mean))};
  };
  Planner::Moments found{rule(1, 0), {}, total.tails({0}, true)[0].log};
  for (const std::size_t k : {1, 2}) {
    found.doubt.moments[k] = std::abs(rule(2, 0)[k] - found.cumulants[k]) +
                             std::abs(rule(1, 1)[k] - found.cumulants[k]);
  }
  return found;
}

// The cumulants of h(X) from the table's law of X, with its far tail put right.
// There h is a line, whose moments follow from the `exact` cumulants of X.
std::array<double, 3> anchored(const Claim& law, const Payment& h,
                               const std::array<double, 3>& exact) {
  const double knot = h.knots().back(), slope = h.rate_at(knot);
  const std::array<double, 3> own = paid(law, h)->cumulants();
  // The line's moments about the mean of h(X).
  const auto line = [&](const std::array<double, 3>& of) {
    const double gap = h(knot) + slope * (of[0] - knot) - own[0];
    const double variance = square(slope) * of[1];
    return std::array{
        gap, variance + square(gap),
        square(slope) * slope * of[2] + gap * (3 * variance + square(gap))};
  };
  const auto right = line(exact), tabled = line(law->cumulants());
  const double first = right[0] - tabled[0];
  const double second = own[1] + (right[1] - tabled[1]);
  const double third = own[2] + (right[2] - tabled[2]);
  return {own[0] + first, second - square(first),
          third - first * (3 * second - 2 * square(first))};
}

}  // namespace

LogValue Planner::mean(const Tree& tree, Quality& quality) {
  static Kept<std::pair<LogValue, Quality>> all(kKeptMeans);
  std::uint64_t key = tree->traits().key;
  for (const double number :
       {aim_, effort_, sampled_aim_, options_.enough, options_.grid_megabytes})
    key = with_number(key, number);
  const auto [found, its] = all.get(key, [&] {
    Quality own;
    LogValue value = find_mean(tree, own);
    if (falls_short(value.error, own))
      value = with_full_effort([&] { return find_mean(tree, own); });
    return std::pair(value, own);
  });
  quality.add(its);
  return found;
}

LogValue Planner::find_mean(const Tree& tree, Quality& quality) {
  if (tree->tail_index() <= 1) return {kInf};
  if (tree->traits().additive) {
    const auto [mean, error] = tree->paid_mean(Payment());
    return {std::log(mean), mean == 0 ? 0 : error / mean};
  }
  if (annual_terms_of(tree))
    return answers(tree, quality)->layers({{0, kInf}})[0];
  if (const std::vector<Fixed>* fixed = fixed_of(tree))
    return add(mean(tree->child(), quality), std::log(sum_of(*fixed)));
  LogValue sum;
  if (const std::vector<double>* weights = weights_of(tree)) {
    for (std::size_t i = 0; i < weights->size(); ++i) {
      const LogValue own = find_mean(tree->children()[i], quality);
      sum = plus(sum, {own.log + std::log((*weights)[i]), own.error});
    }
    return sum;
  }
  const auto difference = [&](const std::array<std::vector<Tree>, 2>& sides) {
    std::array<LogValue, 2> sums;
    for (const std::size_t side : {0, 1}) {
      for (const Tree& own : sides[side])
        sums[side] = plus(sums[side], mean(own, quality));
    }
    return subtract(sums[0], sums[1]);
  };
  if (const auto sides = summands(tree)) {
    if (sum = difference(*sides); sum.error < kSampledAim) return sum;
  }
  std::vector<Tree> parts = apart(tree);
  if (const std::vector<Term>* terms = terms_of(tree);
      terms && terms->size() > 1) {
    sum = difference(with_limited_terms(tree->child(), *terms));
    if (sum.error <= std::max(aim_, quality.target)) return sum;
    parts.clear();
    for (const Term& term : *terms)
      parts.push_back(reinsured(tree->child(), {term}, false));
  } else if (parts[0] == tree) {
    const Table own = table(tree);
    quality.add(own.quality);
    const double mean = own.best->mean();
    return {std::log(mean),
            mean == 0 ? 0 : std::abs(own.raised->mean() / mean - 1)};
  }
  sum = {};
  for (const Tree& part : parts) sum = plus(sum, mean(part, quality));
  return sum;
}

Planner::Moments Planner::moments() {
  // What an engine works to there, and the doubt about a variance that will do.
  constexpr double kEnough = 3e-5, kMostDoubt = 3e-4;
  if (const auto terms = annual_terms_of(tree_);
      terms && terms->annual.most() < kInf && is_lumpy(terms->total)) {
    Planner own(tree_, {options_.name, options_.grid_megabytes,
                        options_.workers, false, kEnough});
    Moments found = from_premiums(*own.answers(), tree_->greatest_total());
    if (found.doubt.moments[1] < kMostDoubt * found.cumulants[1]) {
      found.cumulants[0] = std::exp(mean(tree_, quality_).log);
      quality_.add(kTabled);
      return found;
    }
  }
  const auto [best, raised] = without_covers(tree_, quality_, true);
  Moments found{best->cumulants(), best->doubt(), log_zero(best, options_)};
  if (best == raised) return found;
  std::array<double, 3> others = raised->cumulants();
  if (const auto terms = annual_terms_of(tree_);
      terms && terms->annual.most() == kInf &&
      !terms->total->traits().covered) {
    const Table total = table(terms->total);
    const std::array<double, 3> exact = terms->total->cumulants();
    const auto own = anchored(total.best, terms->annual, exact);
    const auto other = anchored(total.raised, terms->annual, exact);
    for (std::size_t k = 1; k < others.size(); ++k) {
      if (!(std::abs(other[k] - own[k]) <
            std::abs(others[k] - found.cumulants[k])))
        continue;
      found.cumulants[k] = own[k];
      others[k] = other[k];
      found.doubt.moments[k] += terms->total->doubt().moments[k];
    }
  }
  for (std::size_t k = 1; k < others.size(); ++k) {
    if (found.cumulants[k] < kInf)
      found.doubt.moments[k] += std::abs(others[k] - found.cumulants[k]);
  }
  if (falls_short(found.doubt.moments[1] / found.cumulants[1], quality_))
    return with_full_effort([this] { return moments(); });
  found.cumulants[0] = std::exp(mean(tree_, quality_).log);
  return found;
}

}  // namespace nefrisk
