#include "agents/networks/network.hpp"

#include <numeric>

namespace seirc {

Network Network::of_edges(Rows rows, std::span<const double> weights) {
  Network network;
  network.rows_ = rows;
  network.weights_so_far_.resize(weights.size());
  for (std::uint32_t person = 0; person + 1 < rows.first.size(); ++person) {
    const Circle circle = network.circle_of(person);
    if (!weights.empty()) {
      const auto own = weights.subspan(circle.first, circle.neighbours);
      std::partial_sum(own.begin(), own.end(), network.weights_so_far_.begin() + circle.first);
    }
    network.all_degrees += network.degree(circle);
    network.top_degree = std::max(network.top_degree, network.degree(circle));
  }
  return network;
}

Network Network::of_cliques(Rows rows, std::span<const std::int32_t> clique_of) {
  Network network;
  network.rows_ = rows;
  network.clique_of_ = clique_of;
  for (std::size_t row = 0; row + 1 < rows.first.size(); ++row) {
    const double size = double(rows.first[row + 1] - rows.first[row]);
    network.all_degrees += size * (size - 1);
    network.top_degree = std::max(network.top_degree, size - 1);
  }
  return network;
}

Network Network::of_households(std::span<const Households> households, std::uint64_t seed) {
  Network network;
  std::uint32_t people = 0;
  for (const auto& [size, count] : households) {
    network.bands_.push_back({people, size});
    people += size * count;
    network.all_degrees += double(size * count) * (size - 1);
    network.top_degree = std::max(network.top_degree, size - 1.0);
  }
  network.shuffle.emplace(people, seed);
  return network;
}

}  // namespace seirc
