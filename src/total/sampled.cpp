#include "total/sampled.h"

#include <deque>
#include <numeric>

namespace nefrisk {
namespace {

constexpr std::uint64_t kSeed = 0x6e65667269736bU;
// With so many runs, a standard error is itself known to a fifth.
constexpr std::size_t kRuns = 16;
// In simple draws: the work allowed to meet the aim, and to come within 0.1%.
constexpr double kUsualWork = 6e7, kMostWork = 2e8;
constexpr double kTolerable = 1e-3;
// Totals that are equal in exact arithmetic differ by less than this share.
constexpr double kRounding = 1e-11;
// Far tails are sampled less exactly than the 99.5% point.
constexpr Quality kSampled{Route::kSampled, 0.1, 0.001};

using Tally = std::vector<double>;

class Runs {
 public:
  Runs(const WeightedYears& model, Workers& workers)
      : model_(&model), workers_(&workers) {
    for (std::size_t r = 0; r < kRuns; ++r) runs_.emplace_back(model, r);
  }

  // The points of one run.
  double points() const { return static_cast<double>(each_); }
  double years() const { return points() * kRuns * model_->years; }
  double work() const { return points() * kRuns * model_->cost; }

  // Takes each run on to twice its points, or at first to as many as `work`
  // pays for, and calls add(year, tally) with the run's own tally.
  template <class Add>
  void extend(double work, std::vector<Tally>& tallies, Add add) {
    const double paid = std::max(work / model_->cost / kRuns, 4.0);
    const std::size_t more =
        each_ > 0 ? each_ : std::size_t{1} << std::ilogb(paid);
    const auto stride = static_cast<std::size_t>(1 + 1e5 / model_->cost);
    workers_->run(kRuns, [&](std::size_t r) {
      for (std::size_t i = 1; i <= more; ++i) {
        for (const WeightedYears::Drawn& year : runs_[r].years->next())
          add(year, tallies[r]);
        if (i % stride == 0) workers_->checkpoint();
      }
    });
    each_ += more;
  }

 private:
  // Each is on a cache line of its own, since threads write to them.
  struct alignas(64) Run {
    Run(const WeightedYears& model, std::size_t index)
        : stream(derive_seed(kSeed, index)), years(model.run(stream)) {}
    Stream stream;
    std::unique_ptr<WeightedYears::Run> years;
  };

  const WeightedYears* model_;
  Workers* workers_;
  std::deque<Run> runs_;
  std::size_t each_ = 0;
};

// The mean of one value from each run, and its standard error.
template <class Value>
std::array<double, 2> over_runs(Value value) {
  std::array<double, kRuns> values{};
  for (std::size_t r = 0; r < kRuns; ++r) values[r] = value(r);
  const double mean =
      std::accumulate(values.begin(), values.end(), 0.0) / kRuns;
  double squares = 0;
  for (const double own : values) squares += square(own - mean);
  return {mean, std::sqrt(squares / (kRuns - 1) / kRuns)};
}

// The edges of a histogram: quantiles of the pilot, ever closer in its tail,
// and its repeated values, which are atoms.
std::vector<double> edges_of(const std::vector<double>& pilot) {
  std::vector<double> edges{0};
  const std::size_t size = pilot.size();
  // The few totals below the pilot's must not be spread all the way to 0.
  for (double gap = (pilot[size / 2] - pilot[0]) / 20;
       gap > 4 * kRounding * pilot[0] && gap < pilot[0] / 2; gap *= 1.5)
    edges.insert(edges.begin() + 1, pilot[0] - gap);
  std::size_t next = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const double at = pilot[i];
    const bool repeated = i + 1 < size && pilot[i + 1] <= at * (1 + kRounding);
    if (at <= edges.back() * (1 + 4 * kRounding) || (i < next && !repeated))
      continue;
    while (edges.back() > 0 && 2 * i > size && at > 1.04 * edges.back())
      edges.push_back(1.02 * edges.back());
    edges.push_back(at);
    next = i + std::min({size / 400, (size - i) / 50, i / 4});
  }
  if (edges.back() == 0) edges.push_back(1);
  for (int i = 0; i < 300; ++i)
    edges.push_back(edges.back() * (1.002 + 0.001 * i));
  return edges;
}

// Cell 2 i holds the totals at edge i, and the next those up to the next edge.
TailNodes nodes_of(const std::vector<double>& edges, std::vector<Tally> cells,
                   double points) {
  // Each cell is left with the share of its run that lies in it or above. The
  // weights miss their mean mostly in good years, so that is where it is
  // mended.
  for (Tally& run : cells) {
    std::partial_sum(run.rbegin(), run.rend(), run.rbegin());
    const double all = run[0];
    for (double& cell : run)
      cell = (cell - (all - points) * square(cell / all)) / points;
    std::partial_sum(run.begin(), run.end(), run.begin(),
                     [](double a, double b) { return std::clamp(b, 0.0, a); });
  }
  TailNodes nodes;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const auto [tail, error] =
        over_runs([&](std::size_t r) { return cells[r][2 * i + 1]; });
    const double reached =
        over_runs([&](std::size_t r) { return cells[r][2 * i]; })[0];
    nodes.push_back({edges[i], tail, true, reached - tail, error});
  }
  return nodes;
}

// The standard error of the tails around it, over the density and the amount.
double capital_error(const TailNodes& nodes) {
  const Claim law = interpolated(nodes);
  const double point = law->upper_quantile(0.005);
  const auto near =
      std::partition_point(nodes.begin() + 1, nodes.end() - 1,
                           [&](const TailNode& n) { return n.at <= point; });
  const double error = std::max(near[-1].error, near->error);
  const double width = law->upper_quantile(std::max(0.005 - 3 * error, 1e-4)) -
                       law->upper_quantile(0.005 + 3 * error);
  return point > 0 ? width / 6 / point : 0;
}

// Would the shortfall rest on a tail that is mostly noise? A narrow total can
// have its 99.5% point long before a large claim has been seen.
bool has_noisy_tail(const TailNodes& nodes) {
  constexpr double kTail = 1e-4;
  const auto far =
      std::find_if(nodes.begin(), nodes.end(),
                   [](const TailNode& node) { return node.tail <= kTail; });
  return far != nodes.end() && far->error > kSampled.target * far->tail;
}

}  // namespace

Stream pilot_stream() { return Stream(derive_seed(kSeed, kRuns)); }

Table sampled_table(const WeightedYears& years, const Tree& tree, double aim,
                    const Function& more, Workers& workers) {
  Runs runs(years, workers);
  const std::vector<double> edges = edges_of(years.pilot);
  std::vector<Tally> cells(kRuns, Tally(2 * edges.size()));
  const auto add = [&](const WeightedYears::Drawn& year, Tally& tally) {
    // A bisection with no branches, which would be guessed wrong half the time.
    const double* edge = edges.data();
    for (std::size_t left = edges.size(); left > 1; left -= left / 2)
      edge += edge[left / 2] <= year.total * (1 + kRounding) ? left / 2 : 0;
    tally[2 * (edge - edges.data()) +
          (year.total > *edge * (1 + kRounding) ? 1 : 0)] += year.weight;
  };
  TailNodes nodes;
  double error = kInf;
  do {
    runs.extend(kUsualWork / 12, cells, add);
    nodes = nodes_of(edges, cells, runs.points());
    error = capital_error(nodes);
  } while ((error > aim || has_noisy_tail(nodes)) &&
           2 * runs.work() <= (error > kTolerable ? kMostWork : kUsualWork));
  for (TailNode& node : nodes) {
    if (more && node.tail > 0)
      node.error = std::hypot(node.error, node.tail * more(node.tail));
  }
  Quality quality = kSampled;
  quality.years = runs.years();
  quality.error = capital_error(nodes);
  return make_table(nodes, tree, quality);
}

std::vector<Approximation> worst_shares(const WeightedYears& years,
                                        std::size_t parts,
                                        const std::vector<Fixed>& fixed,
                                        Worst worst, Quality& quality,
                                        Workers& workers) {
  Runs runs(years, workers);
  const double on_top = sum_of(fixed);
  // For the years above the quantile and then those at it: each part, and 1.
  std::vector<Tally> sums(kRuns, Tally(2 * (parts + 1)));
  runs.extend(kUsualWork, sums,
              [&](const WeightedYears::Drawn& year, Tally& tally) {
                const double total = year.total + on_top;
                if (total < worst.quantile * (1 - kRounding)) return;
                const std::size_t first =
                    total > worst.quantile * (1 + kRounding) ? 0 : parts + 1;
                for (std::size_t j = 0; j < parts; ++j)
                  tally[first + j] += year.weight * year.parts[j];
                for (const auto& [part, amount] : fixed)
                  tally[first + part] += year.weight * amount;
                tally[first + parts] += year.weight;
              });
  const auto mean_of = [&](std::size_t cell) {
    return over_runs([&](std::size_t r) { return sums[r][cell]; })[0];
  };
  const double at = mean_of(2 * parts + 1);
  const double wanted = worst.chance * runs.points() - mean_of(parts);
  const double taken = at > 0 ? std::clamp(wanted / at, 0.0, 1.0) : 0;
  const auto taken_of = [&](std::size_t r, std::size_t j) {
    return sums[r][j] + taken * sums[r][parts + 1 + j];
  };
  const double weight =
      over_runs([&](std::size_t r) { return taken_of(r, parts); })[0];
  std::vector<Approximation> shares;
  double missed = worst.shortfall, variance = 0;
  for (std::size_t j = 0; j < parts; ++j) {
    const double mean =
        over_runs([&](std::size_t r) { return taken_of(r, j); })[0] / weight;
    const double error = over_runs([&](std::size_t r) {
                           return taken_of(r, j) - mean * taken_of(r, parts);
                         })[1] /
                         weight;
    shares.push_back({mean, error});
    missed -= mean;
    variance += square(error);
  }
  // What the shares miss of the shortfall goes to those that are least sure, as
  // that of a heavy tail is. As on the grid, errors are weighed against the
  // whole.
  for (auto& [value, error] : shares) {
    const double own = variance > 0 ? square(error) / variance : 0;
    if (missed < kInf) value = std::max(value + own * missed, 0.0);
    error = error > 0 ? error * std::sqrt(1 - own) / worst.shortfall : 0;
  }
  Quality own = kSampled;
  own.years = runs.years();
  quality.add(own);
  return shares;
}

}  // namespace nefrisk
