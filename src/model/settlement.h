// A year's accounts under some treaties, from its claims. Simulated years and
// actual ones are settled alike.
#pragma once

#include <cstdint>
#include <vector>

#include "claim/payment.h"

namespace nefrisk {

// A set of parts, by their numbers.
using Parts = std::vector<bool>;
inline bool has(const Parts& parts, std::size_t part) {
  return part < parts.size() && parts[part];
}

// A term pays annual(the sum over claims of each(claim)).
struct Term {
  Payment each{};
  Payment annual{};
};

struct Treaty {
  Term term;             // with the share in its annual payment
  double franchise = 0;  // it pays nothing on a claim up to this
  // The reinstatement premiums, from the same sum as the annual payment.
  Payment premiums = Payment::share(0);
  Parts covers{};

  bool annual() const { return !term.annual.linear(); }
  bool linear() const {
    return !annual() && franchise == 0 && term.each.linear();
  }
  // What goes into its layer: of one claim, or else of a bulk of small ones.
  double layer(double amount, bool bulk) const {
    if (bulk) return franchise > 0 ? 0 : amount * term.each.rate_at(0);
    return amount > franchise ? term.each(amount) : 0;
  }
};

// What the treaties pay; or, if `net`, what they leave, with their premiums.
struct Programme {
  std::vector<Treaty> treaties;
  bool net;
};

// An amount of a year, and the part that it belongs to.
struct Owned {
  enum Kind : std::uint8_t {
    kClaim,
    kMore,  // another part's share of the claim before it
    kBulk,  // claims that are below every knot of the treaties above
  };
  double amount;
  std::size_t part;
  Kind kind;
};

// Where the claim that starts at `first` ends.
template <class Iterator>
Iterator end_of_claim(Iterator first, Iterator end) {
  do {
    ++first;
  } while (first != end && first->kind == Owned::kMore);
  return first;
}

// How much of one claim a treaty sees.
template <class Iterator>
double seen_by(const Treaty& treaty, Iterator first, Iterator end) {
  double seen = 0;
  for (; first != end; ++first)
    seen += has(treaty.covers, first->part) ? first->amount : 0;
  return seen;
}

// What treaties leave of an amount, which is 0 if it is but for rounding.
inline double left_of(double gross, double net) {
  return net > 1e-14 * gross ? net : 0;
}

struct Accounts {
  double gross = 0;
  std::vector<double> recoveries, premiums;  // by treaty
  // By part: its share of the programme's result, and of one treaty's layer.
  std::vector<double> parts, layers;

  // The claims are those from `first` on, and their parts are below `size`. A
  // treaty's amounts are shared by each part's loss to its layer.
  void settle(const Programme& programme, const std::vector<Owned>& claims,
              std::size_t first, std::size_t size);
};

}  // namespace nefrisk
