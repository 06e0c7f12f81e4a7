#include "total/smooth.h"

#include <utility>

#include "numeric/chebyshev.h"
#include "numeric/error.h"

namespace nefrisk {
namespace {

// The errors of a piece's values, which may grow a thousandfold across it: a
// line in their logarithm that lies above them all.
class Noise {
 public:
  explicit Noise(const std::vector<double>& errors)
      : most(*std::max_element(errors.begin(), errors.end())) {
    const auto log = [&](double error) {
      return std::log(std::max({error, 1e-6 * most, kTiny}));
    };
    slope_ = (log(errors.back()) - log(errors.front())) / 2;
    for (std::size_t k = 0; k < errors.size(); ++k)
      middle_ = std::max(middle_, log(errors[k]) - slope_ * Chebyshev::node(k));
  }
  double operator()(double u) const {
    return std::min(most, std::exp(middle_ + slope_ * u));
  }

  double most;

 private:
  double middle_ = -kInf, slope_;
};

struct Piece {
  double low, high;  // log amounts
  Chebyshev odds;
  Noise noise;

  double error() const { return noise.most + odds.error(); }
};

// log(P(S > y) / P(S <= y)) at each log y, with its absolute error. Each comes
// from the tail that is the smaller on its side of the log amount `middle`.
std::vector<LogValue> log_odds(Answers& answers, const std::vector<double>& at,
                               double middle) {
  std::vector<LogValue> odds(at.size());
  for (const bool lower : {false, true}) {
    std::vector<double> amounts;
    for (const double y : at) {
      if ((y < middle) == lower) amounts.push_back(std::exp(y));
    }
    const std::vector<LogValue> tails = answers.tails(amounts, lower);
    auto tail = tails.begin();
    for (std::size_t i = 0; i < at.size(); ++i) {
      if ((at[i] < middle) != lower) continue;
      const LogValue other = complement(*tail);
      odds[i] = {(lower ? -1 : 1) * (tail->log - other.log),
                 tail->error + other.error};
      ++tail;
    }
  }
  return odds;
}

class Odds {
 public:
  Odds(const Tree& tree, Answers& answers, double far, double tolerance)
      : cumulants(tree->cumulants()),
        index(tree->tail_index()),
        far_(far),
        tolerance_(tolerance) {
    at_zero = log_odds(answers, {-kInf}, 0)[0].log;
    const double log_half = -log_add(0, -at_zero) - kLog2;
    const double median =
        answers.quantiles({{log1m_exp(log_half), log_half, 0}})[0].value;
    middle_ = at_zero > 0 ? std::log(median) : -kInf;
    const double width =
        std::min(1.0, 2 * std::sqrt(cumulants[1]) / cumulants[0]);
    std::vector<double> edges = walk(answers, std::log(median), -width);
    std::reverse(edges.begin(), edges.end());
    edges.pop_back();
    for (const double edge : walk(answers, std::log(median), width))
      edges.push_back(edge);
    tabulate(answers, edges);
    // Noise can take a walk one step too far.
    while (pieces.size() > 1 && !(pieces.back().error() < 1)) pieces.pop_back();
    const auto lost = [](const Piece& own) { return std::isnan(own.error()); };
    if (pieces.empty() || std::any_of(pieces.begin(), pieces.end(), lost))
      throw nefrisk_too_large("A shocked total could not be tabulated.");
  }

  std::array<double, 3> cumulants;
  double index;
  double at_zero;
  std::vector<Piece> pieces;

 private:
  // Log amounts in growing steps, until the odds are extreme or those at zero.
  std::vector<double> walk(Answers& answers, double from, double step) const {
    std::vector<double> edges{from};
    double last = log_odds(answers, {from}, middle_)[0].log;
    const double least = std::min(last, 0.0) - far_;
    int failures = 0;
    while (last > least && last < far_ && at_zero - last > tolerance_ / 20 &&
           std::abs(edges.back() - from) < 120 && std::abs(step) > 1e-9) {
      const LogValue next =
          log_odds(answers, {edges.back() + step}, middle_)[0];
      if (!(next.error < 1e-2 && std::abs(next.log - last) < 30)) {
        if (!(next.error < 1e-2) && ++failures > 5) break;
        step /= 2;
        continue;
      }
      edges.push_back(edges.back() + step);
      if (step < 0 && at_zero - next.log < next.error) break;
      if (std::abs(next.log - last) < 8) step *= 2;
      last = next.log;
    }
    return edges;
  }

  void tabulate(Answers& answers, const std::vector<double>& edges) {
    std::vector<std::array<double, 2>> pending;
    for (std::size_t i = 1; i < edges.size(); ++i)
      pending.push_back({edges[i - 1], edges[i]});
    for (int depth = 0; !pending.empty(); ++depth) {
      std::vector<double> at;
      for (const auto [low, high] : pending) {
        for (std::size_t k = 0; k < Chebyshev::kNodes; ++k)
          at.push_back(low + (high - low) * (1 + Chebyshev::node(k)) / 2);
      }
      const std::vector<LogValue> found = log_odds(answers, at, middle_);
      auto point = found.begin();
      for (const auto [low, high] : std::exchange(pending, {})) {
        std::vector<double> odds, errors;
        for (; odds.size() < Chebyshev::kNodes; ++point) {
          odds.push_back(point->log);
          errors.push_back(point->error);
        }
        const Chebyshev curve(odds);
        const Noise noise(errors);
        // A polynomial spreads the noise of its worst value over the piece.
        const bool mixed =
            depth < 3 && noise.most > 8 * tolerance_ &&
            curve.error() >
                tolerance_ + *std::min_element(errors.begin(), errors.end());
        if (mixed ||
            (depth < 8 && curve.error() > tolerance_ + noise.most / 4)) {
          pending.push_back({low, (low + high) / 2});
          pending.push_back({(low + high) / 2, high});
          continue;
        }
        pieces.push_back({low, high, curve, noise});
      }
    }
    std::sort(pieces.begin(), pieces.end(),
              [](const Piece& a, const Piece& b) { return a.low < b.low; });
  }

  double far_, tolerance_;
  double middle_;
};

class SmoothLaw final : public ClaimLaw {
 public:
  SmoothLaw(std::shared_ptr<const Odds> odds, bool raised)
      : odds_(std::move(odds)), raised_(raised) {
    if (odds_->at_zero < kInf)
      set_atoms({{0, 1 / (1 + std::exp(odds_->at_zero))}});
  }

  double log_survival(double y) const override {
    return -log_add(0, -odds_at(y)[0]);
  }
  double log_density(double y) const override {
    const auto [odds, slope] = odds_at(y);
    if (y == 0 || !(slope < 0)) return -kInf;
    return std::log(-slope / y) - log_add(0, odds) - log_add(0, -odds);
  }
  double log_cdf(double y) const override {
    return log_subtract(-log_add(0, odds_at(y)[0]),
                        -log_add(0, odds_->at_zero));
  }
  double tail_index() const override {
    return odds_->index <= 3 ? odds_->index : std::max(3.0, -odds_at(kHuge)[1]);
  }
  std::vector<double> knots() const override {
    std::vector<double> knots{0};
    for (const Piece& piece : odds_->pieces)
      knots.push_back(std::exp(piece.high));
    return knots;
  }
  double mean() const override { return odds_->cumulants[0]; }
  std::array<double, 3> cumulants() const override { return odds_->cumulants; }

 private:
  // The log odds, and their slope in log y. Past the ends, the raised law is
  // off by as much as the slope is unsure.
  std::array<double, 2> odds_at(double y) const {
    if (y == 0) return {odds_->at_zero, 0};
    const double at = std::log(y);
    const Piece& piece =
        *std::partition_point(odds_->pieces.begin(), odds_->pieces.end() - 1,
                              [at](const Piece& own) { return own.high < at; });
    const double half = (piece.high - piece.low) / 2;
    const double inside = std::clamp(at, piece.low, piece.high);
    const double u = (inside - piece.low) / half - 1;
    double slope = std::min(piece.odds.slope(u) / half, 0.0);
    if (raised_ && at != inside)
      slope += std::copysign(
          std::min(std::abs(slope + odds_->index), -slope / 8), at - inside);
    const double odds = piece.odds(u) + slope * (at - inside) +
                        (raised_ ? piece.noise(u) + piece.odds.error() : 0);
    if (odds > odds_->at_zero) return {odds_->at_zero, 0};
    return {odds, slope};
  }

  std::shared_ptr<const Odds> odds_;
  bool raised_;
};

}  // namespace

Table smooth_table(const Tree& tree, Answers& answers, double far,
                   double tolerance) {
  const auto odds = std::make_shared<Odds>(tree, answers, far, tolerance);
  return {std::make_shared<SmoothLaw>(odds, false),
          std::make_shared<SmoothLaw>(odds, true),
          {Route::kTable, kTabled.target},
          odds->pieces.size() * Chebyshev::kNodes};
}

}  // namespace nefrisk
