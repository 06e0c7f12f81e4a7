// The sum of independent children, which is what a node does by default.
#include <utility>

#include "model/kinds.h"

namespace nefrisk {
namespace {

class Sum final : public Node {
 public:
  explicit Sum(std::vector<Tree> children) : Node(std::move(children)) {}

  Tree over(std::vector<Tree> children) const override {
    return sum_tree(std::move(children));
  }
};

}  // namespace

Tree sum_tree(std::vector<Tree> children) {
  if (children.size() == 1) return children[0];
  const std::vector<Fixed> fixed = take_fixed(children);
  return with_fixed(std::make_shared<Sum>(std::move(children)), fixed);
}

bool is_sum(const Tree& tree) {
  return dynamic_cast<const Sum*>(tree.get()) != nullptr;
}

}  // namespace nefrisk
