// How many are in each compartment, and how many the clock allows for. Each group has compartments of its
// own.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "models/flow.hpp"

namespace seirc {

// Hears of each change of a count that is made by hand, and returns whether the clock's rates no longer hold.
class CountListener {
 public:
  virtual bool count_changed(int cell, std::int64_t change) = 0;

 protected:
  ~CountListener() = default;
};

class Counts {
 public:
  const int states;  // of each group
  // Beyond the groups' states: a count that is always 1, and one that nobody reads. The record of someone
  // whose links have all ended is `discarded` too, until their other ends have let go of it.
  const int always_one, discarded;

  Counts(int each, int groups) : states(each), always_one(each * groups), discarded(always_one + 1) {
    count[always_one] = room[always_one] = 1;
    room[discarded] = endless_room;
  }

  static constexpr std::int64_t endless_room = std::numeric_limits<std::int64_t>::max();
  // Room for drift and for chance.
  static double usual_spare(double count) { return count / 384 + 2.5 * std::sqrt(count) + 2; }

  std::vector<std::int64_t> count = std::vector<std::int64_t>(discarded + 1);  // running totals too
  // The counts that the clock's rates allow for. In groups there are no floors.
  std::vector<std::int64_t> room = count, floor;
  bool outgrown = false;     // some count is beyond them
  std::vector<int> crowded;  // the compartments that have outgrown their rooms
  CountListener* listener = nullptr;
  std::int64_t moves = 0;  // made here, for the thresholds' sake

  [[gnu::noinline]] void outgrow(int compartment) {
    outgrown = true;
    crowded.push_back(compartment);
  }

  // Changes a running total, or another count that is not of people.
  void tally(int state, std::int64_t change) {
    count[state] += change;
    if (count[state] > room[state] || is_below_floor(state)) [[unlikely]]
      outgrown = true;
    if (listener) [[unlikely]]
      outgrown |= listener->count_changed(state, change);
    moves += std::abs(change);
  }

 protected:
  SEIRC_INLINE void move_counts(int from, int to, std::int64_t people) {
    count[from] -= people;
    const bool sunk = is_below_floor(from);  // even if they come straight back, as in a bare change of counts
    if ((count[to] += people) > room[to] || sunk) [[unlikely]]
      outgrow(to);
    if (listener) [[unlikely]] {
      listener->count_changed(from, -people);
      outgrown |= listener->count_changed(to, people);
    }
    moves += people;
  }

 private:
  bool is_below_floor(int state) const { return !floor.empty() && count[state] < floor[state]; }
};

}  // namespace seirc
