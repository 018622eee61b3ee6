// Adds meetings with neighbours to the rule of one population, or to that of groups.
//
// After its own totals, the form has a total for each setting, and then a state for each list of spreaders.
#pragma once

#include "agents/group_clock.hpp"
#include "agents/networks/transmission.hpp"

namespace seirc {

template <class AtLarge>
class NetworkRule : public AtLarge {
  using Tick = typename AtLarge::Clock::Tick;

 public:
  NetworkRule(const Cast& cast, const World& world)
      : AtLarge(cast, world), world_(world), transmission_(cast, world, AtLarge::tracer()) {}

  auto channels(double now) {
    auto channels = AtLarge::channels(now);
    std::vector<const std::vector<double>*> values;
    for (int group = 0; group < world_.plan.group_count(); ++group)
      values.push_back(&AtLarge::values_of(group));
    transmission_.follow(std::move(values));
    add_lists(channels);
    return channels;
  }

  // Counts cannot tell how fast neighbours are being infected, so Rt takes those infections as they happen.
  double infections_per_case() {
    const double at_large = world_.at_large() * AtLarge::infections_per_case();
    return world_.people.cases > 0 ? at_large : at_large + transmission_.infections_per_case();
  }
  double unread_infections_per_case() const {
    return world_.people.cases > 0 ? transmission_.infections_per_case() : 0;
  }

  void look_ahead(std::span<const Tick> ticks) {
    batch_ = ticks.data();
    Spreaders::Seat seats[Clock::most_ticks + 1];
    std::size_t count = 0;
    for (const Tick& tick : ticks) {
      seats[count] = seat_of(tick);
      count += is_of_list(tick) & (tick.person < world_.people.count[seats[count].list]);
    }
    transmission_.spreaders.look_ahead({seats, count});
  }

  void act(const Tick& tick, RecordId person, RecordId partner, double now) {
    if (is_of_list(tick)) return transmission_.meet(seat_of(tick), tick.base, now);
    AtLarge::act(tick, person, partner, now);
  }

 private:
  bool is_of_list(const Tick& tick) const { return tick.channel.from >= world_.people.first_list; }
  Spreaders::Seat seat_of(const Tick& tick) const {
    return {int(&tick - batch_), tick.base + tick.channel.from, tick.person};
  }

  Channel channel_of_list(int list, int uncounted) const {
    const auto state = std::uint16_t(world_.people.first_list + list);
    return {state, state, std::uint16_t(world_.people.always_one), std::uint16_t(uncounted), 1, true};
  }

  void add_lists(Channels& channels) const {
    for (int list = 0; list < world_.networks->lists; ++list)
      channels.rated.push_back(
          {channel_of_list(list, world_.people.discarded), transmission_.rate_of(0, list)});
  }

  void add_lists(GroupChannels& channels) const {
    const std::size_t each = channels.rated.size();
    std::vector<double> rates;
    for (int group = 0; group < world_.plan.group_count(); ++group) {
      const auto own = std::span(channels.rates).subspan(group * each, each);
      rates.insert(rates.end(), own.begin(), own.end());
      for (int list = 0; list < world_.networks->lists; ++list)
        rates.push_back(transmission_.rate_of(group, list));
    }
    channels.rates = std::move(rates);
    for (int list = 0; list < world_.networks->lists; ++list)
      channels.rated.push_back({channel_of_list(list, world_.people.states - 1), 0});
  }

  World world_;
  Transmission transmission_;
  const Tick* batch_ = nullptr;
};

}  // namespace seirc
