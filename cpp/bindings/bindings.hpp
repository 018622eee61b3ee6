#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "agents/cast.hpp"
#include "bindings/interpreter.hpp"
#include "ode/tiling.hpp"
#include "runtime/plan.hpp"

namespace seirc {

namespace py = pybind11;

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Pairs = std::vector<std::pair<int, double>>;

// Groups, with their tilings once they are needed. Only for use with the GIL.
class HeldGroups {
 public:
  explicit HeldGroups(Groups made) : groups(std::move(made)) {}
  const Groups groups;

  const Tiling& tiling(const Equations& equations) {
    const bool has_links = !equations.links.rows.empty();
    return tilings_[has_links] ? *tilings_[has_links] : tilings_[has_links].emplace(groups, has_links);
  }

 private:
  std::optional<Tiling> tilings_[2];
};

// Networks, with the arrays that they point into.
struct HeldNetworks {
  py::list arrays;
  Networks networks;
};

// A plan, with the arrays that it points into.
struct HeldPlan {
  Plan plan;
  Doubles times, values, start;
  std::shared_ptr<HeldGroups> groups;
  std::size_t scenarios;
};

// A form, with what each engine makes of it on first use. Only for use with the GIL.
class HeldForm {
 public:
  explicit HeldForm(Form made) : form(std::move(made)) {}
  const Form form;

  TableCache& tables(bool grouped) {
    return tables_[grouped] ? *tables_[grouped] : tables_[grouped].emplace(form, grouped);
  }
  const Cast& cast() { return cast_ ? *cast_ : cast_.emplace(form); }

 private:
  std::optional<TableCache> tables_[2];
  std::optional<Cast> cast_;
};

// A compiled model's key, or a form.
using Subject = std::variant<std::string_view, HeldForm*>;
inline HeldForm* form_of(const Subject& model) {
  return model.index() ? std::get<HeldForm*>(model) : nullptr;
}

std::vector<Readout> to_readouts(const std::vector<Pairs>& sums);

// (events as rows of job, day and intervention; a row a job of failure, day, steps, rejections,
// evaluations, culprit, implicit steps and whether it was stopped; alarms as rows of job, day and alarm)
py::tuple to_arrays(const std::vector<Outcome>& outcomes);
std::vector<Event> events_of(const Doubles& rows);

void bind_groups(py::module_& module);
void bind_networks(py::module_& module);
void bind_plan(py::module_& module);
void bind_form(py::module_& module);
void bind_statements(py::module_& module);
void bind_models(py::module_& module);
void bind_equations(py::module_& module);
void bind_agents(py::module_& module);

}  // namespace seirc
