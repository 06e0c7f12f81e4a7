// Likelihoods, their maxima, and the cdf of each row of a data set.
#include <queue>

#include "bind.h"
#include "claim/claim_family.h"
#include "claim/nef_law.h"
#include "exact/inversion/inversion.h"
#include "fit/claim_fit.h"
#include "fit/count_fit.h"
#include "fit/total_fit.h"

using namespace nefrisk;

namespace {

template <class Value>
Rcpp::NumericVector map_rows(std::size_t rows, const Rcpp::List& settings,
                             Value value) {
  Rcpp::NumericVector result = new_numbers(rows);
  Workers workers = make_workers(settings);
  workers.for_each(rows, 64, [&, out = result.begin()](std::size_t i) {
    out[i] = value(i, workers);
  });
  return result;
}

// From the list that count_rows() makes in R.
CountLikelihood as_count_likelihood(const Rcpp::List& rows) {
  const Rcpp::NumericVector n = rows["n"];
  const Rcpp::NumericVector exposure = rows["exposure"];
  const Rcpp::NumericVector weights = rows["weights"];
  return {n.begin(), exposure.size() > 0 ? exposure.begin() : nullptr,
          weights.size() > 0 ? weights.begin() : nullptr, Recycled(n).size(),
          Rcpp::as<bool>(rows["truncated"])};
}

// These take the list that claim_rows() makes in R.
std::size_t size_of(const Rcpp::List& rows) {
  return Recycled(Rcpp::NumericVector(rows["n"])).size();
}

TotalLikelihood as_totals(const Rcpp::List& rows, Workers& workers) {
  return {column_of(rows, "total"), column_of(rows, "n"),
          column_of(rows, "weights"), size_of(rows), workers};
}

Records as_records(const Rcpp::List& rows) {
  const double* n = column_of(rows, "n");
  const double* total = column_of(rows, "total");
  const double* upper = column_of(rows, "upper");
  const double* threshold = column_of(rows, "threshold");
  const double* weights = column_of(rows, "weights");
  const std::size_t size = size_of(rows);
  Records records;
  records.singles.reserve(size);
  if (threshold) records.thresholds.reserve(size);
  for (std::size_t i = 0; i < size; ++i) {
    records.add({n[i], total[i], upper ? upper[i] : total[i],
                 threshold ? threshold[i] : 0, weights ? weights[i] : 1});
  }
  records.join_bands();
  return records;
}

}  // namespace

// The members of a CountLikelihood::Fit. A missing `size` is estimated.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit_count(const Rcpp::List& rows, const std::string& family,
                          double size, double least_trials,
                          const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const CountLikelihood likelihood = as_count_likelihood(rows);
  const CountFamily& make = CountFamily::named(family);
  const CountLikelihood::Fit fit =
      std::isnan(size) ? likelihood.maximise(make, least_trials, workers)
                       : likelihood.maximise_at(make, size, workers);
  return Rcpp::List::create(Rcpp::Named("size") = fit.size,
                            Rcpp::Named("mean") = fit.mean,
                            Rcpp::Named("log_likelihood") = fit.log_likelihood,
                            Rcpp::Named("size_variance") = fit.size_variance,
                            Rcpp::Named("mean_variance") = fit.mean_variance,
                            Rcpp::Named("covariance") = fit.covariance,
                            Rcpp::Named("converged") = fit.converged);
}

// [[Rcpp::export(rng = false)]]
double core_count_likelihood(const Rcpp::List& rows, const std::string& family,
                             double size, double mean) {
  return as_count_likelihood(rows)(CountFamily::named(family), size, mean);
}

// alpha and the log of the shape; then their variances and covariance. A
// missing `alpha` or `mean` is estimated.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_fit_totals(const Rcpp::List& rows, double alpha,
                                    double mean, const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  TotalLikelihood likelihood = as_totals(rows, workers);
  if (!std::isnan(mean)) likelihood.hold_mean(mean);
  const auto fit =
      std::isnan(alpha) ? likelihood.maximise() : likelihood.maximise_at(alpha);
  return {fit.alpha, fit.log_shape, fit.alpha_variance, fit.log_shape_variance,
          fit.covariance};
}

// The members of a ClaimFit, and the `names` that they follow. `searches` has a
// list for each parameter, by name: its `range`, whether it is `logarithmic`,
// and its `starts`, which are recycled. The body of a splice has two `ends`,
// and a last parameter, "weight".
// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit_claims(const Rcpp::List& rows, const std::string& family,
                           const Rcpp::List& searches, int starts,
                           const std::vector<double>& ends,
                           const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const ClaimFamily& make = ClaimFamily::named(family);
  std::vector<std::string> names = make.parameters;
  if (!ends.empty()) names.emplace_back("weight");
  std::vector<Search> where;
  std::vector<Point> points(static_cast<std::size_t>(starts));
  for (const std::string& name : names) {
    const Rcpp::List search = searches[name];
    const Rcpp::NumericVector range = search["range"];
    const Rcpp::NumericVector values = search["starts"];
    where.push_back(
        {range[0], range[1], Rcpp::as<bool>(search["logarithmic"])});
    for (std::size_t i = 0; i < points.size(); ++i)
      points[i].push_back(Recycled(values)[i]);
  }
  const auto law_at = [&](const Point& at) {
    return ends.empty()
               ? make.law(at)
               : splice_body(make.law(at), ends[0], ends[1], at.back());
  };
  const ClaimFit fit =
      fit_claims(as_records(rows), law_at, where, points, workers);
  return Rcpp::List::create(Rcpp::Named("names") = names,
                            Rcpp::Named("parameters") = fit.parameters,
                            Rcpp::Named("covariance") = fit.covariance,
                            Rcpp::Named("at_limit") = fit.at_limit,
                            Rcpp::Named("converged") = fit.converged,
                            Rcpp::Named("log_likelihood") = fit.log_likelihood);
}

// [[Rcpp::export(rng = false)]]
double core_claims_likelihood(const Rcpp::List& rows, const Rcpp::List& claim,
                              const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const Claim law = as_claim(claim);
  const bool complete =
      !column_of(rows, "upper") && !column_of(rows, "threshold");
  if (complete && law->closed())
    return as_totals(rows, workers)(*law->closed());
  return log_likelihood(as_records(rows), *law, workers);
}

// The members of each TailStep.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_product_limit(const Rcpp::List& rows) {
  const std::vector<TailStep> steps = product_limit(as_records(rows));
  return Rcpp::List::create(
      Rcpp::Named("at") = column(steps, &TailStep::at),
      Rcpp::Named("tail") = column(steps, &TailStep::tail),
      Rcpp::Named("log_variance") = column(steps, &TailStep::log_variance));
}

// Both lists have the thresholds `at`, and the `weight` of each.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_pooled_thresholds(const Rcpp::List& starts,
                                  const Rcpp::List& claim, int most) {
  const std::vector<double> at = starts["at"];
  const std::vector<double> weight = starts["weight"];
  std::vector<Atom> thresholds(at.size());
  for (std::size_t i = 0; i < at.size(); ++i)
    thresholds[i] = {at[i], weight[i]};
  const std::vector<Atom> pooled = pooled_thresholds(
      thresholds, *as_claim(claim), static_cast<std::size_t>(most));
  return Rcpp::List::create(
      Rcpp::Named("at") = column(pooled, &Atom::at),
      Rcpp::Named("weight") = column(pooled, &Atom::mass));
}

// The rows of the `most` largest values, from 1 and from the top.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_top_rows(const Rcpp::NumericVector& values, int most) {
  using Ranked = std::pair<double, double>;
  std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> top;
  double row = 0;
  for (const double value : values) {
    row += 1;
    if (static_cast<int>(top.size()) == most) {
      if (!(value > top.top().first)) continue;
      top.pop();
    }
    top.emplace(value, row);
  }
  std::vector<double> rows(top.size());
  for (; !top.empty(); top.pop()) rows[top.size() - 1] = top.top().second;
  return rows;
}

// P(S <= total) for positive totals. Each row has its own size and mean of the
// count, and its closed claim is a sum of so many `shapes` of `claim`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_row_loss_cdf(const Rcpp::NumericVector& total,
                                      const Rcpp::List& counts,
                                      const Rcpp::List& claim,
                                      const Rcpp::NumericVector& shapes,
                                      const Rcpp::List& settings) {
  const NefClaim unit = *as_claim(claim)->closed();
  const Recycled x(total);
  const Recycled shape(shapes);
  // A count without a size, such as a zero-modified one, is that of every row.
  const bool sized = counts.containsElementNamed("size");
  const Count shared = sized ? nullptr : as_count(counts);
  const CountFamily* family =
      sized ? &CountFamily::named(Rcpp::as<std::string>(counts["family"]))
            : nullptr;
  const Rcpp::NumericVector sizes = counts[sized ? "size" : "mean"];
  const Rcpp::NumericVector means = counts["mean"];
  const Recycled size(sizes);
  const Recycled mean(means);
  return map_rows(x.size(), settings, [&](std::size_t i, Workers& workers) {
    const Loss loss({{sized ? family->law(size[i], mean[i]) : shared,
                      std::make_shared<NefLaw>(unit.sum(shape[i]))}});
    return std::exp(Inversion(loss, workers).tail(x[i], true).log);
  });
}

// log P(a sum of n claims > total), for totals of at least 0. It is NaN where
// n is above 1 and the sums are not closed.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_row_log_tails(const Rcpp::NumericVector& total,
                                       const Rcpp::NumericVector& n,
                                       const Rcpp::List& claim,
                                       const Rcpp::List& settings) {
  const Claim law = as_claim(claim);
  const Recycled x(total);
  const Recycled counts(n);
  return map_rows(x.size(), settings, [&](std::size_t i, Workers& /*workers*/) {
    if (counts[i] == 1) return law->log_tail(x[i], false);
    if (law->closed())
      return NefLaw(law->closed()->sum(counts[i])).log_tail(x[i], false);
    return kNaN;
  });
}
