// Plays the events of one run of the agents. docs/agents.md says why each shortcut is exact.
#pragma once

#include "agents/agenda.hpp"
#include "agents/pace.hpp"
#include "agents/prefetch.hpp"

namespace seirc {

template <class Rule>
class Run : Agenda<Rule> {
  using Clock = typename Rule::Clock;
  using Tick = typename Clock::Tick;
  using Base = Agenda<Rule>;
  using Base::clock_, Base::log_, Base::people_, Base::random_, Base::rule_, Base::times_;
  using Base::finished, Base::next_change, Base::pass_stops_until;
  using Base::next_stop_, Base::now_, Base::safe_moves_, Base::wound_;

 public:
  using Base::Base;

  void play() {
    try {
      this->start();
      while (this->goes_ahead()) play_batch();
    } catch (const RunFailed& failed) {
      catch_up();
      this->fail(failed);
    }
    this->close();
  }

 private:
  // Ticks that are left when the rates or the rooms change are dropped, which memoryless waits allow.
  void play_batch() {
    if (!wound_) {
      clock_.wind(people_);
      this->read_rt();  // the counts have moved, so this is a good time for a reading
    }
    wound_ = true;
    if (!clock_.running()) {
      pass_stops_until(never);
      return;
    }
    if constexpr (Clock::of_one_population)
      if (clock_.direct()) return play_directly(*clock_.direct());
    const std::span<Tick> drawn = clock_.draw(random_, people_);
    times_.draw(clock_.batch(), now_, clock_.mean_wait());
    times_.look_out_for(next_stop_);
    empty_ = 0;
    if constexpr (Base::has_networks) {
      play_ticks(rule_.look_ahead(drawn));
    } else {
      play_ticks(drawn);
    }
    catch_up();
    played_ = 0;
    if (!wound_ || finished()) return;

    wound_ = !people_.outgrown && !clock_.worn_after(empty_);
    if (safe_moves_ <= 0) check_thresholds();
    this->read_rt_after(clock_.batch());
    pace_.count(clock_.batch(), now_, next_change());
  }

  // It stops now and then, for the clock to choose again how to run.
  void play_directly(DirectClock& clock) {
    constexpr int events = 1024;
    wound_ = false;
    Tick tick{};
    for (int event = 0; event < events; ++event) {
      const double rate = clock.rate(), day = rate > 0 ? now_ + random_.exponential() / rate : never;
      if (day >= next_stop_ && !pass_stops_until(day)) return;
      times_.stand_at(now_ = day);
      if (!clock.draw(rate, tick, random_, people_)) continue;
      const Channel& channel = tick.channel;
      ++people_.count[channel.total];
      if (channel.by_hand | (tick.person < people_.known[channel.from])) {
        safe_moves_ -= act(tick);
      } else {
        --people_.count[channel.from], ++people_.count[channel.to], --safe_moves_;
        clock.moved(channel.from, channel.to);
      }
      if (safe_moves_ <= 0 && !check_thresholds()) return;
    }
    pace_.count(events, now_, next_change());
  }

  template <class Ticks>
  [[gnu::noinline]] void play_ticks(Ticks ticks) {
    prefetch_records(ticks, people_);
    if constexpr (Clock::of_one_population)
      if (clock_.sure_moves().any()) return play_each<true>(ticks);
    play_each<false>(ticks);
  }

  template <bool HasSureMoves, class Ticks>
  SEIRC_INLINE void play_each(Ticks ticks) {
    for (const auto& item : ticks)
      if (const Tick& tick = tick_of(item); !go_to<HasSureMoves>(tick.position) || !play(tick)) return;
    if (go_to<HasSureMoves>(clock_.batch())) played_ = clock_.batch();
  }

  // This and the next three return whether the rest of the batch still stands. It does all that comes before
  // a tick.
  template <bool HasSureMoves>
  SEIRC_INLINE bool go_to(int position) {
    if constexpr (HasSureMoves)
      return times_.may_be_due(position) || position - played_ >= safe_moves_ || log_
                 ? creep_to(clock_.sure_moves(), position)
                 : rush_to(clock_.sure_moves(), position);
    return !times_.may_be_due(position) || pass_stops_before(position);
  }

  SEIRC_INLINE bool rush_to(const SureMoves& moves, int position) {
    safe_moves_ -= position - played_;
    std::int64_t* const count = people_.count.data();
    const std::int64_t *const floor = people_.floor.data(), *const room = people_.room.data();
    for (int next = played_; next < position;) {
      const SureMoves::Move& move = moves.at(next++);
      const std::size_t from = move.from, to = move.to;
      ++*move.total;
      const std::int64_t left = --count[from];
      if (++count[to] > room[to] || left < floor[from]) [[unlikely]] {
        people_.outgrow(int(to));
        played_ = next;
        return false;
      }
    }
    return true;
  }

  // One move at a time, for a stop, a threshold or the line list.
  [[gnu::noinline]] bool creep_to(const SureMoves& moves, int position) {
    while (played_ < position) {
      if (times_.may_be_due(played_) && !pass_stops_before(played_)) return false;
      const Channel* const channel = moves.channel_at(played_++);
      if (!channel) continue;
      if (log_ && channel->by_hand) {
        const std::int64_t partner =
            channel->infects ? log_->any_seat_below(people_.floor[channel->partner]) : 0;
        act({*channel, people_.known[channel->from], partner, played_ - 1});
      } else {
        people_.move_anonymous(channel->from, channel->to, 1, false);
      }
      ++people_.count[channel->total];
      if (--safe_moves_ <= 0 && !check_thresholds()) return false;
      if (people_.outgrown) return false;
    }
    return !times_.may_be_due(position) || pass_stops_before(position);
  }

  [[gnu::noinline]] bool pass_stops_before(int position) {
    if (const double day = times_.day_of(position); day >= next_stop_ && !pass_stops_until(day)) {
      played_ = 0;
      return false;
    }
    times_.look_out_for(next_stop_);
    return true;
  }

  SEIRC_INLINE bool play(const Tick& tick) {
    played_ = tick.position + 1;
    std::int64_t* const count = people_.count.data();
    const Channel& channel = tick.channel;
    const int from = tick.base + channel.from, to = tick.base + channel.to;
    bool happens = tick.person < count[from];
    if constexpr (Tick::has_partner) happens &= tick.partner < count[channel.partner];
    empty_ += !happens;
    count[tick.base + channel.total] += happens;
    if (happens & (channel.by_hand | (tick.person < people_.known[from]))) {
      if (!channel.keeps_record) {
        const std::int64_t moves = act(tick);
        safe_moves_ -= moves;
        empty_ += moves == 0 && !is_meeting(channel);  // a live rate turned it down
        return goes_on();
      }
      people_.reseat(from, to, tick.person);
    }
    // There is no branch on whether the tick was empty, which would be mispredicted.
    const std::int64_t left = count[from] -= happens;
    safe_moves_ -= happens;
    if ((count[to] += happens) > people_.room[to] || (Clock::of_one_population && left < people_.floor[from]))
        [[unlikely]]
      people_.outgrow(to);
    return goes_on();
  }

  SEIRC_INLINE bool goes_on() {
    if (people_.outgrown && !clock_.make_room(people_)) [[unlikely]]
      return false;
    return safe_moves_ > 0 || check_thresholds();
  }

  // Brings the day up to that of the last tick played.
  void catch_up() {
    if (played_ > 0) now_ = std::max(now_, times_.day_of(played_ - 1));
  }

  // Returns the number of people moved.
  std::int64_t act(const Tick& tick) {
    const Channel& channel = tick.channel;
    const RecordId person = people_.id_of(tick.base + channel.from, tick.person);
    RecordId partner = anonymous;
    if (log_) [[unlikely]]
      log_->now = times_.day_of(tick.position);
    if constexpr (Tick::has_partner) {
      partner = people_.id_of(channel.partner, tick.partner);
      if (log_ && channel.infects && channel.partner != people_.always_one) [[unlikely]]
        log_->blame(channel.partner, partner);
    }
    people_.moves = 0;
    if (channel.action) {
      rule_.act(tick, person, partner);
    } else {
      people_.move(tick.base + channel.from, tick.base + channel.to, person, channel.notified);
    }
    return people_.moves;
  }

  bool is_meeting(const Channel& channel) const {
    return channel.infects || (Tick::has_partner && channel.partner != people_.always_one);
  }

  // Returns whether the rates still stand.
  [[gnu::noinline]] bool check_thresholds() {
    catch_up();
    return this->look_at_thresholds();
  }

  Pace pace_{this->population_};
  int played_ = 0, empty_ = 0;  // of the batch
};

}  // namespace seirc
