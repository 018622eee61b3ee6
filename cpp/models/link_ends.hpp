// In which states either end of a link can still matter, worked out from a form's flows.
#pragma once

#include "models/form.hpp"

namespace seirc {

// Tracing goes along a link in one direction: to infectees, or to the infector.
using Direction = int Form::Trace::*;

struct LinkEnds {
  std::vector<bool> tracers;  // may yet trace along a link that they have now
  std::vector<bool> targets;  // may yet be moved by such a trace
};

// With `switching`, people may also start or cease to take part in tracing.
LinkEnds link_ends(const Form& form, Direction direction, bool switching);

// Leaves out the states that no link from an infector to an infectee can get to.
LinkEnds reachable_ends(const Form& form, const LinkEnds& ends);

// By flows, by traces and, with `switching`, as people start or cease to take part.
std::vector<Switch> all_moves(const Form& form, bool switching);
// These states, and those from which the moves can bring a person to one of them.
std::vector<bool> leading_to(const Form& form, std::vector<int> states, const std::vector<Switch>& moves);

}  // namespace seirc
