#include "claim/stable_sampler.h"

namespace nefrisk {

// Kanter's product, arranged to need one logarithm and one exponential.
double StableSampler::draw_untilted(double log_intensity,
                                    Stream& stream) const {
  const double u = kPi * stream.uniform();
  const double sine = std::sin(u);
  const double part = std::sin(alpha_ * u);
  const double rest = sine * std::cos(alpha_ * u) - std::cos(u) * part;
  const double log_ratio = std::log(rest / (sine * draw_exponential(stream)));
  return part / sine *
         std::exp((log_intensity + (1 - alpha_) * log_ratio) / alpha_);
}

double StableSampler::draw(double shape, Stream& stream) const {
  const double total = shape / alpha_;
  if (total <= 1.2) {
    // The paper's sampler, which accepts with probability exp(-total).
    for (const double log_total = std::log(total);;) {
      const double draw = draw_untilted(log_total, stream);
      if (draw < draw_exponential(stream)) return draw;
    }
  }
  const double beta = 1 - alpha_;
  const double a = beta * total;
  // zeta exp(-total (zeta - 1)) is below exp(-precision u^2 / 2).
  const double precision = (total - 1) * alpha_ * beta;
  const double deviation = precision > 0.16 ? 1 / std::sqrt(precision) : 0;
  const bool by_w = alpha_ > 0.5;
  // At least the maximum of log W - a (W - 1 - log W).
  const double peak = by_w ? 0 : 1 / (2 * a);
  for (;;) {
    const double normal = deviation > 0 ? draw_normal(stream) : 0;
    const double u =
        deviation > 0 ? std::abs(normal) * deviation : kPi * stream.uniform();
    if (u >= kPi) continue;
    const double log_drawn = by_w
                                 ? std::log(draw_large_gamma(a + 1, stream) / a)
                                 : std::log(draw_gamma(shape, stream) / shape);
    if (log_drawn == -kInf) continue;
    const double log_w = by_w ? log_drawn : -alpha_ / beta * log_drawn;
    const double log_v = by_w ? -beta / alpha_ * log_drawn : log_drawn;
    const double w_part = a * expm1mx(log_w);
    const double v_part = shape * expm1mx(log_v);
    const double log_zeta = zolotarev_.log_zeta(u);
    const double growth = log_zeta + expm1mx(log_zeta);
    const double log_acceptance = log_zeta + square(normal) / 2 -
                                  growth * (total + w_part + v_part) +
                                  (by_w ? -v_part : log_w - w_part - peak);
    if (draw_exponential(stream) > -log_acceptance) {
      return shape * std::exp(log_zeta + log_v);
    }
  }
}

}  // namespace nefrisk
