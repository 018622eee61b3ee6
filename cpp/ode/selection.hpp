// Which of a model's states are integrated, and where each is stored.
#pragma once

#include "models/links.hpp"
#include "ode/solver.hpp"

namespace seirc {

// A lean selection has only the states that the drivers depend on, directly or through other states. It
// leaves out the running totals, and people who will never again infect or notify anyone: a third of SEIR-C.
template <class Model, bool Lean>
struct Selection {
  static_assert(!(Lean && Model::has_links), "links are addressed by the model's own numbering");

  int slot[equation_count<Model>()] = {};  // `count` for a state that is left out
  int count = 0;
  States cases;  // the slots of the exposed and the infectious

  constexpr Selection() {
    bool needed[equation_count<Model>()] = {};
    for (const Term& term : Model::terms) needed[term.state] = true;
    for (bool grew = Lean; grew;) {
      grew = false;
      for (const Flow& flow : Model::flows)
        if (!needed[flow.per] &&
            ((flow.to != none && needed[flow.to]) || (flow.from != none && needed[flow.from])))
          grew = needed[flow.per] = true;
    }
    for (int state = 0; state < equation_count<Model>(); ++state)
      if (needed[state] || !Lean) slot[state] = count++;
    for (int state = 0; Lean && state < equation_count<Model>(); ++state)
      if (!needed[state]) slot[state] = count;
    for (int state = 0; state < Model::size; ++state)
      if (has(state) && (Model::is_exposed(state) || Model::is_infectious(state))) cases.add(slot[state]);
  }

  constexpr bool has(int state) const { return state != none && slot[state] < count; }
};

template <class Model, bool Lean>
inline constexpr Selection<Model, Lean> selection_of{};

template <class Model>
bool lean_suffices(const SolveTask& task) {
  bool suffices = true;
  const auto need = [&](const Readout& readout) {
    for (const Weight& weight : readout) suffices &= selection_of<Model, true>.has(weight.state);
  };
  for (const Readout& kept : task.readouts_kept) need(kept);
  for (const Readout& gauge : task.plan->gauges) need(gauge);
  // Joining the tracing scheme can bring back someone who was left out.
  for (const Intervention& intervention : task.plan->interventions)
    for (const Change& change : intervention.changes) suffices &= change.parameter != Model::participation;
  return suffices;
}

}  // namespace seirc
