// Draws of claims and totals, and estimates of their tails.
#include "bind_models.h"
#include "model/programme.h"
#include "numeric/error.h"
#include "plan/planner.h"
#include "random/lanes.h"
#include "simulate/estimate.h"
#include "simulate/fill.h"
#include "simulate/year_sampler.h"

using namespace nefrisk;

namespace {

Tree drawable(const Rcpp::List& segments, bool by_part,
              const Rcpp::List& settings, Workers& workers) {
  const EngineOptions options = as_options(settings, workers);
  const Tree given = as_tree(segments, options, by_part);
  const Tree tree = by_part ? given : pooled(given);
  return tree->traits().joined ? Planner(tree, options).with_lines(tree) : tree;
}

Rcpp::NumericVector covered_draws(double n, const Tree& tree, bool by_part,
                                  Workers& workers) {
  const YearSampler sampler(tree, n, std::nullopt);
  check_work(n * sampler.cost());
  const auto size = static_cast<std::size_t>(n);
  const std::size_t parts = by_part ? tree->traits().last_part + 1 : 1;
  Rcpp::NumericVector result = new_numbers(size * parts);
  fill_chunks(size, sampler.cost(), draw_seed(), workers,
              [&, out = result.begin()](std::size_t first, std::size_t end,
                                        Stream& stream) {
                YearSampler::Years years(sampler, stream, workers);
                for (std::size_t i = first; i < end; ++i) {
                  const double total = years.draw();
                  for (std::size_t part = 0; part < parts; ++part)
                    out[part * size + i] =
                        parts > 1 ? years.parts[part] : total;
                }
              });
  return result;
}

}  // namespace

// Unless they must be `whole`, the terms of a closed law may be fractions.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_claim_draws(double n, const Rcpp::List& claim,
                                     const Rcpp::NumericVector& terms,
                                     bool whole, const Rcpp::List& settings) {
  const Recycled counts(terms);
  const auto size = static_cast<std::size_t>(n);
  double sum = 0;
  for (const double count : terms) {
    if (std::isnan(count)) continue;
    if (!(count >= 0 && count <= 1e15) ||
        (whole &&
         count != static_cast<double>(static_cast<std::int64_t>(count)))) {
      throw nefrisk_error(tfm::format(
          "`terms` must hold whole numbers from 0 to 1e15, not %g.", count));
    }
    sum += count;
  }
  const double each = sum > 0 ? sum / static_cast<double>(counts.size()) : 0;
  const ClaimSampler sampler(as_claim(claim), n * each);
  const double cost = sampler.cost(each);
  check_work(n * cost);
  Rcpp::NumericVector result = new_numbers(size);
  Workers workers = make_workers(settings);
  fill_chunks(size, cost, draw_seed(), workers,
              [&, out = result.begin()](std::size_t first, std::size_t end,
                                        Stream& stream) {
                for (std::size_t i = first; i < end; ++i) out[i] = counts[i];
                sampler.draw_sums(out + first, end - first, stream, workers);
              });
  return result;
}

// Totals or, `by_part`, a column of amounts for each part in turn.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_loss_draws(double n, const Rcpp::List& segments,
                                    bool by_part, const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const Tree tree =
      with_quick_largest(drawable(segments, by_part, settings, workers));
  if (tree->traits().covered) return covered_draws(n, tree, by_part, workers);
  const LossSampler sampler(tree, n);
  check_work(n * sampler.cost());
  const auto size = static_cast<std::size_t>(n);
  Rcpp::NumericVector result =
      new_numbers(size * (by_part ? sampler.parts() : 1));
  if (by_part) result.fill(0);
  fill_chunks(size, sampler.cost(), draw_seed(), workers,
              [&, all = result.begin()](std::size_t first, std::size_t end,
                                        Stream& stream) {
                double* const out = all + first;
                if (!by_part)
                  return sampler.draw_totals(out, end - first, stream, workers);
                sampler.draw(
                    end - first, stream, workers,
                    [&](std::size_t year, std::size_t part, double amount) {
                      out[part * size + year] += amount;
                    });
              });
  return result;
}

// No total exceeds this.
// [[Rcpp::export(rng = false)]]
double core_greatest_total(const Rcpp::List& segments,
                           const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  return pooled(as_tree(segments, as_options(settings, workers)))
      ->greatest_total();
}

// One row for each amount, all of which are positive and finite.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_estimates(const Rcpp::List& segments,
                          const Rcpp::NumericVector& x,
                          const std::string& method,
                          const Rcpp::NumericVector& samples,
                          double relative_error, const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  Tree tree = drawable(segments, false, settings, workers);
  if (method == "is") tree = with_largest_laws(tree);
  const std::uint64_t seed = draw_seed();
  const Recycled amounts(x);
  std::vector<Estimate> rows;
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    workers.begin_stage(i, amounts.size());
    rows.push_back(estimate_tail(tree, amounts[i], method,
                                 {Recycled(samples)[i], relative_error},
                                 derive_seed(seed, i), workers));
  }
  return Rcpp::List::create(
      Rcpp::Named("log") = column(rows, &Estimate::log),
      Rcpp::Named("error") = column(rows, &Estimate::relative_error),
      Rcpp::Named("n") = column(rows, &Estimate::samples),
      Rcpp::Named("hits") = column(rows, &Estimate::hits),
      Rcpp::Named("largest_share") = column(rows, &Estimate::largest_share),
      Rcpp::Named("log_bound") = column(rows, &Estimate::log_bound),
      Rcpp::Named("capped") = column(rows, &Estimate::capped));
}

// The generator's first words from a given state, as text.
// [[Rcpp::export(rng = false)]]
std::vector<std::string> core_generator_words(const std::vector<int>& state,
                                              int n) {
  std::array<std::uint64_t, 4> words{};
  std::copy_n(state.begin(), std::min(state.size(), words.size()),
              words.begin());
  Stream stream(words);
  std::vector<std::string> text(static_cast<std::size_t>(n));
  for (std::string& word : text) word = std::to_string(stream.bits());
  return text;
}

// Turns AVX2 off or back on, and says whether it is in use.
// [[Rcpp::export(rng = false)]]
bool core_allow_avx2(bool allowed) { return allow_avx2(allowed); }

// The samplers' own "exp", "expm1" or "log".
// [[Rcpp::export(rng = false)]]
std::vector<double> core_lane_function(std::vector<double> x,
                                       const std::string& name) {
  const auto each = name == "exp"     ? exp_each
                    : name == "expm1" ? expm1_each
                                      : log_each;
  each(x.data(), x.size(), {}, {});
  return x;
}

// A vector filled straight from the generator: the floor under every sampler.
// [[Rcpp::export(rng = false)]]
SEXP core_generator_fill(double n, bool integer, const Rcpp::List& settings) {
  const auto size = static_cast<std::size_t>(n);
  Workers workers = make_workers(settings);
  if (integer) {
    Rcpp::IntegerVector result = Rcpp::no_init(static_cast<R_xlen_t>(size));
    fill(size, 1, draw_seed(), workers,
         [out = result.begin()](std::size_t i, Stream& stream) {
           out[i] = static_cast<int>(stream.bits() >> 33U);
         });
    return result;
  }
  Rcpp::NumericVector result = new_numbers(size);
  fill(size, 1, draw_seed(), workers,
       [out = result.begin()](std::size_t i, Stream& stream) {
         out[i] = stream.uniform();
       });
  return result;
}
