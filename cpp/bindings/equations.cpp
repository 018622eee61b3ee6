#include "bindings/bindings.hpp"
#include "ode/importing.hpp"
#include "ode/reproduction.hpp"

namespace seirc {
namespace {

Kernels kernels_for(const Subject& model, std::string_view isa, const HeldPlan& held) {
  return find_kernels(held.groups      ? form_in_groups
                      : form_of(model) ? any_form
                                       : std::get<std::string_view>(model),
                      isa);
}

// Gives the task a form's tables, if it is one. Those of a sweep leave out what they can.
void add_tables(SolveTask& task, const Subject& model, const HeldPlan& held, Spans spans,
                bool sweeping = false) {
  if (!form_of(model)) return;
  TableCache& cache = form_of(model)->tables(held.groups != nullptr);
  const Form& form = cache.equations->form;
  if (held.groups) task.tiling = &held.groups->tiling(*cache.equations);
  if (!sweeping || !held.groups) task.tables = cache.whole(spans);
  if (!sweeping) return;
  const auto wanted = wanted_states(task, form.participation);
  (held.groups ? task.tables : task.lane_tables) =
      wanted ? cache.lean(task.tiling ? task.tiling->states_at(*wanted, form.size()) : *wanted)
             : cache.whole({});
}

py::tuple solve(const Subject& model, std::string_view isa, const HeldPlan& held, double rtol, double atol,
                int method, int states) {
  const Kernels kernels = kernels_for(model, isa, held);
  Doubles out({held.times.size(), py::ssize_t{states}});
  std::vector<Outcome> outcomes(1);
  SolveTask task{&held.plan, rtol, atol, states, {}, out.mutable_data(), outcomes.data()};
  task.method = Method(method);
  add_tables(task, model, held, kernels.spans);
  run_here([&](const auto& poll) {
    Jobs jobs(1);
    task.poll = std::cref(poll);
    kernels.solve(task, jobs);
  });
  return py::make_tuple(out, to_arrays(outcomes));
}

py::tuple sweep(const Subject& model, std::string_view isa, const HeldPlan& held, double rtol, double atol,
                int method, const std::vector<Pairs>& kept, int threads, const py::object& progress) {
  const Kernels kernels = kernels_for(model, isa, held);
  Doubles out({std::ssize(kept), py::ssize_t(held.scenarios), held.times.size()});
  std::vector<Outcome> outcomes(held.scenarios);
  SolveTask task{&held.plan, rtol, atol, 0, to_readouts(kept), out.mutable_data(), outcomes.data()};
  task.method = Method(method);
  add_tables(task, model, held, kernels.spans, true);
  Jobs jobs(held.scenarios);
  run_interruptibly(jobs, threads, progress, [&] { kernels.sweep(task, jobs); });
  return py::make_tuple(out, to_arrays(outcomes));
}

// A model's equations, with the tables that they read.
class HeldSystem {
 public:
  HeldSystem(const Subject& model, std::string_view isa, const HeldPlan& held)
      : kernels_(kernels_for(model, isa, held)), task_{&held.plan} {
    add_tables(task_, model, held, kernels_.spans);
  }

  std::unique_ptr<System> make() const { return kernels_.system(task_); }

  // With the parameters of some day of a run that had these events.
  void follow(System& system, const Doubles& events, double day) const {
    Outcome outcome;
    Timeline timeline;
    timeline.start(*task_.plan, 0, outcome);
    timeline.replay(events_of(events), day, [](double) {});
    try {
      system.follow(0, timeline);
    } catch (const RunFailed&) {
      throw py::value_error("these rates are impossible on the equations");
    }
  }

 private:
  Kernels kernels_;
  SolveTask task_;
};

using HazardRows = std::vector<std::tuple<int, int, int, int, double>>;
HazardRows to_tuples(const Hazards& hazards) {
  HazardRows rows;
  for (const auto& [from, to, total, per, rate] : hazards) rows.emplace_back(from, to, total, per, rate);
  return rows;
}

// The right-hand side on some day of a run that had these events. y[i] belongs to state states[i], and the
// states left out are zero.
class BoundDerivative {
 public:
  BoundDerivative(const Subject& model, std::string_view isa, const HeldPlan& held, const Doubles& events,
                  double day, std::vector<int> states)
      : held_(model, isa, held), planned_(*plain_, held.plan, 1), states_(std::move(states)) {
    held_.follow(planned_.system, events, day);
  }

  Doubles operator()(const Doubles& y) {
    if (y.ndim() != 1 || y.size() != std::ssize(states_)) throw py::value_error("y has the wrong shape");
    Doubles dy(y.size());
    double* const out = dy.mutable_data();
    for (std::size_t index = 0; index < states_.size(); ++index) state_[states_[index]] = y.data()[index];
    planned_.system.derivative(state_.data(), slopes_.data());
    for (std::size_t index = 0; index < states_.size(); ++index) out[index] = slopes_[states_[index]];
    return dy;
  }

  HazardRows hazards(const Doubles& y) { return to_tuples(hazards_at(y)); }

  // From, to, total, and people a day.
  auto moves(const Doubles& y) {
    std::vector<std::tuple<int, int, int, double>> all;
    for (const auto& [from, to, total, per, rate] : hazards_at(y))
      if (from != none && to != none) all.emplace_back(from, to, total, rate * state_[per]);
    return all;
  }

 private:
  Hazards hazards_at(const Doubles& y) {
    (*this)(y);
    Hazards hazards;
    planned_.system.list_people(state_.data(), hazards);
    return hazards;
  }

  const HeldSystem held_;
  const std::unique_ptr<System> plain_ = held_.make();
  const PlannedSystem planned_;
  const std::vector<int> states_;
  SystemState state_{*plain_}, slopes_{*plain_};
};

// The ratio at one state on day 0, with the hazards, starts and days. It is None where the equations are too
// many.
py::object generations(const Subject& model, std::string_view isa, const HeldPlan& held,
                       const Doubles& events, const std::vector<int>& infectees,
                       const std::vector<int>& counting, const Doubles& people, double discount) {
  const HeldSystem equations(model, isa, held);
  const auto system = equations.make();
  equations.follow(*system, events, 0);
  Generations settled(*system, infectees, counting);
  try {
    const double ratio = settled.ratio({people.data(), std::size_t(people.size())}, 1e-11, discount);
    return py::make_tuple(ratio, to_tuples(settled.hazards()), settled.starts(), settled.days());
  } catch (const RunFailed&) {
    return py::none();
  }
}

// [job, time], from `states` as [job, time, state]; and the first failure, if any.
py::tuple reproduction(const Subject& model, std::string_view isa, const HeldPlan& held,
                       const Doubles& events, const std::vector<int>& infectees,
                       const std::vector<int>& counting, const std::vector<int>& unreported,
                       const Doubles& states, const std::vector<int>& scenarios, int threads,
                       const py::object& progress) {
  const HeldSystem equations(model, isa, held);
  const ReproductionTask task{held.plan, infectees, counting, unreported, int(states.shape(2))};
  std::vector<std::vector<Event>> by_job(scenarios.size());
  for (py::ssize_t row = 0; const Event& event : events_of(events))
    by_job.at(std::size_t(events.at(row++, 0))).push_back(event);
  Doubles out({states.shape(0), states.shape(1)});
  const std::size_t times = held.plan.times.size();
  const double* const given = states.data();
  double* const found = out.mutable_data();
  std::atomic<Failure> failure = Failure::no_failure;
  Jobs jobs(scenarios.size());
  run_interruptibly(jobs, threads, progress, [&] {
    const auto system = equations.make();
    try {
      for (; const auto job = jobs.take(); jobs.advance(1))
        reproduction_by_day(*system, task, scenarios[*job], by_job[*job], given + *job * times * task.width,
                            found + *job * times, jobs);
    } catch (const RunFailed& failed) {
      failure = failed.failure;
    }
  });
  return py::make_tuple(out, int(failure.load()));
}

}  // namespace

void bind_equations(py::module_& module) {
  module.def("solve", &solve);
  module.def("sweep", &sweep);
  module.def("generations", &generations);
  module.def("reproduction", &reproduction);
  py::class_<BoundDerivative>(module, "Derivative")
      .def(py::init<const Subject&, std::string_view, const HeldPlan&, const Doubles&, double,
                    std::vector<int>>(),
           py::keep_alive<1, 4>())
      .def("__call__", &BoundDerivative::operator())
      .def("hazards", &BoundDerivative::hazards)
      .def("moves", &BoundDerivative::moves);
}

}  // namespace seirc
