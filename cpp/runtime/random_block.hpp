// Random bits in bulk, from four streams side by side. Every instruction set gives the same numbers.
#pragma once

#include <span>

#include "runtime/random.hpp"

namespace seirc {

class RandomBlock {
 public:
  static constexpr int streams = 4;
  using State = std::array<std::array<std::uint64_t, streams>, 4>;

  explicit RandomBlock(Random& seeds) {
    for (auto& word : state_)
      for (std::uint64_t& of_stream : word) of_stream = seeds.bits();
  }

  // The size must be a multiple of `streams`, in both.
  void fill(std::span<std::uint64_t> out);

  // The running product of `first_factor` and uniform numbers in (0, 1].
  static constexpr double first_factor = 0x1p1000;
  void fill_products(std::span<double> out);

 private:
  State state_;
};

}  // namespace seirc
