#include "simulate/claim_sampler.h"

#include <numeric>
#include <utility>

#include "claim/conditioned.h"

namespace nefrisk {

ClaimSampler::ClaimSampler(const Claim& claim, double draws)
    : ClaimSampler(claim->closed() != nullptr ? *claim->closed()
                                              : NefClaim(0, 1, 0)) {
  whole_ = claim;
  draws_ = draws;
  strips_ = std::make_shared<Lazy<Strips>>();
  if (claim->closed() != nullptr) return;
  general_ = claim;
  if (const auto laws = claim->components(); laws.size() > 1 && draws > 0) {
    double rest = 0;
    for (const Component& part : laws) {
      const double weight = std::exp(part.log_weight);
      parts_.emplace_back(part.law, weight * draws);
      shares_.push_back(weight / (rest += weight));
    }
  }
  if (claim->mass_at(0) < 1 - kWorthThinning) return;
  kept_ = std::exp(claim->log_tail(0, false));
  if (kept_ > 0) general_ = conditioned(claim, 0, true);
}

void ClaimSampler::draw_many(const ClaimLaw& law, double* claims,
                             std::size_t size, Stream& stream) const {
  const Strips& strips =
      strips_->get([&] { return std::make_unique<Strips>(whole_, draws_); });
  if (strips.empty()) return law.draw_many(claims, size, -kInf, stream);
  strips.draw_many(claims, size, stream);
}

double ClaimSampler::draw_general(double terms, Stream& stream,
                                  Workers& workers) const {
  double sum = 0;
  if (by_parts(terms)) {
    split(terms, stream, [&](std::size_t i, double own) {
      sum += parts_[i].draw_sum(own, stream, workers);
    });
    return sum;
  }
  if (kept_ < 1) terms = draw_binomial(terms, kept_, stream);
  draw_blocks(
      terms, workers,
      [&](double* claims, std::size_t size) {
        draw_many(*general_, claims, size, stream);
      },
      [&sum](const double* claims, std::size_t size) {
        sum += padded_sum(claims, size);
      });
  return sum;
}

void ClaimSampler::draw_sums(double* terms, std::size_t size, Stream& stream,
                             Workers& workers) const {
  double* const end = terms + size;
  if (!general_) {
    for (double* n = terms; n < end; ++n) *n = draw_closed(*n, stream);
    return;
  }
  if (by_parts(std::accumulate(terms, end, 0.0) / static_cast<double>(size))) {
    for (double* n = terms; n < end; ++n)
      *n = draw_general(*n, stream, workers);
    return;
  }
  if (kept_ < 1) {
    for (double* n = terms; n < end; ++n) {
      if (*n > 0) *n = draw_binomial(*n, kept_, stream);
    }
  }
  const auto draw = [&](double* claims, std::size_t block) {
    draw_many(*general_, claims, block, stream);
  };
  if (std::all_of(terms, end, [](double n) { return n == 1; })) {
    draw_blocks(static_cast<double>(size), workers, draw,
                [&](const double* claims, std::size_t block) {
                  terms = std::copy_n(claims, block, terms);
                });
    return;
  }
  double count = 0;
  for (const double* n = terms; n < end; ++n) {
    if (!std::isnan(*n)) count += *n;
  }
  // A sum that runs past the end of a block is carried into the next.
  double carried = 0;
  draw_blocks(
      count, workers, draw, [&](const double* claims, std::size_t left) {
        for (; terms < end; ++terms) {
          if (std::isnan(*terms)) continue;
          if (*terms > static_cast<double>(left)) {
            *terms -= static_cast<double>(left);
            carried += padded_sum(claims, left);
            return;
          }
          const auto own = static_cast<std::size_t>(static_cast<int>(*terms));
          *terms = std::exchange(carried, 0) + padded_sum(claims, own);
          claims += own;
          left -= own;
        }
      });
}

}  // namespace nefrisk
