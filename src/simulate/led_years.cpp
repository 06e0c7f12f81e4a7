#include <numeric>

#include "simulate/leading_points.h"
#include "simulate/quick_years.h"
#include "simulate/weighted_years.h"

namespace nefrisk {
namespace {

// The pilot's years, and the most work that it may take, in simple draws.
constexpr std::size_t kPilotYears = 1U << 14U;
constexpr double kPilotWork = 1e7;
// The share of its years from which the leading rarities are learnt.
constexpr double kWorst = 0.007;

class LedRun final : public WeightedYears::Run {
 public:
  LedRun(const QuickYears& model, const LeadingPoints& leads, Stream& stream,
         Workers& workers)
      : points(leads, stream), years(model, stream, workers), drawn_(1) {}

  const std::vector<WeightedYears::Drawn>& next() override {
    const double weight = points.next();
    drawn_[0] = {years.draw(points.chances()), weight, years.parts.data()};
    return drawn_;
  }

  LeadingPoints::Run points;
  QuickYears::Years years;

 private:
  std::vector<WeightedYears::Drawn> drawn_;
};

class LedYears final : public WeightedYears {
 public:
  // The pilot shows what a year costs, where totals fall, and what makes them
  // high.
  LedYears(const Tree& tree, Stream& stream, Workers& workers)
      : model_(tree, workers), workers_(&workers), leads_(model_.dimensions()) {
    const std::size_t size = model_.dimensions();
    LedRun first(model_, leads_, stream, workers);
    std::vector<double> weights, chances;
    while (pilot.size() < kPilotYears &&
           (first.years.work < kPilotWork || pilot.size() < 20)) {
      const Drawn year = first.next()[0];
      weights.push_back(year.weight);
      pilot.push_back(year.total);
      chances.insert(chances.end(), first.points.chances(),
                     first.points.chances() + size);
      first.years.work += static_cast<double>(size);
      workers.checkpoint();
    }
    cost = 10 + first.years.work / static_cast<double>(pilot.size());
    leads_ = LeadingPoints(worst_means(weights, chances));
    std::sort(pilot.begin(), pilot.end());
  }
  std::unique_ptr<Run> run(Stream& stream) const override {
    return std::make_unique<LedRun>(model_, leads_, stream, *workers_);
  }

 private:
  // A mean that is within three standard errors of 1 is taken as 1.
  std::vector<double> worst_means(const std::vector<double>& weights,
                                  const std::vector<double>& chances) const {
    std::vector<std::size_t> order(pilot.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(
        order.begin(), order.end(),
        [&](std::size_t a, std::size_t b) { return pilot[a] > pilot[b]; });
    std::vector<double> means(model_.dimensions());
    double sum = 0, squares = 0;
    for (const std::size_t i : order) {
      if (sum > kWorst * static_cast<double>(order.size()) ||
          (pilot[i] == 0 && sum > 0))
        break;
      sum += weights[i];
      squares += square(weights[i]);
      for (std::size_t d = 0; d < means.size(); ++d)
        means[d] += -weights[i] * std::log(chances[i * means.size() + d]);
    }
    for (double& mean : means)
      mean = mean > sum + 3 * std::sqrt(squares) ? mean / sum : 1;
    return means;
  }

  QuickYears model_;
  Workers* workers_;
  LeadingPoints leads_;
};

}  // namespace

std::unique_ptr<WeightedYears> led_years(const Tree& tree, Stream& pilot,
                                         Workers& workers) {
  return std::make_unique<LedYears>(tree, pilot, workers);
}

}  // namespace nefrisk
