// Who is where on day 0.
#pragma once

#include "runtime/random.hpp"
#include "runtime/timeline.hpp"

namespace seirc {

struct Starters {
  int state, group;
  bool may_take_part;
  double people;
};

// A seed with no group is shared out in proportion to size, and everyone else starts in the first state.
// Given `random`, people are whole. Where some group's share is small, each person's group is drawn.
// Otherwise each share is rounded up or down, with the chance that keeps its mean.
std::vector<Starters> starters_of(const Plan& plan, const Timeline& timeline, Random* random);

}  // namespace seirc
