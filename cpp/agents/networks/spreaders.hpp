// Who meets a neighbour next, at a cost that does not depend on anyone else's degree.
//
// Each person who spreads has an entry in one of several lists, by how often they meet neighbours. The clock
// takes a list for a compartment, whose seats tick at the highest rate that anyone in it has. An entry stays
// when its owner stops spreading, and goes at its next tick.
#pragma once

#include <array>

#include "agents/rule.hpp"

namespace seirc {

class Spreaders final : SpreadListener {
 public:
  explicit Spreaders(const World& world);

  // Takes up the networks' factors. The first time, it names the cases of day 0.
  void follow();

  // A person's meetings with neighbours, over their rate in `by`: the mean, and the most in a list.
  double mean_meetings() const { return mean_; }
  double most_meetings(int list) const { return bounds_[list]; }

  struct Meeting {
    RecordId name = anonymous;  // of the spreader
    Address neighbour = 0;
    int network = none;  // if the tick is beyond their rate
  };

  // Works out the meetings of a batch of ticks together, so that their cache misses overlap.
  struct Seat {
    int tick, list;
    std::int64_t place;
  };
  void look_ahead(std::span<const Seat> seats);

  // What was worked out ahead is used once, and only if the entry is still the same.
  Meeting meeting_at(const Seat& seat) {
    const RecordId name = people_.pooled(seat.list, seat.place);
    Meeting& ahead = ahead_[seat.tick];
    if (ahead.name != name) find_neighbour(choose(name, seat.list), ahead);
    return {std::exchange(ahead.name, anonymous), ahead.neighbour, ahead.network};
  }

  void strike_off(int list, std::int64_t place) {
    names_[people_.pooled(list, place) - first_name].listed = false;
    people_.remove_entry(list, place);
  }

 private:
  struct Choice {
    RecordId name;
    int network;
    std::uint32_t key, which;
    Network::Circle circle;
  };

  void spreads(RecordId name, int compartment) override;
  Choice choose(RecordId name, int list);
  void find_neighbour(const Choice& choice, Meeting& meeting) const;

  World world_;
  People& people_ = world_.people;
  const Networks& networks_ = *world_.networks;
  Names names_{networks_, people_.budget(), world_.random};

  std::vector<double> per_degree_;  // meetings, in each network
  std::vector<double> bounds_;
  double mean_ = 0;
  std::array<Meeting, Clock::most_ticks> ahead_;
};

}  // namespace seirc
