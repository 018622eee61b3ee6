// Sums of products, coefficient × source, which are vectors, packed for the loops in add_up.hpp.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace seirc {

struct Factors {
  int coefficient;  // counted in vectors
  int source;       // counted in states, and may overhang
};

struct Row {
  int target;  // counted in vectors
  std::vector<Factors> products;
};

// Shortest first: rows of one length stand together, so that the loops over them have nothing to mispredict.
std::vector<Row> by_length(std::map<int, std::vector<Factors>> products_by_target);

struct Products {
  Products() = default;
  // With `on_diagonal`, each row's first source lies where its target does, which then needs no field.
  Products(const std::vector<Row>& rows, int span, bool on_diagonal);

  struct Batch {
    int products, targets;
  };
  std::vector<Batch> batches;

  // Loads bound the speed, so a word holds several fields: for each row, from a new word, each product's
  // source and coefficient, and then the target. A field times 1, 2, 4 or 8 is an offset in bytes, which
  // costs an address nothing.
  std::vector<std::uint64_t> words;
  static constexpr int units_a_vector = 8;
  static constexpr int overhang = 8;  // added to the field of a source

  // Where the coefficients lie in the order of their use they need no fields, and the rest have 16 bits.
  bool streamed = true;
  int first_coefficient = 0;
};

}  // namespace seirc
