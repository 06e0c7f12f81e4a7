// The kinds of node, each a file in kinds/: how to make one, and how the
// planner tells it from the others. A function that ends in _of gives null for
// a tree whose root is of another kind.
#pragma once

#include "claim/events.h"
#include "model/joined_lines.h"
#include "model/node.h"

namespace nefrisk {

inline Parts one_part(std::size_t part) {
  Parts parts(part + 1);
  parts[part] = true;
  return parts;
}

// A count of claims. `key` is as in Node::Traits, and `claim_key` the same for
// its claim alone.
Tree segment_tree(Segment segment, std::size_t part, std::uint64_t key,
                  std::uint64_t claim_key = 0);
// The claim with this key, which is made if it has not been kept. The draws of
// a predictive model share their claims, and so what is worked out for those.
Claim kept_claim(std::uint64_t key, const std::function<Claim()>& make);
// A total that is one draw of this law.
Tree one_claim(Claim law, std::size_t part, std::uint64_t key = 0);
Tree no_loss(std::size_t part);
const Segment* segment_of(const Tree& tree);

// Independent children. A sum of one is that one.
Tree sum_tree(std::vector<Tree> children);
bool is_sum(const Tree& tree);

// A factor with this variance, which may be 0, on the exposure or the amounts.
Tree with_frequency(const Tree& tree, double variance);
Tree with_severity(const Tree& tree, double variance);
const Factor* frequency_of(const Tree& tree);
const Factor* severity_of(const Tree& tree);

// The sum of what some terms pay; treaties.h makes it as simple as it can be.
Tree terms_tree(const Tree& tree, std::vector<Term> terms);
const std::vector<Term>* terms_of(const Tree& tree);

// The largest of a tree's claims.
Tree largest_tree(const Tree& tree);
bool is_largest(const Tree& tree);

// An amount on top of a part's total, such as a premium. A sum or a copula
// takes those off its children, and puts them on top of itself.
struct Fixed {
  std::size_t part;
  double amount;
};
Tree with_fixed(const Tree& tree, std::vector<Fixed> amounts);
const std::vector<Fixed>* fixed_of(const Tree& tree);
std::vector<Fixed> take_fixed(std::vector<Tree>& trees);
double sum_of(const std::vector<Fixed>& amounts);

// One of the children, picked by weights that add up to 1. All have the same
// parts. A mixture of one is that one.
// Each of up to so many is worth a table, or an estimator, of its own.
inline constexpr std::size_t kFewScenarios = 32;
Tree mixture_tree(std::vector<Tree> children, std::vector<double> weights);
const std::vector<double>* weights_of(const Tree& tree);

// The sum of children, each of one part, whose totals a copula joins. It can be
// drawn once each child is one claim, and only then has it its lines.
Tree copula_tree(std::vector<Tree> children, Copula copula);
bool is_copula(const Tree& tree);
const JoinedLines& lines_of(const Tree& tree);

// An event table, whose lines are the parts from `part` on.
struct EventTable {
  std::vector<Event> events;  // each with a rate and a loss
  std::size_t lines;
  std::vector<double> shares;  // of each event's loss, event by event
  std::uint64_t key;
  Workers* workers;
};
Tree events_tree(std::shared_ptr<const EventTable> table, std::size_t part);
bool is_events(const Tree& tree);
// What treaties with no annual terms or franchise make of the wanted lines.
Tree event_total(const Tree& events, const Programme& programme,
                 const Parts& wanted, std::size_t part);
// Independent segments with the same total, and the same shares of its worst
// years: a line has each event's whole loss, at its own share of the rate.
Tree thinned_events(const Tree& events);

// Treaties that tell the parts of a tree apart; programme.h makes them as
// simple as they can be. The result has the same parts; or else it is the total
// of the `wanted` ones, as the one part `part`.
Tree programme_tree(const Tree& tree, Programme programme);
Tree programme_tree(const Tree& tree, Programme programme, Parts wanted,
                    std::size_t part);
struct Settled {
  Programme programme;
  Parts wanted;  // empty if it has the same parts
};
const Settled* settled_of(const Tree& tree);

}  // namespace nefrisk
