// A run-time form with a little of everything: links both ways, strangers, a live rate, reinfection, and p_c.
#pragma once

#include "models/form.hpp"
#include "tests/busy_plan.hpp"

namespace seirc::tests {

struct BusyForm {
  enum Stage { S, E, I, R, stages };
  enum Layer { outside, joined, home, layers };
  enum Parameter { R0, tau_inf, p_c, eta };
  static constexpr int at(int stage, int layer) { return layer * int{stages} + stage; }
  static constexpr int infections = int{stages} * layers, positives = infections + 1, size = infections + 3;

  Form form;
  Outline outline{{"R0", "tau_inf", "p_c", "eta"}, {}, at(I, outside), infections, p_c};

  // Networks need more states.
  explicit BusyForm(bool backward, int more_states = 0) {
    Arithmetic& table = form.arithmetic;
    const auto input = [&](int parameter) { return table.add({Op::input, 1 + parameter}); };
    const int unit = table.constant(1), onward = table.add({Op::divide, unit, input(tau_inf)});
    const int infecting = table.times(input(R0), onward);
    form.sums = {{{at(I, outside), infecting}, {at(I, joined), infecting}}, {{at(I, joined), unit}}};
    const int capacity = table.times(table.constant(0.01), table.add({Op::input, 0}));
    const int own = table.add({Op::sum, 1});
    const int waiting = table.add({Op::greatest, table.add({Op::pooled, own, own}), table.constant(0)});
    const int served = table.add({Op::least, unit, table.add({Op::divide, capacity, waiting})});

    Form::Trace trace{{}, input(eta), backward ? input(eta) : none, table.constant(3)};
    for (int layer = 0; layer < layers; ++layer) {
      form.flows.push_back({at(S, layer), at(E, layer), unit, none, 0, infections});
      for (int stage : {E, I, R})
        form.flows.push_back({at(stage, layer), at((stage + 1) % stages, layer), onward});
      form.roles.insert(form.roles.end(), {Form::susceptible, Form::exposed, Form::infectious, 0});
    }
    for (int stage = 0; stage < stages; ++stage) {
      trace.moves.push_back({at(stage, joined), at(stage, home)});
      form.flows.push_back({at(stage, home), at(stage, joined), table.constant(0.1)});
      form.joins.push_back({at(stage, outside), at(stage, joined)});
      form.leaves.push_back({at(stage, joined), at(stage, outside)});
    }
    form.tracings = {{trace}};
    form.flows.push_back(
        {at(I, joined), at(I, home), unit, table.add({Op::checked, served, 0, 1}), none, positives, 0});
    form.roles.resize(size + more_states);
    form.first_total = infections;
    form.infections_per_case = infecting;
    form.removal = onward;
    form.participation = p_c;
    for (int state = 0; state < infections; ++state) outline.people.insert(state);
  }
};

}  // namespace seirc::tests
