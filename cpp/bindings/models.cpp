#include "bindings/bindings.hpp"
#include "models/catalogue.hpp"
#include "runtime/isa.hpp"

namespace seirc {
namespace {

template <class Model>
struct Describe {
  static py::tuple value_of() {
    std::vector<std::string> states;
    for (int index = 0; index < equation_count<Model>(); ++index)
      states.push_back(equation_name<Model>(index));
    return py::make_tuple(Model::parameter_names, states, round_up(Model::size, 4));
  }
  static constexpr auto value = &value_of;
};

}  // namespace

void bind_models(py::module_& module) {
  module.def("describe", [](std::string_view model) { return AllModels::find<Describe>(model)(); });
  module.def("instruction_sets", &instruction_sets);
}

}  // namespace seirc
