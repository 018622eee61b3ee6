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

template <class Model>
struct DescribeMoves {
  // (from, to, total, people a day) for each flow that moves people, at one state.
  static auto value_of(const std::vector<double>& parameters, double population,
                       const std::vector<double>& y) {
    if (parameters.size() != Model::parameter_names.size() || y.size() < Model::size)
      throw std::invalid_argument("the parameters or the state do not fit the model");
    const auto rates = Model::rates(parameters.data(), population);
    double sums[Model::sum_count] = {}, drivers[Model::driver_count] = {};
    for (const Term& term : Model::terms) sums[term.sum] += rates[term.rate] * y[term.state];
    Model::drive(rates.data(), sums, drivers);
    std::vector<std::tuple<int, int, int, double>> moves;
    for (const Flow& flow : Model::flows) {
      const double people = rates[flow.rate] * (flow.driver == none ? 1 : drivers[flow.driver]) * y[flow.per];
      if (flow.from != none && flow.to != none) moves.emplace_back(flow.from, flow.to, flow.total, people);
    }
    return moves;
  }
  static constexpr auto value = &value_of;
};

auto moves_of(const Equations& equations, std::vector<double> row, double population,
              const std::vector<double>& y) {
  if (std::ssize(y) < equations.size()) throw std::invalid_argument("the state does not fit the model");
  const Form& form = equations.form;
  row.insert(row.begin(), population);
  std::vector<double> values;
  form.arithmetic.settle(row.data(), values);
  // One at a time, so that a rate which a solver's error has taken below zero stops none of the others.
  for (int step = 0; step < form.arithmetic.size(); ++step)
    if (form.arithmetic.is_live(step)) form.work_out({&step, 1}, values, [&](int state) { return y[state]; });
  std::vector<std::tuple<int, int, int, double>> moves;
  for (const Flow& flow : equations.flows)
    if (flow.from != none && flow.to != none && flow.from < form.size())
      moves.emplace_back(
          flow.from, flow.to, flow.total,
          values[flow.rate] * (flow.driver == none ? 1 : greatest(values[flow.driver], 0)) * y[flow.per]);
  return moves;
}

}  // namespace

void bind_models(py::module_& module) {
  module.def("describe", [](std::string_view model) { return AllModels::find<Describe>(model)(); });
  module.def("moves", [](const Subject& model, const std::vector<double>& parameters, double population,
                         const std::vector<double>& y) {
    if (HeldForm* held = form_of(model))
      return moves_of(*held->tables().equations, parameters, population, y);
    return EquationModels::find<DescribeMoves>(std::get<std::string_view>(model))(parameters, population, y);
  });
  module.def("instruction_sets", &instruction_sets);
}

}  // namespace seirc
