#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "bindings/interpreter.hpp"
#include "runtime/plan.hpp"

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

std::vector<Readout> to_readouts(const std::vector<Pairs>& sums);

// (events as rows of job, day and intervention; a row a job of failure, day, steps, rejections and
// evaluations; alarms as rows of job, day and alarm)
py::tuple to_arrays(const std::vector<Outcome>& outcomes);

void bind_plan(py::module_& module);
void bind_models(py::module_& module);
void bind_equations(py::module_& module);
void bind_agents(py::module_& module);

}  // namespace seirc
