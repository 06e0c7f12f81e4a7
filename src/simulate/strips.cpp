#include "simulate/strips.h"

#include <algorithm>
#include <utility>

#include "random/variates.h"

namespace nefrisk {

Strips::Strips(Claim law, double draws)
    : law_(std::move(law)), peak_(law_->peak()) {
  constexpr double kWorthMaking = 3e5;
  if (!(draws >= kWorthMaking) || std::isnan(peak_) || !law_->atoms().empty() ||
      law_->mass_at(0) > 0)
    return;
  std::vector<Box> boxes(kStrips + 1, {0, kInf});
  heights_.resize(kStrips);
  for (std::size_t i = 1; i < kStrips; ++i) {
    const double start =
        law_->upper_quantile(1 - static_cast<double>(i) / kStrips);
    if (!(start > 1e-100 && start < 1e100 &&
          start > (1 + 1e-6) * boxes[i - 1].start))
      return;
    boxes[i].start = start;
    heights_[i] = law_->density(start);
  }
  for (std::size_t i = 1; i + 1 < kStrips; ++i) {
    const double start = boxes[i].start;
    const double end = boxes[i + 1].start;
    // This bounds the mean number of rejections.
    if (!(kStrips * (end - start) * highest(i, start, end) < 8)) return;
    boxes[i].stretch = 1 / (kStrips * std::min(heights_[i], heights_[i + 1]));
  }
  boxes_ = std::move(boxes);
}

double Strips::highest(std::size_t strip, double start, double end) const {
  return start < peak_ && peak_ < end
             ? law_->density(peak_)
             : std::max(heights_[strip], heights_[strip + 1]);
}

void Strips::draw_many(double* out, std::size_t size, Stream& stream) const {
  fill_from_layers<kStrips>(
      out, size, stream,
      [&, boxes = boxes_.data()](std::size_t strip, double u) {
        const double x = boxes[strip].start + u * boxes[strip].stretch;
        return x < boxes[strip + 1].start ? x : draw_rest(strip, stream);
      });
}

double Strips::draw_rest(std::size_t strip, Stream& stream) const {
  if (strip == 0 || strip + 1 == kStrips) {
    const auto higher = static_cast<double>(kStrips - 1 - strip);
    return law_->upper_quantile(
        std::min((higher + stream.uniform()) / kStrips, 1 - 0x1p-53));
  }
  const double start = boxes_[strip].start;
  const double end = boxes_[strip + 1].start;
  const double least = std::min(heights_[strip], heights_[strip + 1]);
  const double most = highest(strip, start, end);
  for (;;) {
    const double x = start + stream.uniform() * (end - start);
    if (least + stream.uniform() * (most - least) <= law_->density(x)) return x;
  }
}

}  // namespace nefrisk
