#include "numeric/block_sum.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "numeric/log_space.h"

namespace nefrisk {
namespace {

constexpr int kDirectPower = 4;       // blocks up to 2^4 are added term by term
constexpr int kContinuousPower = 54;  // from here on the rules no longer change

// Nodes in [-1/2, 1/2], as shares of the block length; weights add up to 1.
struct Rule {
  std::vector<double> nodes;
  std::vector<double> weights;
};

// The zeros of p_n, where p_{k+1} = x p_k - beta_k p_{k-1}, by Sturm bisection.
std::vector<double> zeros(const std::vector<double>& beta) {
  const auto count_below = [&beta](double x) {
    std::size_t below = 0;
    double ratio = 1;
    for (const double b : beta) {
      ratio = x - b / (ratio == 0 ? kTiny : ratio);
      if (ratio >= 0) ++below;
    }
    return below;
  };
  std::vector<double> found(beta.size());
  for (std::size_t i = 0; i < (beta.size() + 1) / 2; ++i) {
    double low = -0.5;
    double high = 0.5;
    for (int step = 0; step < 56; ++step) {
      const double middle = (low + high) / 2;
      (count_below(middle) > i ? high : low) = middle;
    }
    found[i] = low;
    found[beta.size() - 1 - i] = -low;
  }
  return found;
}

// With `ends`, a Lobatto rule whose outer nodes are the first and last integer.
Rule make_rule(std::size_t points, double length, bool ends) {
  std::vector<double> beta(points, 0.0);
  for (std::size_t k = 1; k < points; ++k) {
    const double k2 = square(static_cast<double>(k));
    beta[k] = (1 - k2 / square(length)) * k2 / (4 * (4 * k2 - 1));
  }
  if (ends) {
    const double end = 0.5 - 0.5 / length;
    double ratio = end;
    for (std::size_t k = 1; k + 1 < points; ++k) ratio = end - beta[k] / ratio;
    beta.back() = end * ratio;
  }
  Rule rule{zeros(beta), {}};
  for (const double x : rule.nodes) {
    double previous = 0;
    double current = 1;
    double squares = 1;
    for (std::size_t k = 1; k < points; ++k) {
      const double next = (x * current - std::sqrt(beta[k - 1]) * previous) /
                          std::sqrt(beta[k]);
      previous = current;
      current = next;
      squares += square(next);
    }
    rule.weights.push_back(1 / squares);
  }
  return rule;
}

// The Lobatto rule checks the Gauss rule; it sees a step at the block's edge.
struct RulePair {
  Rule gauss;
  Rule lobatto;
};

const RulePair& rules(int power) {
  static const auto table = [] {
    std::array<RulePair, kContinuousPower + 1> made;
    for (int p = kDirectPower + 1; p <= kContinuousPower; ++p) {
      const double length = std::ldexp(1.0, p);
      made[p] = {make_rule(12, length, false), make_rule(10, length, true)};
    }
    return made;
  }();
  return table[std::min(power, kContinuousPower)];
}

}  // namespace

double block_length(double first, const std::vector<Landmark>& landmarks) {
  double length = kHuge;
  for (const Landmark& mark : landmarks) {
    const double room =
        mark.at <= first ? first - mark.at : (mark.at - first) / 2;
    length = std::min(length, std::max(room, mark.width));
  }
  return std::ldexp(1.0, std::ilogb(std::max({length, 1.0, first * 0x1p-44})));
}

Integral block_sum(const Function& f, double first, double stride,
                   double length, double relative, double floor) {
  struct Block {
    double first;
    int power;
  };
  std::vector<Block> pending{{first, std::ilogb(length)}};
  Integral total;
  for (int splits_left = 200; !pending.empty();) {
    const Block block = pending.back();
    pending.pop_back();
    if (block.power <= kDirectPower) {
      for (int k = 0; k < 1 << block.power; ++k) {
        total.value += f(block.first + stride * k);
      }
      continue;
    }
    const double terms = std::ldexp(1.0, block.power);
    const auto apply = [&](const Rule& rule) {
      double sum = 0;
      for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
        const double offset = terms * (rule.nodes[i] + 0.5) - 0.5;
        sum += rule.weights[i] * f(block.first + stride * offset);
      }
      return sum * terms;
    };
    const double sum = apply(rules(block.power).gauss);
    const double error = std::abs(sum - apply(rules(block.power).lobatto));
    if (error > std::max(floor, relative * std::max(sum, total.value)) &&
        splits_left > 0) {
      --splits_left;
      pending.push_back({block.first + stride * terms / 2, block.power - 1});
      pending.push_back({block.first, block.power - 1});
    } else {
      total.value += sum;
      total.error += error;
    }
  }
  return total;
}

}  // namespace nefrisk
