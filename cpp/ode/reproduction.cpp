#include "ode/reproduction.hpp"

#include <cmath>

namespace seirc {
namespace {

constexpr double tolerance = 1e-5;

// A finished run's parameters, taken forward from one day to a later one.
class Replay {
 public:
  Replay(const Plan& plan, std::size_t scenario, std::span<const Event> events) : events_(events) {
    timeline.start(plan, scenario, outcome_);
  }

  // Calls visit() after each change up to that day.
  template <class Visit>
  void go_to(double day, const Visit& visit) {
    timeline.replay(events_, day, [&](double) { visit(); });
    while (!events_.empty() && events_.front().day <= day) events_ = events_.subspan(1);
  }

  Timeline timeline;

 private:
  Outcome outcome_;
  std::span<const Event> events_;
};

Switching switching(int group, double before, double after) {
  if (after > before) return {group, true, (after - before) / (1 - before)};
  return {group, false, (before - after) / before};
}

// The implicit Euler method, in which each of these states has the others as they last were.
void advance_unreported(System& system, std::span<const int> unreported, double days, SystemState& y) {
  SystemState slopes(system);
  Hazards hazards;
  system.derivative(y.data(), slopes.data());
  system.list_people(y.data(), hazards);
  for (int state : unreported) {
    double inflow = 0, leaving = 0;
    for (const Hazard& hazard : hazards) {
      if (hazard.to == state) inflow += hazard.rate * y[hazard.per];
      if (hazard.from == state) leaving += hazard.rate;
    }
    y[state] = (y[state] + days * inflow) / (1 + days * leaving);
  }
}

}  // namespace

void reproduction_by_day(System& system, const ReproductionTask& task, std::size_t scenario,
                         std::span<const Event> events, const double* states, double* out, const Jobs& jobs) {
  const Plan& plan = task.plan;
  Generations generations(system, task.infectees, task.counting);
  Replay replay(plan, scenario, events);
  SystemState y(system);
  std::vector<double> shares(plan.group_count()), carried(task.unreported.size());
  const auto share_in = [&](int group) { return replay.timeline.taking_part(system.participation, group); };

  bool changed = true;  // since the system last took up the parameters
  for (std::size_t row = 0; row < plan.times.size() && !jobs.cancelled(); ++row, states += task.width) {
    const double day = plan.times[row];
    if (std::isnan(states[0])) {
      out[row] = states[0];
      continue;
    }
    std::copy_n(states, task.width, y.data());
    replay.go_to(day - 1e-9, [&] { changed = true; });
    // A report comes before the interventions of its day, and so before the people whom they move.
    for (int group = 0; group < plan.group_count(); ++group) shares[group] = share_in(group);
    replay.go_to(day + plan.report_slack(), [&] {
      changed = true;
      for (int group = 0; group < plan.group_count(); ++group)
        if (const double before = std::exchange(shares[group], share_in(group)); before != shares[group])
          system.switch_people(switching(group, before, shares[group]),
                               [&](int state) -> double& { return y[state]; });
    });
    if (std::exchange(changed, false)) system.follow(0, replay.timeline);
    if (!task.unreported.empty() && row > 0) {
      for (std::size_t nth = 0; nth < carried.size(); ++nth) y[task.unreported[nth]] = carried[nth];
      advance_unreported(system, task.unreported, day - plan.times[row - 1], y);
      for (std::size_t nth = 0; nth < carried.size(); ++nth) carried[nth] = y[task.unreported[nth]];
    }
    out[row] = generations.ratio({y.data(), std::size_t(task.width)}, tolerance);
    generations.expect_trend();
  }
}

}  // namespace seirc
