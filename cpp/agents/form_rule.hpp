// The agents of a model's run-time form: who is linked to whom, and whom a move's traces reach.
#pragma once

#include "agents/cast.hpp"
#include "agents/rule.hpp"

namespace seirc {

class FormRule {
 public:
  using Model = Cast;
  static int size(const Cast& cast) { return cast.form.size(); }
  static std::vector<Condition> conditions(const Cast& cast) { return cast.conditions; }

  FormRule(const Cast& cast, const World& world);

  int participation() const { return form_.participation; }
  std::span<const Switch> switches(bool joining) const { return joining ? form_.joins : form_.leaves; }
  void sort_starters() {}

  // Takes up the timeline's rates. Throws RunFailed if they are impossible.
  Channels channels(double now);

  // For Rt.
  double removal() const { return values_[form_.removal]; }
  double infections_per_case();

  // Plays a tick of a channel that has an action.
  void act(const Tick& tick, RecordId person, RecordId partner, double now);

 private:
  void add_infection(Channels& channels, const Form::Flow& flow, Channel channel);
  void mark(Channel& channel, const Form::Flow& flow) const;
  void infect(const Channel& channel, RecordId person, RecordId infector);
  void move_and_trace(const Channel& channel, RecordId person, const Form::Tracing& tracing);
  std::int64_t play(const Form::Trace& trace, RecordId infector);
  void try_to_reach(RecordId id, double chance, const Form::Trace& trace);

  double value(int result) const { return result == none ? 0 : values_[result]; }
  bool links_forward(int infector, int infectee) const {
    return links_.keeping[infector].holds_links && links_.findable_infectee[infectee];
  }
  bool links_back(int infector, int infectee) const {
    return links_.keeping[infectee].holds_infector && links_.findable_infector[infector];
  }
  void count(int total, std::int64_t moves) {
    if (total != none) world_.people.tally(total, moves);
  }

  const Cast& cast_;
  const Form& form_;
  World world_;
  const Cast::Links& links_;
  std::vector<double> values_;
  LiveRates live_{form_, values_};
  double per_head_ = 1 / world_.timeline.population();

  std::map<std::tuple<int, bool, bool>, std::array<int, 2>> mixes_;  // while the channels are made
  std::vector<RecordId> infectees_;
  struct Reached {
    RecordId id;
    Switch move;
  };
  std::vector<Reached> reached_;
};

}  // namespace seirc
