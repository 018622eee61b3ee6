// The first, 20-compartment SEIR-C (Shalm, 19 April 2020): taking part is decided anew at each test or
// notification.
#pragma once

#include <algorithm>

#include "models/flow.hpp"

namespace seirc {

struct CompactLayout : ModelDefaults {
  enum Stage { S, E, I };
  enum Layer { u, q, w, t, cw, cn, layers };

  // A layer is one vector of four. Its spare place holds R or a running total.
  static constexpr int stride = 4;
  static constexpr int at(int stage, int layer) { return layer * stride + stage; }
  static constexpr int R = 3, infections = 7, tests = 11, positives = 15, quarantines = 19, rt = 23;
  static constexpr int I_ct = layers * stride, size = I_ct + 1;
  static constexpr bool is_exposed(int state) { return state % stride == E; }
  static constexpr bool is_infectious(int state) { return state % stride == I || state == I_ct; }
};

struct SeircCompact : CompactLayout {
  static constexpr std::string_view key = "seirc_compact";

  static constexpr std::array totals{infections, tests, positives, quarantines};
  static std::string name(int state) {
    constexpr std::array spare{"R", "infections", "tests", "positives", "quarantines", "Rt"};
    if (state == I_ct) return "I_ct";
    if (state % stride > I) return spare[state / stride];
    return std::string(std::array{"S_", "E_", "I_"}[state % stride]) +
           std::array{"u", "q", "w", "t", "cw", "cn"}[state / stride];
  }

  // clang-format off
  enum Parameter { R0, R_iso, tau_inc, tau_inf, tau_t, f_pos, f_neg, p_t, p_t_c, tau_iso, p_c, R_c, tau_c,
                   wait_isolation };
  static constexpr std::array parameter_names{"R0", "R_iso", "tau_inc", "tau_inf", "tau_t", "f_pos", "f_neg",
                                              "p_t", "p_t_c", "tau_iso", "p_c", "R_c", "tau_c",
                                              "wait_isolation"};

  enum Rate { isolated_transmission = first_own_rate, onset, test_alone, test_taking_part, test_notified,
              false_positive, true_negative, true_positive, false_negative, release, taking_part,
              all_contacts, uninfected_contacts, waiting_isolated, waiting_free, rate_count };
  // clang-format on
  static constexpr std::array<int, 2> drifting{transmission, isolated_transmission};
  static std::array<double, rate_count> rates(const double* p, double population) {
    std::array<double, rate_count> r{};
    r[one] = 1;
    r[transmission] = p[R0] / p[tau_inf] / population;
    r[isolated_transmission] = p[R_iso] / p[tau_inf] / population;
    r[removal] = 1 / p[tau_inf];
    r[onset] = 1 / p[tau_inc];
    r[test_alone] = p[p_t] * (1 - p[p_c]);
    r[test_taking_part] = p[p_t] * p[p_c];
    r[test_notified] = p[p_t_c];
    r[false_positive] = p[f_pos] / p[tau_t];
    r[true_negative] = (1 - p[f_pos]) / p[tau_t];
    r[true_positive] = (1 - p[f_neg]) / p[tau_t];
    r[false_negative] = p[f_neg] / p[tau_t];
    r[release] = 1 / p[tau_iso];
    r[taking_part] = p[p_c];
    r[all_contacts] = p[p_c] * p[R_c] / p[tau_c] / population;
    r[uninfected_contacts] = p[p_c] * std::max(p[R_c] - p[R0], 0.0) / p[tau_c] / population;
    r[waiting_isolated] = p[wait_isolation];
    r[waiting_free] = 1 - p[wait_isolation];
    return r;
  }

  static constexpr auto free_share = [](int layer) {
    return layer == u ? int{one} : layer == w || layer == cw ? int{waiting_free} : none;
  };
  static constexpr auto isolated_share = [](int layer) {
    return layer == w || layer == cw ? int{waiting_isolated} : int{one};
  };

  enum Sum {
    isolated_cases = first_own_sum,
    free_susceptible,
    isolated_susceptible,
    notifying,
    harmless,
    sum_count
  };
  static constexpr Terms terms = [] {
    Terms terms;
    for (int layer = u; layer < layers; ++layer) {
      if (const int free = free_share(layer); free != none) {
        terms.add({spreading, at(I, layer), free});
        terms.add({free_susceptible, at(S, layer), free});
      }
      if (layer == u) continue;
      terms.add({isolated_cases, at(I, layer), isolated_share(layer)});
      terms.add({isolated_susceptible, at(S, layer), isolated_share(layer)});
    }
    terms.add({isolated_cases, I_ct, one});
    terms.add({notifying, at(I, cn), one});
    for (int state : {at(S, cn), at(E, cn), I_ct}) terms.add({harmless, state, one});
    return terms;
  }();

  // `free_force` acts on anyone who is not isolating. In layer u it is split: `traced_force` acts on those
  // who are quarantined at once, and `force` on the rest.
  enum Driver { free_force = first_own_driver, traced_force, isolated_force, reach_anyone, driver_count };
  template <class Real>
  SEIRC_INLINE static void drive(const Real* r, const Real* sum, Real* driver) {
    const Real cases = sum[spreading] + sum[isolated_cases];
    const Real on_free = r[transmission] * sum[spreading] + r[isolated_transmission] * sum[isolated_cases];
    driver[free_force] = on_free;
    driver[traced_force] = on_free * r[taking_part] * share(sum[notifying], cases, 0);
    driver[force] = on_free - driver[traced_force];
    driver[isolated_force] = r[isolated_transmission] * cases;
    driver[reach_anyone] = r[all_contacts] * sum[harmless] + r[uninfected_contacts] * sum[notifying];
    const Real free_excess = (r[transmission] - r[isolated_transmission]) * share(sum[spreading], cases, 1);
    driver[infections_per_case] =
        free_excess * sum[free_susceptible] +
        r[isolated_transmission] * (sum[free_susceptible] + sum[isolated_susceptible]);
  }

  static constexpr Flows flows = [] {
    Flows flows;
    flows.add({at(S, u), at(E, q), one, traced_force, infections});
    flows.add({.rate = one, .driver = traced_force, .total = quarantines, .per = at(S, u)});
    for (int layer = u; layer < layers; ++layer) {
      if (free_share(layer) != none)
        flows.add({at(S, layer), at(E, layer), free_share(layer), layer == u ? int{force} : int{free_force},
                   infections});
      if (layer != u)
        flows.add({at(S, layer), at(E, layer), isolated_share(layer), isolated_force, infections});
      flows.add({at(E, layer), layer == cn ? I_ct : at(I, layer), onset});
      flows.add({at(I, layer), R, removal});
    }
    flows.add({I_ct, R, removal});
    flows.add({I_ct, at(I, u), release});
    for (int stage : {S, E, I}) {
      flows.add({at(stage, u), at(stage, w), test_alone, none, tests});
      flows.add({at(stage, u), at(stage, cw), test_taking_part, none, tests});
      flows.add({at(stage, q), at(stage, cw), test_notified, none, tests});
      for (int waiting : {w, cw}) {
        const int from = at(stage, waiting), positive = at(stage, waiting == w ? t : cn);
        flows.add({from, positive, stage == S ? false_positive : true_positive, none, positives});
        flows.add({from, at(stage, u), stage == S ? true_negative : false_negative});
      }
      for (int layer : {q, t, cn}) flows.add({at(stage, layer), at(stage, u), release});
      flows.add({at(stage, u), at(stage, q), one, reach_anyone, quarantines});
    }
    return flows;
  }();
};

}  // namespace seirc
