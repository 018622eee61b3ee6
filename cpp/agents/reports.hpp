// Writes a run's counts into the table of all runs, in which each quantity's times are neighbours.
#pragma once

#include <algorithm>
#include <vector>

#include "agents/simulation.hpp"
#include "runtime/prefetch.hpp"

namespace seirc {

// One report would touch a cache line for each quantity. So several are held back, and written together. Most
// of a small run's counts are 0, as the table is already.
class Reports {
 public:
  Reports(const SimulateTask& task, std::size_t job, std::size_t jobs, std::size_t states)
      : kept_(task.kept),
        times_(task.plan->times.size()),
        apart_(jobs * times_),
        states_(states),
        out_(task.counts + job * times_),
        held_(states * std::clamp<std::size_t>(most_held / states, 1, 16)),
        occupied_(states) {}

  std::size_t count() const { return written_ + rows_; }

  void add(const std::vector<std::int64_t>& counts) {
    std::int64_t *const row = &held_[rows_ * states_], *const occupied = occupied_.data();
    std::size_t state = 0;
#pragma GCC unroll 4
    for (const std::int64_t* const count = counts.data(); state < (counts.size() & ~std::size_t{1});
         state += 2) {
      const Pair pair = *reinterpret_cast<const Pair*>(count + state);
      *reinterpret_cast<Pair*>(row + state) = pair;
      *reinterpret_cast<Pair*>(occupied + state) |= pair;
    }
    if (++rows_ * states_ == held_.size()) write();
  }

  void write() {
    const std::size_t rows = std::exchange(rows_, 0), states = states_;
    std::int64_t* out = out_ + std::exchange(written_, written_ + rows);
    for (const std::vector<int>& sum : kept_) {
      for (int state : sum) {
        if (!occupied_[state]) continue;
        const std::int64_t* const counts = &held_[state];
#pragma GCC unroll 4
        for (std::size_t row = 0; row < rows; ++row) out[row] += counts[row * states];
        if (written_ + rows <= times_) prefetch(out + rows + rows / 2), prefetch(out + 2 * rows - 1);
      }
      out += apart_;
    }
    std::ranges::fill(occupied_, 0);
  }

 private:
  // An odd count at the end is the one that nobody reads.
  using Pair [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = std::int64_t;
  static constexpr std::size_t most_held = 16384;

  const std::vector<std::vector<int>>& kept_;
  const std::size_t times_, apart_, states_;
  std::int64_t* const out_;
  std::size_t written_ = 0, rows_ = 0;
  std::vector<std::int64_t> held_, occupied_;
};

}  // namespace seirc
