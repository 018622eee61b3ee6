// Takes scenarios from start to end, one a lane, refilling each lane as its scenario finishes.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/alarms.hpp"
#include "ode/recorder.hpp"
#include "ode/stepper.hpp"

namespace seirc::SEIRC_ISA {

template <class Shape, template <class> class Recorder>
class Integrator {
  using Steps = Stepper<Shape>;
  static constexpr int lanes = Shape::lanes;

 public:
  // The implicit method takes one scenario at a time, so lanes give those that need it to `solve_alone`.
  Integrator(System& system, const SolveTask& task, Jobs& jobs,
             std::function<void(std::size_t)> solve_alone = {})
      : planned_(system, *task.plan, lanes),
        system_(planned_.system),
        task_(task),
        plan_(*task.plan),
        jobs_(jobs),
        recorder_(task, jobs.count()),
        solve_alone_(std::move(solve_alone)) {}

  [[gnu::noinline]] void run() {
    [[maybe_unused]] const FlushDenormals flush;
    for (unsigned steps = 1; !jobs_.cancelled() && prepare_lanes(); ++steps) {
      take_step();
      if ((steps % 16 == 0 || system_.equations > 10'000) && task_.poll) task_.poll();
    }
  }

  void run_only(std::size_t scenario) {
    drained_ = true;
    begin(0, scenario);
    run();
  }

 private:
  // Returns whether any lane has work.
  bool prepare_lanes() {
    bool busy = false;
    for (int lane = 0; lane < lanes; ++lane) {
      Course& course = courses_[lane];
      while (!course.outcome && !drained_) take_scenario(lane);
      if (course.outcome) course.choose_step(plan_);
      steps_[lane] = course.outcome ? course.step : 0;
      busy |= course.outcome != nullptr;
    }
    if (busy && std::exchange(stale_, false)) {
      stepper_.restart();
      if (radau_) radau_->restart();
    }
    return busy;
  }

  void take_step() {
    double errors[lanes];
    Shape::write(errors, 0, try_step());
    if (!plan_.gauges.empty()) read_gauges(errors);
    for (int lane = 0; system_.has_corners && lane < lanes; ++lane)
      errors[lane] = system_.weigh_error(lane, errors[lane]);
    bool accepted[lanes];
    double crossings[lanes];
    for (int lane = 0; lane < lanes; ++lane) {
      accepted[lane] = courses_[lane].outcome && courses_[lane].judge(errors[lane]);
      if (!accepted[lane] && courses_[lane].outcome) stepper_.undo(lane);
      crossings[lane] = accepted[lane] && !plan_.gauges.empty() ? stop_at_crossing(lane) : never;
    }
    if (is_implicit() && accepted[0]) {
      radau_->accept();
      if (!courses_[0].interrupted) courses_[0].wanted_step = radau_->next_step(courses_[0].wanted_step);
    }
    recorder_.record_step(stepper_, courses_, accepted);
    for (int lane = 0; !plan_.gauges.empty() && lane < lanes; ++lane)
      if (crossings[lane] != never) stepper_.cut_short(lane, crossings[lane]);
    if (!plan_.alarms.empty()) alarms_.check(stepper_, courses_, accepted);
    if (system_.has_live_rates) check_rates();
    for (int lane = 0; lane < lanes; ++lane)
      if (courses_[lane].outcome) guarded(lane, [&] { conclude_step(lane, accepted[lane]); });
  }

  bool is_implicit() const { return lanes == 1 && courses_[0].method.implicit; }

  typename Shape::Real try_step() {
    if constexpr (lanes == 1)
      if (is_implicit()) {
        const double error = stepper_.step(*radau_, steps_[0], task_.rtol, task_.atol);
        courses_[0].work.evaluations += radau_->take_evaluations();
        return error;
      }
    return stepper_.step(Shape::read(steps_, 0), task_.rtol, task_.atol);
  }

  [[gnu::noinline]] void choose_method(int lane, bool accepted) {
    Course& course = courses_[lane];
    const double days_left = course.days_to_stop(plan_.last_day());
    if (is_implicit()) {
      if (course.method.is_losing(accepted * course.step, days_left, costs_)) go_explicit(course);
      return;
    }
    const auto stiffness = [&] { return stepper_.stiffness(lane); };
    if (!accepted || course.interrupted ||
        !course.method.would_gain(course.step, days_left, costs_, stiffness))
      return;
    if constexpr (lanes > 1) {
      *course.outcome = {};
      vacate(lane);
      solve_alone_(course.scenario);
    } else {
      has_radau() ? course.method.go_implicit() : course.method.stay_explicit();
      stale_ = true;
    }
  }

  void go_explicit(Course& course) { course.wanted_step = course.method.go_explicit(), stale_ = true; }

  bool has_radau() {
    if (!std::exchange(tried_radau_, true)) radau_ = Radau::make(system_, stepper_.states());
    return radau_ != nullptr;
  }

  void check_rates() {
    system_.look_at_rates(stepper_.states());
    for (int lane = 0; lane < lanes; ++lane)
      if (const Course& course = courses_[lane]; course.outcome)
        guarded(lane, [&] { system_.check_rates(lane, course.day == 0, task_.rtol); });
  }

  // A gauge's error must be small beside its own size, or its distance from a level: an error of `atol`
  // would hide a level of 1e-6, and could carry a dwindling count across zero.
  void read_gauges(double* errors) {
    const double share = std::min(100 * task_.rtol, 1e-3);
    for (int gauge = 0; gauge < std::ssize(plan_.gauges); ++gauge) {
      const auto curve = stepper_.curve(plan_.gauges[gauge]);
      for (int lane = 0; lane < lanes; ++lane) {
        Course& course = courses_[lane];
        if (!course.outcome) continue;
        for (int power = 0; power <= 4; ++power)
          course.curves[gauge][power] = Shape::lane(curve.term[power], lane);
        const double error = Shape::lane(curve.error, lane);
        if (error <= errors[lane] * share * std::abs(course.curves[gauge][0])) continue;  // as nearly always
        // From nothing, no step is short enough to be right in proportion.
        if (const double size = Shape::lane(stepper_.size_of(plan_.gauges[gauge]), lane); size > 0) {
          const double scale = std::max(size, course.timeline.thresholds.clearance(gauge));
          errors[lane] = std::max(errors[lane], error / (share * scale + 1e-290));
        }
      }
    }
  }

  // Returns the fraction of the step at which it comes, or `never`.
  double stop_at_crossing(int lane) {
    Course& course = courses_[lane];
    const double x = follow_gauges(course.timeline.thresholds, course.curves, course.day);
    if (x == never) return x;
    course.reached = std::min(course.day + x * course.step, course.reached);
    course.interrupted = true;
    return x;
  }

  void conclude_step(int lane, bool accepted) {
    Course& course = courses_[lane];
    if (accepted) {
      if (course.extinctions.is_watching()) course.extinctions.check(slots_of(lane), *course.outcome);
      if (stepper_.fewest_cases(lane) < Extinctions::fewest_cases) {
        course.extinctions.end_cases(system_.kinds, slots_of(lane), course.day);
        stale_ = true;
      }
      course.day = course.reached;
      while (course.timeline.anything_due(course.day)) {
        const double removal_before = course.removal;
        intervene(lane);
        if (restarts_rt(removal_before, course.removal)) jump(lane, [&] { start_rt(lane); });
      }
      if (planned_.importing && !planned_.importing->keeps_up(lane, stepper_.states()))
        course.outcome->lack_people(course.day);
      if (course.day >= plan_.last_day()) return end_scenario(lane);
    }
    course.check_pace(accepted, plan_.last_day(), costs_.most_steps);
    if (is_implicit() || course.method.is_due_a_look()) choose_method(lane, accepted);
  }

  Slots slots_of(int lane) { return {stepper_.states() + lane, lanes, system_.equations}; }

  void intervene(int lane) {
    Course& course = courses_[lane];
    course.timeline.apply_due(course.day, system_.participation, [&](const Jump& moved) {
      jump(lane, [&] {
        for (const Switching& switching : moved.switchings)
          system_.switch_people(switching, [&](int state) -> double& { return stepper_.state(state, lane); });
        for (const Arrival& arrival : moved.arrivals)
          if (!planned_.importing->bring(arrival, lane, stepper_.states()))
            course.outcome->lack_people(course.day);
      });
    });
    course.removal = system_.follow(lane, course.timeline);
    course.extinctions.note_intervention();
    ++course.work.evaluations;
    if (course.method.ends_at_a_jump()) go_explicit(course);
    stale_ = true;
  }

  // A jump in the state can cross a threshold. Moving people within a sum changes it only by rounding, which
  // must not cross again the level that set the move off.
  template <class Change>
  void jump(int lane, const Change& change) {
    Course& course = courses_[lane];
    std::vector<double> before;
    for (const Readout& gauge : plan_.gauges) before.push_back(value_of(gauge, lane));
    change();
    for (int gauge = 0; gauge < std::ssize(before); ++gauge) {
      const double after = value_of(plan_.gauges[gauge], lane);
      double size = 0;
      for (const Weight& weight : plan_.gauges[gauge])
        size += std::abs(weight.value * stepper_.state(weight.state, lane));
      if (std::abs(after - before[gauge]) > 1e-14 * size)
        course.timeline.thresholds.observe(gauge, after, course.day);
    }
  }

  double value_of(const Readout& gauge, int lane) const {
    for (const Weight& weight : gauge)
      if (weight.state == system_.rt && courses_[lane].endless_rt) return weight.value * never;
    return Shape::lane(stepper_.read(gauge), lane);
  }

  // Starting beyond a level is no crossing.
  void set_gauges(int lane) {
    for (int gauge = 0; gauge < std::ssize(plan_.gauges); ++gauge)
      courses_[lane].timeline.thresholds.set_reading(gauge, value_of(plan_.gauges[gauge], lane));
  }

  void take_scenario(int lane) {
    if (const auto scenario = jobs_.take()) return begin(lane, *scenario);
    drained_ = true;
  }

  void begin(int lane, std::size_t scenario) {
    Course& course = courses_[lane];
    course.begin(plan_, scenario, task_.outcomes[scenario], task_.method);
    alarms_.arm(lane);
    stepper_.begin(lane);
    place_people(lane);
    recorder_.record_start(stepper_, course, lane);
    set_gauges(lane);
    guarded(lane, [&] {
      intervene(lane);
      // Rt starts from what holds once the interventions of day 0 are in force.
      start_rt(lane);
      recorder_.overwrite(course, system_.rt, 1, stepper_.state(system_.rt, lane));
      set_gauges(lane);
      if (is_implicit() && !has_radau()) throw RunFailed{Failure::too_large_to_factor};
    });
  }

  void place_people(int lane) {
    const Timeline& timeline = courses_[lane].timeline;
    for (int index = 0; index < std::ssize(plan_.start); ++index)
      stepper_.state(index, lane) = plan_.start[index];
    if (!plan_.start.empty()) return;
    for (const auto& [state, group, may_take_part, people] : starters_of(plan_, timeline, nullptr)) {
      const int joined = may_take_part ? destination(system_.joins, state) : none;
      const double joining = joined == none ? 0 : timeline.taking_part(system_.participation, group) * people;
      stepper_.state(system_.place(state, group), lane) += people - joining;
      if (joined != none) stepper_.state(system_.place(joined, group), lane) += joining;
    }
  }

  // With no removal Rt is infinite, which the vector arithmetic cannot carry: it is written in afterwards.
  void start_rt(int lane) {
    Course& course = courses_[lane];
    write_endless_rt(course);
    const double rt = system_.steady_rt(lane, stepper_.states());
    course.endless_rt = rt == never;
    stepper_.state(system_.rt, lane) = course.endless_rt ? 0 : rt;
  }

  void write_endless_rt(const Course& course) {
    if (course.endless_rt) recorder_.overwrite(course, system_.rt, course.next_report, never);
  }

  void end_scenario(int lane) {
    Course& course = courses_[lane];
    write_endless_rt(course);
    course.outcome->work = course.work;
    vacate(lane);
    jobs_.advance(1);
  }

  void vacate(int lane) {
    courses_[lane].outcome = nullptr;
    stepper_.clear(lane);
    stale_ = true;
  }

  // A failure ends this lane's scenario and no other.
  template <class Action>
  void guarded(int lane, const Action& action) {
    try {
      action();
    } catch (const RunFailed& failed) {
      courses_[lane].outcome->fail(failed, courses_[lane].day);
      end_scenario(lane);
    }
  }

  const PlannedSystem planned_;
  System& system_;
  alignas(64) double steps_[lanes] = {};
  const SolveTask& task_;
  const Plan& plan_;
  Jobs& jobs_;
  Steps stepper_{system_, states_read_within_steps(task_, int(system_.slot.size()))};
  Recorder<Shape> recorder_;
  Alarms<Shape> alarms_{plan_.alarms, task_.atol};
  const StepCosts costs_{system_.equations, lanes, task_.rtol};
  const std::function<void(std::size_t)> solve_alone_;
  std::unique_ptr<Radau> radau_;
  Course courses_[lanes];
  bool stale_ = false, drained_ = false, tried_radau_ = false;
};

}  // namespace seirc::SEIRC_ISA
