// The moves by which a port's imported cases arrive. Both engines make them.
#pragma once

#include <vector>

#include "models/flow.hpp"
#include "runtime/plan.hpp"

namespace seirc {

struct WayIn {
  int from, to, total;
};

// The population keeps its size, so a case is someone infected elsewhere: one of those whom no seed placed.
// place(state, group) says where the engine keeps a state.
template <class Place>
std::vector<WayIn> ways_in(const Plan& plan, const Port& port, std::span<const Switch> joins,
                           const Place& place) {
  const int joined_case = port.may_take_part ? destination(joins, port.state) : none;
  std::vector<WayIn> ways;
  for (int group = 0; group < plan.group_count(); ++group) {
    if (port.group != every_group && port.group != group) continue;
    const auto add = [&](int from, int to) {
      ways.push_back({place(from, group), place(to, group), place(plan.infections, group)});
    };
    for (int phase = 0; phase < port.phases; ++phase) {
      add(phase, port.state);
      if (const int joined = destination(joins, phase); joined != none)
        add(joined, joined_case == none ? port.state : joined_case);
    }
  }
  return ways;
}

// Of those who are left, the share that a port takes in a day. Once fewer than a day's cases are left, they
// dwindle at a rate of 1, so that the flow has no jump.
inline double import_hazard(double cases_a_day, double left) {
  return cases_a_day > 0 ? cases_a_day / std::max(left, cases_a_day) : 0;
}

}  // namespace seirc
