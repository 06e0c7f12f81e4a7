// Runs a kernel on the widest vectors that the processor has. A kernel is a
// type with a function template run<V>(), for V either of the two kinds here.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace nefrisk {

// Every 64-bit processor has vectors of two. Vectors are passed by reference
// throughout, since how they are passed by value depends on the instructions.
struct Narrow {
  using Reals = double __attribute__((vector_size(16)));
  using Words = std::uint64_t __attribute__((vector_size(16)));
  static constexpr std::size_t kWidth = 2;
};

// Windows compilers misalign wider vectors on the stack.
#if defined(__x86_64__) && !defined(_WIN32) && !defined(__CYGWIN__)
struct Wide {
  using Reals = double __attribute__((vector_size(32)));
  using Words = std::uint64_t __attribute__((vector_size(32)));
  static constexpr std::size_t kWidth = 4;
};

inline bool has_avx2() noexcept {
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") != 0;
}

template <class Kernel, class... Arguments>
[[gnu::target("avx2")]] void run_wide(Arguments... arguments) {
  Kernel::template run<Wide>(arguments...);
}
#else
inline bool has_avx2() noexcept { return false; }

template <class Kernel, class... Arguments>
void run_wide(Arguments... /*arguments*/) {}
#endif

inline std::atomic<bool> use_avx2{has_avx2()};

template <class Kernel, class... Arguments>
void run_widest(Arguments... arguments) {
  if (use_avx2.load(std::memory_order_relaxed)) {
    run_wide<Kernel>(arguments...);
  } else {
    Kernel::template run<Narrow>(arguments...);
  }
}

}  // namespace nefrisk
