// Who is whose neighbour. A network never changes, so all the runs of a call share it.
#pragma once

#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "agents/networks/shuffle.hpp"
#include "agents/networks/ties.hpp"

namespace seirc {

class Network {
 public:
  struct Rows {
    std::span<const std::uint32_t> first, people;
  };
  struct OfSize {
    std::uint32_t size, count;
  };

  // These point into the spans, but for the weights.
  static Network of_edges(Rows rows, std::span<const double> weights);
  static Network of_cliques(Rows rows, std::span<const std::int32_t> clique_of);
  static Network of_households(std::span<const OfSize> households, std::uint64_t seed);

  Network(Network&&) = default;  // a copy would point into the original

  std::variant<Edges, WeightedEdges, Cliques, Households> ties;
  std::optional<Shuffle> shuffle;          // of households
  double all_degrees = 0, top_degree = 0;  // weighted

  double degree_of(std::uint32_t key) const {
    return std::visit([key](const auto& own) { return own.degree(own.circle_of(key)); }, ties);
  }

 private:
  Network() = default;
  void count(double people, double degree) {
    all_degrees += people * degree;
    top_degree = std::max(top_degree, degree);
  }

  std::vector<double> weights_so_far_;
  std::vector<Households::Band> bands_;
};

}  // namespace seirc
