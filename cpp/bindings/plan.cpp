#include "bindings/bindings.hpp"

namespace seirc {
namespace {

using SeedTuple = std::tuple<int, bool, int>;
using InterventionTuple = std::tuple<int, bool, int, int, Pairs, std::vector<std::pair<int, int>>>;

HeldPlan make_plan(std::vector<double> row, const std::vector<SeedTuple>& seeds,
                   const std::vector<InterventionTuple>& interventions, const Doubles& times,
                   std::vector<int> varied, const Doubles& values) {
  HeldPlan held{{}, times, values, std::size_t(values.shape(0))};
  Plan& plan = held.plan;
  plan.row = std::move(row);
  for (const auto& [state, may_take_part, slot] : seeds) plan.seeds.push_back({state, may_take_part, slot});
  for (const auto& [direction, once, day_slot, level_slot, watched, changes] : interventions) {
    plan.interventions.push_back({direction, once, day_slot, level_slot, to_readout(watched), {}});
    for (const auto& [parameter, slot] : changes)
      plan.interventions.back().changes.push_back({parameter, slot});
  }
  plan.times = {times.data(), std::size_t(times.size())};
  plan.varied = std::move(varied);
  plan.values = {values.data(), std::size_t(values.size())};
  return held;
}

}  // namespace

Readout to_readout(const Pairs& weights) {
  Readout readout;
  for (const auto& [state, value] : weights) readout.push_back({state, value});
  return readout;
}

py::tuple to_arrays(const std::vector<Outcome>& outcomes) {
  py::ssize_t event_count = 0;
  for (const Outcome& outcome : outcomes) event_count += std::ssize(outcome.events);
  Doubles events({event_count, py::ssize_t{3}}), endings({std::ssize(outcomes), py::ssize_t{5}});
  double *event_row = events.mutable_data(), *ending_row = endings.mutable_data();
  for (std::size_t job = 0; job < outcomes.size(); ++job) {
    const Outcome& outcome = outcomes[job];
    for (const Event& event : outcome.events)
      for (double value : {double(job), event.day, double(event.intervention)}) *event_row++ = value;
    for (double value : {double(outcome.failure), outcome.day, double(outcome.work.steps),
                         double(outcome.work.rejections), double(outcome.work.evaluations)})
      *ending_row++ = value;
  }
  return py::make_tuple(events, endings);
}

void run_interruptibly(Jobs& jobs, int threads, const py::object& progress,
                       const std::function<void()>& work) {
  const py::gil_scoped_release released;
  run_on_threads(jobs, threads, work, [&] {
    const py::gil_scoped_acquire acquired;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    progress(jobs.done());
  });
}

void bind_plan(py::module_& module) { py::class_<HeldPlan>(module, "Plan").def(py::init(&make_plan)); }

}  // namespace seirc
