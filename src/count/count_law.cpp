#include "count/count_law.h"

#include "numeric/error.h"

namespace nefrisk {
namespace {

// Below this the swing is lost in rounding.
constexpr double kLeastLogSwing = -38;

// -log sqrt(2 pi V(n)). Where V overflows, the deviance dwarfs this term.
template <class Law>
double log_height(const Law& law, double n) {
  const double variance = std::min(n * law.dispersion(n), kHuge);
  return -kLogRoot2Pi - std::log(variance) / 2;
}

}  // namespace

template <class Law>
CountLaw CountLaw::make(double size, double mean) {
  if (size > kPoissonSize) return CountLaw(Poisson(size, mean));
  return CountLaw(Law(size, mean));
}

CountLaw::Maker CountLaw::maker(const std::string& family) {
  if (family == "abel") return make<Abel>;
  if (family == "arcsine") return make<Arcsine>;
  if (family == "takacs") return make<Takacs>;
  if (family == "poisson") return make<Poisson>;
  if (family == "negbin") return make<NegativeBinomial>;
  throw nefrisk_error("There is no count family \"" + family + "\".");
}

CountLaw CountLaw::with_mean(double mean) const {
  return visit([mean](const auto& f) {
    return make<std::decay_t<decltype(f)>>(f.size(), mean);
  });
}

CountLaw CountLaw::scaled(double exposure) const {
  return visit([exposure](const auto& f) {
    return make<std::decay_t<decltype(f)>>(f.size() * exposure,
                                           f.mean() * exposure);
  });
}

double CountLaw::smooth_log_mass(double n) const {
  return visit([n](const auto& f) {
    return f.correction(n) - f.deviance(n) + log_height(f, n);
  });
}

double CountLaw::log_parity(double n) const {
  const double swing = log_swing();
  // Past 2^53 a double stands for a run of odd and even counts alike.
  if (swing < kLeastLogSwing || n > 0x1p53) return 0;
  const bool odd = 2 * std::floor(n / 2) != n;
  return odd ? std::log1p(std::exp(swing)) : log1m_exp(swing);
}

double CountLaw::log_mass(double n) const {
  return n == 0 ? log_zero() : smooth_log_mass(n) + log_parity(n);
}

double CountLaw::log_excess_bound(double n) const {
  return log_parity(1) +
         visit([n](const auto& f) { return f.correction_bound(n); });
}

double CountLaw::log_height_bound(double n) const {
  return log_excess_bound(n) +
         visit([n](const auto& f) { return log_height(f, n); });
}

}  // namespace nefrisk
