// What the contact and tracing rules share.
#pragma once

#include <algorithm>
#include <vector>

#include "agents/clock.hpp"
#include "agents/reach.hpp"
#include "models/flow.hpp"
#include "runtime/timeline.hpp"

namespace seirc {

// What a rule acts on.
struct World {
  const Plan& plan;
  const Timeline& timeline;
  People& people;
  Random& random;
  Reach& reach;

  // The value that a parameter has, and each that an intervention gives it.
  std::vector<double> values(int parameter) const {
    std::vector<double> values{timeline.parameters()[parameter]};
    for (const Intervention& intervention : plan.interventions)
      for (const Change& change : intervention.changes)
        if (change.parameter == parameter) values.push_back(timeline[change.slot]);
    return values;
  }
  double most(int parameter) const { return std::ranges::max(values(parameter)); }
  double least(int parameter) const { return std::ranges::min(values(parameter)); }
};

inline Channel channel_between(int from, int to, int partner = People::always_one, int total = none) {
  return {.from = std::uint8_t(from),
          .to = std::uint8_t(to),
          .partner = std::uint8_t(partner),
          .total = std::uint8_t(total == none ? People::discarded : total)};
}

// The partner remembers the person, and infects them if the channel is a move.
inline void meet_and_link(People& people, const Channel& channel, RecordId person, RecordId partner) {
  partner = people.identify(channel.partner, partner);
  person = people.identify(channel.from, person);
  people.link(partner, person);
  if (channel.to != channel.from) people.move(channel.from, channel.to, person);
}

// Calls add(flow, channel, rate) for each move that people make on their own, and for each pairing of an
// infection with the compartment of an infector.
template <class Model, class Add>
void for_each_channel(const std::array<double, Model::rate_count>& rates, const Add& add) {
  static_assert(Model::size <= People::always_one);
  for (const Flow& flow : Model::flows) {
    if (flow.spontaneous())
      add(flow, channel_between(flow.from, flow.to, People::always_one, flow.total), rates[flow.rate]);
    if (flow.driver != force) continue;
    for (const Term& term : Model::terms)
      if (term.sum == spreading)
        add(flow, channel_between(flow.from, flow.to, term.state, flow.total),
            rates[transmission] * rates[flow.rate] * rates[term.rate]);
  }
}

// The model's drivers, for a state given as a function of the index.
template <class Model, class State>
auto drivers_at(const std::array<double, Model::rate_count>& rates, const State& state) {
  std::array<double, Model::sum_count> sums{};
  for (const Term& term : Model::terms) sums[term.sum] += rates[term.rate] * double(state(term.state));
  std::array<double, Model::driver_count> drivers;
  Model::drive(rates.data(), sums.data(), drivers.data());
  return drivers;
}

// The rule of a model without tracing: nobody needs a record.
template <class Model_>
class Untraced {
 public:
  using Model = Model_;
  explicit Untraced(const World&) {}

  std::vector<RatedChannel> channels(const std::array<double, Model::rate_count>& rates, double) {
    std::vector<RatedChannel> channels;
    for_each_channel<Model>(
        rates, [&](const Flow&, Channel channel, double rate) { channels.push_back({channel, rate}); });
    return channels;
  }

  void sort_starters() {}
  void act(const Channel&, RecordId, RecordId, double) {}

  static Confinement confinement(int state) {
    if constexpr (requires { Model::layers; })
      if (!Model::is_free(Model::layer_of(state))) return Confinement::test;
    return Confinement::free;
  }
};

}  // namespace seirc
