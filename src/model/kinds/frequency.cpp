// A gamma factor on the exposure of every count below it.
#include <utility>

#include "model/kinds.h"
#include "model/transforms.h"
#include "model/year.h"

namespace nefrisk {
namespace {

// The values of transforms that are asked of the child at one time.
constexpr std::size_t kMostValues = 2000000;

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
      auto all = child()->log_transforms(request, each, exposures);
      for (Spectrum& own : all)
        complex_log1p(own, -variance, -1 / variance, -kInf);
      return all;
    }
    return averaged(request, each, exposures);
  }

  // A frequency that has died away at the least exposure is dead at them all,
  // and for a large total most have. The child is asked only for the others.
  std::vector<Spectrum> averaged(Transforms& request, const Payments& each,
                                 const std::vector<double>& exposures) const {
    FactorRule rule(factor, child(), each, 0, request);
    std::vector<double> products;
    for (const double own : rule.factors()) {
      for (const double exposure : exposures)
        products.push_back(own * exposure);
    }
    const Spectrum least = child()->log_transforms(
        request, each,
        {*std::min_element(products.begin(), products.end())})[0];
    const std::vector<std::size_t> live = live_frequencies(least);
    const auto whole = request.leaf;
    request.leaf = [&](const Claim& claim, std::size_t part,
                       const Payments& own) {
      Spectrum values = whole(claim, part, own);
      for (std::size_t k = 0; k < live.size(); ++k) values[k] = values[live[k]];
      values.resize(live.size());
      return values;
    };
    const std::size_t count = exposures.size();
    const std::size_t batch = 1 + kMostValues / live.size();
    for (std::size_t first = 0; first < products.size(); first += batch) {
      const double* some = products.data() + first;
      auto given = child()->log_transforms(
          request, each,
          {some, some + std::min(batch, products.size() - first)});
      for (std::size_t k = 0; k < given.size(); ++k)
        rule.add((first + k) / count, (first + k) % count, std::move(given[k]));
    }
    request.leaf = whole;
    std::vector<Spectrum> all = rule.logs();
    for (Spectrum& own : all) {
      const Spectrum found =
          std::exchange(own, Spectrum(least.size(), kLogNoClaim));
      for (std::size_t k = 0; k < live.size(); ++k) own[live[k]] = found[k];
    }
    return all;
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
