#include "claim/nef_law.h"

#include "claim/claim_family.h"

namespace nefrisk {

double NefLaw::log_density(double y) const {
  return y > 0 ? law_.evaluate(Quantity::kDensity, y).log
               : std::log(law_.density_at_zero());
}

double NefLaw::log_side(double y, bool lower) const {
  if (y == 0) return lower ? -kInf : 0;
  return either_tail(lower, y < law_.mean(),
                     [&](bool direct) {
                       return law_.evaluate(
                           direct ? Quantity::kLower : Quantity::kUpper, y);
                     })
      .log;
}

double NefLaw::peak() const {
  if (law_.alpha() == 0) return std::max(law_.shape() - 1, 0.0) / law_.rate();
  if (law_.alpha() != 0.5) return kNaN;
  const double skew = 1.5 * law_.variance() / law_.mean() / law_.mean();
  return law_.mean() / (skew + std::hypot(1, skew));
}

NefLaw::Tables::Tables(const NefClaim& law)
    : tails(
          [&law](std::vector<double> y) {
            for (double& at : y)
              at =
                  at > 0 ? std::exp(law.evaluate(Quantity::kUpper, at).log) : 1;
            return y;
          },
          true),
      sampler(law.alpha()) {}

namespace {

Claim from_moments(double alpha, double mean, double variance) {
  return std::make_shared<NefLaw>(
      NefClaim::from_moments(alpha, mean, variance));
}

using Values = const std::vector<double>&;

const bool kAdded =
    ClaimFamily::add("gamma",
                     {{"mean", "variance"},
                      [](Values v) { return from_moments(0, v[0], v[1]); }}) &&
    ClaimFamily::add(
        "invgauss", {{"mean", "variance"},
                     [](Values v) { return from_moments(0.5, v[0], v[1]); }}) &&
    ClaimFamily::add(
        "stable", {{"mean", "variance", "alpha"},
                   [](Values v) { return from_moments(v[2], v[0], v[1]); }}) &&
    ClaimFamily::add("exponential",
                     {{"rate"}, [](Values v) -> Claim {
                        return std::make_shared<NefLaw>(NefClaim(0, v[0], 1));
                      }});

}  // namespace
}  // namespace nefrisk
