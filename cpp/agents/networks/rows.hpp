// Turns a list of edges into a row of neighbours for each person.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace seirc {

struct Repeats {
  std::size_t count = 0;  // of edges that repeat another
  std::array<std::uint32_t, 2> example{};
  bool mirrored = true;  // every edge is listed once each way, with one weight
};

struct RowsToFill {
  std::span<std::uint32_t> first,
      people;                 // with room for each row and one more, and for both ends of each edge
  std::span<double> weights;  // like `people`, or empty
};

// Each row comes out ascending, with its repeats made one and their weights added up. There must be no loops.
Repeats fill_rows(std::span<const std::array<std::uint32_t, 2>> edges, std::span<const double> weights,
                  RowsToFill rows);

}  // namespace seirc
