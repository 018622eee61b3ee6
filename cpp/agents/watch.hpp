// Finds the event at which a threshold is crossed, without reading the counts after every event.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "agents/people.hpp"
#include "runtime/timeline.hpp"

namespace seirc {

class Watch {
 public:
  Watch(const Plan& plan, const Timeline& timeline, const People& people)
      : timeline_(timeline), people_(people) {
    for (const Intervention& threshold : plan.interventions) {
      double largest = 0;
      for (const Weight& weight : threshold.watched) largest = std::max(largest, std::abs(weight.value));
      // One person's move changes two compartments and a running total.
      most_per_move_.push_back(3 * largest);
    }
    beyond_.resize(plan.interventions.size());
  }

  // The number of moves that can be made before look() is needed again.
  std::int64_t safe_moves() const { return safe_moves_; }

  // The thresholds crossed since the last look.
  const std::vector<int>& look(double now) {
    crossed_.clear();
    double safe = 1e18;
    for (int index : timeline_.thresholds()) {
      double value = 0;
      for (const Weight& weight : timeline_.intervention(index).watched)
        value += weight.value * double(people_.count[weight.state]);
      const double excess = timeline_.excess(index, value);
      if (excess > 0 && !beyond_[index] && now >= timeline_.day_of(index)) crossed_.push_back(index);
      beyond_[index] = excess > 0;
      safe = std::min(safe, std::abs(excess) / most_per_move_[index]);
    }
    safe_moves_ = std::int64_t(safe);
    return crossed_;
  }

 private:
  const Timeline& timeline_;
  const People& people_;
  std::vector<double> most_per_move_;
  std::vector<char> beyond_;
  std::vector<int> crossed_;
  std::int64_t safe_moves_ = 0;
};

}  // namespace seirc
