// One run of the agents, from day 0 to the end. docs/agents.md says why each shortcut is exact.
#pragma once

#include <optional>

#include "agents/pace.hpp"
#include "agents/prefetch.hpp"
#include "agents/rule.hpp"
#include "agents/simulation.hpp"
#include "agents/watch.hpp"
#include "runtime/starters.hpp"

namespace seirc {

template <class Rule>
class Run {
  using Model = typename Rule::Model;
  using Tick = typename Rule::Clock::Tick;
  static constexpr bool has_networks = requires(Rule rule) { rule.unread_infections_per_case(); };
  enum Stream { epidemic, line_list };

 public:
  Run(const Model& model, const SimulateTask& task, Jobs& jobs, std::size_t job, Timeline& timeline)
      : model_(model), task_(task), plan_(*task.plan), jobs_(jobs), job_(job), timeline_(timeline) {}

  void play() {
    try {
      start();
      while (!finished() && !jobs_.cancelled()) play_batch();
    } catch (const RunFailed& failed) {
      task_.outcomes[job_].fail(failed, now_);
    }
    jobs_.advance(1 - progress_);
  }

 private:
  void start() {
    for (const auto& [state, group, may_take_part, count] : starters_of(plan_, timeline_, &random_)) {
      const auto people = std::int64_t(count);
      const int joined = may_take_part ? destination(rule_.switches(true), state) : none;
      const std::int64_t joining =
          joined == none ? 0 : random_.binomial(people, timeline_.taking_part(rule_.participation(), group));
      people_.count[group * people_.states + state] += people - joining;
      if (joined != none) people_.count[group * people_.states + joined] += joining;
    }
    rule_.sort_starters();
    for (int state = 0; log_ && state < people_.always_one; ++state)
      for (std::int64_t left = people_.count[state]; log_->follows(state) && left > 0 && !jobs_.cancelled();
           --left)
        log_->seed(state);
    if (jobs_.cancelled()) return;

    watch_.start();
    load_rates();
    report(per_case());
    if (timeline_.next_day() == 0) intervene();
    const double reading = per_case();
    rt_.start(reading, unread_per_case(), rule_.removal());
    if (task_.rt) task_.rt[job_ * plan_.times.size()] = rt_.at(0, reading);
    schedule_stop();
  }

  // Ticks that are left when the rates or the rooms change are dropped, which memoryless waits allow.
  void play_batch() {
    if (!wound_) {
      clock_.wind(people_);
      advance_rt(per_case());  // the counts have moved, so this is a good time for a reading
    }
    wound_ = true;
    if (!clock_.running()) {
      pass_stops_until(never);
      return;
    }
    const std::span<Tick> drawn = clock_.draw(random_, people_);
    const auto ticks = [&] {
      if constexpr (has_networks) {
        return rule_.look_ahead(drawn);
      } else {
        return drawn;
      }
    }();
    prefetch_records(ticks, people_);

    int empty = 0;
    std::int64_t* const count = people_.count.data();
    const std::int64_t *const known = people_.known.data(), *const room = people_.room.data();
    double now = now_;
    std::int64_t safe_moves = safe_moves_;
    for (const Tick& tick : ticks) {
      now += tick.wait;
      if (now >= next_stop_) [[unlikely]] {
        safe_moves_ = safe_moves;
        if (!pass_stops_until(now)) return;
      }
      const Channel& channel = tick.channel;
      const int from = tick.base + channel.from, to = tick.base + channel.to;
      bool happens = tick.person < count[from];
      if constexpr (Tick::has_partner) happens &= tick.partner < count[channel.partner];
      empty += !happens;
      count[tick.base + channel.total] += happens;
      if (happens & (channel.by_hand | (tick.person < known[from]))) {
        now_ = now;
        const std::int64_t moves = act(tick);
        safe_moves -= moves;
        empty += moves == 0 && !is_meeting(channel);  // a live rate turned it down
        if (people_.outgrown && !clock_.make_room(people_)) [[unlikely]]
          break;
      } else {
        // Most events end here. There is no branch to mispredict, not even on whether the tick was empty.
        count[from] -= happens;
        count[to] += happens;
        safe_moves -= happens;
        if (count[to] > room[to]) [[unlikely]] {
          people_.outgrow(to);
          if (!clock_.make_room(people_)) break;
        }
      }
      if (safe_moves <= 0) [[unlikely]] {
        now_ = now;
        if (!check_thresholds()) return;
        safe_moves = safe_moves_;
      }
    }
    now_ = now;
    safe_moves_ = safe_moves;
    wound_ = !people_.outgrown && !clock_.worn_after(empty);
    if (safe_moves <= 0) check_thresholds();
    // The clock of groups is seldom wound, so their counts may have moved far since.
    if (plan_.groups && (unread_ticks_ += double(drawn.size())) > ticks_a_reading_) advance_rt(per_case());
    pace_.count(drawn.size(), now_, std::min(timeline_.next_day(), plan_.last_day()));
  }

  // Returns the number of people moved.
  std::int64_t act(const Tick& tick) {
    const Channel& channel = tick.channel;
    const RecordId person = people_.id_of(tick.base + channel.from, tick.person);
    RecordId partner = anonymous;
    if (log_) [[unlikely]]
      log_->now = now_;
    if constexpr (Tick::has_partner) {
      partner = people_.id_of(channel.partner, tick.partner);
      if (log_ && channel.infects && channel.partner != people_.always_one) [[unlikely]]
        log_->blame(channel.partner, partner);
    }
    people_.moves = 0;
    if (channel.action) {
      rule_.act(tick, person, partner, now_);
    } else {
      people_.move(tick.base + channel.from, tick.base + channel.to, person, channel.notified);
    }
    return people_.moves;
  }

  bool is_meeting(const Channel& channel) const {
    return channel.infects || (Tick::has_partner && channel.partner != people_.always_one);
  }

  // Does all that is due before a tick. Returns whether the tick still stands.
  bool pass_stops_until(double day) {
    const double reading = per_case();
    while (!finished() && next_stop_ <= day) {
      now_ = next_stop_;
      if (now_ == rt_.next_day()) advance_rt(reading);
      const bool intervening = now_ == timeline_.next_day();
      if (plan_.times[next_report_] <= now_ + (intervening ? plan_.report_slack() : 0)) report(reading);
      if (intervening) intervene();
      schedule_stop();
      if (intervening) return false;
    }
    return !finished();
  }

  // Returns whether the rates still stand.
  bool check_thresholds() {
    safe_moves_ = watch_.look(now_);
    if (!timeline_.thresholds.any_crossed()) return true;
    intervene();
    return false;
  }

  void intervene() {
    advance_rt(per_case());
    if (log_) log_->now = now_;
    timeline_.apply_due(now_, rule_.participation(), [this](const std::vector<Switching>& all) {
      for (const auto& [group, joining, chance] : all)
        for (const int base = group * people_.states; const Switch& move : rule_.switches(joining))
          reach_(base + move.from, base + move.to, -std::log1p(-chance), false);
      watch_.look(now_);
    });
    load_rates();
    const double reading = per_case();
    rt_.change(reading, unread_per_case(), rule_.removal());
  }

  void load_rates() {
    auto channels = rule_.channels(now_);
    for (RatedChannel& rated : channels.rated) {
      Channel& channel = rated.channel;
      channel.by_hand |=
          channel.action || people_.needs_name(channel.to) ||
          (log_ && (channel.infects || log_->follows(channel.from) || log_->follows(channel.to)));
      channel.ends_links |=
          people_.keeping[channel.from].holds_links && !people_.keeping[channel.to].holds_links;
      channel.ends_links |= people_.may_rewrite_name(channel.from, channel.to);
    }
    clock_.set_channels(std::move(channels), people_, timeline_.population());
    safe_moves_ = 0;
    wound_ = false;
  }

  void report(double reading) {
    const std::size_t times = plan_.times.size();
    for (std::size_t kept = 0; kept < task_.kept.size(); ++kept) {
      std::int64_t sum = 0;
      for (int state : task_.kept[kept]) sum += people_.count[state];
      task_.counts[(kept * jobs_.count() + job_) * times + next_report_] = sum;
    }
    if (task_.rt) task_.rt[job_ * times + next_report_] = rt_.at(now_, reading);
    ++next_report_;
  }

  void schedule_stop() {
    if (finished()) return;
    next_stop_ = std::min({plan_.times[next_report_], rt_.next_day(), timeline_.next_day()});
    if (const double done = now_ / plan_.last_day(); done > progress_ + 0.002) {
      jobs_.advance(done - progress_);
      progress_ = done;
    }
  }

  bool finished() const { return next_report_ == plan_.times.size(); }

  double per_case() { return rule_.infections_per_case(); }
  double unread_per_case() {
    if constexpr (has_networks) return rule_.unread_infections_per_case();
    return 0;
  }
  void advance_rt(double reading) {
    rt_.advance(now_, reading, rule_.removal());
    unread_ticks_ = 0;
  }

  Random stream(Stream purpose) const {
    return {task_.key, task_.first_run + (task_.own_streams ? job_ : job_ % task_.replicates), purpose};
  }

  std::optional<CaseLog> open_log() const {
    if (!task_.cases) return std::nullopt;
    return std::make_optional<CaseLog>(Rule::conditions(model_), plan_.group_count(), stream(line_list),
                                       task_.cases[job_], *task_.budget);
  }

  const Model& model_;
  const SimulateTask& task_;
  const Plan& plan_;
  Jobs& jobs_;
  std::size_t job_;
  Timeline& timeline_;

  Random random_ = stream(epidemic);
  std::optional<CaseLog> log_ = open_log();
  People people_{Rule::size(model_), plan_.group_count(), *task_.budget, log_ ? &*log_ : nullptr};
  Reach reach_{people_, random_};
  RtFilter rt_;
  Rule rule_{model_,
             World{plan_, timeline_, people_, random_, reach_, task_.rt ? &rt_ : nullptr, task_.networks}};
  Watch watch_{plan_, timeline_.thresholds, people_};
  Pace pace_{timeline_.population()};
  typename Rule::Clock clock_{random_};
  // So many that a reading costs little beside them.
  const double ticks_a_reading_ =
      plan_.groups
          ? timeline_.population() / 100 + double(people_.count.size() + plan_.groups->reached.size()) / 4
          : 0;
  double unread_ticks_ = 0;

  double now_ = 0, next_stop_ = 0, progress_ = 0;
  std::size_t next_report_ = 0;
  std::int64_t safe_moves_ = 0;
  bool wound_ = false;
};

}  // namespace seirc
