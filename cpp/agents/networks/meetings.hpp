// Whom the ticks of the spreaders' lists meet. A batch is worked out together, so that its cache misses
// overlap.
#pragma once

#include <array>

#include "agents/networks/spreaders.hpp"

namespace seirc {

struct Meeting {
  int list;  // among all the compartments
  std::uint32_t place;
  const RecordId* entry;  // there, which has been prefetched
  double point;           // at first the most meetings in the list; then a uniform part of that

  Address spreader;
  Standing standing;
  int network;
  std::uint32_t key, listed_at;
  Circle circle;
  Address neighbour;
};

class Meetings {
 public:
  Meetings(const World& world, Spreaders& spreaders) : world_(world), spreaders_(spreaders) {}

  // Given the first four fields of each, none of them at a gap. Returns those that may come to something.
  std::span<Meeting*> work_out(std::span<Meeting> meetings);

 private:
  using List = std::array<Meeting*, most_ticks + 1>;

  std::size_t find_spreaders(std::span<Meeting> meetings);
  template <class Ties>
  std::size_t choose_neighbours(Ties ties, int index, std::size_t count);

  World world_;
  Spreaders& spreaders_;
  RandomBlock block_{world_.random};
  List undecided_, others_, kept_;
  std::size_t kept_count_ = 0;
};

}  // namespace seirc
