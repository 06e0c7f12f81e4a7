#include "plan/planner.h"

#include <utility>

#include "model/programme.h"
#include "model/treaties.h"
#include "numeric/kept.h"
#include "plan/routed.h"
#include "total/blur.h"
#include "total/bracketed.h"
#include "total/mapped.h"
#include "total/mixed.h"
#include "total/on_top.h"
#include "total/sampled.h"
#include "total/transform.h"

namespace nefrisk {
namespace {

// What tables work to; and beside a sampled one, whose error would hide theirs.
// A large mixture is taken for a sample.
constexpr double kAim = 1e-6, kAimBesideSampled = 1e-4;
// What an engine works to for a plot, or if it adds up a table of four digits
// or fewer; and its largest grid. One that chases small atoms would otherwise
// take many seconds.
constexpr double kEnoughForFour = 3e-5, kMegabytesForFour = 8;
// The share of the work that the tables in a sum get at first, and of the
// memory for a grid that adds them.
constexpr double kFirstEffort = 1.0 / 8, kFirstMemory = 1.0 / 32;
// What the sampled parts of a sum are first held to.
constexpr double kPartAim = 3 * kSampledAim;
// A standard error is known only to a fifth, so this is as good as the aim.
constexpr double kNearAim = 1.2 * kSampledAim;
// How many smoothings are kept, and how many sampled models are remembered.
constexpr std::size_t kKeptBlurs = 64, kKeptNews = 1000;

const Level kCapitalLevel{std::log(0.995), std::log(0.005), 0};

// The tree below any fixed amounts and a severity shock.
Tree under_top(const Tree& tree) {
  const Tree& own = fixed_of(tree) != nullptr ? tree->child() : tree;
  return severity_of(own) != nullptr ? own->child() : own;
}

// A sum smooths the kinks that take most of a table's work. Copulas and
// mixtures get no second try.
double first_effort(const Tree& tree) {
  return is_sum(under_top(tree)) && !tree->traits().joined &&
                 tree->traits().scenarios == 1
             ? kFirstEffort
             : 1;
}

// The answers from each side of a bracket.
template <class Make>
std::unique_ptr<Answers> from_both(const Bracket& trees, const Quality& quality,
                                   Make make) {
  if (trees[0] == trees[1]) return make(trees[0]);
  return bracketed(make(trees[0]), make(trees[1]), quality);
}

}  // namespace

Planner::Planner(const Tree& tree, EngineOptions options, double sampled_aim)
    : given_(tree),
      tree_(with_largest_laws(pooled(tree))),
      options_(std::move(options)),
      aim_(needs_sampling(tree_) || tree_->traits().scenarios > kFewScenarios
               ? kAimBesideSampled
               : kAim),
      sums_samples_(needs_sampling(tree_) && sampled_aim == kSampledAim &&
                    is_sum(under_top(tree_))),
      sampled_aim_(sampled_aim),
      effort_(first_effort(tree_)) {}

// A sum hides much of a part's error, so its parts are first sampled to a
// looser aim. The whole's error then shows whether that will do.
double Planner::settle_sampling() {
  static Kept<std::array<double, 2>> known(kKeptNews);
  if (!settled_) {
    const std::uint64_t key =
        with_number(tree_->traits().key, options_.grid_megabytes);
    settled_ = known.get(key, [this] {
      Quality unused;
      double error = kInf;
      for (const double aim : {kPartAim, kSampledAim}) {
        if (!(error > kNearAim)) break;
        sampled_aim_ = aim;
        error = answers(tree_, unused)->quantiles({kCapitalLevel})[0].error;
      }
      return std::array{sampled_aim_, error};
    });
  }
  sampled_aim_ = (*settled_)[0];
  return (*settled_)[1];
}

std::unique_ptr<Answers> Planner::answers(const Tree& tree, Quality& quality) {
  if (const auto terms = annual_terms_of(tree))
    return mapped(answers(terms->total, quality), terms->annual);
  if (const std::vector<Fixed>* fixed = fixed_of(tree))
    return on_top(answers(tree->child(), quality), *fixed);
  using For = Attempt::For;
  const bool flat = tree->traits().flat;
  std::vector<Attempt> attempts{{For::kLost, [this, tree](Quality& own) {
                                   return quick_answers(tree, own);
                                 }}};
  const bool by_sampling = needs_sampling(tree);
  if (!flat && !by_sampling && effort_ < 1) {
    attempts.push_back({For::kAll, [this, tree](Quality& own) {
                          return with_full_effort(
                              [&] { return quick_answers(tree, own); });
                        }});
  }
  const bool mixture = weights_of(tree) != nullptr;
  if (flat || (mixture && tree->traits().additive)) {
    attempts.push_back({For::kLost, [this, tree](Quality& own) {
                          return table_answers(
                              with_full_effort([&] { return table(tree); }),
                              own);
                        }});
  } else if (aim_ == kAim && options_.enough == 0 &&
             (is_sum(tree) || !tree->traits().covered ||
              severity_of(tree) != nullptr)) {
    attempts.push_back({For::kFarTails, [this, tree](Quality& own) {
                          const Bracket trees = with_full_effort(
                              [&] { return without_covers(tree, own); });
                          return from_both(trees, own, [&](const Tree& side) {
                            return engine_answers(side, options_);
                          });
                        }});
  }
  if (!by_sampling || mixture || is_sum(tree) || severity_of(tree) != nullptr) {
    attempts.push_back(
        {flat || by_sampling || mixture ? For::kLost : For::kCoarse,
         [this, tree](Quality& own) {
           const auto make = [&] { return sampled(tree, kSampledAim); };
           return table_answers(kept(tree, kBySampling, make), own);
         }});
  }
  if (!tree->traits().covered)
    return routed(std::move(attempts), options_.enough, quality);
  return routed(std::move(attempts), options_.enough, quality,
                [this, tree, &quality] { return mean(tree, quality); });
}

std::unique_ptr<Answers> Planner::quick_answers(const Tree& tree,
                                                Quality& quality) {
  // An engine need not be far better than the tables that it adds up.
  const auto by_engine = [&](const Tree& side) {
    EngineOptions options = options_;
    options.enough = std::max(options.enough, quality.target / 10);
    if (quality.target > kTabled.target || options_.enough > 0) {
      options.enough = std::max(options_.enough, kEnoughForFour);
      options.grid_megabytes =
          std::min(options.grid_megabytes, kMegabytesForFour);
    } else if (effort_ < 1 && !tree->traits().flat) {
      options.grid_megabytes *= kFirstMemory;
    }
    return engine_answers(side, options);
  };
  if (tree->traits().flat || is_sum(tree))
    return from_both(for_engine(tree, quality), quality, by_engine);
  if (auto each = mixed_answers(tree, quality)) return each;
  const Factor* factor = severity_of(tree);
  if (factor == nullptr) return table_answers(table(tree), quality);
  if (factor->width() < kLeastBlur || averages_quickly(tree->child())) {
    const Bracket totals = for_engine(tree->child(), quality);
    if (totals[0] == tree->child()) return by_engine(tree);
    return from_both(totals, quality, [&](const Tree& side) {
      return by_engine(tree->over({side}));
    });
  }
  if (!tree->child()->traits().flat)
    quality.add({Route::kTable, kTabled.target});
  if (tree->child()->traits().covered) quality.add(kTabled);
  const Node::Traits& under = tree->child()->traits();
  if (under.additive && !under.split() && !is_sum(tree->child()) &&
      severity_of(tree->child()) == nullptr)
    return blur(*factor, tree->child(), options_.enough);
  return from_both(
      for_blur(tree->child(), quality), quality,
      [&](const Tree& side) { return blur(*factor, side, options_.enough); });
}

// Many children are asked only if none needs a grid, and not for the many
// amounts of a plot.
std::unique_ptr<Answers> Planner::mixed_answers(const Tree& tree,
                                                Quality& quality) {
  const std::vector<double>* weights = weights_of(tree);
  if (weights == nullptr) return nullptr;
  const bool few = weights->size() <= kFewScenarios;
  if (!few && (options_.enough > 0 ||
               !std::all_of(tree->children().begin(), tree->children().end(),
                            answers_quickly)))
    return nullptr;
  EngineOptions options = options_;
  options.repeated = true;
  options.grid_megabytes = std::min(options.grid_megabytes, kMegabytesForFour);
  std::vector<std::unique_ptr<Answers>> each;
  for (const Tree& child : tree->children())
    each.push_back(few ? answers(child, quality)
                       : engine_answers(child, options));
  return mixed(std::move(each), *weights, few ? nullptr : options_.workers);
}

std::unique_ptr<Answers> Planner::table_answers(const Table& table,
                                                Quality& quality) const {
  quality.add(table.quality);
  return bracketed(engine_answers(one_claim(table.best, 0), options_),
                   engine_answers(one_claim(table.raised, 0), options_),
                   table.quality);
}

std::unique_ptr<Answers> Planner::blur(const Factor& factor, const Tree& total,
                                       double least_aim) {
  static Kept<std::shared_ptr<Octaves>> all(kKeptBlurs);
  // The shares depend on how the total is split.
  std::uint64_t key = with_number(total->traits().key, factor.shape());
  for (const std::size_t part : ShockedSegments(total).parts)
    key = with_number(key, static_cast<double>(part));
  key = with_number(key, options_.grid_megabytes);
  const auto make = [&] {
    // A rule for a shock cannot tell a tiny probability from 0.
    constexpr double kLogLost = -30;
    const bool ruled = total->traits().covered;
    const double log_zero =
        ruled ? log_none(total, Payment(), false, *options_.workers)
              : log_zero_of(total, options_);
    return std::make_shared<Octaves>(
        factor, total, ruled && log_zero < kLogLost ? -kInf : log_zero);
  };
  return blurred(all.get(key, make), std::max(aim_, least_aim),
                 *options_.workers);
}

// A flat whole has one route for all its parts, and so has one that no sum of
// tables leads to. Otherwise each part has its own.
std::vector<Planner::Part> Planner::parts() {
  const auto error_of = [](Answers& own) {
    return own.quantiles({kCapitalLevel})[0].error;
  };
  const double error = error_of(*answers());
  std::vector<Part> found{{quality_.route, error}};
  const Tree sum = under_top(tree_);
  if (!(is_sum(sum) || is_copula(sum)) || sum->traits().flat ||
      !sum->traits().split())
    return found;
  for (const Tree& part : sum->children()) {
    Quality quality;
    const double own = error_of(*(part->traits().flat && is_sum(sum)
                                      ? answers(part, quality)
                                      : table_answers(table(part), quality)));
    found.push_back({quality.route, own});
  }
  return found;
}

Quality Planner::quality() {
  Quality quality = quality_;
  if (quality.years > 0 && sums_samples_) quality.error = settle_sampling();
  return quality;
}

bool Planner::is_news() const {
  static Kept<bool> told(kKeptNews);
  bool news = false;
  if (quality_.years > 0)
    told.get(tree_->traits().key, [&] { return news = true; });
  return news;
}

}  // namespace nefrisk
