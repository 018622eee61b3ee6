#include "bindings/bindings.hpp"

namespace seirc {
namespace {

std::shared_ptr<HeldGroups> make_groups(std::vector<double> sizes, std::vector<double> exposure, int settings,
                                        const py::array_t<int>& ends, const Doubles& weights) {
  std::vector<Groups::Contact> contacts;
  const auto end = ends.unchecked<2>();
  for (py::ssize_t row = 0; row < end.shape(0); ++row)
    contacts.push_back({end(row, 0), end(row, 1), end(row, 2), weights.at(row)});
  return std::make_shared<HeldGroups>(
      Groups(std::move(sizes), std::move(exposure), settings, std::move(contacts)));
}

// The lanes of a tile, the first block of each tile, and each block's infectors' group; then the states of
// the links' rows and columns.
py::tuple tiling_of(HeldGroups& groups, HeldForm& form) {
  const Equations& equations = *form.tables(true).equations;
  const Tiling& tiling = groups.tiling(equations);
  return py::make_tuple(tiling.lanes, tiling.first_block,
                        py::array_t<int>(tiling.blocks(), tiling.reaching.data()), equations.links.rows,
                        equations.links.columns);
}

}  // namespace

void bind_groups(py::module_& module) {
  py::class_<HeldGroups, std::shared_ptr<HeldGroups>>(module, "Groups")
      .def(py::init(&make_groups))
      .def("tiling", &tiling_of);
}

}  // namespace seirc
