// What the agents need to know of a form's states, worked out once for all its runs.
#pragma once

#include "agents/people.hpp"
#include "models/form.hpp"

namespace seirc {

struct Cast {
  explicit Cast(const Form& source);

  const Form form;
  std::vector<Condition> conditions;      // for the line list
  std::vector<std::uint8_t> traced_into;  // by some trace, from elsewhere
  bool traces_in_place = false;           // whether a trace may leave someone where they are
  std::vector<int> steps_of_rt;

  // Where links can matter, in each direction.
  struct Links {
    std::vector<Keeping> keeping;
    std::vector<bool> findable_infectee, findable_infector;
    bool back = false;
  };
  Links steady, switching;  // as p_c stays, or may change
};

}  // namespace seirc
