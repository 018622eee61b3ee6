// One scenario's own clock, step size and thresholds.
#pragma once

#include <algorithm>
#include <vector>

#include "ode/controller.hpp"
#include "ode/crossing.hpp"
#include "ode/extinctions.hpp"
#include "ode/method_choice.hpp"
#include "runtime/timeline.hpp"

namespace seirc {

struct Course {
  Timeline timeline;
  Controller controller;
  MethodChoice method;
  Extinctions extinctions;
  Outcome* outcome = nullptr;  // null while the lane is idle
  Work work;                   // counted here, as the outcome shares a cache line with those of other threads
  std::size_t scenario = 0;
  std::size_t next_report = 0;
  double day = 0;
  double wanted_step = 0;    // the controller's choice
  double step = 0;           // the one tried: shorter, if a stop is in the way
  double reached = 0;        // where that step ends
  bool interrupted = false;  // by a stop or a crossing
  bool endless_rt = false;
  double removal = 0;           // the rate in force
  std::vector<Quartic> curves;  // of each gauge, over the step tried

  // For judging stiffness: the steps that nothing interrupted, and the days that the latest of them covered.
  static constexpr int period = 4096;
  int own_steps = 0, next_check = period;
  double days_covered = 0;

  void begin(const Plan& plan, std::size_t index, Outcome& into, Method asked) {
    timeline.start(plan, index, into);
    controller = {};
    method = MethodChoice(asked);
    extinctions.clear();
    work = {};
    outcome = &into;
    scenario = index;
    next_report = 1;
    day = days_covered = own_steps = 0;
    next_check = period;
    wanted_step = 0.05;  // any guess will do: it is corrected within a few steps
    endless_rt = false;
    curves.resize(plan.gauges.size());
  }

  // No step straddles the day from which a threshold counts.
  void choose_step(const Plan& plan) {
    double stop = std::min(timeline.next_day(), plan.last_day());
    if (!curves.empty()) stop = std::min(stop, timeline.thresholds.next_opening(day));
    interrupted = day + 1.01 * wanted_step >= stop;
    step = interrupted ? stop - day : wanted_step;
    reached = interrupted ? stop : day + step;
  }

  [[gnu::always_inline]] bool judge(double error) {
    work.evaluations += method.implicit ? 0 : 6;
    if (!(error <= 1)) {
      ++work.rejections;
      wanted_step = step * controller.after_rejecting(error);
      return false;
    }
    ++work.steps;
    work.implicit_steps += method.implicit;
    // A step cut short by a stop says little about the next.
    if (step >= wanted_step)
      wanted_step =
          step * (method.implicit ? controller.after_implicit(error) : controller.after_accepting(error));
    return true;
  }

  double days_to_stop(double last_day) const { return std::min(timeline.next_day(), last_day) - day; }

  // Gives up as soon as the recent pace shows that the next stop is beyond `most_steps`.
  void check_pace(bool accepted, double last_day, int most_steps) {
    // An interruption is no stiffness, and nor are the few steps that it takes to recover.
    if (accepted && interrupted) {
      own_steps = std::max(own_steps - 8, 0);
      return;
    }
    days_covered += accepted ? step : 0;
    if (++own_steps < next_check) return;
    next_check = own_steps + period;
    if (own_steps > most_steps || days_to_stop(last_day) * period > days_covered * (most_steps - own_steps))
      throw RunFailed{Failure::too_stiff};
    days_covered = 0;
  }
};

}  // namespace seirc
