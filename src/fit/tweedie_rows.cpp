#include "fit/tweedie_rows.h"

#include <cstdint>
#include <map>

#include "claim/nef_law.h"
#include "exact/inversion/series.h"
#include "numeric/chebyshev.h"

namespace nefrisk {
namespace {

// The step in log shape of the differences of H. The series has about 13
// digits, so this leaves 7 in both derivatives.
constexpr double kShapeStep = 1e-3;

// Past this r count, the ripples of H are below rounding.
constexpr double kSmoothCount = 2;

// A function of v and of b = log shape, with its derivatives.
struct Surface {
  double value, v, vv, b, vb, bb;
};

double log_height(double v, double shape) {
  const double count = std::exp(v);
  if (!CountFamily::supports(kInf, count)) return kNaN;
  const Segment total(
      CountFamily::named("poisson").law(kInf, count),
      std::make_shared<NefLaw>(NefClaim(0, shape * count, shape)));
  return sum_series(total, Quantity::kDensity, 1).log;
}

// H on one range of v, by interpolation.
struct HeightPiece {
  // Without `free_shape`, the derivatives in b are 0.
  static HeightPiece make(double middle, double reach, double shape,
                          bool free_shape) {
    std::vector<double> here(Chebyshev::kNodes);
    std::vector<double> rise(here.size());
    std::vector<double> bend(here.size());
    for (std::size_t k = 0; k < here.size(); ++k) {
      const double v = middle + reach * Chebyshev::node(k);
      here[k] = log_height(v, shape);
      if (!free_shape) continue;
      const double up = log_height(v, shape * std::exp(kShapeStep));
      const double down = log_height(v, shape * std::exp(-kShapeStep));
      rise[k] = (up - down) / (2 * kShapeStep);
      bend[k] = (up + down - 2 * here[k]) / square(kShapeStep);
    }
    const Chebyshev value(here);
    for (std::size_t k = 0; k < here.size(); ++k)
      here[k] = value.slope(Chebyshev::node(k)) / reach;
    return {middle,          reach,           value,
            Chebyshev(here), Chebyshev(rise), Chebyshev(bend)};
  }

  Surface operator()(double v) const {
    const double u = (v - middle) / reach;
    return {value(u),
            slope(u),
            slope.slope(u) / reach,
            rise(u),
            rise.slope(u) / reach,
            bend(u)};
  }

  double middle, reach;
  Chebyshev value, slope, rise, bend;
};

class TweedieRows final : public RowModel {
 public:
  TweedieRows(const double* total, const double* exposure, std::size_t rows,
              double center, std::optional<double> shape, Workers& workers)
      : exposure_(exposure),
        center_(center),
        given_shape_(shape),
        workers_(&workers),
        places_(rows, kUnpaid) {
    for (std::size_t row = 0; row < rows; ++row) {
      if (total[row] == 0) continue;
      places_[row] = static_cast<std::uint32_t>(paid_.size());
      paid_.push_back(
          {std::log(total[row]), exposure ? std::log(exposure[row]) : 0});
    }
  }

  void set_extras(const Point& extras) override {
    log_rate_ = extras[0];
    shape_ = given_shape_ ? *given_shape_ : std::exp(extras[1]);
    r_ = 1 / (1 + shape_);
    q_ = shape_ * r_;
    pieces_.clear();
    for (Paid& paid : paid_) paid.piece = &piece_at(log_count(paid));
  }

  void terms(std::size_t row, double eta, RowTerms& terms) const override {
    if (places_[row] == kUnpaid) {
      unpaid_terms(exposure_ ? exposure_[row] : 1, eta - center_, terms);
    } else {
      paid_terms(paid_[places_[row]], eta - center_, terms);
    }
  }

 private:
  static constexpr std::uint32_t kUnpaid = UINT32_MAX;

  struct Paid {
    double log_total, log_exposure;
    const HeightPiece* piece = nullptr;
  };

  // The x at which a row's mean is its total, and its v.
  double own_x(const Paid& paid) const {
    return paid.log_total - paid.log_exposure - center_;
  }
  double log_count(const Paid& paid) const {
    return paid.log_exposure + log_rate_ + q_ * own_x(paid);
  }
  // H ripples with the count. As a function of complex v it has no singularity
  // within pi r of the real line, so pieces that reach r keep 13 digits. The
  // ripples die away as exp(-2 pi^2 r count), and a piece can then be wide.
  const HeightPiece& piece_at(double v) {
    const bool smooth = r_ * std::exp(std::floor(v)) > kSmoothCount;
    const double reach = smooth ? 0.5 : r_;
    const double middle = reach * (2 * std::floor(v / (2 * reach)) + 1);
    const std::pair key(middle, reach);
    const auto found = pieces_.find(key);
    if (found != pieces_.end()) return found->second;
    workers_->checkpoint();
    return pieces_
        .emplace(key, HeightPiece::make(middle, reach, shape_, !given_shape_))
        .first->second;
  }
  // The first and second derivatives of q in b.
  double q_b() const { return q_ * r_; }
  double q_bb() const { return q_ * r_ * (r_ - q_); }

  void unpaid_terms(double exposure, double x, RowTerms& terms) const {
    const double count = exposure * std::exp(log_rate_ + q_ * x);
    const double lean = q_b() * x;  // the derivative of log count in b
    terms.value = -count;
    terms.slope = {-count * q_, -count, -count * lean};
    terms.bend[0][0] = count * q_ * q_;
    terms.bend[1][0] = count * q_;
    terms.bend[1][1] = count;
    terms.bend[2][0] = count * (q_ * lean + q_b());
    terms.bend[2][1] = count * lean;
    terms.bend[2][2] = count * (lean * lean + q_bb() * x);
  }

  void paid_terms(const Paid& paid, double x, RowTerms& terms) const {
    const double v = log_count(paid);
    const double count = std::exp(v);
    const double t = x - own_x(paid);
    // g and its derivatives, from exp(q t) - 1 and exp(-r t) - 1.
    const double rest = shape_ * expm1mx(-r_ * t);
    const double g = expm1mx(q_ * t) + rest;
    const double up = std::expm1(q_ * t);
    const double down = std::expm1(-r_ * t);
    const double both = up + shape_ * down;
    const double g_t = q_ * (up - down);
    const double g_tt = q_ * (1 + q_ * up + r_ * down);
    const double g_b = rest + q_b() * t * both;
    const double g_tb = q_b() * (up - down) * (1 + q_ * t);
    const double g_bb = rest + square(q_b() * t) * (both + 1 + shape_) +
                        q_bb() * t * both + 2 * shape_ * down * q_b() * t;
    const Surface h = (*paid.piece)(v);
    const Surface f{h.value - count * g, h.v - count * g,
                    h.vv - count * g,    h.b - count * g_b,
                    h.vb - count * g_b,  h.bb - count * g_bb};
    // v moves with log rate one for one, and with b by way of q.
    const double v_b = q_b() * own_x(paid);
    terms.value = f.value - paid.log_total;
    terms.slope = {-count * g_t, f.v, f.b + f.v * v_b};
    terms.bend[0][0] = count * g_tt;
    terms.bend[1][0] = count * g_t;
    terms.bend[1][1] = -f.vv;
    terms.bend[2][0] = count * (g_tb + g_t * v_b);
    terms.bend[2][1] = -(f.vb + f.vv * v_b);
    terms.bend[2][2] =
        -(f.bb + (2 * f.vb + f.vv * v_b) * v_b + f.v * q_bb() * own_x(paid));
  }

  const double* exposure_;
  double center_;
  std::optional<double> given_shape_;
  Workers* workers_;
  std::vector<std::uint32_t> places_;  // of each row in paid_
  std::vector<Paid> paid_;
  std::map<std::pair<double, double>, HeightPiece> pieces_;
  double log_rate_ = 0, shape_ = 1, q_ = 0.5, r_ = 0.5;
};

}  // namespace

std::unique_ptr<RowModel> tweedie_rows(const double* total,
                                       const double* exposure, std::size_t rows,
                                       double center,
                                       std::optional<double> shape,
                                       Workers& workers) {
  return std::make_unique<TweedieRows>(total, exposure, rows, center, shape,
                                       workers);
}

}  // namespace nefrisk
