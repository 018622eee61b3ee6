#include "bindings/bindings.hpp"
#include "models/catalogue.hpp"
#include "models/formula.hpp"

namespace seirc {
namespace {

// A model's statements, with names for its indices and text for its rates.
template <class Model>
class Export {
 public:
  static py::dict value_of() { return Export().all(); }
  static constexpr auto value = &value_of;

 private:
  Export() {
    std::vector<Formula> parameters;
    for (const char* name : Model::parameter_names) parameters.emplace_back(name);
    rates_ = Model::rates(parameters.data(), Formula(1));
    for (int stage = 0; stage < Model::stage_count; ++stage)
      stages_.push_back(parts(Model::at(stage, 0)).first);
    for (int layer = 0; Model::layers > 1 && layer < Model::layers; ++layer)
      layers_.push_back(parts(Model::at(0, layer)).second);
  }

  py::dict all() const {
    using namespace py::literals;
    py::list flows;
    for (const Statement& statement : Model::statements) flows.append(flow(statement));
    py::object participation = py::none();
    if constexpr (Model::participation != none)
      participation = py::make_tuple(Model::parameter_names[Model::participation], layer_moves(Model::joins),
                                     layer_moves(Model::leaves));
    return py::dict("stages"_a = stages_, "layers"_a = layers_, "flows"_a = flows,
                    "participation"_a = participation);
  }

  py::dict flow(const Statement& statement) const {
    using namespace py::literals;
    const bool of_layer = statement.kind == Statement::change_of_layer;
    const auto& names = of_layer ? layers_ : stages_;
    py::dict fields("source"_a = names[statement.from], "target"_a = names[statement.to],
                    "only"_a = members(statement.only, of_layer ? stages_ : layers_),
                    "total"_a = total(statement.total));
    if (statement.kind == Statement::infection) {
      py::dict by;
      for (const Term& term : Model::terms)
        if (term.sum == spreading)
          by[py::str(Model::name(term.state))] = (rates_[transmission] * rates_[term.rate]).text;
      return py::dict(**fields, "by"_a = by, "susceptibility"_a = text(statement.rate));
    }
    py::list traces;
    for (const TraceStatement& trace : statement.traces)
      if (trace.from != none)
        traces.append(py::dict("source"_a = layers_[trace.from], "target"_a = layers_[trace.to],
                               "only"_a = members(trace.only, stages_), "strangers"_a = text(trace.strangers),
                               "infectees"_a = text(trace.infectees), "total"_a = total(trace.total)));
    return py::dict(**fields, "rate"_a = text(statement.rate), "trace"_a = traces);
  }

  static std::pair<std::string, std::string> parts(int state) {
    const std::string name = Model::name(state);
    return {name.substr(0, name.find('_')), name.substr(name.find('_') + 1)};
  }

  static std::map<std::string, std::string> layer_moves(const Switches& switches) {
    std::map<std::string, std::string> moves;
    for (const auto& [from, to] : switches) moves[parts(from).second] = parts(to).second;
    return moves;
  }

  static py::object members(Set set, const std::vector<std::string>& names) {
    if (set == Set()) return py::none();
    py::list list;
    for (int index = 0; index < std::ssize(names); ++index)
      if (set.has(index)) list.append(names[index]);
    return py::object(list);
  }

  static py::object total(int state) {
    return state == none ? py::object(py::none()) : py::str(Model::name(state));
  }
  std::string text(int rate) const { return rate == none ? "0" : rates_[rate].text; }

  std::array<Formula, Model::rate_count> rates_;
  std::vector<std::string> stages_, layers_;
};

}  // namespace

void bind_statements(py::module_& module) {
  module.def("statements", [](std::string_view model) { return StatedModels::find<Export>(model)(); });
}

}  // namespace seirc
