#include "model/node.h"

#include <cstring>
#include <utility>

#include "count/count_family.h"

namespace nefrisk {
namespace {

// 0 times an infinite moment is 0.
double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

}  // namespace

// The law of total cumulance. A factor on amounts multiplies the k-th cumulant
// by its k-th power; one on exposure does that to the term in g^k.
Growth Growth::with(const Factor& factor) const {
  const bool on_amounts = factor.on_amounts();
  const double variance = factor.variance();
  const double skew = factor.third_cumulant();
  const double squared = 1 + variance;
  const double cubed = 1 + 3 * variance + skew;
  const double rise = 2 * variance + skew;
  const double a = mean;
  const auto [b1, b2] = second;
  const auto [c1, c2, c3] = third;
  return {a,
          {on_amounts ? b1 * squared : b1, b2 * squared + a * a * variance},
          {on_amounts ? times(c1, cubed) : c1,
           times(c2, on_amounts ? cubed : squared) +
               3 * times(times(a, b1), on_amounts ? rise : variance),
           times(c3, cubed) + 3 * times(times(a, b2), rise) +
               times(a * a * a, skew)}};
}

ShockedSegments::ShockedSegments(const Tree& tree) { tree->flatten(*this, {}); }

std::vector<ShockedSegments::Given> ShockedSegments::given(
    const std::vector<double>& logs) const {
  std::vector<Given> all(segments.size());
  for (std::size_t i = 0; i < shocks.size(); ++i) {
    const auto& [factor, first, end] = shocks[i];
    const double times = std::exp(logs[i]);
    for (std::size_t j = first; j < end; ++j)
      (factor.on_amounts() ? all[j].scale : all[j].exposure) *= times;
  }
  return all;
}

Loss ShockedSegments::loss() const {
  std::vector<Segment> own = segments;
  std::vector<Loss::Shock> shared;
  for (const auto& [factor, first, end] : shocks) {
    // One Poisson count becomes negative binomial, and keeps its own methods.
    Count& count = own[first].count;
    if (end == first + 1 && count->tilt_limit() == kInf) {
      count = CountFamily::named("negbin").law(factor.shape(), count->mean());
    } else {
      shared.push_back({first, end, factor.variance()});
    }
  }
  return Loss(std::move(own), std::move(shared));
}

std::vector<double> ShockedSegments::part_means() const {
  std::vector<double> means(parts.back() + 1);
  for (std::size_t j = 0; j < parts.size(); ++j)
    means[parts[j]] += segments[j].mean();
  return means;
}

Node::Node(std::vector<Tree> children) : children_(std::move(children)) {
  for (const Tree& child : children_) {
    const Traits& own = child->traits();
    traits_.shocked = traits_.shocked || own.shocked;
    traits_.covered = traits_.covered || own.covered;
    traits_.flat = traits_.flat && own.flat;
    traits_.additive = traits_.additive && own.additive;
    traits_.single = own.single && children_.size() == 1;
    traits_.fluid = traits_.fluid && own.fluid;
    traits_.joined = traits_.joined || own.joined;
    traits_.shared = traits_.shared || own.shared;
    traits_.scenarios = std::max(traits_.scenarios, own.scenarios);
    traits_.size = traits_.size + own.size;
    traits_.leaves += own.leaves;
    traits_.part = children_.front()->traits().part;
    traits_.last_part = own.last_part;
    traits_.key = traits_.key == 0 || own.key == 0
                      ? 0
                      : derive_seed(traits_.key, own.key);
  }
}

Tree Node::only(const Parts& wanted, std::size_t part) const {
  for (std::size_t j = traits_.part; j <= traits_.last_part; ++j) {
    if (has(wanted, j)) return own_parts(wanted, part);
  }
  return nullptr;
}

Tree Node::own_parts(const Parts& wanted, std::size_t part) const {
  std::vector<Tree> kept;
  for (const Tree& child : children_) {
    if (Tree own = child->only(wanted, part)) kept.push_back(std::move(own));
  }
  return kept.empty() ? nullptr : over(std::move(kept));
}

Tree Node::exposed(double times) const {
  return over_each([times](const Tree& own) { return own->exposed(times); });
}

Tree Node::paying(const Payment& each) const {
  return over_each([&](const Tree& own) { return own->paying(each); });
}

Tree Node::sketch(const Payment& each, bool capped) const {
  return over_each([&](const Tree& own) { return own->sketch(each, capped); });
}

void Node::flatten(ShockedSegments& flat, CoverAbove cover) const {
  for (const Tree& own : children_) own->flatten(flat, cover);
}

void Node::flatten_shock(const Factor& factor, ShockedSegments& flat,
                         CoverAbove cover) const {
  const std::size_t place = flat.shocks.size();
  flat.shocks.push_back({factor, flat.segments.size(), 0});
  child()->flatten(flat, cover);
  flat.shocks[place].end = flat.segments.size();
}

Growth Node::growth() const {
  Growth sum;
  for (const Tree& child : children_) {
    const Growth own = child->growth();
    sum.mean += own.mean;
    for (std::size_t k = 0; k < 2; ++k) sum.second[k] += own.second[k];
    for (std::size_t k = 0; k < 3; ++k) sum.third[k] += own.third[k];
  }
  return sum;
}

std::array<double, 3> Node::cumulants() const {
  const auto [mean, second, third] = growth();
  return {mean, second[0] + second[1], third[0] + third[1] + third[2]};
}

Integral Node::paid_mean(const Payment& each) const {
  Integral sum;
  for (const Tree& child : children_) {
    const Integral own = child->paid_mean(each);
    sum = {sum.value + own.value, sum.error + own.error};
  }
  return sum;
}

double Node::tail_index() const {
  double index = kInf;
  for (const Tree& own : children_) index = std::min(index, own->tail_index());
  return index;
}

Doubt Node::doubt() const {
  return Loss(ShockedSegments(shared_from_this()).segments).doubt();
}

double Node::greatest_claim() const {
  double most = 0;
  for (const Tree& own : children_)
    most = std::max(most, own->greatest_claim());
  return most;
}

double Node::greatest_total(double cap, bool scaled) const {
  double total = 0;
  for (const Tree& own : children_) total += own->greatest_total(cap, scaled);
  return total;
}

double Node::draw(Year& year, YearContext context) const {
  double total = 0;
  for (const Tree& child : children_)
    total += traits_.split() ? draw_part(child, year, context)
                             : child->draw(year, context);
  return total;
}

double Node::draw_part(const Tree& child, Year& year, YearContext context) {
  if (child->traits().split()) return child->draw(year, context);
  const std::size_t part = child->traits().part;
  if (!context.owned) return year.parts[part] = child->draw(year, context);
  const std::size_t first = year.claims.size();
  const double others = std::exchange(year.bulk, 0);
  context.owned = false;
  const double total = child->draw(year, context);
  for (std::size_t i = first; i < year.claims.size(); ++i)
    year.owned.push_back({year.claims[i], part, Owned::kClaim});
  if (year.bulk > 0) year.owned.push_back({year.bulk, part, Owned::kBulk});
  year.claims.resize(first);
  year.bulk = others;
  return total;
}

void Node::file(std::size_t part, double amount, Year& year,
                const YearContext& context) const {
  if (context.owned) {
    year.owned.push_back({amount, part, Owned::kBulk});
  } else if (context.listed) {
    year.bulk += amount;
  } else if (traits_.split()) {
    year.parts[part] += amount;
  }
}

void Node::flow(FluidWalk& walk) const {
  for (const Tree& own : children_) own->flow(walk);
}

// Without shocks, a cumulant function is in proportion to the exposure.
std::vector<Spectrum> Node::log_transforms(
    Transforms& request, const Payments& each,
    const std::vector<double>& exposures) const {
  if (traits_.shocked) return own_transforms(request, each, exposures);
  std::vector<Spectrum> all = own_transforms(request, each, {1});
  all.reserve(exposures.size());
  while (all.size() < exposures.size()) all.push_back(all[0]);
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (Complex& value : all[i]) value *= exposures[i];
  }
  return all;
}

std::vector<Spectrum> Node::own_transforms(
    Transforms& request, const Payments& each,
    const std::vector<double>& exposures) const {
  std::vector<Spectrum> sums =
      child()->log_transforms(request, each, exposures);
  for (auto other = children_.begin() + 1; other != children_.end(); ++other) {
    const auto own = (*other)->log_transforms(request, each, exposures);
    for (std::size_t i = 0; i < sums.size(); ++i) {
      for (std::size_t m = 0; m < sums[i].size(); ++m) sums[i][m] += own[i][m];
    }
  }
  return sums;
}

void Node::add_atoms(const Payment& each, std::vector<Atom>& atoms) const {
  for (const Tree& own : children_) own->add_atoms(each, atoms);
}

std::uint64_t with_number(std::uint64_t key, double number) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &number, sizeof bits);
  return key == 0 ? 0 : derive_seed(key ^ derive_seed(bits, 0), 0);
}

std::uint64_t with_payment(std::uint64_t key, const Payment& payment) {
  for (const Payment::Stretch& s : payment.stretches()) {
    for (const double number : {s.from, s.width, s.rate})
      key = with_number(key, number);
  }
  return with_number(key, -1);
}

std::uint64_t with_programme(const Tree& tree, const Programme& programme,
                             const Parts& wanted) {
  std::uint64_t key = with_number(tree->traits().key, programme.net ? 2 : 3);
  const auto add = [&](const Parts& parts) {
    for (std::size_t j = tree->traits().part; j <= tree->traits().last_part;
         ++j)
      key = with_number(key, has(parts, j) ? 1 : 0);
  };
  for (const std::size_t part : ShockedSegments(tree).parts)
    key = with_number(key, static_cast<double>(part) -
                               static_cast<double>(tree->traits().part));
  add(wanted);
  for (const auto& [term, franchise, premiums, covers] : programme.treaties) {
    for (const Payment& payment : {term.each, term.annual, premiums})
      key = with_payment(key, payment);
    key = with_number(key, franchise);
    add(covers);
  }
  return key;
}

}  // namespace nefrisk
