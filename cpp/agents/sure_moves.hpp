// The ticks on seats that are sure to hold someone with no record. They are most of a crowd's, and each is a
// bare change of counts.
//
// The clock's whole rate is cut into equal shares. A channel gets as many as its sure seats fill, so twelve
// random bits tell that a tick is sure, and what it does.
#pragma once

#include <algorithm>
#include <cstring>

#include "agents/channels.hpp"
#include "agents/tick_times.hpp"

namespace seirc {

class SureMoves {
 public:
  static constexpr int share_bits = 12, shares = 1 << share_bits;

  struct Move {
    std::uint16_t from, to;
    std::int64_t* total;
  };

  // The first move does nothing. It stands at the position of each tick that is not sure.
  void clear(const People& people) {
    std::memset(move_of_share_, 0, std::exchange(given_, 0));
    moves_[0] = {std::uint16_t(people.always_one), std::uint16_t(people.always_one), uncounted_};
    count_ = 1;
  }

  // Returns how many of the shares it takes.
  int add(const Channel& channel, double filled, People& people) {
    const int taken = std::min(int(filled), shares - 1 - given_);
    if (taken < 1 || count_ == most_moves) return 0;
    // One count of all the uncounted would make each move wait for the last.
    moves_[count_] = {
        channel.from, channel.to,
        channel.total == people.discarded ? &uncounted_[count_ % 8] : &people.count[channel.total]};
    channels_[count_] = &channel;
    std::memset(move_of_share_ + given_, count_++, taken);
    given_ += taken;
    return taken;
  }

  bool any() const { return given_ > 0; }

  // Lists the positions of the ticks that are not sure, and returns how many they are.
  std::size_t draw(RandomBlock& block, int ticks, int* others) {
    using Quarter [[gnu::may_alias]] = std::uint16_t;
    alignas(32) std::uint64_t words[most_ticks / 4];
    block.fill({words, std::size_t(ticks / 4)});
    const auto* const quarters = reinterpret_cast<const Quarter*>(words);
    const unsigned last_sure = (given_ << (16 - share_bits)) - 1;
    std::size_t count = 0;
#pragma GCC unroll 8
    for (int position = 0; position < ticks / 8 * 8; ++position) {
      const unsigned bits = quarters[position];
      drawn_[position] = move_of_share_[bits >> (16 - share_bits)];
      others[count] = position;
      count += bits > last_sure;
    }
    return count;
  }

  const Move& at(int position) const { return moves_[drawn_[position]]; }
  // Null where the tick is not sure.
  const Channel* channel_at(int position) const { return channels_[drawn_[position]]; }

 private:
  static constexpr int most_moves = 256;
  std::uint8_t move_of_share_[shares] = {}, drawn_[most_ticks];
  Move moves_[most_moves];
  const Channel* channels_[most_moves] = {};
  std::int64_t uncounted_[8] = {};
  int given_ = 0, count_ = 0;
};

}  // namespace seirc
