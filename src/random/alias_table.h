// Walker's alias method: one random word picks among any number of outcomes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "random/stream.h"

namespace nefrisk {

class AliasTable {
 public:
  // The weights need not add up to 1.
  explicit AliasTable(const std::vector<double>& weights);

  std::size_t draw(Stream& stream) const {
    const std::uint64_t bits = stream.bits();
    const Slot& slot = slots_[bits >> shift_];
    return slot.outcome[bits < slot.threshold ? 0 : 1];
  }

 private:
  // The top bits of the word choose a slot and the rest choose within it.
  struct Slot {
    std::uint64_t threshold;
    std::array<std::uint32_t, 2> outcome;
  };

  std::vector<Slot> slots_;
  int shift_ = 63;
};

}  // namespace nefrisk
