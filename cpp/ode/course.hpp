// One scenario's own clock, step size and thresholds.
#pragma once

#include <algorithm>
#include <vector>

#include "ode/controller.hpp"
#include "ode/crossing.hpp"
#include "runtime/timeline.hpp"

namespace seirc {

struct Course {
  Timeline timeline;
  Controller controller;
  Outcome* outcome = nullptr;  // null while the lane is idle
  Work work;                   // counted here, as the outcome shares a cache line with those of other threads
  std::size_t scenario = 0;
  std::size_t next_report = 0;
  double day = 0;
  double wanted_step = 0;  // the controller's choice
  double step = 0;         // the one tried: shorter, if a stop is in the way
  double reached = 0;      // where that step ends
  bool endless_rt = false;

  // Timeline::excess of each threshold, over the step tried. The constant term is carried on from step to
  // step. Worked out again from the state, rounding could put it back before a crossing just handled.
  std::vector<Quartic> excess;

  // For judging stiffness: the day at the last check of pace.
  double checked_day = 0;

  void begin(const Plan& plan, std::size_t index, Outcome& into) {
    timeline.start(plan, index, into);
    controller = {};
    work = {};
    outcome = &into;
    scenario = index;
    next_report = 1;
    day = checked_day = 0;
    wanted_step = 0.05;  // any guess will do: it is corrected within a few steps
    endless_rt = false;
    excess.assign(plan.interventions.size(), {});
  }

  void choose_step(double last_day) {
    const double stop = std::min(timeline.next_day(), last_day);
    const bool lands = day + 1.01 * wanted_step >= stop;
    step = lands ? stop - day : wanted_step;
    reached = lands ? stop : day + step;
  }

  bool judge(double error) {
    work.evaluations += 6;
    if (!(error <= 1)) {
      ++work.rejections;
      wanted_step = step * controller.after_rejecting(error);
      return false;
    }
    ++work.steps;
    // A step cut short by a stop says little about the next.
    if (step >= wanted_step) wanted_step = step * controller.after_accepting(error);
    return true;
  }

  // Gives up as soon as the recent pace shows that the next stop is beyond `most_steps`.
  void check_pace(double last_day, int most_steps) {
    constexpr int period = 4096;
    const int tried = work.steps + work.rejections;
    if (tried % period != 0) return;
    const double days_left = std::min(timeline.next_day(), last_day) - day;
    if (tried > most_steps || days_left * period > (day - checked_day) * (most_steps - tried))
      throw RunFailed{Failure::too_stiff};
    checked_day = day;
  }

  // The fraction of the step at which the first threshold fires; beyond 1 if none does.
  double first_crossing() const {
    double first = never;
    for (int index : timeline.thresholds())
      first = std::min(first, first_rise(excess[index], opening(index)));
    return first;
  }

  // The thresholds that have crossed by the fraction x, which is no later than the first crossing.
  std::vector<int> crossed_by(double x) const {
    std::vector<int> crossed;
    for (int index : timeline.thresholds())
      if (first_rise(excess[index], opening(index)) <= x + 1e-13 && value_at(excess[index], x) > 0)
        crossed.push_back(index);
    return crossed;
  }

 private:
  double opening(int index) const { return std::max((timeline.day_of(index) - day) / step, 0.0); }
};

}  // namespace seirc
