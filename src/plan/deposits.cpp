#include "plan/deposits.h"

#include "model/programme.h"
#include "plan/planner.h"

namespace nefrisk {

double fair_deposit(const Tree& gross, const Treaty& treaty,
                    const EngineOptions& options) {
  const auto mean_of = [&](const Payment& annual) {
    const Treaty own{{treaty.term.each, annual},
                     treaty.franchise,
                     Payment::share(0),
                     treaty.covers};
    Planner planner(reinsured(gross, {{own}, false}), options);
    return std::exp(planner.answers()->layers({{0, kInf}})[0].log);
  };
  return mean_of(treaty.term.annual) /
         (1 + (treaty.premiums.most() > 0 ? mean_of(treaty.premiums) : 0));
}

// Where the means are all 0, or some are infinite, the shares are equal.
std::vector<Fixed> shared_by_means(double amount, const Tree& gross,
                                   Treaty treaty,
                                   const EngineOptions& options) {
  treaty.term.annual = Payment();
  treaty.premiums = Payment::share(0);
  const std::vector<Approximation> means =
      Planner(reinsured(gross, {{treaty}, false}), options)
          .contributions({-kInf, 0, 0})
          .shares;
  double sum = 0, covered = 0;
  for (std::size_t j = 0; j < means.size(); ++j) {
    sum += means[j].value;
    covered += has(treaty.covers, j) ? 1 : 0;
  }
  std::vector<Fixed> shares;
  for (std::size_t j = 0; j < means.size(); ++j) {
    if (has(treaty.covers, j))
      shares.push_back(
          {j, amount * (sum > 0 && sum < kInf ? means[j].value / sum
                                              : 1 / covered)});
  }
  return shares;
}

}  // namespace nefrisk
