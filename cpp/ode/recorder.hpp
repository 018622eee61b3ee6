// Fills in the reporting times that each step passes, from its dense output.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/last_step.hpp"

namespace seirc::SEIRC_ISA {

inline constexpr int count_below_zero = -3;  // an alarm that spares Python a search of every result

// A single solve keeps whole states, as out[time][state].
template <class Shape>
class StateRecorder {
  using Step = LastStep<Shape>;

 public:
  StateRecorder(const SolveTask& task, std::size_t)
      : times_(task.plan->times),
        slack_(task.plan->report_slack()),
        out_(task.out),
        width_(task.states_kept),
        floor_(-1e-8 * task.plan->row[0]) {}

  void record_start(const Step& step, const Course&, int) { std::copy_n(step.states(), width_, out_); }

  void record_step(const Step& step, Course* course, const bool* accepted) {
    if (!*accepted) return;
    const double until = course->reached + slack_;
    const auto is_due = [&](std::size_t row) { return row < times_.size() && times_[row] <= until; };
    const auto fraction = [&](std::size_t row) { return (times_[row] - course->day) / course->step; };
    std::size_t& row = course->next_report;
    double lowest = 0;
    for (; is_due(row + 1); row += 2)
      lowest =
          std::min(lowest, step.template interpolate<2>(std::array{fraction(row), fraction(row + 1)}.data(),
                                                        width_, out_ + row * width_));
    if (is_due(row))
      lowest = std::min(lowest, step.template interpolate<1>(std::array{fraction(row)}.data(), width_,
                                                             out_ + row * width_)),
      ++row;
    if (lowest < floor_) {
      course->outcome->alarms.push_back({course->day, count_below_zero});
      floor_ = -never;
    }
  }

  void overwrite(const Course&, int state, std::size_t rows, double value) {
    for (std::size_t row = 0; row < rows; ++row) out_[row * width_ + state] = value;
  }

 private:
  std::span<const double> times_;
  double slack_;
  double* out_;
  int width_;
  double floor_;  // below which a count raises an alarm, once
};

// A sweep keeps chosen readouts, as out[readout][scenario][time].
template <class Shape>
class ReadoutRecorder {
  using Step = LastStep<Shape>;
  static constexpr int lanes = Shape::lanes;

 public:
  ReadoutRecorder(const SolveTask& task, std::size_t scenarios)
      : times_(task.plan->times),
        slack_(task.plan->report_slack()),
        kept_(task.readouts_kept),
        out_(task.out),
        scenarios_(scenarios) {}

  void record_start(const Step& step, const Course& course, int lane) {
    for (std::size_t kept = 0; kept < kept_.size(); ++kept)
      *series(kept, course) = Shape::lane(step.read(kept_[kept]), lane);
  }

  void record_step(const Step& step, Course* courses, const bool* accepted) {
    std::size_t first[lanes];
    bool any = false;
    for (int lane = 0; lane < lanes; ++lane) {
      first[lane] = courses[lane].next_report;
      if (accepted[lane])
        courses[lane].next_report = first_after(first[lane], courses[lane].reached + slack_);
      any |= courses[lane].next_report > first[lane];
    }
    if (!any) return;
    const std::size_t count = kept_.size();
    for (std::size_t begin = 0; begin < count; begin += kept_at_once) {
      typename Step::Curve curves[kept_at_once];
      const std::size_t some = std::min(kept_at_once, count - begin);
      for (std::size_t kept = 0; kept < some; ++kept) curves[kept] = step.curve(kept_[begin + kept]);
      for (int lane = 0; lane < lanes; ++lane)
        if (accepted[lane])
          write({curves, some}, lane, courses[lane], first[lane], series(begin, courses[lane]));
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
  static constexpr std::size_t rows_at_once = sizeof(Rows) / sizeof(double), kept_at_once = 8;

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
  SEIRC_INLINE void write(std::span<const typename Step::Curve> curves, int lane, const Course& course,
                          std::size_t row, double* out) const {
    const double day = course.day, per_day = 1 / course.step;
    const std::size_t end = course.next_report, apart = scenarios_ * times_.size();
    const auto for_each_curve = [&](const auto& x, const auto& store) SEIRC_UNROLLED {
      for (double* place = out + row; const auto& curve : curves) {
        const auto p = [&](int power) SEIRC_UNROLLED { return Shape::lane(curve.term[power], lane); };
        store(p(0) + x * (p(1) + x * (p(2) + x * (p(3) + x * p(4)))), place);
        place += apart;
      }
    };
    for (; row < end && row + rows_at_once <= times_.size(); row += rows_at_once)
      for_each_curve((Rows::load(&times_[row]).v - day) * per_day,
                     [](const auto& values, double* place) SEIRC_UNROLLED { Rows{values}.store(place); });
    for (; row < end; ++row)
      for_each_curve((times_[row] - day) * per_day,
                     [](double value, double* place) SEIRC_UNROLLED { *place = value; });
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
