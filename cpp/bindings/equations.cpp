#include "bindings/bindings.hpp"
#include "ode/solver.hpp"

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

// The right-hand side on some day of a run that had these events.
class BoundDerivative {
 public:
  BoundDerivative(const Subject& model, std::string_view isa, const HeldPlan& held, const Doubles& events,
                  double day, std::vector<int> states)
      : task_{&held.plan}, states_(std::move(states)) {
    const Kernels kernels = kernels_for(model, isa, held);
    add_tables(task_, model, held, kernels.spans);
    Outcome outcome;
    Timeline timeline;
    timeline.start(held.plan, 0, outcome);
    timeline.replay(events_of(events), day, [](double) {});
    try {
      compiled_ = kernels.right_hand_side(task_, timeline);
    } catch (const RunFailed&) {
      throw py::value_error("these rates are impossible on the equations");
    }
  }

  Doubles operator()(const Doubles& y) const {
    if (y.ndim() != 1 || y.size() != std::ssize(states_)) throw py::value_error("y has the wrong shape");
    Doubles dy(y.size());
    (*compiled_)(states_, y.data(), dy.mutable_data());
    return dy;
  }

  // From, to, total, and people a day.
  auto moves(const Doubles& y) const {
    (*this)(y);
    std::vector<std::tuple<int, int, int, double>> all;
    for (const auto& [from, to, total, people] : compiled_->moves())
      all.emplace_back(from, to, total, people);
    return all;
  }

 private:
  SolveTask task_;
  std::vector<int> states_;
  std::unique_ptr<RightHandSide> compiled_;
};

}  // namespace

void bind_equations(py::module_& module) {
  module.def("solve", &solve);
  module.def("sweep", &sweep);
  py::class_<BoundDerivative>(module, "Derivative")
      .def(py::init<const Subject&, std::string_view, const HeldPlan&, const Doubles&, double,
                    std::vector<int>>(),
           py::keep_alive<1, 4>())
      .def("__call__", &BoundDerivative::operator())
      .def("moves", &BoundDerivative::moves);
}

}  // namespace seirc
