// What either engine is asked to run, and what it says of how a run went.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "runtime/groups.hpp"

namespace seirc {

// A weighted sum of states, such as `hospitalized`.
struct Weight {
  int state;
  double value;
};
using Readout = std::vector<Weight>;

inline constexpr int every_group = -1;

// The structs below hold slots: places in one flat row of numbers. Any of them can then be swept.
struct Seed {
  int state;
  bool may_take_part;  // whether the share who take part in tracing move on to their own layer
  int slot;
  int group = every_group;
};

struct Change {
  int parameter;  // each setting's factor on contacts, and each port's numbers, count as more of them
  int slot;
  int group = every_group;
};

struct TableRow {
  double day, value;
};

struct Intervention {
  int direction;  // 0 at a set day; +1 or -1 as a quantity rises above, or falls below, its level
  bool once;
  int day_slot;  // the day, or the first day on which a threshold counts
  int level_slot;
  int gauge;  // of a threshold
  std::vector<Change> changes;
  int fade_slot = -1;  // the days that the changes take, if they fade in

  // With a table, each row sets the changes to their own value plus the scale times the row's.
  std::vector<TableRow> table = {};  // ascending from the intervention's day
  int scale_slot = -1;
};

// Where imported cases arrive.
struct Port {
  int state;
  bool may_take_part;  // as for a seed
  int group;
  int rate_slot;   // cases a day
  int count_slot;  // cases that are due now: changes add to it
  int phases = 1;  // of the first compartment, from which the cases come: they are the first states
};

struct Plan {
  // The population, the model's parameters, the settings' factors, and all other slots. Every model's last
  // parameter is the drift, a factor on its transmission.
  std::vector<double> row;
  int parameters = 0;
  const Groups* groups = nullptr;
  std::vector<Change> by_group;  // the parameters' values on day 0, where they are not the row's
  std::vector<Seed> seeds;
  std::span<const double> start;  // of every equation, if given, in place of the seeds
  std::vector<Intervention> interventions;
  std::vector<Port> ports;        // whose count slots follow each other
  int infections = 0;             // the state of one group that counts them
  std::vector<Readout> gauges;    // each quantity that thresholds watch, times their direction
  std::vector<Readout> alarms;    // quantities that the equations should keep from going below zero
  std::span<const double> times;  // ascending from day 0

  // Scenario k takes values[k * varied.size() + j] for slot varied[j].
  std::vector<int> varied;
  std::span<const double> values;

  int group_count() const { return groups ? groups->count() : 1; }
  double last_day() const { return times.back(); }

  // A report this little after an intervention is meant to be at it: 12 × 0.1 is not 1.2.
  double report_slack() const { return times.size() > 1 ? std::min(1e-10, 1e-6 * times[1]) : 0; }
};

struct Event {
  double day;
  int index;  // of the intervention applied, or of the alarm raised
};
inline constexpr int nobody_to_import = -1;  // an alarm that every plan has

// Whether a threshold's quantity was already beyond its level when the threshold started to count.
struct HeadStart {
  int intervention;
  bool beyond = false;
  bool came_back = false;  // to the near side, from which it can cross after all
};

enum class Failure : std::int8_t {
  no_failure,
  too_stiff,
  chatter,
  impossible_rates,
  out_of_memory,
  too_busy,
  backward_tracing,
  too_large_to_factor
};

struct Work {
  std::int32_t steps = 0, rejections = 0, evaluations = 0, implicit_steps = 0;
};

// Thrown inside an engine to end one run, and caught there.
struct RunFailed {
  Failure failure;
  int culprit = -1;  // the declared rate that is impossible
};

struct Outcome {
  std::vector<Event> events, alarms;
  std::vector<HeadStart> head_starts;  // one for each threshold
  double day = 0;                      // on which the run failed, or was stopped
  bool stopped = false, lacked_people = false;
  Work work;
  Failure failure = Failure::no_failure;
  int culprit = -1;

  void lack_people(double on_day) {
    if (!std::exchange(lacked_people, true)) alarms.push_back({on_day, nobody_to_import});
  }

  void fail(const RunFailed& failed, double on_day) {
    failure = failed.failure;
    culprit = failed.culprit;
    day = on_day;
  }
};

}  // namespace seirc
