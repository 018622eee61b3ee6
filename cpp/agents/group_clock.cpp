#include "agents/group_clock.hpp"

#include <algorithm>

#include "agents/prefetch.hpp"

namespace seirc {
namespace {

constexpr double most_seats = 9e18;  // that an integer holds

}  // namespace

void GroupClock::set_channels(GroupChannels channels, People& people, double) {
  channels_ = std::move(channels);
  states_ = people.states;
  cells_.resize(people.always_one);
  if (!channels_.pools) list_exits();
}

void GroupClock::weigh_live_rates(const People& people) {
  Pools& pools = *channels_.pools;
  pools.clear_loads();
  double other_ticks = 0;
  const double* rate = channels_.rates.data();
  for (int base = 0; base < people.always_one; base += states_)
    for (const RatedChannel& rated : channels_.rated) {
      const double ticks = *rate++ * double(people.count[base + rated.channel.from]);
      if (rated.factor == none) other_ticks += ticks;
      if (rated.factor != none) pools.add_load(rated.factor, base / states_, ticks);
    }
  pools.set_ceilings(other_ticks);
}

void GroupClock::list_exits() {
  const std::vector<RatedChannel>& rated = channels_.rated;
  exits_.assign(1, {0, most_seats, {0, 1}});
  ways_.assign(1, {});
  AliasTable<Channel> table;
  std::map<std::pair<int, std::vector<double>>, int> known;
  std::vector<double> rates(rated.size()), before;
  for (int group = 0, base = 0; base < std::ssize(cells_); ++group, base += states_) {
    before.swap(rates);
    rates.assign(&channels_.rates[group * rated.size()],
                 &channels_.rates[group * rated.size()] + rated.size());
    for (std::size_t first = 0, end = 0; first < rated.size(); first = end) {
      const int state = rated[first].channel.from;
      for (; end < rated.size() && rated[end].channel.from == state; ++end)
        if (rated[end].factor != none) rates[end] *= channels_.pools->ceiling(rated[end].factor, group);
      int& own = cells_[base + state].exits;
      if (group > 0 && std::equal(&rates[first], rates.data() + end, &before[first])) {
        own = cells_[base - states_ + state].exits;
        continue;
      }
      const auto [alike, is_new] = known.try_emplace({state, {&rates[first], rates.data() + end}}, 0);
      if (is_new) {
        table.clear(end - first);
        for (std::size_t index = first; index < end; ++index) table.add(rated[index].channel, rates[index]);
        table.finish();
        if (table.total() > 0) alike->second = int(exits_.size());
        if (table.total() > 0) exits_.push_back({table.total(), 0, table.append_to(ways_)});
      }
      own = alike->second;
    }
  }
}

// Each cell's last ticket is partly wasted, which calls for many tickets. But they should stay in the cache,
// and people who move should not each take several.
double GroupClock::choose_ticket_rate(const People& people) const {
  double ticks = 0, by_speed = 0, occupied = 0;
  for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
    const double rate = exits_[cells_[cell].exits].rate, own = rate * double(people.count[cell]);
    ticks += own;
    by_speed += own * rate;
    occupied += own > 0;
  }
  if (ticks == 0) return 0;
  const double tickets = std::clamp(8192.0, 3 * occupied, 16 * occupied);
  return std::max(ticks / tickets, std::min(std::sqrt(0.3 * by_speed / occupied), ticks / occupied));
}

void GroupClock::wind(People& people) {
  if (channels_.pools) weigh_live_rates(people), list_exits();
  people.outgrown = misfit_ = wasteful_ = false;
  people.crowded.clear();
  tickets_.clear();
  blanks_.clear();
  held_ = batch_ = 0;
  ticket_rate_ = choose_ticket_rate(people);
  if (ticket_rate_ == 0) return;
  for (Exits& exits : exits_) exits.seats = std::min(ticket_rate_ / exits.rate, 1e300);

  channels_.strangers->set_caps();
  double events = 0;
  for (int cell = 0; cell < std::ssize(cells_); ++cell) {
    cells_[cell].tickets = 0;
    const auto wanted = std::uint32_t(tickets_for(cell, people));
    add_blanks(wanted, people);
    take_tickets(cell, wanted, people);
    events += exits_[cells_[cell].exits].rate * double(people.count[cell]);
  }
  add_blanks(held_ / 64 + 2, people);
  most_tickets_ = 2 * tickets_.size() + cells_.size() / 4;
  usual_waste_ = 1 - events / (ticket_rate_ * double(tickets_.size()));
  extra_waste_ = 0;
}

double GroupClock::tickets_for(int cell, const People& people) const {
  const int exits = cells_[cell].exits;
  if (exits == 0 || people.count[cell] == 0) return 0;
  const double count = double(people.count[cell]), tickets = std::ceil(count / exits_[exits].seats);
  return tickets + (tickets * exits_[exits].seats < count);
}

void GroupClock::take_tickets(int cell, std::uint32_t wanted, People& people) {
  for (Cell& own = cells_[cell]; own.tickets < wanted; ++held_) {
    tickets_[blanks_.back()] = {cell - cell % states_, own.exits, own.tickets++, own.top};
    own.top = blanks_.back();
    blanks_.pop_back();
  }
  set_room(cell, people);
}

void GroupClock::give_back_tickets(int cell, People& people) {
  Cell& own = cells_[cell];
  const double seats = exits_[own.exits].seats, count = double(people.count[cell]);
  if (own.tickets == 0 || (own.tickets - 1) * seats < count) return;
  for (; own.tickets > 0 && (own.tickets - 1) * seats >= count; --own.tickets, --held_) {
    blanks_.push_back(own.top);
    own.top = std::exchange(tickets_[own.top], {}).below;
  }
  set_room(cell, people);
}

void GroupClock::set_room(int cell, People& people) const {
  const Cell& own = cells_[cell];
  const double seats = own.exits ? std::min(own.tickets * exits_[own.exits].seats, most_seats) : most_seats;
  people.room[cell] = std::min(std::int64_t(seats), channels_.strangers->cap(cell));
}

void GroupClock::add_blanks(std::size_t count, const People& people) {
  for (; count > 0; --count) {
    blanks_.push_back(std::uint32_t(tickets_.size()));
    tickets_.push({}, people.budget());
  }
}

bool GroupClock::make_room(People& people) {
  misfit_ = channels_.pools && !channels_.pools->keep_up();
  for (int cell : people.crowded) {
    const double wanted = tickets_for(cell, people),
                 lacking = wanted - cells_[cell].tickets - double(blanks_.size());
    misfit_ |= double(tickets_.size()) + lacking > double(most_tickets_);
    if (misfit_) break;
    // More tickets make the clock faster.
    if (lacking > 0) add_blanks(std::size_t(lacking) + tickets_.size() / 32 + 1, people), cut_short_ = true;
    channels_.strangers->raise_cap(cell);
    take_tickets(cell, std::uint32_t(wanted), people);
  }
  people.crowded.clear();
  people.outgrown = false;
  if (misfit_ || cut_short_) return false;
  for (int index : std::span(blank_ticks_, blank_count_))
    if (!is_blank(index)) choose_seats(index, index + 1), choose_ways(index, index + 1);
  return true;
}

bool GroupClock::worn_after(int empty_ticks) {
  wasteful_ = empty_ticks > 0.4 * batch_;
  if (!cut_short_) extra_waste_ += empty_ticks - usual_waste_ * batch_;
  return misfit_ || extra_waste_ > double(cells_.size() + tickets_.size());
}

// A tick is made in three passes over the batch, as each follows a pointer that the last has found.
[[gnu::noinline]] void GroupClock::choose_tickets() {
  const Ticket* const tickets = &tickets_[0];
  const std::uint64_t count = tickets_.size();
  for (int index = 0, end = batch_; index < end; ++index) {
    prefetch(drafts_[index].ticket = tickets + take_below(bits_[2 * index], count));
    ticks_[index].position = index;
  }
}

[[gnu::noinline]] void GroupClock::choose_seats(int first, int end) {
  const Exits* const all_exits = exits_.data();
  const Way* const ways = ways_.data();
  for (int index = first; index < end; ++index) {
    const Ticket& ticket = *drafts_[index].ticket;
    const Exits& exits = all_exits[ticket.exits];
    const double seat =
        (ticket.number + double(std::int64_t(bits_[2 * index + 1] >> 11)) * 0x1p-53) * exits.seats;
    std::uint64_t bits = bits_[2 * index];
    drafts_[index].way = ways + exits.table.first + take_below(bits, exits.table.count);
    drafts_[index].bits = bits;
    ticks_[index].person = std::int64_t(std::min(most_seats, seat));
    ticks_[index].base = ticket.base;
  }
}

[[gnu::noinline]] void GroupClock::choose_ways(int first, int end) {
  for (int index = first; index < end; ++index) {
    const Draft& draft = drafts_[index];
    ticks_[index].channel = draft.way->choice[draft.bits >= draft.way->cut];
  }
}

std::span<GroupTick> GroupClock::draw(Random&, People& people) {
  // The last batch's ticks are a fair sample of the tickets, among which to look for spare ones.
  for (int index = 0; index < batch_; index += wasteful_ ? 1 : 16)
    if (const int cell = ticks_[index].base + ticks_[index].channel.from;
        ticks_[index].person >= people.count[cell])
      give_back_tickets(cell, people);
  const int most = int(std::clamp<std::size_t>(held_ / 16 * 4, 16, 256));  // few, in a tiny crowd
  batch_ = std::exchange(cut_short_, false) ? 16 : std::clamp(2 * batch_, 16, most);

  block_.fill({bits_, std::size_t(2 * batch_)});
  choose_tickets();
  choose_seats(0, batch_);
  choose_ways(0, batch_);
  int blanks = 0;
  for (int index = 0; index < batch_; ++index) {
    blank_ticks_[blanks] = index;
    blanks += is_blank(index);
  }
  blank_count_ = blanks;
  for (const Tick& tick : std::span(ticks_, cells_.size() > cells_that_stay_cached ? batch_ : 0)) {
    const int from = tick.base + tick.channel.from, to = tick.base + tick.channel.to;
    for (const std::int64_t* count : {&people.count[from], &people.count[to], &people.known[from],
                                      &people.room[to], &people.count[tick.base + tick.channel.total]})
      prefetch(count);
  }
  return {ticks_, std::size_t(batch_)};
}

}  // namespace seirc
