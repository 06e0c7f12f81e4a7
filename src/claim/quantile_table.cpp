#include "claim/quantile_table.h"

#include <utility>

namespace nefrisk {
namespace {

// A cell that bends by more than this share of its amounts has a kink.
constexpr double kMostBend = 0.004;
// A step is halved until it is straight to this share of its amount, or spans
// so little rarity that it holds no probability to speak of.
constexpr double kMostSag = 1e-4, kLeastStep = 2e-5;

}  // namespace

QuantileTable::QuantileTable(Claim claim, int halvings)
    : claim_(std::move(claim)) {
  double low = exact(0);
  double before = 0;
  for (int i = 0; i < halvings * kPerHalving; ++i) {
    const double middle = next_amount((i + 0.5) / kPerUnit, low, before);
    const double high = next_amount((i + 1) / kPerUnit, middle, low);
    const double bend = 2 * (low + high - 2 * middle);
    const bool atom = claim_->mass_at(low) + claim_->mass_at(high) > 0 ||
                      claim_->atom_tail(low) > claim_->atom_tail(high);
    const auto first = static_cast<std::uint32_t>(steps_.size());
    if (low < high && (atom || std::abs(bend) > kMostBend * high))
      add_steps({i / kPerUnit, low}, {(i + 1) / kPerUnit, high});
    cells_.push_back({low, high - low - bend, bend, first,
                      static_cast<std::uint32_t>(steps_.size())});
    before = middle;
    low = high;
  }
}

double QuantileTable::exact(double rarity) const {
  return claim_->upper_quantile(std::clamp(std::exp(-rarity), kTiny, 1 - 1e-9));
}

// Most laws find a quantile by some sixty bisections. From the amounts half a
// cell and a whole one back, the secant method takes three steps.
double QuantileTable::next_amount(double rarity, double last,
                                  double before) const {
  if (claim_->mass_at(last) > 0 && claim_->tail(last) <= std::exp(-rarity))
    return last;
  if (claim_->discrete() || claim_->peak() >= 0 ||
      !(before > 0 && last > before))
    return exact(rarity);
  double step = std::log(last / before);
  double slope = 2 * kPerUnit * step;
  double amount = last;
  double miss = 0.5 / kPerUnit;
  for (int i = 0; i < 6 && slope > 0 && std::abs(step) < 10; ++i) {
    amount *= std::exp(step);
    const double now = rarity + std::log(claim_->tail(amount));
    if (std::abs(now) < 1e-7) return std::max(amount, last);
    if (i > 0 || claim_->mass_at(last) == 0) slope = step / (miss - now);
    miss = now;
    step = slope * miss;
  }
  return exact(rarity);
}

// An atom is two steps of the same amount.
void QuantileTable::add_steps(Step low, Step high) {
  steps_.push_back(low);
  const auto add_atom = [&](Atom atom) {
    const double tail = claim_->tail(atom.at);
    for (const double end : {tail + atom.mass, tail}) {
      const Step from = steps_.back();
      bisect(from,
             {std::clamp(-std::log(end), from.rarity, high.rarity), atom.at},
             0);
    }
  };
  if (low.amount == 0 && claim_->mass_at(0) > 0)
    add_atom({0, claim_->mass_at(0)});
  const std::vector<Atom>& atoms = claim_->atoms();
  for (auto atom =
           std::partition_point(atoms.begin(), atoms.end(),
                                [&](Atom own) { return own.at < low.amount; });
       atom != atoms.end() && atom->at <= high.amount; ++atom)
    add_atom(*atom);
  bisect(steps_.back(), high, 0);
}

void QuantileTable::bisect(Step low, Step high, int depth) {
  const double width = high.rarity - low.rarity;
  const double rise = high.amount - low.amount;
  if (width > kLeastStep && rise > kMostSag * high.amount && depth < 200) {
    // A skewed law may span many powers of ten within one cell.
    const double at =
        16 * low.amount < high.amount ? high.amount / 8 : low.amount + rise / 2;
    const Step middle{
        std::clamp(-std::log(claim_->tail(at)), low.rarity, high.rarity), at};
    const double straight =
        low.amount + rise * (middle.rarity - low.rarity) / width;
    if (depth == 0 || std::abs(straight - at) > 4 * kMostSag * at) {
      bisect(low, middle, depth + 1);
      bisect(middle, high, depth + 1);
      return;
    }
    steps_.push_back(middle);
  }
  steps_.push_back(high);
}

double QuantileTable::within(const Cell& cell, double rarity) const {
  const auto high = std::partition_point(
      steps_.begin() + cell.first + 1, steps_.begin() + cell.end - 1,
      [rarity](const Step& step) { return step.rarity < rarity; });
  const Step& low = high[-1];
  if (!(rarity < high->rarity && rarity > low.rarity))
    return rarity < high->rarity ? low.amount : high->amount;
  return low.amount + (high->amount - low.amount) * (rarity - low.rarity) /
                          (high->rarity - low.rarity);
}

}  // namespace nefrisk
