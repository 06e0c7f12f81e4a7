#include "numeric/normal.h"

#include <boost/math/special_functions/erf.hpp>

#include "numeric/boost_policy.h"

namespace nefrisk {

double normal_score(double chance) {
  return std::sqrt(2.0) * boost::math::erfc_inv(2 * chance, BoostPolicy());
}

}  // namespace nefrisk
