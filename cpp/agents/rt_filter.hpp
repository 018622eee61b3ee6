// Rt for agents: the integral of exp(-removal × s) b(t - s), with b read from the counts.
#pragma once

#include <cmath>

#include "runtime/timeline.hpp"

namespace seirc {

// b is read on a grid of its own and taken as straight in between, so Rt does not depend on the reporting
// step.
class RtFilter {
 public:
  // `unread` is the part of b that readings leave out, and that will come through add.
  void start(double per_case, double unread, double removal) {
    rt_ = per_case + unread == 0 ? 0 : (per_case + unread) / removal;
    added_ = 0;
    per_case_ = per_case;
    removal_ = removal;
  }

  double next_day() const { return (std::floor(day_ * readings_a_day) + 1) / readings_a_day; }

  double at(double day, double per_case) const {
    const double span = day - day_, decay = removal_ * span;
    if (rt_ == never) return rt_;
    if (decay < 1e-6) return added_at(day) + rt_ * (1 - decay) + span * (per_case_ + per_case) / 2;
    const double lost = -std::expm1(-decay), late_weight = 1 - lost / decay;
    return added_at(day) + rt_ * (1 - lost) +
           (per_case_ * (lost - late_weight) + per_case * late_weight) / removal_;
  }

  void advance(double day, double per_case, double removal) {
    rt_ = at(day, per_case);
    added_ = 0;
    day_ = day;
    removal_ = removal;
    per_case_ = per_case;
  }

  // One infection, over the number of cases.
  void add(double day, double share) {
    added_ = added_at(day) + share;
    added_on_ = day;
  }

  // For the jump at an intervention.
  void change(double per_case, double unread, double removal) {
    if (restarts_rt(removal_, removal)) return start(per_case, unread, removal);
    per_case_ = per_case;
    removal_ = removal;
  }

 private:
  double added_at(double day) const {
    const double decay = removal_ * (day - added_on_);
    return added_ == 0 ? 0 : added_ * (decay < 1e-3 ? 1 - decay * (1 - decay / 2) : std::exp(-decay));
  }

  static constexpr double readings_a_day = 2;
  double added_ = 0, added_on_ = 0;
  double day_ = 0, rt_ = 0, per_case_ = 0, removal_ = 0;
};

}  // namespace seirc
