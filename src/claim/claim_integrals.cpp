// Integrals of a claim's tail, which give its moments, the cost of its layers
// and its place on a lattice.
#include <boost/math/quadrature/gauss.hpp>

#include "claim/claim_law.h"

namespace nefrisk {
namespace {

template <unsigned Points, class Add>
void gauss(double low, double high, Add add) {
  using Rule = boost::math::quadrature::gauss<double, Points>;
  const double half = (high - low) / 2;
  for (std::size_t i = 0; i < Rule::abscissa().size(); ++i) {
    const double offset = half * Rule::abscissa()[i];
    add(low + half + offset, half * Rule::weights()[i]);
    if (offset != 0) add(low + half - offset, half * Rule::weights()[i]);
  }
}

// Visits quadrature nodes between two knots of a law. A survival function is
// monotone, so its values at the ends show how fine a rule it needs. It may be
// singular at 0 and at the end of its range, so a panel's width is measured
// against its distance from those. `area` is at most the integral so far,
// beside which the rest may be nothing.
template <class Shape, class Add>
void subdivide(const ClaimLaw& law, const Shape& shape, double low, double high,
               double at_low, double at_high, int depth, double& area,
               Add add) {
  constexpr double kNothing = 1e-35;
  if (at_low * (high - low) < kNothing * area) return;
  area = std::max(area, at_high * (high - low));
  const double fall = at_low - at_high;
  const double odds_change =
      fall /
      (at_high * std::max(1 - at_low / shape.mass + 1e-12, 1e-12) + 1e-300);
  const double width = (high - low) / std::min(low, std::abs(shape.end - high));
  if (!(fall > 1e-15 * at_low) || (odds_change < 0.04 && width < 0.03)) {
    gauss<3>(low, high, add);
  } else if ((odds_change < 6 && width <= 1) || depth > 1100 ||
             high - low < 1e-14 * low) {
    gauss<10>(low, high, add);
  } else {
    const double middle = low + (high - low) / 2;
    const double at_middle = law.survival(middle);
    const bool settled = low == 0 && depth > 50 && at_middle > 1e-3 * at_low;
    subdivide(law, shape, low, middle, at_low, at_middle,
              settled ? 2000 : depth + 1, area, add);
    subdivide(law, shape, middle, high, at_middle, at_high, depth + 1, area,
              add);
  }
}

}  // namespace

void ClaimLaw::integrate(double from, double to, const Visitor& add) const {
  double left = from;
  for (std::size_t i = atoms_up_to(from); i < atoms_.size() && left < to; ++i) {
    const double right = std::min(atoms_[i].at, to);
    gauss<3>(left, right,
             [&](double y, double weight) { add(y, weight * beyond_[i]); });
    left = right;
  }
  integrate_survival(from, to, 0, add);
}

void ClaimLaw::integrate_survival(double from, double to, double less,
                                  const Visitor& add) const {
  double at_low = survival(from);
  if (at_low == 0) return;
  const Shape& shape = shape_.get([this] {
    return std::make_unique<Shape>(
        Shape{knots(), survival(0), discrete() ? kInf : range().most()});
  });
  const auto node = [&](double y, double weight) {
    add(y, weight * (survival(y) - less));
  };
  auto knot = std::upper_bound(shape.knots.begin(), shape.knots.end(), from);
  double area = 0;
  for (double low = from; low < to && at_low > 0;) {
    const double high = knot == shape.knots.end() ? to : std::min(*knot++, to);
    const double at_high = survival(high);
    subdivide(*this, shape, low, high, at_low, at_high, 0, area, node);
    low = high;
    at_low = at_high;
  }
}

double ClaimLaw::area(double from, double to) const {
  double total = 0;
  integrate(from, to,
            [&total](double /*y*/, double weight) { total += weight; });
  return total;
}

double ClaimLaw::moment(int order, double from) const {
  const double index = tail_index();
  if (index <= order) return kInf;
  const double beyond = tail(from);
  // Half of a smaller tail has no quantile in double precision.
  if (beyond < 2 * kTiny) return 0;
  double total = 0;
  const Visitor add = [&](double y, double weight) {
    const double z = y - from;
    total += order * weight * (order > 1 ? z : 1) * (order > 2 ? z : 1);
  };
  double end = std::max({2 * from, upper_quantile(beyond / 2), kTiny});
  if (!atoms_.empty()) end = std::max(end, atoms_.back().at);
  integrate(from, end, add);
  // What is left if the tail goes on as a power of y.
  const auto rest = [&] { return tail(end) * end * std::pow(end, order - 1); };
  while (rest() > 1e-18 * total && tail(end) > 1e-250 &&
         std::pow(end, order) < 1e290) {
    integrate(end, 4 * end, add);
    end *= 4;
  }
  return index < kInf ? total + rest() * order / (index - order) : total;
}

// Moments about the least claim cancel less than those about zero.
std::array<double, 3> ClaimLaw::cumulants() const {
  const double least = support().least();
  const double first = moment(1, least);
  const double second = moment(2, least);
  const double third = moment(3, least);
  return {
      least + first,
      second < kInf ? std::max(0.0, second - square(first)) : kInf,
      third < kInf ? third - first * (3 * second - 2 * square(first)) : kInf};
}

}  // namespace nefrisk
