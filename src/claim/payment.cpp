#include "claim/payment.h"

namespace nefrisk {
namespace {

// Shares and ends that should meet may miss each other by this much.
constexpr double kRounding = 1e-12;

}  // namespace

Payment::Payment(const std::vector<Stretch>& stretches) {
  for (Stretch s : stretches) {
    if (!(s.width > 0 && s.rate > 0 && s.from < kInf)) continue;
    if (!stretches_.empty() && stretches_.back().to() == s.from &&
        std::abs(stretches_.back().rate - s.rate) < kRounding * s.rate) {
      stretches_.back().width += s.width;
    } else {
      s.paid = most();
      stretches_.push_back(s);
    }
  }
}

Payment::Payment(double retention, double limit, double rate)
    : Payment(std::vector<Stretch>{{retention, limit, rate}}) {}

Payment Payment::outside(double retention, double limit) {
  return Payment({{0, retention, 1}, {retention + limit, kInf, 1}});
}

Payment Payment::sum(const std::vector<Multiple>& terms) {
  if (terms.size() == 1) return share(terms[0].times).after(terms[0].payment);
  std::vector<double> ends{kInf};
  for (const Multiple& term : terms) {
    for (const double knot : term.payment.knots()) ends.push_back(knot);
  }
  std::sort(ends.begin(), ends.end());
  std::vector<Stretch> stretches;
  double from = 0;
  for (const double to : ends) {
    if (!(to > from * (1 + kRounding))) continue;
    const double inside = to < kInf ? from + (to - from) / 2 : 2 * from;
    double rate = 0;
    double size = 0;
    for (const auto& [times, payment] : terms) {
      rate += times * payment.rate_at(inside);
      size += std::abs(times) * payment.rate_at(inside);
    }
    if (rate > kRounding * size) stretches.push_back({from, to - from, rate});
    from = to;
  }
  return Payment(stretches);
}

// Widths are carried, not found from the ends, so a sliver keeps its digits.
Payment Payment::after(const Payment& first) const {
  std::vector<Stretch> kept;
  for (const Stretch& outer : stretches_) {
    double skip = outer.from;
    double wanted = outer.width;
    for (const Stretch& inner : first.stretches_) {
      const double width = inner.width * inner.rate;
      if (skip < width && wanted > 0) {
        const double taken = std::min(wanted, width - skip);
        kept.push_back({inner.from + skip / inner.rate, taken / inner.rate,
                        inner.rate * outer.rate});
        if (taken == kInf) break;
        wanted -= taken;
      }
      skip = std::max(0.0, skip - width);
    }
  }
  return Payment(kept);
}

bool Payment::operator==(const Payment& other) const {
  return std::equal(
      stretches_.begin(), stretches_.end(), other.stretches_.begin(),
      other.stretches_.end(), [](const Stretch& a, const Stretch& b) {
        return a.from == b.from && a.width == b.width && a.rate == b.rate;
      });
}

const Payment::Stretch* Payment::past(double payment) const {
  for (const Stretch& s : stretches_) {
    if (payment < s.end()) return &s;
  }
  return nullptr;
}

std::vector<double> Payment::knots() const {
  std::vector<double> knots;
  for (const Stretch& s : stretches_) {
    for (const double end : {s.from, s.to()}) {
      if (end > (knots.empty() ? 0 : knots.back()) && end < kInf)
        knots.push_back(end);
    }
  }
  return knots;
}

double Payment::rate_at(double y) const {
  for (const Stretch& s : stretches_) {
    if (y >= s.from && y < s.to()) return s.rate;
  }
  return 0;
}

double Payment::steepest() const {
  double rate = 0;
  for (const Stretch& s : stretches_) rate = std::max(rate, s.rate);
  return rate;
}

std::optional<double> Payment::linear() const {
  return knots().empty() ? std::optional(rate_at(0)) : std::nullopt;
}

}  // namespace nefrisk
