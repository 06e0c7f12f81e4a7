// One of several children, picked anew for each year. They share their chances
// and their slots, since no year meets two of them.
#include <utility>

#include "model/kinds.h"
#include "model/transforms.h"

namespace nefrisk {
namespace {

// About the total of a bad year, from one large claim and the mean of the rest.
double badness(const Tree& tree) {
  double others = 0, largest = 0;
  for (const Segment& s : ShockedSegments(tree).segments) {
    const double large =
        s.claim->upper_quantile(std::min(0.5, 0.005 / s.count->mean()));
    others += s.count->mean() * s.claim->area(0, large);
    largest = std::max(largest, large);
  }
  return others + largest;
}

class Mixture final : public Node {
 public:
  Mixture(std::vector<Tree> all, std::vector<double> own)
      : Node(std::move(all)), weights(std::move(own)) {
    // Like a shock, the pick is shared by all of a year's claims.
    traits_.covered = traits_.shocked = traits_.single = true;
    traits_.flat = traits_.fluid = false;
    traits_.scenarios = std::max(traits_.scenarios, weights.size());
    traits_.size.chance = 0;
    Place start{0, 0, 1};
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const Traits& child = children()[i]->traits();
      traits_.single = traits_.single && child.single;
      traits_.size.chance =
          std::max(traits_.size.chance, 1 + child.size.chance);
      traits_.key = with_number(traits_.key, weights[i]);
      starts_.push_back(start);
      start = start + Place{child.size.segment, child.size.shock, 0};
    }
  }

  Tree over(std::vector<Tree> children) const override {
    return mixture_tree(std::move(children), weights);
  }
  bool passes_exposure() const override { return true; }
  void flatten(ShockedSegments& flat, CoverAbove cover) const override {
    const std::size_t slot = flat.next_slot;
    std::size_t end = slot;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const std::size_t first = flat.segments.size();
      children()[i]->flatten(flat, cover);
      for (std::size_t j = first; j < flat.segments.size(); ++j)
        flat.weights[j] *= weights[i];
      end = std::max(end, std::exchange(flat.next_slot, slot));
    }
    flat.next_slot = end;
  }

  // The law of total cumulance.
  Growth growth() const override {
    std::vector<Growth> each;
    Growth all;
    for (const Tree& child : children()) {
      each.push_back(child->growth());
      all.mean += weights[each.size() - 1] * each.back().mean;
    }
    for (std::size_t i = 0; i < each.size(); ++i) {
      const auto& [mean, second, third] = each[i];
      const double gap = mean - all.mean, weight = weights[i];
      all.second[0] += weight * second[0];
      all.second[1] += weight * (second[1] + square(gap));
      all.third[0] += weight * third[0];
      all.third[1] += weight * (third[1] + 3 * gap * second[0]);
      all.third[2] += weight * (third[2] + gap * (3 * second[1] + square(gap)));
    }
    // Only infinite moments leave one undefined.
    for (double& own : all.second) own = std::isnan(own) ? kInf : own;
    for (double& own : all.third) own = std::isfinite(own) ? own : kInf;
    return all;
  }
  Integral paid_mean(const Payment& each) const override {
    Integral sum;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const Integral own = children()[i]->paid_mean(each);
      sum = {sum.value + weights[i] * own.value,
             sum.error + weights[i] * own.error};
    }
    return sum;
  }
  double greatest_total(double cap, bool scaled) const override {
    double most = 0;
    for (const Tree& child : children())
      most = std::max(most, child->greatest_total(cap, scaled));
    return most;
  }

  double draw(Year& year, YearContext context) const override {
    const std::vector<Pick>& picks = picks_.get([this] { return ranked(); });
    const Place start = year.next;
    const double chance = year.leading_chance();
    const std::size_t i = std::partition_point(picks.begin(), picks.end() - 1,
                                               [chance](const Pick& own) {
                                                 return own.chance < chance;
                                               })
                              ->child;
    year.next = start + starts_[i];
    year.work += 10;
    const double total = children()[i]->draw(year, context);
    year.next = start + traits_.size;
    return total;
  }

  const std::vector<double> weights;

 private:
  // A child, and the chance of it or a worse one.
  struct Pick {
    std::size_t child;
    double chance;
  };
  std::unique_ptr<std::vector<Pick>> ranked() const {
    auto picks = std::make_unique<std::vector<Pick>>();
    for (const Tree& child : children())
      picks->push_back({picks->size(), badness(child)});
    std::stable_sort(
        picks->begin(), picks->end(),
        [](const Pick& a, const Pick& b) { return a.chance > b.chance; });
    double sum = 0;
    for (Pick& pick : *picks) pick.chance = sum += weights[pick.child];
    return picks;
  }

  std::vector<Spectrum> own_transforms(
      Transforms& request, const Payments& each,
      const std::vector<double>& exposures) const override {
    FactorRule rule(weights, request);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      auto given = children()[i]->log_transforms(request, each, exposures);
      for (std::size_t k = 0; k < given.size(); ++k)
        rule.add(i, k, std::move(given[k]));
    }
    return rule.logs();
  }

  std::vector<Place> starts_;  // of each child, from that of the mixture
  Lazy<std::vector<Pick>> picks_;
};

}  // namespace

Tree mixture_tree(std::vector<Tree> children, std::vector<double> weights) {
  if (children.size() == 1) return children[0];
  return std::make_shared<Mixture>(std::move(children), std::move(weights));
}

const std::vector<double>* weights_of(const Tree& tree) {
  const auto* node = dynamic_cast<const Mixture*>(tree.get());
  return node != nullptr ? &node->weights : nullptr;
}

}  // namespace nefrisk
