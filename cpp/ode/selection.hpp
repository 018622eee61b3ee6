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

// A compiled model has one kind of case, which the sum of all cases already guards.
template <class Model, bool Lean>
const CaseKinds& only_kind_of() {
  static const CaseKinds kinds = [] {
    constexpr const auto& selection = selection_of<Model, Lean>;
    CaseKind kind{{selection.cases.begin(), selection.cases.end()}, {}, {}};
    for (const Flow& flow : Model::flows)
      if (flow.total == Model::infections) kind.at_risk.push_back(selection.slot[flow.from]);
    return CaseKinds{{kind}};
  }();
  return kinds;
}

// A link lasts only while both its ends take part, so as people leave it has two chances to end.
template <class Model>
inline constexpr auto leaves_with_links = [] {
  constexpr int first = round_up(Model::size, 4),
                links = Model::participation == none ? 0 : equation_count<Model>() - first;
  std::array<Switch, Model::leaves.size() + 2 * links> moves{};
  const auto ends = std::ranges::copy(Model::leaves, moves.begin()).out;
  for (int end = 0; end < 2 * links; ++end) ends[end] = {first + end / 2, none};
  return moves;
}();

template <class Model>
bool lean_suffices(const SolveTask& task) {
  const auto wanted = wanted_states(task, Model::participation);
  return wanted &&
         std::ranges::all_of(*wanted, [](int state) { return selection_of<Model, true>.has(state); });
}

}  // namespace seirc
