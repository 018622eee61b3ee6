// The event clock for few people in many compartments, where most ticks of a thinned clock would be empty. It
// keeps the true rates up to date, and draws one event at a time from them: Gillespie's direct method.
#pragma once

#include <algorithm>

#include "agents/alias.hpp"
#include "agents/channels.hpp"

namespace seirc {

class DirectClock final : public CountListener {
 public:
  // Returns whether it can run them.
  bool set_channels(const Channels& channels, const People& people);

  // Adds up the rates afresh, which also clears their rounding errors.
  void start(const People& people);

  // Of all events.
  double rate() const {
    const Pair meetings = meetings_.rates(0) + meetings_.rates(1);
    return alone_ + (meetings[0] + meetings[1]);
  }

  // Returns false where rounding has left nothing to draw.
  SEIRC_INLINE bool draw(double rate, Tick& tick, Random& random, const People& people) const {
    double target = random.uniform() * rate;
    const std::uint64_t way = random.bits();
    std::uint64_t who = random.bits();
    if (target >= alone_) return draw_meeting(target - alone_, tick, random, people);
    int compartment = 0;
    for (const double *sum = blocks_.data(), *last = &blocks_.back(); sum != last && target >= *sum;
         compartment += block)
      target -= *sum++;
    for (const int end = std::min(compartment + block, people.always_one); compartment < end; ++compartment) {
      const Head& head = heads_[compartment];
      if ((target -= head.alone * double(people.count[compartment])) >= 0) continue;
      tick.channel = head.exits.in(exits_.data()).draw(way);
      tick.person = std::int64_t(take_below(who, people.count[compartment]));
      tick.partner = 0;
      return true;
    }
    return false;
  }

  // It hears of the moves that are made by hand, and must be told of the others.
  bool count_changed(int compartment, std::int64_t change) override {
    return add(compartment, double(change)), false;
  }
  // With the same rounding, as the line list has more moves made by hand.
  SEIRC_INLINE void moved(int from, int to) { add(from, -1), add(to, 1); }

 private:
  static constexpr int block = 8, most_compartments = 512, most_pools = 4;
  using Pair [[gnu::vector_size(16)]] = double;

  // Those who are met together, and the channels that meet them.
  struct Pool {
    Mix members;
    std::vector<RatedChannel> channels;
  };
  // For each pool, the weight of its members; and then the rate of meeting each unit of that weight.
  struct Meetings {
    Pair sums[most_pools] = {};
    double weight(int pool) const { return sums[pool / 2][pool % 2]; }
    double for_each(int pool) const { return weight(most_pools + pool); }
    void add(int place, double amount) { sums[place / 2][place % 2] += amount; }
    Pair rates(int pair) const {
      const Pair rates = sums[pair] * sums[most_pools / 2 + pair];
      return rates > 0 ? rates : Pair{};
    }
  };
  // What each person in a compartment adds.
  struct Head {
    Meetings meetings;
    double alone = 0;  // the rate of their moves that need no partner
    AliasTable<Channel>::Stored exits;
  };

  SEIRC_INLINE void add(int compartment, double people) {
    const Head& head = heads_[compartment];
    alone_ += head.alone * people;
    blocks_[unsigned(compartment) / block] += head.alone * people;
#pragma GCC unroll 4
    for (int index = 0; index < most_pools; ++index)
      meetings_.sums[index] += head.meetings.sums[index] * people;
  }

  bool draw_meeting(double target, Tick& tick, Random& random, const People& people) const;

  std::vector<Head> heads_;
  std::vector<AliasTable<Channel>::Cell> exits_;
  std::vector<Pool> pools_;

  Meetings meetings_;
  double alone_ = 0;
  std::vector<double> blocks_;  // `alone_`, for each run of compartments
};

}  // namespace seirc
