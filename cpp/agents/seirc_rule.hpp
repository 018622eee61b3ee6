// SEIR-C's agents: who is linked to whom, and whom a positive participant notifies.
#pragma once

#include "agents/rule.hpp"
#include "models/seirc.hpp"

namespace seirc {

template <class Model_>
class SeircRule {
 public:
  using Model = Model_;

  explicit SeircRule(const World& world)
      : world_(world), anyone_may_join_(world.most(Model::p_c) > world.least(Model::p_c)) {
    if constexpr (Model::has_links)
      for (int state = 0; state < Model::size; ++state)
        world.people.holds_links[state] = Model::can_hold_links(as_participant(state));
  }

  std::vector<RatedChannel> channels(const typename Model::Rates& rates, double) {
    std::vector<RatedChannel> channels;
    for_each_channel<Model>(rates, [&](const Flow& flow, Channel channel, double rate) {
      if (flow.rate == Model::notify) channel.action = notify;
      if (flow.driver == force && worth_linking(channel)) channel.action = infect_and_link;
      channel.ends_links = channel.action == notify;
      channels.push_back({channel, rate});
    });
    set_hazards(rates);
    return channels;
  }

  void sort_starters() {}

  void act(const Channel& channel, RecordId person, RecordId partner, double) {
    People& people = world_.people;
    if (channel.action == infect_and_link) return meet_and_link(people, channel, person, partner);

    // The links are taken first, as the move could end them.
    infectees_.clear();
    if (person != anonymous) people.take_links(person, [this](RecordId id) { infectees_.push_back(id); });
    people.move(channel.from, channel.to, person);

    std::int64_t reached = 0;
    const auto& hazards = hazards_[Model::stage_of(channel.from)];
    for (int stage = Model::S; stage < Model::R; ++stage)
      reached += world_.reach(Model::at(stage, Model::cu), Model::at(stage, Model::cq), hazards[stage], true);
    for (RecordId id : infectees_) {
      if (const int to = traced_to[people.record(id).compartment]; to != none) {
        people.move(people.record(id).compartment, to, id, true);
        ++reached;
      }
      people.let_go(id);
    }
    people.count[Model::quarantines] += reached;
  }

  static Confinement confinement(int state) {
    const int layer = Model::layer_of(state);
    return Model::is_free(layer) ? Confinement::free
           : layer == Model::cq  ? Confinement::notification
                                 : Confinement::test;
  }

 private:
  enum Action : std::uint8_t { infect_and_link = 1, notify };

  static constexpr auto traced_to = [] {
    std::array<int, Model::size> to;
    to.fill(none);
    if constexpr (Model::has_links)
      for (const Flow& flow : Model::traced_flows) to[flow.from] = flow.to;
    return to;
  }();

  // If p_c can change, today's outsiders may yet notify, or be notified by, those they are linked to.
  int as_participant(int state) const {
    const int joined = destination(Model::joins, state);
    return anyone_may_join_ && joined != none ? joined : state;
  }

  bool worth_linking(const Channel& infection) const {
    if constexpr (Model::has_links)
      return world_.people.holds_links[infection.partner] &&
             Model::can_be_linked(as_participant(infection.to));
    return false;
  }

  // The hazard that one notification puts on each stage is the equations' rate for one notifier.
  void set_hazards(const typename Model::Rates& rates) {
    for (int notifier = Model::S; notifier < Model::stage_count; ++notifier) {
      const auto drivers =
          drivers_at<Model>(rates, [&](int state) { return state == Model::at(notifier, Model::cn); });
      hazards_[notifier] = {};
      for (const Flow& flow : Model::flows)
        if (flow.total == Model::quarantines)
          hazards_[notifier][Model::stage_of(flow.from)] += drivers[flow.driver] / rates[Model::notify];
    }
  }

  World world_;
  bool anyone_may_join_;
  std::array<double, Model::stage_count> hazards_[Model::stage_count];
  std::vector<RecordId> infectees_;
};

}  // namespace seirc
