// The kinds of network. Each is a few pointers, so that a loop can keep it in registers.
//
// People are listed in rows. With edges, each person has a row of their neighbours. With cliques, the members
// share one. Households are cliques whose rows are worked out, not stored: the smallest come first, and take
// their people from a shuffle.
//
// A network knows a person by a key: for households their place in the shuffle, and otherwise their number.
#pragma once

#include <algorithm>
#include <cstdint>

#include "runtime/prefetch.hpp"

namespace seirc {

// Someone's neighbours are at so many places from the first on.
struct Circle {
  std::uint32_t first, neighbours;
};

struct Unweighted {
  double degree(Circle circle) const { return circle.neighbours; }
  // Which neighbour has this point of [0, degree) in their weight.
  std::uint32_t which_has(Circle, double point) const { return std::uint32_t(point); }
};

struct Edges : Unweighted {
  const std::uint32_t *first, *people;  // `first` has an entry for each row, and one beyond
  std::uint32_t rows;                   // those beyond them have no neighbours

  Circle circle_of(std::uint32_t key) const {
    return key < rows ? Circle{first[key], first[key + 1] - first[key]} : Circle{};
  }
  std::uint32_t neighbour(std::uint32_t, Circle, std::uint32_t place) const { return people[place]; }
  void fetch_circle(std::uint32_t key) const { prefetch(element(first, key)); }
  void fetch_neighbour(std::uint32_t place) const { prefetch(element(people, place)); }
};

struct WeightedEdges : Edges {
  const double* weights_so_far;  // in each row

  double degree(Circle circle) const {
    return circle.neighbours ? weights_so_far[circle.first + circle.neighbours - 1] : 0;
  }
  std::uint32_t which_has(Circle circle, double point) const {
    const double* const own = weights_so_far + circle.first;
    return std::uint32_t(std::upper_bound(own, own + circle.neighbours, point) - own);
  }
};

// In both of these the last member stands in for the person themselves.
struct Cliques : Unweighted {
  const std::uint32_t *first, *people;
  const std::int32_t* clique_of;  // -1 for none

  Circle circle_of(std::uint32_t key) const {
    const std::int32_t row = clique_of[key];
    return row >= 0 ? Circle{first[row], first[row + 1] - first[row] - 1} : Circle{};
  }
  std::uint32_t neighbour(std::uint32_t key, Circle circle, std::uint32_t place) const {
    return people[people[place] == key ? circle.first + circle.neighbours : place];
  }
  void fetch_circle(std::uint32_t key) const { prefetch(clique_of + key); }
  void fetch_neighbour(std::uint32_t place) const { prefetch(element(people, place)); }
};

struct Households : Unweighted {
  struct Band {
    std::uint32_t first, size;  // of its people; of each of its households
  };
  const Band* bands;
  std::uint32_t band_count;

  Circle circle_of(std::uint32_t key) const {
    const Band* band = bands;
    for (std::uint32_t left = band_count; left > 1; left -= left / 2)  // with no branch to mispredict
      band += (band[left / 2].first <= key) * (left / 2);
    return {key - (key - band->first) % band->size, band->size - 1};
  }
  std::uint32_t neighbour(std::uint32_t key, Circle circle, std::uint32_t place) const {
    return place == key ? circle.first + circle.neighbours : place;
  }
  void fetch_circle(std::uint32_t) const {}
  void fetch_neighbour(std::uint32_t) const {}
};

}  // namespace seirc
