// The event clock: exact simulation by thinning, with a constant cost for each tick.
//
// Each compartment is given room for a few more people than it has. Ticks come at the rate that a full
// room would have, and each names a channel and a seat. A tick on an empty seat does nothing, which leaves
// exactly the true rates. As ticks do not depend on the state, they are drawn in batches, and the memory
// that they will touch can be fetched early.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "agents/alias.hpp"
#include "agents/live_rates.hpp"
#include "agents/people.hpp"
#include "runtime/random_block.hpp"

namespace seirc {

// One kind of event: someone in `from` moves to `to`, on meeting someone in `partner`.
struct Channel {
  std::uint16_t from = 0, to = 0, partner = 0, total = 0;
  std::uint32_t action : 28 = 0;   // 0 for a plain move; otherwise the rule's to interpret
  std::uint32_t infects : 1 = 0;   // the partner is the infector
  std::uint32_t notified : 1 = 0;  // the move is an isolation that a notification caused
  std::uint16_t mix = 0;           // counted from 1: the partner's compartment is drawn from it, tick by tick
  bool by_hand = false;            // even an anonymous person's move is more than a change of counts
  bool ends_links = false;         // a hint to prefetch what the person's record points to
};
static_assert(sizeof(Channel) == 16);

inline Channel channel_between(const People& people, int from, int to, int partner = none, int total = none) {
  return {.from = std::uint16_t(from),
          .to = std::uint16_t(to),
          .partner = std::uint16_t(partner == none ? people.always_one : partner),
          .total = std::uint16_t(total == none ? people.discarded : total)};
}

struct RatedChannel {
  Channel channel;
  double rate;        // for each person, or each pair of people
  int factor = none;  // on it, of the live rates
};

// Compartments with the weight of each of their people. Meeting a mix takes one channel, not one for each.
using Mix = std::vector<Weight>;

struct Channels {
  std::vector<RatedChannel> rated;
  std::vector<Mix> mixes;
  LiveRates* live = nullptr;
};

struct Tick {
  static constexpr bool has_partner = true;
  static constexpr int base = 0;  // of the states of its group
  double wait;
  Channel channel;
  std::int64_t person, partner;
};

class Clock {
 public:
  using Tick = seirc::Tick;
  static constexpr int most_ticks = 256;

  explicit Clock(Random& random) : block_(random) {}

  void set_channels(Channels channels, People& people, double population);

  // Chooses each compartment's room from its count. Ticks drawn before are void.
  void wind(People& people);

  // Whether anything can still happen.
  bool running() const { return running_; }

  // Batches start small after winding, because a small population soon outgrows its room.
  std::span<Tick> draw(Random& random, const People& people);

  // Only winding gives more room.
  bool make_room(People&) { return false; }

  // Whether the empty ticks since winding have cost as much as winding again would.
  bool worn_after(int empty_ticks) {
    wasted_ += empty_ticks;
    return empty_ticks == most_ticks || wasted_ > 12 * std::int64_t(channels_.size()) + 64;
  }

 private:
  double true_rate(const People& people);
  void choose_rooms(People& people, double true_rate);
  void weigh_mixes(const std::vector<std::int64_t>& people);
  double partners(const Channel& channel, const std::vector<std::int64_t>& people) const {
    return double(people[channel.partner]) * in_mix_[channel.mix];
  }

  RandomBlock block_;
  std::vector<RatedChannel> channels_;
  std::vector<Mix> mixes_;
  LiveRates* live_ = nullptr;
  std::vector<int> active_;                  // the compartments that a rate depends on
  std::vector<RatedChannel> fast_meetings_;  // none, in all but tiny crowds or at vast rates

  std::vector<double> rate_per_head_, rate_per_mix_, in_mix_;
  std::vector<LiveRates::Load> live_ticks_;
  AliasTable<Channel> table_;
  std::vector<AliasTable<std::uint16_t>> mix_tables_;
  bool running_ = false;
  double mean_wait_ = 0;
  std::int64_t wasted_ = 0;
  int batch_ = 0;
  Tick ticks_[most_ticks];
};

}  // namespace seirc
