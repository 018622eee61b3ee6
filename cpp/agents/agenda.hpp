// All that a run of the agents does between events: its start, reports, thresholds, changes and imports.
#pragma once

#include <optional>

#include "agents/imports.hpp"
#include "agents/reports.hpp"
#include "agents/rule.hpp"
#include "agents/simulation.hpp"
#include "agents/watch.hpp"
#include "runtime/starters.hpp"

namespace seirc {

template <class Rule>
class Agenda {
  using Model = typename Rule::Model;
  enum Stream { epidemic, line_list, times_of_imports, imported_people };

 public:
  Agenda(const Model& model, const SimulateTask& task, Jobs& jobs, std::size_t job, Timeline& timeline)
      : model_(model), task_(task), plan_(*task.plan), jobs_(jobs), job_(job), timeline_(timeline) {}

 protected:
  static constexpr bool has_networks = requires(Rule rule) { rule.unread_infections_per_case(); };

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

  // Does all that is due before a tick. Returns whether the tick still stands.
  bool pass_stops_until(double day) {
    double known = -1;  // until somebody moves
    const auto reading = [&] { return known >= 0 ? known : known = per_case(); };
    while (!finished() && next_stop_ <= day) {
      now_ = next_stop_;
      if (now_ == rt_.next_day()) advance_rt(reading());
      const bool intervening = now_ == timeline_.next_day();
      if (plan_.times[reports_.count()] <= now_ + (intervening ? plan_.report_slack() : 0)) report(reading());
      bool stands = !intervening || !intervene();
      if (imports_ && now_ == imports_->next_day() && !finished()) stands &= import_one(), known = -1;
      schedule_stop();
      if (!stands) return false;
    }
    return !finished();
  }

  // Returns whether the rates still stand.
  bool look_at_thresholds() {
    const double stop_before = next_stop_;
    safe_moves_ = watch_.look(now_);
    if (stops_here()) return false;
    if (!timeline_.thresholds.any_crossed()) return true;
    const bool changed = intervene();
    schedule_stop();
    return !changed && next_stop_ >= stop_before;
  }

  void read_rt() { advance_rt(per_case()); }

  // The clock of groups is seldom wound, so their counts may have moved far since.
  void read_rt_after(int ticks) {
    if (plan_.groups && (unread_ticks_ += ticks) > ticks_a_reading_) read_rt();
  }

  double next_change() const { return std::min(timeline_.next_day(), plan_.last_day()); }
  bool finished() const { return stopped_ || reports_.count() == plan_.times.size(); }

  bool goes_ahead() const { return !finished() && !jobs_.cancelled(); }

  void fail(const RunFailed& failed) { task_.outcomes[job_].fail(failed, now_); }
  void close() {
    reports_.write();
    jobs_.advance(1 - progress_);
  }

 private:
  // Returns whether anything has changed. If not, the run goes on just as it would have.
  bool intervene() {
    const bool changed = timeline_.apply_due(now_, rule_.participation(), [this](const Jump& jump) {
      read_rt();
      if (log_) log_->now = now_;
      for (const auto& [group, joining, chance] : jump.switchings)
        reach_(rule_.switches(joining), group * people_.states, -std::log1p(-chance), false);
      for (const Arrival& arrival : jump.arrivals)
        if (!imports_->bring(arrival)) task_.outcomes[job_].lack_people(now_);
      watch_.look(now_);
    });
    if (!changed) return false;
    read_rt();
    load_rates();
    const double reading = per_case();
    rt_.change(reading, unread_per_case(), rule_.removal());
    stops_here();
    return true;
  }

  // Returns whether the ticks still stand, as they do after any move unless a count outgrows its room.
  bool import_one() {
    if (log_) log_->now = now_;
    if (!imports_->bring_next()) task_.outcomes[job_].lack_people(now_);
    wound_ &= clock_.running();
    return look_at_thresholds() && wound_ && !people_.outgrown;
  }

  bool stops_here() {
    if (finished() || watch_.infections_left() > 0) return stopped_;
    task_.outcomes[job_].day = now_;
    return stopped_ = task_.outcomes[job_].stopped = true;
  }

  std::optional<Imports> open_ports() {
    if (plan_.ports.empty()) return std::nullopt;
    const auto move = [this](const WayIn& way, RecordId person) {
      people_.tally(way.total, 1);
      if constexpr (requires { rule_.import_case(way, person, now_); }) {
        rule_.import_case(way, person, now_);
      } else {
        people_.move(way.from, way.to, person);
      }
      return !jobs_.cancelled();
    };
    return std::make_optional<Imports>(plan_, rule_.switches(true), people_, stream(times_of_imports),
                                       stream(imported_people), move);
  }

  void load_rates() {
    auto channels = rule_.channels(now_);
    for (RatedChannel& rated : channels.rated) {
      Channel& channel = rated.channel;
      channel.by_hand |= channel.action || people_.needs_name(channel.to);
      channel.counts_only = !channel.by_hand;
      channel.keeps_record = !channel.by_hand && people_.keeps_record(channel.from, channel.to);
      channel.by_hand |=
          log_ && (channel.infects || log_->follows(channel.from) || log_->follows(channel.to));
      channel.ends_links |=
          people_.keeping[channel.from].holds_links && !people_.keeping[channel.to].holds_links;
      channel.ends_links |= people_.may_rewrite_name(channel.from, channel.to);
    }
    clock_.set_channels(std::move(channels), people_, timeline_.population());
    if (imports_) imports_->follow(timeline_, now_);
    safe_moves_ = 0;
    wound_ = false;
  }

  void report(double reading) {
    if (task_.rt) task_.rt[job_ * plan_.times.size() + reports_.count()] = rt_.at(now_, reading);
    reports_.add(people_.count);
    const auto is_empty = [this](int cell) { return people_.count[cell] == 0; };
    if (task_.cases_left.empty() || !std::ranges::all_of(task_.cases_left, is_empty)) return;
    task_.outcomes[job_].day = now_;
    stopped_ = true;
  }

  void schedule_stop() {
    if (finished()) return;
    next_stop_ = std::min({plan_.times[reports_.count()], rt_.next_day(), timeline_.next_day(),
                           imports_ ? imports_->next_day() : never});
    if (now_ > (progress_ + progress_step_) * plan_.last_day()) {
      const double done = now_ / plan_.last_day();
      jobs_.advance(done - progress_);
      progress_ = done;
    }
  }

  Random stream(Stream purpose) const {
    return {task_.key, task_.first_run + (task_.own_streams ? job_ : job_ % task_.replicates), purpose};
  }

  std::optional<CaseLog> open_log() const {
    if (!task_.cases) return std::nullopt;
    return std::make_optional<CaseLog>(Rule::conditions(model_), plan_.group_count(), stream(line_list),
                                       task_.cases[job_], *task_.budget);
  }

  double per_case() { return rule_.infections_per_case(); }
  double unread_per_case() {
    if constexpr (has_networks) return rule_.unread_infections_per_case();
    return 0;
  }
  void advance_rt(double reading) {
    rt_.advance(now_, reading, rule_.removal());
    unread_ticks_ = 0;
  }

  const Model& model_;
  const SimulateTask& task_;
  const Plan& plan_;
  Jobs& jobs_;
  std::size_t job_;
  Timeline& timeline_;
  RtFilter rt_;

 protected:
  Random random_ = stream(epidemic);
  std::optional<CaseLog> log_ = open_log();
  People people_{Rule::size(model_), plan_.group_count(), *task_.budget, log_ ? &*log_ : nullptr};
  Reach reach_{people_, random_};
  TickTimes times_{random_};
  Rule rule_{model_, World{plan_, timeline_, people_, random_, reach_, task_.rt ? &rt_ : nullptr,
                           task_.networks, times_}};
  typename Rule::Clock clock_{random_, task_.as_if_large};
  const double population_ = timeline_.population();
  double now_ = 0, next_stop_ = 0;
  std::int64_t safe_moves_ = 0;  // that can cross no threshold
  bool wound_ = false;

 private:
  Reports reports_{task_, job_, jobs_.count(), people_.count.size()};
  Watch watch_{plan_, timeline_.thresholds, people_, task_.most_infections};
  std::optional<Imports> imports_ = open_ports();
  bool stopped_ = false;
  // So many that a reading costs little beside them.
  const double ticks_a_reading_ =
      plan_.groups ? population_ / 100 + double(people_.count.size() + plan_.groups->reached.size()) / 4 : 0;
  double unread_ticks_ = 0;
  const double progress_step_ = std::max(0.002, 1e3 / population_);  // threads share its count
  double progress_ = 0;
};

}  // namespace seirc
