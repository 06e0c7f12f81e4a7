#include "plan/engines.h"

#include <utility>

#include "exact/inversion/inversion.h"
#include "exact/one_claim.h"
#include "exact/quadrature/quadrature_engine.h"
#include "exact/questions.h"
#include "exact/shock/frequency.h"
#include "exact/shock/severity.h"
#include "model/treaties.h"
#include "total/bracketed.h"
#include "total/largest.h"
#include "total/smooth.h"

namespace nefrisk {
namespace {

// The log odds to which a deep table goes, and what it may add to their error.
// The total under the shock must be known further out.
constexpr double kDeepOdds = 40, kInnerOdds = 64;
constexpr double kDeepTolerance = 2e-8;

std::unique_ptr<Engine> make_engine(const Loss& loss,
                                    const EngineOptions& options) {
  const std::string& name = options.name;
  Workers& workers = *options.workers;
  const Segment& first = loss.segments()[0];
  if (name == "auto" && loss.size() == 1 && first.count->most() == 1)
    return std::make_unique<OneClaim>(first.claim, first.count->log_zero(),
                                      workers);
  if (name == "auto" && !loss.closed() && QuadratureEngine::suits(loss))
    return std::make_unique<QuadratureEngine>(loss, options);
  if (name == "grid" || !loss.closed()) {
    return std::make_unique<GridEngine>(loss, workers, options.grid_megabytes,
                                        options.repeated, options.enough);
  }
  auto method = Inversion::Method::kBest;
  if (name == "integral") method = Inversion::Method::kIntegral;
  if (name == "series") method = Inversion::Method::kSeries;
  return std::make_unique<Inversion>(loss, workers, method);
}

std::unique_ptr<Answers> flat_answers(const Tree& tree,
                                      const EngineOptions& options) {
  const ShockedSegments flat(tree);
  return std::make_unique<Questions>(
      flat.loss(), flat.parts,
      [&](const Loss& loss) { return make_engine(loss, options); });
}

// The first frequency shock on other shocks that only sums lie above.
Tree nested_frequency(const Tree& tree) {
  if (tree->traits().flat) return nullptr;
  if (frequency_of(tree) != nullptr) return tree;
  if (!is_sum(tree)) return nullptr;
  for (const Tree& child : tree->children()) {
    if (Tree found = nested_frequency(child)) return found;
  }
  return nullptr;
}

Tree replaced(const Tree& tree, const Tree& old, const Tree& by) {
  if (tree == old) return by;
  if (!is_sum(tree)) return tree;
  return tree->over_each(
      [&](const Tree& own) { return replaced(own, old, by); });
}

bool has_severity(const Tree& tree) {
  return severity_of(tree) != nullptr ||
         std::any_of(tree->children().begin(), tree->children().end(),
                     has_severity);
}

// It has the same atom at zero, which is found far faster.
Tree without_severity(const Tree& tree) {
  return severity_of(tree) != nullptr ? without_severity(tree->child())
                                      : tree->over_each(without_severity);
}

// The largest of a tree's claims, as a tree of one claim; null if that is not
// known. A payment or a factor keeps the order of claims, so it can come last.
Tree largest_form(const Tree& tree) {
  if (tree->traits().flat) {
    return one_claim(largest_law(ShockedSegments(tree).loss()),
                     tree->traits().part, largest_tree(tree)->traits().key);
  }
  if (tree->traits().single) return tree;
  if (is_sum(tree) || weights_of(tree) != nullptr) {
    std::vector<Tree> children;
    for (const Tree& child : tree->children()) {
      children.push_back(
          is_sum(tree) && child->traits().flat ? child : largest_form(child));
      if (!children.back()) return nullptr;
    }
    const Tree each = tree->over(std::move(children));
    return is_sum(tree) ? largest_tree(each) : each;
  }
  const Payment* each = per_claim_of(tree);
  if (each == nullptr && severity_of(tree) == nullptr) return nullptr;
  const Tree under = largest_form(tree->child());
  if (!under) return nullptr;
  return each != nullptr ? reinsured(under, {{Payment(), *each}}, false)
                         : tree->over({under});
}

}  // namespace

Bracket with_tables(
    const Tree& tree, Quality& quality,
    const std::function<std::optional<Table>(const Tree&)>& table) {
  if (tree->traits().flat) return {tree, tree};
  if (const std::optional<Table> own = table(tree)) {
    quality.add(own->quality);
    // One tree has a table for each aim.
    std::uint64_t key = tree->traits().key;
    for (const double number : {own->quality.target, own->quality.years,
                                static_cast<double>(own->nodes)})
      key = with_number(key, number);
    return {one_claim(own->best, tree->traits().part, key),
            one_claim(own->raised, tree->traits().part, with_number(key, 1))};
  }
  std::array<std::vector<Tree>, 2> children;
  for (const Tree& child : tree->children()) {
    const Bracket own = with_tables(child, quality, table);
    for (const std::size_t side : {0, 1}) children[side].push_back(own[side]);
  }
  if (children[0] == tree->children()) return {tree, tree};
  return {tree->over(children[0]), tree->over(children[1])};
}

std::unique_ptr<Answers> engine_answers(const Tree& tree,
                                        const EngineOptions& options) {
  if (tree->traits().flat) return flat_answers(tree, options);
  EngineOptions inner = options;
  inner.repeated = true;
  if (const Factor* factor = severity_of(tree)) {
    return std::make_unique<SeverityAverage>(
        *factor, tree->child(), engine_answers(tree->child(), inner),
        *options.workers);
  }
  if (const Tree shocked = nested_frequency(tree)) {
    const auto given = [tree, shocked, inner](double factor) {
      return engine_answers(
          replaced(tree, shocked, shocked->child()->exposed(factor)), inner);
    };
    FrequencyAverage::AtZero at_zero;
    if (has_severity(tree)) {
      at_zero = [tree, inner](bool lower) {
        return engine_answers(without_severity(tree), inner)
            ->tails({0}, lower)[0];
      };
    }
    return std::make_unique<FrequencyAverage>(
        *frequency_of(shocked), ShockedSegments(tree).part_means(), given,
        at_zero, *options.workers);
  }
  Quality quality;
  const auto [best, raised] = with_tables(tree, quality, [&](const Tree& own) {
    return is_sum(own) ? std::nullopt : std::optional(deep_table(own, options));
  });
  return bracketed(flat_answers(best, options), flat_answers(raised, options),
                   quality);
}

double log_zero_of(const Tree& tree, const EngineOptions& options) {
  return engine_answers(without_severity(tree), options)
      ->tails({0}, true)[0]
      .log;
}

bool averages_quickly(const Tree& tree) {
  return tree->traits().flat && ShockedSegments(tree).loss().closed();
}

bool answers_quickly(const Tree& tree) {
  // With fewer claims, their kinks show in the total.
  constexpr double kLogSmooth = -25;
  if (!tree->traits().flat) return false;
  const Loss loss = ShockedSegments(tree).loss();
  return loss.closed() || tree->traits().single ||
         (loss.log_zero() < kLogSmooth && QuadratureEngine::suits(loss));
}

// The average asks for many values, so a smooth total is tabulated first.
Table deep_table(const Tree& tree, const EngineOptions& options) {
  Tree source = tree;
  const Tree& total = tree->child();
  if (total->traits().flat && ShockedSegments(total).loss().closed()) {
    const Table inner = smooth_table(total, *flat_answers(total, options),
                                     kInnerOdds, kDeepTolerance);
    const double end = inner.best->upper_quantile(1e-25);
    if (inner.raised->tail(end) < 1.000001e-25)
      source = tree->over({one_claim(inner.best, 0)});
  }
  return smooth_table(tree, *engine_answers(source, options), kDeepOdds,
                      kDeepTolerance);
}

Tree with_largest_laws(const Tree& tree) {
  if (!tree->traits().covered) return tree;
  const Tree known = tree->over_each(with_largest_laws);
  const Tree largest =
      is_largest(known) ? largest_form(known->child()) : nullptr;
  return largest ? largest : known;
}

Tree with_quick_largest(const Tree& tree) {
  // A draw solves for a root, which takes about as long as so many claims.
  constexpr double kClaimsPerRoot = 400;
  if (tree->traits().additive) return tree;
  const ShockedSegments flat(tree);
  double claims = 0;
  for (std::size_t j = 0; j < flat.segments.size(); ++j)
    claims +=
        flat.weights[j] * (flat.segments[j].count->mean() - kClaimsPerRoot);
  return claims > 0 ? with_largest_laws(tree) : tree;
}

}  // namespace nefrisk
