// The reproduction number at one state of a model's equations.
//
// Every hazard keeps its rate at that state, and the susceptible their number. The new cases of one
// generation then spend a known time in each state, which gives the new cases of the next: R is the ratio at
// which these settle. Only the hazard of being traced by one's own infector is not taken from the state. It
// is that which the links between these very generations give.
#pragma once

#include "ode/occupancy.hpp"
#include "ode/system.hpp"

namespace seirc {

class Generations {
 public:
  // `infectees` has the infectee's state for each link, and `none` for all other equations. `counting` are
  // the states that count infections, one in each group. The system must leave no state out.
  Generations(System& system, std::span<const int> infectees, std::span<const int> counting);

  // Takes the states that come before the links. Each infection counts exp(-discount × its infector's days as
  // a case). Returns NaN if the generations do not settle to within `tolerance`, and throws RunFailed if the
  // equations are too many.
  double ratio(std::span<const double> people, double tolerance, double discount = 0);

  // Call between evenly spaced states of one run, so that each search starts nearer its end.
  void expect_trend();

  // These describe the last ratio: the flows of people, the share of new cases who start in each state, and
  // the days that one of them spends in each.
  const Hazards& hazards() const { return of_people_; }
  std::vector<double> starts() const;
  const std::vector<double>& days() { return take_days(starts_), days_; }

 private:
  using Numbers = std::vector<double>;

  bool is_infection(const Hazard& hazard) const {
    return hazard.from != none && hazard.total != none && counts_infections_[hazard.total];
  }
  void find_states_of_cases();
  void take_hazards(double discount);
  const Hazards& moves_of_cases();
  const Hazards& moves_of_links();
  void take_days(const Numbers& starts);
  bool infects_for_ever();
  void next_generation(const Numbers& starts, Numbers& next);
  void add_infections(double sign);
  double linked_shares(double discount, Numbers& shares);
  void hasten(Numbers& shares, bool is_first);

  System& system_;
  const std::span<const int> infectees_;
  const int groups_;
  std::vector<bool> counts_infections_, is_ill_;
  std::vector<bool> is_of_a_case_;  // whether a case can be in a state before they are susceptible again
  std::vector<int> targets_;
  std::optional<Occupancy> of_cases_, of_links_;
  Hazards of_people_, among_links_, scratch_;
  SystemState state_{system_}, with_cases_{system_}, slopes_{system_};
  Numbers days_, infected_, link_days_;  // by equation
  Numbers shares_;                       // of those in each link's infectee's state, who are on it
  Numbers last_found_, last_change_, earlier_shares_;  // likewise
  int states_seen_ = 0;
  Numbers starts_;  // by target
};

}  // namespace seirc
