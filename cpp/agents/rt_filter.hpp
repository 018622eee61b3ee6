// Rt for agents: the integral of exp(-removal × s) b(t - s), with b read from the counts.
#pragma once

#include <cmath>

#include "runtime/timeline.hpp"

namespace seirc {

// b is read on a grid of its own and taken as straight in between, so Rt does not depend on the reporting
// step.
class RtFilter {
 public:
  void start(double per_case, double removal) {
    rt_ = per_case == 0 ? 0 : per_case / removal;
    per_case_ = per_case;
    removal_ = removal;
  }

  double next_day() const { return (std::floor(day_ * readings_a_day) + 1) / readings_a_day; }

  double at(double day, double per_case) const {
    const double span = day - day_, decay = removal_ * span;
    if (rt_ == never) return rt_;
    if (decay < 1e-6) return rt_ * (1 - decay) + span * (per_case_ + per_case) / 2;
    const double lost = -std::expm1(-decay), late_weight = 1 - lost / decay;
    return rt_ * (1 - lost) + (per_case_ * (lost - late_weight) + per_case * late_weight) / removal_;
  }

  void advance(double day, double per_case, double removal) {
    rt_ = at(day, per_case);
    day_ = day;
    removal_ = removal;
    per_case_ = per_case;
  }

  // For the jump at an intervention.
  void change(double per_case, double removal) {
    if (restarts_rt(removal_, removal)) return start(per_case, removal);
    per_case_ = per_case;
    removal_ = removal;
  }

 private:
  static constexpr double readings_a_day = 2;
  double day_ = 0, rt_ = 0, per_case_ = 0, removal_ = 0;
};

}  // namespace seirc
