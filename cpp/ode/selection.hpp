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

// A compiled model's kinds are the cases who are left alone, and their twins who take part in tracing, as the
// isolated can outlast either. The sum of all cases guards the rest.
template <class Model, bool Lean>
const CaseKinds& kinds_of() {
  static const CaseKinds kinds = [] {
    constexpr const auto& selection = selection_of<Model, Lean>;
    CaseKind kind{{selection.cases.begin(), selection.cases.end()}, {}, {}};
    for (const Flow& flow : Model::flows)
      if (flow.total == Model::infections) kind.at_risk.push_back(selection.slot[flow.from]);
    const std::vector<int> cases = kind.guarded = kind.counted;
    CaseKinds found;
    for (int link = round_up(Model::size, 4); link < equation_count<Model>(); ++link)
      kind.guarded.push_back(link);

    for (const Flow& infection : Model::flows) {
      const bool is_left_alone = infection.from == 0 || infection.from == destination(Model::joins, 0);
      if (infection.total != Model::infections || infection.driver != force || !is_left_alone) continue;
      kind.counted = {selection.slot[infection.to]};
      for (const Flow& onset : Model::flows)
        if (onset.from == infection.to && onset.to != none && Model::is_infectious(onset.to))
          kind.counted.push_back(selection.slot[onset.to]);
      found.all.push_back(kind);
      found.are_apart |= kind.counted != cases;
    }
    return found;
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
