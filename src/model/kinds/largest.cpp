// The largest of one child's claims, or 0 if it has none.
#include <utility>

#include "model/kinds.h"
#include "model/year.h"

namespace nefrisk {
namespace {

class Largest final : public Node {
 public:
  explicit Largest(const Tree& tree) : Node({tree}) {
    traits_.covered = traits_.single = true;
    traits_.flat = traits_.additive = false;
    traits_.key = with_number(traits_.key, 0);
  }

  Tree over(std::vector<Tree> children) const override {
    return largest_tree(children[0]);
  }
  void flatten(ShockedSegments& flat, CoverAbove /*cover*/) const override {
    child()->flatten(flat, {0, 0});
  }
  double greatest_total(double cap, bool scaled) const override {
    const double most = greatest_claim();
    return scaled && most > 0 ? cap : std::min(cap, most);
  }

  double draw(Year& year, YearContext context) const override {
    const std::size_t first = year.claims.size();
    const double others = year.bulk;
    // After other terms, the largest may come from any of the gross claims.
    const double small = child()->traits().covered ? 0 : kInf;
    child()->draw(year, {context.exposure, 1, true, small, true});
    double most = 0;
    for (std::size_t i = first; i < year.claims.size(); ++i)
      most = std::max(most, context.scale * year.claims[i]);
    year.bulk = others;
    year.claims.resize(first);
    if (context.listed) year.claims.push_back(most);
    return most;
  }
  // Leaves one claim in all, from the top.
  void flow(FluidWalk& walk) const override {
    FluidWalk::Flow* own = walk.next();
    child()->flow(walk);
    std::vector<FluidWalk::Flow*> order;
    for (; own != walk.next(); ++own) order.push_back(own);
    std::stable_sort(order.begin(), order.end(),
                     [](auto* a, auto* b) { return a->amount > b->amount; });
    double left = 1;
    for (FluidWalk::Flow* flow : order) {
      flow->number = std::min(flow->number, left);
      left -= flow->number;
    }
  }
};

}  // namespace

Tree largest_tree(const Tree& tree) { return std::make_shared<Largest>(tree); }

bool is_largest(const Tree& tree) {
  return dynamic_cast<const Largest*>(tree.get()) != nullptr;
}

}  // namespace nefrisk
