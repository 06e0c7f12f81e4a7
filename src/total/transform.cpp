#include "total/transform.h"

#include <map>
#include <utility>

#include "claim/claim_family.h"
#include "claim/layer.h"
#include "exact/grid/span.h"
#include "simulate/pooling.h"
#include "total/pair_lattice.h"

namespace nefrisk {
namespace {

// The most that `part` pays of any claim, over what `other` pays of it.
double most_ratio(const Payment& part, const Payment& other) {
  std::vector<double> places = part.knots();
  for (const double knot : other.knots()) places.push_back(knot);
  places.push_back(1e300);
  double most = 0;
  for (const double y : places) {
    if (part(y) > 0) most = std::max(most, part(y) / other(y));
  }
  return most;
}

// A book's Poisson segments then share one FFT in two dimensions.
Tree with_pooled_segments(const Tree& tree) {
  if (!tree->traits().flat || tree->traits().shocked) return tree;
  const Loss loss = ShockedSegments(tree).loss().without_closed_sums();
  std::vector<Tree> children;
  for (const Segment& s : pooled(loss.segments()))
    children.push_back(segment_tree(s, 0, 0, 0));
  return children.size() < loss.size() ? sum_tree(std::move(children)) : tree;
}

}  // namespace

double common_unit(const std::vector<double>& amounts, double least) {
  double unit = kInf;
  for (const double amount : amounts) {
    if (!(amount > 0 && amount < kInf)) continue;
    const double finer = common_span({{amount, 1}}, kInf, unit, least);
    if (finer > 0) unit = finer;
  }
  return unit < kInf ? unit : 1;
}

std::vector<double> heavy_atoms(const Tree& tree, const Payment& each) {
  std::vector<Atom> atoms;
  tree->add_atoms(each, atoms);
  std::stable_sort(atoms.begin(), atoms.end(),
                   [](Atom a, Atom b) { return a.mass > b.mass; });
  std::vector<double> amounts;
  for (const Atom& atom : atoms) {
    if (amounts.size() < 64 && atom.at > 0 &&
        std::find(amounts.begin(), amounts.end(), atom.at) == amounts.end())
      amounts.push_back(atom.at);
  }
  return amounts;
}

double log_none(const Tree& tree, const Payment& each, bool but_atoms,
                Workers& workers) {
  const auto leaf = [but_atoms](const Claim& claim, std::size_t /*part*/,
                                const Payments& own) {
    const Claim law = paid(claim, own[0]);
    return Spectrum{-(but_atoms ? law->survival(0) : law->tail(0))};
  };
  // Whether a claim pays depends on a factor only through a retention.
  const bool plain =
      but_atoms || (!tree->traits().covered && each.rate_at(0) > 0);
  Transforms request{leaf, &workers, 1e-15, but_atoms ? 0 : 4,
                     plain ? kInf : 0};
  // A narrow total all but never is 0, so the rules need not follow it.
  request.blur = plain ? 1 : 0;
  return tree->log_transforms(request, {each}, {1})[0][0].real();
}

TotalTransform::TotalTransform(ClaimsTotal total, double neglected,
                               Workers& workers)
    : total_(std::move(total)), request_{{}, &workers, neglected} {
  if (!total_.term) return;
  const auto& [gross, kept, term] = total_;
  ceded_steps_ = heavy_atoms(gross, term->each);
  for (const std::vector<double>& more :
       {term->annual.knots(), heavy_atoms(gross, kept)})
    ceded_steps_.insert(ceded_steps_.end(), more.begin(), more.end());
  bulk_ = bulk_of(gross, kept);
  lumpy_ = log_none(gross, kept, true, workers) > std::log(2e-5);
  total_.claims = with_pooled_segments(gross);
}

template <class Leaf>
Spectrum TotalTransform::cumulant(const Payments& each, Leaf leaf) {
  // The children of a mixture may share their claims.
  constexpr double kMostKeptValues = 2e6;
  std::map<const ClaimLaw*, Spectrum> kept;
  const bool mixed = total_.claims->traits().scenarios > 1;
  request_.leaf = [&](const Claim& claim, std::size_t /*part*/,
                      const Payments& own) {
    const bool plain = mixed && own == each;
    if (const auto known = kept.find(claim.get()); plain && known != kept.end())
      return known->second;
    Spectrum growth = leaf(claim, own);
    request_.work += static_cast<double>(growth.size());
    if (plain &&
        static_cast<double>(kept.size() * growth.size()) < kMostKeptValues)
      kept[claim.get()] = growth;
    return growth;
  };
  return std::move(total_.claims->log_transforms(request_, each, {1})[0]);
}

Spectrum TotalTransform::additive(const Payment& each, const Lattice& lattice,
                                  double cap) {
  request_.top = cap;
  Spectrum growth =
      cumulant({each}, [&](const Claim& claim, const Payments& own) {
        return lattice.claim_growth(*paid(claim, own[0]), cap);
      });
  complex_expm1(growth);
  return growth;
}

Spectrum TotalTransform::joint(const Lattice& lattice, double cap) {
  const Payments each{total_.kept, total_.term->each};
  const Payment& h = total_.term->annual;
  const double knot = h.knots().back();
  const double slope = h.rate_at(knot);
  const double offset = h(knot) - slope * knot;
  const Payment::Stretch* beyond = h.past(cap);
  const double enough = std::min(beyond != nullptr ? beyond->amount(cap) : kInf,
                                 cap * most_ratio(each[1], each[0]));
  const bool whole = enough < knot || cap < -2.5 * offset;
  const double reach = whole ? enough : knot;

  const double parts = std::ldexp(1, request_.fineness);
  // The least difference in C that will show.
  const double seen =
      std::max(lattice.step(), smooth() ? bulk_ / 4 / parts : 0);
  const double wanted = std::clamp(seen, reach / ((lumpy_ ? 100 : 20) * parts),
                                   reach / (6 * parts));
  const double unit = common_unit(ceded_steps_, reach / 150);
  const double step =
      unit * std::exp2(std::floor(std::log2(wanted / unit) + 1e-9));
  PairLattice pairs(lattice, step, reach);
  const double pair_cap = cap - (whole ? 0 : std::min(offset, 0.0));
  request_.top = pair_cap;
  // The transform of a large book dies away after a few frequencies.
  if (!lumpy_ && static_cast<double>(lattice.frequencies()) >= 256 * parts) {
    pairs.keep(live_frequencies(
        cumulant(each, [&](const Claim& claim, const Payments& own) {
          return pairs.claim_bound(*claim, own[0], own[1], pair_cap);
        })));
  }
  request_.size = std::max(request_.size, static_cast<double>(pairs.size()));
  Spectrum transform =
      cumulant(each, [&](const Claim& claim, const Payments& own) {
        return pairs.claim_growth(*claim, own[0], own[1], pair_cap);
      });
  complex_exp(transform);

  Spectrum growth(lattice.frequencies(), -1.0);
  if (!whole) {
    const Spectrum linear = additive(
        Payment::sum({{1, each[0]}, {slope, each[1]}}), lattice, pair_cap);
    const Spectrum shift = pairs.power(offset);
    for (std::size_t m = 0; m < growth.size(); ++m)
      growth[m] = linear[m] * shift[m] + (shift[m] - 1.0);
  }
  pairs.add_slices(std::move(transform), growth, [&](double c) {
    // A point of C stands for its whole cell, where that would show.
    if (lumpy_ && whole && c > 0 && step > 1.5 * lattice.step() &&
        h(c + step / 2) > h(c - step / 2)) {
      const Claim cell =
          ClaimFamily::named("uniform").law({c - step / 2, c + step / 2});
      Spectrum spread = lattice.claim_growth(*paid(cell, h), cap);
      for (Complex& value : spread) value += 1;
      return spread;
    }
    // The lattice spreads a little mass below 0, where h goes on in a line.
    Spectrum weights = pairs.power(c < 0 ? c * h.rate_at(0) : h(c));
    if (whole) return weights;
    const Spectrum line = pairs.power(slope * c + offset);
    for (std::size_t m = 0; m < weights.size(); ++m) weights[m] -= line[m];
    return weights;
  });
  return growth;
}

Spectrum TotalTransform::growth(const Lattice& lattice, double top,
                                int fineness) {
  request_.fineness = fineness;
  request_.step = lattice.step();
  request_.work = 0;
  request_.size = static_cast<double>(lattice.frequencies());
  const double cap = (std::ceil(top / lattice.step()) + 6) * lattice.step();
  return total_.term ? joint(lattice, cap)
                     : additive(total_.kept, lattice, cap);
}

double TotalTransform::positive() const {
  const auto& [gross, kept, term] = total_;
  if (term && term->annual.rate_at(0) == 0 &&
      term->each.stretches()[0].from < kept.stretches()[0].from)
    return kNaN;
  const Payment each = term ? Payment::sum({{1, kept}, {1, term->each}}) : kept;
  return -std::expm1(log_none(gross, each, false, *request_.workers));
}

}  // namespace nefrisk
