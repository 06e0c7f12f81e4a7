// An event table whose lines are told apart. Its one child is the segment of
// the events' whole losses, which stands in for it wherever they are not.
#include <utility>

#include "count/count_family.h"
#include "model/kinds.h"

namespace nefrisk {
namespace {

// `key` must tell the events and their payments from any others.
Tree segment_of_events(const std::vector<Event>& events,
                       const std::function<Payment(std::size_t)>& paid,
                       std::uint64_t key, std::size_t part, Workers& workers) {
  double rate = 0;
  for (const Event& event : events) rate += event.rate;
  if (rate == 0) return no_loss(part);
  const Claim law =
      kept_claim(key, [&] { return event_law(events, paid, workers); });
  return segment_tree({CountFamily::named("poisson").law(kInf, rate), law},
                      part, key);
}

Payment in_full(std::size_t /*event*/) { return Payment(); }

class Events final : public Node {
 public:
  Events(const Tree& whole, std::shared_ptr<const EventTable> own)
      : Node({whole}), table(std::move(own)) {
    traits_.covered = traits_.shared = true;
    traits_.flat = traits_.additive = traits_.fluid = false;
    traits_.last_part = traits_.part + table->lines - 1;
    for (const double share : table->shares)
      traits_.key = with_number(traits_.key, share);
  }

  Tree over(std::vector<Tree> /*children*/) const override {
    return shared_from_this();
  }

  // The events are laid end to end by their rates, from the largest down, and
  // occur at the points of a Poisson process along them.
  double draw(Year& year, YearContext context) const override {
    const std::vector<Stretch>& order = order_.get([this] { return ranked(); });
    const Place start = year.next;
    const std::size_t lines = table->lines;
    if (!context.owned) std::fill_n(&year.parts[traits_.part], lines, 0.0);
    double total = 0, place = 0;
    for (std::size_t k = 0;; ++k) {
      const double chance = k == 0 ? year.leading_chance()
                            : k < Place::kSegmentChances
                                ? year.draw_chance()
                                : year.stream->uniform();
      place -= std::log1p(-chance) / context.exposure;
      if (!(place < order.back().end)) break;
      const std::size_t i = std::partition_point(order.begin(), order.end(),
                                                 [place](const Stretch& own) {
                                                   return own.end <= place;
                                                 })
                                ->event;
      const double loss = context.scale * table->events[i].draw(*year.stream);
      for (std::size_t j = 0; j < lines; ++j) {
        const double own = loss * table->shares[i * lines + j];
        if (context.owned) {
          year.owned.push_back(
              {own, traits_.part + j, j == 0 ? Owned::kClaim : Owned::kMore});
        } else {
          year.parts[traits_.part + j] += own;
        }
      }
      total += loss;
      year.work += 20 + static_cast<double>(lines);
    }
    year.next = start + traits_.size;
    return total;
  }

  // The share of event i that falls on some parts.
  template <class Among>
  double share(std::size_t i, Among among) const {
    double sum = 0;
    bool all = true;
    for (std::size_t j = 0; j < table->lines; ++j) {
      const double own = table->shares[i * table->lines + j];
      sum += among(traits_.part + j) ? own : 0;
      all = all && (among(traits_.part + j) || own == 0);
    }
    return all ? 1 : sum;
  }

  const std::shared_ptr<const EventTable> table;

 private:
  struct Stretch {
    std::size_t event;
    double end;
  };
  std::unique_ptr<std::vector<Stretch>> ranked() const {
    auto order = std::make_unique<std::vector<Stretch>>();
    for (const Event& event : table->events)
      order->push_back({order->size(), event.mean + event.deviation});
    std::stable_sort(
        order->begin(), order->end(),
        [](const Stretch& a, const Stretch& b) { return a.end > b.end; });
    double sum = 0;
    for (Stretch& own : *order) own.end = sum += table->events[own.event].rate;
    return order;
  }
  Tree own_parts(const Parts& wanted, std::size_t part) const override {
    for (std::size_t j = traits_.part; j <= traits_.last_part; ++j) {
      if (!has(wanted, j))
        return event_total(shared_from_this(), {{}, true}, wanted, part);
    }
    return child()->whole(part);
  }

  Lazy<std::vector<Stretch>> order_;
};

const Events& events_of(const Tree& tree) {
  return dynamic_cast<const Events&>(*tree);
}

}  // namespace

Tree events_tree(std::shared_ptr<const EventTable> table, std::size_t part) {
  Tree whole = segment_of_events(table->events, in_full, table->key, part,
                                 *table->workers);
  if (table->lines == 1) return whole;
  if (!table->events.empty())
    return std::make_shared<Events>(whole, std::move(table));
  std::vector<Tree> lines;
  while (lines.size() < table->lines)
    lines.push_back(no_loss(part + lines.size()));
  return sum_tree(std::move(lines));
}

bool is_events(const Tree& tree) {
  return dynamic_cast<const Events*>(tree.get()) != nullptr;
}

Tree event_total(const Tree& events, const Programme& programme,
                 const Parts& wanted, std::size_t part) {
  const Events& node = events_of(events);
  const auto is_wanted = [&](std::size_t j) { return has(wanted, j); };
  const auto paid = [&](std::size_t i) {
    std::vector<Payment::Multiple> terms{
        {programme.net ? node.share(i, is_wanted) : 0, Payment()}};
    for (const Treaty& treaty : programme.treaties) {
      const double seen =
          node.share(i, [&](std::size_t j) { return has(treaty.covers, j); });
      const double own = node.share(i, [&](std::size_t j) {
        return has(treaty.covers, j) && is_wanted(j);
      });
      if (own == 0) continue;
      terms.push_back(
          {(programme.net ? -own : own) / seen * treaty.term.annual.rate_at(0),
           treaty.term.each.after(Payment::share(seen))});
    }
    return Payment::sum(terms);
  };
  // An event that spares the wanted lines is left out.
  std::vector<Event> hits = node.table->events;
  for (std::size_t i = 0; i < hits.size(); ++i) {
    if (node.share(i, is_wanted) == 0) hits[i].rate = 0;
  }
  return segment_of_events(hits, paid,
                           with_programme(events, programme, wanted), part,
                           *node.table->workers);
}

Tree thinned_events(const Tree& events) {
  const Events& node = events_of(events);
  const EventTable& table = *node.table;
  std::vector<Tree> lines;
  for (std::size_t j = 0; j < table.lines; ++j) {
    std::vector<Event> own = table.events;
    for (std::size_t i = 0; i < own.size(); ++i)
      own[i].rate *= table.shares[i * table.lines + j];
    lines.push_back(segment_of_events(
        own, in_full, with_number(node.traits().key, static_cast<double>(j)),
        node.traits().part + j, *table.workers));
  }
  return sum_tree(std::move(lines));
}

}  // namespace nefrisk
