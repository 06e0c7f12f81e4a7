#include "exact/grid/grid_engine.h"

#include <numeric>
#include <utility>

#include "numeric/error.h"

namespace nefrisk {
namespace {

// Seven complex vectors of half the grid's length are alive at the peak.
constexpr double kBytesPerPoint = 64;

}  // namespace

GridEngine::GridEngine(const Loss& loss, Workers& workers, double megabytes,
                       bool keeps, double enough)
    : loss_(loss.without_closed_sums()),
      workers_(&workers),
      aim_(std::max(kAim, enough)),
      relents_(!keeps && !loss.discrete()),
      most_points_(std::size_t{1} << std::clamp(
                       std::ilogb(megabytes * 0x1p20 / kBytesPerPoint), 2, 30)),
      room_(keeps ? std::min<std::size_t>(most_points_, 1U << 18U) : 0) {}

GridEngine::Ladder GridEngine::make_ladder(double top, double widths) {
  Ladder ladder;
  ladder.plan = std::make_unique<GridPlan>(loss_, top, widths, most_points_);
  if (ladder.plan->rough() && std::abs(ladder.plan->log_scale()) < 300) {
    if (!few_) few_ = FewClaims::of(loss_);
    ladder.plan->lend(few_.get());
  }
  return ladder;
}

// An error takes three grids, unless one is exact.
std::size_t GridEngine::first_points(const GridPlan& plan) const {
  const double needed = plan.least_points() * (plan.exact() ? 1 : 4);
  if (!(needed <= static_cast<double>(most_points_)))
    throw nefrisk_too_large("This needs a grid past the cap on memory.");
  return static_cast<std::size_t>(plan.least_points());
}

void GridEngine::climb(Ladder& ladder, int order, const Reader& read,
                       std::vector<Track>& tracks) {
  const GridPlan& plan = *ladder.plan;
  for (Track& track : tracks) track.relative = aim_;
  const auto all_settle = [&](const Grid& grid, bool exact) {
    bool done = true;
    for (Track& track : tracks) {
      workers_->checkpoint();
      track.update(read(grid, track.index), exact);
      // Roughness is judged at the top, and overstated well below it, so such
      // an amount does better under a plan of its own.
      const bool served = track.near && (!plan.rough() || track.height > 0.8);
      const bool wanted = track.required || (served && track.clean());
      done = done && (!wanted || track.settled());
    }
    return done;
  };
  const bool last = plan.exact() || plan.blank();
  const std::size_t first = first_points(plan);
  std::optional<GridPlan> finer;
  bool sought = false;
  for (std::size_t points = first; points <= most_points_; points *= 2) {
    // An exact grid ends it, once the others would have to be nearly as large.
    double needed = static_cast<double>(points);
    if (points > 2 * first && tracks[0].reading.roughness > 0)
      needed = std::max(
          needed, needed * tracks[0].reading.roughness / tracks[0].aim() / 8);
    if ((needed >= 0x1p15 || 2 * points > most_points_) &&
        !std::exchange(sought, true))
      finer = plan.on_fine_span(most_points_);
    if (finer && finer->exact() && 16 * needed > finer->least_points()) {
      all_settle(Grid(*finer, first_points(*finer), order, *workers_), true);
      return;
    }
    if (points >= kCostlyPoints && points > first && relents_) {
      target_ = kCostlyTarget;
      for (Track& track : tracks) track.relative = std::max(aim_, kCostlyAim);
    }
    Grid grid = points == first && ladder.first
                    ? *std::exchange(ladder.first, std::nullopt)
                    : Grid(plan, points, order, *workers_);
    const bool settled = all_settle(grid, last);
    if (2 * points > room_ || plan.blank()) {
      ladder.last.clear();
    } else {
      if (ladder.last.size() == 3) ladder.last.erase(ladder.last.begin());
      ladder.last.push_back(std::move(grid));
      ladder.order = order;
      if (settled) room_ -= 2 * points;
    }
    if (settled) return;
    // Roughness falls about as the step does, so the largest grid may be no
    // use, or a ladder on the finer span may be the shorter.
    const auto size = static_cast<double>(points);
    const auto most = static_cast<double>(most_points_);
    const double smooth =
        size * std::max(1.0, tracks[0].reading.roughness / 2 / tracks[0].aim());
    const bool hopeless = relents_ && points >= kCostlyPoints &&
                          points > 2 * first && smooth > most;
    if (finer && !finer->exact() && 4 * finer->least_points() <= most &&
        (hopeless || 2 * size > most ||
         (size >= finer->least_points() &&
          smooth >= 4 * finer->least_points()))) {
      ladder.last.clear();
      Ladder other;
      other.plan = std::make_unique<GridPlan>(*std::move(finer));
      for (Track& track : tracks) track.restart();
      return climb(other, order, read, tracks);
    }
    if (hopeless) break;
  }
  // The memory cap is reached. A plan with a slightly lower top would have
  // almost the same finest step, so the amounts near this top take what they
  // have, with its error.
  for (Track& track : tracks) {
    track.required = track.required || (track.near && track.clean());
  }
}

// An answer from the grids that were kept; its error is infinite if none has
// it.
LogValue GridEngine::recall(Range range, int order, const Reader& read,
                            Track fresh) const {
  for (const Ladder& ladder : kept_) {
    const GridPlan& plan = *ladder.plan;
    if (ladder.order != order || range.high > plan.top() ||
        range.low < plan.bottom())
      continue;
    Track track = fresh;
    track.relative = aim_;
    for (const Grid& grid : ladder.last)
      track.update(read(grid, track.index), plan.exact());
    if (track.answered() && track.result().error < kInf) return track.result();
  }
  return {kNaN, kInf};
}

std::vector<LogValue> GridEngine::solve(const std::vector<Range>& ranges,
                                        int order, const Reader& read,
                                        double tolerated) {
  std::vector<LogValue> results(ranges.size(), {kNaN, kInf});
  std::vector<std::size_t> pending(ranges.size());
  std::iota(pending.begin(), pending.end(), 0);
  std::sort(pending.begin(), pending.end(), [&](std::size_t a, std::size_t b) {
    return ranges[a].high > ranges[b].high;
  });
  std::vector<bool> done(ranges.size());
  for (std::size_t i = 0; i < ranges.size() && !kept_.empty(); ++i) {
    results[i] = recall(ranges[i], order, read, {i, false, false, tolerated});
    done[i] = results[i].error < kInf;
  }
  for (auto first = pending.begin(); first != pending.end(); ++first) {
    if (done[*first]) continue;
    const double top = ranges[*first].high;
    if (top < 1e-280 || top > 1e280) continue;
    for (const double widths : {kWidths, kLongWidths}) {
      Ladder ladder = make_ladder(top, widths);
      const GridPlan& plan = *ladder.plan;
      if (std::isnan(plan.log_scale())) break;
      const double range = top - plan.bottom();
      // Amounts up to here can wait for a plan that holds the fine span.
      const double exact_top =
          plan.fine_span() * static_cast<double>(most_points_) / 2;
      std::vector<Track> tracks;
      for (auto i = first; i != pending.end(); ++i) {
        const auto [low, high] = ranges[*i];
        if (i != first && high < plan.bottom()) break;
        if (i != first && (done[*i] || low < plan.bottom())) continue;
        const bool required = i == first || top - low < 0.01 * range;
        const bool waits = high < exact_top && top > exact_top;
        tracks.push_back(
            {*i, required, !waits && 4 * high > top, tolerated, high / top});
      }
      climb(ladder, order, read, tracks);
      for (const Track& track : tracks) {
        if (!track.answered()) continue;
        done[track.index] = true;
        const LogValue result = track.result();
        if (result.error <= results[track.index].error)
          results[track.index] = result;
      }
      // Only noise at the top is worth a second ladder, with a longer period.
      const bool last =
          tracks[0].clean() || plan.contour().narrow() || plan.blank();
      if (!ladder.last.empty()) kept_.push_back(std::move(ladder));
      if (last) break;
    }
    if (results[*first].error < kInf) continue;
    // The grid has overflowed, but Chernoff's bound still holds.
    const GridPlan plan(loss_, top, kWidths, 0);
    Track track{*first, true, true};
    track.update(read(Grid(plan, 2, order, *workers_), *first), true);
    results[*first] = track.result();
  }
  return results;
}

std::vector<LogValue> GridEngine::tails(const std::vector<double>& x,
                                        bool lower) {
  std::vector<Range> ranges;
  ranges.reserve(x.size());
  for (const double at : x) {
    const double amount = std::clamp(at, 1e-280, 1e280);
    ranges.push_back({amount, amount});
  }
  std::vector<LogValue> tails = solve(
      ranges, 1,
      [&](const Grid& grid, std::size_t i) {
        return grid.tail(ranges[i].low, lower);
      },
      lower ? 0 : tolerated_);
  const double survival_doubt = lower ? 0 : loss_.doubt().survival;
  for (std::size_t i = 0; i < x.size(); ++i) {
    tails[i] = with_doubt({std::min(tails[i].log, 0.0), tails[i].error},
                          survival_doubt);
    // Outside the grid's range, the tail lies between that and its limit.
    if (x[i] != ranges[i].low) {
      const double log_zero = x[i] < 1 ? loss_.log_zero() : 0;
      const double limit = lower ? log_zero : log1m_exp(log_zero);
      tails[i].error += std::min(1.0, std::abs(tails[i].log - limit));
    }
  }
  return tails;
}

std::vector<LogValue> GridEngine::densities(const std::vector<double>& x) {
  std::vector<Range> ranges;
  ranges.reserve(x.size());
  for (const double at : x) ranges.push_back({at, at});
  std::vector<LogValue> densities = solve(
      ranges, 0,
      [&](const Grid& grid, std::size_t i) { return grid.density(x[i]); });
  const double survival_doubt = loss_.doubt().survival;
  for (std::size_t i = 0; i < x.size(); ++i) {
    densities[i] = with_doubt(densities[i], 100 * survival_doubt / x[i]);
  }
  return densities;
}

}  // namespace nefrisk
