// Draws of the totals of a tree that has no cover.
#pragma once

#include <array>
#include <vector>

#include "model/counts_sampler.h"
#include "model/node.h"
#include "numeric/workers.h"
#include "simulate/claim_sampler.h"

namespace nefrisk {

// Calls step() `times` times, answering interrupts.
template <class Step>
void repeat(double times, Workers& workers, Step step) {
  constexpr double kStride = 65536;
  for (double left = times; left > 0; left -= kStride) {
    const int steps = static_cast<int>(std::min(left, kStride));
    for (int i = 0; i < steps; ++i) step();
    if (left > kStride) workers.checkpoint();
  }
}

class LossSampler {
 public:
  // `draws` says what tables are worth making.
  LossSampler(const Tree& tree, double draws)
      : model_(tree),
        counts_(Loss(model_.segments), draws),
        cost_(counts_.extra_cost()) {
    for (const Segment& s : model_.segments) {
      claims_.emplace_back(s.claim, draws * s.count->mean());
      cost_ += claims_.back().cost(s.count->mean()) +
               (model_.shocks.empty() ? 0 : 30);
    }
  }

  double cost() const { return cost_; }
  std::size_t parts() const { return model_.parts.back() + 1; }

  // Calls add(year, part, amount) for each segment of each of `years` years.
  template <class Add>
  void draw(std::size_t years, Stream& stream, Workers& workers,
            Add add) const {
    if (!model_.shocks.empty())
      return draw_shocked(years, stream, workers, add);
    std::array<double, kBatch> amounts;
    for (std::size_t first = 0; first < years; first += kBatch) {
      const std::size_t size = std::min(kBatch, years - first);
      for (std::size_t j = 0; j < claims_.size(); ++j) {
        for (std::size_t i = 0; i < size; ++i)
          amounts[i] = counts_.draw(j, stream);
        claims_[j].draw_sums(amounts.data(), size, stream, workers);
        const std::size_t part = model_.parts[j];
        for (std::size_t i = 0; i < size; ++i) add(first + i, part, amounts[i]);
      }
    }
  }
  // Calls add(part, amount) for each segment of one year with known shocks.
  template <class Add>
  void draw_given(const std::vector<ShockedSegments::Given>& given,
                  Stream& stream, Workers& workers, Add add) const {
    for (std::size_t j = 0; j < claims_.size(); ++j) {
      const double count = counts_.draw(j, given[j].exposure, stream);
      add(model_.parts[j],
          given[j].scale * claims_[j].draw_sum(count, stream, workers));
    }
  }
  void draw_totals(double* totals, std::size_t years, Stream& stream,
                   Workers& workers) const {
    std::fill_n(totals, years, 0.0);
    draw(years, stream, workers,
         [totals](std::size_t year, std::size_t /*part*/, double amount) {
           totals[year] += amount;
         });
  }

 private:
  static constexpr std::size_t kBatch = 512;

  template <class Add>
  void draw_shocked(std::size_t years, Stream& stream, Workers& workers,
                    Add add) const {
    std::vector<double> logs(model_.shocks.size());
    for (std::size_t year = 0; year < years; ++year) {
      for (std::size_t k = 0; k < logs.size(); ++k)
        logs[k] = model_.shocks[k].factor.draw(stream);
      draw_given(
          model_.given(logs), stream, workers,
          [&](std::size_t part, double amount) { add(year, part, amount); });
    }
  }

  ShockedSegments model_;
  CountsSampler counts_;
  std::vector<ClaimSampler> claims_;
  double cost_;
};

}  // namespace nefrisk
