#include "model/treaties.h"

#include <utility>

#include "claim/mixture.h"
#include "count/count_family.h"
#include "model/counts_sampler.h"

namespace nefrisk {
namespace {

Payment plus(const Payment& a, double times, const Payment& b) {
  return Payment::sum({{1, a}, {times, b}});
}

// Terms that pay on the same part of a claim, added up.
std::vector<Term> grouped(const std::vector<Term>& terms) {
  std::vector<Term> groups;
  for (const Term& term : terms) {
    const auto same =
        std::find_if(groups.begin(), groups.end(),
                     [&](const Term& own) { return own.each == term.each; });
    if (same == groups.end()) {
      groups.push_back(term);
    } else {
      same->annual = plus(same->annual, 1, term.annual);
    }
  }
  return groups;
}

// How many times `part` can be taken from `whole`, which must still rise.
double fits(const Payment& part, const Payment& whole) {
  std::vector<double> places = whole.knots();
  for (const Payment::Stretch& s : part.stretches()) places.push_back(s.from);
  double times = kInf;
  for (const double place : places) {
    const double y = place * (1 + 1e-11);
    if (part.rate_at(y) > 0)
      times = std::min(times, whole.rate_at(y) / part.rate_at(y));
  }
  return times;
}

// All that is paid claim by claim comes first, as one term. Any share of it
// that lies in another term's layer moves into that term.
std::vector<Term> simplest(const std::vector<Term>& terms) {
  Payment plain = Payment::share(0);
  std::vector<Term> kept;
  for (const Term& term : grouped(terms)) {
    if (const auto rate = term.annual.linear()) {
      plain = plus(plain, *rate, term.each);
    } else if (term.each.most() > 0) {
      kept.push_back(term);
    }
  }
  for (Term& term : kept) {
    const double times = fits(term.each, plain);
    plain = plus(plain, -times, term.each);
    term.annual = plus(term.annual, times, Payment());
  }
  if (plain.most() > 0 || kept.empty()) kept.insert(kept.begin(), {plain});
  return kept;
}

// Poisson segments as one, whose claim is their mixture.
Tree one_count(const std::vector<Tree>& trees) {
  if (trees.size() == 1) return trees[0];
  std::vector<Component> claims;
  double mean = 0;
  for (const Tree& tree : trees) {
    const Segment& s = *segment_of(tree);
    claims.push_back({s.claim, std::log(s.count->mean())});
    mean += s.count->mean();
  }
  return segment_tree(
      {CountFamily::named("poisson").law(kInf, mean), mixture(claims)},
      trees[0]->traits().part,
      with_number(sum_tree(trees)->traits().key, mean));
}

// Under annual terms nothing asks whose a claim is, so a sum's Poisson segments
// that have no closed form need not take a transform each. Those with no atom
// but the greatest, such as a layer's limit, stay apart, as a grid can keep
// that exact.
Tree with_fewer_counts(const Tree& tree) {
  if (tree->traits().split()) return tree;
  if (frequency_of(tree) != nullptr || severity_of(tree) != nullptr)
    return tree->over_each(with_fewer_counts);
  if (!is_sum(tree)) return tree;
  double greatest = 0;
  for (const Tree& child : tree->children()) {
    const Segment* s = segment_of(child);
    if (s != nullptr && !s->claim->atoms().empty())
      greatest = std::max(greatest, s->claim->atoms().back().at);
  }
  const auto other = [&](Atom atom) { return atom.at != greatest; };
  std::vector<Tree> kept;
  std::array<std::vector<Tree>, 2> groups;
  for (const Tree& child : tree->children()) {
    const Segment* s = segment_of(child);
    if (s == nullptr || s->nef || !is_poisson(*s->count)) {
      kept.push_back(child);
    } else {
      groups[std::any_of(s->claim->atoms().begin(), s->claim->atoms().end(),
                         other)
                 ? 1
                 : 0]
          .push_back(child);
    }
  }
  if (groups[0].size() < 2 && groups[1].size() < 2) return tree;
  for (const std::size_t group : {1, 0}) {
    if (!groups[group].empty())
      kept.insert(kept.begin(), one_count(groups[group]));
  }
  return sum_tree(std::move(kept));
}

Tree with_terms(const Tree& gross, std::vector<Term> terms) {
  // A lone claim is its year's total.
  if (terms.size() > 1 && gross->traits().single && gross->traits().flat) {
    Payment each = Payment::share(0);
    for (const Term& term : terms)
      each = plus(each, 1, term.annual.after(term.each));
    return per_claim(gross, each);
  }
  if (terms.size() > 1) {
    const Payment* first = per_claim_of(gross);
    if (first == nullptr)
      return terms_tree(with_fewer_counts(gross), std::move(terms));
    for (Term& term : terms) term.each = term.each.after(*first);
    return with_terms(gross->child(), simplest(terms));
  }
  const Payment& annual = terms[0].annual;
  const Tree tree = per_claim(gross, terms[0].each);
  if (annual.linear()) return per_claim(tree, annual);
  const std::vector<Term>* own = terms_of(tree);
  if (own == nullptr || own->size() > 1)
    return terms_tree(with_fewer_counts(tree), {{Payment(), annual}});
  return terms_tree(tree->child(),
                    {{own->front().each, annual.after(own->front().annual)}});
}

}  // namespace

// With c the total in a group's layer and r the highest rate of its annual
// payment h, the group leaves r c - h(c) of that layer. That never falls, so a
// net is a sum of terms like any other.
Tree reinsured(const Tree& gross, const std::vector<Term>& treaties, bool net,
               const std::vector<Term>& premiums) {
  std::vector<Term> terms = grouped(treaties);
  if (net) {
    Payment rest;
    for (Term& term : terms) {
      const double rate = term.annual.steepest();
      rest = plus(rest, -rate, term.each);
      term.annual = plus(Payment::share(rate), -1, term.annual);
    }
    terms.push_back({rest});
  }
  terms.insert(terms.end(), premiums.begin(), premiums.end());
  return with_terms(gross, simplest(terms));
}

Tree per_claim(const Tree& tree, const Payment& each) {
  if (each == Payment()) return tree;
  if (each.most() == 0) return no_loss(tree->traits().part);
  return tree->paying(each);
}

const Payment* per_claim_of(const Tree& tree) {
  const std::vector<Term>* terms = terms_of(tree);
  const bool plain = terms != nullptr && terms->size() == 1 &&
                     terms->front().annual == Payment();
  return plain ? &terms->front().each : nullptr;
}

std::optional<AnnualTerms> annual_terms_of(const Tree& tree) {
  const std::vector<Term>* terms = terms_of(tree);
  if (terms == nullptr || terms->size() > 1 || per_claim_of(tree) != nullptr)
    return std::nullopt;
  const auto& [each, annual] = terms->front();
  return AnnualTerms{annual, per_claim(tree->child(), each)};
}

}  // namespace nefrisk
