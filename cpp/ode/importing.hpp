// Any system, with imported cases added.
#pragma once

#include "models/ways_in.hpp"
#include "ode/system.hpp"

namespace seirc {

class Importing final : public System {
 public:
  Importing(System& plain, const Plan& plan, int lanes)
      : System(plain), plain_(plain), ports_(plan.ports), lanes_(lanes), rates_(ports_.size() * lanes) {
    for (const Port& port : ports_)
      ways_.push_back(
          ways_in(plan, port, joins, [&](int state, int group) { return plain.place(state, group); }));
  }

  double follow(int lane, const Timeline& timeline) override {
    for (std::size_t port = 0; port < ports_.size(); ++port)
      rates_[port * lanes_ + lane] = timeline[ports_[port].rate_slot];
    return plain_.follow(lane, timeline);
  }

  void derivative(const double* y, double* dy) const override {
    for (const std::vector<WayIn>& ways : ways_)  // the plain system need not write a slope that is always 0
      for (const WayIn& way : ways)
        for (int state : {way.from, way.to, way.total}) std::fill_n(dy + at(state, 0), lanes_, 0);
    plain_.derivative(y, dy);
    for (std::size_t port = 0; port < ports_.size(); ++port)
      for (int lane = 0; lane < lanes_; ++lane)
        if (rate(port, lane) > 0) move(port, lane, hazard(port, lane, y), y, dy);
  }

  // Returns whether there were enough people.
  bool bring(const Arrival& arrival, int lane, double* y) const {
    const double people = left(arrival.port, lane, y);
    if (people > 0) move(arrival.port, lane, std::min(arrival.cases / people, 1.0), y, y);
    return arrival.cases <= people * (1 + 1e-12);
  }

  bool keeps_up(int lane, const double* y) const {
    for (std::size_t port = 0; port < ports_.size(); ++port)
      if (rate(port, lane) > 0 && rate(port, lane) > left(port, lane, y)) return false;
    return true;
  }

  void list_people(const double* y, Hazards& all) const override {
    plain_.list_people(y, all);
    for (std::size_t port = 0; port < ports_.size(); ++port)
      for (const double each = hazard(port, 0, y); const auto& [from, to, total] : ways_[port])
        all.add(from, to, total, from, each);
  }

  double steady_rt(int lane, const double* y) const override { return plain_.steady_rt(lane, y); }
  double weigh_error(int lane, double error) override { return plain_.weigh_error(lane, error); }
  void look_at_rates(const double* y) override { plain_.look_at_rates(y); }
  void check_rates(int lane, bool first_step, double rtol) override {
    plain_.check_rates(lane, first_step, rtol);
  }
  int place(int state, int group) const override { return plain_.place(state, group); }
  std::vector<Switch> switches(int group, bool joining) const override {
    return plain_.switches(group, joining);
  }
  void list_links(const double* y, Hazards& all) const override { plain_.list_links(y, all); }

 private:
  int at(int state, int lane) const { return slot[state] * lanes_ + lane; }
  double rate(std::size_t port, int lane) const { return rates_[port * lanes_ + lane]; }
  double hazard(std::size_t port, int lane, const double* y) const {
    return import_hazard(rate(port, lane), left(port, lane, y));
  }

  double left(std::size_t port, int lane, const double* y) const {
    double people = 0;
    for (const WayIn& way : ways_[port]) people += y[at(way.from, lane)];
    return people;
  }

  void move(std::size_t port, int lane, double share, const double* y, double* out) const {
    for (const auto& [from, to, total] : ways_[port]) {
      const double people = share * y[at(from, lane)];
      out[at(from, lane)] -= people, out[at(to, lane)] += people, out[at(total, lane)] += people;
    }
  }

  System& plain_;
  const std::vector<Port>& ports_;
  const int lanes_;
  std::vector<double> rates_;  // [port][lane]
  std::vector<std::vector<WayIn>> ways_;
};

// A system as a plan runs it, which costs nothing where no case is imported.
struct PlannedSystem {
  PlannedSystem(System& plain, const Plan& plan, int lanes)
      : importing(plan.ports.empty() ? nullptr : std::make_unique<Importing>(plain, plan, lanes)),
        system(importing ? *importing : plain) {}

  const std::unique_ptr<Importing> importing;
  System& system;
};

}  // namespace seirc
