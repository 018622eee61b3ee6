// The shape of a pair closure's link matrix P[infector's compartment, infectee's compartment].
#pragma once

#include "models/flow.hpp"

namespace seirc {

constexpr int round_up(int count, int multiple) { return (count + multiple - 1) / multiple * multiple; }

// P follows the model's own states, row by row, with each row padded to whole vectors of four. Infectors
// whose links have the same future may share the row of one of them, their holder.
template <class Model>
struct LinkShape {
  static constexpr States where(bool (*belongs)(int)) {
    States states;
    for (int state = 0; state < Model::size; ++state)
      if (belongs(state)) states.add(state);
    return states;
  }
  static constexpr States rows = where([](int state) { return Model::holder_of_links(state) == state; });
  static constexpr States columns = [] {
    States all = where([](int state) { return Model::can_be_linked(state) && Model::leads_columns(state); });
    for (int state : where(Model::can_be_linked))
      if (!Model::leads_columns(state)) all.add(state);
    return all;
  }();
  static constexpr int row_of(int state) {
    return state == none ? none : rows.find(Model::holder_of_links(state));
  }
  static constexpr int first = round_up(Model::size, 4), stride = round_up(columns.size(), 4);
  static constexpr int end = first + rows.size() * stride;
  static constexpr int at(int row, int column) {
    return row == none || column == none ? none : first + row * stride + column;
  }
};

// How many numbers the equations integrate, padding included.
template <class Model>
constexpr int equation_count() {
  if constexpr (Model::has_links) return LinkShape<Model>::end;
  return round_up(Model::size, 4);
}

// The empty name marks padding.
template <class Model>
std::string equation_name(int index) {
  if (index < Model::size) return Model::name(index);
  if constexpr (Model::has_links) {
    using Shape = LinkShape<Model>;
    const int row = (index - Shape::first) / Shape::stride, column = (index - Shape::first) % Shape::stride;
    if (index >= Shape::first && column < Shape::columns.size())
      return Model::name(Shape::rows[row]) + ">" + Model::name(Shape::columns[column]);
  }
  return "";
}

}  // namespace seirc
