#include <functional>

#include "bindings/bindings.hpp"
#include "runtime/timeline.hpp"

namespace seirc {
namespace {

using SeedTuple = std::tuple<int, bool, int, int>;
using ChangeTuples = std::vector<std::tuple<int, int, int>>;
using InterventionTuple =
    std::tuple<int, bool, int, int, int, ChangeTuples, int, std::vector<std::pair<double, double>>, int>;
using PortTuple = std::tuple<int, bool, int, int, int, int>;

std::vector<Change> to_changes(const ChangeTuples& tuples) {
  std::vector<Change> changes;
  for (const auto& [parameter, slot, group] : tuples) changes.push_back({parameter, slot, group});
  return changes;
}

HeldPlan make_plan(std::vector<double> row, int parameters, std::shared_ptr<HeldGroups> groups,
                   const ChangeTuples& by_group, const std::vector<SeedTuple>& seeds, const Doubles& start,
                   const std::vector<InterventionTuple>& interventions, const std::vector<PortTuple>& ports,
                   int infections, const std::vector<Pairs>& gauges, const std::vector<Pairs>& alarms,
                   const Doubles& times, std::vector<int> varied, const Doubles& values) {
  HeldPlan held{{}, times, values, start, groups, std::size_t(values.shape(0))};
  Plan& plan = held.plan;
  plan.row = std::move(row);
  plan.parameters = parameters;
  plan.groups = groups ? &groups->groups : nullptr;
  plan.by_group = to_changes(by_group);
  for (const auto& [state, may_take_part, slot, group] : seeds)
    plan.seeds.push_back({state, may_take_part, slot, group});
  plan.start = {start.data(), std::size_t(start.size())};
  for (const auto& [direction, once, day_slot, level_slot, gauge, changes, fade_slot, table, scale_slot] :
       interventions) {
    plan.interventions.push_back(
        {direction, once, day_slot, level_slot, gauge, to_changes(changes), fade_slot, {}, scale_slot});
    for (const auto& [day, value] : table) plan.interventions.back().table.push_back({day, value});
  }
  for (const auto& [state, may_take_part, group, phases, rate_slot, count_slot] : ports)
    plan.ports.push_back({state, may_take_part, group, rate_slot, count_slot, phases});
  plan.infections = infections;
  plan.gauges = to_readouts(gauges);
  plan.alarms = to_readouts(alarms);
  plan.times = {times.data(), std::size_t(times.size())};
  plan.varied = std::move(varied);
  plan.values = {values.data(), std::size_t(values.size())};
  return held;
}

// Each head start is one more, which python/seirc/engines/head_starts.py judges.
std::vector<Event> alarms_of(const Outcome& outcome) {
  constexpr int first_head_start = -100;
  std::vector<Event> alarms = outcome.alarms;
  for (const auto& [intervention, beyond, came_back] : outcome.head_starts)
    if (beyond) alarms.push_back({double(came_back), first_head_start - intervention});
  return alarms;
}

template <class List>
Doubles to_rows(const std::vector<Outcome>& outcomes, const List& list) {
  py::ssize_t count = 0;
  for (const Outcome& outcome : outcomes) count += std::ssize(std::invoke(list, outcome));
  Doubles rows({count, py::ssize_t{3}});
  double* cell = rows.mutable_data();
  for (std::size_t job = 0; job < outcomes.size(); ++job)
    for (const Event& event : std::invoke(list, outcomes[job]))
      for (double value : {double(job), event.day, double(event.index)}) *cell++ = value;
  return rows;
}

// [group, N and each parameter], on a day of a run that had these events.
Doubles in_force(const HeldPlan& held, std::size_t scenario, const Doubles& events, double day) {
  Outcome outcome;
  Timeline timeline;
  timeline.start(held.plan, scenario, outcome);
  timeline.replay(events_of(events), day, [](double) {});
  Doubles values({held.plan.group_count(), 1 + held.plan.parameters});
  for (int group = 0; group < held.plan.group_count(); ++group)
    std::ranges::copy(timeline.inputs(group), values.mutable_data(group));
  return values;
}

// A row for each stretch in which a parameter keeps one value in one group: the job, the group, the days and
// the value.
Doubles spells(const HeldPlan& held, std::size_t replicates, const Doubles& events, int parameter,
               const std::vector<int>& groups) {
  const Plan& plan = held.plan;
  std::vector<std::vector<Event>> by_job(held.scenarios * replicates);
  for (py::ssize_t row = 0; const Event& event : events_of(events))
    by_job.at(std::size_t(events.at(row++, 0))).push_back(event);
  std::vector<double> rows, since, before;
  Outcome outcome;
  Timeline timeline;
  const auto value_in = [&](int group) {
    return parameter < plan.parameters ? timeline.inputs(group)[1 + parameter] : timeline[1 + parameter];
  };
  for (std::size_t job = 0; job < by_job.size(); ++job) {
    timeline.start(plan, job / replicates, outcome);
    since.assign(groups.size(), 0), before.clear();
    for (int group : groups) before.push_back(value_in(group));
    const auto note = [&](double day) {
      for (std::size_t nth = 0; nth < groups.size(); ++nth) {
        const double value = value_in(groups[nth]);
        if (value == before[nth] && day < plan.last_day()) continue;
        if (day > since[nth])
          rows.insert(rows.end(), {double(job), double(groups[nth]), day - since[nth], before[nth]});
        since[nth] = day, before[nth] = value;
      }
    };
    timeline.replay(by_job[job], plan.last_day(), note);
    note(plan.last_day());
  }
  return Doubles({std::ssize(rows) / 4, py::ssize_t{4}}, rows.data());
}

}  // namespace

std::vector<Event> events_of(const Doubles& rows) {
  std::vector<Event> events;
  for (py::ssize_t row = 0; row < rows.shape(0); ++row)
    events.push_back({rows.at(row, 1), int(rows.at(row, 2))});
  return events;
}

std::vector<Readout> to_readouts(const std::vector<Pairs>& sums) {
  std::vector<Readout> readouts(sums.size());
  for (std::size_t index = 0; index < sums.size(); ++index)
    for (const auto& [state, value] : sums[index]) readouts[index].push_back({state, value});
  return readouts;
}

py::tuple to_arrays(const std::vector<Outcome>& outcomes) {
  Doubles endings({std::ssize(outcomes), py::ssize_t{8}});
  double* cell = endings.mutable_data();
  for (const Outcome& outcome : outcomes)
    for (double value :
         {double(outcome.failure), outcome.day, double(outcome.work.steps), double(outcome.work.rejections),
          double(outcome.work.evaluations), double(outcome.culprit), double(outcome.work.implicit_steps),
          double(outcome.stopped)})
      *cell++ = value;
  return py::make_tuple(to_rows(outcomes, &Outcome::events), endings, to_rows(outcomes, alarms_of));
}

void bind_plan(py::module_& module) {
  py::class_<HeldPlan>(module, "Plan")
      .def(py::init(&make_plan))
      .def("in_force", &in_force)
      .def("spells", &spells);
}

}  // namespace seirc
