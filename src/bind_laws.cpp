// Laws, from the lists that stand for them in R.
#include "bind.h"
#include "claim/claim_family.h"
#include "claim/conditioned.h"
#include "claim/empirical.h"
#include "claim/layer.h"
#include "claim/mixture.h"
#include "claim/scaled.h"
#include "claim/tabulated.h"
#include "count/count_family.h"
#include "count/zero_modified.h"
#include "numeric/error.h"

namespace nefrisk {
namespace {

Claim as_custom(const Rcpp::List& claim) {
  const Rcpp::Environment package = Rcpp::Environment::namespace_env("nefrisk");
  const Rcpp::Function survival = package["custom_survival"];
  return std::make_shared<Tabulated>(
      [&](const std::vector<double>& y) {
        return Rcpp::as<std::vector<double>>(survival(claim, y));
      },
      Rcpp::as<bool>(claim["exact_tail"]));
}

Claim as_empirical(const Rcpp::List& claim) {
  const Rcpp::NumericVector values = claim["values"];
  const Rcpp::NumericVector weights =
      claim.containsElementNamed("weights")
          ? Rcpp::NumericVector(claim["weights"])
          : Rcpp::NumericVector{1.0};
  std::vector<Atom> atoms(Recycled(values).size());
  for (std::size_t i = 0; i < atoms.size(); ++i)
    atoms[i] = {Recycled(values)[i], Recycled(weights)[i]};
  return std::make_shared<Empirical>(std::move(atoms));
}

Claim as_mixture(const Rcpp::List& claim) {
  const Rcpp::List claims = claim["claims"];
  const Rcpp::NumericVector weights = claim["weights"];
  std::vector<Component> components;
  for (const Rcpp::List part : claims) {
    components.push_back(
        {as_claim(part), std::log(Recycled(weights)[components.size()])});
  }
  return mixture(components);
}

Claim given(const Rcpp::List& claim, const char* part, double at, bool above) {
  if (Claim law = conditioned(as_claim(claim[part]), at, above)) return law;
  throw nefrisk_error(tfm::format(
      "`%s` is never %s %.10g: that condition has probability zero.", part,
      above ? "above" : "at or below", at));
}

// A part with no weight need not have a claim on its side.
Claim as_splice(const Rcpp::List& claim) {
  const double at = number(claim, "at");
  const double weight = number(claim, "weight");
  return mixture({{weight < 1 ? given(claim, "body", at, false) : nullptr,
                   std::log1p(-weight)},
                  {weight > 0 ? given(claim, "tail", at, true) : nullptr,
                   std::log(weight)}});
}

}  // namespace

Count as_count(const Rcpp::List& count) {
  const std::string family = text(count, "family");
  if (family == "zero_modified") {
    return zero_modified(as_count(count["count"]), number(count, "prob"),
                         number(count, "units"));
  }
  return CountFamily::named(family).law(number(count, "size"),
                                        number(count, "mean"));
}

Claim as_claim(const Rcpp::List& claim) {
  const std::string name = text(claim, "family");
  if (name == "empirical") return as_empirical(claim);
  if (name == "custom") return as_custom(claim);
  if (name == "mixture") return as_mixture(claim);
  if (name == "splice") return as_splice(claim);
  if (name == "above")
    return given(claim, "claim", number(claim, "threshold"), true);
  if (name == "scaled")
    return scaled(as_claim(claim["claim"]), number(claim, "factor"));
  if (name == "layer") {
    const double deductible = number(claim, "deductible");
    const double limit = number(claim, "limit");
    return paid(as_claim(claim["claim"]),
                text(claim, "side") == "ceded"
                    ? Payment(deductible, limit)
                    : Payment::outside(deductible, limit));
  }
  const ClaimFamily& family = ClaimFamily::named(name);
  std::vector<double> values;
  values.reserve(family.parameters.size());
  for (const std::string& parameter : family.parameters)
    values.push_back(number(claim, parameter.c_str()));
  return family.law(values);
}

}  // namespace nefrisk
