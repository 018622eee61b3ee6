// The pair closure of a form. docs/your-model.md gives its equations.
#include <algorithm>
#include <set>
#include <utility>

#include "models/link_ends.hpp"
#include "models/links.hpp"
#include "ode/equations.hpp"

namespace seirc {
namespace {

class Closure {
 public:
  explicit Closure(Equations& equations)
      : equations_(equations),
        form_(equations.form),
        arithmetic_(form_.arithmetic),
        links_(equations.links) {}

  void add_flows() {
    for (const Form::Flow& flow : form_.flows) {
      if (flow.by != none) continue;
      move_infectee({flow.from, flow.to, flow.rate, flow.factor});
      const int used_up = share_used_up(flow);
      if (used_up == none) {
        move_infector({flow.from, flow.to, flow.rate, flow.factor});
        continue;
      }
      const int kept = arithmetic_.add({Op::subtract, unit_, used_up});
      move_infector({flow.from, none, arithmetic_.times(flow.rate, used_up), flow.factor});
      if (used_up != unit_)
        move_infector({flow.from, flow.to, arithmetic_.times(flow.rate, kept), flow.factor});
    }
  }

  void move_infector(const Flow& move) {
    const int from = links_.row_of[move.from], to = move.to == none ? none : links_.row_of[move.to];
    for (int column = 0; from != none && from != to && column < std::ssize(links_.columns); ++column)
      add_move(links_.at(from, column), links_.at(to, column), move);
  }

  void move_infectee(const Flow& move) {
    const int from = links_.column_of[move.from], to = links_.column_of[move.to];
    for (int row = 0; from != none && from != to && row < std::ssize(links_.rows); ++row)
      add_move(links_.at(row, from), links_.at(row, to), move);
  }

  // T. It moves people, and so the infector on a link; but an infectee's only infector is the one on it.
  void add_tracing() {
    const auto tracers = tracers_of(form_);
    std::map<std::tuple<int, int, int>, int> hazards;  // by from, to and total
    for (std::size_t index = 0; index < tracers.size(); ++index)
      for (const int from : reached_by(form_.tracings[index]))
        for (const Tracers& group : tracers[index]) {
          const int linked = share_linked(group.states, from);
          if (linked == none) continue;
          for (const auto& [to, total, chance] : fates(form_.tracings[index], from)) {
            const int rate = arithmetic_.times(arithmetic_.times(group.rate, chance), group.factor);
            int& hazard = hazards.try_emplace({from, to, total}, none).first->second;
            hazard = arithmetic_.plus(hazard, arithmetic_.times(rate, linked));
          }
        }
    for (const auto& [key, hazard] : hazards) {
      const auto [from, to, total] = key;
      equations_.flows.push_back({from, to, unit_, hazard, total, from});
      move_infector(equations_.flows.back());
    }
  }

  void add_new_links() {
    std::map<std::pair<int, int>, Form::Sum> infected;  // by the sum of infectors, and the column
    const int per_head = arithmetic_.per_head();
    for (const Form::Flow& flow : form_.flows)
      if (flow.by != none && links_.column_of[flow.to] != none)
        infected[{flow.by, links_.column_of[flow.to]}].push_back(
            {flow.from, arithmetic_.times(flow.rate, per_head)});
    for (auto& [key, sources] : infected) {
      const int driver = equations_.add_sum(std::move(sources));
      for (const auto& [state, weight] : form_.sums[key.first])
        if (const int link = links_.at(links_.row_of[state], key.second); link != none)
          equations_.flows.push_back({.to = link, .rate = weight, .driver = driver, .per = state});
    }
  }

  // Each end of a link switches by itself.
  void add_switches(std::vector<Switch>& switches) const {
    const std::vector<Switch> people = switches;
    for (const auto& [from, to] : people)
      for (int column = 0; links_.row_of[from] != none && column < std::ssize(links_.columns); ++column)
        switches.push_back({links_.at(links_.row_of[from], column), links_.at(links_.row_of[to], column)});
    for (const auto& [from, to] : people)
      for (int row = 0; links_.column_of[from] != none && row < std::ssize(links_.rows); ++row)
        switches.push_back({links_.at(row, links_.column_of[from]), links_.at(row, links_.column_of[to])});
  }

 private:
  void add_move(int from, int to, const Flow& move) {
    equations_.flows.push_back(
        {.from = from, .to = to, .rate = move.rate, .driver = move.driver, .per = from});
  }

  static std::set<int> reached_by(const Form::Tracing& tracing) {
    std::set<int> states;
    for (const Form::Trace& trace : tracing)
      for (const Switch& move : trace.moves)
        if (trace.infectees != none) states.insert(move.from);
    return states;
  }

  // Where the traces, each in turn, leave an infectee who was in `start`, and the totals that count them.
  struct Fate {
    int state, total, chance;
  };
  std::vector<Fate> fates(const Form::Tracing& tracing, int start) {
    std::map<std::pair<int, int>, int> chances{{{start, none}, unit_}};  // by state, and the last total
    std::vector<Fate> all;
    for (const Form::Trace& trace : tracing) {
      if (trace.infectees == none) continue;
      const int missed = arithmetic_.add({Op::subtract, unit_, trace.infectees});
      const auto add = [&](int state, int total, int chance) {
        int& sum = chances.try_emplace({state, total}, none).first->second;
        sum = arithmetic_.plus(sum, chance);
      };
      for (const auto& [place, chance] : std::exchange(chances, {})) {
        const auto [state, total] = place;
        const auto move = std::ranges::lower_bound(trace.moves, state, {}, &Switch::from);
        const bool in_source = move != trace.moves.end() && move->from == state;
        add(state, total, in_source ? arithmetic_.times(chance, missed) : chance);
        if (!in_source) continue;
        add(move->to, trace.total, arithmetic_.times(chance, trace.infectees));
        if (total != none) all.push_back({start, total, arithmetic_.times(chance, trace.infectees)});
      }
    }
    for (const auto& [place, chance] : chances)
      if (place != std::pair(start, none)) all.push_back({place.first, place.second, chance});
    return all;
  }

  // 1 while one of a flow's traces has `infectees` above 0, and otherwise 0.
  int share_used_up(const Form::Flow& flow) {
    if (flow.tracing == none) return none;
    int chances = none;
    for (const Form::Trace& trace : form_.tracings[flow.tracing]) {
      if (trace.infectees != none && arithmetic_[trace.infectees].op == Op::constant) return unit_;
      chances = arithmetic_.plus(chances, trace.infectees);
    }
    return chances == none ? none : arithmetic_.add({Op::share, chances, chances});
  }

  // Of the people in `state`, the share whose infector is among `infectors`.
  int share_linked(const std::vector<int>& infectors, int state) {
    Form::Sum linked;
    for (int infector : infectors)
      if (const int link = links_.at(links_.row_of[infector], links_.column_of[state]); link != none)
        linked.push_back({link, unit_});
    if (linked.empty()) return none;
    int& people = people_.try_emplace(state, none).first->second;
    if (people == none) people = equations_.add_sum({{state, unit_}});
    return arithmetic_.add({Op::share, equations_.add_sum(std::move(linked)), people});
  }

  Equations& equations_;
  Form& form_;
  Arithmetic& arithmetic_;
  const LinkMatrix& links_;
  const int unit_ = arithmetic_.constant(1);
  std::map<int, int> people_;  // the sum of each state alone
};

}  // namespace

LinkMatrix::LinkMatrix(const Form& form) : row_of(form.size(), none), column_of(row_of) {
  const auto [tracers, targets] = reachable_ends(form, link_ends(form, &Form::Trace::infectees, false));
  for (int state = 0; state < form.size(); ++state) {
    if (tracers[state]) row_of[state] = int(rows.size()), rows.push_back(state);
    if (targets[state]) column_of[state] = int(columns.size()), columns.push_back(state);
  }
  first = round_up(form.size(), 4);
  stride = round_up(int(columns.size()), 4);
}

void add_links(Equations& equations, const std::vector<Flow>& strangers) {
  Closure closure(equations);
  closure.add_flows();
  for (const Flow& move : strangers) {
    closure.move_infector(move);
    closure.move_infectee(move);
  }
  closure.add_tracing();
  closure.add_new_links();
  closure.add_switches(equations.form.joins);
  closure.add_switches(equations.form.leaves);
}

}  // namespace seirc
