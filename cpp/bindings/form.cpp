#include "bindings/bindings.hpp"

namespace seirc {
namespace {

using Links = std::vector<std::pair<int, int>>;
using TraceTuple = std::tuple<Links, int, int, int, int>;

using Operations = std::vector<std::tuple<int, int, int, double>>;

Arithmetic make_arithmetic(const Operations& operations) {
  Arithmetic arithmetic;
  for (const auto& [op, a, b, number] : operations) arithmetic.add({Op(op), a, b, number});
  if (arithmetic.size() != std::ssize(operations)) throw std::invalid_argument("an operation is repeated");
  return arithmetic;
}

// Works out each row of inputs until a check fails: the last row tried, the rate to blame, and the results.
py::tuple settle(const Arithmetic& arithmetic,
                 const py::array_t<double, py::array::c_style | py::array::forcecast>& rows) {
  std::vector<double> values;
  py::ssize_t row = -1;
  int culprit = none;
  while (culprit == none && row + 1 < rows.shape(0)) culprit = arithmetic.settle(rows.data(++row, 0), values);
  return py::make_tuple(row, culprit, py::array_t<double>(std::ssize(values), values.data()));
}

template <class Pair>
std::vector<Pair> to_structs(const Links& pairs) {
  std::vector<Pair> structs;
  for (const auto& [first, second] : pairs) structs.push_back({first, second});
  return structs;
}

std::unique_ptr<HeldForm> make_form(std::vector<std::uint8_t> roles, int first_total,
                                    const Operations& operations, const std::vector<Links>& sums,
                                    const std::vector<std::array<int, 9>>& flows,
                                    const std::vector<std::vector<TraceTuple>>& tracings,
                                    int infections_per_case, int removal, int participation,
                                    const Links& joins, const Links& leaves) {
  Form form;
  form.roles = std::move(roles);
  form.first_total = first_total;
  form.arithmetic = make_arithmetic(operations);
  for (const Links& terms : sums) form.sums.push_back(to_structs<Form::Term>(terms));
  for (const auto& flow : flows) form.flows.push_back(std::bit_cast<Form::Flow>(flow));
  for (const auto& tracing : tracings) {
    form.tracings.emplace_back();
    for (const auto& [moves, infectees, infector, strangers, total] : tracing)
      form.tracings.back().push_back({to_structs<Switch>(moves), infectees, infector, strangers, total});
  }
  form.infections_per_case = infections_per_case;
  form.removal = removal;
  form.participation = participation;
  form.joins = to_structs<Switch>(joins);
  form.leaves = to_structs<Switch>(leaves);
  return std::make_unique<HeldForm>(std::move(form));
}

// The states in which the equations count the infectors on links, and the infectees.
py::tuple ends_of_links(HeldForm& held, bool lumped) {
  const LinkMatrix links = lumped ? held.tables(false).equations->links : LinkMatrix(held.form);
  return py::make_tuple(links.rows, links.columns);
}

}  // namespace

void bind_form(py::module_& module) {
  py::class_<Arithmetic>(module, "Arithmetic").def(py::init(&make_arithmetic)).def("settle", &settle);
  py::class_<HeldForm>(module, "Form").def(py::init(&make_form)).def("link_ends", &ends_of_links);
}

}  // namespace seirc
