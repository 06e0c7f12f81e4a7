#include <numeric>

#include "simulate/sobol.h"
#include "simulate/weighted_years.h"

namespace nefrisk {
namespace {

// The years along one ray, at even steps of the favouring law from a random
// start. More would take longer than they lessen the error of the steps.
constexpr std::size_t kAlong = 24;
constexpr std::size_t kPilotRays = 512;

class RayRun final : public WeightedYears::Run {
 public:
  RayRun(const JoinedLines& lines, Stream& stream)
      : lines_(&lines),
        points_(lines.ray_chances() + 1, stream),
        totals_(kAlong * lines.size()),
        drawn_(kAlong) {}

  // The ray is picked by the first coordinate, which is the most even.
  const std::vector<WeightedYears::Drawn>& next() override {
    std::vector<double>& chances = points_.next();
    std::swap(chances[0], chances[1]);
    lines_->aim(&chances[1], ray_);
    for (std::size_t k = 0; k < kAlong; ++k) {
      double* const totals = &totals_[k * lines_->size()];
      const double ratio = lines_->point(
          ray_, (static_cast<double>(k) + chances[0]) / kAlong, totals);
      drawn_[k] = {std::accumulate(totals, totals + lines_->size(), 0.0),
                   ratio > 0 ? 1 / (kAlong * ratio) : 0, totals};
    }
    return drawn_;
  }

 private:
  const JoinedLines* lines_;
  SobolRun points_;
  JoinedLines::Ray ray_;
  std::vector<double> totals_;
  std::vector<WeightedYears::Drawn> drawn_;
};

class RayYears final : public WeightedYears {
 public:
  RayYears(const JoinedLines& lines, Stream& stream) : lines_(&lines) {
    cost = lines.aim_work() + kAlong * lines.point_work();
    years = kAlong;
    RayRun first(lines, stream);
    for (std::size_t i = 0; i < kPilotRays; ++i) {
      for (const Drawn& year : first.next()) pilot.push_back(year.total);
    }
    std::sort(pilot.begin(), pilot.end());
  }
  std::unique_ptr<Run> run(Stream& stream) const override {
    return std::make_unique<RayRun>(*lines_, stream);
  }

 private:
  const JoinedLines* lines_;
};

}  // namespace

std::unique_ptr<WeightedYears> ray_years(const JoinedLines& lines,
                                         Stream& pilot) {
  return std::make_unique<RayYears>(lines, pilot);
}

}  // namespace nefrisk
