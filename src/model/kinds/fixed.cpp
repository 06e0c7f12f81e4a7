// Fixed amounts on top of one child's total. A cover above takes them for small
// claims.
#include <utility>

#include "model/kinds.h"

namespace nefrisk {
namespace {

class FixedNode final : public Node {
 public:
  FixedNode(const Tree& tree, std::vector<Fixed> own)
      : Node({tree}), amounts(std::move(own)), sum_(sum_of(amounts)) {
    traits_.covered = true;
    traits_.flat = traits_.additive = traits_.single = traits_.fluid = false;
    traits_.key = with_number(with_number(traits_.key, sum_), kInf);
  }

  Tree over(std::vector<Tree> children) const override {
    return with_fixed(children[0], amounts);
  }
  Tree paying(const Payment& each) const override {
    const std::optional<double> rate = each.linear();
    if (!rate) return terms_tree(shared_from_this(), {{each}});
    std::vector<Fixed> shares = amounts;
    for (Fixed& share : shares) share.amount *= *rate;
    return with_fixed(child()->paying(each), std::move(shares));
  }
  bool passes_exposure() const override { return true; }

  Growth growth() const override {
    Growth own = child()->growth();
    own.mean += sum_;
    return own;
  }
  double greatest_claim() const override {
    return std::max(child()->greatest_claim(), sum_);
  }
  double greatest_total(double cap, bool scaled) const override {
    return scaled ? kInf : sum_ + child()->greatest_total(cap, scaled);
  }

  double draw(Year& year, YearContext context) const override {
    const double total = child()->draw(year, context);
    // Once a tree is pooled, it may have fewer parts than there are amounts.
    for (const auto& [part, amount] : amounts)
      file(std::min(part, traits_.last_part), context.scale * amount, year,
           context);
    return total + context.scale * sum_;
  }

  const std::vector<Fixed> amounts;

 private:
  Tree own_parts(const Parts& wanted, std::size_t part) const override {
    std::vector<Fixed> kept;
    for (const Fixed& own : amounts) {
      if (has(wanted, own.part)) kept.push_back({part, own.amount});
    }
    const Tree own = child()->only(wanted, part);
    return own ? with_fixed(own, std::move(kept)) : own;
  }

  double sum_;
};

}  // namespace

Tree with_fixed(const Tree& tree, std::vector<Fixed> amounts) {
  if (sum_of(amounts) == 0) return tree;
  std::vector<Tree> under{tree};
  for (const Fixed& own : take_fixed(under)) amounts.push_back(own);
  return std::make_shared<FixedNode>(under[0], std::move(amounts));
}

const std::vector<Fixed>* fixed_of(const Tree& tree) {
  const auto* node = dynamic_cast<const FixedNode*>(tree.get());
  return node != nullptr ? &node->amounts : nullptr;
}

std::vector<Fixed> take_fixed(std::vector<Tree>& trees) {
  std::vector<Fixed> all;
  for (Tree& tree : trees) {
    if (const std::vector<Fixed>* own = fixed_of(tree)) {
      all.insert(all.end(), own->begin(), own->end());
      tree = Tree(tree->child());
    }
  }
  return all;
}

double sum_of(const std::vector<Fixed>& amounts) {
  double sum = 0;
  for (const Fixed& own : amounts) sum += own.amount;
  return sum;
}

}  // namespace nefrisk
