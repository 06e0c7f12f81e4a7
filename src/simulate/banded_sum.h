// A sum S of claims, most of which are known only by how many fall in each
// band. It estimates f(S) without bias, and seldom has to draw them.
//
// Let m_0 be the mean of S given those numbers. A step halves the bands that
// leave the most spread, or draws their claims, and gives the next mean m_k.
// The last, m_K, is S itself, so that
//
//   f(S) = f(m_0) + sum over k = 1..K of (f(m_k) - f(m_(k-1))).
//
// Step k is reached with a probability P_k > 0, chosen from what is known
// before it, and its term is divided by P_k. That keeps the expectation for any
// such choice. P_k follows how much f changes within the sum's "reach", the
// distance from its mean that it all but never goes; and it falls with the root
// of the step's work. A step doubles the bands and halves the reach. So if f is
// a jump, half as many sums take the next one, and each step costs a run about
// the same.
#pragma once

#include <algorithm>
#include <vector>

#include "numeric/workers.h"
#include "simulate/band.h"

namespace nefrisk {

class BandedSum {
 public:
  void clear() {
    groups_.clear();
    known_ = largest_ = ties_ = 0;
  }
  // So many claims of a known amount.
  void add(double amount, double claims = 1) {
    known_ += claims * amount;
    if (amount < largest_) return;
    ties_ = amount > largest_ ? claims : ties_ + claims;
    largest_ = amount;
  }
  // So many claims from a bounded band, each times `scale`.
  void add(const Band& band, double claims, double scale) {
    if (claims == 0) return;
    if (band.low() == band.high()) {
      add(scale * band.low(), claims);
    } else {
      groups_.push_back({&band, claims, scale});
    }
  }

  // Of the claims whose amounts are known: their sum, the largest, and how many
  // are that large.
  double known() const { return known_; }
  double largest() const { return largest_; }
  double ties() const { return ties_; }
  bool settled() const { return groups_.empty(); }

  // Goes on until no other claim can be as large as largest().
  void settle_largest(Stream& stream, Workers& workers);
  // Draws the claims that are left, if that is little work.
  void settle_if_few(Stream& stream, Workers& workers);

  // A change in f counts as a share of f or of `usual`, whichever is more.
  template <class F>
  double estimate(F f, double usual, Stream& stream, Workers& workers) {
    if (settled()) return f(known_);
    Outlook now = outlook();
    double last = f(now.mean);
    double total = last;
    const double u = stream.uniform();
    for (double reached = 1; !settled();) {
      const auto change = [&](double distance) {
        const double below = f(std::max(known_, now.mean - distance));
        const double above = f(now.mean + distance);
        return std::abs(above - below) /
               std::max({std::abs(below), std::abs(above), usual, kTiny});
      };
      const double far = change(now.reach);
      reached = std::min(
          reached,
          worth(far, far > 0.5 ? change(now.reach / 2) : far, now.work));
      if (u >= reached) break;
      step(now.least_spread, stream, workers);
      now = outlook();
      const double next = f(now.mean);
      total += (next - last) / reached;
      last = next;
    }
    return total;
  }

 private:
  struct Group {
    const Band* band;
    double claims, scale;

    double range() const { return scale * (band->high() - band->low()); }
    double variance() const {
      return claims * scale * scale * band->variance();
    }
    // The square of about its part in the reach.
    double spread() const { return 12 * variance() + square(range()); }
    bool halvable() const { return claims > 1 && !band->halves().empty(); }
  };
  struct Outlook {
    double mean, reach;
    // The next step takes the groups with this spread or more, at this work.
    double least_spread, work;
  };

  Outlook outlook() const;
  static double worth(double far, double near, double work);
  void step(double least_spread, Stream& stream, Workers& workers);
  template <class Chosen>
  bool refine(Chosen chosen, Stream& stream, Workers& workers);
  void draw(const Group& group, Stream& stream, Workers& workers);

  std::vector<Group> groups_, before_;
  double known_ = 0, largest_ = 0, ties_ = 0;
};

}  // namespace nefrisk
