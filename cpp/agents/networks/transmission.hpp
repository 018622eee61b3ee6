// Whether a meeting of two neighbours infects, and by which flow.
#pragma once

#include "agents/networks/meetings.hpp"
#include "agents/tracer.hpp"

namespace seirc {

class Transmission {
 public:
  Transmission(const Cast& cast, const World& world, Tracer& tracer);

  Spreaders spreaders;

  // Takes up each group's results of the arithmetic, which must stay where they are.
  void follow(std::vector<const std::vector<double>*> values);

  // The ticks a day of a seat.
  double rate_of(int group, int list) const { return top_rates_[group] * spreaders.most_meetings(list); }

  void meet(const Meeting& meeting, int base, double now);

  // A day, if neighbours were drawn afresh from everyone. With no cases, it is for one in the first state
  // that infects.
  double infections_per_case() const;

 private:
  void find_standings(bool switching);
  double susceptibility(const Form::Flow& flow, int group) const {
    return (*values_[group])[flow.rate] * (world_.plan.groups ? world_.plan.groups->exposure[group] : 1);
  }

  const Form& form_;
  World world_;
  People& people_ = world_.people;
  Tracer& tracer_;
  const std::vector<Route> routes_ = routes_of(form_);

  struct Part {
    int by, weight;
    const Route* route;
  };
  std::vector<std::vector<Part>> parts_;                 // that each state has in sums of infectors
  std::vector<std::vector<const Form::Flow*>> at_risk_;  // the infections of each state

  std::vector<const std::vector<double>*> values_;
  std::vector<double> top_rates_;  // of infection in a meeting, by the spreader's group
};

}  // namespace seirc
