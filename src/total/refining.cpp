#include "total/refining.h"

namespace nefrisk {

std::vector<double> changes(const TailNodes& fine, const TailNodes& coarse) {
  std::vector<double> found;
  for (const TailNode& node : fine) {
    const double after = interpolate(coarse, node.at * (1 + 1e-12))[0];
    const double before =
        node.knot ? interpolate(coarse, node.at * (1 - 1e-12))[0] : after;
    found.push_back(std::max(std::abs(node.tail - after),
                             std::abs(node.tail + node.atom - before)));
  }
  return found;
}

double add_changes(TailNodes& fine, const TailNodes& coarse, double top,
                   double last) {
  const std::vector<double> change = changes(fine, coarse);
  double worst = 0;
  for (std::size_t i = 0; i < fine.size(); ++i) {
    if (fine[i].at > top / 2 && fine[i].at <= top)
      worst = std::max(worst, change[i]);
  }
  const double left =
      worst < last ? std::max(kLeastLeft, 2 * worst / (last + worst)) : 1;
  for (std::size_t i = 0; i < fine.size(); ++i)
    fine[i].error += change[i] * (fine[i].at > top / 2 ? left : 1);
  return worst;
}

double error_near(const TailNodes& nodes, double at) {
  if (nodes.empty()) return 0;
  return std::partition_point(
             nodes.begin(), nodes.end() - 1,
             [at](const TailNode& node) { return node.at < at; })
      ->error;
}

void join(TailNodes& lower, double top, const TailNodes& upper) {
  const double last = lower.back().at;
  for (std::size_t i = 1; i < upper.size(); ++i) {
    const TailNode& node = upper[i];
    if (node.at > top &&
        (node.knot || node.at - last > (node.at - upper[i - 1].at) / 4))
      lower.push_back(node);
  }
}

}  // namespace nefrisk
