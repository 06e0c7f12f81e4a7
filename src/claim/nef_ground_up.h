// A gamma, inverse Gaussian or stable claim where its closed forms do not help:
// under a layer, or on the grid beside claims of other laws.
#pragma once

#include "claim/nef_sampler.h"
#include "claim/tabulated.h"

namespace nefrisk {

class NefGroundUp final : public Tabulated {
 public:
  explicit NefGroundUp(const NefClaim& law)
      : Tabulated(
            [&law](std::vector<double> y) {
              for (double& at : y) {
                at = at > 0 ? std::exp(law.evaluate(Quantity::kUpper, at).log)
                            : 1;
              }
              return y;
            },
            true),
        law_(law),
        sampler_(law.alpha()) {}

  double draw(Stream& stream) const override {
    return sampler_.draw(law_.shape(), stream) / law_.rate();
  }
  double tail_index() const override { return kInf; }

 private:
  NefClaim law_;
  NefSampler sampler_;
};

}  // namespace nefrisk
