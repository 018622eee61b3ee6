// A model's equations as the integrator sees them, so that it is compiled once for all models.
#pragma once

#include "ode/selection.hpp"

namespace seirc {

class System {
 public:
  const int equations;  // padding included
  const int rt;
  const int participation;
  const std::span<const int> slot;  // of each state
  const std::span<const int> cases;
  const CaseKinds& kinds;
  const std::span<const Switch> joins, leaves;
  const bool has_live_rates = false;  // that must be checked as the state changes
  const bool has_corners = false;     // at which the rates are not smooth
  const bool leaves_states_out;

  virtual ~System() = default;

  // `y` must have a vector of finite numbers on either side: runs of states may overhang it.
  virtual void derivative(const double* y, double* dy) const = 0;

  // Takes up the parameters in force, and returns the rate of removal. Throws RunFailed if the rates are
  // impossible.
  virtual double follow(int lane, const Timeline& timeline) = 0;

  // Rt as it would be, had things always been as they are now.
  virtual double steady_rt(int lane, const double* y) const = 0;

  // Takes the error of the step that has just been tried, and returns that by which to judge it.
  virtual double weigh_error(int /*lane*/, double error) { return error; }

  // The first works out the live rates of every lane. The second throws RunFailed if a lane's are impossible.
  virtual void look_at_rates(const double*) {}
  virtual void check_rates(int /*lane*/, bool /*first_step*/, double /*rtol*/) {}

  // Of a group's state, among those of all groups.
  virtual int place(int state, int /*group*/) const { return state; }

  // The moves of people and of links as some in a group start, or cease, to take part in tracing.
  virtual std::vector<Switch> switches(int /*group*/, bool joining) const {
    const auto moves = joining ? joins : leaves;
    return {moves.begin(), moves.end()};
  }

  // Makes those moves, where `at(state)` is a reference to the number in a state.
  template <class At>
  void switch_people(const Switching& switching, const At& at) const {
    for (const Switch& move : switches(switching.group, switching.joining)) {
      const double moved = switching.chance * at(move.from);
      at(move.from) -= moved;
      if (move.to != none) at(move.to) += moved;
    }
  }

  // Each adds its flows, always in one order, at the state whose derivative was last taken. For one scenario
  // at a time.
  virtual void list_people(const double* y, Hazards& all) const = 0;
  virtual void list_links(const double* y, Hazards& all) const = 0;

 protected:
  System(const System&) = default;
  explicit System(const Tables& tables)
      : System(tables, tables.count, tables.equations->form.rt(), tables.slot, tables.cases, tables.kinds) {}
  System(const Tables& tables, const GroupSlots& groups)
      : System(tables, groups.slot_count, groups.rt_place, groups.slots, groups.case_slots,
               groups.kinds_by_tile) {}

  System(const Tables& tables, int count, int rt_place, std::span<const int> slots,
         std::span<const int> case_slots, const CaseKinds& case_kinds)
      : equations(count),
        rt(rt_place),
        participation(tables.equations->form.participation),
        slot(slots),
        cases(case_slots),
        kinds(case_kinds),
        joins(tables.equations->form.joins),
        leaves(tables.equations->form.leaves),
        has_live_rates(!tables.checks.empty()),
        has_corners(!tables.corners.empty()),
        leaves_states_out(tables.count < std::ssize(tables.slot)) {}

  template <class Model, bool Lean>
  explicit System(const Selection<Model, Lean>& selection)
      : equations(selection.count),
        rt(Model::rt),
        participation(Model::participation),
        slot(selection.slot),
        cases(selection.cases),
        kinds(kinds_of<Model, Lean>()),
        joins(Model::joins),
        leaves(leaves_with_links<Model>),
        leaves_states_out(Lean) {}
};

// A number for each equation of one scenario, with the room on either side that `derivative` needs.
class SystemState {
 public:
  explicit SystemState(const System& system) : lines_(system.equations / 8 + 3) {}
  double* data() { return reinterpret_cast<double*>(lines_.data() + 1); }
  double& operator[](std::size_t slot) { return data()[slot]; }

 private:
  struct alignas(64) Line {
    double numbers[8];
  };
  std::vector<Line> lines_;
};

}  // namespace seirc
