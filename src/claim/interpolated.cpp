#include "claim/interpolated.h"

#include <utility>

namespace nefrisk {
namespace {

// The node that begins the interval of x.
std::size_t node_before(const std::vector<TailNode>& nodes, double x) {
  return std::partition_point(nodes.begin() + 1, nodes.end() - 1,
                              [x](const TailNode& n) { return n.at <= x; }) -
         nodes.begin() - 1;
}

// The polynomial on one interval, in Newton's form.
class Piece {
 public:
  Piece(const std::vector<TailNode>& nodes, std::size_t i) {
    std::size_t first = i;
    std::size_t last = i + 1;
    for (int round = 0; round < 2; ++round) {
      if (last - first < 3 && first > 0 && !nodes[first].knot) --first;
      if (last - first < 3 && last + 1 < nodes.size() && !nodes[last].knot)
        ++last;
    }
    size_ = last - first + 1;
    // In a unit of its own, so that no difference underflows.
    per_ = 1 / (nodes[i + 1].at - nodes[i].at);
    for (std::size_t k = 0; k < size_; ++k) {
      const TailNode& node = nodes[first + k];
      at_[k] = node.at;
      terms_[k] = node.tail + (k > 0 ? node.atom : 0);
    }
    for (std::size_t order = 1; order < size_; ++order) {
      for (std::size_t k = size_ - 1; k >= order; --k)
        terms_[k] =
            (terms_[k] - terms_[k - 1]) / ((at_[k] - at_[k - order]) * per_);
    }
  }

  std::array<double, 2> operator()(double x) const {
    double value = 0;
    double slope = 0;
    for (std::size_t k = size_; k > 0; --k) {
      const double gap = (x - at_[k - 1]) * per_;
      slope = slope * gap + value;
      value = value * gap + terms_[k - 1];
    }
    return {value, slope * per_};
  }

 private:
  std::size_t size_;
  double per_;
  std::array<double, 4> at_{}, terms_{};
};

class Interpolated final : public ClaimLaw {
 public:
  explicit Interpolated(std::vector<TailNode> nodes)
      : nodes_(std::move(nodes)) {
    // The nodes are left with the continuous part, which must never rise.
    std::vector<Atom> atoms;
    double beyond = 0;
    double survival = 0;
    for (auto node = nodes_.rbegin(); node != nodes_.rend(); ++node) {
      if (node->tail - beyond > survival + 1e-13 * node->tail)
        survival = std::min(node->tail, 1.0) - beyond;
      node->tail = survival;
      const double atom = std::min(node->atom, 1 - beyond - survival);
      if (atom > 0 && node->at > 0) {
        atoms.push_back({node->at, atom});
        beyond += atom;
      }
      node->atom = 0;
    }
    atoms.push_back({0, 1 - beyond - survival});
    while (nodes_.size() > 2 && nodes_[nodes_.size() - 2].tail == 0)
      nodes_.pop_back();
    set_atoms(std::move(atoms));
  }

  double survival(double y) const override {
    if (y >= nodes_.back().at) return 0;
    const std::size_t i = node_before(nodes_, y);
    return within(i, Piece(nodes_, i)(y)[0]);
  }
  double density(double y) const override {
    if (y >= nodes_.back().at) return 0;
    return std::max(0.0, -interpolate(nodes_, y)[1]);
  }
  double log_survival(double y) const override { return std::log(survival(y)); }
  double log_density(double y) const override { return std::log(density(y)); }
  Intervals range() const override {
    return nodes_[0].tail > 0 ? Intervals(0, nodes_.back().at) : Intervals();
  }

  // By bisection between two nodes, unless an atom may hold the quantile.
  double upper_quantile(double u) const override {
    if (!atoms().empty()) return ClaimLaw::upper_quantile(u);
    if (u >= nodes_[0].tail) return 0;
    const std::size_t i =
        std::partition_point(nodes_.begin(), nodes_.end() - 1,
                             [u](const TailNode& n) { return n.tail > u; }) -
        nodes_.begin() - 1;
    const Piece piece(nodes_, i);
    double low = nodes_[i].at, high = nodes_[i + 1].at;
    while (high - low > 1e-12 * high && high > kTiny) {
      const double middle = (low + high) / 2;
      (piece(middle)[0] > u ? low : high) = middle;
    }
    return high;
  }

  void integrate_survival(double from, double to, double less,
                          const Visitor& add) const override {
    const double offset = std::sqrt(0.6);  // Gauss's rule with three points
    for (std::size_t i = node_before(nodes_, from);
         i + 1 < nodes_.size() && nodes_[i].at < to; ++i) {
      const double low = std::max(from, nodes_[i].at);
      const double half = (std::min(to, nodes_[i + 1].at) - low) / 2;
      if (!(half > 0)) continue;
      const Piece piece(nodes_, i);
      for (const double side : {-1.0, 0.0, 1.0}) {
        const double y = low + half * (1 + side * offset);
        add(y,
            half * (side == 0 ? 8 : 5) / 9 * (within(i, piece(y)[0]) - less));
      }
    }
  }

 private:
  double within(std::size_t i, double value) const {
    return std::clamp(value, nodes_[i + 1].tail, nodes_[i].tail);
  }

  std::vector<TailNode> nodes_;
};

}  // namespace

std::array<double, 2> interpolate(const std::vector<TailNode>& nodes,
                                  double x) {
  return Piece(nodes, node_before(nodes, x))(x);
}

Claim interpolated(std::vector<TailNode> nodes) {
  return std::make_shared<Interpolated>(std::move(nodes));
}

}  // namespace nefrisk
