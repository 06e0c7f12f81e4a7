#include "fit/row_model.h"

namespace nefrisk {
namespace {

constexpr double kStep = 1e-4;

// Central differences of value(moves), where each variable is moved by -1, 0 or
// 1 step.
using Moves = std::array<int, kMostExtras + 1>;
template <class Value>
void by_differences(std::size_t variables, Value value, RowTerms& terms) {
  const double middle = value(Moves{});
  const auto moved = [&](std::size_t a, std::size_t b, int by) {
    Moves moves{};
    moves[a] = moves[b] = by;
    return value(moves) - middle;
  };
  terms.value = middle;
  for (std::size_t a = 0; a < variables; ++a) {
    const double up = moved(a, a, 1);
    const double down = moved(a, a, -1);
    terms.slope[a] = (up - down) / (2 * kStep);
    terms.bend[a][a] = -(up + down) / square(kStep);
    for (std::size_t b = 0; b < a; ++b) {
      const double both = -(moved(a, b, 1) + moved(a, b, -1)) / square(kStep);
      terms.bend[a][b] = (both - terms.bend[a][a] - terms.bend[b][b]) / 2;
    }
  }
}

// A smooth function of u, as a Taylor series at each of many nodes.
class Table {
 public:
  static constexpr double kLow = -36;
  static constexpr double kHigh = 20;

  template <class Function>
  explicit Table(Function f) {
    std::vector<double> g(kNodes + 4);
    for (std::size_t i = 0; i < g.size(); ++i) {
      const double u = kLow + (static_cast<double>(i) - 2) / kPerUnit;
      g[i] = f(u);
    }
    for (std::size_t i = 0; i < kNodes; ++i) {
      const double near = g[i + 3] - g[i + 1];
      const double far = g[i + 4] - g[i];
      const double inner = g[i + 3] + g[i + 1] - 2 * g[i + 2];
      const double outer = g[i + 4] + g[i] - 2 * g[i + 2];
      series_.push_back({g[i + 2], (8 * near - far) / 12,
                         (16 * inner - outer) / 24, (far - 2 * near) / 12,
                         (outer - 4 * inner) / 24});
    }
  }

  // The value and two derivatives, between kLow and kHigh.
  std::array<double, 3> operator()(double u) const {
    const double position = (u - kLow) * kPerUnit + 0.5;
    const auto node = static_cast<std::size_t>(position);
    const double d = position - 0.5 - static_cast<double>(node);
    const auto& [c0, c1, c2, c3, c4] = series_[node];
    return {c0 + d * (c1 + d * (c2 + d * (c3 + d * c4))),
            kPerUnit * (c1 + d * (2 * c2 + d * (3 * c3 + d * 4 * c4))),
            square(kPerUnit) * (2 * c2 + d * (6 * c3 + d * 12 * c4))};
  }

 private:
  static constexpr double kPerUnit = 64;
  static constexpr std::size_t kNodes = 3585;

  std::vector<std::array<double, 5>> series_;
};

// Most policies have no claim or one. As exposure can be divided, with u the
// log of mean over size,
//
//   log P(N = 0) = size G(u),   log P(N = 1) = size G(u) + log size + A(u),
//
// so two tables serve all of those.
class CountRows final : public RowModel {
 public:
  CountRows(const CountFamily& family, const double* n, const double* exposure)
      : family_(&family),
        n_(n),
        exposure_(exposure),
        zeros_([&](double u) { return family.log_mass(1, std::exp(u), 0); }),
        ones_([&](double u) {
          return family.log_mass(1, std::exp(u), 1) -
                 family.log_mass(1, std::exp(u), 0);
        }) {}

  void set_extras(const Point& extras) override {
    log_size_ = extras.empty() ? kInf : extras[0];
    size_ = std::exp(log_size_);
  }

  void terms(std::size_t row, double eta, RowTerms& terms) const override {
    const double n = n_[row];
    const double exposure = exposure_ ? exposure_[row] : 1;
    const double size = exposure * size_;
    const double u = eta - log_size_;
    if (n <= 1 && u > Table::kLow && u < Table::kHigh) {
      const auto [g, first, second] = zeros_(u);
      terms.value = size * g;
      terms.slope[0] = size * first;
      terms.slope[1] = size * (g - first);
      terms.bend[0][0] = -size * second;
      terms.bend[1][0] = size * (second - first);
      terms.bend[1][1] = size * (2 * first - g - second);
      if (n == 0) return;
      const auto [a, rise, bend] = ones_(u);
      terms.value += std::log(size) + a;
      terms.slope[0] += rise;
      terms.slope[1] += 1 - rise;
      terms.bend[0][0] -= bend;
      terms.bend[1][0] += bend;
      terms.bend[1][1] -= bend;
      return;
    }
    const double mean = exposure * std::exp(eta);
    if (size == kInf) {
      terms.value = n == 0   ? -mean
                    : n == 1 ? std::log(mean) - mean
                             : family_->log_mass(kInf, mean, n);
      terms.slope[0] = n - mean;
      terms.bend[0][0] = mean;
      return;
    }
    const auto value = [&](const Moves& moves) {
      return family_->log_mass(size * factors_[moves[1] + 1],
                               mean * factors_[moves[0] + 1], n);
    };
    by_differences(2, value, terms);
  }

 private:
  const CountFamily* family_;
  const double* n_;
  const double* exposure_;
  Table zeros_, ones_;
  std::array<double, 3> factors_{std::exp(-kStep), 1, std::exp(kStep)};
  double log_size_ = kInf;
  double size_ = kInf;
};

// With mean m and average claim y, both in units of exp(center), the slope in
// eta is n m^(1 - power) (y - m).
class ClosedRows final : public RowModel {
 public:
  ClosedRows(const double* total, const double* n, double power, double center)
      : total_(total), n_(n), lean_(2 - power), center_(center) {}

  void terms(std::size_t row, double eta, RowTerms& terms) const override {
    const double n = n_[row];
    const double log_mean = eta - center_;
    const double growth = std::expm1(lean_ * log_mean);
    const double weight = n * (1 + growth);
    const double ratio =
        total_[row] == 0 ? 0 : total_[row] / n * std::exp(-eta);
    terms.value = weight * ratio / (lean_ - 1) -
                  n * (lean_ == 0 ? log_mean : growth / lean_);
    terms.slope[0] = weight * (ratio - 1);
    terms.bend[0][0] = weight * ((1 - lean_) * ratio + lean_);
  }

 private:
  const double* total_;
  const double* n_;
  double lean_;
  double center_;
};

class ScaledRows final : public RowModel {
 public:
  ScaledRows(const double* total, LawAt law_at)
      : total_(total), law_at_(std::move(law_at)) {}

  // A law for each way to move the extras, numbered in base 3.
  void set_extras(const Point& extras) override {
    variables_ = extras.size() + 1;
    laws_.assign(static_cast<std::size_t>(std::pow(3, extras.size())), nullptr);
    for (std::size_t number = 0; number < laws_.size(); ++number) {
      Point moved = extras;
      std::size_t rest = number;
      for (std::size_t k = moved.size(); k-- > 0; rest /= 3)
        moved[k] += (static_cast<double>(rest % 3) - 1) * kStep;
      laws_[number] = law_at_(moved);
    }
  }

  void terms(std::size_t row, double eta, RowTerms& terms) const override {
    const double claim = total_[row] * std::exp(-eta);
    const auto value = [&](const Moves& moves) {
      std::size_t number = 0;
      for (std::size_t k = 1; k < variables_; ++k)
        number = 3 * number + (moves[k] + 1);
      return laws_[number]->log_density(claim * factors_[1 - moves[0]]) -
             moves[0] * kStep;
    };
    by_differences(variables_, value, terms);
    terms.value -= eta;
  }

 private:
  const double* total_;
  LawAt law_at_;
  std::array<double, 3> factors_{std::exp(-kStep), 1, std::exp(kStep)};
  std::size_t variables_ = 1;
  std::vector<Claim> laws_;
};

}  // namespace

std::unique_ptr<RowModel> count_rows(const CountFamily& family, const double* n,
                                     const double* exposure) {
  return std::make_unique<CountRows>(family, n, exposure);
}

std::unique_ptr<RowModel> closed_rows(const double* total, const double* n,
                                      double power, double center) {
  return std::make_unique<ClosedRows>(total, n, power, center);
}

std::unique_ptr<RowModel> scaled_rows(const double* total, LawAt law_at) {
  return std::make_unique<ScaledRows>(total, std::move(law_at));
}

}  // namespace nefrisk
