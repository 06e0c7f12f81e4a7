// The sum of lines whose totals are joined by a copula; see joined_lines.h. It
// has no single claims, so a cover above takes each line for small ones.
#include <utility>

#include "model/kinds.h"

namespace nefrisk {
namespace {

class CopulaNode final : public Node {
 public:
  CopulaNode(std::vector<Tree> lines, Copula copula)
      : Node(std::move(lines)), copula_(std::move(copula)) {
    traits_.covered = traits_.shocked = traits_.joined = true;
    traits_.flat = traits_.additive = traits_.fluid = false;
    traits_.size.chance = children().size() + 1;
    traits_.key = with_number(traits_.key, copula_.df);
    for (const double own : copula_.correlations)
      traits_.key = with_number(traits_.key, own);
  }

  Tree over(std::vector<Tree> children) const override {
    return copula_tree(std::move(children), copula_);
  }

  double draw(Year& year, YearContext context) const override {
    const JoinedLines& joined = lines();
    const Place start = year.next;
    const std::size_t size = children().size();
    std::vector<double>& numbers = year.scratch;
    numbers.resize(year.favoured ? joined.ray_chances() + 1 : size + 1);
    for (double& chance : numbers) chance = year.draw_chance();
    if (year.favoured) {
      JoinedLines::Ray ray;
      joined.aim(&numbers[1], ray);
      year.ratio *= joined.point(ray, numbers[0], numbers.data());
    } else {
      joined.draw(numbers.data());
    }
    year.next = start + traits_.size;
    year.work += joined.aim_work();
    double total = 0;
    for (std::size_t j = 0; j < size; ++j) {
      const std::size_t part = children()[j]->traits().part;
      if (traits_.split() && !context.listed) year.parts[part] = 0;
      file(part, context.scale * numbers[j], year, context);
      total += context.scale * numbers[j];
    }
    return total;
  }

  const JoinedLines& lines() const {
    return lines_.get([this] {
      std::vector<Claim> laws;
      for (const Tree& line : children())
        laws.push_back(segment_of(line)->claim);
      return std::make_unique<JoinedLines>(laws, copula_);
    });
  }

 private:
  Tree own_parts(const Parts& wanted, std::size_t part) const override {
    std::vector<Tree> kept;
    std::vector<std::size_t> places;
    const std::size_t size = children().size();
    for (std::size_t j = 0; j < size; ++j) {
      if (Tree own = children()[j]->only(wanted, part)) {
        kept.push_back(std::move(own));
        places.push_back(j);
      }
    }
    Copula among{{}, copula_.df};
    for (const std::size_t i : places) {
      for (const std::size_t j : places)
        among.correlations.push_back(copula_.correlations[i * size + j]);
    }
    return copula_tree(std::move(kept), std::move(among));
  }

  Copula copula_;
  Lazy<JoinedLines> lines_;
};

}  // namespace

Tree copula_tree(std::vector<Tree> children, Copula copula) {
  const auto related =
      std::count_if(copula.correlations.begin(), copula.correlations.end(),
                    [](double own) { return own != 0; });
  if (children.size() == 1 ||
      (copula.df == kInf &&
       static_cast<std::size_t>(related) == children.size()))
    return sum_tree(std::move(children));
  const std::vector<Fixed> fixed = take_fixed(children);
  return with_fixed(
      std::make_shared<CopulaNode>(std::move(children), std::move(copula)),
      fixed);
}

bool is_copula(const Tree& tree) {
  return dynamic_cast<const CopulaNode*>(tree.get()) != nullptr;
}

const JoinedLines& lines_of(const Tree& tree) {
  return dynamic_cast<const CopulaNode&>(*tree).lines();
}

}  // namespace nefrisk
