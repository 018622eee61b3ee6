// The event clock of groups, whose cost for each tick does not grow with their number.
//
// A cell is one group's state. It holds tickets, each of which ticks at the same rate and stands for a run of
// its seats: many where people leave slowly, and a fraction of one where they leave fast. A tick names a
// ticket, a seat and a way out, and does nothing if the seat is empty. A cell that outgrows its seats takes a
// blank ticket, and gives back those that it no longer needs, so no other cell is troubled.
#pragma once

#include "agents/clock.hpp"
#include "agents/pools.hpp"
#include "agents/strangers.hpp"

namespace seirc {

// Every group has the same channels, at rates of its own. A channel's states are counted from a group's base.
struct GroupChannels {
  std::vector<RatedChannel> rated;  // in order of `from`; their own rates are not used
  std::vector<double> rates;        // [group][channel]
  Pools* pools = nullptr;           // if any channel has a factor
  Strangers* strangers = nullptr;
};

struct GroupTick {
  static constexpr bool has_partner = false;
  Channel channel;
  std::int64_t person;
  int base, position;
};

class GroupClock {
 public:
  using Tick = GroupTick;
  static constexpr bool of_one_population = false;
  GroupClock(Random& random, bool) : block_(random) {}

  void set_channels(GroupChannels channels, People& people, double population);

  // Deals all the tickets afresh. Ticks drawn before are void.
  void wind(People& people);
  bool running() const { return held_ > 0; }

  std::span<Tick> draw(Random&, People& people);
  int batch() const { return batch_; }
  double mean_wait() const { return 1 / (ticket_rate_ * double(tickets_.size())); }

  // Sees to the counts that have outgrown their rooms. Returns whether the ticks that were drawn still stand.
  bool make_room(People& people);

  // Whether to wind again: the tickets no longer fit, or have wasted as much as that would cost.
  bool worn_after(int empty_ticks);

 private:
  // The ways out of a state, which cells with the same rates share.
  struct Exits {
    double rate = 0, seats = 0;  // of a person; for a ticket
    AliasTable<Channel>::Stored table;
  };
  struct Ticket {
    int base = 0, exits = 0;
    std::uint32_t number = 1;  // among its cell's; a blank one starts beyond every seat
    std::uint32_t below = 0;   // the ticket with the number before
  };
  struct Cell {
    int exits = 0;
    std::uint32_t tickets = 0, top = 0;
  };

  using Way = AliasTable<Channel>::Cell;
  struct Draft {
    const Ticket* ticket;
    const Way* way;
    std::uint64_t bits;
  };

  void weigh_live_rates(const People& people);
  void list_exits();
  double choose_ticket_rate(const People& people) const;
  double tickets_for(int cell, const People& people) const;
  void take_tickets(int cell, std::uint32_t wanted, People& people);
  void give_back_tickets(int cell, People& people);
  void set_room(int cell, People& people) const;
  void add_blanks(std::size_t count, const People& people);
  void choose_tickets();
  void choose_seats(int first, int end);
  void choose_ways(int first, int end);
  bool is_blank(int index) const { return drafts_[index].ticket->exits == 0; }

  RandomBlock block_;
  GroupChannels channels_;
  int states_ = 0;
  std::vector<Exits> exits_;  // the first is that of a blank ticket, and of a state that nobody leaves
  std::vector<Way> ways_;
  std::vector<Cell> cells_;
  Buffer<Ticket> tickets_;
  std::vector<std::uint32_t> blanks_;
  std::size_t held_ = 0, most_tickets_ = 0;
  double ticket_rate_ = 0;
  double usual_waste_ = 0, extra_waste_ = 0;  // a share of the ticks; a number of them
  bool misfit_ = false, wasteful_ = false, cut_short_ = false;

  int batch_ = 0, blank_count_ = 0;
  alignas(32) std::uint64_t bits_[2 * most_ticks];
  Draft drafts_[most_ticks];
  Tick ticks_[most_ticks];
  int blank_ticks_[most_ticks + 1];
};

}  // namespace seirc
