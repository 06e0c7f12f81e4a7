// The part of Planner that makes and keeps the table of a node.
#include "claim/layer.h"
#include "claim/mixture.h"
#include "claim/shifted.h"
#include "model/treaties.h"
#include "numeric/kept.h"
#include "plan/planner.h"
#include "total/blur.h"
#include "total/largest.h"
#include "total/smooth.h"
#include "total/tiers.h"

namespace nefrisk {
namespace {

// The log odds at which a smoothed total is lost in rounding.
constexpr double kFarOdds = 32;
// The most claims' transforms that a lattice of two dimensions may take.
constexpr double kMostJointLeaves = 64;
// The nodes of the tables that are kept, each of which counts for a thousand
// more.
constexpr std::size_t kKeptNodes = 1000000;

// The tree as lattices take it, if they do.
std::optional<ClaimsTotal> claims_total(const Tree& tree) {
  if (tree->traits().additive) return ClaimsTotal{tree};
  const std::vector<Term>* terms = terms_of(tree);
  if (terms == nullptr || terms->size() != 2 ||
      !(terms->front().annual == Payment()) ||
      !tree->child()->traits().additive ||
      tree->traits().leaves > kMostJointLeaves)
    return std::nullopt;
  return ClaimsTotal{tree->child(), terms->front().each, terms->back()};
}

// Is it the largest of some flat branches and some single claims?
bool has_closed_largest(const Tree& tree) {
  const auto closed = [](const Tree& own) {
    return own->traits().flat || own->traits().single;
  };
  return is_largest(tree) && is_sum(tree->child()) &&
         std::all_of(tree->child()->children().begin(),
                     tree->child()->children().end(), closed);
}

bool is_small_mixture(const Tree& tree) {
  return weights_of(tree) != nullptr &&
         tree->children().size() <= kFewScenarios;
}

// The table from each side of a bracket.
template <class Make>
Table table_from(const Bracket& trees, const Quality& quality, Make make) {
  Table table = make(trees[0]);
  if (trees[1] != trees[0]) table.raised = make(trees[1]).raised;
  table.quality.add(quality);
  return table;
}

}  // namespace

bool Planner::needs_sampling(const Tree& tree) {
  if (claims_total(tree)) return false;
  if (const auto terms = annual_terms_of(tree))
    return needs_sampling(terms->total);
  if (!is_sum(tree) && severity_of(tree) == nullptr &&
      fixed_of(tree) == nullptr && !has_closed_largest(tree) &&
      !is_small_mixture(tree))
    return true;
  return std::any_of(tree->children().begin(), tree->children().end(),
                     needs_sampling);
}

Table Planner::table(const Tree& tree, double reach) {
  if (sums_samples_ && !std::exchange(settling_, true)) settle_sampling();
  if (const auto terms = annual_terms_of(tree)) {
    const Payment& annual = terms->annual;
    Table own = table(terms->total,
                      annual.most() < kInf ? annual.knots().back() : kInf);
    own.best = paid(own.best, annual);
    own.raised = paid(own.raised, annual);
    return own;
  }
  if (const std::vector<Fixed>* fixed = fixed_of(tree)) {
    Table own = table(tree->child());
    own.best = shifted(own.best, sum_of(*fixed));
    own.raised = shifted(own.raised, sum_of(*fixed));
    return own;
  }
  if (is_small_mixture(tree)) {
    std::array<std::vector<Component>, 2> laws;
    Table all;
    for (const Tree& child : tree->children()) {
      const Table own = table(child, reach);
      const double log_weight = std::log((*weights_of(tree))[laws[0].size()]);
      laws[0].push_back({own.best, log_weight});
      laws[1].push_back({own.raised, log_weight});
      all.quality.add(own.quality);
      all.nodes += own.nodes;
    }
    return {mixture(laws[0]), mixture(laws[1]), all.quality, all.nodes};
  }
  if (const Segment* s = segment_of(tree);
      s != nullptr && s->count->least() == 1 && s->count->most() == 1)
    return {s->claim, s->claim};
  if (!claims_total(tree) || severity_of(tree) != nullptr) reach = kInf;
  return kept(tree, reach, [&] { return make_table(tree, reach); });
}

Table Planner::kept(const Tree& tree, double way,
                    const std::function<Table()>& make) {
  static Kept<Table> all(kKeptNodes);
  std::uint64_t key = tree->traits().key;
  if (key == 0) {
    const std::tuple place{tree, way, effort_};
    const auto own = unkeyed_.find(place);
    return own != unkeyed_.end() ? own->second : unkeyed_[place] = make();
  }
  for (const double number :
       {way, aim_, effort_, needs_sampling(tree) ? sampled_aim_ : 0,
        options_.grid_megabytes})
    key = with_number(key, number);
  return all.get(key, make, [](const Table& own) { return own.nodes + 1000; });
}

Table Planner::make_table(const Tree& tree, double reach) {
  if (severity_of(tree) != nullptr) return severity_table(tree);
  Quality quality;
  if (has_closed_largest(tree)) {
    return table_from(
        for_engine(tree->child(), quality), quality, [](const Tree& side) {
          const Claim law = largest_law(ShockedSegments(side).loss());
          return Table{law, law};
        });
  }
  const Bracket trees =
      is_sum(tree) ? for_engine(tree, quality) : Bracket{tree, tree};
  if (!claims_total(trees[0])) return sampled(tree, sampled_aim_);
  return table_from(trees, quality, [&](const Tree& side) {
    return lattice_table(side, *claims_total(side), {aim_, reach, effort_},
                         options_);
  });
}

Table Planner::severity_table(const Tree& tree) {
  if (tree->greatest_total() == 0) return table(tree->child());
  const Factor& factor = *severity_of(tree);
  Quality quality;
  if (factor.width() < kLeastBlur) {
    return table_from(
        for_engine(tree->child(), quality), quality, [&](const Tree& side) {
          return deep_table(
              tree->over({side}),
              {options_.name, options_.grid_megabytes, options_.workers});
        });
  }
  return table_from(
      for_blur(tree->child(), quality), quality, [&](const Tree& side) {
        return smooth_table(tree->over({side}), *blur(factor, side, 0),
                            kFarOdds, aim_ / 4);
      });
}

Bracket Planner::for_engine(const Tree& tree, Quality& quality) {
  return with_tables(tree, quality, [this](const Tree& own) {
    return is_sum(own) ? std::nullopt : std::optional(table(own));
  });
}

Bracket Planner::for_blur(const Tree& tree, Quality& quality) {
  if (frequency_of(tree) != nullptr && !tree->traits().covered)
    return {tree, tree};
  return for_engine(tree, quality);
}

Bracket Planner::without_covers(const Tree& tree, Quality& quality,
                                bool moments) {
  // Many children would each need a table of their own.
  const auto has_moments = [](const Tree& own) {
    const auto plain = [](const Tree& child) {
      return !child->traits().covered;
    };
    return fixed_of(own) != nullptr || is_small_mixture(own) ||
           (weights_of(own) != nullptr &&
            std::all_of(own->children().begin(), own->children().end(), plain));
  };
  return with_tables(tree, quality, [&](const Tree& own) {
    const bool open = !own->traits().covered || is_sum(own) ||
                      severity_of(own) != nullptr ||
                      (moments && has_moments(own));
    return open ? std::nullopt : std::optional(table(own));
  });
}

}  // namespace nefrisk
