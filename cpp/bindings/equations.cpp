#include "bindings/bindings.hpp"
#include "ode/solver.hpp"

namespace seirc {
namespace {

py::tuple solve(std::string_view model, std::string_view isa, const HeldPlan& held, double rtol, double atol,
                int states) {
  const Kernels kernels = find_kernels(model, isa);
  Doubles out({held.times.size(), py::ssize_t{states}});
  std::vector<Outcome> outcomes(1);
  SolveTask task{&held.plan, rtol, atol, states, {}, out.mutable_data(), outcomes.data()};
  run_here([&](const auto& poll) {
    Jobs jobs(1);
    task.poll = std::cref(poll);
    kernels.solve(task, jobs);
  });
  return py::make_tuple(out, to_arrays(outcomes));
}

py::tuple sweep(std::string_view model, std::string_view isa, const HeldPlan& held, double rtol, double atol,
                const std::vector<Pairs>& kept, int threads, const py::object& progress) {
  const Kernels kernels = find_kernels(model, isa);
  Doubles out({std::ssize(kept), py::ssize_t(held.scenarios), held.times.size()});
  std::vector<Outcome> outcomes(held.scenarios);
  const SolveTask task{&held.plan, rtol, atol, 0, to_readouts(kept), out.mutable_data(), outcomes.data()};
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

}  // namespace

void bind_equations(py::module_& module) {
  module.def("solve", &solve);
  module.def("sweep", &sweep);
  py::class_<BoundDerivative>(module, "Derivative")
      .def(py::init([](std::string_view model, std::string_view isa, const std::vector<double>& parameters,
                       double population, std::vector<int> states) {
        return BoundDerivative{find_kernels(model, isa).right_hand_side(parameters.data(), population),
                               std::move(states)};
      }))
      .def("__call__", &BoundDerivative::operator());
}

}  // namespace seirc
