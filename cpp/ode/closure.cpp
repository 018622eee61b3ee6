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

  void move_infector(const Flow& move) { add_move(sides_.of_infectors, links_.row_of, move); }
  void move_infectee(const Flow& move) { add_move(sides_.of_infectees, links_.column_of, move); }

  // T. It moves people, and so the infector on a link; but an infectee's only infector is the one on it.
  void add_tracing() {
    const auto tracers = tracers_of(form_);
    std::map<std::tuple<int, int, int>, std::vector<LinkSides::Pull>> pulls;  // by from, to and total
    for (std::size_t index = 0; index < tracers.size(); ++index)
      for (const int from : reached_by(form_.tracings[index]))
        for (const Tracers& alike : tracers[index]) {
          std::vector<int> rows;
          for (int state : alike.states)
            if (links_.row_of[state] != none) rows.push_back(links_.row_of[state]);
          if (rows.empty() || links_.column_of[from] == none) continue;
          for (const auto& [to, total, chance] : fates(form_.tracings[index], from)) {
            const int rate = arithmetic_.times(arithmetic_.times(alike.rate, chance), alike.factor);
            pulls[{from, to, total}].push_back({none, links_.column_of[from], rate, rows});
          }
        }
    for (auto& [key, parts] : pulls) {
      const auto [from, to, total] = key;
      equations_.flows.push_back({from, to, unit_, hazard_of(parts), total, from});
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
      const int at_risk = equations_.add_sum(std::move(sources));
      for (const auto& [state, weight] : form_.sums[key.first])
        if (links_.row_of[state] != none)
          sides_.births.push_back({links_.row_of[state], key.second, state, weight, at_risk});
    }
  }

  // Each end of a link switches by itself.
  void add_switches(const std::vector<Switch>& people, std::vector<Switch>* ends) const {
    for (const std::vector<int>* place_of : {&links_.row_of, &links_.column_of}) {
      for (const auto& [from, to] : people)
        if ((*place_of)[from] != none) ends->push_back({(*place_of)[from], (*place_of)[to]});
      ++ends;
    }
  }

  // Without groups, each link is one more state, which moves as either of its ends does.
  void spell_out() {
    place_hazards();
    const LinkSides& sides = sides_;
    const std::size_t of_people = equations_.flows.size();
    const auto for_each_link = [&](int end, int from, int to, const auto& add) {
      for (int other = 0; other < std::ssize(end ? links_.rows : links_.columns); ++other)
        end ? add(links_.at(other, from), links_.at(other, to))
            : add(links_.at(from, other), links_.at(to, other));
    };
    for (int end : {0, 1}) {
      for (const Flow& move : end ? sides.of_infectees : sides.of_infectors)
        for_each_link(end, move.from, move.to, [&](int from, int to) {
          equations_.flows.push_back({from, to, move.rate, move.driver, none, from});
        });
      for (auto [ends, all] : {std::pair(sides.joins, &form_.joins), std::pair(sides.leaves, &form_.leaves)})
        for (const Switch& move : ends[end])
          for_each_link(end, move.from, move.to,
                        [list = all](int from, int to) { list->push_back({from, to}); });
    }
    for (const auto& [row, column, infector, weight, at_risk] : sides.births)
      equations_.flows.push_back({none, links_.at(row, column), weight, at_risk, none, infector});
    equations_.link_flows = equations_.flows.size() - of_people;
  }

 private:
  static void add_move(std::vector<Flow>& moves, const std::vector<int>& place_of, const Flow& move) {
    const int from = place_of[move.from], to = move.to == none ? none : place_of[move.to];
    if (from != none && from != to) moves.push_back({from, to, move.rate, move.driver, none, from});
  }

  // An empty sum, in whose place the links put the hazard.
  int hazard_of(std::vector<LinkSides::Pull>& pulls) {
    const int hazard = equations_.add_sum({});
    for (LinkSides::Pull& pull : pulls) pull.hazard = hazard, sides_.pulls.push_back(pull);
    return hazard;
  }

  // Without groups the arithmetic can work them out.
  void place_hazards() {
    std::map<int, int> hazards;  // by the empty sums that have stood for them
    for (const LinkSides::Pull& pull : std::exchange(sides_.pulls, {})) {
      int& hazard = hazards.try_emplace(pull.hazard, none).first->second;
      hazard = arithmetic_.plus(hazard, arithmetic_.times(pull.rate, share_linked(pull)));
    }
    for (auto* flows : {&equations_.flows, &sides_.of_infectors})
      for (Flow& flow : *flows)
        if (hazards.contains(flow.driver)) flow.driver = hazards[flow.driver];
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

  // Of the people in a column's state, the share whose infector is in one of the rows.
  int share_linked(const LinkSides::Pull& pull) {
    const auto [share, is_new] = shares_.try_emplace({pull.column, pull.rows});
    if (!is_new) return share->second;
    Form::Sum linked;
    for (int row : pull.rows) linked.push_back({links_.at(row, pull.column), unit_});
    int& people = people_.try_emplace(pull.column, none).first->second;
    if (people == none) people = equations_.add_sum({{links_.columns[pull.column], unit_}});
    return share->second = arithmetic_.add({Op::share, equations_.add_sum(std::move(linked)), people});
  }

  Equations& equations_;
  Form& form_;
  Arithmetic& arithmetic_;
  const LinkMatrix& links_;
  LinkSides& sides_ = equations_.sides;
  const int unit_ = equations_.unit;
  std::map<int, int> people_;  // the sum of each column's state alone
  std::map<std::pair<int, std::vector<int>>, int> shares_;
};

}  // namespace

LinkMatrix::LinkMatrix(const Form& form) : row_of(form.size(), none), column_of(row_of) {
  const auto [tracers, targets] = reachable_ends(form, link_ends(form, &Form::Trace::infectees, false));
  for (int state = 0; state < form.size(); ++state) {
    if (tracers[state]) row_of[state] = int(rows.size()), rows.push_back(state);
    if (targets[state]) column_of[state] = int(columns.size()), columns.push_back(state);
  }
  first = round_up(form.size(), rows.empty() ? 4 : 8);
  stride = round_up(int(columns.size()), 8);
}

std::vector<int> LinkMatrix::columns_among(const std::vector<int>& states) const {
  std::vector<int> found;
  for (int state : states)
    if (column_of[state] != none) found.push_back(column_of[state]);
  return found;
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
  closure.add_switches(equations.form.joins, equations.sides.joins);
  closure.add_switches(equations.form.leaves, equations.sides.leaves);
  lump_rows(equations.links, equations.sides);
  if (!equations.grouped) closure.spell_out();
}

}  // namespace seirc
