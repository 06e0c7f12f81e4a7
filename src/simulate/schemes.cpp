#include "simulate/schemes.h"

#include <iterator>
#include <optional>

#include "count/count_family.h"

namespace nefrisk {
namespace {

// Fills in what follows from the count tilts.
Scheme finish(Scheme scheme, const Loss& loss) {
  const auto tilts = [&scheme](std::size_t j) {
    return scheme.parts[j].count_tilt;
  };
  scheme.log_norm = loss.cumulant(tilts);
  const auto slopes = loss.slopes(tilts);
  for (std::size_t j = 0; j < loss.size(); ++j) {
    Scheme::Part& part = scheme.parts[j];
    part.log_norm = loss.segments()[j].count->cumulant(tilts(j));
    const double claims = slopes.slope(j, tilts(j));
    part.variance =
        claims * part.claim.variance +
        loss.segments()[j].count->variance_at(claims) * square(part.claim.mean);
  }
  return scheme;
}

Scheme::Part tilted_part(const Tilting& tilting, std::size_t segment,
                         double tilt) {
  const double cumulant = tilting.claim_cumulant(segment, tilt);
  Scheme::Part part{
      {}, cumulant, cumulant, tilting.claim_moments(segment, tilt)};
  if (!tilting.left_out(segment)) part.tilt = tilt;
  if (const auto& binned = tilting.binned(segment)) {
    for (const BinnedClaim::Bin& bin : binned->bins())
      part.boosts.push_back(tilt * bin.mean);
  }
  return part;
}

Scheme tilted_scheme(const Tilting& tilting, double tilt) {
  Scheme scheme;
  scheme.tilt = tilt;
  for (std::size_t j = 0; j < tilting.loss().size(); ++j)
    scheme.parts.push_back(tilted_part(tilting, j, tilt));
  return finish(std::move(scheme), tilting.loss());
}

Scheme saddlepoint_scheme(const Tilting& tilting, double x) {
  return tilted_scheme(tilting, x > tilting.mean() ? tilting.tilt_to(x) : 0);
}

std::size_t most_varied(const Scheme& scheme) {
  return std::max_element(scheme.parts.begin(), scheme.parts.end(),
                          [](const Scheme::Part& a, const Scheme::Part& b) {
                            return a.variance < b.variance;
                          }) -
         scheme.parts.begin();
}

// The expected number of claims of at least a given amount, in all segments.
// Claims with a closed tilt are taken to be at their mean.
class Rarity {
 public:
  explicit Rarity(const Tilting& tilting) {
    const std::vector<Segment>& segments = tilting.loss().segments();
    for (std::size_t j = 0; j < segments.size(); ++j) {
      const double count = segments[j].count->mean();
      if (const auto& binned = tilting.binned(j)) {
        for (const BinnedClaim::Bin& bin : binned->bins()) {
          from_.push_back({bin.mean, count * bin.mass});
        }
      } else {
        from_.push_back(
            {std::min(segments[j].claim->mean(), tilting.cap()), count});
      }
    }
    std::sort(from_.begin(), from_.end(),
              [](const Atom& a, const Atom& b) { return a.at < b.at; });
    for (std::size_t i = from_.size(); i > 1; --i) {
      from_[i - 2].mass += from_[i - 1].mass;
    }
  }

  // How many e-folds of rarity the claims below 1 a period span.
  double span() const {
    double most = 0;
    for (const Atom& atom : from_) {
      if (atom.mass < 1) most = std::max(most, atom.mass);
    }
    return std::log(std::max(most, kTiny) / (*this)(largest()));
  }
  double largest() const { return from_.back().at; }
  double operator()(double amount) const {
    const auto first =
        std::partition_point(from_.begin(), from_.end() - 1,
                             [amount](const Atom& a) { return a.at < amount; });
    return std::max(first->mass, kTiny);
  }

 private:
  std::vector<Atom> from_;
};

std::optional<Scheme> rare_claims_scheme(const Tilting& tilting) {
  const Rarity rarity(tilting);
  const double rarest = rarity(rarity.largest());
  if (rarest > 0.25) return std::nullopt;
  // It expects 0.75 claims of the largest size, and 1.5 among the other sizes.
  const double per_fold = 1.5 / std::max(3.0, rarity.span());
  const auto boost = [&](double amount) {
    const double wanted = amount >= rarity.largest() ? 0.75 : per_fold;
    return std::max(0.0, std::log(wanted / rarity(amount)));
  };
  Scheme scheme;
  const std::vector<Segment>& segments = tilting.loss().segments();
  for (std::size_t j = 0; j < segments.size(); ++j) {
    Scheme::Part part{{}, 0, 0, tilting.claim_moments(j, 0)};
    double growth = 0;  // of the expected count
    if (const auto& binned = tilting.binned(j)) {
      double first = 0;
      double second = 0;
      for (const BinnedClaim::Bin& bin : binned->bins()) {
        part.boosts.push_back(boost(bin.mean));
        const double added = bin.mass * std::expm1(part.boosts.back());
        growth += added;
        first += (bin.mass + added) * bin.mean;
        second += (bin.mass + added) * square(bin.mean);
      }
      part.claim_cumulant = std::log1p(growth);
      first /= 1 + growth;
      part.claim = {first,
                    std::max(0.0, second / (1 + growth) - square(first))};
    } else {
      growth = std::expm1(boost(std::min(part.claim.mean, tilting.cap())));
    }
    const CountLaw& count = *segments[j].count;
    // A bounded count keeps some chance of falling short of its bound.
    const double wanted = std::min(count.mean() * (1 + growth),
                                   (count.mean() + count.most()) / 2);
    if (wanted > count.mean()) part.count_tilt = count.tilt_to(wanted);
    scheme.parts.push_back(std::move(part));
  }
  scheme = finish(std::move(scheme), tilting.loss());
  if (!std::isfinite(scheme.log_norm)) return std::nullopt;
  return scheme;
}

bool pays_often(const Segment& s) {
  return s.count->mean() * s.claim->tail(0) >= 1;
}

// The rare segments keep their parts in `scheme`.
std::optional<Scheme> top_up_scheme(const Tilting& tilting, Scheme scheme,
                                    double x) {
  const std::vector<Segment>& segments = tilting.loss().segments();
  const Segment& rare = segments[most_varied(scheme)];
  const double limit = rare.claim->support().most();
  std::vector<Segment> often;
  std::copy_if(segments.begin(), segments.end(), std::back_inserter(often),
               pays_often);
  if (pays_often(rare) || often.empty() || !(limit < x)) return std::nullopt;
  const Loss others(std::move(often));
  const double limits = std::floor((x - Tilting(others, x).mean()) / limit);
  if (!(limits >= 1)) return std::nullopt;
  const double rest = x - limits * limit;
  const Tilting alone = bin_for_schemes(others, rest);
  if (!(rest > alone.mean())) return std::nullopt;
  scheme.tilt = alone.tilt_to(rest);
  const double log_bound = alone.cumulant(scheme.tilt) - scheme.tilt * rest;
  if (!(log_bound > -25 && log_bound < -0.3)) return std::nullopt;
  const Tilting lower = tilting.capped(alone.cap());
  for (std::size_t j = 0; j < segments.size(); ++j) {
    if (!pays_often(segments[j])) continue;
    scheme.parts[j] = tilted_part(lower, j, scheme.tilt);
    // These bins are not those that gave the tilt.
    if (!(scheme.parts[j].count_tilt < tilting.loss().tilt_limit(j)))
      return std::nullopt;
  }
  scheme = finish(std::move(scheme), tilting.loss());
  if (!std::isfinite(scheme.log_norm)) return std::nullopt;
  return scheme;
}

}  // namespace

Tilting bin_for_schemes(const Loss& loss, double x) {
  const double gap = x - Tilting(loss, x).mean();
  return Tilting(loss, gap > 0 ? std::max(gap, x / 64) : x);
}

bool has_stand_in(const Loss& loss, std::size_t segment) {
  const CountLaw& count = *loss.segments()[segment].count;
  return loss.separable(segment) && count.mean() < 1 &&
         count.variance() > count.mean();
}

Loss stand_in_for(const Loss& loss) {
  std::vector<Segment> segments = loss.segments();
  for (std::size_t j = 0; j < loss.size(); ++j) {
    Count& count = segments[j].count;
    if (has_stand_in(loss, j))
      count = CountFamily::named("poisson").law(kInf, count->mean());
  }
  return Loss(std::move(segments));
}

std::vector<Scheme> find_schemes(const Tilting& tilting, const Loss& stand_in,
                                 double x) {
  std::vector<Scheme> schemes{saddlepoint_scheme(tilting, x)};
  schemes[0].share = 1;
  const Tilting whole(stand_in, tilting.cap());
  const Scheme first = saddlepoint_scheme(whole, x);
  // Chernoff's bound along a scheme shows how much it can matter, but the first
  // may be loose by many powers of ten.
  const auto add = [&](Scheme scheme) {
    const double log_ratio =
        scheme.log_norm - first.log_norm - (scheme.tilt - first.tilt) * x;
    if (!(log_ratio > -20) || schemes.size() + 1 == kMostSchemes) return false;
    scheme.share = std::clamp(std::exp(log_ratio / 2), 0.25, 1.0);
    const auto alike = [&](const Scheme& known) {
      return std::abs(scheme.tilt - known.tilt) <= 0.1 * scheme.tilt;
    };
    if (std::none_of(schemes.begin(), schemes.end(), alike))
      schemes.push_back(std::move(scheme));
    return true;
  };
  const auto possible = [x](const Tilting& part) {
    return part.mean() > 0 && part.mean() < x;
  };
  add(first);
  // A run of claims from a rare count needs less tilt than a stand-in's few.
  const auto add_halfway = [&](const Tilting& part, const Scheme& scheme) {
    const std::size_t segment = most_varied(scheme);
    if (has_stand_in(tilting.loss(), segment))
      add(tilted_scheme(part, scheme.tilt / 2));
  };
  add_halfway(whole, first);
  if (std::optional<Scheme> top_up = top_up_scheme(whole, first, x)) {
    top_up->share = 0.7;
    schemes.push_back(std::move(*top_up));
  }
  Tilting rest = whole;
  Scheme scheme = first;
  for (int i = 0; i < 2; ++i) {
    const std::size_t segment = most_varied(scheme);
    if (rest.binned(segment)) break;
    rest = rest.without(segment);
    if (!possible(rest)) break;
    scheme = saddlepoint_scheme(rest, x);
    if (!add(scheme)) break;
    add_halfway(rest, scheme);
  }
  for (int i = 1; i < 7; ++i) {
    const Tilting lower = whole.capped(whole.cap() / std::pow(3, i));
    if (possible(lower) && !add(saddlepoint_scheme(lower, x))) break;
  }
  if (std::optional<Scheme> rare = rare_claims_scheme(whole)) {
    rare->share = 0.7;
    schemes.push_back(std::move(*rare));
  }
  return schemes;
}

}  // namespace nefrisk
