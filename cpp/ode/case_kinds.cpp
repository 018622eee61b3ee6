#include "ode/case_kinds.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>

namespace seirc {
namespace {

using StateSet = std::set<int>;

// The infections that one set of infectors causes.
struct Source {
  StateSet infectors, at_risk, targets;
  std::map<int, StateSet> infectors_by_weight;
  StateSet
      first_targets;  // of those who are left alone, in the first state at risk or in its twin who takes part
};

// The moves that a case can make, other than into a susceptible state.
class Moves {
 public:
  Moves(const Form& form, const std::vector<Source>& sources) : onward_(form.size()), back_(form.size()) {
    std::vector<bool> susceptible(form.size());
    for (const Source& source : sources)
      for (int state : source.at_risk) susceptible[state] = true;
    for (const Source& source : sources)
      for (const StateSet* cases : {&source.infectors, &source.targets})
        for (int state : *cases) susceptible[state] = false;
    const auto add = [&](int from, int to) {
      if (!susceptible[from] && !susceptible[to]) onward_[from].push_back(to), back_[to].push_back(from);
    };
    for (const Form::Flow& flow : form.flows)
      if (flow.by == none) add(flow.from, flow.to);
    for (const Form::Tracing& tracing : form.tracings)
      for (const Form::Trace& trace : tracing)
        for (const auto& [from, to] : trace.moves) add(from, to);
    for (const auto* switches : {&form.joins, &form.leaves})
      for (const auto& [from, to] : *switches) add(from, to);
  }

  // For each state that leads to one of these, the fewest moves that it takes.
  std::map<int, int> distances_to(const StateSet& ends) const {
    std::map<int, int> distances;
    std::vector<int> queue(ends.begin(), ends.end());
    for (int state : queue) distances[state] = 0;
    for (std::size_t next = 0; next < queue.size(); ++next)
      for (int before : back_[queue[next]])
        if (distances.try_emplace(before, distances[queue[next]] + 1).second) queue.push_back(before);
    return distances;
  }

  // The states on the ways from `starts` to the ends that `distances` measure: the shortest ways, or all.
  std::vector<int> ways(const StateSet& starts, const std::map<int, int>& distances, bool shortest) const {
    StateSet found;
    std::vector<int> pending(starts.begin(), starts.end());
    while (!pending.empty()) {
      const int state = pending.back();
      pending.pop_back();
      if (!distances.contains(state) || !found.insert(state).second) continue;
      for (int after : onward_[state])
        if (!shortest || (distances.contains(after) && distances.at(after) < distances.at(state)))
          pending.push_back(after);
    }
    return {found.begin(), found.end()};
  }

 private:
  std::vector<std::vector<int>> onward_, back_;
};

std::vector<Source> infections_of(const Form& form) {
  std::map<int, Source> by_sum;
  for (const Form::Flow& flow : form.flows)
    if (flow.by != none) by_sum[flow.by].at_risk.insert(flow.from), by_sum[flow.by].targets.insert(flow.to);
  for (const Form::Flow& flow : form.flows) {
    if (flow.by == none) continue;
    const int first = *by_sum[flow.by].at_risk.begin();
    if (flow.from == first || flow.from == destination(form.joins, first))
      by_sum[flow.by].first_targets.insert(flow.to);
  }
  std::vector<Source> sources;
  for (auto& [sum, source] : by_sum) {
    for (const auto& [state, weight] : form.sums[sum])
      source.infectors.insert(state), source.infectors_by_weight[weight].insert(state);
    sources.push_back(std::move(source));
  }
  return sources;
}

StateSet infectors_of(const std::vector<Source>& sources) {
  StateSet all;
  for (const Source& source : sources) all.insert(source.infectors.begin(), source.infectors.end());
  return all;
}

// A flow whose rate reads the counts can spread like an infection, as from a polluted well. One that moves
// people who are cases already, such as a test with a limit, cannot.
void add_live_flows(const Form& form, std::vector<Source>& sources) {
  const auto cases = Moves(form, sources).distances_to(infectors_of(sources));
  std::map<int, Source> by_factor;
  for (const Form::Flow& flow : form.flows)
    if (flow.factor != none && flow.from != flow.to && !cases.contains(flow.from))
      by_factor[flow.factor].at_risk.insert(flow.from), by_factor[flow.factor].targets.insert(flow.to);
  for (auto& [factor, source] : by_factor) {
    for (int step : form.arithmetic.live_steps({factor}))
      if (form.arithmetic[step].op == Op::sum)
        for (const Form::Term& term : form.sums[form.arithmetic[step].a])
          if (!source.at_risk.contains(term.state)) source.infectors.insert(term.state);
    if (!source.infectors.empty()) sources.push_back(std::move(source));
  }
}

// From one target to the nearest infectors of each weight, where those are as near as any.
std::vector<std::vector<int>> quickest_ways(const Moves& moves, const Source& source, int target,
                                            const std::map<int, int>& to_infectors) {
  const std::vector<int> to_any = moves.ways({target}, to_infectors, true);
  std::vector<std::vector<int>> all;
  for (const auto& [weight, infectors] : source.infectors_by_weight) {
    StateSet nearest;
    std::ranges::set_intersection(infectors, to_any, std::inserter(nearest, nearest.end()));
    all.push_back(moves.ways({target}, moves.distances_to(nearest), true));
  }
  return all;
}

}  // namespace

// A rate of 0 can part two strains that a mutation joins, or leave carriers and the isolated to outlast those
// who infect. So beside all who lie between an infection and its infectors, those on the shortest ways count
// as kinds.
std::vector<CaseKind> case_kinds_of(const Form& form) {
  std::vector<Source> sources = infections_of(form);
  add_live_flows(form, sources);
  const Moves moves(form, sources);
  const auto to_any_infector = moves.distances_to(infectors_of(sources));
  std::vector<CaseKind> kinds;
  std::set<std::vector<int>> known{{}};
  for (const Source& source : sources) {
    const auto add = [&](std::vector<int> counted) {
      if (!known.insert(counted).second) return;
      CaseKind& kind = kinds.emplace_back(
          CaseKind{std::move(counted), {}, {source.at_risk.begin(), source.at_risk.end()}});
      for (const auto& [state, distance] : moves.distances_to({kind.counted.begin(), kind.counted.end()}))
        kind.guarded.push_back(state);
    };
    const auto to_own_infectors = moves.distances_to(source.infectors);
    // The people whom mosquitoes infect never become mosquitoes.
    const bool comes_round = !moves.ways(source.targets, to_own_infectors, true).empty();
    for (bool shortest : {true, false})
      add(moves.ways(source.targets, comes_round ? to_own_infectors : to_any_infector, shortest));
    for (int target : source.first_targets)
      for (std::vector<int>& way : quickest_ways(moves, source, target, to_own_infectors))
        add(std::move(way));
  }
  return kinds;
}

CaseKind in_slots(CaseKind kind, std::span<const int> slot, int slot_count) {
  for (std::vector<int>* states : {&kind.counted, &kind.guarded, &kind.at_risk}) {
    for (int& state : *states) state = slot[state];
    std::erase(*states, slot_count);
  }
  return kind;
}

}  // namespace seirc
