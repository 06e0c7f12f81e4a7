#include "total/table.h"

#include <utility>

#include "claim/claim_family.h"
#include "claim/layer.h"
#include "claim/mixture.h"
#include "claim/shifted.h"

namespace nefrisk {
namespace {

// Two lattices agree by chance at some amounts, so an error holds for the nodes
// near it too.
void spread_errors(TailNodes& nodes) {
  const auto spread = [](const TailNode& from, TailNode& to) {
    const double gap = std::abs(to.at - from.at) / std::max(to.at, from.at);
    const double smaller = std::min(1.0, to.tail / from.tail);
    if (smaller > 0)
      to.error =
          std::max(to.error, from.error * smaller * std::exp(-gap / 0.02));
  };
  for (std::size_t i = 1; i < nodes.size(); ++i) spread(nodes[i - 1], nodes[i]);
  for (std::size_t i = nodes.size() - 1; i > 0; --i)
    spread(nodes[i], nodes[i - 1]);
}

// A large total is a usual one plus a few large claims, so its tail falls as a
// power of the excess over the median. That is 0 for a table that stops short
// of the tail.
double origin_of(const TailNodes& nodes) {
  constexpr double kTail = 0.01;
  const auto median =
      std::find_if(nodes.begin(), nodes.end(),
                   [](const TailNode& node) { return node.tail <= 0.5; });
  return nodes.back().tail < kTail && median < nodes.end() - 1 ? median->at : 0;
}

// Past the last node, the tail is a power of the amount less `origin`.
Claim continued(TailNodes nodes, double index, double origin, double greatest) {
  const Claim rest =
      ClaimFamily::named("pareto1").law({index, nodes.back().at - origin});
  const double beyond = std::clamp(nodes.back().tail, 0.0, 0.5);
  for (TailNode& node : nodes) node.tail = (node.tail - beyond) / (1 - beyond);
  for (TailNode& node : nodes) node.atom /= 1 - beyond;
  nodes.back().tail = 0;
  const Claim law =
      mixture({{interpolated(std::move(nodes)), std::log1p(-beyond)},
               {origin > 0 ? shifted(rest, origin) : rest, std::log(beyond)}});
  return greatest < kInf ? paid(law, Payment(0, greatest)) : law;
}

}  // namespace

Table make_table(TailNodes nodes, const Tree& tree, Quality quality) {
  while (nodes.size() > 2 &&
         !(nodes[nodes.size() - 2].tail > 5 * nodes[nodes.size() - 2].error))
    nodes.pop_back();
  // Noise can pass for a digit, but not for long.
  const auto lost =
      std::find_if(nodes.begin() + 1, nodes.end(), [&](const TailNode& node) {
        return node.tail < 1e-6 * nodes[0].tail &&
               !(node.tail > 5 * node.error);
      });
  if (lost != nodes.end()) nodes.erase(lost + 1, nodes.end());
  // However unsure the last tail is, it is no more than the one before.
  const TailNode& before = nodes[nodes.size() - 2];
  nodes.back().error = std::min(nodes.back().error, before.tail + before.error);
  for (TailNode& node : nodes) {
    // A jump within the error is none.
    if (node.atom > node.error || node.at == 0) continue;
    node.tail += std::exchange(node.atom, 0) / 2;
  }
  spread_errors(nodes);

  const TailNode last = nodes.back();
  const double index = tree->tail_index();
  const double origin = origin_of(nodes);
  double slope =
      std::log2(interpolate(nodes, (origin + last.at) / 2)[0] / last.tail);
  if (!(slope > 0 && slope < 100)) slope = 100;
  const double power = index < kInf ? index : std::max(slope, 4.0);
  TailNodes raised = nodes;
  for (TailNode& node : raised)
    node.tail = std::min(1.0, node.tail + node.error);
  const double greatest = tree->greatest_total();
  const std::size_t size = nodes.size();
  // The raised law's far tail falls more slowly, by as much as the slope is
  // unsure, and from further back.
  const double further = std::max(0.0, origin - (last.at - origin) / 2);
  const double unsure =
      index < kInf ? std::min(std::abs(slope - index), index / 8) : power / 8;
  const double whole = std::ceil(power) - 1;
  return {continued(std::move(nodes), power, origin, greatest),
          continued(std::move(raised),
                    std::max(power - unsure, (power + whole) / 2), further,
                    greatest),
          quality, size};
}

}  // namespace nefrisk
