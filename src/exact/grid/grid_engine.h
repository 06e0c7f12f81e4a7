// The engine for any claim law: the compound distribution by FFT, with an
// exponential tilt against aliasing. vignette("methods") gives its sources.
//
//   discretise.h  puts a claim on a lattice, and lattice.h transforms it
//   grid.h        combines the claims, inverts, and is read at any amount
//   grid_plan.h   chooses the cap, the contour and the span for a top amount
//   this file     refines until the answers stop changing
//
// A lattice's error falls as the fourth power of its step, but by an unknown
// factor. So the engine climbs a "ladder" of grids under one plan, each with
// half the step of the last, and takes the change as the error:
//
//   while some amounts have no answer:
//     make a plan whose top is the largest of them
//     for points = the plan's least, twice that, ... up to the memory cap:
//       read every amount that the plan covers off a grid of that many points
//       stop once those at and near the top have settled
//     keep the answers that settled, and leave the rest for a lower plan
//
// An amount far below the top may not settle, since the tilt magnifies rounding
// away from the top and the step is coarse beside it.
#pragma once

#include <functional>
#include <memory>

#include "exact/grid/grid.h"

namespace nefrisk {

class GridEngine final : public Engine {
 public:
  // No grid takes more than `megabytes`.
  // If it `keeps` its small grids, they serve later questions too. It need
  // not better the relative error `enough`.
  GridEngine(const Loss& loss, Workers& workers, double megabytes, bool keeps,
             double enough);

  Route route() const override { return Route::kGrid; }
  double target(double /*log_value*/) const override { return target_; }
  double quantile_target() const override { return target_; }

  void tolerate(double error) override { tolerated_ = error; }

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override;
  std::vector<LogValue> densities(const std::vector<double>& x) override;
  std::vector<LogValue> layers(const std::vector<Layer>& layers) override;
  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override;
  std::vector<Approximation> contributions(double log_upper,
                                           double quantile) override;

 private:
  // The relative error aimed for, a little inside the target.
  static constexpr double kAim = 4e-7;
  // A grid of so many points takes a tenth of a second. One that has not
  // settled by then is chasing small atoms or kinks, where a digit costs ten
  // times the points, so it makes do with five digits.
  static constexpr std::size_t kCostlyPoints = std::size_t{1} << 18U;
  static constexpr double kCostlyAim = 4e-6, kCostlyTarget = 1e-5;
  // The period, in units of the top amount.
  static constexpr double kWidths = 4;
  // Where rounding stands in the way, a longer period magnifies it less.
  static constexpr double kLongWidths = 16;

  // One answer, followed up the ladder.
  struct Track {
    std::size_t index;  // of its question
    bool required;      // must this ladder answer it, however well it can?
    bool near;  // is it close enough to the top to be worth finer grids?
    double tolerated = 0;    // an absolute error that is small enough
    double height = 1;       // its amount over the top
    double relative = kAim;  // the error aimed for
    Reading reading{};
    // From the last grid to this one, and from the one before to the last.
    double change = kInf, earlier_change = kInf;

    void update(const Reading& next, bool exact);
    void restart() {
      reading = {};
      change = earlier_change = kInf;
    }
    // Is the noise small enough for finer grids to reach the aim?
    bool clean() const { return reading.noise <= aim(); }
    double aim() const;
    bool settled() const;
    bool answered() const { return required || (clean() && settled()); }
    LogValue result() const;
  };

  using Reader = std::function<Reading(const Grid&, std::size_t index)>;
  // The amounts at which one question reads a grid.
  struct Range {
    double low, high;
  };
  // A plan, with its coarsest grid if that has been made already.
  struct Ladder {
    std::unique_ptr<GridPlan> plan;
    std::optional<Grid> first;
    int order = 0;
    std::vector<Grid> last;  // up to three, if they are to be kept
  };

  Ladder make_ladder(double top, double widths);
  std::size_t first_points(const GridPlan& plan) const;
  void climb(Ladder& ladder, int order, const Reader& read,
             std::vector<Track>& tracks);
  LogValue recall(Range range, int order, const Reader& read,
                  Track fresh) const;
  std::vector<LogValue> solve(const std::vector<Range>& ranges, int order,
                              const Reader& read, double tolerated = 0);
  std::vector<LogValue> read_layers(const std::vector<Layer>& layers);
  // `range` is that of the loss.
  double quantile_bound(double log_upper, Range range) const;
  Ladder locate(Level level, double top, Range range);

  Loss loss_;
  Workers* workers_;
  double aim_;
  // Not if its answers are averaged, nor if an exact grid may yet be reached.
  bool relents_;
  double target_ = 1e-6;
  std::size_t most_points_;
  std::shared_ptr<const FewClaims> few_;
  std::vector<Ladder> kept_;
  double tolerated_ = 0;
  std::size_t room_;  // the points that may still be kept
};

}  // namespace nefrisk
