#include "runtime/threads.hpp"

#include <algorithm>
#include <chrono>
#include <future>
#include <new>
#include <system_error>
#include <vector>

namespace seirc {

void run_on_threads(Jobs& jobs, int threads, const std::function<void()>& work,
                    const std::function<void()>& poll) {
  const auto cancelling_on_error = [&jobs](const auto& task) {
    try {
      task();
    } catch (...) {
      jobs.cancel();
      throw;
    }
  };
  std::vector<std::future<void>> workers;  // each joins its thread as it is destroyed
  cancelling_on_error([&] {
    try {
      while (workers.size() < std::min<std::size_t>(threads, jobs.count()))
        workers.push_back(std::async(std::launch::async, [&] { cancelling_on_error(work); }));
    } catch (const std::system_error&) {
      // A limit on memory or processes allows no more. The results do not depend on how many there are.
      if (workers.empty()) throw std::bad_alloc();
    }
    for (auto& worker : workers) {
      while (worker.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) poll();
      worker.get();
    }
  });
}

}  // namespace seirc
