// Fills in the reporting times that each step passes, from its dense output.
// Compiled once per instruction set: see kernels.inc.
#pragma once

namespace seirc::SEIRC_ISA {

// A single solve keeps whole states, as out[time][state].
template <class Steps, int Lanes>
class Recorder {
 public:
  Recorder(const SolveTask& task, std::size_t)
      : times_(task.plan->times),
        slack_(task.plan->report_slack()),
        out_(task.out),
        width_(task.states_kept) {}

  void record_start(const Steps& stepper, const Course&, int) { std::copy_n(stepper.states(), width_, out_); }

  void record_step(const Steps& stepper, Course* course, const bool* accepted) {
    if (!*accepted) return;
    const double until = course->reached + slack_;
    for (std::size_t& row = course->next_report; row < times_.size() && times_[row] <= until; ++row)
      stepper.interpolate((times_[row] - course->day) / course->step, width_, out_ + row * width_);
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
template <class Steps, int Lanes>
  requires(Lanes > 1)
class Recorder<Steps, Lanes> {
 public:
  Recorder(const SolveTask& task, std::size_t scenarios)
      : times_(task.plan->times),
        slack_(task.plan->report_slack()),
        kept_(task.readouts_kept),
        out_(task.out),
        scenarios_(scenarios) {}

  void record_start(const Steps& stepper, const Course& course, int lane) {
    for (std::size_t kept = 0; kept < kept_.size(); ++kept)
      *series(kept, course) = stepper.read(kept_[kept])[lane];
  }

  void record_step(const Steps& stepper, Course* courses, const bool* accepted) {
    std::size_t first[Lanes];
    bool any = false;
    for (int lane = 0; lane < Lanes; ++lane) {
      std::size_t row = first[lane] = courses[lane].next_report;
      while (accepted[lane] && row < times_.size() && times_[row] <= courses[lane].reached + slack_) ++row;
      courses[lane].next_report = row;
      any |= row > first[lane];
    }
    if (!any) return;
    for (std::size_t kept = 0; kept < kept_.size(); ++kept) {
      const auto curve = stepper.curve(kept_[kept]);
      for (int lane = 0; lane < Lanes; ++lane) {
        const Course& course = courses[lane];
        Quartic p;
        for (int power = 0; power <= 4; ++power) p[power] = curve.term[power][lane];
        double* const out = series(kept, course);
        const double day = course.day, per_day = 1 / course.step;
        for (std::size_t row = first[lane]; row < course.next_report; ++row)
          out[row] = value_at(p, (times_[row] - day) * per_day);
      }
    }
  }

  void overwrite(const Course& course, int state, std::size_t rows, double value) {
    for (std::size_t kept = 0; kept < kept_.size(); ++kept)
      if (kept_[kept].size() == 1 && kept_[kept][0].state == state)
        std::fill_n(series(kept, course), rows, value);
  }

 private:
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
