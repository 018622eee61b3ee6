// Who is linked to whom in a model's run-time form, and whom a move's traces reach.
//
// Each group has a copy of the form's states, which starts at its `base`.
#pragma once

#include "agents/cast.hpp"
#include "agents/rule.hpp"
#include "agents/strangers.hpp"
#include "models/group_rates.hpp"

namespace seirc {

// A tick may yet be turned down, so the rule counts its total.
inline void leave_to_rule(Channel& channel, const Cast& cast, const Form::Flow& flow, int uncounted) {
  channel.action = std::uint32_t(&flow - cast.form.flows.data() + 1) & Channel::most_actions;
  channel.total = std::uint16_t(uncounted);
  channel.ends_links = flow.tracing != none;
}

// `live` says which counts the live rates watch.
template <class Live>
Channel channel_of(const Cast& cast, const Form::Flow& flow, const Live& live, int uncounted) {
  Channel channel{.from = std::uint16_t(flow.from),
                  .to = std::uint16_t(flow.to),
                  .total = std::uint16_t(flow.total == none ? uncounted : flow.total),
                  .notified = cast.traced_into[flow.from] != 0,
                  .by_hand = live.watches(flow.from)};
  if (flow.factor != none || flow.tracing != none || flow.tally != none ||
      (flow.total != none && live.watches(flow.total)))
    leave_to_rule(channel, cast, flow, uncounted);
  return channel;
}

class Tracer {
 public:
  Tracer(const Cast& cast, const World& world);

  // Takes up the contacts between groups.
  void follow(const GroupRates& rates, Strangers& strangers);

  const Cast::Links& links;
  bool switches() const { return &links == &cast_.switching; }  // whether p_c may change
  bool links_forward(int infector, int infectee) const {
    return links.keeping[infector].holds_links && links.findable_infectee[infectee];
  }
  bool links_back(int infector, int infectee) const {
    return links.keeping[infectee].holds_infector && links.findable_infector[infector];
  }

  struct Person {
    int base, state;
    RecordId id;
  };

  // Each counts the move in the flow's totals, and makes it. `values` are the results of the mover's
  // arithmetic.
  void infect(const Form::Flow& flow, const Person& person, const Person& infector, int setting);
  void move(const Form::Flow& flow, Person person, const std::vector<double>& values);

 private:
  void count_move(const Form::Flow& flow, int base);
  void move_and_trace(const Form::Flow& flow, Person person);
  void play(int tracing, int index, int base, RecordId infector);
  void find_neighbours(RecordId name);
  void drop_repeats();
  void try_to_reach(RecordId id, double chance, const Form::Trace& trace);
  void reach_across_groups(int tracing, int index, int group, double strangers);
  void sweep(const Form::Trace& trace, int base, double hazard);

  double value(int result) const { return result == none ? 0 : values_[result]; }
  void tally(int base, int total, std::int64_t moves) {
    if (total != none) world_.people.tally(base + total, moves);
  }

  const Cast& cast_;
  World world_;
  const int states_ = cast_.form.size();
  const int first_setting_ =
      world_.networks ? world_.networks->first_list(states_) - world_.networks->settings() : none;
  const double per_head_ = 1 / world_.timeline.population();
  const std::vector<double>* weights_ = nullptr;  // of each pair of groups
  Strangers* in_groups_ = nullptr;

  std::vector<double> gaps_;  // the mean, between the neighbours reached in each network

  const double* values_ = nullptr;
  std::vector<RecordId> infectees_, neighbours_;
  struct Reached {
    RecordId id;
    int base;
    Switch move;
  };
  std::vector<Reached> reached_;
};

}  // namespace seirc
