// The part of Planner that samples: a total's table, and its parts' shares.
#include "model/programme.h"
#include "plan/planner.h"
#include "total/low_band.h"

namespace nefrisk {
namespace {

// A copula's own sampling is held to this share of the aim, which leaves room
// for that of its lines.
constexpr double kJoinedShare = 0.5;

// The relative error of a joined tail that its lines' tables bring: the mean of
// their own at the same rarity, weighted by how fast each line rises there.
double lines_error(const JoinedLines& lines, const std::vector<Table>& tables,
                   double tail) {
  const double rarity =
      std::min(-std::log(tail), Scores::kHalvings * kLog2 - 1);
  double sum = 0, weights = 0;
  for (std::size_t j = 0; j < tables.size(); ++j) {
    const double amount = lines.line(j).amount(rarity);
    const double rise = lines.line(j).amount(rarity + 1) - amount;
    const double own = tables[j].best->tail(amount);
    if (own > 0)
      sum += rise * std::abs(tables[j].raised->tail(amount) / own - 1);
    weights += rise;
  }
  return weights > 0 ? sum / weights : 0;
}

}  // namespace

Tree Planner::with_lines(const Tree& tree) {
  if (!tree->traits().joined) return tree;
  return tree->over_each([&](const Tree& own) {
    return is_copula(tree) ? one_claim(table(own).best, own->traits().part)
                           : with_lines(own);
  });
}

std::unique_ptr<WeightedYears> Planner::years_of(const Tree& drawable) const {
  Stream pilot = pilot_stream();
  return is_copula(drawable) ? ray_years(lines_of(drawable), pilot)
                             : led_years(drawable, pilot, *options_.workers);
}

Table Planner::sampled(const Tree& tree, double aim) {
  const Tree drawable = with_lines(tree);
  std::vector<Table> tables;
  Function more;
  if (is_copula(tree)) {
    for (const Tree& line : tree->children()) tables.push_back(table(line));
    more = [&](double tail) {
      return lines_error(lines_of(drawable), tables, tail);
    };
  }
  return sampled_table(*years_of(drawable), tree,
                       more ? kJoinedShare * aim : aim, more,
                       *options_.workers);
}

std::vector<Approximation> Planner::sampled_shares(Worst worst) {
  const std::vector<Fixed>* fixed = fixed_of(given_);
  const Tree drawable = with_lines(fixed != nullptr ? given_->child() : given_);
  const std::size_t parts = given_->traits().last_part + 1;
  std::vector<Approximation> shares =
      worst_shares(*years_of(drawable), parts,
                   fixed != nullptr ? *fixed : std::vector<Fixed>(), worst,
                   quality_, *options_.workers);
  for (std::size_t j = 0; j < parts && worst.shortfall == kInf; ++j) {
    if (given_->only(one_part(j), 0)->tail_index() <= 1) shares[j] = {kInf};
  }
  return shares;
}

Planner::Contributions Planner::contributions(Level level) {
  const Tree apart = with_independent_parts(given_);
  if (apart && apart != given_) {
    Planner own(apart, options_);
    Contributions found = own.contributions(level);
    quality_.add(own.quality());
    return found;
  }
  const auto whole = answers();
  std::vector<Approximation> shares;
  if (apart) shares = whole->contributions(level);
  // A table of several parts gives only their sum.
  if (shares.size() == given_->traits().last_part + 1)
    return {std::move(shares), whole->quantile_target()};
  const Approximation at = whole->quantiles({level})[0];
  const LogValue excess = whole->layers({{at.value, kInf}})[0];
  const double shortfall = at.value + std::exp(excess.log - level.log_upper);
  if (given_->traits().covered || quality_.years > 0 || !(at.value > 0))
    return {sampled_shares({at.value, std::exp(level.log_upper), shortfall}),
            0};
  shares = smooth_shares(given_, at.value, *options_.workers);
  for (Approximation& share : shares) share.value *= shortfall;
  return {std::move(shares), kTabled.target};
}

}  // namespace nefrisk
