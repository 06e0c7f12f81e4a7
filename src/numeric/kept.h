// The last few things that were made for trees, since the questions to one
// model need the same ones. Only R's thread comes here.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <utility>

namespace nefrisk {

template <class Value>
class Kept {
 public:
  explicit Kept(std::size_t room) : room_(room) {}

  // A key of 0 is never kept. `size` gives how much of the room a value takes.
  template <class Make, class Size>
  Value get(std::uint64_t key, Make make, Size size) {
    for (const Entry& entry : entries_) {
      if (entry.key == key) return entry.value;
    }
    Value value = make();
    if (key == 0) return value;
    entries_.push_front({key, value, size(value)});
    std::size_t used = 0;
    entries_.erase(std::find_if(entries_.begin() + 1, entries_.end(),
                                [&](const Entry& entry) {
                                  return (used += entry.size) > room_;
                                }),
                   entries_.end());
    return value;
  }
  template <class Make>
  Value get(std::uint64_t key, Make make) {
    return get(key, make,
               [](const Value& /*value*/) { return std::size_t{1}; });
  }

 private:
  struct Entry {
    std::uint64_t key;
    Value value;
    std::size_t size;
  };
  std::size_t room_;
  std::deque<Entry> entries_;
};

}  // namespace nefrisk
