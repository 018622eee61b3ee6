#include "agents/clock.hpp"

#include <algorithm>
#include <utility>

namespace seirc {
namespace {

// A mix makes winding cheaper and ticks dearer. A large crowd has many ticks to each winding.
void spell_out_mixes(Channels& channels, double population) {
  std::size_t meetings = 0, pairs = 0;
  for (const RatedChannel& rated : channels.rated)
    if (rated.channel.mix) ++meetings, pairs += channels.mixes[rated.channel.mix - 1].size();
  if (double(pairs - meetings) > std::clamp(population / 200, 16.0, 1024.0)) return;

  std::vector<RatedChannel> plain;
  for (RatedChannel rated : channels.rated) {
    const int mix = std::exchange(rated.channel.mix, 0);
    if (!mix) plain.push_back(rated);
    for (const auto& [state, weight] :
         mix ? std::span<const Weight>(channels.mixes[mix - 1]) : std::span<const Weight>()) {
      rated.channel.partner = std::uint16_t(state);
      plain.push_back({rated.channel, rated.rate * weight, rated.factor});
    }
  }
  channels.rated = std::move(plain);
  channels.mixes.clear();
}

}  // namespace

void Clock::set_channels(Channels channels, People& people, double population) {
  if (!channels.mixes.empty()) spell_out_mixes(channels, population);
  channels_ = std::move(channels.rated);
  mixes_ = std::move(channels.mixes);
  live_ = channels.live;
  std::erase_if(channels_, [](const RatedChannel& rated) { return rated.rate == 0; });
  mix_tables_.resize(mixes_.size());

  std::vector<bool> active(people.count.size());
  std::vector<double> heaviest{1};
  for (const Mix& mix : mixes_) {
    heaviest.push_back(std::ranges::max(mix, {}, &Weight::value).value);
    for (const Weight& member : mix) active[member.state] = true;
  }
  fast_meetings_.clear();
  for (const RatedChannel& rated : channels_) {
    const Channel& channel = rated.channel;
    active[channel.from] = active[channel.partner] = true;
    if ((channel.mix || channel.partner != people.always_one) && rated.rate * heaviest[channel.mix] > 0.01)
      fast_meetings_.push_back(rated);
  }
  active_.clear();
  for (int compartment = 0; compartment < people.always_one; ++compartment)
    if (active[compartment]) active_.push_back(compartment);
}

void Clock::wind(People& people) {
  people.outgrown = false;
  people.crowded.clear();
  wasted_ = 0;
  batch_ = 8;
  const double rate = true_rate(people);
  running_ = rate > 0;
  if (!running_) return;
  choose_rooms(people, rate);

  for (std::size_t mix = 0; mix < mixes_.size(); ++mix) {
    auto& table = mix_tables_[mix];
    table.clear(mixes_[mix].size());
    for (const auto& [state, weight] : mixes_[mix])
      table.add(std::uint16_t(state), weight * double(people.room[state]));
    table.finish();
    in_mix_[mix + 1] = table.total();
  }
  table_.clear(channels_.size());
  for (const auto& [channel, own_rate, factor] : channels_)
    table_.add(channel, (factor == none ? own_rate : own_rate * live_->bound(factor)) *
                            double(people.room[channel.from]) * partners(channel, people.room));
  table_.finish();
  mean_wait_ = 1 / table_.total();
}

// Also finds what one more person in each compartment would add to it.
double Clock::true_rate(const People& people) {
  if (live_) live_->look();
  weigh_mixes(people.count);
  rate_per_head_.assign(people.count.size(), 0);
  rate_per_mix_.assign(in_mix_.size(), 0);
  double total = 0;
  for (const auto& [channel, own_rate, factor] : channels_) {
    const double rate = factor == none ? own_rate : own_rate * live_->value(factor);
    const double movers = double(people.count[channel.from]), met = partners(channel, people.count);
    rate_per_head_[channel.from] += rate * met;
    if (channel.mix) rate_per_mix_[channel.mix] += rate * movers;
    if (channel.partner != people.always_one) rate_per_head_[channel.partner] += rate * movers;
    total += rate * movers * met;
  }
  for (std::size_t mix = 0; mix < mixes_.size(); ++mix)
    for (const auto& [state, weight] : mixes_[mix]) rate_per_head_[state] += weight * rate_per_mix_[mix + 1];
  return total;
}

void Clock::choose_rooms(People& people, double true_rate) {
  std::fill_n(people.room.begin(), people.always_one, People::endless_room);
  for (int compartment : active_) {
    // Less than usual where empty seats would tick more than everyone else together. Lists are many, and
    // those of hubs are fast and mostly empty.
    const double affordable = compartment < people.first_list ? true_rate : true_rate / 64;
    double spare = People::usual_spare(double(people.count[compartment]));
    if (spare * rate_per_head_[compartment] > affordable) spare = affordable / rate_per_head_[compartment];
    people.room[compartment] = people.count[compartment] + std::int64_t(spare);
  }

  // Two empty compartments cost nothing a head, yet their empty seats can meet each other without end.
  const double most_waste = std::max(true_rate, 16.0);
  const auto spare = [&](int compartment) {
    return double(people.room[compartment] - people.count[compartment]);
  };
  for (const auto& [channel, rate, factor] : fast_meetings_) {
    const Weight alone{channel.partner, 1};
    for (const auto& [state, weight] :
         channel.mix ? std::span<const Weight>(mixes_[channel.mix - 1]) : std::span(&alone, 1))
      if (rate * weight * spare(channel.from) * spare(state) > most_waste)
        people.room[state] = people.count[state];
  }

  if (!live_) return;
  live_ticks_.clear();
  for (const auto& [channel, rate, factor] : channels_)
    if (factor != none) live_ticks_.push_back({factor, 0, rate * double(people.room[channel.from])});
  live_->set_bounds(live_ticks_, 2 * most_waste);
}

void Clock::weigh_mixes(const std::vector<std::int64_t>& people) {
  in_mix_.assign(1, 1);
  for (const Mix& mix : mixes_) {
    in_mix_.push_back(0);
    for (const auto& [state, weight] : mix) in_mix_.back() += weight * double(people[state]);
  }
}

std::span<Tick> Clock::draw(Random& random, const People& people) {
  batch_ = std::min(2 * batch_, most_ticks);
  const std::span<Tick> batch(ticks_, batch_);
  const auto table = table_.view();
  const std::int64_t* const room = people.room.data();
  const double mean_wait = mean_wait_;
  alignas(32) std::uint64_t all_bits[3 * most_ticks];
  block_.fill({all_bits, 3 * batch.size()});
  const std::uint64_t* bits = all_bits;
  for (Tick& tick : batch) {
    const Channel& channel = table.draw(*bits++);
    std::uint64_t who = *bits++;
    const std::int64_t seats = room[channel.from], partner_seats = room[channel.partner];
    tick.channel = channel;
    tick.person = std::int64_t(take_below(who, seats));
    tick.partner = std::int64_t(take_below(who, partner_seats));
    tick.wait = mean_wait * random.exponential_from(*bits++);
  }

  // These are listed without a branch, which would be mispredicted.
  Tick* mixed[most_ticks + 1];
  int count = 0;
  for (Tick& tick : mixes_.empty() ? std::span<Tick>() : batch) {
    mixed[count] = &tick;
    count += tick.channel.mix != 0;
  }
  for (Tick* tick : std::span(mixed, count)) {
    tick->channel.partner = mix_tables_[tick->channel.mix - 1].view().draw(random.bits());
    tick->partner = std::int64_t(random.below(room[tick->channel.partner]));
  }
  return batch;
}

}  // namespace seirc
