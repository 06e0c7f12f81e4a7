#include "simulate/year_sampler.h"

#include <utility>

#include "claim/conditioned.h"
#include "numeric/error.h"
#include "numeric/solve.h"

namespace nefrisk {
namespace {

void check_listed(double claims) {
  if (claims <= 3e7) return;
  throw nefrisk_error(
      "A simulated year has over 3e7 claims for its treaties to look at, "
      "which is the limit.");
}

std::size_t draw_index(std::size_t size, Stream& stream) {
  return static_cast<std::size_t>(stream.uniform() * static_cast<double>(size));
}

}  // namespace

YearSampler::YearSampler(Tree tree, double draws, std::optional<double> far)
    : tree_(std::move(tree)),
      flat_(tree_),
      counts_(Loss(flat_.segments),
              draws / static_cast<double>(tree_->traits().scenarios)),
      cost_(counts_.extra_cost() /
            static_cast<double>(tree_->traits().scenarios)),
      favours_(far.has_value()) {
  for (const Segment& s : flat_.segments) {
    const double retention = flat_.covers[sources_.size()].retention;
    const double weight = flat_.weights[sources_.size()];
    sources_.push_back({s.claim,
                        ClaimSampler(s.claim, draws * weight * s.count->mean()),
                        4 * static_cast<double>(s.claim->components().size())});
    cost_ += weight * (2 * s.count->mean() * sources_.back().kept(retention) +
                       (tree_->traits().shocked ? 30 : 2));
  }
  if (far) plan_boosts(*far);
  if (picks_ && tree_->traits().fluid) plan_tilts(*far, draws);
  if (!far) plan_cuts(draws);
}

// The many claims that are far below a cover's knots are only added up.
void YearSampler::plan_cuts(double draws) {
  constexpr double kManyClaims = 50;
  for (std::size_t j = 0; j < sources_.size(); ++j) {
    Source& source = sources_[j];
    const double count = flat_.segments[j].count->mean();
    // A severity shock may raise claims towards the knot.
    source.cut = flat_.covers[j].knot / (flat_.shocks.empty() ? 1 : 2);
    if (count < kManyClaims || source.cut == kInf) continue;
    source.beyond = source.claim->tail(source.cut);
    if (source.beyond < kWorthThinning)
      source.small.emplace(conditioned(source.claim, source.cut, false),
                           draws * flat_.weights[j] * count);
  }
}

double YearSampler::Source::kept(double above) const {
  if (above < 0 || (above == 0 && claim->mass_at(0) == 0)) return 1;
  const double share = claim->tail(above);
  return share < kWorthThinning ? share : 1;
}

// Segments are picked by their share of the claims that one year in 200 has.
void YearSampler::plan_boosts(double far) {
  const auto expected = [this](double y) {
    double sum = 0;
    for (std::size_t j = 0; j < sources_.size(); ++j)
      sum += flat_.weights[j] * flat_.segments[j].count->mean() *
             sources_[j].claim->tail(y);
    return sum;
  };
  const double wanted = 0.005 * std::min(1.0, expected(0));
  if (wanted == 0) return;
  const double large =
      0.99 * std::exp(find_root(
                 [&](double at) { return wanted - expected(std::exp(at)); }, 0,
                 1, -690, 690, 1e-3));
  const double rarest = expected(far) / 4;
  const double fall = rarest > 1e-200
                          ? std::min(0.25, std::pow(rarest, 1.0 / kThresholds))
                          : 0.25;
  const double all = expected(large);
  std::vector<double> chances(flat_.next_slot);
  for (std::size_t j = 0; j < sources_.size(); ++j) {
    chances[flat_.slots[j]] += flat_.weights[j] *
                               flat_.segments[j].count->mean() *
                               sources_[j].claim->tail(large) / all;
  }
  double most_swing = square(large) / 200;
  for (std::size_t j = 0; j < sources_.size(); ++j) {
    Source& source = sources_[j];
    const double count = flat_.segments[j].count->mean();
    source.chance = source.claim->tail(0) > 0 ? chances[flat_.slots[j]] : 0;
    const double variance = flat_.segments[j].count->variance();
    const double swing = variance * square(source.claim->area(0, large));
    if (variance > 10 * count && swing > most_swing) {
      most_swing = swing;
      swinging_ = j;
    }
    double tail = std::min(source.claim->tail(0), 1 / count);
    // A threshold that no claim passes gives way to the one before.
    std::array<double, 2> last{-1, 1};
    for (std::size_t k = 0; k < kThresholds && tail > 0; ++k) {
      tail *= fall;
      const double at = source.claim->upper_quantile(tail);
      const double passing = source.claim->tail(at);
      if (passing > 0) last = {at, passing};
      source.thresholds[k] = last[0];
      source.tails[k] = last[1];
    }
    if (source.chance > 0) source.plain = source.thresholds[0];
  }
  picks_.emplace(chances);
}

void YearSampler::plan_tilts(double far, double draws) {
  // The tables of the tilted counts share the work of one.
  constexpr double kTableShare = 0.01;
  YearTilts found = year_tilts(tree_, far);
  tilts_ = std::move(found.tilts);
  for (std::size_t j = 0; j < sources_.size(); ++j) {
    Source& source = sources_[j];
    source.bands = std::move(found.thresholds[j]);
    if (source.bands.size() > 1)
      source.plain = std::min(source.plain, source.bands[1]);
  }
  const Loss loss(flat_.segments);
  double growth = 1;
  for (const YearTilt& tilt : tilts_) {
    std::vector<double> own;
    double before = 1, after = 1;
    for (std::size_t j = 0; j < loss.size(); ++j) {
      own.push_back(tilt.segments[j].count_tilt);
      before += flat_.segments[j].count->mean();
      after += tilt.segments[j].count;
    }
    tilted_counts_.emplace_back(loss.tilted(own), kTableShare * draws);
    growth += (after / before - 1) / 2 / static_cast<double>(tilts_.size());
  }
  cost_ *= growth;
}

YearSampler::Years::Years(const YearSampler& sampler, Stream& source,
                          Workers& workers)
    : sampler_(&sampler), workers_(&workers) {
  stream = &source;
  favoured = sampler.favours_;
  parts.resize(sampler.tree_->traits().last_part + 1);
  outline_.logs.resize(sampler.flat_.shocks.size());
  outline_.exposures.resize(sampler.sources_.size());
  for (const Source& own : sampler.sources_)
    outline_.above.emplace_back(own.bands.size());
}

double YearSampler::Years::draw() {
  const std::size_t tilts = sampler_->tilts_.size();
  const std::optional<AliasTable>& picks = sampler_->picks_;
  next = {};
  ratio = boost_ = 1;
  tilt_ =
      tilts > 0 && stream->uniform() < 0.5 ? draw_index(tilts, *stream) : tilts;
  boosted_ = tilt_ == tilts && picks && stream->uniform() < 0.5
                 ? picks->draw(*stream)
                 : sampler_->sources_.size();
  return sampler_->tree_->draw(*this, {});
}

double YearSampler::Years::weight() const {
  const std::vector<YearTilt>& tilts = sampler_->tilts_;
  if (!sampler_->picks_) return 1 / ratio;
  const double boosted = (1 + boost_) / 2;
  if (tilts.empty()) return 1 / (ratio * boosted);
  double tilted = 0;
  for (const YearTilt& tilt : tilts)
    tilted += std::exp(tilt.log_ratio(outline_, sampler_->flat_.shocks));
  return 2 / ratio / (boosted + tilted / static_cast<double>(tilts.size()));
}

double YearSampler::Years::draw_factor() {
  double log = sampler_->flat_.shocks[next.shock].factor.draw(*stream);
  if (tilt_ < sampler_->tilts_.size())
    log += sampler_->tilts_[tilt_].shifts[next.shock];
  outline_.logs[next.shock++] = log;
  return std::exp(log);
}

double YearSampler::Years::draw_count(std::size_t j, double exposure) {
  const CountsSampler& counts = tilt_ < sampler_->tilts_.size()
                                    ? sampler_->tilted_counts_[tilt_]
                                    : sampler_->counts_;
  if (sampler_->swinging_ != j || exposure != 1)
    return counts.draw(j, exposure, *stream);
  constexpr int kDraws = 16;
  const CountLaw& law = counts.law(j);
  const double per = 2 / std::sqrt(law.variance());
  double sum = 0;
  std::array<double, 2> picked{};  // the count and its chance
  for (int i = 0; i < kDraws; ++i) {
    const double count = counts.draw(j, *stream);
    const double chance =
        1 + square(std::clamp((count - law.mean()) * per, 0.0, 10.0));
    sum += chance;
    if (stream->uniform() * sum <= chance) picked = {count, chance};
  }
  ratio *= kDraws * picked[1] / sum;
  return picked[0];
}

void YearSampler::Years::count_passes(std::size_t j, const double* drawn,
                                      std::size_t size) {
  const Source& source = sampler_->sources_[j];
  if (source.plain == kHuge) return;
  // Both kinds of amount rise, so each looks only at the claims that passed the
  // one before.
  passed_.resize(size);
  const double* left = drawn;
  std::size_t count = size;
  const auto passing = [&](double amount) {
    const double* const end = left + std::exchange(count, 0);
    for (; left != end; ++left) {
      const double claim = *left;
      passed_[count] = claim;
      count += claim > amount ? 1 : 0;
    }
    left = passed_.data();
    return static_cast<double>(count);
  };
  for (std::size_t k = 1; k < source.bands.size() && count > 0; ++k)
    outline_.above[j][k] += passing(source.bands[k]);
  left = drawn;
  count = source.chance > 0 ? size : 0;
  for (std::size_t k = 0; k < kThresholds && count > 0; ++k)
    passes_ += passing(source.thresholds[k]) / source.tails[k];
}

double YearSampler::Years::take(double claim, const YearContext& context) {
  if (context.listed && claim > 0) claims.push_back(context.scale * claim);
  return claim;
}

double YearSampler::Years::draw_claims(std::size_t j, double count,
                                       double above,
                                       const YearContext& context) {
  const Source& source = sampler_->sources_[j];
  // Claims up to here are only added up.
  const double lumped = context.ranked ? -kInf : context.small / context.scale;
  double small = 0, large = 0;
  const auto add = [&](const double* out, std::size_t size) {
    count_passes(j, out, size);
    double sum = 0;
    for (std::size_t i = 0; i < size; ++i) {
      if (out[i] <= lumped) {
        sum += out[i];
      } else {
        large += take(out[i], context);
      }
    }
    small += sum;
    check_listed(static_cast<double>(claims.size()));
  };
  const auto draw = [&](double* out, std::size_t size) {
    source.claim->draw_many(out, size, above, *stream);
  };
  if (above < 0) {
    source.sums.draw_each(count, *stream, *workers_, add);
  } else {
    draw_blocks(count, *workers_, draw, add);
  }
  if (context.listed) bulk += context.scale * small;
  return small + large;
}

double YearSampler::Years::draw_segment(const YearContext& context) {
  const std::size_t j = next.segment++;
  const Source& source = sampler_->sources_[j];
  const double count = draw_count(j, context.exposure);
  outline_.exposures[j] = context.exposure;
  std::fill(outline_.above[j].begin(), outline_.above[j].end(), 0.0);
  outline_.above[j][0] = count;
  if (count == 0) return 0;
  if (!context.listed && source.plain == kHuge)
    return context.scale * source.sums.draw_sum(count, *stream, *workers_);

  passes_ = 0;
  double total = 0;
  double others = count;
  if (tilt_ < sampler_->tilts_.size()) {
    const auto& chances = sampler_->tilts_[tilt_].segments[j].chances;
    double rest = 1;
    for (std::size_t k = chances.size() - 1; k > 0 && others > 0; --k) {
      if (chances[k] == 0) continue;
      const double own =
          draw_binomial(others, std::min(chances[k] / rest, 1.0), *stream);
      total += draw_claims(j, own, source.bands[k], context);
      others -= own;
      rest = std::max(rest - chances[k], chances[0]);
    }
  } else if (boosted_ == sampler_->flat_.slots[j] && source.chance > 0) {
    const double tail = source.tails[draw_index(kThresholds, *stream)];
    const double claim = source.claim->upper_quantile(tail * stream->uniform());
    count_passes(j, &claim, 1);
    total += take(claim, context);
    others -= 1;
  }
  double above = -kInf;
  if (others >= source.worth_thinning) {
    // Claims that neither reach the cover nor change the weight are not drawn.
    const double least = std::min(
        sampler_->flat_.covers[j].retention / context.scale, source.plain);
    if (const double kept = source.kept(least); kept < 1) {
      others = draw_binomial(others, kept, *stream);
      above = least;
    }
  }
  if (source.small && above < 0 && !context.ranked &&
      source.cut * context.scale <= context.small) {
    const double large = draw_binomial(others, source.beyond, *stream);
    total = source.small->draw_sum(others - large, *stream, *workers_);
    bulk += context.scale * total;
    others = large;
    above = source.cut;
  }
  total += draw_claims(j, others, above, context);
  boost_ += source.chance * (passes_ / (kThresholds * count) - 1);
  return context.scale * total;
}

}  // namespace nefrisk
