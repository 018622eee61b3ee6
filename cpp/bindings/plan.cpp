#include "bindings/bindings.hpp"

namespace seirc {
namespace {

using SeedTuple = std::tuple<int, bool, int, int>;
using ChangeTuples = std::vector<std::tuple<int, int, int>>;
using InterventionTuple = std::tuple<int, bool, int, int, int, ChangeTuples>;

std::vector<Change> to_changes(const ChangeTuples& tuples) {
  std::vector<Change> changes;
  for (const auto& [parameter, slot, group] : tuples) changes.push_back({parameter, slot, group});
  return changes;
}

HeldPlan make_plan(std::vector<double> row, int parameters, std::shared_ptr<HeldGroups> groups,
                   const ChangeTuples& by_group, const std::vector<SeedTuple>& seeds, const Doubles& start,
                   const std::vector<InterventionTuple>& interventions, const std::vector<Pairs>& gauges,
                   const std::vector<Pairs>& alarms, const Doubles& times, std::vector<int> varied,
                   const Doubles& values) {
  HeldPlan held{{}, times, values, start, groups, std::size_t(values.shape(0))};
  Plan& plan = held.plan;
  plan.row = std::move(row);
  plan.parameters = parameters;
  plan.groups = groups ? &groups->groups : nullptr;
  plan.by_group = to_changes(by_group);
  for (const auto& [state, may_take_part, slot, group] : seeds)
    plan.seeds.push_back({state, may_take_part, slot, group});
  plan.start = {start.data(), std::size_t(start.size())};
  for (const auto& [direction, once, day_slot, level_slot, gauge, changes] : interventions)
    plan.interventions.push_back({direction, once, day_slot, level_slot, gauge, to_changes(changes)});
  plan.gauges = to_readouts(gauges);
  plan.alarms = to_readouts(alarms);
  plan.times = {times.data(), std::size_t(times.size())};
  plan.varied = std::move(varied);
  plan.values = {values.data(), std::size_t(values.size())};
  return held;
}

Doubles to_rows(const std::vector<Outcome>& outcomes, std::vector<Event> Outcome::* list) {
  py::ssize_t count = 0;
  for (const Outcome& outcome : outcomes) count += std::ssize(outcome.*list);
  Doubles rows({count, py::ssize_t{3}});
  double* cell = rows.mutable_data();
  for (std::size_t job = 0; job < outcomes.size(); ++job)
    for (const Event& event : outcomes[job].*list)
      for (double value : {double(job), event.day, double(event.index)}) *cell++ = value;
  return rows;
}

}  // namespace

std::vector<Readout> to_readouts(const std::vector<Pairs>& sums) {
  std::vector<Readout> readouts(sums.size());
  for (std::size_t index = 0; index < sums.size(); ++index)
    for (const auto& [state, value] : sums[index]) readouts[index].push_back({state, value});
  return readouts;
}

py::tuple to_arrays(const std::vector<Outcome>& outcomes) {
  Doubles endings({std::ssize(outcomes), py::ssize_t{7}});
  double* cell = endings.mutable_data();
  for (const Outcome& outcome : outcomes)
    for (double value :
         {double(outcome.failure), outcome.day, double(outcome.work.steps), double(outcome.work.rejections),
          double(outcome.work.evaluations), double(outcome.culprit), double(outcome.work.implicit_steps)})
      *cell++ = value;
  return py::make_tuple(to_rows(outcomes, &Outcome::events), endings, to_rows(outcomes, &Outcome::alarms));
}

void bind_plan(py::module_& module) { py::class_<HeldPlan>(module, "Plan").def(py::init(&make_plan)); }

}  // namespace seirc
