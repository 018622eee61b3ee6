// The kinds of event that a rule gives to a clock, and the ticks that it gets back.
#pragma once

#include <cstdint>
#include <vector>

#include "agents/live_rates.hpp"
#include "agents/people.hpp"

namespace seirc {

// One kind of event: someone in `from` moves to `to`, on meeting someone in `partner`.
struct Channel {
  static constexpr std::uint32_t most_actions = (1 << 28) - 1;
  std::uint16_t from = 0, to = 0, partner = 0, total = 0;
  std::uint32_t action : 28 = 0;       // 0 for a plain move; otherwise the rule's to interpret
  std::uint32_t infects : 1 = 0;       // the partner is the infector
  std::uint32_t notified : 1 = 0;      // the move is an isolation that a notification caused
  std::uint32_t counts_only : 1 = 0;   // not by hand, but for a line list, which changes no tick
  std::uint32_t keeps_record : 1 = 0;  // nothing changes in the mover's record but where it is
  std::uint16_t mix = 0;    // counted from 1: the partner's compartment is drawn from it, tick by tick
  bool by_hand = false;     // even an anonymous person's move is more than a change of counts
  bool ends_links = false;  // a hint to prefetch what the person's record points to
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
  Channel channel;
  std::int64_t person, partner;
  int position;  // in its batch
};

}  // namespace seirc
