// Ends the cases that become too few for a double, and notices if they might have returned.
#pragma once

#include <vector>

#include "ode/case_kinds.hpp"
#include "runtime/plan.hpp"

namespace seirc {

inline constexpr int cases_died_out = -2;  // an alarm that every solve has

// The slots of one scenario.
struct Slots {
  double* first;
  int apart, count;
  double& operator[](int slot) const { return first[slot * apart]; }
};

class Extinctions {
 public:
  // Below this, a force of infection in a large population would underflow.
  static constexpr double fewest_cases = 1e-280;

  void clear() { lost_.clear(), has_warned_ = false; }
  bool is_watching() const { return !lost_.empty(); }

  // Call once some kind has fewer than `fewest_cases`.
  void end_cases(const CaseKinds& kinds, const Slots& y, double day);

  // Cases that were dwindling can only grow again after an intervention, or once more people are at risk.
  void note_intervention();
  // Call after each step. Raises an alarm if either has happened to a kind that is still extinct.
  void check(const Slots& y, Outcome& outcome);

 private:
  struct Lost {
    const CaseKind* kind;
    int group;  // among those abreast
    double day;
    std::vector<double> at_risk;
    bool might_grow;
  };
  static bool has_more_at_risk(const Lost& lost, const Slots& y);

  std::vector<Lost> lost_;
  bool has_warned_ = false;
};

}  // namespace seirc
