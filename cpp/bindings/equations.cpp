#include "bindings/bindings.hpp"
#include "ode/solver.hpp"

namespace seirc {
namespace {

Kernels kernels_for(const Subject& model, std::string_view isa) {
  return find_kernels(form_of(model) ? any_form : std::get<std::string_view>(model), isa);
}

std::shared_ptr<const Tables> whole_tables(const Subject& model, int span) {
  return form_of(model) ? form_of(model)->tables().whole(span) : nullptr;
}

py::tuple solve(const Subject& model, std::string_view isa, const HeldPlan& held, double rtol, double atol,
                int states) {
  const Kernels kernels = kernels_for(model, isa);
  Doubles out({held.times.size(), py::ssize_t{states}});
  std::vector<Outcome> outcomes(1);
  SolveTask task{&held.plan, rtol, atol, states, {}, out.mutable_data(), outcomes.data()};
  task.tables = whole_tables(model, kernels.span);
  run_here([&](const auto& poll) {
    Jobs jobs(1);
    task.poll = std::cref(poll);
    kernels.solve(task, jobs);
  });
  return py::make_tuple(out, to_arrays(outcomes));
}

py::tuple sweep(const Subject& model, std::string_view isa, const HeldPlan& held, double rtol, double atol,
                const std::vector<Pairs>& kept, int threads, const py::object& progress) {
  const Kernels kernels = kernels_for(model, isa);
  Doubles out({std::ssize(kept), py::ssize_t(held.scenarios), held.times.size()});
  std::vector<Outcome> outcomes(held.scenarios);
  SolveTask task{&held.plan, rtol, atol, 0, to_readouts(kept), out.mutable_data(), outcomes.data()};
  if (HeldForm* form = form_of(model)) {
    const auto wanted = wanted_states(task, form->form.participation);
    task.tables = wanted ? form->tables().lean(*wanted) : form->tables().whole(1);
  }
  Jobs jobs(held.scenarios);
  run_interruptibly(jobs, threads, progress, [&] { kernels.sweep(task, jobs); });
  return py::make_tuple(out, to_arrays(outcomes));
}

struct BoundDerivative {
  std::unique_ptr<RightHandSide> compiled;
  std::vector<int> states;

  Doubles operator()(const Doubles& y) const {
    if (y.ndim() != 1 || y.size() != std::ssize(states)) throw py::value_error("y has the wrong shape");
    Doubles dy(y.size());
    (*compiled)(states, y.data(), dy.mutable_data());
    return dy;
  }
};

BoundDerivative bind_derivative(const Subject& model, std::string_view isa, std::vector<double> row,
                                double population, std::vector<int> states) {
  const Kernels kernels = kernels_for(model, isa);
  row.insert(row.begin(), population);
  try {
    return {kernels.right_hand_side(row.data(), whole_tables(model, kernels.span)), std::move(states)};
  } catch (const RunFailed&) {
    throw py::value_error("these rates are impossible on the equations");
  }
}

}  // namespace

void bind_equations(py::module_& module) {
  module.def("solve", &solve);
  module.def("sweep", &sweep);
  py::class_<BoundDerivative>(module, "Derivative")
      .def(py::init(&bind_derivative))
      .def("__call__", &BoundDerivative::operator());
}

}  // namespace seirc
