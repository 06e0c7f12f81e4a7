// The accounts of a programme, for simulated years and for actual ones. Each is
// a matrix by columns, with a row for each year: the gross, what each treaty
// recovers, and the premiums less commission.
#include "bind_models.h"
#include "plan/planner.h"
#include "simulate/estimate.h"
#include "simulate/fill.h"
#include "simulate/year_sampler.h"

using namespace nefrisk;

namespace {

class Ledger {
 public:
  // `cover` is the element of model_segments() for the programme's cost.
  Ledger(const Rcpp::List& cover, std::size_t years,
         const EngineOptions& options)
      : gross(as_tree(cover["segments"], options)),
        priced(as_programme(cover, gross, options)),
        values(new_numbers(years * (priced.deposits.size() + 2))),
        years_(years),
        out_(values.begin()) {}

  // On any thread.
  void enter(std::size_t year, const Accounts& accounts) const {
    out_[year] = accounts.gross;
    double cost = 0;
    for (std::size_t t = 0; t < priced.deposits.size(); ++t) {
      out_[(t + 1) * years_ + year] = accounts.recoveries[t];
      cost += priced.deposits[t].premium - priced.deposits[t].commission +
              accounts.premiums[t];
    }
    out_[(priced.deposits.size() + 1) * years_ + year] = cost;
  }

  const Tree gross;
  const Priced priced;
  Rcpp::NumericVector values;

 private:
  std::size_t years_;
  double* out_;
};

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_simulated_accounts(double n, const Rcpp::List& cover,
                                            const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const EngineOptions options = as_options(settings, workers);
  const auto size = static_cast<std::size_t>(n);
  const Ledger ledger(cover, size, options);
  const Tree gross = Planner(ledger.gross, options).with_lines(ledger.gross);
  const YearSampler sampler(programme_tree(gross, ledger.priced.programme), n,
                            std::nullopt);
  check_work(n * sampler.cost());
  fill_chunks(size, sampler.cost(), draw_seed(), workers,
              [&](std::size_t first, std::size_t end, Stream& stream) {
                YearSampler::Years years(sampler, stream, workers);
                for (std::size_t i = first; i < end; ++i) {
                  years.draw();
                  ledger.enter(i, years.accounts);
                }
              });
  return ledger.values;
}

// `amounts` has a row for each claim, and a column for each part or else just
// one. The claims are in order of their years, and `counts` has how many each
// has.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_actual_accounts(const std::vector<double>& amounts,
                                         const std::vector<int>& counts,
                                         int columns, const Rcpp::List& cover,
                                         const Rcpp::List& settings) {
  Workers workers = make_workers(settings);
  const Ledger ledger(cover, counts.size(), as_options(settings, workers));
  const auto parts = static_cast<std::size_t>(columns);
  const std::size_t rows = amounts.size() / parts;
  std::size_t row = 0;
  Accounts accounts;
  for (std::size_t year = 0; year < counts.size(); ++year) {
    std::vector<Owned> claims;
    for (int k = 0; k < counts[year]; ++k, ++row) {
      for (std::size_t j = 0; j < parts; ++j)
        claims.push_back({amounts[j * rows + row], j,
                          j == 0 ? Owned::kClaim : Owned::kMore});
    }
    accounts.settle(ledger.priced.programme, claims, 0, parts);
    ledger.enter(year, accounts);
  }
  return ledger.values;
}
