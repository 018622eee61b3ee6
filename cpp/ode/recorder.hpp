// Fills in the reporting times that each step passes, from its dense output.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/stepper.hpp"

namespace seirc::SEIRC_ISA {

// A single solve keeps whole states, as out[time][state].
template <class Shape>
class StateRecorder {
  using Steps = Stepper<Shape>;

 public:
  StateRecorder(const SolveTask& task, std::size_t)
      : times_(task.plan->times),
        slack_(task.plan->report_slack()),
        out_(task.out),
        width_(task.states_kept) {}

  void record_start(const Steps& stepper, const Course&, int) { std::copy_n(stepper.states(), width_, out_); }

  void record_step(const Steps& stepper, Course* course, const bool* accepted) {
    if (!*accepted) return;
    const double until = course->reached + slack_;
    const auto is_due = [&](std::size_t row) { return row < times_.size() && times_[row] <= until; };
    const auto fraction = [&](std::size_t row) { return (times_[row] - course->day) / course->step; };
    std::size_t& row = course->next_report;
    for (; is_due(row + 1); row += 2)
      stepper.template interpolate<2>(std::array{fraction(row), fraction(row + 1)}.data(), width_,
                                      out_ + row * width_);
    if (is_due(row))
      stepper.template interpolate<1>(std::array{fraction(row)}.data(), width_, out_ + row * width_), ++row;
  }

  void overwrite(const Course&, int state, std::size_t rows, double value) {
    for (std::size_t row = 0; row < rows; ++row) out_[row * width_ + state] = value;
  }

 private:
  std::span<const double> times_;
  double slack_;
  double* out_;
  int width_;
};

// A sweep keeps chosen readouts, as out[readout][scenario][time].
template <class Shape>
class ReadoutRecorder {
  using Steps = Stepper<Shape>;
  static constexpr int lanes = Shape::lanes;

 public:
  ReadoutRecorder(const SolveTask& task, std::size_t scenarios)
      : times_(task.plan->times),
        slack_(task.plan->report_slack()),
        kept_(task.readouts_kept),
        out_(task.out),
        scenarios_(scenarios) {}

  void record_start(const Steps& stepper, const Course& course, int lane) {
    for (std::size_t kept = 0; kept < kept_.size(); ++kept)
      *series(kept, course) = Shape::lane(stepper.read(kept_[kept]), lane);
  }

  void record_step(const Steps& stepper, Course* courses, const bool* accepted) {
    std::size_t first[lanes];
    bool any = false;
    for (int lane = 0; lane < lanes; ++lane) {
      first[lane] = courses[lane].next_report;
      if (accepted[lane])
        courses[lane].next_report = first_after(first[lane], courses[lane].reached + slack_);
      any |= courses[lane].next_report > first[lane];
    }
    if (!any) return;
    for (std::size_t kept = 0; kept < kept_.size(); ++kept) {
      const auto curve = stepper.curve(kept_[kept]);
      for (int lane = 0; lane < lanes; ++lane) {
        const Course& course = courses[lane];
        Quartic p;
        for (int power = 0; power <= 4; ++power) p[power] = Shape::lane(curve.term[power], lane);
        if (accepted[lane]) write(p, course, first[lane], series(kept, course));
      }
    }
  }

  void overwrite(const Course& course, int state, std::size_t rows, double value) {
    for (std::size_t kept = 0; kept < kept_.size(); ++kept)
      if (kept_[kept].size() == 1 && kept_[kept][0].state == state)
        std::fill_n(series(kept, course), rows, value);
  }

 private:
  // A step covers a few rows, but how many is hard to predict. So both of these take a vector of rows at a
  // time.
  using Rows = Pack<std::min(Shape::width, 4)>;
  static constexpr std::size_t rows_at_once = sizeof(Rows) / sizeof(double);

  SEIRC_INLINE std::size_t first_after(std::size_t row, double day) const {
    while (row + rows_at_once <= times_.size()) {
      const auto due = Rows::load(&times_[row]).v <= day;
      std::size_t count = 0;
      for (std::size_t place = 0; place < rows_at_once; ++place) count -= std::size_t(due[place]);
      row += count;
      if (count < rows_at_once) return row;
    }
    while (row < times_.size() && times_[row] <= day) ++row;
    return row;
  }

  // What it writes beyond the step, a later step writes again.
  SEIRC_INLINE void write(const Quartic& p, const Course& course, std::size_t row, double* out) const {
    const double day = course.day, per_day = 1 / course.step;
    while (row + rows_at_once <= times_.size()) {
      const auto x = (Rows::load(&times_[row]).v - day) * per_day;
      Rows{p[0] + x * (p[1] + x * (p[2] + x * (p[3] + x * p[4])))}.store(out + row);
      if ((row += rows_at_once) >= course.next_report) return;
    }
    for (; row < course.next_report; ++row) out[row] = value_at(p, (times_[row] - day) * per_day);
  }

  double* series(std::size_t kept, const Course& course) const {
    return out_ + (kept * scenarios_ + course.scenario) * times_.size();
  }

  std::span<const double> times_;
  double slack_;
  const std::vector<Readout>& kept_;
  double* out_;
  std::size_t scenarios_;
};

}  // namespace seirc::SEIRC_ISA
