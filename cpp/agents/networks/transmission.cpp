#include "agents/networks/transmission.hpp"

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
  std::vector<Standing> standings;
  for (int state = 0; state < form_.size(); ++state) {
    const bool spreads = !parts_[state].empty(), is_case = form_.roles[state] & Form::infectious;
    standings.push_back(
        {spreads || is_case || form_.roles[state] & Form::exposed, spreads, is_case, !spreads});
  }
  for (const Form::Flow& flow : form_.flows) standings[flow.from].final = false;
  for (const Form::Tracing& tracing : form_.tracings)
    for (const Form::Trace& trace : tracing)
      for (const Switch& move : trace.moves) standings[move.from].final = false;
  for (const auto* side : {&form_.joins, &form_.leaves})
    for (const Switch& move : *side) standings[move.from].final &= !switching;
  for (int group = 0; group < world_.plan.group_count(); ++group)
    people_.standing.insert(people_.standing.end(), standings.begin(), standings.end());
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

void Transmission::meet(const Spreaders::Seat& seat, int base, double now) {
  const Spreaders::Meeting meeting = spreaders.meeting_at(seat);
  const RecordId infector = people_.look_at(meeting.name - first_name, world_.random);
  const int state = people_.compartment_of(infector) - base;
  if (parts_[state].empty()) return spreaders.strike_off(seat.list, seat.place);
  if (meeting.network == none) return;

  const RecordId person = people_.look_at(meeting.neighbour, world_.random);
  const int compartment = people_.compartment_of(person), group = compartment / people_.states;
  const std::vector<const Form::Flow*>& flows = at_risk_[compartment % people_.states];
  if (flows.empty()) return;
  const int own = base / people_.states;
  double point = world_.random.uniform() * top_rates_[own];
  for (const Form::Flow* flow : flows)
    for (const Part& part : parts_[state])
      if (part.by == flow->by && (point -= (*values_[own])[part.weight] * susceptibility(*flow, group)) < 0) {
        world_.rt.add(now, 1 / double(people_.cases));
        if (people_.log()) people_.log()->blame(base + state, infector);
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
