// One run of the agents, from day 0 to the end. docs/agents.md says why each shortcut is exact.
#pragma once

#include <optional>

#include "agents/pace.hpp"
#include "agents/prefetch.hpp"
#include "agents/rt_filter.hpp"
#include "agents/rule.hpp"
#include "agents/simulation.hpp"
#include "agents/watch.hpp"

namespace seirc {

template <class Rule>
class Run {
  using Model = typename Rule::Model;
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
    for (const Seed& seed : plan_.seeds) {
      const auto people = std::int64_t(timeline_[seed.slot]);
      const int joined = seed.may_take_part ? destination(rule_.switches(true), seed.state) : none;
      const std::int64_t joining =
          joined == none ? 0 : random_.binomial(people, timeline_.taking_part(rule_.participation()));
      people_.count[seed.state] += people - joining;
      if (joined != none) people_.count[joined] += joining;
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
    rt_.start(per_case(), rule_.removal());
    if (task_.rt) task_.rt[job_ * plan_.times.size()] = rt_.at(0, per_case());
    schedule_stop();
  }

  // Ticks that are left when the rates or the rooms change are dropped, which memoryless waits allow.
  void play_batch() {
    if (!wound_) {
      clock_.wind(people_);
      rt_.advance(now_, per_case());  // the counts have moved, so this is a good time for a reading
    }
    wound_ = true;
    if (!clock_.running()) {
      pass_stops_until(never);
      return;
    }
    const std::span<const Tick> ticks = clock_.draw(random_, people_);
    prefetch_records(ticks, people_);

    std::int64_t* const count = people_.count.data();
    const std::int64_t *const known = people_.known.data(), *const room = people_.room.data();
    int empty = 0;
    double now = now_;
    std::int64_t safe_moves = safe_moves_;
    for (const Tick& tick : ticks) {
      now += tick.wait;
      if (now >= next_stop_) [[unlikely]] {
        safe_moves_ = safe_moves;
        if (!pass_stops_until(now)) return;
      }
      const Channel& channel = tick.channel;
      const bool happens = (tick.person < count[channel.from]) & (tick.partner < count[channel.partner]);
      empty += !happens;
      count[channel.total] += happens;
      if (happens & (channel.by_hand | (tick.person < known[channel.from]))) {
        now_ = now;
        const std::int64_t moves = act(tick);
        safe_moves -= moves;
        empty += moves == 0 && channel.partner == people_.always_one;  // a live rate turned it down
        if (people_.outgrown) [[unlikely]]
          break;
      } else {
        // Most events end here. There is no branch to mispredict, not even on whether the tick was empty.
        count[channel.from] -= happens;
        count[channel.to] += happens;
        safe_moves -= happens;
        if (count[channel.to] > room[channel.to]) [[unlikely]] {
          people_.outgrown = true;
          break;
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
    pace_.count(ticks.size(), now_, std::min(timeline_.next_day(), plan_.last_day()));
  }

  // Returns the number of people moved.
  std::int64_t act(const Tick& tick) {
    const Channel& channel = tick.channel;
    const RecordId person = people_.id_of(channel.from, tick.person);
    const RecordId partner = people_.id_of(channel.partner, tick.partner);
    if (log_) [[unlikely]] {
      log_->now = now_;
      if (channel.infects) log_->blame(channel.partner, partner);
    }
    people_.moves = 0;
    if (channel.action) {
      rule_.act(tick, person, partner, now_);
    } else {
      people_.move(channel.from, channel.to, person, channel.notified);
    }
    return people_.moves;
  }

  // Does all that is due before a tick. Returns whether the tick still stands.
  bool pass_stops_until(double day) {
    const double reading = per_case();
    while (!finished() && next_stop_ <= day) {
      now_ = next_stop_;
      if (now_ == rt_.next_day()) rt_.advance(now_, reading);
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
    rt_.advance(now_, per_case());
    if (log_) log_->now = now_;
    timeline_.apply_due(now_, rule_.participation(), [this](bool joining, double chance) {
      for (const Switch& move : rule_.switches(joining))
        reach_(move.from, move.to, -std::log1p(-chance), false);
      watch_.look(now_);
    });
    load_rates();
    rt_.change(per_case(), rule_.removal());
  }

  void load_rates() {
    Channels channels = rule_.channels(now_);
    for (RatedChannel& rated : channels.rated) {
      Channel& channel = rated.channel;
      channel.by_hand |=
          channel.action ||
          (log_ && (channel.infects || log_->follows(channel.from) || log_->follows(channel.to)));
      channel.ends_links |=
          people_.keeping[channel.from].holds_links && !people_.keeping[channel.to].holds_links;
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

  Random stream(Stream purpose) const {
    return {task_.key, task_.first_run + (task_.own_streams ? job_ : job_ % task_.replicates), purpose};
  }

  std::optional<CaseLog> open_log() const {
    if (!task_.cases) return std::nullopt;
    return std::make_optional<CaseLog>(Rule::conditions(model_), stream(line_list), task_.cases[job_],
                                       *task_.budget);
  }

  const Model& model_;
  const SimulateTask& task_;
  const Plan& plan_;
  Jobs& jobs_;
  std::size_t job_;
  Timeline& timeline_;

  Random random_ = stream(epidemic);
  std::optional<CaseLog> log_ = open_log();
  People people_{Rule::size(model_), *task_.budget, log_ ? &*log_ : nullptr};
  Reach reach_{people_, random_};
  Rule rule_{model_, World{plan_, timeline_, people_, random_, reach_}};
  Watch watch_{plan_, timeline_.thresholds, people_};
  Pace pace_{timeline_.population()};
  Clock clock_{random_};
  RtFilter rt_;

  double now_ = 0, next_stop_ = 0, progress_ = 0;
  std::size_t next_report_ = 0;
  std::int64_t safe_moves_ = 0;
  bool wound_ = false;
};

}  // namespace seirc
