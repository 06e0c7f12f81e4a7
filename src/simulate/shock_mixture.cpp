#include "simulate/shock_mixture.h"

#include <numeric>

#include "claim/scaled.h"
#include "numeric/solve.h"

namespace nefrisk {

ShockMixture::ShockMixture(const Tree& tree, double x)
    : model_(tree), plain_(tree, 1e3), x_(x) {
  for (const Segment& s : model_.segments) {
    const double claim =
        s.nef ? std::min(s.nef->mean(), x) : s.claim->area(0, x);
    means_.push_back(s.count->mean() * claim);
  }
  // How much of the mean each shock acts on, over the shape of its factor.
  std::vector<double> pulls;
  for (const auto& [factor, first, end] : model_.shocks) {
    pulls.push_back(
        std::accumulate(means_.begin() + first, means_.begin() + end, 0.0) /
        factor.shape());
  }
  add_path(0, pulls);
  std::vector<double> left = pulls;
  for (std::size_t path = 1; path <= 6 && pulls.size() > 1; ++path) {
    const auto most = std::max_element(left.begin(), left.end());
    if (!(*most > 0)) break;
    std::vector<double> alone(pulls.size());
    std::swap(alone[most - left.begin()], *most);
    add_path(path, alone);
  }

  double best = -kInf;
  for (const Scenario& scenario : scenarios_)
    best = std::max(best, scenario.score);
  // The first stays, since it keeps every weight bounded.
  const auto remote = [best](const Scenario& own) {
    return own.score < best - 20;
  };
  scenarios_.erase(
      std::remove_if(scenarios_.begin() + 1, scenarios_.end(), remote),
      scenarios_.end());
  double shares = 0;
  for (Scenario& scenario : scenarios_) {
    scenario.share = std::max(std::exp((scenario.score - best) / 2), 0.1);
    shares += scenario.share;
  }
  traits_ = {best, 0, true};
  for (Scenario& scenario : scenarios_) {
    scenario.share /= shares;
    scenario.estimator =
        std::make_unique<TiltMixture>(*scenario.loss, x, scenario.share);
    traits_.cost += scenario.share * (scenario.estimator->traits().cost +
                                      30 * static_cast<double>(means_.size()));
  }
}

double ShockMixture::mean_given(
    const std::vector<ShockedSegments::Given>& given) const {
  double mean = 0;
  for (std::size_t j = 0; j < given.size(); ++j)
    mean += means_[j] * given[j].exposure * given[j].scale;
  return mean;
}

ShockMixture::Scenario ShockMixture::scenario_at(
    std::size_t path, std::vector<double> shifts) const {
  std::vector<ShockedSegments::Given> given = model_.given(shifts);
  std::vector<Segment> segments;
  for (std::size_t j = 0; j < given.size(); ++j) {
    const Segment& s = model_.segments[j];
    segments.emplace_back(
        given[j].exposure == 1 ? s.count : s.count->exposed(given[j].exposure),
        given[j].scale == 1 ? s.claim : scaled(s.claim, given[j].scale));
  }
  auto loss = std::make_unique<Loss>(std::move(segments));
  const Tilting tilting = bin_for_schemes(*loss, x_);
  const double tilt = x_ > tilting.mean() ? tilting.tilt_to(x_) : 0;
  double score = std::min(tilting.cumulant(tilt) - tilt * x_, 0.0);
  for (std::size_t i = 0; i < shifts.size(); ++i) {
    const Factor& factor = model_.shocks[i].factor;
    score += factor.log_density(shifts[i]) - factor.log_density(0);
  }
  const double mean = mean_given(given);
  return {path, std::move(shifts), mean,           score, tilt,
          0,    std::move(given),  std::move(loss)};
}

// At the likeliest shifts that give some mean, each one's log density falls at
// a rate in proportion to the mean that it acts on. That rate is shape (exp(v)
// - 1) for exposure, and shape (1 - exp(-v)) for amounts.
void ShockMixture::add_path(std::size_t path,
                            const std::vector<double>& pulls) {
  double on_amounts = 0;
  for (std::size_t i = 0; i < pulls.size(); ++i) {
    if (model_.shocks[i].factor.on_amounts())
      on_amounts = std::max(on_amounts, pulls[i]);
  }
  const double most = *std::max_element(pulls.begin(), pulls.end()) + kTiny;
  // `along` is the shift of the severity shock that pulls most or, if there is
  // none, of such a frequency shock.
  const auto shifts_at = [&](double along) {
    const double rate = on_amounts > 0 ? -std::expm1(-along) / on_amounts
                                       : std::expm1(along) / most;
    std::vector<double> shifts;
    for (std::size_t i = 0; i < pulls.size(); ++i) {
      const double fall = rate * pulls[i];
      shifts.push_back(!model_.shocks[i].factor.on_amounts() ? std::log1p(fall)
                       : pulls[i] == on_amounts && fall > 0
                           ? along
                           : -std::log1p(-fall));
    }
    return shifts;
  };
  const auto excess = [&](double along) {
    return std::log(mean_given(model_.given(shifts_at(along))) / x_);
  };
  const double end =
      find_root(excess, 0, 0.01, 0, on_amounts > 0 ? 200 : 12, 1e-9);
  // About one deviation of the factors.
  const auto step_at = [&](double along) {
    const std::vector<double> here = shifts_at(along);
    const std::vector<double> next = shifts_at(along + 1e-7);
    double squares = 1e-20;
    for (std::size_t i = 0; i < here.size(); ++i)
      squares += square((next[i] - here[i]) / model_.shocks[i].factor.width());
    return std::min(1e-7 / std::sqrt(squares), 1.0);
  };
  std::vector<double> places{0};
  if (end > 0) {
    const auto cost = [&](double along) {
      return -scenario_at(path, shifts_at(along)).score;
    };
    const double best = find_minimum(cost, 0, end, 8, 10).at;
    for (const double steps : {-2, -1, 0, 1, 2})
      places.push_back(std::clamp(best + steps * step_at(best), 0.0, end));
    places.insert(places.end(), {std::min(step_at(0), end), end});
  }
  std::sort(places.begin(), places.end());
  for (std::size_t k = 0; k < places.size(); ++k) {
    if (k > 0 && places[k] - places[k - 1] < 0.01 * step_at(places[k]))
      continue;
    scenarios_.push_back(scenario_at(path, shifts_at(places[k])));
  }
}

double ShockMixture::sample_one(double u, Stream& stream,
                                Workers& workers) const {
  auto drawn = scenarios_.begin();
  for (; drawn + 1 != scenarios_.end() && u >= drawn->share; ++drawn)
    u -= drawn->share;
  std::vector<double> logs = drawn->shifts;
  for (std::size_t i = 0; i < logs.size(); ++i)
    logs[i] += model_.shocks[i].factor.draw(stream);
  const auto log_density = [&](const Scenario& scenario) {
    double sum = 0;
    for (std::size_t i = 0; i < logs.size(); ++i)
      sum += model_.shocks[i].factor.log_density(logs[i] - scenario.shifts[i]);
    return sum;
  };
  double log_mixture = -kInf;
  for (const Scenario& scenario : scenarios_)
    log_mixture =
        log_add(log_mixture, std::log(scenario.share) + log_density(scenario));

  const double log_weight =
      log_density(scenarios_[0]) - log_mixture - traits_.log_unit;
  std::vector<ShockedSegments::Given> given = model_.given(logs);
  const double mean = mean_given(given);
  // These factors make a hit likely, and any tilt would give it a large weight.
  if (mean > x_ && plain_.cost() < 100 * traits_.cost) {
    double total = 0;
    plain_.draw_given(
        given, stream, workers,
        [&total](std::size_t /*part*/, double amount) { total += amount; });
    return total > fuzzed(x_) ? std::exp(log_weight) : 0;
  }
  // The first on the path whose tilt would not overshoot by much.
  const Scenario* near = &*drawn;
  for (const Scenario& scenario : scenarios_) {
    if (scenario.path != drawn->path) continue;
    near = &scenario;
    if (scenario.tilt * (mean - scenario.mean) <= 1) break;
  }
  for (std::size_t j = 0; j < given.size(); ++j) {
    given[j].exposure /= near->given[j].exposure;
    given[j].scale /= near->given[j].scale;
  }
  return near->estimator->sample_given(given, log_weight, stream, workers);
}

void ShockMixture::sample(std::size_t first, std::size_t samples,
                          Stream& stream, Workers& workers,
                          Tally& tally) const {
  tally.add(first, samples, stream,
            [&](double u) { return sample_one(u, stream, workers); });
}

}  // namespace nefrisk
