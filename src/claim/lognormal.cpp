#include "claim/lognormal.h"

#include <boost/math/special_functions/erf.hpp>

#include "numeric/boost_policy.h"

namespace nefrisk {

double Lognormal::upper_quantile(double u) const {
  const double score =
      std::sqrt(2.0) * boost::math::erfc_inv(2 * u, BoostPolicy());
  return std::exp(meanlog_ + sdlog_ * score);
}

}  // namespace nefrisk
