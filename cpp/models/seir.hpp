// The textbook model, with no testing.
#pragma once

#include "models/flow.hpp"

namespace seirc {

struct Seir : ModelDefaults {
  static constexpr std::string_view key = "seir";

  enum State { S, E, I, R, infections, rt, size };
  static constexpr std::array<int, 1> totals{infections};
  static std::string name(int state) { return std::array{"S", "E", "I", "R", "infections", "Rt"}[state]; }
  static constexpr bool is_exposed(int state) { return state == E; }
  static constexpr bool is_infectious(int state) { return state == I; }

  enum Parameter { R0, tau_inc, tau_inf };
  static constexpr std::array parameter_names{"R0", "tau_inc", "tau_inf"};

  enum Rate { onset = first_own_rate, rate_count };
  static std::array<double, rate_count> rates(const double* p, double population) {
    std::array<double, rate_count> r{};
    r[one] = 1;
    r[transmission] = p[R0] / p[tau_inf] / population;
    r[removal] = 1 / p[tau_inf];
    r[onset] = 1 / p[tau_inc];
    return r;
  }

  enum Sum { susceptible = first_own_sum, sum_count };
  static constexpr Terms terms = [] {
    Terms terms;
    terms.add({spreading, I, one});
    terms.add({susceptible, S, one});
    return terms;
  }();

  static constexpr int driver_count = first_own_driver;
  template <class Real>
  SEIRC_INLINE static void drive(const Real* r, const Real* sum, Real* driver) {
    driver[force] = r[transmission] * sum[spreading];
    driver[infections_per_case] = r[transmission] * sum[susceptible];
  }

  static constexpr Flows flows = [] {
    Flows flows;
    flows.add({S, E, one, force, infections});
    flows.add({E, I, onset});
    flows.add({I, R, removal});
    return flows;
  }();
};

}  // namespace seirc
