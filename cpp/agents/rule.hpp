// What a rule of contact and tracing acts on. form_rule.hpp shows what a rule provides.
#pragma once

#include <algorithm>
#include <vector>

#include "agents/clock.hpp"
#include "agents/reach.hpp"
#include "runtime/timeline.hpp"

namespace seirc {

struct World {
  const Plan& plan;
  const Timeline& timeline;
  People& people;
  Random& random;
  Reach& reach;

  // The value that a parameter has, and each that an intervention gives it.
  std::vector<double> values(int parameter) const {
    std::vector<double> values{timeline.parameters()[parameter]};
    for (const Intervention& intervention : plan.interventions)
      for (const Change& change : intervention.changes)
        if (change.parameter == parameter) values.push_back(timeline[change.slot]);
    return values;
  }
  bool may_change(int parameter) const {
    for (const Intervention& intervention : plan.interventions)
      for (const Change& change : intervention.changes)
        for (int group = 0; change.parameter == parameter && group < plan.group_count(); ++group)
          if ((change.group == every_group || change.group == group) &&
              timeline[change.slot] != timeline.inputs(group)[1 + parameter])
            return true;
    return false;
  }
  double most(int parameter) const { return std::ranges::max(values(parameter)); }
  double least(int parameter) const { return std::ranges::min(values(parameter)); }
};

}  // namespace seirc
