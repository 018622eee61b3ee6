#include "agents/networks/transmission.hpp"

#include "models/link_ends.hpp"
#include "models/ways_in.hpp"

namespace seirc {

Transmission::Transmission(const Cast& cast, const World& world, Tracer& tracer)
    : spreaders(world),
      form_(cast.form),
      world_(world),
      tracer_(tracer),
      parts_(form_.size()),
      at_risk_(form_.size()) {
  for (const Route& route : routes_) {
    for (const auto& [state, weight] : form_.sums[route.by])
      parts_[state].push_back({route.by, weight, &route});
    for (const Form::Flow* flow : route.flows) at_risk_[flow->from].push_back(flow);
  }
  find_standings(tracer.switches());
}

// All cases have names, so that a line list can give them without touching the run.
void Transmission::find_standings(bool switching) {
  std::vector<int> at_risk;
  for (const Route& route : routes_)
    for (const Form::Flow* flow : route.flows) at_risk.push_back(flow->from);
  const std::vector<Switch> moves = all_moves(form_, switching);
  const std::vector<bool> may_be_infected = leading_to(form_, at_risk, moves);
  std::vector<bool> is_left(form_.size());
  for (const Switch& move : moves) is_left[move.from] = true;
  for (const Port& port : world_.plan.ports)
    for (const WayIn& way : ways_in(world_.plan, port, form_.joins, [](int state, int) { return state; }))
      is_left[way.from] = true;
  for (std::uint32_t compartment = 0; int(compartment) < people_.always_one; ++compartment) {
    const int state = int(compartment) % form_.size(), roles = form_.roles[state];
    std::uint32_t& word = people_.standing.emplace_back(Standing{compartment | Standing::given}).word;
    if (!parts_[state].empty()) word |= Standing::spreads | Standing::named;
    if (roles & (Form::exposed | Form::infectious)) word |= Standing::named;
    if (roles & Form::infectious) word |= Standing::is_case;
    if (!may_be_infected[state]) word |= Standing::immune;
    if (!is_left[state] && parts_[state].empty()) word |= Standing::final;
  }
}

void Transmission::follow(std::vector<const std::vector<double>*> values) {
  values_ = std::move(values);
  spreaders.follow();
  std::vector<double> tops;
  for (const Route& route : routes_)
    tops.push_back(route.top_susceptibility(
        form_.size(), int(values_.size()),
        [this](const Form::Flow& flow, int group) { return susceptibility(flow, group); }));
  top_rates_.clear();
  for (const std::vector<double>* own : values_) {
    double& top = top_rates_.emplace_back();
    for (const std::vector<Part>& parts : parts_) {
      double rate = 0;
      for (const Part& part : parts) rate += (*own)[part.weight] * tops[part.route - routes_.data()];
      top = std::max(top, rate);
    }
  }
}

void Transmission::meet(const Meeting& meeting, int base, double now) {
  People& people = people_;
  if (people.pooled(meeting.list, meeting.place) == anonymous) return;
  const auto [infector, own_compartment] = people.find(meeting.spreader);
  const int state = own_compartment - base;
  if (parts_[state].empty()) return spreaders.strike_off(meeting.list, meeting.place);

  const auto [person, compartment] = people.look_at(meeting.neighbour, world_.random);
  const bool alone = values_.size() == 1;  // which saves two slow divisions
  const int own = alone ? 0 : base / people.states, group = alone ? 0 : compartment / people.states;
  double point = world_.random.uniform() * top_rates_[own];
  for (const Form::Flow* flow : at_risk_[compartment - group * people.states])
    for (const Part& part : parts_[state])
      if (part.by == flow->by && (point -= (*values_[own])[part.weight] * susceptibility(*flow, group)) < 0) {
        if (world_.rt) world_.rt->add(now, 1 / double(people.cases));
        if (people.log()) people.log()->blame(own_compartment, infector);
        return tracer_.infect(*flow, {compartment - flow->from, flow->from, person}, {base, state, infector},
                              world_.networks->settings_at_large + meeting.network);
      }
}

double Transmission::infections_per_case() const {
  const Networks& networks = *world_.networks;
  double infections = 0;
  for (const Route& route : routes_) {
    double at_risk = 0, infecting = 0;
    for (int group = 0; group < std::ssize(values_); ++group) {
      const auto count = [&](int state) { return double(people_.count[group * people_.states + state]); };
      for (const Form::Flow* flow : route.flows) at_risk += susceptibility(*flow, group) * count(flow->from);
      const double size = networks.first_of_group[group + 1] - networks.first_of_group[group];
      infecting += people_.cases > 0
                       ? form_.sum(route.by, *values_[group], count) / double(people_.cases)
                       : (*values_[group])[form_.sums[route.by][0].weight] * size / networks.people();
    }
    infections += infecting * at_risk / networks.people();
  }
  return infections * spreaders.mean_meetings();
}

}  // namespace seirc
