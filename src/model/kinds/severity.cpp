// An inverse gamma factor on the amount of every claim below it.
#include <utility>

#include "model/kinds.h"
#include "model/transforms.h"
#include "model/year.h"

namespace nefrisk {
namespace {

// The factor is all but never this many widths below 1.
constexpr double kLeastWidths = 7;

// The claim from which on it pays more than `top`, or no payment grows.
double last_shown(const Payments& each, double top) {
  if (const Payment::Stretch* s = each[0].past(top)) return s->amount(top);
  double last = 0;
  for (const Payment& payment : each) {
    if (!payment.stretches().empty())
      last = std::max(last, payment.stretches().back().to());
  }
  return last;
}

// The greatest amount up to `most` at which a claim's law has an atom or,
// unless `only_atoms`, a kink.
double last_kink(const Tree& tree, double most, bool only_atoms) {
  double last = 0;
  const auto take = [&](double at) {
    if (at <= most && at < kInf) last = std::max(last, at);
  };
  for (const Segment& s : ShockedSegments(tree).segments) {
    for (const Atom& atom : s.claim->atoms()) take(atom.at);
    if (only_atoms) continue;
    for (const Component& part : s.claim->components()) {
      for (const double knot : part.law->knots()) take(knot);
    }
  }
  return last;
}

class Severity final : public Node {
 public:
  Severity(const Tree& tree, Factor own)
      : Node({tree}), factor(std::move(own)) {
    traits_.shocked = true;
    traits_.size = traits_.size + Place{0, 1, 1};
    traits_.flat = false;
    traits_.leaves *= 15;
    traits_.key = with_number(traits_.key, -factor.shape());
  }

  Tree over(std::vector<Tree> children) const override {
    return std::make_shared<Severity>(children[0], factor);
  }
  Tree paying(const Payment& each) const override {
    return each.linear() ? Node::paying(each)
                         : terms_tree(shared_from_this(), {{each}});
  }
  bool passes_exposure() const override { return true; }
  void flatten(ShockedSegments& flat, CoverAbove cover) const override {
    flatten_shock(factor, flat, cover);
  }

  Growth growth() const override { return child()->growth().with(factor); }
  Integral paid_mean(const Payment& each) const override {
    if (each.linear()) return child()->paid_mean(each);
    const Function given = [&](double v) {
      return std::exp(factor.log_density(v)) *
             child()->paid_mean(each.after(Payment::share(std::exp(v)))).value;
    };
    Integral sum;
    for (const double way : {2 * factor.width(), -2 * factor.width()}) {
      for (double v = 0; factor.log_density(v) + v > -70; v += way) {
        const Integral part =
            integrate(given, std::min(v, v + way), std::max(v, v + way), 1e-8,
                      1e-9 * sum.value);
        sum = {sum.value + part.value, sum.error + part.error};
      }
    }
    return sum;
  }
  double tail_index() const override {
    return std::min(child()->tail_index(), factor.shape());
  }
  double greatest_claim() const override {
    return child()->greatest_claim() > 0 ? kInf : 0;
  }
  double greatest_total(double cap, bool /*scaled*/) const override {
    return child()->greatest_total(cap, true);
  }

  double draw(Year& year, YearContext context) const override {
    context.scale *= year.draw_factor();
    return child()->draw(year, context);
  }
  void flow(FluidWalk& walk) const override {
    const double scale = std::exp(walk.logs[walk.shock++]);
    FluidWalk::Flow* own = walk.next();
    child()->flow(walk);
    for (; own != walk.next(); ++own)
      *own = {own->number, own->amount * scale, own->addition * scale};
  }

  // It leaves only the atoms that the payment above it makes.
  void add_atoms(const Payment& each, std::vector<Atom>& atoms) const override {
    for (const double knot : each.knots()) atoms.push_back({each(knot), 1});
  }

  const Factor factor;

 private:
  std::vector<Spectrum> own_transforms(
      Transforms& request, const Payments& each,
      const std::vector<double>& exposures) const override {
    // Terms further down can bring any kink within sight.
    const double shown = child()->traits().covered
                             ? kInf
                             : last_shown(each, request.top) *
                                   std::exp(kLeastWidths * factor.width());
    // The four digits of a joint law do not show a jump in a density.
    const double kink = last_kink(child(), shown, each.size() > 1);
    FactorRule rule(factor, child(), each, kink, request);
    for (std::size_t i = 0; i < rule.factors().size(); ++i) {
      Payments scaled = each;
      for (Payment& payment : scaled)
        payment = payment.after(Payment::share(rule.factors()[i]));
      auto given = child()->log_transforms(request, scaled, exposures);
      for (std::size_t k = 0; k < given.size(); ++k)
        rule.add(i, k, std::move(given[k]));
    }
    return rule.logs();
  }
};

}  // namespace

Tree with_severity(const Tree& tree, double variance) {
  if (variance == 0) return tree;
  return std::make_shared<Severity>(tree, Factor::severity(variance));
}

const Factor* severity_of(const Tree& tree) {
  const auto* node = dynamic_cast<const Severity*>(tree.get());
  return node != nullptr ? &node->factor : nullptr;
}

}  // namespace nefrisk
