// A claim count N is its masses, its support, its cumulants and its generating
// function. The last is used through the cumulant function
//
//   K(s) = log E exp(s N),   for real or complex s; any branch of the log.
//
// Everything under "Extras" has a default that works for any law whose masses
// above 0 have one peak. A law overrides those that it can do faster.
#pragma once

#include <array>
#include <memory>
#include <utility>

#include "numeric/complex.h"
#include "numeric/log_space.h"
#include "numeric/stirling.h"
#include "random/complex_lanes.h"

namespace nefrisk {

// A smaller multiple of an exposure is as good as none.
inline constexpr double kLeastExposure = 1e-30;

// Stands for log 0 in a claim's transform, so that no product is 0 / 0.
inline constexpr double kLogNoClaim = -200;
// log(1 + growth), kept finite where the transform is 0.
inline Spectrum log_transform(Spectrum growth) {
  complex_log1p(growth, 1, 1, kLogNoClaim);
  return growth;
}

class CountLaw;
using Count = std::shared_ptr<const CountLaw>;

class CountLaw : public std::enable_shared_from_this<CountLaw> {
 public:
  virtual ~CountLaw() = default;

  // The mean, the variance and the third cumulant.
  const std::array<double, 3>& cumulants() const { return cumulants_; }
  double mean() const { return cumulants_[0]; }
  double variance() const { return cumulants_[1]; }
  virtual double least() const { return 0; }
  virtual double most() const { return kInf; }

  // log P(N = n), for whole n >= 0.
  double log_mass(double n) const;
  virtual double log_zero() const = 0;
  // The same as a smooth function of a real n >= 1 within the support.
  virtual double smooth_log_mass(double n) const = 0;

  // The least upper bound of the real s at which K(s) is finite.
  virtual double tilt_limit() const = 0;
  // K(s)
  virtual double cumulant(double s) const = 0;
  virtual Complex cumulant(Complex s) const = 0;
  // K'(s)
  virtual double tilted_mean(double s) const = 0;
  virtual Complex tilted_mean(Complex s) const = 0;
  // K(s) - log P(N = 0), accurate where it is small.
  virtual double over_zero(double s) const = 0;
  virtual Complex over_zero(Complex s) const = 0;
  // log E[exp(s N); N > 0]
  virtual double log_positive(double s) const = 0;
  virtual Complex log_positive(Complex s) const = 0;

  // The law at so many times the exposure. Throws if that cannot be divided.
  virtual Count exposed(double times) const;

  // Extras: a shorter way to K(log z), from z - 1 at each frequency.

  virtual Spectrum cumulants_at(Spectrum growth) const {
    Spectrum all = log_transform(std::move(growth));
    for (Complex& value : all) value = cumulant(value);
    return all;
  }

  // Extras: tilting.

  // The law with masses in proportion to P(N = n) exp(s n).
  virtual Count tilted(double s) const;
  // The tilt that moves the mean to n, and the variance that results.
  virtual double tilt_to(double n) const;
  virtual double variance_at(double n) const;
  // n s - K(s) at that tilt. By Chernoff's bound, P(N = n) <= exp(-deviance).
  virtual double deviance(double n) const;

  // Extras: envelopes for the samplers. Each bounds log P(N = k) from above.

  // For 1 <= first <= k <= last.
  virtual double log_mass_bound(double first, double last) const;
  // For k >= first >= 1, once deviance(k) is added to it.
  virtual double log_height_bound(double /*first*/) const { return 0; }
  // The same, once 1.5 log k is added too.
  virtual double log_power_bound(double /*first*/) const { return kInf; }
  // The paper's sampler proposes groups of counts. A count in group k >= 1 has
  // mass at most exp(log_bound) / k^(3/2).
  struct Zipf {
    double group = 1;
    double log_bound = kInf;
  };
  virtual Zipf zipf() const { return {}; }

  // Extras: laws of an unusual build.

  // Odd masses stand above their smooth curve, and even ones below, by the
  // share exp(log_swing()); log_parity(n) is what that adds to a log mass.
  virtual double log_swing() const { return -kInf; }
  double log_parity(double n) const;

  // The masses above 0 are those of `law`, times exp(log_factor).
  struct Positive {
    const CountLaw& law;
    double log_factor;
  };
  virtual Positive positive_part() const { return {*this, 0}; }

  // A law with no closed masses gives itself as the sum of a number of
  // `clusters`, each of a `size` that is at least 1.
  struct Clusters {
    Count clusters;
    Count size;
  };
  virtual const Clusters* clusters() const { return nullptr; }
  bool has_masses() const { return clusters() == nullptr; }

 protected:
  explicit CountLaw(const std::array<double, 3>& cumulants)
      : cumulants_(cumulants) {}

 private:
  std::array<double, 3> cumulants_;
};

// The base of every law. It lets `Law` write each function of s once, as a
// template for real and complex s:
//   log_pgf(s)         K(s)
//   log_pgf_slope(s)   K'(s)
//   log_pgf_rise(s)    K(s) - log P(N = 0)
template <class Law>
class CountOf : public CountLaw {
 public:
  double cumulant(double s) const final { return law().log_pgf(s); }
  Complex cumulant(Complex s) const final { return law().log_pgf(s); }
  double tilted_mean(double s) const final { return law().log_pgf_slope(s); }
  Complex tilted_mean(Complex s) const final { return law().log_pgf_slope(s); }
  double over_zero(double s) const final { return law().log_pgf_rise(s); }
  Complex over_zero(Complex s) const final { return law().log_pgf_rise(s); }
  double log_positive(double s) const final {
    return law().log_pgf_positive(s);
  }
  Complex log_positive(Complex s) const final {
    return law().log_pgf_positive(s);
  }

  template <class T>
  T log_pgf_positive(T s) const {
    if (least() > 0) return law().log_pgf(s);
    const T rise = law().log_pgf_rise(s);
    if (magnitude(rise) < 1e-200) return log_mass(1) + s;
    if (std::real(rise) > 1) return law().log_pgf(s) + log1p(-exp(-rise));
    return log_zero() + log_of(expm1(rise));
  }

 protected:
  using CountLaw::CountLaw;

 private:
  const Law& law() const { return static_cast<const Law&>(*this); }
};

}  // namespace nefrisk
