// SEIR-TTI, after Sturniolo, Waites, Colbourn, Manheim and Panovska-Griffiths, "Testing, tracing and
// isolation in compartmental models" (2020), with the corrections that docs/models/seirtti.md lists.
#pragma once

#include "models/flow.hpp"

namespace seirc {

// What both closures share. An f is free (in the marked form: free and unmarked), a D isolated.
struct Tti : ModelDefaults {
  enum State { Sf, Ef, If, Rf, SD, ED, ID, RD, M, infections, positives, quarantines, rt, first_own_state };
  static constexpr std::array<int, 3> totals{infections, positives, quarantines};
  static constexpr int marked(int unmarked) { return unmarked - Sf + first_own_state; }
  static std::string shared_name(int state) {
    return std::array{"SU", "EU", "IU",         "RU",        "SD",          "ED", "ID",
                      "RD", "M",  "infections", "positives", "quarantines", "Rt"}[state];
  }

  enum Parameter { beta, c, alpha, gamma, theta, kappa, eta, chi, ifr };
  static constexpr std::array parameter_names{"beta",  "c",   "alpha", "gamma", "theta",
                                              "kappa", "eta", "chi",   "ifr"};

  // clang-format off
  enum Rate { onset = first_own_rate, recovery, death, test, release, isolate, mark, trace, meet,
              infect, spare, per_head, rate_count };
  // clang-format on
  static constexpr std::array<int, 2> drifting{transmission, meet};  // as c: beta is a chance
  static std::array<double, rate_count> rates(const double* p, double population) {
    std::array<double, rate_count> r{};
    r[one] = 1;
    r[transmission] = p[beta] * p[c] / population;
    r[removal] = p[gamma];
    r[onset] = p[alpha];
    r[recovery] = p[gamma] * (1 - p[ifr]);
    r[death] = p[gamma] * p[ifr];
    r[test] = p[theta];
    r[release] = p[kappa];
    r[isolate] = p[chi];
    r[mark] = p[theta] * p[eta];
    r[trace] = p[theta] * p[eta] * p[chi];
    r[meet] = p[c];
    r[infect] = p[beta];
    r[spare] = 1 - p[beta];
    r[per_head] = 1 / population;
    return r;
  }

  enum Sum { cases = first_own_sum, susceptible, first_closure_sum };
  static constexpr void add_free_terms(Terms& terms, int S, int I) {
    terms.add({spreading, I, one});
    terms.add({cases, I, one});
    terms.add({susceptible, S, one});
  }
  static constexpr Terms shared_terms() {
    Terms terms;
    add_free_terms(terms, Sf, If);
    terms.add({cases, ID, one});
    return terms;
  }

  template <class Real>
  SEIRC_INLINE static void drive_infection(const Real* r, const Real* sum, Real* driver) {
    driver[force] = r[transmission] * sum[spreading];
    driver[infections_per_case] = r[transmission] * sum[susceptible] * share(sum[spreading], sum[cases], 1);
  }

  static constexpr void add_progression(Flows& flows, int E, int I, int R) {
    flows.add({E, I, onset});
    flows.add({I, R, recovery});
    flows.add({I, M, death});
  }
  static constexpr void add_free_flows(Flows& flows, int S, int E, int I, int R) {
    flows.add({S, E, one, force, infections});
    add_progression(flows, E, I, R);
    flows.add({I, ID, test, none, positives});
  }
  static constexpr Flows shared_flows() {
    Flows flows;
    add_free_flows(flows, Sf, Ef, If, Rf);
    add_progression(flows, ED, ID, RD);
    flows.add({SD, Sf, release});
    flows.add({RD, Rf, release});
    return flows;
  }
};

// The published equations. CIS and CIR count remembered contacts, and overlap the people.
struct TtiMemory : Tti {
  static constexpr std::string_view key = "tti_memory";

  static constexpr int CIS = first_own_state, CIR = CIS + 1, size = CIR + 1;
  static constexpr bool is_exposed(int state) { return state == Ef || state == ED; }
  static constexpr bool is_infectious(int state) { return state == If || state == ID; }
  static std::string name(int state) {
    return state == CIS ? "CIS" : state == CIR ? "CIR" : shared_name(state);
  }

  static constexpr int sum_count = first_closure_sum;
  static constexpr Terms terms = shared_terms();

  enum Driver { met = first_own_driver, driver_count };
  template <class Real>
  SEIRC_INLINE static void drive(const Real* r, const Real* sum, Real* driver) {
    drive_infection(r, sum, driver);
    driver[met] = r[meet] * r[per_head] * sum[spreading];
  }

  static constexpr Flows flows = [] {
    Flows flows = shared_flows();
    flows.add({Ef, ED, trace, none, quarantines});
    flows.add({If, ID, trace, none, quarantines});
    flows.add({.from = Sf, .to = SD, .rate = trace, .total = quarantines, .per = CIS});
    flows.add({.from = Rf, .to = RD, .rate = trace, .total = quarantines, .per = CIR});
    flows.add({.to = CIS, .rate = spare, .driver = met, .per = Sf});
    flows.add({.from = CIS, .rate = one, .driver = force});
    flows.add({.to = CIR, .rate = one, .driver = met, .per = Rf});
    flows.add({.to = CIR, .rate = removal, .per = If});
    for (int memory : {CIS, CIR}) {
      flows.add({.from = memory, .rate = removal});
      flows.add({.from = memory, .rate = trace});
    }
    return flows;
  }();
};

// Free people split into unmarked (f) and marked (m): the agents' compartments, and the pair closure's.
// Kf and Km count the remembered contacts that infected nobody, by the state of who remembers them.
struct TtiMarked : Tti {
  static constexpr std::string_view key = "tti_marked";

  enum Marked { Sm = first_own_state, Em, Im, Rm, Kf, Km, size };
  static std::string name(int state) {
    if (state < Sm) return shared_name(state);
    return std::array{"SU_marked", "EU_marked", "IU_marked", "RU_marked", "K", "K_marked"}[state - Sm];
  }
  static constexpr bool is_exposed(int state) { return state == Ef || state == Em || state == ED; }
  static constexpr bool is_infectious(int state) { return state == If || state == Im || state == ID; }

  enum ClosureSum { remembered = first_closure_sum, sum_count };
  static constexpr Terms terms = [] {
    Terms terms = shared_terms();
    add_free_terms(terms, Sm, Im);
    terms.add({remembered, Kf, one});
    terms.add({remembered, Km, one});
    return terms;
  }();

  enum Driver { reach_anyone = first_own_driver, infects_nobody, driver_count };
  template <class Real>
  SEIRC_INLINE static void drive(const Real* r, const Real* sum, Real* driver) {
    drive_infection(r, sum, driver);
    driver[reach_anyone] = r[mark] * r[per_head] * sum[remembered];
    driver[infects_nobody] = r[one] - r[infect] * r[per_head] * sum[susceptible];
  }

  static constexpr Flows flows = [] {
    Flows flows = shared_flows();
    add_free_flows(flows, Sm, Em, Im, Rm);
    for (int state : {Sf, Ef, If, Rf}) {
      flows.add({state, marked(state), one, reach_anyone});
      flows.add({marked(state), state - Sf + SD, isolate, none, quarantines});
    }
    flows.add({.to = Kf, .rate = meet, .driver = infects_nobody, .per = If});
    flows.add({.to = Km, .rate = meet, .driver = infects_nobody, .per = Im});
    flows.add({Kf, Km, one, reach_anyone});
    flows.add({.from = Km, .rate = isolate});
    for (int memory : {Kf, Km}) {
      flows.add({.from = memory, .rate = removal});
      flows.add({.from = memory, .rate = test});
    }
    return flows;
  }();

  static constexpr bool has_links = true;
  static constexpr int trace_rate = mark;
  static constexpr bool ends_links(const Flow&) { return false; }
  static constexpr bool traces(int state) { return state == If || state == Im; }
  static constexpr int holder_of_links(int state) { return traces(state) ? state : none; }
  static constexpr bool can_be_linked(int state) {
    return is_exposed(state) || is_infectious(state) || state == Rf || state == Rm || state == RD;
  }

  // Here `per` is the compartment whose hazard of being traced applies.
  static constexpr Flows traced_flows = [] {
    Flows flows;
    for (int state : {Ef, If, Rf}) flows.add({state, marked(state), one});
    flows.add({.from = Kf, .to = Km, .rate = one, .per = If});
    return flows;
  }();
};

// The agents' compartments. In place of K, which they have no use for, they keep apart the free infectious
// who will never be tested: see agents/tti_rule.hpp.
struct TtiAgents : TtiMarked {
  static constexpr std::string_view key = "tti_agents";
  static constexpr bool has_links = false;  // they have real ones

  static constexpr int untested(int state) { return state == If ? Kf : Km; }
  static constexpr bool is_untested(int state) { return state == Kf || state == Km; }
  static constexpr bool is_infectious(int state) {
    return TtiMarked::is_infectious(state) || is_untested(state);
  }
  static std::string name(int state) {
    return is_untested(state) ? TtiMarked::name(state == Kf ? int{If} : int{Im}) + "_untested"
                              : TtiMarked::name(state);
  }

  static constexpr Terms terms = [] {
    Terms terms = shared_terms();
    add_free_terms(terms, Sm, Im);
    for (int state : {Kf, Km})
      for (int sum : {int{spreading}, int{cases}}) terms.add({sum, state, one});
    return terms;
  }();
};

}  // namespace seirc
