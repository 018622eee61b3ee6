// The changes that are under way: fades, and tables that are being followed.
#pragma once

#include <vector>

#include "runtime/thresholds.hpp"

namespace seirc {

// A fade is a staircase. Each step holds the value that the straight line has at its middle, so both engines
// run one process, and the agents run it exactly.
inline constexpr double days_a_fade_step = 0.25;

inline double value_of_row(const Intervention& item, const TableRow& row, double offset,
                           std::span<const double> numbers) {
  return offset + numbers[item.scale_slot] * row.value;
}

// A place is an index into the timeline's numbers.
class GradualChanges {
 public:
  void clear();

  double next_day() const { return next_day_; }

  // Its first step is due at once. A threshold that fires again leaves its own fade to go on.
  void begin(const Intervention& intervention, const Change& change, int place, double day,
             std::span<const double> numbers, bool takes_over);
  // Ends whatever is under way there.
  void end(int place);

  // Calls set(place, value) for each step of the next day.
  template <class Set>
  void take_steps(std::span<const double> numbers, const Set& set) {
    for (UnderWay& each : all_)
      if (each.next_day == next_day_) set(each.place, step(each, numbers));
    find_next_day();
  }

 private:
  struct UnderWay {
    const Intervention* intervention;
    int place;
    double start, from, to;  // for a table, `to` is the offset
    double next_day;
    std::size_t steps = 0;
  };

  static double step(UnderWay& change, std::span<const double> numbers);
  void find_next_day();

  std::vector<UnderWay> all_;
  std::vector<int> owners_;  // for each place, its entry in `all_`, or -1
  double next_day_ = never;
};

}  // namespace seirc
