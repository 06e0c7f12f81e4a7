// The part of GridEngine that follows one answer up a ladder.
#include "exact/grid/grid_engine.h"

namespace nefrisk {

void GridEngine::Track::update(const Reading& next, bool exact) {
  const bool first = reading.value == 0 && reading.noise == 0;
  earlier_change = exact ? 0 : change;
  if (exact || !first)
    change = exact ? 0 : std::abs(next.value - reading.value);
  reading = next;
  // Chance does not bring two grids so close, and a third costs more than both.
  constexpr double kBeyondChance = 1e-4;
  if (earlier_change == kInf && change < kBeyondChance * relative * next.value)
    earlier_change = change;
}

double GridEngine::Track::aim() const {
  const double allowed = relative * reading.value;
  return tolerated > 0
             ? std::max(allowed, tolerated * std::exp(-reading.log_unit))
             : allowed;
}

// Two grids can agree by chance, so the pair before must be close as well.
bool GridEngine::Track::settled() const {
  const double allowed = std::max(aim(), 2 * reading.noise);
  return !std::isfinite(reading.value + reading.noise) ||
         (std::max(change, reading.roughness / 2) <= allowed &&
          earlier_change <= 100 * allowed);
}

LogValue GridEngine::Track::result() const {
  // Each faint sawtooth is too small to look for, but not so all of them.
  const double faint = reading.roughness > 0 ? 5e-8 * reading.value : 0;
  const double error =
      faint + std::max({change, earlier_change / 100, reading.roughness}) +
      reading.noise;
  if (!std::isfinite(reading.value + error)) return {kNaN, kInf};
  // A value lost in its error is known only to be below that error.
  const double value = std::max(reading.value, error);
  return {reading.log_unit + std::log(value), value > 0 ? error / value : 0};
}

}  // namespace nefrisk
