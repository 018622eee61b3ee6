// SEIR-TTI's agents: which contacts are remembered, and who is marked when their owner tests positive.
//
// Only the contacts that could infect (a share beta) are played, and kept as links. The others change
// nothing until their owner is tested, so they are drawn then, from the integral of their rate.
//
// Whether a free case ends in a test or in removal does not depend on when it ends. So that is decided at
// onset, and those who will never be tested remember nobody.
#pragma once

#include <algorithm>
#include <cmath>

#include "agents/rule.hpp"
#include "models/seirtti.hpp"
#include "models/ways_in.hpp"

namespace seirc {

class TtiRule {
 public:
  using Model = TtiAgents;
  using Clock = seirc::Clock;
  using Rates = std::array<double, Model::rate_count>;

  static int size(const Model&) { return Model::size; }

  static std::vector<Condition> conditions(const Model&) {
    std::vector<Condition> conditions;
    for (int state = 0; state < Model::size; ++state)
      conditions.push_back({Model::is_exposed(state)      ? Health::exposed
                            : Model::is_infectious(state) ? Health::infectious
                                                          : Health::uninfected,
                            state == Model::ED   ? Confinement::notification
                            : state == Model::ID ? Confinement::test
                                                 : Confinement::free});
    return conditions;
  }

  TtiRule(const Model&, const World& world)
      : world_(world), tracing_(world.most(Model::theta) > 0 && world.most(Model::eta) > 0) {
    if (tracing_)
      testable_ = world.most(Model::theta) / (world.most(Model::theta) + world.least(Model::gamma));
    // A record's stamp is the exposure at the onset of infectiousness. Anyone in IU without a record has
    // been there since day 0, so the stamp of 0 that a new record has is right for them too.
    for (int state : {Model::If + 0, Model::Im + 0})
      world.people.keeping[state] = {.holds_links = tracing_, .stays_known = tracing_};
  }

  int participation() const { return none; }
  std::span<const Switch> switches(bool) const { return {}; }

  Channels channels(double now) {
    const Rates& rates = rates_ = checked_rates<Model>(world_.timeline.row());
    exposure_ = exposure(now);
    exposure_day_ = now;
    exposure_rate_ = rates[Model::meet] * rates[Model::spare] * rates[Model::per_head];
    eta_ = world_.timeline.parameters()[Model::eta];

    std::vector<RatedChannel> channels;
    for_each_channel([&](const Flow& flow, Channel channel, double rate) {
      channel.infects = flow.driver == force;
      channel.notified = flow.rate == Model::isolate;
      if (tracing_) {
        add_by_fate(channels, {channel, rate}, flow.rate, rates);
      } else {
        channels.push_back({channel, rate});
      }
    });
    // Those whom a contact cannot infect are remembered all the same. The dead can never be marked.
    for (int state = 0; tracing_ && state < Model::size; ++state) {
      if (state != Model::SD && !Model::can_be_linked(state) && !Model::is_untested(state)) continue;
      for (int infector : {Model::If + 0, Model::Im + 0}) {
        channels.push_back({channel_between(world_.people, state, state, infector), rates[transmission]});
        channels.back().channel.action = meet;
      }
    }
    return {std::move(channels), {}};
  }

  double removal() const { return rates_[CommonRate::removal]; }

  double infections_per_case() const {
    double sums[Model::sum_count] = {}, drivers[Model::driver_count];
    for (const Term& term : Model::terms)
      sums[term.sum] += rates_[term.rate] * double(world_.people.count[term.state]);
    Model::drive(rates_.data(), sums, drivers);
    return drivers[CommonDriver::infections_per_case];
  }

  void sort_starters() {
    auto& count = world_.people.count;
    count[Model::untested(Model::If)] = world_.random.binomial(count[Model::If], 1 - testable_);
    count[Model::If] -= count[Model::untested(Model::If)];
  }

  void act(const Tick& tick, RecordId person, RecordId partner) {
    People& people = world_.people;
    const Channel& channel = tick.channel;
    if (channel.action == meet) {
      if (channel.from == channel.partner && tick.person == tick.partner) return;  // meeting oneself
      partner = people.identify(channel.partner, partner);
      person = people.identify(channel.from, person);
      people.link(partner, person);
      if (channel.to != channel.from) people.move(channel.from, channel.to, person);
    } else if (channel.action == start_meeting) {
      begin_to_meet(channel.from, channel.to, person, world_.times.day_of(tick.position));
    } else {
      trace(channel, person, world_.times.day_of(tick.position));
    }
  }

  void import_case(const WayIn& way, RecordId person, double now) {
    if (!tracing_ || !Model::traces(way.to)) return world_.people.move(way.from, way.to, person);
    if (world_.random.uniform() < testable_) return begin_to_meet(way.from, way.to, person, now);
    world_.people.move(way.from, Model::untested(way.to), person);
  }

 private:
  enum Action : std::uint8_t { meet = 1, start_meeting, test };

  SEIRC_INLINE void begin_to_meet(int from, int to, RecordId person, double now) {
    person = world_.people.identify(from, person);
    world_.people.record(person).stamp = exposure(now);
    world_.people.move(from, to, person);
  }

  // Calls add(flow, channel, rate) for each move that people make on their own, and for each pairing of an
  // infection with the compartment of an infector.
  template <class Add>
  void for_each_channel(const Add& add) const {
    for (const Flow& flow : Model::flows) {
      const auto with = [&](int partner) {
        return channel_between(world_.people, flow.from, flow.to, partner, flow.total);
      };
      if (flow.spontaneous()) add(flow, with(none), rates_[flow.rate]);
      for (const Term& term : Model::terms)
        if (flow.driver == force && term.sum == spreading)
          add(flow, with(term.state), rates_[transmission] * rates_[flow.rate] * rates_[term.rate]);
    }
  }

  // `testable_` bounds the chance of a test whatever the interventions do. The testable keep the hazard of
  // theta + gamma, with the share of tests in it raised so that the average over everyone is unchanged.
  void add_by_fate(std::vector<RatedChannel>& channels, RatedChannel own, int kind,
                   const Rates& rates) const {
    RatedChannel untested{own.channel, 0};
    if (Model::traces(own.channel.partner)) {
      own.channel.action = meet;
    } else if (Model::traces(own.channel.to)) {
      untested.channel.to = std::uint16_t(Model::untested(own.channel.to));
      untested.rate = own.rate * (1 - testable_);
      own.channel.action = start_meeting;
      own.rate *= testable_;
    } else if (kind == Model::test) {
      own.channel.action = test;
      own.rate /= testable_;
    } else if (Model::traces(own.channel.from) && testable_ < 1) {
      untested.channel.from = std::uint16_t(Model::untested(own.channel.from));
      untested.rate = own.rate;
      if (kind != Model::isolate) {
        const double ending = rates[Model::test] + removal();
        untested.rate *= ending / removal();
        own.rate *= std::max(ending - rates[Model::test] / testable_, 0.0) / removal();
      }
    }
    channels.insert(channels.end(), {own, untested});
  }

  static constexpr Switch marks[] = {{Model::Sf, Model::marked(Model::Sf)},
                                     {Model::Ef, Model::marked(Model::Ef)},
                                     {Model::If, Model::Im},
                                     {Model::Rf, Model::marked(Model::Rf)},
                                     {Model::untested(Model::If), Model::untested(Model::Im)}};
  static constexpr bool is_unmarked(int state) {
    return state <= Model::Rf || state == Model::untested(Model::If);
  }
  static constexpr int marked(int state) {
    return Model::is_untested(state) ? Model::untested(Model::Im) : Model::marked(state);
  }

  // Since day 0: the mean number of unplayed contacts of one IU person with one given other.
  double exposure(double now) const { return exposure_ + exposure_rate_ * (now - exposure_day_); }

  // In a crowd both are tiny, and their series are exact to rounding.
  std::pair<double, double> chance_and_hazard(double met) const {
    if (met > 1e-4) {
      const double chance = eta_ * -std::expm1(-met);
      return {chance, -std::log1p(-chance)};
    }
    const double chance = eta_ * met * (1 - met * (1.0 / 2 - met * (1.0 / 6 - met * (1.0 / 24))));
    return {chance, chance * (1 + chance * (1.0 / 2 + chance * (1.0 / 3 + chance * (1.0 / 4))))};
  }

  void trace(const Channel& channel, RecordId person, double now) {
    People& people = world_.people;
    double unplayed = exposure(now);
    linked_.clear();
    int most_holders = 0;
    if (person != anonymous) {
      unplayed -= people.record(person).stamp;
      people.take_links(person, [&](RecordId id) {
        linked_.push_back(id);
        most_holders = std::max(most_holders, people.record(id).holders());
      });
    }
    people.move(channel.from, channel.to, person);

    // Each person was met in an unplayed contact, and is marked for it, with this chance.
    const auto [by_chance, hazard] = chance_and_hazard(unplayed);
    world_.reach(marks, 0, hazard, false);

    // Someone on a link has one chance of eta in all, however often they were met.
    if (most_holders > 1) std::ranges::sort(linked_);
    RecordId previous = anonymous;
    for (RecordId id : linked_) {
      const int state = people.record(id).compartment();
      if (id != previous && is_unmarked(state) &&
          world_.random.uniform() * (1 - by_chance) < eta_ - by_chance)
        people.move(state, marked(state), id);
      people.let_go(id);
      previous = id;
    }
  }

  World world_;
  Rates rates_{};
  bool tracing_;
  double testable_ = 1, eta_ = 0;
  double exposure_ = 0, exposure_day_ = 0, exposure_rate_ = 0;
  std::vector<RecordId> linked_;
};

}  // namespace seirc
