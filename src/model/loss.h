// A total loss S. Its leaves are segments, each a count N_j of claims Y_j. With
// z_j = E exp(t Y_j), the cumulant function of the loss is
//
//   K(t) = log E exp(t S) = log E prod_j z_j^(N_j).
//
// How the counts combine is known here alone. A run of segments may share a
// gamma factor on exposure, with mean 1 and variance v. If L is their cumulant
// function without it, they add -log(1 - v L) / v to K; the other segments each
// add their own.
//
// An engine supplies `claims(j)` = log z_j, in closed form or from a
// lattice, and asks for K or for its derivative in one part. The value may be
// real, complex, or a vector of complex values, one for each frequency.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "claim/claim_law.h"
#include "claim/nef_claim.h"
#include "count/count_law.h"

namespace nefrisk {

struct Segment {
  Segment(Count count_law, Claim claim_law);

  double mean() const { return count->mean() * claim->mean(); }

  Count count;
  Claim claim;
  std::optional<NefClaim> nef;  // if the claims' closed sums are to be used
};

class Loss {
 public:
  struct Shock {
    std::size_t first, end;
    double variance;
  };
  // The shocks are in order, and do not overlap.
  explicit Loss(std::vector<Segment> segments, std::vector<Shock> shocks = {});

  const std::vector<Segment>& segments() const { return segments_; }
  std::size_t size() const { return segments_.size(); }

  // K; for a real value, infinite where it does not exist.
  template <class Claims>
  auto cumulant(Claims claims) const {
    return sum(claims, by_value([&](std::size_t j, auto s) {
                 return own_cumulant(j, s);
               }),
               [this](std::size_t i, auto sum) {
                 return mixed(shocks_[i].variance, std::move(sum));
               });
  }
  // The same from z_j - 1, at complex t.
  template <class Growths>
  Spectrum cumulant_at(Growths growths) const {
    return sum(
        growths,
        [&](std::size_t j, Spectrum growth) {
          return segments_[j].count->cumulants_at(std::move(growth));
        },
        [this](std::size_t i, Spectrum sum) {
          return mixed(shocks_[i].variance, std::move(sum));
        });
  }
  // K - log P(no claims), accurate where it is small.
  template <class Claims>
  auto over_zero(Claims claims) const {
    return sum(claims, by_value([this](std::size_t j, auto s) {
                 return segments_[j].count->over_zero(s);
               }),
               by_value([this](std::size_t i, auto sum) {
                 return mixed(shocks_[i].variance, sum * claimless_[i]);
               }));
  }
  // log(E[exp(t S); just segment j has claims] / P(no claims))
  template <class Claims>
  auto log_alone(std::size_t j, Claims claims) const {
    const CountLaw& count = *segments_[j].count;
    const auto alone = count.log_positive(claims(j)) - count.log_zero();
    const std::size_t i = shock_of_[j];
    if (i == shocks_.size()) return alone;
    if (std::real(alone) < -40) return alone + std::log(claimless_[i]);
    return std::log(expm1(mixed(shocks_[i].variance,
                                count.over_zero(claims(j)) * claimless_[i])));
  }

  // The derivatives of K at one value of `claims`. Each takes its own log z_j.
  template <class T>
  class Slopes {
   public:
    // dK / d log z_j: the mean of N_j under the tilt.
    T slope(std::size_t j, T own) const {
      const CountLaw& count = *loss_->segments_[j].count;
      return shared(j, each(std::move(own),
                            [&](auto s) { return count.tilted_mean(s); }));
    }
    // dK / dz_j. Where z_j is the transform of only some claims, exp(K) times
    // this is the weight of having exactly one other claim, of segment j.
    T rate(std::size_t j, T own) const {
      const CountLaw& count = *loss_->segments_[j].count;
      return shared(j, each(std::move(own), [&](auto s) {
                      s = some_claim(s);
                      return count.tilted_mean(s) * exp(-s);
                    }));
    }

   private:
    friend class Loss;
    explicit Slopes(const Loss& loss) : loss_(&loss) {}
    T shared(std::size_t j, T value) const {
      const std::size_t i = loss_->shock_of_[j];
      if (i < factors_.size()) combine(value, factors_[i], std::multiplies<>());
      return value;
    }

    const Loss* loss_;
    std::vector<T> factors_;  // the mean of each shock's, under the tilt
  };
  template <class Claims>
  auto slopes(Claims claims) const {
    Slopes<decltype(claims(0))> slopes(*this);
    for (const Shock& shock : shocks_) {
      slopes.factors_.push_back(each(
          run(shock.first, shock.end, claims,
              by_value([&](std::size_t j, auto s) {
                return own_cumulant(j, some_claim(s));
              })),
          [&shock](auto sum) { return 1.0 / (1.0 - shock.variance * sum); }));
    }
    return slopes;
  }
  // Stands for log 0 in `claims`, so that exp(K) times a rate is not 0 / 0.
  static constexpr double kLogNoClaim = nefrisk::kLogNoClaim;
  // K does not exist past this log z_j.
  double tilt_limit(std::size_t j) const { return tilt_limits_[j]; }

  // Does every segment have a closed z_j? Then this is `claims` at t.
  bool closed() const;
  template <class T>
  auto closed_claims(T t) const {
    return [this, t](std::size_t j) { return segments_[j].nef->cumulant(t); };
  }

  double mean() const;
  double variance() const;
  // The claims' doubts, each times its expected count.
  Doubt doubt() const;
  double log_zero() const { return log_zero_; }
  // log P(exactly one claim is above 0)
  double log_one_claim() const;
  double log_density_at_zero() const;
  bool discrete() const;

  // Is some count held away from 0, or from infinity?
  bool confined() const;
  // The least and the greatest total of a segment.
  Intervals::Interval range(std::size_t j) const;
  // The least or the greatest total, and its log probability.
  struct End {
    double at, log_mass;
  };
  End end(bool upper) const;
  // Every total up to `top` lies in this set.
  Intervals support(double top) const;

  // Is N_j independent of the other counts, with closed masses? Only then may
  // segment j be summed, or sampled, by itself.
  bool separable(std::size_t j) const {
    return shock_of_[j] == shocks_.size() && segments_[j].count->has_masses();
  }
  // The counts' joint law times exp(sum of tilts[j] N_j); the claims stay.
  // There must be no shock.
  Loss tilted(const std::vector<double>& tilts) const;
  // With another count in a separable segment; with none, that is left out.
  Loss with_count(std::size_t j, const Count& count) const;
  // The same loss, with no use made of closed sums.
  Loss without_closed_sums() const;

 private:
  template <class T, class Map>
  static T each(T value, Map map) {
    return map(value);
  }
  template <class Map>
  static std::vector<Complex> each(std::vector<Complex> values, Map map) {
    for (Complex& value : values) value = map(value);
    return values;
  }
  // Lets a function of an index and one value take a vector of values too.
  template <class Map>
  static auto by_value(Map map) {
    return [map](std::size_t j, auto values) {
      return each(std::move(values), [&](auto value) { return map(j, value); });
    };
  }
  template <class T, class Join>
  static void combine(T& total, T term, Join join) {
    total = join(total, term);
  }
  template <class Join>
  static void combine(std::vector<Complex>& total,
                      const std::vector<Complex>& term, Join join) {
    for (std::size_t m = 0; m < total.size(); ++m)
      total[m] = join(total[m], term[m]);
  }
  template <class T>
  static T some_claim(T s) {
    return std::real(s) < kLogNoClaim ? kLogNoClaim : s;
  }
  template <class T>
  T own_cumulant(std::size_t j, T s) const {
    if constexpr (std::is_same_v<T, double>) {
      if (!(s < tilt_limits_[j])) return kInf;
    }
    return segments_[j].count->cumulant(s);
  }
  // log E exp(G sum), for a gamma factor G.
  template <class T>
  static T mixed(double variance, T sum) {
    if constexpr (std::is_same_v<T, double>) {
      if (!(variance * sum < 1)) return kInf;
    }
    return -log1p(-variance * sum) / variance;
  }
  static Spectrum mixed(double variance, Spectrum sums) {
    complex_log1p(sums, -variance, -1 / variance, -kInf);
    return sums;
  }
  // One segment at a time, so that a lattice holds only one claim's transform.
  template <class Claims, class Term>
  auto run(std::size_t first, std::size_t end, Claims claims, Term term) const
      -> decltype(claims(0)) {
    auto total = term(first, claims(first));
    for (std::size_t j = first + 1; j < end; ++j)
      combine(total, term(j, claims(j)), std::plus<>());
    return total;
  }
  template <class Claims, class Term, class Mix>
  auto sum(Claims claims, Term term, Mix mix) const -> decltype(claims(0)) {
    if (shocks_.empty()) return run(0, size(), claims, term);
    std::size_t next = 0;
    const auto next_run = [&] {
      const std::size_t i = shock_of_[next];
      const std::size_t first = next;
      next = i < shocks_.size() ? shocks_[i].end : first + 1;
      auto own = run(first, next, claims, term);
      if (i < shocks_.size()) own = mix(i, std::move(own));
      return own;
    };
    auto total = next_run();
    while (next < size()) combine(total, next_run(), std::plus<>());
    return total;
  }
  // The log of the sum over j of P(one claim is above 0, in j) times weight(j)
  // over the probability of such a claim.
  double log_one_claim(double (*weight)(const ClaimLaw&)) const;

  std::vector<Segment> segments_;
  std::vector<Shock> shocks_;
  std::vector<std::size_t> shock_of_;  // the number of shocks, for none
  std::vector<double> claimless_;  // each factor's mean if there is no claim
  std::vector<double> tilt_limits_;
  double log_zero_ = 0;
};

}  // namespace nefrisk
