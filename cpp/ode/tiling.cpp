#include "ode/tiling.hpp"

#include <numeric>
#include <set>
#include <utility>

namespace seirc {

// A wide tile is faster for each lane, and may have more lanes that are empty.
Tiling::Tiling(const Groups& groups, bool has_links) : Tiling(groups, 4) {
  const auto work = [&](const Tiling& tiling) {
    return tiling.lanes * (tiling.blocks() + (has_links ? 0.0 : 64.0) * tiling.tiles);
  };
  if (Tiling wide(groups, 16); work(wide) < 1.3 * work(*this)) *this = std::move(wide);
}

Tiling::Tiling(const Groups& groups, int width)
    : lanes(width), tiles((groups.count() + width - 1) / width), first_block(tiles + 1) {
  const auto for_each_pair = [&](const auto& visit) {
    for (int group = 0; group < groups.count(); ++group)
      for (int pair = groups.first_pair[group], last = none; pair < groups.first_pair[group + 1]; ++pair) {
        const int tile = groups.reached[pair] / lanes;
        visit(group, tile, groups.reached[pair] % lanes, tile != last);
        last = tile;
      }
  };
  for_each_pair([&](int, int tile, int, bool is_new) { first_block[tile + 1] += is_new; });
  std::partial_sum(first_block.begin(), first_block.end(), first_block.begin());
  reaching.resize(first_block.back());
  std::vector<int> ends = first_block;
  for_each_pair([&](int group, int tile, int lane, bool is_new) {
    if (is_new) reaching[ends[tile]++] = group;
    places.push_back((ends[tile] - 1) * lanes + lane);
  });
}

std::vector<int> Tiling::states_at(const std::vector<int>& state_places, int states) const {
  std::set<int> found;
  for (int at : state_places) found.insert(at / lanes % states);
  return {found.begin(), found.end()};
}

std::vector<Switch> Tiling::switches(const Equations& equations, int group, bool joining) const {
  const int states = equations.size();
  std::vector<Switch> all;
  for (const auto& [from, to] : joining ? equations.form.joins : equations.form.leaves)
    all.push_back({place(from, group, states), place(to, group, states)});

  const int rows = int(equations.links.rows.size()), columns = int(equations.links.columns.size());
  const std::vector<Switch>* const ends = joining ? equations.sides.joins : equations.sides.leaves;
  for (int block = 0; rows > 0 && block < blocks(); ++block) {
    const auto link = [&](int row, int column, int lane) {
      if (row == none || column == none) return none;
      return first_link(states) + ((block * rows + row) * columns + column) * lanes + lane;
    };
    for (int column = 0; reaching[block] == group && column < columns; ++column)
      for (int lane = 0; lane < lanes; ++lane)
        for (const auto& [from, to] : ends[0])
          all.push_back({link(from, column, lane), link(to, column, lane)});
    const int tile = group / lanes, lane = group % lanes;
    for (int row = 0; block >= first_block[tile] && block < first_block[tile + 1] && row < rows; ++row)
      for (const auto& [from, to] : ends[1]) all.push_back({link(row, from, lane), link(row, to, lane)});
  }
  return all;
}

namespace {

// A link is guarded with its infectee, as in one population.
CaseKind in_tile(const CaseKind& own, int tile, const Tables& tables, const Tiling& tiling) {
  CaseKind kind = in_slots(own, tables.slot, tables.count);
  for (std::vector<int>* slots : {&kind.counted, &kind.guarded, &kind.at_risk})
    for (int& slot : *slots) slot = tiling.place(slot, tile * tiling.lanes, tables.count);
  const LinkMatrix& links = tables.equations->links;
  const std::vector<int> guarded_columns = links.columns_among(own.guarded);
  const int rows = int(links.rows.size()), columns = int(links.columns.size());
  for (int row = tiling.first_block[tile] * rows; row < tiling.first_block[tile + 1] * rows; ++row)
    for (int column : guarded_columns)
      kind.guarded.push_back(tiling.first_link(tables.count) + (row * columns + column) * tiling.lanes);
  return kind;
}

}  // namespace

GroupSlots::GroupSlots(const Tables& tables, const Tiling& tiling, int groups)
    : kinds_by_tile{.all = {}, .groups_abreast = tiling.lanes, .are_apart = true} {
  const Equations& equations = *tables.equations;
  const int links =
      int(equations.links.rows.size() * equations.links.columns.size()) * tiling.blocks() * tiling.lanes;
  slot_count = tiling.first_link(tables.count) + links;
  rt_place = equations.form.rt() * tiling.lanes;
  slots.resize(tiling.first_link(equations.size()) + links, slot_count);
  auto next = slots.begin();
  for (int tile = 0; tile < tiling.tiles; ++tile)
    for (int slot : tables.slot) {
      if (slot < tables.count)
        std::iota(next, next + tiling.lanes, (tile * tables.count + slot) * tiling.lanes);
      next += tiling.lanes;
    }
  std::iota(next, slots.end(), tiling.first_link(tables.count));
  for (int slot : tables.cases)
    for (int group = 0; group < groups; ++group)
      case_slots.push_back(tiling.place(slot, group, tables.count));
  for (int tile = 0; tile < tiling.tiles; ++tile) {
    for (const CaseKind& kind : equations.case_kinds)
      kinds_by_tile.all.push_back(in_tile(kind, tile, tables, tiling));
    for (int slot : tables.cases)
      kinds_by_tile.cases_of_groups.push_back(tiling.place(slot, tile * tiling.lanes, tables.count));
  }
}

}  // namespace seirc
