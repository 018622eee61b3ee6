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

#include "agents/people.hpp"

namespace seirc {

// One kind of event: someone in `from` moves to `to`, on meeting someone in `partner` if there is one.
struct Channel {
  std::uint8_t from = 0, to = 0;
  std::uint8_t partner = People::always_one;
  std::uint8_t total = People::discarded;
  std::uint8_t action = 0;  // 0 for a plain move; otherwise the tracing rule's to interpret
  bool notified = false;    // the move is an isolation that a notification caused
  bool by_hand = false;     // even an anonymous person's move is more than a change of counts
  bool ends_links = false;  // a hint for prefetching
};

struct RatedChannel {
  Channel channel;
  double rate;  // for each person, or each pair of people
};

struct Tick {
  double wait;
  Channel channel;
  std::int64_t person, partner;
};

class Clock {
 public:
  static constexpr int most_ticks = 256;

  void set_channels(std::vector<RatedChannel> channels);

  // Chooses each compartment's room from its count. Ticks drawn before are void.
  void wind(People& people);

  // Whether anything can still happen.
  bool running() const { return !cells_.empty(); }

  // Batches start small after winding, because a small population soon outgrows its room.
  std::span<const Tick> draw(Random& random, const People& people);

  // Whether the empty ticks since winding have cost as much as winding again would.
  bool worn_after(int empty_ticks) {
    wasted_ += empty_ticks;
    return empty_ticks == most_ticks || wasted_ > 12 * std::int64_t(channels_.size()) + 64;
  }

 private:
  // Walker's alias method: a uniform cell, then one of its two channels.
  struct Cell {
    std::uint64_t cut;
    Channel choice[2];
  };
  void build_cells(double total);

  std::vector<RatedChannel> channels_;
  std::vector<RatedChannel> fast_meetings_;  // none, in all but tiny crowds or at vast rates
  std::vector<Cell> cells_;
  std::vector<double> weights_;
  std::vector<int> light_, heavy_;
  double mean_wait_ = 0;
  std::int64_t wasted_ = 0;
  int batch_ = 0;
  Tick ticks_[most_ticks];
};

}  // namespace seirc
