// Who is whose neighbour. A network never changes, so all the runs of a call share it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "agents/networks/shuffle.hpp"

namespace seirc {

// People are listed in rows. With edges, each person has a row of their neighbours. With cliques, the members
// share one. Households are cliques whose rows are worked out, not stored: the smallest come first, and take
// their people from a shuffle.
//
// A network knows a person by a key: for households their place in the shuffle, and otherwise their number.
class Network {
 public:
  struct Rows {
    std::span<const std::int64_t> first;  // of each row, and one beyond
    std::span<const std::int32_t> people;
  };
  struct Households {
    std::uint32_t size, count;
  };

  // These keep the spans. People beyond the last row of edges have no neighbours, nor have those of clique
  // -1.
  static Network of_edges(Rows rows, std::span<const double> weights);
  static Network of_cliques(Rows rows, std::span<const std::int32_t> clique_of);
  static Network of_households(std::span<const Households> households, std::uint64_t seed);

  std::optional<Shuffle> shuffle;
  double all_degrees = 0, top_degree = 0;  // weighted

  // Someone's neighbours are at so many places from the first on. In a clique, the last member stands in for
  // themselves.
  struct Circle {
    std::int64_t first = 0;
    std::uint32_t neighbours = 0;
  };
  Circle circle_of(std::uint32_t key) const {
    if (shuffle) return household_of(key);
    const bool in_clique = !clique_of_.empty();
    const std::uint32_t row = in_clique ? std::uint32_t(clique_of_[key]) : key;
    if (row >= rows_.first.size() - 1) return {};
    return {rows_.first[row], std::uint32_t(rows_.first[row + 1] - rows_.first[row] - in_clique)};
  }

  double degree(Circle circle) const {
    return weights_so_far_.empty() || circle.neighbours == 0
               ? circle.neighbours
               : weights_so_far_[circle.first + circle.neighbours - 1];
  }

  // Which neighbour has this point of [0, degree) in their weight.
  std::uint32_t neighbour_at(Circle circle, double point) const {
    if (weights_so_far_.empty()) return std::uint32_t(point);
    const double* const first = &weights_so_far_[circle.first];
    return std::uint32_t(std::upper_bound(first, first + circle.neighbours, point) - first);
  }

  std::uint32_t neighbour(std::uint32_t key, Circle circle, std::uint32_t which) const {
    const std::uint32_t other = listed(circle.first + which);
    return other == key ? listed(circle.first + circle.neighbours) : other;
  }

  // For prefetching: what circle_of reads first, and what neighbour reads.
  const void* index_entry(std::uint32_t key) const {
    if (!clique_of_.empty()) return &clique_of_[key];
    return rows_.first.data() + std::min<std::size_t>(key, rows_.first.size());
  }
  const void* row_entry(std::int64_t place) const { return shuffle ? nullptr : rows_.people.data() + place; }

 private:
  struct Band {
    std::uint32_t first, size;  // of its people; of each of its households
  };

  std::uint32_t listed(std::int64_t place) const {
    return std::uint32_t(shuffle ? place : rows_.people[place]);
  }

  Circle household_of(std::uint32_t place) const {
    const Band* band = bands_.data();
    for (std::size_t left = bands_.size(); left > 1; left -= left / 2)  // with no branch to mispredict
      band += (band[left / 2].first <= place) * (left / 2);
    return {place - (place - band->first) % band->size, band->size - 1};
  }

  Rows rows_;
  std::span<const std::int32_t> clique_of_;
  std::vector<double> weights_so_far_;  // in each row
  std::vector<Band> bands_;
};

}  // namespace seirc
