// Numerical answers. Each is a list of the values, their estimated relative
// errors, and the errors that they should be within.
#include "bind_models.h"
#include "exact/one_claim.h"
#include "plan/planner.h"

using namespace nefrisk;

namespace {

Rcpp::List answers(const Rcpp::NumericVector& value,
                   const Rcpp::NumericVector& error,
                   const Rcpp::NumericVector& target) {
  return Rcpp::List::create(Rcpp::Named("value") = value,
                            Rcpp::Named("error") = error,
                            Rcpp::Named("target") = target);
}

template <class Source>
Rcpp::List wrap(const std::vector<LogValue>& rows, const Source& engine) {
  Rcpp::NumericVector target = column(rows, &LogValue::log);
  for (double& value : target) value = engine.target(value);
  return answers(column(rows, &LogValue::log), column(rows, &LogValue::error),
                 target);
}

Rcpp::List wrap(const std::vector<Approximation>& rows, double target) {
  return answers(
      column(rows, &Approximation::value), column(rows, &Approximation::error),
      Rcpp::NumericVector(static_cast<R_xlen_t>(rows.size()), target));
}

Rcpp::List wrap(const std::vector<Approximation>& rows, const Answers& engine) {
  return wrap(rows, engine.quantile_target());
}

const char* name_of(Route route) {
  constexpr std::array kNames{"inversion", "quadrature", "grid", "table",
                              "sampled"};
  return kNames[static_cast<std::size_t>(route)];
}

// Adds the route, and what R needs to know of any tables that the answer rests
// on.
Rcpp::List with_quality(Rcpp::List answer, Planner& planner) {
  const Quality quality = planner.quality();
  answer["route"] = name_of(quality.route);
  if (quality.target == 0) return answer;
  answer["table"] =
      Rcpp::NumericVector::create(Rcpp::Named("target") = quality.target,
                                  Rcpp::Named("absolute") = quality.absolute,
                                  Rcpp::Named("years") = quality.years,
                                  Rcpp::Named("error") = quality.error,
                                  Rcpp::Named("news") = planner.is_news());
  return answer;
}

template <class Ask>
Rcpp::List ask(const Rcpp::List& segments, const Rcpp::List& settings,
               Ask question) {
  Workers workers = make_workers(settings);
  const EngineOptions options = as_options(settings, workers);
  Planner planner(as_tree(segments, options), options);
  const auto model = planner.answers();
  return with_quality(wrap(question(*model), *model), planner);
}

Rcpp::List moments_of(const std::array<double, 3>& cumulants,
                      const Doubt& doubt, double log_zero) {
  return Rcpp::List::create(Rcpp::Named("cumulants") = cumulants,
                            Rcpp::Named("doubts") = doubt.moments,
                            Rcpp::Named("log_zero") = log_zero);
}

Level as_level(double p, bool lower, bool log) {
  if (std::isnan(p)) return {p, p, 0};
  const LogTails tails = log_tails(p, lower, log);
  return {tails.lower, tails.upper, log ? 0 : kEpsilon * p};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_log_tails(const Rcpp::List& segments,
                          const std::vector<double>& x, bool lower,
                          const Rcpp::List& settings) {
  Rcpp::List answer = ask(segments, settings,
                          [&](Answers& loss) { return loss.tails(x, lower); });
  if (lower && answer.containsElementNamed("table")) answer["lower"] = true;
  return answer;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_log_densities(const Rcpp::List& segments,
                              const std::vector<double>& x,
                              const Rcpp::List& settings) {
  return ask(segments, settings,
             [&](Answers& loss) { return loss.densities(x); });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_log_layers(const Rcpp::List& segments,
                           const Rcpp::NumericVector& retention,
                           const Rcpp::NumericVector& limit,
                           const Rcpp::List& settings) {
  const Recycled from(retention);
  const Recycled width(limit);
  std::vector<Layer> layers(recycled_size({from.size(), width.size()}));
  for (std::size_t i = 0; i < layers.size(); ++i)
    layers[i] = {from[i], width[i]};
  return ask(segments, settings,
             [&](Answers& loss) { return loss.layers(layers); });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_quantiles(const Rcpp::List& segments,
                          const Rcpp::NumericVector& p, bool lower, bool log,
                          const Rcpp::List& settings) {
  std::vector<Level> levels;
  for (const double given : p) levels.push_back(as_level(given, lower, log));
  return ask(segments, settings,
             [&](Answers& loss) { return loss.quantiles(levels); });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_contributions(const Rcpp::List& segments, double level,
                              const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const EngineOptions options = as_options(settings, workers);
  Planner planner(as_tree(segments, options, true), options);
  const auto [shares, target] =
      planner.contributions(as_level(level, true, false));
  return with_quality(wrap(shares, target), planner);
}

// For each part alone: its quantile and, if the `excess` is wanted, the premium
// of a stop loss above that.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_standalones(const Rcpp::List& segments, double level,
                            bool excess, const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const EngineOptions options = as_options(settings, workers);
  const Tree tree = as_tree(segments, options, true);
  const std::size_t size = tree->traits().last_part + 1;
  Rcpp::List all(size);
  for (std::size_t j = 0; j < size; ++j) {
    Planner planner(tree->only(one_part(j), 0), options,
                    tree->traits().shared ? kShareAim : kSampledAim);
    const auto own = planner.answers();
    const auto at = own->quantiles({as_level(level, true, false)});
    const Rcpp::List quantile = with_quality(wrap(at, *own), planner);
    const auto beyond =
        own->layers(std::vector<Layer>(excess ? 1 : 0, {at[0].value, kInf}));
    all[static_cast<R_xlen_t>(j)] =
        Rcpp::List::create(quantile, with_quality(wrap(beyond, *own), planner));
  }
  return all;
}

// The errors are absolute.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_ruin(const Rcpp::List& segments,
                     const std::vector<double>& capitals,
                     const Rcpp::List& terms, double aim,
                     const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const EngineOptions options = as_options(settings, workers);
  Planner planner(as_tree(segments, options), options);
  const auto found = planner.ruin(
      {capitals, number(terms, "premium"), number(terms, "periods"), aim},
      Rcpp::as<bool>(terms["continuous"]));
  return with_quality(wrap(found, aim), planner);
}

// One claim's log density; at an atom, its log mass.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_claim_log_densities(const Rcpp::List& claim,
                                    const std::vector<double>& x,
                                    const Rcpp::List& settings) {
  const Claim law = as_claim(claim);
  Workers workers = make_workers(settings);
  OneClaim engine(law, -kInf, workers);
  std::vector<double> inside = x;
  for (double& at : inside) at = at >= 0 && at < kInf ? at : 0;
  std::vector<LogValue> logs = engine.densities(inside);
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] != inside[i]) {
      logs[i] = {std::isnan(x[i]) ? x[i] : -kInf};
    } else if (const double mass = law->mass_at(x[i]); mass > 0) {
      logs[i] = {std::log(mass)};
    }
  }
  return wrap(logs, engine);
}

// The mean, variance and third cumulant of a loss, and log P(S = 0).
// [[Rcpp::export(rng = false)]]
Rcpp::List core_loss_moments(const Rcpp::List& segments,
                             const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const EngineOptions options = as_options(settings, workers);
  Planner planner(as_tree(segments, options), options);
  const auto [cumulants, doubt, log_zero] = planner.moments();
  return with_quality(moments_of(cumulants, doubt, log_zero), planner);
}

// The route and the error of the whole total, and then of each part.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_routes(const Rcpp::List& segments, const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const EngineOptions options = as_options(settings, workers);
  const std::vector<Planner::Part> parts =
      Planner(as_tree(segments, options), options).parts();
  std::vector<std::string> routes;
  routes.reserve(parts.size());
  for (const Planner::Part& part : parts)
    routes.emplace_back(name_of(part.route));
  return Rcpp::List::create(
      Rcpp::Named("route") = routes,
      Rcpp::Named("error") = column(parts, &Planner::Part::error));
}

// The moments of a count.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_count_moments(const Rcpp::List& count) {
  const Count law = as_count(count);
  return moments_of(law->cumulants(), {}, law->log_zero());
}

// The same for one claim.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_claim_moments(const Rcpp::List& claim) {
  const Claim law = as_claim(claim);
  return moments_of(law->cumulants(), law->doubt(), law->log_zero());
}
