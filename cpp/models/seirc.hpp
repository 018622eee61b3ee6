// SEIR-C: a participant who tests positive notifies their contacts once.
#pragma once

#include "models/stages.hpp"

namespace seirc {

// As published: the contacts whom a notifier infected are spread over the whole population.
struct Seirc : Participants {
  static constexpr std::string_view key = "seirc";
  static constexpr auto parameter_names = parameter_names_and("p_t_c", "p_c", "R_c", "tau_n");

  static Rates rates(const double* p, double population) {
    Rates r = participant_rates(p, population);
    r[notify] = 1 / (1 + p[delay]);
    r[all_contacts] = r[notify] * p[R_c] / population;
    r[uninfected_contacts] = r[notify] * std::max(p[R_c] - p[R0], 0.0) / population;
    r[infected_contacts] = r[notify] * p[R0] / population;
    return r;
  }

  enum Notifiers { before_onset = first_tracing_sum, while_infectious, afterwards, sum_count };
  static constexpr Terms terms = [] {
    Terms terms = infection_terms(layers);
    for (int stage = S; stage < stage_count; ++stage)
      terms.add({stage <= E    ? before_onset
                 : stage <= Ia ? while_infectious
                               : afterwards,
                 at(stage, cn), one});
    return terms;
  }();

  enum Driver { reach_anyone = first_own_driver, reach_exposed, reach_infectious, driver_count };
  template <class Real>
  SEIRC_INLINE static void drive(const Real* r, const Real* sum, Real* driver) {
    drive_infection(r, sum, driver);
    driver[reach_anyone] = r[all_contacts] * sum[before_onset] +
                           r[uninfected_contacts] * (sum[while_infectious] + sum[afterwards]);
    driver[reach_exposed] = r[infected_contacts] * sum[while_infectious];
    driver[reach_infectious] = r[infected_contacts] * sum[afterwards];
  }

  static constexpr Flows flows = [] {
    Flows flows = participant_flows();
    for (int stage = S; stage < stage_count; ++stage) flows.add({at(stage, cn), at(stage, ct), notify});
    for (int stage = S; stage < R; ++stage)
      flows.add({at(stage, cu), at(stage, cq), one, reach_anyone, quarantines});
    for (int stage : {E, I, Ia})
      flows.add(
          {at(stage, cu), at(stage, cq), one, stage == E ? reach_exposed : reach_infectious, quarantines});
    return flows;
  }();
};

// A notifier reaches the people it really infected, by links from infector to infectee.
struct SeircInfectees : Seirc {
  static constexpr std::string_view key = "seirc_infectees";

  static Rates rates(const double* p, double population) {
    Rates r = Seirc::rates(p, population);
    r[infected_contacts] = 0;
    return r;
  }

  static constexpr bool has_links = true;
  static constexpr int trace_rate = notify;
  static constexpr bool traces(int state) { return layer_of(state) == cn && stage_of(state) >= I; }
  static constexpr bool ends_links(const Flow& flow) { return flow.rate == notify; }

  // Links from those who can never again test positive would change nothing, so none are kept.
  static constexpr bool can_hold_links(int state) {
    const int stage = stage_of(state), layer = layer_of(state);
    if (stage < I || stage == stage_count || layer < cu) return false;
    if (layer == cw || layer == cn) return true;
    return stage < R && !(layer == ct && is_severe(stage));
  }
  static constexpr bool can_be_linked(int state) {
    return layer_of(state) >= cu && (is_exposed(state) || is_infectious(state));
  }

  // Here `per` is the compartment whose hazard of being traced applies.
  static constexpr Flows traced_flows = [] {
    Flows flows;
    for (int stage : {E, I, Ia}) flows.add({at(stage, cu), at(stage, cq), one, none, quarantines});
    return flows;
  }();
};

}  // namespace seirc
