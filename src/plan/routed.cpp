#include "plan/routed.h"

#include <utility>

#include "numeric/error.h"
#include "total/sampled.h"

namespace nefrisk {
namespace {

// The far tails: beyond this share of the losses, and below this probability.
constexpr double kFarUpper = 1e-5, kFarLower = 1e-3;
constexpr double kTwoDigits = 0.01;
// A sampled tail has about this many times the error of a sampled quantile.
constexpr double kTailErrors = 5;

bool known(const LogValue& answer) { return !std::isnan(answer.log); }
bool known(const Approximation& answer) { return !std::isnan(answer.value); }

class Routed final : public Answers {
 public:
  Routed(std::vector<Attempt> attempts, double enough, Quality& quality,
         std::function<LogValue()> mean)
      : attempts_(std::move(attempts)),
        states_(attempts_.size()),
        enough_(enough),
        quality_(&quality),
        mean_(std::move(mean)) {}

  Route route() const override { return quality_->route; }
  double target(double log_value) const override {
    return alone() ? states_[0].answers->target(log_value) : 1e-6;
  }
  double quantile_target() const override {
    return alone() ? states_[0].answers->quantile_target() : 1e-6;
  }

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override {
    return ask<LogValue>(x, kTailErrors,
                         [lower](Answers& own, const auto& some) {
                           return own.tails(some, lower);
                         });
  }
  // A sampled density is never better than two digits.
  std::vector<LogValue> densities(const std::vector<double>& x) override {
    return ask<LogValue>(x, kInf, [](Answers& own, const auto& some) {
      return own.densities(some);
    });
  }
  std::vector<LogValue> layers(const std::vector<Layer>& layers) override {
    const auto whole = [this](Layer layer) {
      return mean_ && layer.retention == 0 && layer.limit == kInf;
    };
    std::vector<LogValue> found(layers.size());
    if (!std::all_of(layers.begin(), layers.end(), whole)) {
      found = ask<LogValue>(layers, kTailErrors,
                            [this](Answers& own, const auto& some) {
                              return premiums(own, some);
                            });
    }
    for (std::size_t i = 0; i < layers.size(); ++i) {
      if (whole(layers[i])) found[i] = mean_();
    }
    return found;
  }
  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override {
    return ask<Approximation>(levels, 1, [](Answers& own, const auto& some) {
      return own.quantiles(some);
    });
  }
  std::vector<Approximation> contributions(Level level) override {
    return ask_parts<Approximation>(
        level, [level](Answers& own) { return own.contributions(level); });
  }
  std::vector<LogValue> means_beyond(double x) override {
    return ask_parts<LogValue>(
        x, [x](Answers& own) { return own.means_beyond(x); });
  }

 private:
  struct State {
    std::unique_ptr<Answers> answers;
    Quality quality;
    bool used = false;
  };
  // The parts' answers to one question stand or fall together.
  template <class Answer>
  struct Parts {
    std::vector<Answer> each;
    double error = kInf;

    friend bool known(const Parts& parts) { return !parts.each.empty(); }
  };

  // Much of a heavy tail's premium lies past the end of any table, and a mean
  // is often known better than the law. A layer is then better found as the
  // mean less what lies below and above it.
  std::vector<LogValue> premiums(Answers& own,
                                 const std::vector<Layer>& layers) {
    std::vector<LogValue> found = own.layers(layers);
    const double bearable =
        states_[0].quality.years > 0 ? kTwoDigits : kTabled.target;
    for (std::size_t i = 0; i < layers.size(); ++i) {
      const auto [retention, limit] = layers[i];
      const bool inner = retention > 0 && limit < kInf;
      // A bound may be enough, where the layer is one piece of many.
      if (inner && found[i].error == kInf) {
        const LogValue most = premiums(own, {{retention, kInf}})[0];
        if (most.log < kInf)
          found[i] = better(found[i], {most.log, 1 + most.error});
      }
      if (inner || !mean_ || !(found[i].error > bearable)) continue;
      const Layer rest =
          limit < kInf ? Layer{limit, kInf} : Layer{0, retention};
      found[i] = better(found[i], subtract(mean_(), own.layers({rest})[0]));
    }
    return found;
  }

  bool alone() const {
    return states_[0].answers &&
           std::none_of(states_.begin() + 1, states_.end(),
                        [](const State& state) { return state.used; });
  }

  // Gives nothing if the attempt is past the cap on memory, and not the last.
  template <class Ask>
  std::invoke_result_t<Ask, Answers&> attempt(std::size_t i, Ask ask) {
    try {
      State& state = states_[i];
      if (!state.answers) state.answers = attempts_[i].make(state.quality);
      return ask(*state.answers);
    } catch (const nefrisk_too_large& error) {
      if (i + 1 == states_.size()) throw nefrisk_error(error.what());
      return {};
    }
  }

  bool far(Level level) {
    const auto zero =
        attempt(0, [](Answers& own) { return own.tails({0}, false); });
    return level.log_lower < std::log(kFarLower) ||
           level.log_upper <
               std::log(kFarUpper) + (zero.empty() ? 0 : zero[0].log);
  }
  bool far(Layer layer) {
    return far(layer.retention > 0 ? layer.retention : layer.limit);
  }
  bool far(double x) {
    if (!near_) {
      near_.emplace(attempt(0, [](Answers& own) {
        const double log_upper =
            std::log(kFarUpper) + own.tails({0}, false)[0].log;
        return own.quantiles({{std::log(kFarLower), std::log1p(-kFarLower), 0},
                              {log1m_exp(log_upper), log_upper, 0}});
      }));
    }
    // No lattice resolves amounts that are tiny beside the others.
    return !near_->empty() &&
           (x < std::max((*near_)[0].value, 1e-9 * (*near_)[1].value) ||
            x > (*near_)[1].value);
  }
  // Does it rest on the bulk of the law? So may two far questions: the chance
  // of no loss, and a mean with a high limit.
  bool central(Level level) { return !far(level); }
  bool central(Layer layer) {
    return !far(layer) ||
           (layer.retention == 0 && layer.limit > (*near_)[1].value);
  }
  bool central(double x) {
    return !far(x) || (x == 0 && (*near_)[0].value == 0);
  }

  // `errors` is how many times a sampled quantile's error these would have.
  template <class Answer, class Input, class Ask>
  std::vector<Answer> ask(const std::vector<Input>& inputs, double errors,
                          Ask question) {
    std::vector<Answer> found =
        attempt(0, [&](Answers& own) { return question(own, inputs); });
    const bool refused = found.size() < inputs.size();
    if (!refused) use(0);
    found.resize(inputs.size(), lost<Answer>());
    // More sampling would not mend what sampling left unsure.
    const double least = states_[0].quality.years > 0 ? 1
                         : enough_ > 0                ? kTwoDigits
                                                      : 0;
    for (std::size_t i = 1; i < attempts_.size(); ++i) {
      const Attempt::For misses = attempts_[i].misses;
      const bool all = misses == Attempt::For::kAll;
      const double bearable = all || misses == Attempt::For::kFarTails
                                  ? std::max(1e-6, states_[0].quality.target)
                              : misses == Attempt::For::kLost
                                  ? kTwoDigits
                                  : std::min(errors * kSampledAim, 1.0);
      std::vector<std::size_t> places;
      std::vector<Input> rest;
      for (std::size_t k = 0; k < inputs.size(); ++k) {
        if (found[k].error <= std::max(bearable, least)) continue;
        const bool open = all || (refused && !known(found[k]));
        if (!open && !(misses == Attempt::For::kFarTails ? far(inputs[k])
                                                         : central(inputs[k])))
          continue;
        places.push_back(k);
        rest.push_back(inputs[k]);
      }
      if (rest.empty()) continue;
      const std::vector<Answer> others =
          attempt(i, [&](Answers& own) { return question(own, rest); });
      for (std::size_t k = 0; k < others.size(); ++k) {
        Answer& own = found[places[k]];
        if (!known(others[k])) continue;
        const bool closer = !(known(own) && own.error <= others[k].error);
        // An answer that lacks two digits stands if sampling is no closer, but
        // is then held only to what sampling is.
        if (closer || (own.error >= kTwoDigits && states_[i].quality.years > 0))
          use(i);
        if (closer) own = others[k];
      }
    }
    return found;
  }

  template <class Answer, class Input, class Ask>
  std::vector<Answer> ask_parts(Input input, Ask question) {
    const auto together = [&](Answers& own, const auto& /*inputs*/) {
      Parts<Answer> parts{question(own), 0};
      for (const Answer& part : parts.each) {
        const bool sound = known(part) && !std::isnan(part.error);
        parts.error = sound ? std::max(parts.error, part.error) : kInf;
      }
      return std::vector{parts};
    };
    return ask<Parts<Answer>>(std::vector{input}, kTailErrors, together)[0]
        .each;
  }

  template <class Answer>
  static Answer lost() {
    if constexpr (std::is_same_v<Answer, LogValue> ||
                  std::is_same_v<Answer, Approximation>) {
      return {kNaN, kInf};
    } else {
      return {};
    }
  }
  void use(std::size_t i) {
    states_[i].used = true;
    quality_->add(states_[i].quality);
    quality_->add({states_[i].answers->route()});
  }

  std::vector<Attempt> attempts_;
  std::vector<State> states_;
  double enough_;
  Quality* quality_;
  std::function<LogValue()> mean_;
  // The quantiles at which the far tails start, once they are wanted.
  std::optional<std::vector<Approximation>> near_;
};

}  // namespace

std::unique_ptr<Answers> routed(std::vector<Attempt> attempts, double enough,
                                Quality& quality,
                                std::function<LogValue()> mean) {
  return std::make_unique<Routed>(std::move(attempts), enough, quality,
                                  std::move(mean));
}

}  // namespace nefrisk
