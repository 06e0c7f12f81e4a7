// What some terms pay on the claims of one child. To a cover above, each claim
// is what it adds to that payment, with the claims in random order.
#include <utility>

#include "model/kinds.h"
#include "model/year.h"
#include "random/variates.h"

namespace nefrisk {
namespace {

class Terms final : public Node {
 public:
  Terms(const Tree& tree, std::vector<Term> own)
      : Node({tree}),
        terms(std::move(own)),
        per_claim_(terms.size() == 1 && terms[0].annual == Payment()) {
    traits_.covered = true;
    traits_.flat = false;
    traits_.additive = traits_.additive && per_claim_;
    for (const auto& [each, annual] : terms) {
      traits_.key = with_payment(with_payment(traits_.key, each), annual);
      for (const double knot : each.knots()) knot_ = std::min(knot_, knot);
      if (const Payment::Stretch* first = each.past(0))
        retention_ = std::min(retention_, first->from);
    }
  }

  Tree over(std::vector<Tree> children) const override {
    return terms_tree(children[0], terms);
  }
  Tree paying(const Payment& each) const override {
    if (per_claim_) return terms_tree(child(), {{after(each)}});
    if (!each.linear()) return terms_tree(shared_from_this(), {{each}});
    std::vector<Term> shares = terms;
    for (Term& term : shares) {
      // A term on each claim alone stays one, and so can still be computed.
      Payment& last = term.annual == Payment() ? term.each : term.annual;
      last = each.after(last);
    }
    return terms_tree(child(), std::move(shares));
  }
  bool passes_exposure() const override { return true; }
  Tree sketch(const Payment& each, bool capped) const override {
    return child()->sketch(after(each), capped);
  }
  void flatten(ShockedSegments& flat, CoverAbove /*cover*/) const override {
    child()->flatten(flat, {retention_, knot_});
  }

  Integral paid_mean(const Payment& each) const override {
    return child()->paid_mean(after(each));
  }
  double tail_index() const override {
    const auto limited = [](const Term& term) {
      return term.each.most() < kInf || term.annual.most() < kInf;
    };
    return std::all_of(terms.begin(), terms.end(), limited)
               ? kInf
               : child()->tail_index();
  }
  double greatest_claim() const override {
    const double most = child()->greatest_claim();
    double sum = 0;
    for (const auto& [each, annual] : terms)
      sum += std::min(Payment::share(annual.steepest())(each(most)),
                      annual.most());
    return sum;
  }
  double greatest_total(double /*cap*/, bool scaled) const override {
    double total = 0;
    for (const auto& [each, annual] : terms) {
      const double most = each(child()->greatest_claim());
      total += most > 0 ? annual(child()->greatest_total(most, false)) : 0;
    }
    return scaled && total > 0 ? kInf : total;
  }

  double draw(Year& year, YearContext context) const override {
    const std::size_t first = year.claims.size();
    const double others = std::exchange(year.bulk, 0);
    child()->draw(
        year, {context.exposure, 1, true,
               std::min(knot_, context.small / context.scale), context.listed});
    const double bulk = std::exchange(year.bulk, others);
    year.work +=
        static_cast<double>((year.claims.size() - first) * terms.size()) / 2;
    if (context.listed) return hand_on(year, first, bulk, context.scale);
    double total = 0;
    for (const auto& [each, annual] : terms) {
      double sum = bulk * each.rate_at(0);
      for (std::size_t i = first; i < year.claims.size(); ++i)
        sum += each(year.claims[i]);
      total += annual(sum);
    }
    year.claims.resize(first);
    return context.scale * total;
  }
  // Each claim takes its share of what the annual terms pay.
  void flow(FluidWalk& walk) const override {
    FluidWalk::Flow* const first = walk.next();
    child()->flow(walk);
    const std::vector<FluidWalk::Flow> given(first, walk.next());
    for (std::size_t i = 0; i < given.size(); ++i)
      first[i].amount = first[i].addition = 0;
    for (const auto& [each, annual] : terms) {
      double sum = 0;
      for (const FluidWalk::Flow& own : given)
        sum += own.number * each(own.amount);
      const double share = sum > 0 ? annual(sum) / sum : annual.rate_at(0);
      const double rate =
          walk.steepest ? annual.steepest() : annual.rate_at(sum);
      for (std::size_t i = 0; i < given.size(); ++i) {
        first[i].amount += share * each(given[i].amount);
        first[i].addition += rate * each(given[i].addition);
      }
    }
  }

  void add_atoms(const Payment& each, std::vector<Atom>& atoms) const override {
    child()->add_atoms(after(each), atoms);
  }

  const std::vector<Term> terms;

 private:
  // For terms on each claim alone: a further payment on what they pay.
  Payment after(const Payment& each) const { return each.after(terms[0].each); }
  std::vector<Spectrum> own_transforms(
      Transforms& request, const Payments& each,
      const std::vector<double>& exposures) const override {
    Payments both = each;
    for (Payment& payment : both) payment = after(payment);
    return child()->log_transforms(request, both, exposures);
  }

  // Puts what the terms make of the claims from `first` on in their place.
  double hand_on(Year& year, std::size_t first, double bulk,
                 double scale) const {
    std::vector<double>& claims = year.claims;
    year.work +=
        static_cast<double>((claims.size() - first) * (4 + terms.size()));
    std::vector<double> sums(terms.size());
    double total = 0;
    const auto bring = [&](double amount, bool small) {
      double added = 0;
      for (std::size_t i = 0; i < sums.size(); ++i) {
        const auto& [each, annual] = terms[i];
        const double own = small ? amount * each.rate_at(0) : each(amount);
        added += annual.between(sums[i], own);
        sums[i] += own;
      }
      total += scale * added;
      return scale * added;
    };
    for (std::size_t i = first; i < claims.size(); ++i) {
      const auto left = static_cast<double>(claims.size() - i);
      std::swap(
          claims[i],
          claims[i + static_cast<std::size_t>(year.stream->uniform() * left)]);
      if (bulk > 0) {
        // The time to the first of the claims that are left.
        const double share =
            -std::expm1(-draw_exponential(*year.stream) / left);
        year.bulk += bring(bulk * share, true);
        bulk *= 1 - share;
      }
      claims[i] = bring(claims[i], false);
    }
    year.bulk += bring(bulk, true);
    return total;
  }

  bool per_claim_;
  double knot_ = kInf;        // below this, each term is linear in a claim
  double retention_ = kHuge;  // and up to this, none pays
};

}  // namespace

Tree terms_tree(const Tree& tree, std::vector<Term> terms) {
  return std::make_shared<Terms>(tree, std::move(terms));
}

const std::vector<Term>* terms_of(const Tree& tree) {
  const auto* node = dynamic_cast<const Terms*>(tree.get());
  return node != nullptr ? &node->terms : nullptr;
}

}  // namespace nefrisk
