// Draws one of many items by weight, at a constant cost: Walker's alias method.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/random.hpp"

namespace seirc {

template <class Item>
class AliasTable {
 public:
  // A uniform cell, then one of its two items.
  struct Cell {
    std::uint64_t cut;
    Item choice[2];
  };

  // For a loop to keep in registers.
  struct View {
    const Cell* cells;
    std::uint64_t count;

    const Item& draw(std::uint64_t bits) const {
      const Cell& cell = cells[take_below(bits, count)];
      return cell.choice[bits >= cell.cut];
    }
  };
  View view() const { return {cells_.data(), count_}; }

  // Many small tables can share one vector of cells.
  struct Stored {
    std::uint32_t first = 0, count = 0;
    View in(const Cell* cells) const { return {cells + first, count}; }
  };
  Stored append_to(std::vector<Cell>& cells) const {
    cells.insert(cells.end(), cells_.begin(), cells_.begin() + std::ptrdiff_t(count_));
    return {std::uint32_t(cells.size() - count_), std::uint32_t(count_)};
  }

  // Starts afresh, for at most this many items.
  void clear(std::size_t most) {
    cells_.resize(most + 1);
    weights_.resize(most + 1);
    order_.resize(2 * most + 1);
    count_ = 0;
    total_ = 0;
  }

  void add(const Item& item, double weight) {
    cells_[count_] = {0, {item, item}};
    weights_[count_] = weight;
    total_ += weight;
    count_ += weight > 0;
  }

  double total() const { return total_; }

  // Vose's construction: each light cell is topped up from a heavy one.
  void finish() {
    int *const light = order_.data(), *const heavy = light + count_;
    int lights = 0, heavies = 0;
    for (int cell = 0; cell < int(count_); ++cell) {
      const bool is_light = (weights_[cell] = weights_[cell] / total_ * double(count_)) < 1;
      light[lights] = heavy[heavies] = cell;
      lights += is_light;
      heavies += !is_light;
    }
    while (lights > 0 && heavies > 0) {
      const int topped = light[--lights], donor = heavy[heavies - 1];
      cells_[topped].cut = std::uint64_t(weights_[topped] * 0x1p64);
      cells_[topped].choice[1] = cells_[donor].choice[0];
      weights_[donor] = (weights_[donor] - 1) + weights_[topped];
      if (weights_[donor] < 1) light[lights++] = heavy[--heavies];
    }
  }

 private:
  std::vector<Cell> cells_;
  std::vector<double> weights_;
  std::vector<int> order_;
  std::uint64_t count_ = 0;
  double total_ = 0;
};

}  // namespace seirc
