// Jobs shared among threads, with progress and cancellation.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

namespace seirc {

class Jobs {
 public:
  explicit Jobs(std::size_t count) : count_(count) {}

  std::optional<std::size_t> take() {
    const std::size_t job = next_.fetch_add(1, std::memory_order_relaxed);
    return job < count_ && !cancelled() ? std::optional(job) : std::nullopt;
  }
  std::size_t count() const { return count_; }

  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }
  bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }

  void advance(double jobs) { done_.fetch_add(std::int64_t(jobs * unit), std::memory_order_relaxed); }
  double done() const { return double(done_.load(std::memory_order_relaxed)) / unit; }

 private:
  static constexpr double unit = 1 << 30;
  std::size_t count_;
  std::atomic<bool> cancelled_ = false;
  alignas(64) std::atomic<std::size_t> next_ = 0;  // away from the flag, which workers read often
  std::atomic<std::int64_t> done_ = 0;
};

// Runs `work` on up to `threads` new threads, while the caller runs `poll` a few times a second.
// An exception from either cancels the jobs, and is rethrown once every thread has ended.
// There is no standing pool: it would be dead in a forked child.
void run_on_threads(Jobs& jobs, int threads, const std::function<void()>& work,
                    const std::function<void()>& poll);

}  // namespace seirc
