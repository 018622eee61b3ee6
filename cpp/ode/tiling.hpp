// Where the equations of groups are stored.
//
// Groups lie side by side, in tiles of 4 or 16, so that one table of products serves a whole tile. A block is
// one group that reaches, and one tile in which it reaches anyone. Contacts and links are stored by block, so
// those that are absent cost little.
#pragma once

#include "ode/tables.hpp"
#include "runtime/groups.hpp"

namespace seirc {

struct Tiling {
  Tiling(const Groups& groups, bool has_links);

  int lanes, tiles;
  std::vector<int> first_block;  // of each tile, and one beyond
  std::vector<int> reaching;     // of each block
  std::vector<int> places;       // of each pair of groups: its block × lanes + its lane

  int blocks() const { return int(reaching.size()); }

  // Of a group's state, where each has so many. The links come after them all, as [block][row][column][lane].
  int place(int state, int group, int states) const {
    return (group / lanes * states + state) * lanes + group % lanes;
  }
  int first_link(int states) const { return tiles * states * lanes; }

  // The states at these places, each once.
  std::vector<int> states_at(const std::vector<int>& state_places, int states) const;

  // The moves of people and of links, as some in one group start or cease to take part in tracing.
  std::vector<Switch> switches(const Equations& equations, int group, bool joining) const;

 private:
  Tiling(const Groups& groups, int width);
};

// As in Tables, but for all the groups and their links.
struct GroupSlots {
  GroupSlots(const Tables& tables, const Tiling& tiling, int groups);

  int slot_count, rt_place;  // Rt is that of the first group
  std::vector<int> slots, case_slots;
  CaseKinds kinds_by_tile;
};

}  // namespace seirc
