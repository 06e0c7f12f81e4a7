// Threads that live for one call. No pool survives it, so a process forked
// between calls, as by parallel::mclapply(), starts clean; OpenMP's would hang.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <thread>
#include <vector>

namespace nefrisk {

class Workers {
 public:
  // `poll(fraction done)` runs on the constructing thread alone, a few times a
  // second. It may throw to end the work.
  Workers(std::size_t threads, std::function<void(double)> poll);

  // Runs task(0), ..., task(tasks - 1) in any order. The first exception stops
  // the other tasks and is rethrown here once every thread has ended.
  void run(std::size_t tasks, const std::function<void(std::size_t)>& task);

  // For long loops on any thread: throws if the work should stop.
  void checkpoint();

  // Only work that knows how much is left says so; until then the fraction is
  // NaN. It is that of the current stage, one of some that count the same.
  void set_progress(double fraction) {
    progress_ = (stage_ + fraction) / stages_;
  }
  void begin_stage(std::size_t stage, std::size_t stages) {
    stage_ = static_cast<double>(stage);
    stages_ = static_cast<double>(stages);
  }

  // Runs task(i) for each i below `size`, in batches that repay a thread.
  template <class Task>
  void for_each(std::size_t size, std::size_t batch, Task task) {
    run((size + batch - 1) / batch, [&](std::size_t index) {
      const std::size_t end = std::min(size, (index + 1) * batch);
      for (std::size_t i = index * batch; i < end; ++i) {
        checkpoint();
        task(i);
      }
    });
  }

  // The values of answer(input), in such batches.
  template <class Input, class Answer>
  auto map(const std::vector<Input>& inputs, std::size_t batch, Answer answer) {
    std::vector<decltype(answer(inputs[0]))> answers(inputs.size());
    for_each(inputs.size(), batch,
             [&](std::size_t i) { answers[i] = answer(inputs[i]); });
    return answers;
  }

 private:
  using Clock = std::chrono::steady_clock;

  std::size_t threads_;
  std::function<void(double)> poll_;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point last_poll_ = Clock::now();
  std::atomic<bool> stopped_{false};
  std::atomic<double> progress_{std::numeric_limits<double>::quiet_NaN()};
  double stage_ = 0, stages_ = 1;
};

}  // namespace nefrisk
