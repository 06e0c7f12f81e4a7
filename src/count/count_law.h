// A claim count of any family. See family.h for what each function means.
#pragma once

#include <string>
#include <type_traits>
#include <variant>

#include "count/abel.h"
#include "count/arcsine.h"
#include "count/negbin.h"
#include "count/poisson.h"
#include "count/takacs.h"

namespace nefrisk {

class CountLaw {
  using Family = std::variant<Abel, Arcsine, Takacs, Poisson, NegativeBinomial>;

  template <class Visitor>
  auto visit(Visitor visitor) const {
    return std::visit(visitor, family_);
  }

 public:
  // Makes laws of one family, so that its name is looked up once.
  using Maker = CountLaw (*)(double size, double mean);
  static Maker maker(const std::string& family);

  // Can double precision carry these parameters?
  static bool supports(double size, double mean) {
    return size >= 1e-50 && mean >= 1e-300 && mean <= 1e50 &&
           (mean / size > 1e-300 || size > kPoissonSize);
  }

  double mean() const {
    return visit([](const auto& f) { return f.mean(); });
  }
  double variance() const { return variance_at(mean()); }
  double variance_at(double n) const {
    return n * visit([n](const auto& f) { return f.dispersion(n); });
  }
  double cubic_term() const {
    return visit([](const auto& f) { return f.cubic_term(); });
  }
  double deviance(double n) const {
    return visit([n](const auto& f) { return f.deviance(n); });
  }
  double slope(double n) const {
    return visit([n](const auto& f) { return f.slope(n); });
  }
  double log_swing() const {
    return visit([](const auto& f) { return f.log_swing(); });
  }

  double log_zero() const { return -deviance(0); }
  double log_mass(double n) const;
  // The mass without its odd-even swing, for any real n >= 1.
  double smooth_log_mass(double n) const;
  // What the swing adds to the log mass at the whole number n.
  double log_parity(double n) const;
  // An upper bound of log P(N = k) + deviance(k) for all k >= n >= 1.
  double log_height_bound(double n) const;
  // The part of that bound which does not come from V.
  double log_excess_bound(double n) const;

  double tilt_limit() const {
    return visit([](const auto& f) { return f.tilt_limit(); });
  }
  template <class T>
  T cumulant(T s) const {
    return visit([s](const auto& f) { return f.cumulant(s); });
  }
  template <class T>
  T over_zero(T s) const {
    return visit([s](const auto& f) { return f.over_zero(s); });
  }
  template <class T>
  T tilted_mean(T s) const {
    return visit([s](const auto& f) { return f.tilted_mean(s); });
  }
  // Tilting moves the mean and keeps the size.
  CountLaw with_mean(double mean) const;

  // The sum of `exposure` independent counts.
  CountLaw scaled(double exposure) const;

  int zipf_group() const {
    return visit([](const auto& f) { return f.kZipfGroup; });
  }
  double log_zipf_bound() const {
    return visit([](const auto& f) { return f.log_zipf_bound(); });
  }

 private:
  static constexpr double kPoissonSize = 1e100;

  template <class Law>
  static CountLaw make(double size, double mean);
  explicit CountLaw(const Family& family) : family_(family) {}

  Family family_;
};

}  // namespace nefrisk
