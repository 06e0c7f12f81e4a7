#include "numeric/workers.h"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

namespace nefrisk {
namespace {

constexpr std::chrono::milliseconds kPollInterval{100};

struct Stopped : std::exception {};

}  // namespace

Workers::Workers(std::size_t threads, std::function<void(double)> poll)
    : threads_(std::max<std::size_t>(threads, 1)), poll_(std::move(poll)) {}

void Workers::checkpoint() {
  if (stopped_) throw Stopped();
  if (std::this_thread::get_id() != owner_) return;
  const Clock::time_point now = Clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  poll_(progress_);
}

void Workers::run(std::size_t tasks,
                  const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> next{0};
  std::mutex mutex;
  std::condition_variable ended;
  std::size_t finished = 0;
  std::exception_ptr failure;

  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex);
      if (!failure) failure = std::current_exception();
      stopped_ = true;
    }
  };
  const auto work = [&] {
    for (std::size_t i = next++; i < tasks; i = next++) {
      checkpoint();
      task(i);
    }
  };

  std::vector<std::thread> helpers;
  helpers.reserve(std::min(threads_, tasks));
  try {
    while (helpers.size() + 1 < std::min(threads_, tasks)) {
      helpers.emplace_back([&] {
        guarded(work);
        const std::lock_guard<std::mutex> lock(mutex);
        ++finished;
        ended.notify_one();
      });
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give; fewer give the same result.
    threads_ = helpers.size() + 1;
  }
  guarded(work);
  guarded([&] {
    std::unique_lock<std::mutex> lock(mutex);
    const auto all_done = [&] { return finished == helpers.size(); };
    while (!ended.wait_for(lock, kPollInterval, all_done)) {
      lock.unlock();
      checkpoint();
      lock.lock();
    }
  });
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace nefrisk
