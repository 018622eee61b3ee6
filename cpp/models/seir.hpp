// The textbook model, with no testing.
#pragma once

#include "models/statement.hpp"

namespace seirc {

struct SeirLayout : ModelDefaults {
  enum State { S, E, I, R, infections, rt, size };
  static constexpr int stage_count = R + 1, layers = 1;
  static constexpr int at(int stage, int) { return stage; }
};

struct Seir : SeirLayout {
  static constexpr std::string_view key = "seir";

  static constexpr std::array<int, 1> totals{infections};
  static std::string name(int state) { return std::array{"S", "E", "I", "R", "infections", "Rt"}[state]; }
  static constexpr bool is_exposed(int state) { return state == E; }
  static constexpr bool is_infectious(int state) { return state == I; }

  enum Parameter { R0, tau_inc, tau_inf };
  static constexpr std::array parameter_names{"R0", "tau_inc", "tau_inf"};

  enum Rate { onset = first_own_rate, rate_count };
  template <class Number>
  static std::array<Number, rate_count> rates(const Number* p, Number population) {
    std::array<Number, rate_count> r{};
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

  static constexpr Statements statements = [] {
    Statements all;
    all.add({Statement::infection, S, E, one});
    all.add({Statement::progression, E, I, onset});
    all.add({Statement::progression, I, R, removal});
    return all;
  }();
  static constexpr Flows flows = spelt_out<SeirLayout>(statements, layers);
};

}  // namespace seirc
