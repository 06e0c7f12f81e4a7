#include "simulate/tilt_mixture.h"

#include "count/mass_sum.h"
#include "numeric/error.h"
#include "simulate/best_shares.h"

namespace nefrisk {

TiltMixture::TiltMixture(const Loss& loss, double x, double share)
    : x_(x),
      tilting_(bin_for_schemes(loss, x)),
      stand_in_(stand_in_for(loss)),
      schemes_(find_schemes(tilting_, stand_in_, x)),
      bands_(loss.size()) {
  const double log_bound = schemes_[0].log_norm - schemes_[0].tilt * x;
  if (!(log_bound > -1e12)) throw TooFarOut();
  for (std::size_t r = 0; r < schemes_.size(); ++r) {
    draws_.push_back(make_draws(r, share));
    add_proposals(r);
  }
  add_closings();

  double shares = 0;
  for (const Proposal& proposal : proposals_) shares += proposal.share;
  traits_ = {log_bound, 0, true};
  for (Proposal& proposal : proposals_) {
    proposal.share /= shares;
    traits_.cost +=
        proposal.share * draws_[proposal.scheme].counts.extra_cost();
  }
  add_bands();
  for (const auto& bands : bands_)
    traits_.cost += bands ? 1 + bands->cost() : 1;
}

TiltMixture::Draws TiltMixture::make_draws(std::size_t scheme,
                                           double share) const {
  std::vector<double> tilts;
  std::vector<std::optional<ClaimSampler>> sums(bands_.size());
  for (std::size_t j = 0; j < sums.size(); ++j) {
    const Scheme::Part& part = schemes_[scheme].parts[j];
    if (const auto& nef = tilting_.loss().segments()[j].nef)
      sums[j].emplace(nef->tilted(part.tilt));
    tilts.push_back(part.count_tilt);
  }
  const Loss tilted = (scheme == 0 ? tilting_.loss() : stand_in_).tilted(tilts);
  const double table = std::min(2e4, 2e6 / static_cast<double>(tilted.size()));
  return {tilted, CountsSampler(tilted, share * table), std::move(sums)};
}

double TiltMixture::mean_count(const Proposal& proposal,
                               std::size_t segment) const {
  return proposal.cells && segment == proposal.lead
             ? proposal.cells->mean()
             : count_on(proposal.scheme, segment).mean();
}

void TiltMixture::add_bands() {
  const std::vector<Segment>& segments = tilting_.loss().segments();
  const auto sharing = static_cast<double>(
      std::count_if(segments.begin(), segments.end(),
                    [](const Segment& s) { return !s.nef; }));
  for (std::size_t j = 0; j < segments.size(); ++j) {
    const auto& binned = tilting_.binned(j);
    if (!binned) continue;
    std::vector<BandedClaim::Use> uses;
    for (const Scheme& scheme : schemes_)
      uses.push_back({scheme.parts[j].boosts});
    for (const Proposal& proposal : proposals_) {
      uses[proposal.scheme].share += proposal.share;
      uses[proposal.scheme].claims += proposal.share * mean_count(proposal, j);
    }
    bands_[j].emplace(*binned, std::move(uses), sharing);
  }
}

std::vector<std::size_t> TiltMixture::most_varied(std::size_t scheme,
                                                  bool closed) const {
  std::vector<std::size_t> segments;
  for (std::size_t j = 0; j < bands_.size(); ++j) {
    if (tilting_.loss().separable(j) && !(closed && tilting_.binned(j)))
      segments.push_back(j);
  }
  std::stable_sort(segments.begin(), segments.end(),
                   [&](std::size_t a, std::size_t b) {
                     return variance(scheme, a) > variance(scheme, b);
                   });
  segments.resize(std::min<std::size_t>(segments.size(), 3));
  return segments;
}

// A lead aims to do without the segments that seldom have a claim.
bool TiltMixture::steady(std::size_t segment) const {
  return tilting_.loss().segments()[segment].count->mean() >= 1;
}

// From the tilted mean of the other steady segments up to x.
double TiltMixture::gap_to(std::size_t scheme, std::size_t segment) const {
  double gap = x_;
  for (std::size_t j = 0; j < bands_.size(); ++j) {
    if (j == segment || !steady(j)) continue;
    gap -= count_on(scheme, j).mean() * schemes_[scheme].parts[j].claim.mean;
  }
  return gap;
}

CountCells TiltMixture::lead_cells(std::size_t scheme, std::size_t lead) const {
  const CountLaw& count = count_on(scheme, lead);
  const BinnedClaim::Moments claim = schemes_[scheme].parts[lead].claim;
  const double gap = gap_to(scheme, lead);
  double others = 0;
  for (std::size_t j = 0; j < bands_.size(); ++j) {
    if (j != lead && steady(j)) others += variance(scheme, j);
  }
  const auto deviation = [&](double n) {
    return std::sqrt(others + n * claim.variance) + 1e-9 * x_;
  };
  // A lead also takes the runs of claims that a stand-in would never draw.
  const CountLaw& own = *tilting_.loss().segments()[lead].count;
  const auto log_mass = [&](double n) {
    if (scheme == 0 || !has_stand_in(tilting_.loss(), lead))
      return cell_log_mass(count, n);
    return log_add(cell_log_mass(count, n),
                   cell_log_mass(own, n) + std::log(n * n / own.variance()));
  };
  // The root of the mean squared weight, given the count: by Cantelli's bound
  // below x, and by the normal approximation above it.
  const auto log_score = [&](double n) {
    const double distance = (gap - n * claim.mean) / deviation(n);
    const double reach =
        std::min(-distance / 2, schemes_[scheme].tilt * deviation(n));
    return log_mass(n) + (distance > 0 ? -std::log1p(square(distance)) / 2
                                       : reach * (distance + reach));
  };
  std::vector<Landmark> marks =
      mass_landmarks(count, std::max(1.0, count.mean()));
  const double balance = gap / claim.mean;
  if (balance > 1 && balance < 1e100) {
    marks.push_back({balance, deviation(balance) / claim.mean});
  }
  // A count that is mostly 0, as even a tilted one may be, leads with a claim;
  // and by itself, with enough limited claims to reach x.
  double least = count.log_zero() > -kLog2 ? 1.0 : count.least();
  if (bands_.size() == 1) {
    const double most = tilting_.loss().segments()[0].claim->support().most();
    least = std::max(least, std::min(std::ceil(x_ / most), count.most()));
  }
  return {log_score, least, marks};
}

// The scheme as it is keeps the weights within a multiple of Chernoff's bound,
// however wrong the scores of its leads are.
void TiltMixture::add_proposals(std::size_t scheme) {
  const double share = schemes_[scheme].share;
  proposals_.push_back({scheme, share / 2, 0, {}});
  const std::vector<std::size_t> leads = most_varied(scheme, false);
  for (const std::size_t lead : leads) {
    const double ratio = variance(scheme, lead) / variance(scheme, leads[0]);
    if (!(ratio > 0)) break;
    proposals_.push_back({scheme, share * std::max(0.25, std::pow(ratio, 0.25)),
                          lead, lead_cells(scheme, lead)});
  }
}

void TiltMixture::add_closings() {
  for (const std::size_t j : most_varied(0, true)) {
    const NefClaim& claim = *tilting_.loss().segments()[j].nef;
    closings_.push_back(
        {j, {claim, lead_cells(0, j), std::max(gap_to(0, j), x_ / 1e3)}});
  }
}

// The choice rests on the counts alone, so the estimator stays unbiased. A sum
// that varies much less than the claims in bands is not worth aiming.
const TiltMixture::Closing* TiltMixture::choose_closing(
    const std::vector<double>& counts) const {
  const Closing* chosen = nullptr;
  if (closings_.empty()) return chosen;
  double largest = 0;
  for (std::size_t j = 0; j < counts.size(); ++j) {
    if (const auto& bands = bands_[j])
      largest += counts[j] * bands->variance() / 4;
  }
  for (const Closing& closing : closings_) {
    const double spread = counts[closing.segment] *
                          schemes_[0].parts[closing.segment].claim.variance;
    if (spread > largest) {
      chosen = &closing;
      largest = spread;
    }
  }
  return chosen;
}

void TiltMixture::draw_claims(std::size_t scheme, std::size_t segment,
                              const Sample& sample, ByScheme& log_ratios,
                              Stream& stream, Workers& workers) const {
  const double n = sample.counts[segment];
  const double scale = sample.given[segment].scale;
  if (const auto& bands = bands_[segment]) {
    bands->draw(scheme, n, scale, sample.total, log_ratios, stream, workers);
  } else if (const auto& sums = draws_[scheme].sums[segment]) {
    const double total = sums->draw_sum(n, stream, workers);
    for (std::size_t r = 0; r < schemes_.size(); ++r)
      log_ratios[r] += schemes_[r].parts[segment].tilt * total;
    sample.total.add(scale * total);
  }
}

double TiltMixture::close(const Closing& closing, const Sample& sample,
                          double log_weight, Stream& stream,
                          Workers& workers) const {
  const auto weigh = [&](double total, Stream& draws) {
    if (total >= x_) return std::exp(log_weight);
    return closing.tail.weigh(
        sample.counts[closing.segment],
        (x_ - total) / sample.given[closing.segment].scale, true, log_weight,
        draws);
  };
  sample.total.settle_if_few(stream, workers);
  if (sample.total.settled()) return weigh(sample.total.known(), stream);
  // With the same random numbers, close totals get close estimates.
  const Stream common(stream.bits());
  return sample.total.estimate(
      [&](double total) {
        Stream draws = common;
        return weigh(total, draws);
      },
      0, stream, workers);
}

// The log of the counts' probability in the stand-in, over that in the loss.
double TiltMixture::log_stand_in(const Sample& sample) const {
  double total = 0;
  for (std::size_t j = 0; j < sample.counts.size(); ++j) {
    if (!has_stand_in(tilting_.loss(), j)) continue;
    const CountLaw& count = *tilting_.loss().segments()[j].count;
    total += sample.log_mass(*stand_in_.segments()[j].count, j) -
             sample.log_mass(count, j);
  }
  return total;
}

double TiltMixture::log_mixture(const ByScheme& log_ratios,
                                const Sample& sample) const {
  double total = -kInf;
  for (const Proposal& proposal : proposals_) {
    double log_ratio = log_ratios[proposal.scheme];
    if (proposal.cells) {
      const double n = sample.counts[proposal.lead];
      log_ratio += proposal.cells->log_probability(n) -
                   sample.log_mass(count_on(proposal.scheme, proposal.lead),
                                   proposal.lead);
    }
    total = log_add(total, std::log(proposal.share) + log_ratio);
    if (sample.ratios != nullptr) sample.ratios->push_back(log_ratio);
  }
  if (sample.ratios != nullptr) {
    for (double& ratio : *sample.ratios) ratio = std::exp(ratio - total);
  }
  return total;
}

double TiltMixture::sample_one(double u, const Sample& sample, Stream& stream,
                               Workers& workers) const {
  auto proposal = proposals_.begin();
  for (; proposal + 1 != proposals_.end() && u >= proposal->share; ++proposal)
    u -= proposal->share;
  const std::size_t scheme = proposal->scheme;
  std::vector<double>& counts = sample.counts;
  const Givens& given = sample.given;
  for (std::size_t j = 0; j < counts.size(); ++j)
    counts[j] = draws_[scheme].counts.draw(j, given[j].exposure, stream);
  if (proposal->cells) {
    counts[proposal->lead] =
        proposal->cells->draw(std::min(u / proposal->share, 1.0), stream).count;
    // The cells also cover counts that cannot occur.
    if (count_on(scheme, proposal->lead).log_mass(counts[proposal->lead]) ==
        -kInf)
      return 0;
  }
  const Closing* closing = choose_closing(counts);
  ByScheme log_ratios{};
  sample.total.clear();
  for (std::size_t j = 0; j < counts.size(); ++j) {
    for (std::size_t r = 0; given[j].exposure != 1 && r < schemes_.size(); ++r)
      log_ratios[r] -= (given[j].exposure - 1) * schemes_[r].parts[j].log_norm;
    if (counts[j] == 0) continue;
    const bool open = closing != nullptr && j == closing->segment;
    if (!open) draw_claims(scheme, j, sample, log_ratios, stream, workers);
    // Of the closing segment, only the count has been drawn from the scheme.
    for (std::size_t r = 0; r < schemes_.size(); ++r) {
      const Scheme::Part& part = schemes_[r].parts[j];
      log_ratios[r] +=
          counts[j] * (part.count_tilt - (open ? 0 : part.claim_cumulant));
    }
  }
  const auto past = [this](double total) {
    return total > fuzzed(x_) ? 1.0 : 0.0;
  };
  const double hit =
      closing == nullptr ? sample.total.estimate(past, 0, stream, workers) : 1;
  if (hit == 0) return 0;
  const double stand_in = schemes_.size() > 1 ? log_stand_in(sample) : 0;
  for (std::size_t r = 0; r < schemes_.size(); ++r)
    log_ratios[r] += (r > 0 ? stand_in : 0) - schemes_[r].log_norm;
  const double log_weight = sample.log_weight - log_mixture(log_ratios, sample);
  return closing == nullptr
             ? hit * std::exp(log_weight)
             : close(*closing, sample, log_weight, stream, workers);
}

void TiltMixture::tune(Stream& stream, Workers& workers) {
  constexpr int kSamples = 1000;
  std::vector<double> counts(bands_.size());
  const Givens plain(counts.size());
  BandedSum total;
  std::vector<PilotSample> pilot;
  for (int i = 0; i < kSamples; ++i) {
    std::vector<double> ratios;
    const double value = sample_one(
        (i + stream.uniform()) / kSamples,
        {plain, counts, total, -traits_.log_unit, &ratios}, stream, workers);
    if (value != 0) pilot.push_back({value, std::move(ratios)});
    workers.checkpoint();
  }
  std::vector<double> shares;
  shares.reserve(proposals_.size());
  for (const Proposal& proposal : proposals_) shares.push_back(proposal.share);
  shares = best_shares(shares, pilot);
  for (std::size_t k = 0; k < shares.size(); ++k)
    proposals_[k].share = shares[k];
}

void TiltMixture::sample(std::size_t first, std::size_t samples, Stream& stream,
                         Workers& workers, Tally& tally) const {
  std::vector<double> counts(bands_.size());
  const Givens plain(counts.size());
  BandedSum total;
  tally.add(first, samples, stream, [&](double u) {
    return sample_one(u, {plain, counts, total, -traits_.log_unit}, stream,
                      workers);
  });
}

double TiltMixture::sample_given(const Givens& given, double log_weight,
                                 Stream& stream, Workers& workers) const {
  std::vector<double> counts(bands_.size());
  BandedSum total;
  return sample_one(stream.uniform(), {given, counts, total, log_weight},
                    stream, workers);
}

}  // namespace nefrisk
