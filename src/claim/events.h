// The loss of one occurrence from an event table: a mixture of the events' laws
// by their rates.
//
// A long table is not kept as a mixture, since each of its tails would take a
// pass over all the events. Its tail is tabulated instead, in the logarithm of
// the amount. Each event is fitted by quintics on as few cells as it needs,
// from its tail and two derivatives at their ends. The cells are halves of
// halves of one range, so events add up cell by cell. With G the rate of
// losses past a cell, an event of rate r may be off there by the aim times
// sqrt(r G): the errors differ in sign, so their squares add up.
#pragma once

#include "claim/claim_law.h"
#include "claim/payment.h"
#include "numeric/workers.h"

namespace nefrisk {

// Its loss is beta on 0 to `most`, or gamma if that is infinite; or else fixed.
struct Event {
  double rate, mean, deviation, most;

  // Less variation than this shows in no digit that is kept.
  bool fixed() const { return !(deviation > 1e-6 * mean); }
  // The beta law's; for a gamma law the second is infinite.
  std::array<double, 2> shapes() const;
  double draw(Stream& stream) const;
};

// `paid(i)` is the payment on the loss of event i, and is called on any thread.
// Null if no event has a rate.
Claim event_law(const std::vector<Event>& events,
                const std::function<Payment(std::size_t)>& paid,
                Workers& workers);

}  // namespace nefrisk
