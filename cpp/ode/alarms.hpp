// Notes the first step after which each of the plan's alarms is below zero, by more than the solver's error.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/last_step.hpp"

namespace seirc::SEIRC_ISA {

// States that a lean system leaves out never read below zero, and cannot affect what it keeps.
template <class Shape>
class Alarms {
 public:
  Alarms(const std::vector<Readout>& alarms, double atol)
      : alarms_(alarms), floor_(-10 * atol), floors_(alarms.size() * Shape::lanes, -never) {}

  void arm(int lane) {
    for (std::size_t index = lane; index < floors_.size(); index += Shape::lanes) floors_[index] = floor_;
  }

  void check(const LastStep<Shape>& step, const Course* courses, const bool* accepted) {
    const int count = int(alarms_.size());
    auto deepest = Shape::Vector::all(0);
    for (int alarm = 0; alarm < count; ++alarm) deepest = deepest.larger(Shape::spread(depth(step, alarm)));
    if (deepest.sum() == 0) return;

    for (int alarm = 0; alarm < count; ++alarm)
      for (int lane = 0; lane < Shape::lanes; ++lane)
        if (accepted[lane] && deepest[lane] > 0 && Shape::lane(depth(step, alarm), lane) > 0) {
          courses[lane].outcome->alarms.push_back({courses[lane].reached, alarm});
          floors_[alarm * Shape::lanes + lane] = -never;
        }
  }

 private:
  auto depth(const LastStep<Shape>& step, int alarm) const {
    return Shape::read(floors_.data(), alarm) - step.read(alarms_[alarm]);
  }

  const std::vector<Readout>& alarms_;
  double floor_;
  std::vector<double> floors_;  // [alarm][lane]; bottomless once it is raised
};

}  // namespace seirc::SEIRC_ISA
