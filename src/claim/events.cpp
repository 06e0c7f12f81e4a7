#include "claim/events.h"

#include <utility>

#include "claim/claim_family.h"
#include "claim/empirical.h"
#include "claim/event_cells.h"
#include "claim/layer.h"
#include "claim/mixture.h"
#include "numeric/incomplete_beta.h"
#include "random/variates.h"

namespace nefrisk {
namespace {

// Up to so many events with a deviation are kept as a mixture.
constexpr std::size_t kMostMixed = 12;
// The relative error aimed for, and the share of the whole rate below which
// tails are held only to it.
constexpr double kAim = 3e-7, kLeastTail = 1e-12;
// The table starts at this share of the least mean loss, and ends by this
// multiple of the greatest.
constexpr double kLeastShare = 1e-8, kMostMultiple = 1e12;
// To sixteen digits, a gamma law is a beta law on so many times its mean.
constexpr double kGammaRange = 1e20;
// The events of one task.
constexpr std::size_t kChunk = 4096;

Claim law_of(const Event& event) {
  const auto [a, b] = event.shapes();
  return b < kInf ? ClaimFamily::named("beta").law({a, b, event.most})
                  : ClaimFamily::named("gamma").law(
                        {event.mean, square(event.deviation)});
}

// The continuous part of what is paid on an event's loss.
class PaidLoss {
 public:
  // Adds the other part to `atoms`.
  PaidLoss(const Event& event, Payment payment, std::vector<Atom>& atoms)
      : event_{event.rate, event.mean, event.deviation,
               std::min(event.most, kGammaRange * event.mean)},
        shapes_(event_.shapes()),
        tails_(shapes_[0], shapes_[1], kAim / 1000),
        pay_(std::move(payment)),
        unpaid_(pay_.stretches().size()) {
    double next = 0;  // the tail where the stretch above starts
    double unpaid = 0;
    for (std::size_t i = unpaid_.size(); i > 0; --i) {
      const Payment::Stretch& s = pay_.stretches()[i - 1];
      const double gap = std::max(gross(s.to()).tail - next, 0.0);
      if (gap > 0) atoms.push_back({s.end(), event.rate * gap});
      unpaid_[i - 1] = unpaid += gap;
      next = gross(s.from).tail;
    }
    if (next < 1) atoms.push_back({0, event.rate * (1 - next)});
    rate = event.rate * std::max(next - unpaid, 0.0);
  }

  // The rate of payments above an amount, with its derivatives.
  EventCells::Point operator()(double amount) const {
    const Payment::Stretch* s = pay_.past(amount);
    if (s == nullptr) return {};
    const double loss = s->amount(amount);
    const auto [tail, density, log_slope] = gross(loss);
    const double rise = amount / s->rate;
    const double slope = -event_.rate * density * rise;
    return {event_.rate *
                std::max(tail - unpaid_[s - pay_.stretches().data()], 0.0),
            slope, slope * (1 + log_slope * rise)};
  }

  double rate;  // of that part

 private:
  struct Gross {
    double tail, density = 0, log_slope = 0;
  };
  Gross gross(double loss) const {
    if (!(loss > 0 && loss < event_.most)) return {loss > 0 ? 0.0 : 1.0};
    const double left = event_.most - loss;
    const double x = loss / event_.most, y = left / event_.most;
    const double log_kernel = tails_.log_kernel(x, y);
    // Nothing so faint counts, and the fraction is then not needed.
    const double kernel = log_kernel > -45 ? std::exp(log_kernel) : 0;
    return {tails_.upper_tail(x, y, kernel), kernel / (loss * y),
            (shapes_[0] - 1) / loss - (shapes_[1] - 1) / left};
  }

  Event event_;
  std::array<double, 2> shapes_;
  IncompleteBeta tails_;
  Payment pay_;
  // For each stretch, the mass above it that lies in no stretch.
  std::vector<double> unpaid_;
};

// The continuous part of the events with these indices, as one component.
Component tabulated(const std::vector<Event>& events,
                    const std::vector<std::size_t>& varying,
                    const std::function<Payment(std::size_t)>& paid,
                    std::vector<Atom>& atoms, Workers& workers) {
  // A first guess of G: what would be paid if each loss were its mean.
  std::vector<Atom> means;
  double all = 0, least = kInf, most = 0;
  for (const std::size_t i : varying) {
    const Payment payment = paid(i);
    const Event& event = events[i];
    means.push_back({payment(event.mean), event.rate});
    all += event.rate;
    const double scale = payment.steepest() * event.mean;
    if (scale > 0) least = std::min({least, scale, payment.most()});
    most = std::max(most,
                    payment(std::min(event.most, kMostMultiple * event.mean)));
  }
  const EventCells empty(std::min(least, kHuge) * kLeastShare, most * 1.01);
  const std::vector<double> roots =
      empty.roots_of(Empirical(std::move(means)), all);

  struct Chunk {
    EventCells cells;
    std::vector<Atom> atoms{};
    double rate = 0;
  };
  std::vector<Chunk> chunks((varying.size() + kChunk - 1) / kChunk, {empty});
  workers.run(chunks.size(), [&](std::size_t task) {
    Chunk& own = chunks[task];
    for (std::size_t k = task * kChunk;
         k < std::min(varying.size(), (task + 1) * kChunk); ++k) {
      const Event& event = events[varying[k]];
      const PaidLoss loss(event, paid(varying[k]), own.atoms);
      own.rate += loss.rate;
      if (loss.rate > 0)
        own.cells.add(std::cref(loss),
                      {kAim, std::sqrt(event.rate), kLeastTail * all, &roots});
    }
    workers.set_progress(static_cast<double>(task) /
                         static_cast<double>(chunks.size()));
  });
  Chunk sum{empty};
  for (const Chunk& own : chunks) {
    sum.cells.add(own.cells);
    sum.rate += own.rate;
    atoms.insert(atoms.end(), own.atoms.begin(), own.atoms.end());
  }
  return {sum.rate > 0 ? sum.cells.law(sum.rate) : nullptr, std::log(sum.rate)};
}

}  // namespace

std::array<double, 2> Event::shapes() const {
  const double shape = square(mean / deviation);
  if (most == kInf) return {shape, kInf};
  const double a = shape - (shape + 1) * mean / most;
  return {a, a * (most - mean) / mean};
}

double Event::draw(Stream& stream) const {
  if (fixed()) return mean;
  const auto [a, b] = shapes();
  return b < kInf ? most * draw_beta(a, b, stream)
                  : mean / a * draw_gamma(a, stream);
}

Claim event_law(const std::vector<Event>& events,
                const std::function<Payment(std::size_t)>& paid,
                Workers& workers) {
  std::vector<Atom> atoms;
  std::vector<std::size_t> varying;
  for (std::size_t i = 0; i < events.size(); ++i) {
    if (!(events[i].rate > 0)) continue;
    if (events[i].fixed()) {
      atoms.push_back({paid(i)(events[i].mean), events[i].rate});
    } else {
      varying.push_back(i);
    }
  }
  std::vector<Component> parts;
  if (varying.size() > kMostMixed) {
    parts.push_back(tabulated(events, varying, paid, atoms, workers));
  } else {
    for (const std::size_t i : varying) {
      const Claim law = law_of(events[i]);
      parts.push_back({paid(i) == Payment() ? law : nefrisk::paid(law, paid(i)),
                       std::log(events[i].rate)});
    }
  }
  double rate = 0;
  for (const Atom& atom : atoms) rate += atom.mass;
  if (rate > 0)
    parts.push_back(
        {std::make_shared<Empirical>(std::move(atoms)), std::log(rate)});
  return mixture(parts);
}

}  // namespace nefrisk
