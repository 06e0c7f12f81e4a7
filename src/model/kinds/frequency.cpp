// A gamma factor on the exposure of every count below it.
#include <utility>

#include "model/kinds.h"
#include "model/transforms.h"
#include "model/year.h"

namespace nefrisk {
namespace {

// The values of transforms that are asked of the child at one time.
constexpr double kMostValues = 2e6;

class Frequency final : public Node {
 public:
  Frequency(const Tree& tree, Factor own)
      : Node({tree}), factor(std::move(own)) {
    traits_.flat = traits_.flat && !traits_.shocked;
    if (!traits_.flat) traits_.leaves *= 15;
    traits_.shocked = true;
    traits_.size = traits_.size + Place{0, 1, 1};
    traits_.single = false;
    traits_.key = with_number(traits_.key, factor.shape());
  }

  Tree over(std::vector<Tree> children) const override {
    return std::make_shared<Frequency>(children[0], factor);
  }
  void flatten(ShockedSegments& flat, CoverAbove cover) const override {
    flatten_shock(factor, flat, cover);
  }
  Growth growth() const override { return child()->growth().with(factor); }

  double draw(Year& year, YearContext context) const override {
    context.exposure *= year.draw_factor();
    return child()->draw(year, context);
  }
  void flow(FluidWalk& walk) const override {
    ++walk.shock;
    child()->flow(walk);
  }

  const Factor factor;

 private:
  Tree own_parts(const Parts& wanted, std::size_t part) const override {
    const Tree own = child()->only(wanted, part);
    return own && own->passes_exposure()
               ? with_frequency(own, factor.variance())
           : own ? over({own})
                 : own;
  }
  std::vector<Spectrum> own_transforms(
      Transforms& request, const Payments& each,
      const std::vector<double>& exposures) const override {
    if (!child()->traits().shocked) {
      const double variance = factor.variance();
      // Past this squared size, a transform is below exp(-45).
      const double dead = std::exp(90 * variance);
      auto all = child()->log_transforms(request, each, exposures);
      for (Spectrum& own : all) {
        for (Complex& sum : own) {
          sum = squared_size(1.0 - variance * sum) > dead
                    ? kLogNoClaim
                    : -log1p(-variance * sum) / variance;
        }
      }
      return all;
    }
    FactorRule rule(factor, child(), each, 0, request);
    const std::size_t count = exposures.size();
    const std::size_t pairs = rule.factors().size() * count;
    const auto batch =
        static_cast<std::size_t>(std::max(1.0, kMostValues / request.size));
    for (std::size_t first = 0; first < pairs; first += batch) {
      std::vector<double> products;
      for (std::size_t k = first; k < std::min(pairs, first + batch); ++k)
        products.push_back(rule.factors()[k / count] * exposures[k % count]);
      const auto given = child()->log_transforms(request, each, products);
      for (std::size_t k = 0; k < given.size(); ++k)
        rule.add((first + k) / count, (first + k) % count, given[k]);
    }
    return rule.logs();
  }
};

}  // namespace

// The shock goes as far down as it can, where it is likeliest to be closed.
Tree with_frequency(const Tree& tree, double variance) {
  if (variance == 0) return tree;
  if (tree->passes_exposure()) {
    return tree->over_each(
        [variance](const Tree& own) { return with_frequency(own, variance); });
  }
  return std::make_shared<Frequency>(tree, Factor::frequency(variance));
}

const Factor* frequency_of(const Tree& tree) {
  const auto* node = dynamic_cast<const Frequency*>(tree.get());
  return node != nullptr ? &node->factor : nullptr;
}

}  // namespace nefrisk
