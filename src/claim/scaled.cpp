#include "claim/scaled.h"

#include <utility>

#include "claim/mixture.h"
#include "claim/nef_law.h"

namespace nefrisk {
namespace {

class Scaled final : public ClaimLaw {
 public:
  Scaled(Claim law, double factor) : law_(std::move(law)), factor_(factor) {
    std::vector<Atom> atoms = all_atoms(*law_);
    for (Atom& atom : atoms) atom.at *= factor;
    set_atoms(std::move(atoms));
  }

  double log_density(double y) const override {
    return law_->log_density(inner(y)) - std::log(factor_);
  }
  double log_survival(double y) const override {
    return law_->log_survival(inner(y));
  }
  double log_cdf(double y) const override { return law_->log_cdf(inner(y)); }
  double log_between(double low, double high) const override {
    return law_->log_between(inner(low), high / factor_);
  }
  double density(double y) const override {
    return law_->density(inner(y)) / factor_;
  }
  double survival(double y) const override { return law_->survival(inner(y)); }

  Intervals range() const override {
    std::vector<Intervals::Interval> parts = law_->range().parts();
    for (auto& part : parts) part = {part.low * factor_, part.high * factor_};
    return Intervals(std::move(parts));
  }
  std::vector<double> knots() const override {
    std::vector<double> knots = law_->knots();
    for (double& knot : knots) knot *= factor_;
    return knots;
  }
  double peak() const override { return factor_ * law_->peak(); }
  double tail_index() const override { return law_->tail_index(); }
  Doubt doubt() const override {
    Doubt doubt = law_->doubt();
    double power = 1;
    for (double& moment : doubt.moments) moment *= power *= factor_;
    return doubt;
  }

  double upper_quantile(double u) const override {
    return factor_ * law_->upper_quantile(u);
  }
  double draw(Stream& stream) const override {
    return factor_ * law_->draw(stream);
  }
  void draw_many(double* out, std::size_t size, double above,
                 Stream& stream) const override {
    // Division could move the condition across an atom.
    if (above > 0 && !atoms().empty())
      return ClaimLaw::draw_many(out, size, above, stream);
    law_->draw_many(out, size, above < 0 ? above : inner(above), stream);
    for (std::size_t i = 0; i < size; ++i) out[i] *= factor_;
  }
  void integrate_survival(double from, double to, double less,
                          const Visitor& add) const override {
    law_->integrate_survival(
        inner(from), inner(to), less,
        [&](double y, double weight) { add(factor_ * y, factor_ * weight); });
  }

 private:
  double inner(double y) const { return std::min(y / factor_, kHuge); }

  Claim law_;
  double factor_;
};

}  // namespace

Claim scaled(const Claim& claim, double factor) {
  return map_components(claim, [factor](const Claim& law) -> Component {
    if (const NefClaim* nef = law->closed()) {
      return {std::make_shared<NefLaw>(
                  NefClaim(nef->alpha(), nef->rate() / factor, nef->shape())),
              0};
    }
    return {std::make_shared<Scaled>(law, factor), 0};
  });
}

}  // namespace nefrisk
