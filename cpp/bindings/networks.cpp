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

// Each person's place in the shuffle from which households are dealt.
Array<std::int64_t> places_in_shuffle(std::uint32_t everyone, std::uint64_t seed,
                                      const Array<std::int64_t>& people) {
  const Shuffle shuffle(everyone, seed);
  Array<std::int64_t> places(people.size());
  std::transform(people.data(), people.data() + people.size(), places.mutable_data(),
                 [&](std::int64_t person) {
    if (person < 0 || person >= everyone) throw std::out_of_range("a person is not in the population");
    return shuffle.place_of(std::uint32_t(person)); });
  return places;
}

}  // namespace

void bind_networks(py::module_& module) {
  py::class_<HeldNetworks>(module, "Networks")
      .def(py::init(&make_networks))
      .def_property_readonly("lists", [](const HeldNetworks& held) { return held.networks.lists; });
  module.def("places_in_shuffle", &places_in_shuffle);
}

}  // namespace seirc
