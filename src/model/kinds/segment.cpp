// A count of independent claims.
#include <utility>

#include "claim/empirical.h"
#include "claim/layer.h"
#include "claim/scaled.h"
#include "count/count_family.h"
#include "model/kinds.h"
#include "model/transforms.h"
#include "model/year.h"
#include "numeric/cumulants.h"
#include "numeric/kept.h"

namespace nefrisk {
namespace {

class SegmentNode final : public Node {
 public:
  SegmentNode(Segment own, std::size_t part, std::uint64_t key,
              std::uint64_t claim_key)
      : Node({}), segment(std::move(own)), claim_key_(claim_key) {
    traits_.single = segment.count->most() == 1;
    traits_.size = {1, 0, Place::kSegmentChances};
    traits_.leaves = 1;
    traits_.part = traits_.last_part = part;
    traits_.key = key;
  }

  Tree over(std::vector<Tree> /*children*/) const override {
    return shared_from_this();
  }
  Tree exposed(double times) const override {
    return segment_tree({segment.count->exposed(times), segment.claim},
                        traits_.part, 0);
  }
  Tree paying(const Payment& each) const override {
    const std::optional<double> rate = each.linear();
    const std::uint64_t key = with_payment(claim_key_, each);
    const Claim claim = kept_claim(key, [&] {
      return rate > 0 ? scaled(segment.claim, *rate)
                      : paid(segment.claim, each);
    });
    return segment_tree({segment.count, claim}, traits_.part,
                        with_payment(traits_.key, each), key);
  }
  Tree sketch(const Payment& each, bool capped) const override {
    const Claim claim = paid(segment.claim, each);
    if (!capped || claim->tail(0) == 0) return with_claim(claim);
    // One year in ten has a claim above the cap, at most.
    const double rare =
        std::min(claim->tail(0) / 2, 0.1 / segment.count->mean());
    return with_claim(paid(claim, Payment(0, claim->upper_quantile(rare))));
  }
  void flatten(ShockedSegments& flat, CoverAbove cover) const override {
    flat.segments.push_back(segment);
    flat.parts.push_back(traits_.part);
    flat.covers.push_back(cover);
    flat.weights.push_back(1);
    flat.slots.push_back(flat.next_slot++);
  }

  Growth growth() const override {
    const auto [mean, second, third] = compound_cumulants(
        segment.count->cumulants(), segment.claim->cumulants());
    return {mean, {second}, {third}};
  }
  Integral paid_mean(const Payment& each) const override {
    double sum = 0;
    for (const Payment::Stretch& s : each.stretches()) {
      sum += s.rate * (s.to() < kInf ? segment.claim->area(s.from, s.to())
                                     : segment.claim->moment(1, s.from));
    }
    return {segment.count->mean() * sum};
  }
  double tail_index() const override { return segment.claim->tail_index(); }
  double greatest_claim() const override {
    return segment.claim->support().most();
  }
  double greatest_total(double cap, bool scaled) const override {
    const double most = greatest_claim();
    if (most == 0 || cap == 0) return 0;
    return segment.count->most() * (scaled ? cap : std::min(cap, most));
  }

  double draw(Year& year, YearContext context) const override {
    return year.draw_segment(context);
  }
  void flow(FluidWalk& walk) const override { ++walk.segment; }

  void add_atoms(const Payment& each, std::vector<Atom>& atoms) const override {
    const Claim claim = paid(segment.claim, each);
    for (const Atom& atom : claim->atoms())
      atoms.push_back({atom.at, atom.mass * segment.count->mean()});
  }

  const Segment segment;

 private:
  Tree own_parts(const Parts& /*wanted*/, std::size_t part) const override {
    return segment_tree(segment, part, traits_.key, claim_key_);
  }
  std::vector<Spectrum> own_transforms(
      Transforms& request, const Payments& each,
      const std::vector<double>& /*exposures*/) const override {
    request.workers->checkpoint();
    std::vector<Spectrum> own(1);
    own[0] = segment.count->cumulants_at(
        request.leaf(segment.claim, traits_.part, each));
    return own;
  }
  Tree with_claim(Claim claim) const {
    return segment_tree({segment.count, std::move(claim)}, traits_.part, 0);
  }

  std::uint64_t claim_key_;
};

}  // namespace

Tree segment_tree(Segment segment, std::size_t part, std::uint64_t key,
                  std::uint64_t claim_key) {
  return std::make_shared<SegmentNode>(std::move(segment), part, key,
                                       claim_key);
}

Claim kept_claim(std::uint64_t key, const std::function<Claim()>& make) {
  // The atoms of all that are kept. Each claim counts for some more.
  constexpr std::size_t kRoom = 4000000, kEach = 2000;
  static Kept<Claim> all(kRoom);
  if (key == 0) return make();
  return all.get(key, make,
                 [](const Claim& own) { return own->atoms().size() + kEach; });
}

Tree one_claim(Claim law, std::size_t part, std::uint64_t key) {
  return segment_tree({CountFamily::named("fixed").law(1, 1), std::move(law)},
                      part, key);
}

// The count is one that a frequency shock can scale.
Tree no_loss(std::size_t part) {
  return segment_tree({CountFamily::named("poisson").law(kInf, 1),
                       std::make_shared<Empirical>(std::vector<Atom>{{0, 1}})},
                      part, 1);
}

const Segment* segment_of(const Tree& tree) {
  const auto* node = dynamic_cast<const SegmentNode*>(tree.get());
  return node != nullptr ? &node->segment : nullptr;
}

}  // namespace nefrisk
