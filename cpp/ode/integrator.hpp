// Takes scenarios from start to end, one a lane, refilling each lane as its scenario finishes.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/recorder.hpp"
#include "ode/stepper.hpp"

namespace seirc::SEIRC_ISA {

template <class Shape>
class Integrator {
  using Steps = Stepper<Shape>;
  static constexpr int lanes = Shape::lanes;

 public:
  Integrator(System& system, const SolveTask& task, Jobs& jobs)
      : system_(system), task_(task), plan_(*task.plan), jobs_(jobs), recorder_(task, jobs.count()) {}

  [[gnu::noinline]] void run() {
    [[maybe_unused]] const FlushDenormals flush;
    while (!jobs_.cancelled() && prepare_lanes()) take_step();
  }

 private:
  // Returns whether any lane has work.
  bool prepare_lanes() {
    bool busy = false;
    for (int lane = 0; lane < lanes; ++lane) {
      Course& course = courses_[lane];
      while (!course.outcome && !drained_) begin_scenario(lane);
      if (course.outcome) course.choose_step(plan_.last_day());
      steps_[lane] = course.outcome ? course.step : 0;
      busy |= course.outcome != nullptr;
    }
    if (std::exchange(stale_, false)) stepper_.restart();
    return busy;
  }

  void take_step() {
    const auto errors = stepper_.step(Shape::read(steps_, 0), task_.rtol, task_.atol);
    bool accepted[lanes];
    for (int lane = 0; lane < lanes; ++lane) {
      accepted[lane] = courses_[lane].outcome && courses_[lane].judge(Shape::lane(errors, lane));
      if (!accepted[lane]) stepper_.undo(lane);
    }
    if (!plan_.interventions.empty()) find_crossings(accepted);
    recorder_.record_step(stepper_, courses_, accepted);
    for (int lane = 0; lane < lanes; ++lane)
      if (courses_[lane].outcome) guarded(lane, [&] { conclude_step(lane, accepted[lane]); });
  }

  void find_crossings(const bool* accepted) {
    for (int index = 0; index < std::ssize(plan_.interventions); ++index) {
      const Intervention& threshold = plan_.interventions[index];
      if (threshold.direction == 0) continue;
      const auto curve = stepper_.curve(threshold.watched);
      for (int lane = 0; lane < lanes; ++lane)
        for (int power = 1; accepted[lane] && power <= 4; ++power)
          courses_[lane].excess[index][power] = threshold.direction * Shape::lane(curve.term[power], lane);
    }
    for (int lane = 0; lane < lanes; ++lane) {
      if (!accepted[lane]) continue;
      Course& course = courses_[lane];
      const double x = course.first_crossing();
      if (x <= 1) {
        crossed_[lane] = course.crossed_by(x);
        course.reached = std::min(course.day + x * course.step, course.reached);
        stepper_.cut_short(lane, x);
      }
      for (int index : course.timeline.thresholds())
        course.excess[index][0] = value_at(course.excess[index], std::min(x, 1.0));
    }
  }

  void conclude_step(int lane, bool accepted) {
    Course& course = courses_[lane];
    if (accepted) {
      course.day = course.reached;
      if (!crossed_[lane].empty() || course.timeline.next_day() <= course.day) intervene(lane);
      if (course.day >= plan_.last_day()) return end_scenario(lane);
    }
    course.check_pace(plan_.last_day(), most_steps_);
  }

  void intervene(int lane) {
    Course& course = courses_[lane];
    std::vector<int>& crossed = crossed_[lane];
    while (!crossed.empty() || course.timeline.next_day() <= course.day) {
      const double before = system_.taking_part(course.timeline);
      if (crossed.empty()) {
        course.timeline.apply_next();
      } else {
        course.timeline.fire(crossed.front(), course.day);
        crossed.erase(crossed.begin());
      }
      if (const double after = system_.taking_part(course.timeline); after != before)
        switch_people(lane, before, after);
    }
    system_.follow(lane, course.timeline);
    ++course.work.evaluations;
    stale_ = true;
  }

  // The jump in the state can itself cross a threshold.
  void switch_people(int lane, double before, double after) {
    Course& course = courses_[lane];
    std::vector<double> values;
    for (int index : course.timeline.thresholds())
      values.push_back(stepper_.read(plan_.interventions[index].watched, lane));

    const double moving = switching_share(before, after);
    for (const Switch& move : after > before ? system_.joins : system_.leaves) {
      const double moved = moving * stepper_.state(move.from, lane);
      stepper_.state(move.from, lane) -= moved;
      stepper_.state(move.to, lane) += moved;
    }
    // A link lasts only while both its ends take part.
    for (int link = system_.size; after < before && link < system_.equations; ++link)
      stepper_.state(link, lane) *= (1 - moving) * (1 - moving);

    auto value = values.begin();
    for (int index : course.timeline.thresholds()) {
      const Intervention& threshold = plan_.interventions[index];
      double& excess = course.excess[index][0];
      const bool was_short = excess <= 0;
      excess += threshold.direction * (stepper_.read(threshold.watched, lane) - *value++);
      if (was_short && excess > 0 && course.day >= course.timeline.day_of(index))
        crossed_[lane].push_back(index);
    }
  }

  void begin_scenario(int lane) {
    stepper_.clear(lane);
    stale_ = true;
    const auto scenario = jobs_.take();
    drained_ = !scenario;
    if (drained_) return;

    Course& course = courses_[lane];
    course.begin(plan_, *scenario, task_.outcomes[*scenario]);
    crossed_[lane].clear();
    place_people(lane);
    recorder_.record_start(stepper_, course, lane);
    for (int index : course.timeline.thresholds())
      course.excess[index][0] =
          course.timeline.excess(index, stepper_.read(plan_.interventions[index].watched, lane));
    guarded(lane, [&] {
      intervene(lane);
      start_rt(lane);
    });
  }

  void place_people(int lane) {
    const Timeline& timeline = courses_[lane].timeline;
    for (const Seed& seed : plan_.seeds) {
      const int joined = seed.may_take_part ? destination(system_.joins, seed.state) : none;
      const double joining = joined == none ? 0 : system_.taking_part(timeline) * timeline[seed.slot];
      stepper_.state(seed.state, lane) += timeline[seed.slot] - joining;
      if (joined != none) stepper_.state(joined, lane) += joining;
    }
  }

  // Rt starts from what holds once the interventions of day 0 are in force.
  void start_rt(int lane) {
    Course& course = courses_[lane];
    const double rt = system_.steady_rt(lane, stepper_.states());
    course.endless_rt = rt == never;
    if (course.endless_rt) return;
    stepper_.state(system_.rt, lane) = rt;
    recorder_.overwrite(course, system_.rt, 1, rt);
    for (int index : course.timeline.thresholds())
      for (const Weight& weight : plan_.interventions[index].watched)
        if (weight.state == system_.rt)
          course.excess[index][0] += plan_.interventions[index].direction * weight.value * rt;
  }

  void end_scenario(int lane) {
    Course& course = courses_[lane];
    // With no removal Rt is infinite, which the vector arithmetic cannot carry.
    if (course.endless_rt) recorder_.overwrite(course, system_.rt, plan_.times.size(), never);
    course.outcome->work = course.work;
    course.outcome = nullptr;
    jobs_.advance(1);
  }

  // A failure ends this lane's scenario and no other.
  template <class Action>
  void guarded(int lane, const Action& action) {
    try {
      action();
    } catch (const RunFailed& failed) {
      courses_[lane].outcome->failure = failed.failure;
      courses_[lane].outcome->day = courses_[lane].day;
      end_scenario(lane);
    }
  }

  System& system_;
  const int most_steps_ = 80'000'000 / std::max(system_.equations, 32);  // about a second's work
  Steps stepper_{system_};
  alignas(64) double steps_[lanes] = {};
  const SolveTask& task_;
  const Plan& plan_;
  Jobs& jobs_;
  Recorder<Steps, lanes> recorder_;
  Course courses_[lanes];
  std::vector<int> crossed_[lanes];
  bool stale_ = false, drained_ = false;
};

}  // namespace seirc::SEIRC_ISA
