// Treaties that tell the parts of one child apart, settled year by year; see
// settlement.h. To a cover above that looks at single claims, each claim is
// what it adds to the result, with the claims in random order.
#include "model/programme.h"

#include <utility>

#include "model/kinds.h"

namespace nefrisk {
namespace {

class ProgrammeNode final : public Node {
 public:
  ProgrammeNode(const Tree& tree, Settled own, std::size_t part)
      : Node({tree}), settled(std::move(own)) {
    traits_.covered = true;
    traits_.flat = traits_.additive = traits_.fluid = false;
    traits_.shared = settled.wanted.empty();
    if (!traits_.shared) traits_.part = traits_.last_part = part;
    traits_.key = with_programme(tree, settled.programme, settled.wanted);
    for (const Treaty& treaty : settled.programme.treaties) {
      if (treaty.franchise > 0) knot_ = std::min(knot_, treaty.franchise);
      for (const double knot : treaty.term.each.knots())
        knot_ = std::min(knot_, knot);
    }
  }

  Tree over(std::vector<Tree> children) const override {
    return std::make_shared<ProgrammeNode>(children[0], settled, traits_.part);
  }
  Tree paying(const Payment& each) const override {
    return terms_tree(shared_from_this(), {{each}});
  }
  void flatten(ShockedSegments& flat, CoverAbove /*cover*/) const override {
    child()->flatten(flat, {0, knot_});
  }

  // Only parts whose largest claims pass into the result count.
  double tail_index() const override {
    const auto passes = [&](std::size_t part) {
      double rate = 0;
      for (const Treaty& own : settled.programme.treaties) {
        if (has(own.covers, part))
          rate += own.term.each.rate_at(kHuge) * own.term.annual.rate_at(kHuge);
      }
      return wanted(part) && (settled.programme.net ? 1 - rate : rate) > 1e-9;
    };
    if (child()->traits().shared) {
      for (std::size_t j = child()->traits().part;
           j <= child()->traits().last_part; ++j) {
        if (passes(j)) return child()->tail_index();
      }
      return kInf;
    }
    Parts passing(child()->traits().last_part + 1);
    for (std::size_t j = 0; j < passing.size(); ++j) passing[j] = passes(j);
    const Tree kept = child()->only(passing, 0);
    return kept ? kept->tail_index() : kInf;
  }
  double greatest_claim() const override { return child()->greatest_claim(); }
  double greatest_total(double /*cap*/, bool scaled) const override {
    const double gross = child()->greatest_total();
    double total = settled.programme.net ? gross : 0;
    for (const Treaty& own : settled.programme.treaties)
      total +=
          settled.programme.net ? own.premiums(gross) : own.term.annual(gross);
    return scaled && total > 0 ? kInf : total;
  }

  double draw(Year& year, YearContext context) const override {
    const std::size_t first = year.owned.size();
    draw_part(child(), year,
              {context.exposure, 1, true,
               std::min(knot_, context.small / context.scale),
               context.listed && context.small < kInf, true});
    const std::size_t end = child()->traits().last_part + 1;
    year.work += static_cast<double>((year.owned.size() - first + end) *
                                     (1 + settled.programme.treaties.size()));
    if (context.listed && context.small < kInf)
      return hand_on(year, first, context);
    year.accounts.settle(settled.programme, year.owned, first, end);
    year.owned.resize(first);
    double total = 0;
    for (std::size_t j = child()->traits().part; j < end; ++j) {
      if (!wanted(j)) continue;
      const double own = context.scale * year.accounts.parts[j];
      if (traits_.split() && !context.listed) year.parts[j] = 0;
      file(j, own, year, context);
      total += own;
    }
    return total;
  }

  const Settled settled;

 private:
  bool wanted(std::size_t part) const {
    return settled.wanted.empty() || has(settled.wanted, part);
  }
  Tree own_parts(const Parts& wanted, std::size_t part) const override {
    return traits_.shared ? total_of(child(), settled.programme, wanted, part)
                          : programme_tree(child(), settled.programme,
                                           settled.wanted, part);
  }

  // Each claim comes at a random time, and each bulk evenly through the year.
  double hand_on(Year& year, std::size_t first,
                 const YearContext& context) const {
    const std::vector<Owned> given(
        year.owned.begin() + static_cast<std::ptrdiff_t>(first),
        year.owned.end());
    year.owned.resize(first);
    using Claims = std::vector<Owned>::const_iterator;
    std::vector<std::pair<double, Claims>> times;
    std::vector<Claims> bulks;
    for (auto own = given.begin(); own != given.end(); ++own) {
      if (own->kind == Owned::kClaim)
        times.emplace_back(year.stream->uniform(), own);
      if (own->kind == Owned::kBulk) bulks.push_back(own);
    }
    times.emplace_back(1, given.end());
    std::sort(times.begin(), times.end());
    const auto& [treaties, net] = settled.programme;
    std::vector<double> sums(treaties.size());
    const auto bring = [&, &treaties = treaties, net = net](Claims claim,
                                                            double share) {
      const Claims end = end_of_claim(claim, given.end());
      const std::size_t place = year.owned.size();
      for (Claims own = claim; own != end; ++own)
        year.owned.push_back(
            {net ? share * own->amount : 0, own->part, own->kind});
      for (std::size_t t = 0; t < treaties.size(); ++t) {
        const double seen = seen_by(treaties[t], claim, end);
        const double layer =
            share * treaties[t].layer(seen, claim->kind == Owned::kBulk);
        const double paid = treaties[t].term.annual.between(sums[t], layer);
        sums[t] += layer;
        for (Claims own = claim; own != end && paid > 0; ++own) {
          if (has(treaties[t].covers, own->part))
            year.owned[place + (own - claim)].amount +=
                (net ? -paid : paid) * own->amount / seen;
        }
      }
      for (Claims own = claim; own != end && net; ++own) {
        double& amount = year.owned[place + (own - claim)].amount;
        amount = left_of(own->amount, amount);
      }
    };
    double last = 0;
    for (const auto& [time, claim] : times) {
      for (const Claims bulk : bulks) bring(bulk, time - last);
      if (claim != given.end()) bring(claim, 1);
      last = time;
    }
    double total = 0;
    for (std::size_t i = first; i < year.owned.size(); ++i) {
      Owned& own = year.owned[i];
      own.amount = wanted(own.part) ? context.scale * own.amount : 0;
      total += own.amount;
      if (context.owned) continue;
      if (own.kind == Owned::kClaim) year.claims.push_back(0);
      (own.kind == Owned::kBulk ? year.bulk : year.claims.back()) += own.amount;
    }
    if (!context.owned) year.owned.resize(first);
    return total;
  }

  double knot_ = kInf;  // below this, each treaty is linear in a claim
};

}  // namespace

Tree programme_tree(const Tree& tree, Programme programme) {
  return programme_tree(tree, std::move(programme), {}, 0);
}

Tree programme_tree(const Tree& tree, Programme programme, Parts wanted,
                    std::size_t part) {
  return std::make_shared<ProgrammeNode>(
      tree, Settled{std::move(programme), std::move(wanted)}, part);
}

const Settled* settled_of(const Tree& tree) {
  const auto* node = dynamic_cast<const ProgrammeNode*>(tree.get());
  return node != nullptr ? &node->settled : nullptr;
}

}  // namespace nefrisk
