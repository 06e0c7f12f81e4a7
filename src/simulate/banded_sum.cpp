#include "simulate/banded_sum.h"

#include "random/variates.h"
#include "simulate/loss_sampler.h"

namespace nefrisk {

// The reach is 3.5 deviations and, since a few claims are far from normal, the
// widest band.
BandedSum::Outlook BandedSum::outlook() const {
  Outlook found{known_, 0, 0, 0};
  double variance = 0;
  double widest = 0;
  for (const Group& group : groups_) {
    found.mean += group.claims * group.scale * group.band->mean();
    variance += group.variance();
    widest = std::max(widest, group.range());
    found.least_spread = std::max(found.least_spread, group.spread() / 8);
  }
  found.reach = 3.5 * std::sqrt(variance) + widest;
  for (const Group& group : groups_) {
    if (!(group.spread() < found.least_spread))
      found.work += group.halvable() ? 2 : group.claims;
  }
  return found;
}

// `far` and `near` are the relative changes of f within the reach and within
// half of it, and `work` is in draws of a claim. A small change shows that f is
// smooth, so that a step moves it little. The last term is for a sum that goes
// beyond its reach.
double BandedSum::worth(double far, double near, double work) {
  const double gain = std::max(10 * near * square(near), 2 * far * square(far));
  return std::max(gain / std::sqrt(work), 1 / (32 + 2 * work));
}

void BandedSum::draw(const Group& group, Stream& stream, Workers& workers) {
  repeat(group.claims, workers,
         [&] { add(group.scale * group.band->draw(stream)); });
}

template <class Chosen>
bool BandedSum::refine(Chosen chosen, Stream& stream, Workers& workers) {
  bool any = false;
  before_.swap(groups_);
  groups_.clear();
  for (const Group& group : before_) {
    if (!chosen(group)) {
      groups_.push_back(group);
      continue;
    }
    any = true;
    if (group.halvable()) {
      const std::vector<Band>& halves = group.band->halves();
      const double upper = draw_binomial(
          group.claims, halves[1].mass() / group.band->mass(), stream);
      add(halves[0], group.claims - upper, group.scale);
      add(halves[1], upper, group.scale);
    } else {
      draw(group, stream, workers);
    }
  }
  return any;
}

// A spread that has overflowed may not be a number.
void BandedSum::step(double least_spread, Stream& stream, Workers& workers) {
  refine([least_spread](
             const Group& group) { return !(group.spread() < least_spread); },
         stream, workers);
}

void BandedSum::settle_largest(Stream& stream, Workers& workers) {
  for (bool more = true; more;) {
    double least = largest_;
    for (const Group& group : groups_)
      least = std::max(least, group.scale * group.band->low());
    more = refine(
        [least](const Group& group) {
          return group.scale * group.band->high() >= least;
        },
        stream, workers);
  }
}

void BandedSum::settle_if_few(Stream& stream, Workers& workers) {
  double claims = 0;
  for (const Group& group : groups_) claims += group.claims;
  if (claims > 16) return;
  for (const Group& group : groups_) draw(group, stream, workers);
  groups_.clear();
}

}  // namespace nefrisk
