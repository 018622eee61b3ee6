// Watches the rates that follow the state, in each of several places: the lanes of a sweep, or groups.
// `result(index)` gives a place's result of the arithmetic.
#pragma once

#include <algorithm>

#include "ode/tables.hpp"
#include "runtime/plan.hpp"

namespace seirc {

class RateChecks {
 public:
  // Across the corner of a min or a max, the usual estimate can miss the error by far.
  static constexpr double corner_weight = 1000;

  RateChecks(const Tables& tables, int places)
      : tables_(tables),
        arithmetic_(tables.equations->form.arithmetic),
        highest_(tables.checks.size() * places),
        sides_(tables.corners.size() * places) {}

  // For new parameters. Throws RunFailed if the equations cannot take them.
  void start(int place, const std::vector<double>& settled) {
    for (int chance : tables_.equations->backward)
      if (settled[chance] > 0) throw RunFailed{Failure::backward_tracing};
    std::fill_n(sides_.begin() + place * std::ssize(tables_.corners), tables_.corners.size(), 0);
  }

  // Since the last step that was accepted.
  template <class Result>
  bool has_turned(int place, const Result& result) const {
    const int* side = sides_.data() + place * tables_.corners.size();
    return std::ranges::any_of(tables_.corners,
                               [&](int corner) { return side_of(corner, result) == -*side++; });
  }

  template <class Result>
  void accept(int place, const Result& result) {
    int* side = sides_.data() + place * tables_.corners.size();
    for (int corner : tables_.corners) *side++ = side_of(corner, result);
  }

  // A rate that dwindles to 0 may pass it by the solver's error, which is small beside what the rate has
  // been.
  template <class Result>
  void check(int place, const Result& result, bool first_step, double rtol) {
    double* highest = highest_.data() + place * tables_.checks.size();
    for (int index : tables_.checks) {
      const Operation& check = arithmetic_[index];
      const double rate = result(check.a);
      *highest = first_step ? rate : std::max(*highest, rate);
      if (!(rate >= -rounding - std::max(100 * rtol, 1e-4) * *highest++ && rate <= check.number))
        throw RunFailed{Failure::impossible_rates, check.b};
    }
  }

 private:
  template <class Result>
  int side_of(int corner, const Result& result) const {
    return result(arithmetic_[corner].a) < result(arithmetic_[corner].b) ? -1 : 1;
  }

  const Tables& tables_;
  const Arithmetic& arithmetic_;
  std::vector<double> highest_;  // [place][check]
  std::vector<int> sides_;       // [place][corner]; 0 if none is known
};

}  // namespace seirc
