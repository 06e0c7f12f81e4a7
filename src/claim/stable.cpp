#include "claim/stable.h"

#include "claim/zolotarev.h"
#include "numeric/solve.h"

namespace nefrisk {
namespace {

// The path, in the variable v with u = pi (1 - exp(-v)).
class Path {
 public:
  Path(const StableSaddle& saddle, Quantity quantity)
      : saddle_(saddle), quantity_(quantity), zolotarev_(saddle.alpha) {}

  // The v at which w = exp(log_fall).
  double reach(double log_fall) const {
    const double power = log_add(0, log_fall - saddle_.log_depth);
    const double guess =
        std::min(std::sqrt(2 * power / saddle_.alpha) / kPi, 1 + power);
    const auto excess = [&](double log_v) {
      return at(std::exp(log_v)).log_power / power - 1;
    };
    return std::exp(
        find_root(excess, std::log(guess), 0.5, -700, 20, 1e-3 / (1 + power)));
  }

  double log_integrand(double v) const {
    const Point p = at(v);
    const double fall =
        std::exp(saddle_.log_depth + p.log_power) * -std::expm1(-p.log_power);
    const double log_speed = saddle_.log_depth + p.log_power - p.log_sine - v;
    return log_weight(p) + log_speed - fall +
           std::log(kPi * p.slope / (1 - saddle_.alpha));
  }

 private:
  struct Point {
    double u, sine, log_sine, log_power, log_radius, slope;
  };

  Point at(double v) const {
    const double u = -kPi * std::expm1(-v);
    const double sine = std::sin(v < 1 ? u : kPi * std::exp(-v));
    const double log_sine = v < 40 ? std::log(sine) : std::log(kPi) - v;
    const Zolotarev::Point z = zolotarev_.at(u, sine, log_sine);
    const double beta = 1 - saddle_.alpha;
    return {u, sine, log_sine, z.log_zeta / beta, z.log_ratio / beta, z.slope};
  }

  double log_weight(const Point& p) const {
    if (quantity_ == Quantity::kDensity) return p.log_radius + p.log_sine;
    // The point of the path as seen from the pole, scaled to avoid overflow.
    const double log_size = p.log_radius + saddle_.log_rate;
    const double shrink = std::expm1(-std::abs(log_size));
    const double versine = 2 * square(std::sin(p.u / 2));
    const double real =
        log_size < 0 ? shrink * (1 - versine) - versine : -shrink - versine;
    const double log_imaginary = std::min(log_size, 0.0) + p.log_sine;
    const double imaginary = std::exp(log_imaginary);
    if (quantity_ == Quantity::kStopLoss) {
      return p.log_sine - p.log_radius + 2 * std::min(log_size, 0.0) -
             2 * std::log(std::hypot(real, imaginary));
    }
    const double along = quantity_ == Quantity::kLower ? real : -real;
    if (along > 0 && log_imaginary < -600) {
      return log_imaginary - std::log(along);
    }
    return std::log(std::atan2(imaginary, along));
  }

  StableSaddle saddle_;
  Quantity quantity_;
  Zolotarev zolotarev_;
};

LogValue mean_weight(const StableSaddle& saddle, Quantity quantity) {
  const Path path(saddle, quantity);
  const double middle = path.reach(0);
  const double scale = path.log_integrand(middle);
  const Function f = [&](double v) {
    return std::exp(path.log_integrand(v) - scale);
  };
  constexpr double kTolerance = 1e-10;  // Kronrod's estimate is very cautious
  Integral total = integrate(f, middle, path.reach(3.8), kTolerance);
  // A shallow saddle leaves a long flat start, which would hide the peak.
  double end = middle;
  for (double log_fall = -6; end > 0; log_fall *= 4) {
    const double start = log_fall > saddle.log_depth ? path.reach(log_fall) : 0;
    const Integral part =
        integrate(f, start, end, kTolerance, kTolerance * total.value);
    total.value += part.value;
    total.error += part.error;
    end = start;
  }
  const double error = total.error / total.value;
  return {scale + std::log(total.value / kPi),
          error < 10 * kTolerance ? 1e-13 : error};
}

}  // namespace

StableSaddle stable_saddle(const NefClaim& law, const ClaimTilt& tilt) {
  const double alpha = law.alpha();
  return {alpha, log_ratio(law.shape() * (1 - alpha), alpha) + tilt.log_growth,
          tilt.log_bound, tilt.log_rate};
}

StableSaddle untilted_saddle(double alpha, double intensity, double x) {
  const double log_depth =
      std::log1p(-alpha) +
      (std::log(intensity) + alpha * log_ratio(alpha, x)) / (1 - alpha);
  return {alpha, log_depth, -std::exp(log_depth), kInf};
}

LogValue evaluate_stable(const StableSaddle& saddle, Quantity quantity,
                         double x) {
  const bool below = saddle.log_rate > 0;
  const bool holds_pole =
      quantity == (below ? Quantity::kUpper : Quantity::kLower);
  if (saddle.log_bound == -kInf) return {holds_pole ? 0 : -kInf};
  LogValue value = mean_weight(saddle, quantity);
  value.log += saddle.log_bound;
  const double log_saddle = saddle.log_depth - std::log(x) +
                            std::log(saddle.alpha / (1 - saddle.alpha));
  if (quantity == Quantity::kDensity) value.log += log_saddle;
  if (quantity == Quantity::kStopLoss) value.log -= log_saddle;
  if (!holds_pole) return value;
  value = add(value, log1m_exp(saddle.log_bound));
  return {std::min(value.log, 0.0), value.error};
}

}  // namespace nefrisk
