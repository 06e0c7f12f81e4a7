// A claim's transform at a few frequencies, by Filon's kind of quadrature:
//
//   E exp(t Y) - 1 = t times the integral of exp(t y) P(Y > y) dy.
//
// On each panel the survival function is a sum of Legendre polynomials P_n, and
// the integral of exp(z u) P_n(u) over [-1, 1] is 2 i_n(z), a spherical Bessel
// function. So only the law need be smooth on a panel, however fast exp(t y)
// turns. The frequencies are
//
//   t = (-kDamping + 2 pi i (m + 1/2)) / period,
//
// and the panels are fixed fractions of the period, so those integrals are the
// same for every claim and period. Only a panel that is cut needs its own.
#pragma once

#include "claim/claim_law.h"
#include "numeric/complex.h"

namespace nefrisk {

class ClaimPanels {
 public:
  static constexpr double kDamping = 24;
  static constexpr std::size_t kBlock = 8;  // frequencies that go together
  static constexpr std::size_t kMostBlocks = 64;
  // t times the period.
  static Complex exponent(std::size_t m) {
    return {-kDamping, 2 * kPi * (static_cast<double>(m) + 0.5)};
  }

  // An error in the claim's tail counts `weight` times.
  ClaimPanels(const ClaimLaw& claim, double period, double weight);

  // Has it few enough atoms and kinks to be worth trying?
  static bool suits(const ClaimLaw& claim);
  // An estimate of that error times the weight; infinite if it was given up.
  double error() const { return error_; }
  // Is its continuous part so spread out that its transform never revives?
  bool broad() const { return broad_; }
  // Is it also free of atoms and kinks?
  bool smooth() const { return broad_ && !cut_ && claim_->atoms().empty(); }

  // E Y and E Y^2 for a claim capped at twice the period, in periods.
  std::array<double, 2> moments() const;
  // E exp(t Y) - 1
  std::vector<Complex> growth(std::size_t block) const;
  // E Y exp(t Y), in periods.
  std::vector<Complex> slope(std::size_t block) const;
  // A bound of |E exp(t Y)| from the last frequency of a block on.
  double envelope(std::size_t block) const;

 private:
  static constexpr std::size_t kTerms = 10;
  using Terms = std::array<double, kTerms>;
  struct Panel {
    double low, high;  // in periods
    std::size_t kind;  // its place among the fixed panels, if it is one
    Terms terms;
  };
  // By order, the real parts at each frequency and then the imaginary ones.
  using Integrals = std::array<std::array<double, 2 * kBlock>, kTerms>;

  // Gives the error.
  double fit(Panel& panel);
  void add(double low, double high, std::size_t kind, int depth);
  static Integrals integrals(const Panel& panel, std::size_t block);
  std::vector<Complex> continuous(std::size_t block, bool times_amount) const;

  const ClaimLaw* claim_;
  double period_, weight_, mass_;
  std::vector<double> knots_;  // in periods
  std::vector<Panel> panels_;
  double error_ = 0;
  bool broad_ = true;
  bool cut_ = false;
};

}  // namespace nefrisk
