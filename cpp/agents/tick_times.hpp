// When each tick of a batch comes.
//
// A sum of exponential waits is the logarithm of a product of uniform numbers. So only the product is kept,
// and a tick's day is worked out if something reads it.
#pragma once

#include <cmath>

#include "runtime/random_block.hpp"

namespace seirc {

inline constexpr int most_ticks = 1024;  // whose product underflows with a chance below 1e-24

class TickTimes {
 public:
  explicit TickTimes(Random& seeds) : block_(seeds) {}

  // The position after the last tick counts as at its time.
  void draw(int ticks, double start, double mean_wait) {
    start_ = start;
    mean_wait_ = mean_wait;
    block_.fill_products({products_, std::size_t(ticks)});
    products_[ticks] = products_[ticks - 1];
  }

  // For a tick that comes alone, at position 0.
  void stand_at(double day) { start_ = day, mean_wait_ = 0, products_[0] = RandomBlock::first_factor; }

  double day_of(int position) const {
    return start_ - mean_wait_ * (std::log(products_[position]) - log_of_first_);
  }

  // The second is true of each tick from that day on, and with rounding perhaps of one before.
  void look_out_for(double day) {
    const double waits = (day * (1 - 1e-14) - start_) / mean_wait_;
    due_ = waits > 1400 ? 0 : std::exp(1e-9 + log_of_first_ - waits);
  }
  bool may_be_due(int position) const { return products_[position] <= due_; }

 private:
  const double log_of_first_ = std::log(RandomBlock::first_factor);
  RandomBlock block_;
  double start_ = 0, mean_wait_ = 0, due_ = 0;
  alignas(32) double products_[most_ticks + 1];
};

}  // namespace seirc
