#include "total/landmarks.h"

#include "exact/grid/span.h"

namespace nefrisk {
namespace {

// Kinks are looked for at sums of so many of the likeliest atoms, plus one of
// so many offsets, at no more than so many places. More would crowd each other.
constexpr std::size_t kMostSteps = 6, kMostOffsets = 16, kMostSuspects = 5000;

}  // namespace

Landmarks::Landmarks(const ClaimsTotal& total, double least)
    : steps_(heavy_atoms(total.claims, total.kept)) {
  const Tree plain = total.claims->sketch(total.kept, false);
  const ShockedSegments flat(plain);
  const auto scales = [](const auto& shock) {
    return shock.factor.on_amounts();
  };
  double grain =
      std::any_of(flat.shocks.begin(), flat.shocks.end(), scales) ? kNaN : kInf;
  for (const Segment& s : flat.segments) {
    for (const Component& part : s.claim->components()) {
      for (const double knot : part.law->knots()) offsets_.push_back(knot);
    }
    if (!s.claim->discrete()) grain = kNaN;
    if (grain > 0) grain = common_span(s.claim->atoms(), kInf, grain, least);
  }
  offsets_.resize(std::min(offsets_.size(), kMostOffsets));
  if (total.term) {
    const Term& term = *total.term;
    const Tree ceded = total.claims->sketch(term.each, false);
    for (const Segment& s : ShockedSegments(ceded).segments) {
      if (!s.claim->discrete()) grain = kNaN;
      if (grain > 0) grain = common_span(s.claim->atoms(), kInf, grain, least);
    }
    for (const double knot : term.annual.knots())
      offsets_.push_back(term.annual(knot));
    const std::vector<double> limits = heavy_atoms(total.claims, term.each);
    for (int full = 1; full <= 12 && !limits.empty(); ++full)
      offsets_.push_back(term.annual(full * limits[0]));
  }
  grain_ = grain == kInf ? 0 : grain;
}

std::vector<double> Landmarks::up_to(double top) const {
  std::vector<double> places = offsets_;
  const auto tidy = [&] {
    std::sort(places.begin(), places.end());
    places.erase(
        std::unique(places.begin(), places.end(),
                    [](double a, double b) { return b - a <= 1e-11 * b; }),
        places.end());
    places.erase(std::upper_bound(places.begin(), places.end(), top),
                 places.end());
  };
  tidy();
  for (std::size_t i = 0; i < std::min(steps_.size(), kMostSteps); ++i) {
    const std::size_t known = places.size();
    for (int times = 1;
         times * steps_[i] <= top && places.size() < kMostSuspects; ++times) {
      for (std::size_t k = 0; k < known; ++k)
        places.push_back(places[k] + times * steps_[i]);
    }
    tidy();
  }
  return places;
}

double Landmarks::unit(double least) const {
  std::vector<double> amounts = steps_;
  amounts.insert(amounts.end(), offsets_.begin(), offsets_.end());
  return common_unit(amounts, least);
}

}  // namespace nefrisk
