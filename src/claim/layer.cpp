#include "claim/layer.h"

#include <utility>

#include "claim/mixture.h"

namespace nefrisk {
namespace {

using Stretch = Payment::Stretch;

class Layered final : public ClaimLaw {
 public:
  Layered(Claim ground_up, Payment payment);

  const Claim& ground_up() const { return law_; }
  const Payment& payment() const { return pay_; }

  double log_density(double z) const override {
    const Stretch* s = pay_.past(z);
    if (s == nullptr) return -kInf;
    return law_->log_density(amount(*s, z)) - std::log(s->rate);
  }
  double density(double z) const override {
    const Stretch* s = pay_.past(z);
    return s == nullptr ? 0 : law_->density(amount(*s, z)) / s->rate;
  }
  double survival(double z) const override {
    const Stretch* s = pay_.past(z);
    if (s == nullptr) return 0;
    return std::max(0.0, law_->survival(amount(*s, z)) - unpaid(*s));
  }
  double log_survival(double z) const override { return log_between(z, kInf); }
  double log_cdf(double z) const override { return log_between(0, z); }
  double log_between(double low, double high) const override;
  Intervals range() const override;
  std::vector<double> knots() const override;
  double peak() const override {
    const double own = law_->peak();
    return pay_.stretches().size() == 1 && own >= 0 ? pay_(own) : kNaN;
  }
  double tail_index() const override {
    return pay_.most() < kInf ? kInf : law_->tail_index();
  }
  Doubt doubt() const override {
    return pay_.most() < kInf ? Doubt{law_->doubt().survival} : law_->doubt();
  }
  double upper_quantile(double u) const override {
    return pay_(law_->upper_quantile(u));
  }
  double draw(Stream& stream) const override {
    return pay_(law_->draw(stream));
  }
  void draw_many(double* out, std::size_t size, double above,
                 Stream& stream) const override {
    // Rounding could move the condition across an atom.
    if (above > 0 && !law_->atoms().empty())
      return ClaimLaw::draw_many(out, size, above, stream);
    const Stretch* s = above < 0 ? nullptr : pay_.past(above);
    law_->draw_many(out, size, s == nullptr ? -kInf : amount(*s, above),
                    stream);
    for (std::size_t i = 0; i < size; ++i) out[i] = pay_(out[i]);
  }
  void integrate_survival(double from, double to, double less,
                          const Visitor& add) const override;

 private:
  static double amount(const Stretch& s, double z) {
    return std::min(s.amount(z), kHuge);
  }
  double unpaid(const Stretch& s) const {
    return unpaid_[&s - pay_.stretches().data()];
  }

  Claim law_;
  Payment pay_;
  // For each stretch, the continuous mass above it that lies in no stretch.
  std::vector<double> unpaid_;
};

Layered::Layered(Claim ground_up, Payment payment)
    : law_(std::move(ground_up)),
      pay_(std::move(payment)),
      unpaid_(pay_.stretches().size()) {
  std::vector<Atom> atoms = all_atoms(*law_);
  for (Atom& atom : atoms) atom.at = pay_(atom.at);
  // Claims that end in the gap after a stretch all pay the same.
  double next = kInf;
  double unpaid = 0;
  for (std::size_t i = unpaid_.size(); i > 0; --i) {
    const Stretch& s = pay_.stretches()[i - 1];
    const double gap = std::exp(law_->log_between(s.to(), next));
    atoms.push_back({s.end(), gap});
    unpaid_[i - 1] = unpaid += gap;
    next = s.from;
  }
  atoms.front().mass += std::exp(law_->log_between(0, next));
  set_atoms(std::move(atoms));
}

double Layered::log_between(double low, double high) const {
  if (!(low < high)) return -kInf;
  double total = -kInf;
  for (const Stretch& s : pay_.stretches()) {
    total =
        log_add(total, law_->log_between(s.amount(std::max(low, s.paid)),
                                         s.amount(std::min(high, s.end()))));
  }
  return total;
}

Intervals Layered::range() const {
  std::vector<Intervals::Interval> parts;
  const Intervals whole = law_->range();
  for (const auto [low, high] : whole.parts()) {
    if (pay_(low) < pay_(high)) parts.push_back({pay_(low), pay_(high)});
  }
  return Intervals(std::move(parts));
}

std::vector<double> Layered::knots() const {
  std::vector<double> knots = law_->knots();
  for (double& knot : knots) knot = pay_(knot);
  for (const Stretch& s : pay_.stretches()) knots.push_back(s.end());
  std::sort(knots.begin(), knots.end());
  return knots;
}

void Layered::integrate_survival(double from, double to, double less,
                                 const Visitor& add) const {
  // Payments below this share of the retention are lost when added to it.
  constexpr double kSliver = 1e-6;
  if (const Stretch* first = pay_.past(0);
      first != nullptr && to < kSliver * first->from * first->rate)
    return ClaimLaw::integrate_survival(from, to, less, add);
  for (const Stretch& s : pay_.stretches()) {
    if (to <= s.paid || from >= s.end()) continue;
    law_->integrate_survival(
        std::max(s.amount(from), s.from), std::min(s.amount(to), s.to()),
        less + unpaid(s), [&](double y, double weight) {
          add(s.paid + (y - s.from) * s.rate, weight * s.rate);
        });
  }
}

}  // namespace

Claim paid(const Claim& claim, const Payment& payment) {
  return map_components(claim, [&](const Claim& law) -> Component {
    const auto* inner = dynamic_cast<const Layered*>(law.get());
    return {inner != nullptr
                ? std::make_shared<Layered>(inner->ground_up(),
                                            payment.after(inner->payment()))
                : std::make_shared<Layered>(law, payment),
            0};
  });
}

}  // namespace nefrisk
