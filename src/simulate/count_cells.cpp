#include "simulate/count_cells.h"

#include <queue>

#include "numeric/error.h"
#include "numeric/log_space.h"
#include "simulate/estimator.h"

namespace nefrisk {
namespace {

constexpr std::size_t kSplits = 160;
constexpr std::size_t kGuides = 512;
constexpr double kLogNegligible = -25;

// The counts from `first` to first + length - 1, with the log score at each
// end.
struct Block {
  double first, length, at_first, at_last;

  double log_mass() const {
    return std::log(length) + log_add(at_first, at_last) - kLog2;
  }
  // How much a split would gain: mass times squared change.
  double urgency() const {
    const double change = std::min(std::abs(at_first - at_last), 2.0);
    if (length < 2 || !(change > 0)) return -kInf;
    return log_mass() + 2 * std::log(change);
  }
};

}  // namespace

CountCells::CountCells(const Function& log_score, double first,
                       const std::vector<Landmark>& landmarks)
    : log_total_(-kInf) {
  const auto score = [&log_score](double n) {
    const double value = log_score(n);
    return std::isnan(value) ? -kInf : value;
  };
  double last_mark = 0;
  for (const Landmark& mark : landmarks)
    last_mark = std::max(last_mark, mark.at);
  std::vector<Block> blocks;
  std::priority_queue<std::pair<double, std::size_t>> queue;
  const auto place = [&](std::size_t index, const Block& block) {
    blocks[index] = block;
    queue.emplace(block.urgency(), index);
  };
  for (bool more = true; more && first < 1e300;) {
    const double length = first < 4 ? 1
                                    : std::min(block_length(first, landmarks),
                                               std::exp2(std::ilogb(first)));
    const double at_first = score(first);
    const Block block{first, length, at_first,
                      length > 1 ? score(first + length - 1) : at_first};
    blocks.emplace_back();
    place(blocks.size() - 1, block);
    log_total_ = log_add(log_total_, block.log_mass());
    more =
        first < last_mark + 4 || block.log_mass() + std::log(first / length) >
                                     log_total_ + kLogNegligible;
    first += length;
  }
  if (!std::isfinite(log_total_)) {
    throw TooFarOut();
  }
  for (std::size_t i = 0; i < kSplits && queue.top().first > log_total_ - 12;
       ++i) {
    const std::size_t index = queue.top().second;
    queue.pop();
    const Block whole = blocks[index];
    const double half = whole.length / 2;
    const double at_middle = score(whole.first + half);
    place(index, {whole.first, half, whole.at_first,
                  half > 8 ? at_middle : score(whole.first + half - 1)});
    blocks.emplace_back();
    place(blocks.size() - 1,
          {whole.first + half, half, at_middle, whole.at_last});
  }
  std::sort(blocks.begin(), blocks.end(),
            [](const Block& a, const Block& b) { return a.first < b.first; });

  log_total_ = -kInf;
  for (const Block& block : blocks)
    log_total_ = log_add(log_total_, block.log_mass());
  // Every cell keeps a probability that a uniform number can resolve.
  const double least = std::exp(kLogNegligible);
  double below = 0;
  for (const Block& block : blocks) {
    const double mass =
        std::max(least, std::exp(block.log_mass() - log_total_));
    cells_.push_back(
        {block.first, block.length, std::log(mass / block.length), below});
    below += mass;
  }
  cells_.push_back({first, kInf, kLogNegligible, below});
  below += least;
  for (Cell& cell : cells_) {
    cell.below /= below;
    cell.log_probability -= std::log(below);
  }
  for (std::size_t index = 0; guide_.size() <= kGuides;) {
    const double u = static_cast<double>(guide_.size()) / kGuides;
    while (index + 1 < cells_.size() && cells_[index + 1].below <= u) ++index;
    guide_.push_back(index);
  }
}

double CountCells::mean() const {
  double mean = 0;
  for (std::size_t i = 0; i + 1 < cells_.size(); ++i) {
    const double mass = cells_[i + 1].below - cells_[i].below;
    if (mass > 1e-9) mean += mass * (cells_[i].first + cells_[i].length / 2);
  }
  return mean;
}

CountCells::Draw CountCells::draw(double u, Stream& stream) const {
  std::size_t index = guide_[static_cast<std::size_t>(u * kGuides)];
  while (index + 1 < cells_.size() && cells_[index + 1].below <= u) ++index;
  const Cell& cell = cells_[index];
  if (cell.length < kInf) {
    return {cell.first + std::floor(stream.uniform() * cell.length),
            cell.log_probability};
  }
  const double n = std::floor(cell.first / stream.uniform());
  return {n, log_probability(n)};
}

double CountCells::log_probability(double n) const {
  if (n < cells_[0].first) return -kInf;
  const Cell& cell = *std::prev(
      std::partition_point(cells_.begin() + 1, cells_.end(),
                           [n](const Cell& c) { return c.first <= n; }));
  if (cell.length < kInf) return cell.log_probability;
  return cell.log_probability + std::log(cell.first / n / (n + 1));
}

}  // namespace nefrisk
