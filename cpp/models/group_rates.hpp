// A form's rates in each group, and the contacts between groups, as interventions leave them.
#pragma once

#include "models/routes.hpp"
#include "runtime/timeline.hpp"

namespace seirc {

class GroupRates {
 public:
  GroupRates(const Form& form, const Groups& groups);

  // Throws RunFailed if a group's rates are impossible. Returns whether the contacts have changed.
  bool follow(const Timeline& timeline);

  // Groups with the same parameters are of one kind, and share the results of the form's arithmetic.
  int kinds() const { return int(values_.size()); }
  const std::vector<double>& of(int group) const { return values_[kinds_[group]]; }
  const std::vector<double>& weights() const { return weights_; }  // of each pair

  const std::vector<Route> routes;

  // For Rt: both are means over the cases. With none, they are those of one case spread over the groups in
  // proportion to size, in the first state that infects.
  struct PerCase {
    double infections, removal;
  };
  static constexpr double no_cases = 1e-295;  // far fewer than the equations follow

  template <class Count>
  PerCase per_case(const Count& count) const {
    double cases = 0, removal = 0, infections = 0;
    for (int group = 0; group < groups_.count(); ++group) {
      double own = 0;
      for (int state : cases_) own += count(state, group);
      cases += own;
      removal += own * of(group)[form_.removal];
    }
    for (const Route& route : routes) {
      for (int group = 0; group < groups_.count(); ++group) {
        at_risk_[group] = 0;
        for (const Form::Flow* flow : route.flows)
          at_risk_[group] += of(group)[flow->rate] * count(flow->from, group);
        const auto own = [&](int state) { return count(state, group); };
        infecting_[group] = cases > no_cases
                                ? form_.sum(route.by, of(group), own) / cases
                                : of(group)[form_.sums[route.by][0].weight] * groups_.sizes[group] / people_;
      }
      infections += mixed();
    }
    return {infections, cases > no_cases ? removal / cases : mean_removal()};
  }

  // Over everyone.
  double mean_removal() const;

 private:
  double mixed() const;

  const Form& form_;
  const Groups& groups_;
  double people_ = 0;
  std::vector<int> cases_, kinds_;
  std::vector<std::vector<double>> values_;
  std::vector<double> factors_, weights_;
  mutable std::vector<double> at_risk_, infecting_;  // by group
};

}  // namespace seirc
