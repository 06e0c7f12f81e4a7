#include "model/programme.h"

#include <utility>

#include "claim/conditioned.h"
#include "claim/layer.h"
#include "claim/mixture.h"
#include "model/treaties.h"

namespace nefrisk {
namespace {

Parts parts_of(const Tree& tree) {
  Parts parts(tree->traits().part, false);
  parts.resize(tree->traits().last_part + 1, true);
  return parts;
}

Parts common(Parts some, const Parts& others) {
  for (std::size_t j = 0; j < some.size(); ++j)
    some[j] = some[j] && has(others, j);
  return some;
}

void unite(Parts& some, const Parts& others) {
  some.resize(std::max(some.size(), others.size()));
  for (std::size_t j = 0; j < others.size(); ++j)
    some[j] = some[j] || others[j];
}

bool meet(const Parts& some, const Parts& others) {
  for (std::size_t j = 0; j < some.size(); ++j) {
    if (some[j] && has(others, j)) return true;
  }
  return false;
}

bool lies_in(const Parts& some, const Parts& others) {
  return common(some, others) == some;
}

// The treaties that cover any of some parts.
Programme touching(const Programme& programme, const Parts& parts) {
  Programme own{{}, programme.net};
  for (const Treaty& treaty : programme.treaties) {
    if (meet(treaty.covers, parts)) own.treaties.push_back(treaty);
  }
  return own;
}

template <class Test>
bool each_treaty(const Programme& programme, Test test) {
  return std::all_of(programme.treaties.begin(), programme.treaties.end(),
                     test);
}
bool by_claim(const Treaty& treaty) { return !treaty.annual(); }
bool no_franchise(const Treaty& treaty) { return treaty.franchise == 0; }

// Between two franchises, what is paid on a claim is an ordinary payment.
Claim franchised(const Claim& claim, const Programme& programme) {
  std::vector<double> ends{kInf};
  for (const Treaty& treaty : programme.treaties)
    ends.push_back(treaty.franchise);
  std::sort(ends.begin(), ends.end());
  std::vector<Component> pieces;
  double low = -1;
  for (const double high : ends) {
    const double mass = (low < 0 ? 1 : claim->tail(low)) -
                        (high < kInf ? claim->tail(high) : 0);
    Claim piece = low < 0 ? claim : conditioned(claim, low, true);
    if (piece && high < kInf) piece = conditioned(piece, high, false);
    std::vector<Payment::Multiple> terms{
        {programme.net ? 1.0 : 0.0, Payment()}};
    for (const auto& own : programme.treaties) {
      if (own.franchise <= low)
        terms.push_back({(programme.net ? -1 : 1) * own.term.annual.rate_at(0),
                         own.term.each});
    }
    if (piece && mass > 0)
      pieces.push_back({paid(piece, Payment::sum(terms)), std::log(mass)});
    low = high;
  }
  return mixture(pieces);
}

// The same for each claim of a tree; null if a node changes their amounts.
Tree franchised(const Tree& tree, const Programme& programme) {
  if (const Segment* s = segment_of(tree)) {
    return segment_tree({s->count, franchised(s->claim, programme)},
                        tree->traits().part,
                        with_programme(tree, programme, {}));
  }
  if (!is_sum(tree) && frequency_of(tree) == nullptr &&
      weights_of(tree) == nullptr)
    return nullptr;
  std::vector<Tree> children;
  for (const Tree& child : tree->children()) {
    children.push_back(franchised(child, programme));
    if (!children.back()) return nullptr;
  }
  return tree->over(std::move(children));
}

// For a tree of one part, all of which each treaty covers.
Tree plainly(const Tree& gross, Programme programme) {
  const std::size_t part = gross->traits().part;
  if (programme.treaties.empty()) return programme.net ? gross : no_loss(part);
  std::vector<Term> terms, premiums;
  for (Treaty& treaty : programme.treaties) {
    treaty.covers = parts_of(gross);
    terms.push_back(treaty.term);
    if (treaty.premiums.most() > 0)
      premiums.push_back({treaty.term.each, treaty.premiums});
  }
  if (each_treaty(programme, no_franchise))
    return reinsured(gross, terms, programme.net, premiums);
  // One treaty's own annual terms can follow its franchise.
  const bool follows = !programme.net && terms.size() == 1;
  Programme first = programme;
  if (follows) first.treaties[0].term.annual = Payment();
  const Tree claims =
      each_treaty(first, by_claim) ? franchised(gross, first) : nullptr;
  if (!claims) return programme_tree(gross, programme, parts_of(gross), part);
  return follows ? reinsured(claims, {{Payment(), terms[0].annual}}, false)
                 : claims;
}

// Can each child be reinsured on its own?
bool separates(const Tree& tree, const Programme& programme) {
  if (severity_of(tree) != nullptr)
    return each_treaty(programme,
                       [](const Treaty& own) { return own.linear(); });
  if (weights_of(tree) != nullptr) return each_treaty(programme, by_claim);
  if (frequency_of(tree) != nullptr)
    return each_treaty(programme, by_claim) ||
           separates(tree->child(), programme);
  if (!is_sum(tree) && !is_copula(tree)) return false;
  return each_treaty(programme, [&](const Treaty& own) {
    return by_claim(own) ||
           std::any_of(tree->children().begin(), tree->children().end(),
                       [&](const Tree& child) {
                         return lies_in(own.covers, parts_of(child));
                       });
  });
}

// The sets of a sum's parts that no annual terms tie to each other.
std::vector<Parts> untied(const Tree& sum, const Programme& programme) {
  std::vector<Parts> groups;
  for (const Tree& child : sum->children()) groups.push_back(parts_of(child));
  for (const Treaty& treaty : programme.treaties) {
    if (by_claim(treaty)) continue;
    const auto tied = std::stable_partition(
        groups.begin(), groups.end(),
        [&](const Parts& own) { return !meet(own, treaty.covers); });
    Parts all;
    std::for_each(tied, groups.end(),
                  [&](const Parts& own) { unite(all, own); });
    groups.erase(tied, groups.end());
    groups.push_back(all);
  }
  return groups;
}

}  // namespace

Tree reinsured(const Tree& gross, const Programme& programme) {
  const Programme own = touching(programme, parts_of(gross));
  if (!gross->traits().split()) return plainly(gross, own);
  if (own.treaties.empty() && own.net) return gross;
  if (!separates(gross, own)) return programme_tree(gross, own);
  return gross->over_each(
      [&](const Tree& child) { return reinsured(child, own); });
}

Tree total_of(const Tree& gross, const Programme& programme, Parts wanted,
              std::size_t part) {
  const Parts all = parts_of(gross);
  wanted = common(all, wanted);
  const Programme own = touching(programme, wanted);
  Parts involved;
  for (const Treaty& treaty : own.treaties) unite(involved, treaty.covers);
  if (!own.net) wanted = common(wanted, involved);
  if (!meet(wanted, all)) return no_loss(part);
  // Does a treaty do to the wanted parts what it would if they were alone?
  const auto alone = [&](const Treaty& treaty) {
    return lies_in(wanted, treaty.covers) &&
           (lies_in(common(treaty.covers, all), wanted) || treaty.linear() ||
            (by_claim(treaty) && !gross->traits().shared));
  };
  if (each_treaty(own, alone)) return plainly(gross->only(wanted, part), own);
  if (is_events(gross) && each_treaty(own, by_claim) &&
      each_treaty(own, no_franchise))
    return event_total(gross, own, wanted, part);
  if (!is_sum(gross)) return programme_tree(gross, own, wanted, part);
  std::vector<Tree> totals;
  for (const Parts& group : untied(gross, own)) {
    if (!meet(group, wanted)) continue;
    std::vector<Tree> members;
    for (const Tree& child : gross->children()) {
      if (has(group, child->traits().part)) members.push_back(child);
    }
    const Parts its = common(wanted, group);
    const bool last = members.size() == gross->children().size();
    const Tree tied = sum_tree(std::move(members));
    totals.push_back(last ? programme_tree(tied, own, its, part)
                          : total_of(tied, own, its, part));
  }
  return sum_tree(std::move(totals));
}

std::optional<std::array<std::vector<Tree>, 2>> summands(const Tree& tree) {
  const Settled* settled = settled_of(tree);
  if (settled == nullptr) return std::nullopt;
  const Tree& gross = tree->child();
  const auto& [treaties, net] = settled->programme;
  if (!net && treaties.size() == 1) return std::nullopt;
  std::array<std::vector<Tree>, 2> sides;
  if (net) sides[0].push_back(gross->only(settled->wanted, 0));
  for (Treaty own : treaties) {
    if (!lies_in(common(own.covers, parts_of(gross)), settled->wanted))
      return std::nullopt;
    const Payment premiums = std::exchange(own.premiums, Payment::share(0));
    sides[net ? 1 : 0].push_back(
        total_of(gross, {{own}, false}, settled->wanted, 0));
    own.term.annual = premiums;
    if (premiums.most() > 0)
      sides[0].push_back(total_of(gross, {{own}, false}, settled->wanted, 0));
  }
  return sides;
}

Tree pooled(const Tree& tree) {
  if (!tree->traits().shared) return tree;
  if (is_events(tree) || settled_of(tree) != nullptr)
    return tree->whole(tree->traits().part);
  if (const Factor* factor = frequency_of(tree))
    return with_frequency(pooled(tree->child()), factor->variance());
  return tree->over_each(pooled);
}

Tree with_independent_parts(const Tree& tree) {
  const Node::Traits& traits = tree->traits();
  if (!traits.split() || (!traits.shared && !traits.joined)) return tree;
  if (is_copula(tree)) return nullptr;
  if (is_events(tree)) return thinned_events(tree);
  std::vector<Tree> children;
  for (const Tree& child : tree->children()) {
    children.push_back(with_independent_parts(child));
    if (!children.back()) return nullptr;
  }
  const Settled* settled = settled_of(tree);
  if (settled == nullptr)
    return children == tree->children() ? tree
                                        : tree->over(std::move(children));
  // A line's share of an event is not that of a treaty which sees only part.
  const auto sees_all = [&](const Treaty& own) {
    return lies_in(parts_of(tree), own.covers);
  };
  if (!each_treaty(settled->programme, sees_all)) return nullptr;
  const Tree own = reinsured(children[0], settled->programme);
  return own->traits().shared ? nullptr : own;
}

}  // namespace nefrisk
