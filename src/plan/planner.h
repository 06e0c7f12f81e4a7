// The one place that picks a route for each node of a tree.
//
// A question about the whole goes, by the kind of its root:
//
//   flat            to an engine; see engines.h
//   annual terms    to the total that they are on; see total/mapped.h
//   fixed amounts   to the total under them; see total/on_top.h
//   mixture         to its children, if few or quick; see total/mixed.h
//   severity shock  to a smoothing of the total under it; see total/blur.h
//   sum             to an engine, with a table for each child that is not flat
//   any other       to its table
//
// What those miss goes on to other routes, of which the last is sampling; see
// routed.h. The table of a node comes from the first of these to apply:
//
//   annual terms    that of the total that they are on
//   fixed amounts   that of the total under them
//   mixture         those of its children, if they are few
//   severity shock  the smoothing, tabulated; see total/smooth.h
//   largest claim   a closed form; see total/largest.h
//   additive, or R + h(C) on an additive tree: lattices; see total/tiers.h
//   any other       simulated years; see total/sampled.h. A copula draws its
//                   lines from their tables.
//
// A table is made once, and kept for later questions. Those in a sum first get
// a part of the usual work, and all of it if an answer then misses its target.
#pragma once

#include <map>
#include <tuple>
#include <utility>

#include "plan/engines.h"
#include "total/ruin.h"
#include "total/sampled.h"

namespace nefrisk {

class Planner {
 public:
  // Tables that are sampled are held to `sampled_aim`.
  Planner(const Tree& tree, EngineOptions options,
          double sampled_aim = kSampledAim);

  // They must not outlive the planner.
  std::unique_ptr<Answers> answers() { return answers(tree_, quality_); }

  // Each part's mean over the worst outcomes, and the error aimed for.
  struct Contributions {
    std::vector<Approximation> shares;
    double target;
  };
  Contributions contributions(Level level);
  // The errors are absolute.
  std::vector<Approximation> ruin(Surplus surplus, bool continuous);
  // With each line of a copula as one claim, so that it can be drawn.
  Tree with_lines(const Tree& tree);

  struct Moments {
    std::array<double, 3> cumulants;
    Doubt doubt;
    double log_zero;
  };
  Moments moments();

  // The route of the whole total and then of each part in it, with the relative
  // error at its 99.5% point. If the parts have no routes of their own, there
  // is only the first.
  struct Part {
    Route route;
    double error;
  };
  std::vector<Part> parts();

  // Of all that has been asked. If it was sampled, the error is the whole's.
  Quality quality();
  // Has this model been sampled without the user being told? They now are.
  bool is_news() const;

 private:
  std::unique_ptr<Answers> answers(const Tree& tree, Quality& quality);
  std::unique_ptr<Answers> quick_answers(const Tree& tree, Quality& quality);
  std::unique_ptr<Answers> table_answers(const Table& table,
                                         Quality& quality) const;
  std::unique_ptr<Answers> blur(const Factor& factor, const Tree& total,
                                double least_aim);
  // Means add up over a cover's terms, so they need no joint law.
  LogValue mean(const Tree& tree, Quality& quality);
  LogValue find_mean(const Tree& tree, Quality& quality);
  // Null if the children are too many.
  std::unique_ptr<Answers> mixed_answers(const Tree& tree, Quality& quality);

  std::unique_ptr<WeightedYears> years_of(const Tree& drawable) const;
  Table sampled(const Tree& tree, double aim);
  std::vector<Approximation> sampled_shares(Worst worst);

  template <class Work>
  std::invoke_result_t<Work> with_full_effort(Work work) {
    const double usual = std::exchange(effort_, 1);
    auto found = work();
    effort_ = usual;
    return found;
  }
  // Might full effort bring an error of this size within the target?
  bool falls_short(double error, const Quality& quality) const {
    return effort_ < 1 && quality.route == Route::kTable &&
           error > quality.target;
  }

  // Gives the error of the whole at its 99.5% point.
  double settle_sampling();
  static bool needs_sampling(const Tree& tree);
  // Totals beyond `reach` need not be told apart.
  Table table(const Tree& tree, double reach = kInf);
  Table make_table(const Tree& tree, double reach);
  Table severity_table(const Tree& tree);
  // `way` tells the tables of one tree apart: it is their reach, or
  // kBySampling.
  static constexpr double kBySampling = -1;
  Table kept(const Tree& tree, double way, const std::function<Table()>& make);
  // With a table for each branch that an engine cannot take, for each that a
  // smoothing cannot, and for each cover. For `moments`, mixtures and fixed
  // amounts need none.
  Bracket for_engine(const Tree& tree, Quality& quality);
  Bracket for_blur(const Tree& tree, Quality& quality);
  Bracket without_covers(const Tree& tree, Quality& quality,
                         bool moments = false);

  Tree given_;
  Tree tree_;  // the same total, pooled
  EngineOptions options_;
  double aim_;         // of the tables
  bool sums_samples_;  // is it a sum with a sampled part?
  double sampled_aim_;
  double effort_;  // the share of the usual work that a table may take
  bool settling_ = false;
  std::optional<std::array<double, 2>> settled_;  // that aim, and the error
  Quality quality_;
  // Those of trees with no key, which last for one call.
  std::map<std::tuple<Tree, double, double>, Table> unkeyed_;
};

}  // namespace nefrisk
