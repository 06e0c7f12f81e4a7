#include "bind.h"

#include "claim/empirical.h"
#include "claim/lognormal.h"
#include "claim/nef_ground_up.h"
#include "claim/pareto.h"
#include "claim/weibull.h"
#include "numeric/error.h"

namespace nefrisk {
namespace {

double number(const Rcpp::List& list, const char* name) {
  return Rcpp::as<double>(list[name]);
}

std::string text(const Rcpp::List& list, const char* name) {
  return Rcpp::as<std::string>(list[name]);
}

std::optional<NefClaim> as_nef(const Rcpp::List& claim) {
  const std::string family = text(claim, "family");
  double alpha = 0;
  if (family == "stable") {
    alpha = number(claim, "alpha");
  } else if (family == "invgauss") {
    alpha = 0.5;
  } else if (family != "gamma") {
    return std::nullopt;
  }
  return NefClaim::from_moments(alpha, number(claim, "mean"),
                                number(claim, "variance"));
}

std::shared_ptr<const GroundUp> as_custom(const Rcpp::List& claim) {
  const Rcpp::Environment package = Rcpp::Environment::namespace_env("nefrisk");
  const Rcpp::Function survival = package["custom_survival"];
  return std::make_shared<Tabulated>(
      [&](const std::vector<double>& y) {
        return Rcpp::as<std::vector<double>>(survival(claim, y));
      },
      Rcpp::as<bool>(claim["exact_tail"]));
}

std::shared_ptr<const GroundUp> as_ground_up(const Rcpp::List& claim) {
  if (const auto nef = as_nef(claim))
    return std::make_shared<NefGroundUp>(*nef);
  const std::string family = text(claim, "family");
  if (family == "lognormal") {
    return std::make_shared<Lognormal>(number(claim, "meanlog"),
                                       number(claim, "sdlog"));
  }
  if (family == "pareto") {
    return std::make_shared<Pareto>(number(claim, "shape"),
                                    number(claim, "scale"));
  }
  if (family == "weibull") {
    return std::make_shared<Weibull>(number(claim, "shape"),
                                     number(claim, "scale"));
  }
  if (family == "empirical") {
    return std::make_shared<Empirical>(
        Rcpp::as<std::vector<double>>(claim["values"]));
  }
  if (family == "custom") return as_custom(claim);
  throw nefrisk_error("There is no claim family \"" + family + "\".");
}

struct Layered {
  std::shared_ptr<const GroundUp> law;
  std::vector<Cover> covers;
};

Layered as_layered(const Rcpp::List& claim) {
  if (text(claim, "family") != "layer")
    return {as_ground_up(claim), std::vector<Cover>(1)};
  const Layered inner = as_layered(claim["claim"]);
  return {inner.law,
          apply_layer(inner.covers, number(claim, "deductible"),
                      number(claim, "limit"), text(claim, "side") == "ceded")};
}

}  // namespace

Workers make_workers(const Rcpp::List& settings) {
  const Rcpp::Function progress = settings["progress"];
  return {static_cast<std::size_t>(number(settings, "threads")),
          [progress](double fraction) {
            // An interrupt or a time limit must unwind the C++ stack, not jump
            // it.
            Rcpp::unwindProtect([]() -> SEXP {
              R_CheckUserInterrupt();
              return R_NilValue;
            });
            progress(fraction);
          }};
}

std::uint64_t draw_seed() {
  const Rcpp::RNGScope scope;
  const auto high = static_cast<std::uint64_t>(R::unif_rand() * 0x1p32);
  const auto low = static_cast<std::uint64_t>(R::unif_rand() * 0x1p32);
  return high << 32U | low;
}

CountLaw as_count(const Rcpp::List& count) {
  return CountLaw::maker(text(count, "family"))(number(count, "size"),
                                                number(count, "mean"));
}

Claim as_claim(const Rcpp::List& claim) {
  if (const auto nef = as_nef(claim)) return {nef, nullptr};
  const Layered layered = as_layered(claim);
  return {std::nullopt,
          std::make_shared<GeneralClaim>(layered.law, layered.covers)};
}

Loss as_loss(const Rcpp::List& segments) {
  std::vector<Segment> made;
  for (const Rcpp::List segment : segments) {
    made.push_back({as_count(segment["count"]), as_claim(segment["claim"])});
  }
  return Loss(std::move(made));
}

LogTails log_tails(double p, bool lower, bool log) {
  const double given = log ? p : std::log(p);
  if (!(given <= 0)) return {kNaN, kNaN};
  const double other = log ? log1m_exp(p) : std::log1p(-p);
  return lower ? LogTails{given, other} : LogTails{other, given};
}

}  // namespace nefrisk
