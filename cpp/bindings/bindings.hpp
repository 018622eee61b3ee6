#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>

#include "runtime/plan.hpp"
#include "runtime/threads.hpp"

namespace seirc {

namespace py = pybind11;

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Pairs = std::vector<std::pair<int, double>>;

// A plan, with the arrays that it points into.
struct HeldPlan {
  Plan plan;
  Doubles times, values;
  std::size_t scenarios;
};

Readout to_readout(const Pairs& weights);

// (events as rows of job, day and intervention; then a row a job of failure, day, steps, rejections and
// evaluations)
py::tuple to_arrays(const std::vector<Outcome>& outcomes);

// Releases the GIL, and takes it back a few times a second to look for Ctrl-C and call progress(jobs done).
void run_interruptibly(Jobs& jobs, int threads, const py::object& progress,
                       const std::function<void()>& work);

void bind_plan(py::module_& module);
void bind_models(py::module_& module);
void bind_equations(py::module_& module);
void bind_agents(py::module_& module);

}  // namespace seirc
