#include "agents/networks/network.hpp"

#include <numeric>

namespace seirc {

Network Network::of_edges(Rows rows, std::span<const double> weights) {
  Network network;
  const Edges edges{{}, rows.first.data(), rows.people.data(), std::uint32_t(rows.first.size() - 1)};
  network.ties = edges;
  if (!weights.empty()) {
    std::vector<double>& so_far = network.weights_so_far_;
    so_far.resize(weights.size());
    for (std::uint32_t row = 0; row < edges.rows; ++row)
      std::partial_sum(weights.begin() + rows.first[row], weights.begin() + rows.first[row + 1],
                       so_far.begin() + rows.first[row]);
    network.ties = WeightedEdges{edges, so_far.data()};
  }
  for (std::uint32_t row = 0; row < edges.rows; ++row) network.count(1, network.degree_of(row));
  return network;
}

Network Network::of_cliques(Rows rows, std::span<const std::int32_t> clique_of) {
  Network network;
  network.ties = Cliques{{}, rows.first.data(), rows.people.data(), clique_of.data()};
  for (std::size_t row = 0; row + 1 < rows.first.size(); ++row) {
    const double size = rows.first[row + 1] - rows.first[row];
    network.count(size, size - 1);
  }
  return network;
}

Network Network::of_households(std::span<const OfSize> households, std::uint64_t seed) {
  Network network;
  std::uint32_t people = 0;
  for (const auto& [size, count] : households) {
    network.bands_.push_back({people, size});
    network.count(size * count, size - 1);
    people += size * count;
  }
  network.ties = Households{{}, network.bands_.data(), std::uint32_t(network.bands_.size())};
  network.shuffle.emplace(people, seed);
  return network;
}

}  // namespace seirc
