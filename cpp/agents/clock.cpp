#include "agents/clock.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace seirc {

void Clock::set_channels(std::vector<RatedChannel> channels) {
  channels_ = std::move(channels);
  std::erase_if(channels_, [](const RatedChannel& rated) { return rated.rate == 0; });
  fast_meetings_.clear();
  for (const RatedChannel& rated : channels_)
    if (rated.channel.partner != People::always_one && rated.rate > 0.01) fast_meetings_.push_back(rated);
}

void Clock::wind(People& people) {
  std::array<double, People::slots> rate_per_head{};
  std::array<bool, People::slots> active{};
  double true_rate = 0;
  for (const auto& [channel, rate] : channels_) {
    const double movers = double(people.count[channel.from]),
                 partners = double(people.count[channel.partner]);
    rate_per_head[channel.from] += rate * partners;
    rate_per_head[channel.partner] += rate * movers;
    active[channel.from] = active[channel.partner] = true;
    true_rate += rate * movers * partners;
  }
  people.outgrown = false;
  wasted_ = 0;
  batch_ = 8;
  cells_.clear();
  if (true_rate == 0) return;

  for (int compartment = 0; compartment < People::always_one; ++compartment) {
    // Room for drift and for chance; but less where empty seats would tick more than everyone else together.
    const double count = double(people.count[compartment]);
    double spare = count / 128 + 2.5 * std::sqrt(count) + 2;
    if (spare * rate_per_head[compartment] > true_rate) spare = true_rate / rate_per_head[compartment];
    people.room[compartment] = active[compartment] ? people.count[compartment] + std::int64_t(spare)
                                                   : std::numeric_limits<std::int64_t>::max();
  }

  // Two empty compartments cost nothing a head, yet their empty seats can meet each other without end.
  const double most_waste = std::max(true_rate, 16.0);
  const auto spare = [&](int compartment) {
    return double(people.room[compartment] - people.count[compartment]);
  };
  for (const auto& [channel, rate] : fast_meetings_)
    if (rate * spare(channel.from) * spare(channel.partner) > most_waste)
      people.room[channel.partner] = people.count[channel.partner];

  double total = 0;
  weights_.clear();
  for (const auto& [channel, rate] : channels_) {
    const double weight = rate * double(people.room[channel.from]) * double(people.room[channel.partner]);
    if (weight == 0) continue;
    total += weight;
    weights_.push_back(weight);
    cells_.push_back({0, {channel, channel}});
  }
  mean_wait_ = 1 / total;
  build_cells(total);
}

// Vose's construction: each light cell is topped up from a heavy one.
void Clock::build_cells(double total) {
  light_.clear();
  heavy_.clear();
  for (int cell = 0; cell < std::ssize(cells_); ++cell) {
    weights_[cell] = weights_[cell] / total * double(cells_.size());
    (weights_[cell] < 1 ? light_ : heavy_).push_back(cell);
  }
  while (!light_.empty() && !heavy_.empty()) {
    const int light = light_.back(), heavy = heavy_.back();
    light_.pop_back();
    cells_[light].cut = std::uint64_t(weights_[light] * 0x1p64);
    cells_[light].choice[1] = cells_[heavy].choice[0];
    weights_[heavy] = (weights_[heavy] - 1) + weights_[light];
    if (weights_[heavy] < 1) {
      heavy_.pop_back();
      light_.push_back(heavy);
    }
  }
}

std::span<const Tick> Clock::draw(Random& random, const People& people) {
  batch_ = std::min(2 * batch_, most_ticks);
  const std::span<Tick> batch(ticks_, batch_);
  const Cell* const cells = cells_.data();
  const std::uint64_t cell_count = cells_.size();
  const double mean_wait = mean_wait_;
  Random local = random;  // stays in registers, as nothing else can point to it
  for (Tick& tick : batch) {
    std::uint64_t which = local.bits(), who = local.bits();
    const Cell& cell = cells[take_below(which, cell_count)];
    const Channel& channel = cell.choice[which >= cell.cut];
    const std::int64_t seats = people.room[channel.from], partner_seats = people.room[channel.partner];
    tick.channel = channel;
    tick.person = std::int64_t(take_below(who, seats));
    tick.partner = std::int64_t(take_below(who, partner_seats));
    tick.wait = mean_wait * local.exponential();
  }
  random = local;
  return batch;
}

}  // namespace seirc
