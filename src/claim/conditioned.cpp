#include "claim/conditioned.h"

#include <utility>

#include "claim/mixture.h"

namespace nefrisk {
namespace {

class Conditioned final : public ClaimLaw {
 public:
  // `log_chance` is that of the condition.
  Conditioned(Claim law, double at, bool above, double log_chance)
      : law_(std::move(law)),
        above_(above),
        low_(above ? at : 0),
        high_(above ? kInf : at),
        log_chance_(log_chance),
        chance_(std::exp(log_chance)),
        beyond_(above ? 0 : law_->survival(at)),
        tail_beyond_(above ? 0 : law_->tail(at)),
        direct_(chance_ > (above ? 1e-30 : 1e-2)) {
    std::vector<Atom> atoms;
    for (const Atom& atom : all_atoms(*law_)) {
      if ((atom.at > at) == above)
        atoms.push_back({atom.at, std::exp(std::log(atom.mass) - log_chance)});
    }
    set_atoms(std::move(atoms));
  }

  double log_density(double y) const override {
    return y < low_ || y > high_ ? -kInf : law_->log_density(y) - log_chance_;
  }
  double log_survival(double y) const override { return log_between(y, kInf); }
  double log_cdf(double y) const override { return log_between(0, y); }
  double log_between(double low, double high) const override {
    return law_->log_between(std::max(low, low_), std::min(high, high_)) -
           log_chance_;
  }
  double survival(double y) const override {
    if (!direct_ || y >= high_) return ClaimLaw::survival(y);
    return std::max(0.0, law_->survival(std::max(y, low_)) - beyond_) / chance_;
  }
  double density(double y) const override {
    if (!direct_ || y < low_ || y > high_) return ClaimLaw::density(y);
    return law_->density(y) / chance_;
  }

  Intervals range() const override {
    std::vector<Intervals::Interval> parts;
    const Intervals whole = law_->range();
    for (const auto [low, high] : whole.parts()) {
      if (low < high_ && high > low_)
        parts.push_back({std::max(low, low_), std::min(high, high_)});
    }
    return Intervals(std::move(parts));
  }
  std::vector<double> knots() const override {
    std::vector<double> knots{low_};
    for (const double knot : law_->knots()) {
      if (knot > low_ && knot < high_) knots.push_back(knot);
    }
    if (!above_) knots.push_back(high_);
    return knots;
  }
  double peak() const override {
    return direct_ ? std::clamp(law_->peak(), low_, high_) : kNaN;
  }
  double tail_index() const override {
    return above_ ? law_->tail_index() : kInf;
  }
  Doubt doubt() const override {
    Doubt doubt;
    doubt.add(above_ ? law_->doubt() : Doubt{law_->doubt().survival},
              1 / std::max(chance_, kTiny));
    return doubt;
  }

  double upper_quantile(double u) const override {
    if (discrete()) return atom_quantile(u);
    if (!direct_ || u < (above_ ? 1e-250 : 1e-9))
      return ClaimLaw::upper_quantile(u);
    const double y = law_->upper_quantile(
        std::min(tail_beyond_ + u * chance_, 1 - kEpsilon / 2));
    // Rounding can put it on the wrong side of the condition.
    return y <= high_ && (y > low_ || !above_) ? y
                                               : ClaimLaw::upper_quantile(u);
  }
  void draw_many(double* out, std::size_t size, double above,
                 Stream& stream) const override {
    if (direct_ && above_)
      return law_->draw_many(out, size, std::max(above, low_), stream);
    // Claims past the upper end are drawn again, unless most are.
    if (above_ || tail_beyond_ > 0.5 * (above < 0 ? 1 : law_->tail(above)))
      return ClaimLaw::draw_many(out, size, above, stream);
    for (double* const end = out + size; out < end;) {
      law_->draw_many(out, static_cast<std::size_t>(end - out), above, stream);
      out = std::remove_if(out, end, [this](double y) { return y > high_; });
    }
  }

 private:
  Claim law_;
  bool above_;
  double low_, high_;
  double log_chance_, chance_;
  double beyond_, tail_beyond_;  // the law's survival and tail at high_
  // Are the law's fast functions accurate enough, or must logarithms serve?
  bool direct_;
};

}  // namespace

Claim conditioned(const Claim& claim, double at, bool above) {
  return map_components(claim, [&](const Claim& law) -> Component {
    const double log_chance = law->log_tail(at, !above);
    if (log_chance == -kInf || law->log_tail(at, above) == -kInf)
      return {law, log_chance};
    return {std::make_shared<Conditioned>(law, at, above, log_chance),
            log_chance};
  });
}

}  // namespace nefrisk
