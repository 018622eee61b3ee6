// SEIR-TTI's agents: which contacts are remembered, and who is marked when their owner tests positive.
//
// Only the contacts that could infect (a share beta) are played, and kept as links. The others change
// nothing until their owner is tested, so they are drawn then, from the integral of their rate.
#pragma once

#include <algorithm>
#include <cmath>

#include "agents/rule.hpp"
#include "models/seirtti.hpp"

namespace seirc {

class TtiRule {
 public:
  using Model = TtiMarked;

  explicit TtiRule(const World& world)
      : world_(world), tracing_(world.most(Model::theta) > 0 && world.most(Model::eta) > 0) {
    // A record's stamp is the exposure at the onset of infectiousness. Anyone in IU without a record has
    // been there since day 0, so the stamp of 0 that a new record has is right for them too.
    for (int state : {Model::If + 0, Model::Im + 0})
      world.people.holds_links[state] = world.people.stays_known[state] = tracing_;
  }

  std::vector<RatedChannel> channels(const std::array<double, Model::rate_count>& rates, double now) {
    exposure_ = exposure(now);
    exposure_day_ = now;
    exposure_rate_ = rates[Model::meet] * rates[Model::spare] * rates[Model::per_head];
    eta_ = world_.timeline.parameters()[Model::eta];

    std::vector<RatedChannel> channels;
    for_each_channel<Model>(rates, [&](const Flow& flow, Channel channel, double rate) {
      channel.notified = flow.rate == Model::isolate;
      if (tracing_ && flow.driver == force) channel.action = meet;
      if (tracing_ && flow.rate == Model::onset && Model::can_hold_links(flow.to)) channel.action = start_meeting;
      if (tracing_ && flow.rate == Model::test) channel.action = test;
      channels.push_back({channel, rate});
    });
    // Those whom a contact cannot infect are remembered all the same. The dead can never be marked.
    for (int state = 0; tracing_ && state < Model::size; ++state) {
      if (state != Model::SD && !Model::can_be_linked(state)) continue;
      for (int infector : {Model::If + 0, Model::Im + 0}) {
        channels.push_back({channel_between(state, state, infector), rates[transmission]});
        channels.back().channel.action = meet;
      }
    }
    return channels;
  }

  void act(const Channel& channel, RecordId person, RecordId partner, double now) {
    People& people = world_.people;
    if (channel.action == meet) {
      meet_and_link(people, channel, person, partner);
    } else if (channel.action == start_meeting) {
      person = people.identify(channel.from, person);
      people.record(person).stamp = exposure(now);
      people.move(channel.from, channel.to, person);
    } else {
      trace(channel, person, now);
    }
  }

  static Confinement confinement(int state) {
    return state == Model::ED ? Confinement::notification : state == Model::ID ? Confinement::test : Confinement::free;
  }

 private:
  enum Action : std::uint8_t { meet = 1, start_meeting, test };

  // Since day 0: the mean number of unplayed contacts of one IU person with one given other.
  double exposure(double now) const { return exposure_ + exposure_rate_ * (now - exposure_day_); }

  void trace(const Channel& channel, RecordId person, double now) {
    People& people = world_.people;
    double unplayed = exposure(now);
    linked_.clear();
    if (person != anonymous) {
      unplayed -= people.record(person).stamp;
      people.take_links(person, [this](RecordId id) { linked_.push_back(id); });
    }
    people.move(channel.from, channel.to, person);

    // Each person was met in an unplayed contact, and is marked for it, with this chance.
    const double by_chance = eta_ * -std::expm1(-unplayed);
    const double hazard = -std::log1p(-by_chance);
    for (int state : {Model::Sf, Model::Ef, Model::If, Model::Rf}) world_.reach(state, Model::marked(state), hazard, false);

    // Someone on a link has one chance of eta in all, however often they were met.
    std::sort(linked_.begin(), linked_.end());
    RecordId previous = anonymous;
    for (RecordId id : linked_) {
      const int state = people.record(id).compartment;
      if (id != previous && state <= Model::Rf && world_.random.uniform() * (1 - by_chance) < eta_ - by_chance)
        people.move(state, Model::marked(state), id);
      people.let_go(id);
      previous = id;
    }
  }

  World world_;
  bool tracing_;
  double eta_ = 0;
  double exposure_ = 0, exposure_day_ = 0, exposure_rate_ = 0;
  std::vector<RecordId> linked_;
};

}  // namespace seirc
