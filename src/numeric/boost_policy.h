#pragma once

#include <boost/math/policies/policy.hpp>

namespace nefrisk {

// Boost.Math in plain doubles, returning Inf or NaN where it would throw.
using BoostPolicy = boost::math::policies::policy<
    boost::math::policies::promote_double<false>,
    boost::math::policies::domain_error<boost::math::policies::ignore_error>,
    boost::math::policies::overflow_error<boost::math::policies::ignore_error>,
    boost::math::policies::evaluation_error<
        boost::math::policies::ignore_error>>;

}  // namespace nefrisk
