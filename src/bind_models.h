// What the bindings for models share.
#pragma once

#include "bind.h"
#include "exact/answers.h"
#include "model/kinds.h"

namespace nefrisk {

// From the list that core_settings() makes in R.
EngineOptions as_options(const Rcpp::List& settings, Workers& workers);
// From the list that model_segments() makes. Unless it is wanted `by_part`, any
// deposits are left with the first part. It must not outlive the workers.
Tree as_tree(const Rcpp::List& segments, const EngineOptions& options,
             bool by_part = false);

// From one element of that list, a cover. If that is of the cost, each treaty
// has its reinstatement premiums and a deposit.
struct Priced {
  struct Deposit {
    double premium, commission;
  };
  Programme programme;
  std::vector<Deposit> deposits;
};
Priced as_programme(const Rcpp::List& node, const Tree& gross,
                    const EngineOptions& options);

}  // namespace nefrisk
