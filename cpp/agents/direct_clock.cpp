#include "agents/direct_clock.hpp"

#include <algorithm>

namespace seirc {
namespace {

// A rate that is added to a sum and taken away again leaves a rounding error, which must be small beside the
// others.
constexpr double widest_spread = 1e6;

struct Spread {
  double least = std::numeric_limits<double>::infinity(), most = 0;
  void add(double rate) { least = std::min(least, rate), most = std::max(most, rate); }
  bool too_wide() const { return most > widest_spread * least; }
};

// The first item at which the weights add up to more than `target`, or null.
template <class Item, class Weigh>
const Item* pick(const std::vector<Item>& items, double target, const Weigh& weigh) {
  for (const Item& item : items)
    if ((target -= weigh(item)) < 0) return &item;
  return nullptr;
}

}  // namespace

bool DirectClock::set_channels(const Channels& channels, const People& people) {
  if (channels.live || people.first_list < people.states || people.states > most_compartments) return false;
  heads_.assign(people.count.size(), {});
  exits_.clear(), pools_.clear();
  std::vector<std::pair<int, int>> pooled;  // the mix and the partner of each pool
  std::vector<const RatedChannel*> alone;
  alone.reserve(channels.rated.size());
  Spread of_exits, of_meetings, of_weights;
  for (const RatedChannel& rated : channels.rated) {
    const Channel& channel = rated.channel;
    if (!channel.mix && channel.partner == people.always_one) {
      alone.push_back(&rated);
      continue;
    }
    const std::pair<int, int> key{channel.mix, channel.partner};
    const auto pool = std::size_t(std::ranges::find(pooled, key) - pooled.begin());
    if (pool == most_pools) return false;
    if (pool == pooled.size()) {
      pooled.push_back(key);
      pools_.push_back({channel.mix ? channels.mixes[channel.mix - 1] : Mix{{channel.partner, 1}}, {}});
      for (const auto& [state, weight] : pools_.back().members)
        heads_[state].meetings.add(int(pool), weight), of_weights.add(weight);
    }
    pools_[pool].channels.push_back(rated);
    heads_[channel.from].meetings.add(most_pools + int(pool), rated.rate);
    of_meetings.add(rated.rate);
  }

  const auto from = [](const RatedChannel* rated) { return rated->channel.from; };
  if (!std::ranges::is_sorted(alone, {}, from)) std::ranges::stable_sort(alone, {}, from);
  exits_.reserve(alone.size());
  AliasTable<Channel> table;
  for (auto next = alone.begin(); next != alone.end();) {
    const int compartment = from(*next);
    const auto end = std::find_if(next, alone.end(), [&](auto rated) { return from(rated) != compartment; });
    for (table.clear(end - next); next != end; ++next) table.add((*next)->channel, (*next)->rate);
    table.finish();
    of_exits.add(heads_[compartment].alone = table.total());
    heads_[compartment].exits = table.append_to(exits_);
  }
  return !of_exits.too_wide() && !of_meetings.too_wide() && !of_weights.too_wide();
}

void DirectClock::start(const People& people) {
  meetings_ = {};
  alone_ = 0;
  blocks_.assign(heads_.size() / block + 1, 0);
  for (int compartment = 0; compartment < people.always_one; ++compartment)
    if (people.count[compartment] != 0) count_changed(compartment, people.count[compartment]);
}

bool DirectClock::draw_meeting(double target, Tick& tick, Random& random, const People& people) const {
  int pool = 0;
  while (pool < std::ssize(pools_) && (target -= meetings_.rates(pool / 2)[pool % 2]) >= 0) ++pool;
  if (pool == std::ssize(pools_)) return false;
  const auto* const rated =
      pick(pools_[pool].channels, random.uniform() * meetings_.for_each(pool),
           [&](const RatedChannel& each) { return each.rate * double(people.count[each.channel.from]); });
  const auto* const member =
      pick(pools_[pool].members, random.uniform() * meetings_.weight(pool),
           [&](const Weight& each) { return each.value * double(people.count[each.state]); });
  if (!rated || !member) return false;
  tick.channel = rated->channel;
  tick.channel.partner = std::uint16_t(member->state);
  tick.person = std::int64_t(random.below(people.count[tick.channel.from]));
  tick.partner = std::int64_t(random.below(people.count[member->state]));
  return true;
}

}  // namespace seirc
