#include "simulate/quick_years.h"

#include <utility>

#include "numeric/normal.h"
#include "random/variates.h"

namespace nefrisk {
namespace {

// Counts are inverted term by term up to this mean. Past it they vary too
// little to matter beside the other chances.
constexpr double kMostInverted = 200;
// How many claims are expected above the bulk, at least. Where the largest
// matters, there must all but surely be one.
constexpr double kFewestLarge = 1, kFewestRanked = 20;
// A run of counts is this share of the count, or of its deviation.
constexpr double kRunShare = 1.0 / 400;

// Counts have tables at so many exposures in each doubling, from 2^kLeastPower
// through so many doublings. The last share of an exposure is left out.
constexpr int kPerDoubling = 8, kLeastPower = -26, kDoublings = 32;
constexpr std::size_t kExposures = std::size_t{kPerDoubling} * kDoublings;
constexpr double kLastShare = 2e-5;

// The least n with P(N > n) <= chance, where P(N = 0) is `mass` and
// P(N = n) / P(N = n - 1) is a + b / n.
double invert_count(double mass, double a, double b, double chance) {
  const double below = 1 - chance;
  double n = 0;
  for (double sum = mass; sum < below && mass > 1e-17 * sum; sum += mass) {
    n += 1;
    mass *= a + b / n;
    if (!(mass > 0)) return n - 1;
  }
  return n;
}

}  // namespace

QuickYears::QuickYears(Tree tree, Workers& workers)
    : tree_(std::move(tree)),
      flat_(tree_),
      counts_(Loss(flat_.segments),
              1e5 / static_cast<double>(tree_->traits().scenarios)),
      sources_(flat_.segments.size()) {
  struct Use {
    Claim claim;
    double many = 0;
  };
  std::vector<Use> uses;
  std::vector<std::size_t> places;
  for (const Segment& s : flat_.segments) {
    const auto same = [&](const Use& own) { return own.claim == s.claim; };
    places.push_back(std::find_if(uses.begin(), uses.end(), same) -
                     uses.begin());
    if (places.back() == uses.size()) uses.push_back({s.claim});
    // So many times its mean, and its deviation, allows for shocks as well.
    double& many = uses[places.back()].many;
    many = std::max(many,
                    4 * (s.count->mean() + 4 * std::sqrt(s.count->variance())));
  }
  claims_.resize(uses.size());
  workers.for_each(uses.size(), 8, [&](std::size_t i) {
    claims_[i].emplace(uses[i].claim, uses[i].many);
  });
  workers.for_each(sources_.size(), 64, [&](std::size_t j) {
    sources_[j] = std::make_unique<Source>(
        Source{&*claims_[places[j]], counts_of(*flat_.segments[j].count),
               std::vector<Lazy<std::vector<Counts>>>(
                   flat_.shocks.empty() ? 0 : kExposures)});
  });
}

std::vector<QuickYears::Counts> QuickYears::counts_of(const CountLaw& law) {
  if (!law.has_masses()) return {};
  const CountLaw& shape = law.positive_part().law;
  const double deviation = std::sqrt(shape.variance());
  // Each run holds its mass at first.
  std::vector<Counts> runs{{0, 1, std::exp(law.log_zero())}};
  double n =
      std::max({1.0, law.least(), std::floor(shape.mean() - 12 * deviation)});
  while (n <= law.most() && n < 1e15) {
    const double reach = std::max(std::min(n, deviation), n - shape.mean());
    const double half =
        std::floor(std::min(kRunShare * reach, law.most() - n) / 2);
    const double mass = (2 * half + 1) * std::exp(law.log_mass(n + half));
    runs.push_back({n, 2 * half + 1, mass});
    if (n > shape.mean() + 3 && mass + runs.end()[-2].beyond < 1e-25) break;
    n += 2 * half + 1;
  }
  double sum = 0;
  for (const Counts& run : runs) sum += run.beyond;
  double beyond = 0;
  for (auto run = runs.rbegin(); run != runs.rend(); ++run)
    beyond += std::exchange(run->beyond, beyond / sum);
  return runs;
}

QuickYears::Years::Years(const QuickYears& model, Stream& source,
                         Workers& workers)
    : model_(&model), workers_(&workers) {
  stream = &source;
  parts.resize(model.tree_->traits().last_part + 1);
}

double QuickYears::Years::draw(const double* chances) {
  chances_ = chances;
  next = {};
  return model_->tree_->draw(*this, {});
}

double QuickYears::Years::draw_factor() {
  work += 10;
  return model_->flat_.shocks[next.shock++].factor.upper_quantile(
      draw_chance());
}

double QuickYears::Years::pick(const std::vector<Counts>& runs, double chance) {
  const Counts& run = *std::partition_point(
      runs.begin(), runs.end(),
      [chance](const Counts& own) { return own.beyond > chance; });
  return run.width == 1 ? run.first
                        : run.first + std::floor(run.width * stream->uniform());
}

// Counts add up over exposure. So an exposure is split into a few that have
// tables, and the chance goes to the first, which is nearly all of it.
double QuickYears::Years::draw_count(std::size_t j, double exposure,
                                     double chance) {
  const Source& source = *model_->sources_[j];
  const CountLaw& law = *model_->flat_.segments[j].count;
  if (exposure == 1 && !source.counts.empty())
    return pick(source.counts, chance);
  const double mean = exposure * law.mean();
  if (exposure != 1 && is_poisson(law) && mean < kMostInverted)
    return invert_count(std::exp(-mean), 0, mean, chance);
  if (source.counts.empty() ||
      !(exposure * kLastShare > std::ldexp(1, kLeastPower) &&
        exposure < std::ldexp(1, kLeastPower + kDoublings))) {
    work += exposure == 1 ? 5 : 300;
    return model_->counts_.draw(j, exposure, *stream);
  }
  double count = 0;
  for (double left = exposure * (1 + kLastShare / 4);
       left > kLastShare * exposure; chance = stream->uniform()) {
    const int power = std::ilogb(left);
    const auto digits =
        static_cast<int>(std::ldexp(left, -power) * kPerDoubling);
    const double piece = std::ldexp(digits, power) / kPerDoubling;
    const int place = (power - kLeastPower - 1) * kPerDoubling + digits;
    count += pick(source.exposed[static_cast<std::size_t>(place)].get([&] {
      return std::make_unique<std::vector<Counts>>(
          counts_of(*law.exposed(piece)));
    }),
                  chance);
    left -= piece;
    work += 5;
  }
  return count;
}

double QuickYears::Years::draw_segment(const YearContext& context) {
  const std::size_t j = next.segment++;
  const double* const own = chances_ + next.chance;
  next.chance += Place::kSegmentChances;
  const QuickClaims& quick = *model_->sources_[j]->claims;
  const double count = draw_count(j, context.exposure, own[0]);
  double large = count;
  double rest = 1;  // the tail beyond which the large claims lie
  double total = 0;
  if (const QuickClaims::Bulk* small =
          quick.bulk(count, context.small / context.scale,
                     context.ranked ? kFewestRanked : kFewestLarge)) {
    rest = small->rest;
    const double odds = rest / (1 - rest);
    large = count * rest < kMostInverted / 2
                ? invert_count(std::exp(count * std::log1p(-rest)), -odds,
                               (count + 1) * odds, own[1])
                : draw_binomial(count, rest, *stream);
    if (large < count)
      total = context.scale * small->sum(count - large, normal_score(own[2]));
    if (context.listed) bulk += total;
    work += 8;
  }
  const auto add = [&](double rarity) {
    const double amount = context.scale * quick.amount(rarity);
    if (context.listed && amount > 0) claims.push_back(amount);
    total += amount;
  };
  // The largest of n uniform draws is one to the power 1 / n.
  double below = 1;  // the share of large claims that are below the last one
  double left = large;
  for (std::size_t k = 0; k < kLargest && left > 0; ++k, --left) {
    const double u = 1 - own[3 + k];
    below *= left == 1 ? u : left == 2 ? std::sqrt(u) : std::pow(u, 1 / left);
    add(-std::log(rest * std::max(1 - below, kEpsilon)));
  }
  for (std::size_t i = 1; left > 0; --left, ++i) {
    add(-std::log(rest * (1 - below * stream->uniform())));
    if (i % 65536 == 0) workers_->checkpoint();
  }
  work += 12 + large + 3 * std::min<double>(large, kLargest);
  return total;
}

}  // namespace nefrisk
