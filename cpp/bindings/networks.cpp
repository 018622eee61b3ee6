#include "agents/networks/rows.hpp"
#include "bindings/bindings.hpp"

namespace seirc {
namespace {

template <class Item>
using Array = py::array_t<Item, py::array::c_style | py::array::forcecast>;

template <class Item>
std::span<const Item> kept(py::list& arrays, const py::handle& given) {
  const auto array = given.cast<Array<Item>>();
  arrays.append(array);
  return {array.data(), std::size_t(array.size())};
}

// ("households", [(size, count), ...], seed), or ("edges" or "cliques", first, people, weights or cliques).
Network make_network(const py::tuple& parts, py::list& arrays) {
  const auto kind = parts[0].cast<std::string>();
  if (kind == "households") {
    std::vector<Network::OfSize> households;
    for (const auto& [size, count] : parts[1].cast<std::vector<std::array<std::uint32_t, 2>>>())
      households.push_back({size, count});
    return Network::of_households(households, parts[2].cast<std::uint64_t>());
  }
  const Network::Rows rows{kept<std::uint32_t>(arrays, parts[1]), kept<std::uint32_t>(arrays, parts[2])};
  if (kind == "cliques") return Network::of_cliques(rows, kept<std::int32_t>(arrays, parts[3]));
  return Network::of_edges(rows, kept<double>(arrays, parts[3]));
}

std::unique_ptr<HeldNetworks> make_networks(const std::vector<py::tuple>& all,
                                            const std::vector<double>& sizes, int settings_at_large) {
  py::list arrays;
  std::vector<Network> networks;
  for (const py::tuple& parts : all) networks.push_back(make_network(parts, arrays));
  return std::unique_ptr<HeldNetworks>(
      new HeldNetworks{arrays, {std::move(networks), sizes, settings_at_large}});
}

// The arrays of fill_rows, which may be longer than it filled, and then what it says of repeats.
py::tuple rows_of(const Array<std::uint32_t>& ends, const Doubles& weights, py::ssize_t rows) {
  Array<std::uint32_t> first(rows + 1), people(ends.size());
  Doubles row_weights(2 * weights.size());
  const auto all = [](auto& array) { return std::span(array.mutable_data(), array.size()); };
  const RowsToFill filled{all(first), all(people), all(row_weights)};
  const std::span edges(reinterpret_cast<const std::array<std::uint32_t, 2>*>(ends.data()), ends.size() / 2);
  const Repeats repeats = fill_rows(edges, std::span(weights.data(), weights.size()), filled);
  return py::make_tuple(first, people, row_weights, repeats.count, repeats.example, repeats.mirrored);
}

// Each person's place in the shuffle from which households are dealt.
Array<std::int64_t> places_in_shuffle(std::uint32_t everyone, std::uint64_t seed,
                                      const Array<std::int64_t>& people) {
  const Shuffle shuffle(everyone, seed);
  Array<std::int64_t> places(people.size());
  std::transform(people.data(), people.data() + people.size(), places.mutable_data(),
                 [&](std::int64_t person) {
                   if (person < 0 || person >= everyone)
                     throw std::out_of_range("a person is not in the population");
                   return shuffle.place_of(std::uint32_t(person));
                 });
  return places;
}

}  // namespace

void bind_networks(py::module_& module) {
  py::class_<HeldNetworks>(module, "Networks")
      .def(py::init(&make_networks))
      .def_property_readonly("lists", [](const HeldNetworks& held) { return held.networks.lists; });
  module.def("rows_of", &rows_of);
  module.def("places_in_shuffle", &places_in_shuffle);
}

}  // namespace seirc
