// Adds meetings with neighbours to the rule of one population, or to that of groups.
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

  // Returns the ticks that may come to something.
  auto look_ahead(std::span<Tick> ticks) {
    transmission_.spreaders.close_gaps();
    batch_ = ticks.data();
    work_out_meetings(ticks);
    Tick** kept = kept_.data();
    for (const std::int16_t* ahead = ahead_.data(); Tick& tick : ticks) {
      *kept = &tick;
      kept += *ahead++ != in_vain;
    }
    return std::span(kept_.data(), kept);
  }

  void act(const Tick& tick, RecordId person, RecordId partner) {
    if (tick.channel.from < world_.people.first_list) return AtLarge::act(tick, person, partner);
    const double now = world_.times.day_of(tick.position);
    if (const int number = ahead_[&tick - batch_]; number != unforeseen)
      return transmission_.meet(drafts_[number], tick.base, now);
    if (person != anonymous) meet_unforeseen(tick, now);
  }

 private:
  static constexpr std::int16_t unforeseen = -1, in_vain = -2;

  void work_out_meetings(std::span<const Tick> ticks) {
    int of_lists[most_ticks + 1];
    int count = 0;
    const std::int64_t* const entries = world_.people.count.data();
    for (int index = 0, first_list = world_.people.first_list; const Tick& tick : ticks) {
      of_lists[count] = index++;
      count += (tick.channel.from >= first_list) & (tick.person < entries[tick.base + tick.channel.from]);
    }
    std::fill_n(ahead_.begin(), ticks.size(), unforeseen);
    for (int number = 0; number < count; ++number) {
      draft(ticks[of_lists[number]], drafts_[number]);
      ahead_[of_lists[number]] = in_vain;
    }
    for (const Meeting* meeting : meetings_.work_out(std::span(drafts_).first(count)))
      ahead_[of_lists[meeting - drafts_.data()]] = std::int16_t(meeting - drafts_.data());
  }

  void draft(const Tick& tick, Meeting& meeting) const {
    meeting.list = tick.base + tick.channel.from;
    meeting.place = std::uint32_t(tick.person);
    prefetch(meeting.entry = world_.people.pool_entry(meeting.list, tick.person));
    meeting.point = transmission_.spreaders.most_meetings(tick.channel.from - world_.people.first_list);
  }

  // The seat was taken, or the tick drawn again, in the course of the batch.
  [[gnu::noinline]] void meet_unforeseen(const Tick& tick, double now) {
    Meeting own;
    draft(tick, own);
    for (const Meeting* meeting : meetings_.work_out({&own, 1})) transmission_.meet(*meeting, tick.base, now);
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
  Meetings meetings_{world_, transmission_.spreaders};
  std::array<Meeting, most_ticks> drafts_;
  std::array<std::int16_t, most_ticks> ahead_;  // the number of each tick's draft
  std::array<Tick*, most_ticks + 1> kept_;
};

}  // namespace seirc
