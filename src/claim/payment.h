// What is paid on an amount: a function that starts at 0, never falls, and is
// linear between its knots. Layers, shares, and any sum or chain of them are
// payments, whether they apply to a claim or to a year's total.
#pragma once

#include <optional>
#include <vector>

#include "numeric/log_space.h"

namespace nefrisk {

class Payment {
 public:
  // A run of the amount, of which `rate` is paid.
  struct Stretch {
    double from, width, rate;
    double paid = 0;  // before this stretch

    double to() const { return from + width; }
    double end() const { return paid + width * rate; }
    double amount(double payment) const {
      return from + (payment - paid) / rate;
    }
  };
  struct Multiple;

  // rate min((y - retention)+, limit); by default, all of y.
  explicit Payment(double retention = 0, double limit = kInf, double rate = 1);
  // y less that layer, paid in full.
  static Payment outside(double retention, double limit);
  static Payment share(double rate) { return Payment(0, kInf, rate); }
  // The sum must never fall.
  static Payment sum(const std::vector<Multiple>& terms);
  // This payment on what `first` pays.
  Payment after(const Payment& first) const;

  double operator()(double y) const {
    double paid = 0;
    for (const Stretch& s : stretches_) {
      if (!(y > s.from)) break;
      paid = y < s.to() ? s.paid + std::min(y - s.from, s.width) * s.rate
                        : s.end();
    }
    return paid;
  }
  // What an amount adds to the payment on those before it, which sum to `from`.
  double between(double from, double amount) const {
    double paid = 0;
    for (const Stretch& s : stretches_) {
      const double skipped = std::max(s.from - from, 0.0);
      paid += s.rate * std::max(std::min(amount, s.to() - from) - skipped, 0.0);
    }
    return paid;
  }
  bool operator==(const Payment& other) const;

  // In order.
  const std::vector<Stretch>& stretches() const { return stretches_; }
  // The first stretch that pays more than this, or null.
  const Stretch* past(double payment) const;
  // The amounts above 0, in order, at which the rate changes.
  std::vector<double> knots() const;
  // The rate just above y.
  double rate_at(double y) const;
  // The highest rate.
  double steepest() const;
  double most() const {
    return stretches_.empty() ? 0 : stretches_.back().end();
  }
  // The rate, if it is the same for all amounts.
  std::optional<double> linear() const;

 private:
  explicit Payment(const std::vector<Stretch>& stretches);

  std::vector<Stretch> stretches_;
};

struct Payment::Multiple {
  double times;
  Payment payment;
};

}  // namespace nefrisk
