#include "bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled engines. Private: seirc checks every argument before it gets here.";
  seirc::bind_groups(module);
  seirc::bind_networks(module);
  seirc::bind_plan(module);
  seirc::bind_form(module);
  seirc::bind_statements(module);
  seirc::bind_models(module);
  seirc::bind_equations(module);
  seirc::bind_agents(module);
}
