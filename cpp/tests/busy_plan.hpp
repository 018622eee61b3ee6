// A plan that takes any model through every kind of intervention and, where it has them, changes of p_c.
#pragma once

#include <cmath>
#include <numeric>
#include <set>

#include "models/catalogue.hpp"
#include "runtime/plan.hpp"

namespace seirc::tests {

// What a plan must know of a model.
struct Outline {
  std::vector<std::string_view> parameters;
  std::set<int> people{0};  // the states that a susceptible person can reach
  int infectious = 0, infections = 0, participation = none;
};

template <class Model>
Outline outline_of() {
  Outline outline{.parameters = {Model::parameter_names.begin(), Model::parameter_names.end()},
                  .infections = Model::infections,
                  .participation = Model::participation};
  for (const Switch& move : Model::joins) outline.people.insert(move.to);
  for (int pass = 0; pass < Model::size; ++pass)
    for (const Flow& flow : Model::flows)
      if (outline.people.contains(flow.from) && flow.to != none) outline.people.insert(flow.to);
  for (const Term& term : Model::terms)
    if (term.sum == spreading && !outline.infectious) outline.infectious = term.state;
  return outline;
}

// The second is empty, and the last is met by nobody. The rest meet their own group, and the twelve after it.
inline Groups busy_groups(int count, double population) {
  std::vector<double> sizes(count, std::floor(population / count));
  sizes[1] = 0;
  sizes[0] += population - std::accumulate(sizes.begin(), sizes.end(), 0.0);
  std::vector<Groups::Contact> contacts;
  for (int group = 0; group < count; ++group)
    for (int apart = 0; apart <= 12; ++apart)
      if (const int met = (group + apart) % (count - 1); sizes[met] > 0 && sizes[group] > 0)
        contacts.push_back({apart > 0, met, group, population / sizes[met] / 13});
  return {sizes, std::vector<double>(count, 1), 2, contacts};
}

struct BusyPlan : Plan {
  static constexpr int days = 30, scenarios = 11;
  std::vector<double> all_times = std::vector<double>(days + 1), all_values;

  BusyPlan(const Outline& model, double population, const Groups* people_in = nullptr, int networks = 0) {
    std::iota(all_times.begin(), all_times.end(), 0);
    times = all_times;
    groups = people_in;
    parameters = int(model.parameters.size()) + 1;
    row.push_back(population);
    for (std::string_view name : model.parameters) row.push_back(value_of(name));
    row.push_back(1);  // the drift
    const int at_large = groups ? groups->settings : networks > 0;
    row.insert(row.end(), at_large + networks, 1);
    for (int network = 0; network < networks; ++network) row.insert(row.end(), {0.2, 0.6});  // share, traced
    seeds = {{model.infectious, true, slot(population * 0.1)}};
    const int spread = 0;  // R0, or beta
    interventions.push_back({0, true, slot(7.5), 0, 0, {{spread, slot(row[1] / 2)}}});
    gauges = {{{model.infections, 1}}};
    alarms = {{{0, 1}}};
    interventions.push_back({1, false, slot(0), slot(population / 20), 0, {{spread, slot(row[1])}}});
    if (model.participation != none)
      for (double share : {0.9, 0.2})
        interventions.push_back({0, true, slot(12 - 10 * share), 0, 0, {{model.participation, slot(share)}}});
    if (groups) {
      by_group = {{spread + 1, slot(3), 2}, {model.participation, slot(0.7), 0}};
      interventions.push_back({0, true, slot(5), 0, 0, {{parameters + 1, slot(0.3)}, {spread, slot(9), 2}}});
    }
    for (int factor : {0, 2})
      if (networks)
        interventions.push_back({0, true, slot(3 + factor), 0, 0, {{parameters + at_large, slot(factor)}}});

    interventions.push_back({0, true, slot(14), 0, 0, {{spread, slot(row[1] / 3)}}, slot(2.6)});
    infections = model.infections;
    ports = {{model.infectious, true, every_group, slot(0), slot(0)}};
    interventions.push_back({0, true, slot(16), 0, 0, {{ports[0].rate_slot - 1, slot(2)}}});
    interventions.push_back(
        {0, true, slot(1), 0, 0, {{ports[0].count_slot - 1, slot(0)}}, -1, {{1, 3}, {20, 1.5}}, slot(1)});

    for (int scenario = 0; scenario < scenarios; ++scenario) all_values.push_back(7.5 + scenario);
    varied = {interventions[0].day_slot};
    values = all_values;
  }

 private:
  int slot(double value) {
    row.push_back(value);
    return int(row.size()) - 1;
  }

  static double value_of(std::string_view name) {
    if (name == "cfr") return 0.1;
    if (name == "R_c" || name == "c") return 8;
    return name == "R0" ? 5 : name.starts_with("tau") ? 2 : 0.4;
  }
};

}  // namespace seirc::tests
