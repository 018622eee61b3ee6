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

  double next_day() const { return next_day_; }

  double at(double day, double per_case) const {
    return day == day_ ? added_at(day) + rt_ : at(day, per_case, Blend(day - day_, removal_));
  }

  void advance(double day, double per_case, double removal) {
    if (day - day_ != blend_.span || removal_ != blend_.removal) blend_ = Blend(day - day_, removal_);
    rt_ = at(day, per_case, blend_);
    added_ = 0;
    day_ = day;
    if (day >= next_day_) next_day_ = (std::floor(day * readings_a_day) + 1) / readings_a_day;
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
  // The weights, over a span of days, of Rt at its start and of the readings at its two ends.
  struct Blend {
    double span, removal, of_rt, of_early, of_late;
    Blend(double days, double rate)
        : span(days), removal(rate), of_rt(1 - rate * days), of_early(days / 2), of_late(days / 2) {
      const double decay = removal * span;
      if (decay < 1e-6) return;
      const double lost = -std::expm1(-decay), late = 1 - lost / decay;
      of_rt = 1 - lost, of_early = (lost - late) / removal, of_late = late / removal;
    }
  };

  double at(double day, double per_case, const Blend& blend) const {
    if (rt_ == never) return rt_;
    return added_at(day) + rt_ * blend.of_rt + per_case_ * blend.of_early + per_case * blend.of_late;
  }

  double added_at(double day) const {
    const double decay = removal_ * (day - added_on_);
    return added_ == 0 ? 0 : added_ * (decay < 1e-3 ? 1 - decay * (1 - decay / 2) : std::exp(-decay));
  }

  static constexpr double readings_a_day = 2;
  double added_ = 0, added_on_ = 0;
  Blend blend_{0, 0};  // the last one, as most spans are alike
  double next_day_ = 1 / readings_a_day;
  double day_ = 0, rt_ = 0, per_case_ = 0, removal_ = 0;
};

}  // namespace seirc
