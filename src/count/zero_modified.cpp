#include "count/zero_modified.h"

#include "count/clustered.h"
#include "count/count_family.h"

namespace nefrisk {
namespace {

// Each raw moment is c times that of the base.
std::array<double, 3> rescaled_cumulants(const CountLaw& base,
                                         double log_factor) {
  const auto [mean, variance, third] = base.cumulants();
  const double c = std::exp(log_factor);
  const double shift = -std::expm1(log_factor) * mean;
  return {c * mean, std::max(0.0, c * (variance + shift * mean)),
          c * (third + shift * (3 * variance + (1 - 2 * c) * square(mean)))};
}

class ZeroModified final : public CountOf<ZeroModified> {
 public:
  ZeroModified(const Count& base, double log_zero, double log_factor)
      : CountOf(rescaled_cumulants(*base, log_factor)),
        base_(base),
        log_zero_(log_zero),
        log_factor_(log_factor) {}

  double least() const override {
    return log_zero_ > -kInf ? 0 : std::max(1.0, base_->least());
  }
  double most() const override { return base_->most(); }
  double log_zero() const override { return log_zero_; }
  double smooth_log_mass(double n) const override {
    return base_->smooth_log_mass(n) + log_factor_;
  }
  double log_swing() const override { return base_->log_swing(); }
  Positive positive_part() const override { return {*base_, log_factor_}; }
  double tilt_limit() const override { return base_->tilt_limit(); }

  Count tilted(double s) const override {
    const double log_norm = log_pgf(s);
    return std::make_shared<ZeroModified>(
        base_->tilted(s), log_zero_ - log_norm,
        log_factor_ + base_->cumulant(s) - log_norm);
  }

  Spectrum cumulants_at(Spectrum growth) const override {
    // A transform that is found from its growth has the rounding of 1. That
    // will do for values down to this, if the first is near 1.
    constexpr double kLogLeast = -7;
    Spectrum all = base_->cumulants_at(growth);
    complex_expm1(all, std::exp(log_factor_));
    all = log_transform(std::move(all));
    const double least = !all.empty() && all[0].real() > -1 ? kLogLeast : 0;
    std::vector<std::size_t> places;
    for (std::size_t m = 0; m < all.size(); ++m) {
      if (all[m].real() > least && all[m].real() < kInf) continue;
      growth[places.size()] = growth[m];
      places.push_back(m);
    }
    growth.resize(places.size());
    growth = CountLaw::cumulants_at(std::move(growth));
    for (std::size_t i = 0; i < places.size(); ++i) all[places[i]] = growth[i];
    return all;
  }
  template <class T>
  T log_pgf(T s) const {
    const T k = base_->cumulant(s);
    if (std::real(k) < 1) {
      const T growth = std::exp(log_factor_) * expm1(k);
      if (magnitude(growth) < 0.5) return log1p(growth);
    }
    return log_add(T(log_zero_), log_pgf_positive(s));
  }
  template <class T>
  T log_pgf_slope(T s) const {
    const T slope = base_->tilted_mean(s);
    // Past the range of doubles, a count above 0 is 1.
    if (magnitude(slope) < 1e-250) return exp(log_pgf_positive(s) - log_pgf(s));
    return slope * exp(log_factor_ + base_->cumulant(s) - log_pgf(s));
  }
  template <class T>
  T log_pgf_rise(T s) const {
    if (log_zero_ == -kInf) return kInf;
    return log_add(T(0), log_pgf_positive(s) - log_zero_);
  }
  template <class T>
  T log_pgf_positive(T s) const {
    return log_factor_ + base_->log_positive(s);
  }

 private:
  Count base_;
  double log_zero_;
  double log_factor_;  // log c
};

}  // namespace

Count zero_modified(const Count& base, double zero, double units) {
  if (units > 1) {
    // The units that have a claim are binomial, and each has a truncated count.
    return clustered(
        CountFamily::named("binomial").law(units, units * (1 - zero)),
        zero_modified(base, 0));
  }
  if (const CountLaw::Clusters* parts = base->clusters())
    return clustered(zero_modified(parts->clusters, zero), parts->size);
  const CountLaw& plain = base->positive_part().law;
  return std::make_shared<ZeroModified>(
      plain.shared_from_this(), std::log(zero),
      std::log1p(-zero) - log1m_exp(plain.log_zero()));
}

}  // namespace nefrisk
