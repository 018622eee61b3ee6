// SEIR-C: a participant who tests positive notifies their contacts once.
#pragma once

#include "models/stages.hpp"

namespace seirc {

struct Notifiers : Participants {
  static constexpr std::array totals{infections, tests, positives, quarantines, traces};
  static constexpr auto parameter_names = parameter_names_and("p_t_c", "p_c", "R_c", "tau_n");

  template <class Number>
  static Rates<Number> rates(const Number* p, Number population) {
    Rates<Number> r = participant_rates(p, population);
    r[notify] = 1 / (1 + p[delay]);
    r[notify_per_head] = r[notify] / population;
    r[all_contacts] = p[R_c];
    r[uninfected_contacts] = greatest(p[R_c] - p[R0], 0.0);
    r[infected_contacts] = p[R0];
    return r;
  }

  static constexpr TraceStatement reach(Set stages, int strangers, int infectees = none) {
    return {cu, cq, stages, strangers, infectees, quarantines};
  }

  // Contacts whom the notifier did not infect are reached in any stage but R and D. The others come on top.
  static constexpr Statement notification(Set notifiers, int uninfected, TraceStatement infected = {}) {
    return {Statement::change_of_layer,
            cn,
            ct,
            notify,
            notifiers,
            traces,
            {reach(~Set{R, D}, uninfected), infected}};
  }
};

// The kernels of a form that lists its notifications: a sum for each, and a driver for each set of stages in
// which strangers are reached.
template <const auto& notifications>
struct Notifying : Notifiers {
  static constexpr Statements statements = [] {
    Statements all = participant_statements();
    for (const Statement& each : notifications) all.add(each);
    return all;
  }();

  static constexpr List<Set, 4> reached = [] {
    List<Set, 4> sets;
    for (const Statement& each : notifications)
      for (const TraceStatement& trace : each.traces)
        if (trace.strangers != none && sets.find(trace.only) == none) sets.add(trace.only);
    return sets;
  }();
  static constexpr int sum_count = first_tracing_sum + notifications.size();
  static constexpr int driver_count = first_own_driver + reached.size();

  static constexpr Terms terms = [] {
    Terms terms = infection_terms(layers);
    for (int sum = first_tracing_sum; const Statement& each : notifications) {
      for (int stage = S; stage < stage_count; ++stage)
        if (each.only.has(stage)) terms.add({sum, at(stage, each.from), notify_per_head});
      ++sum;
    }
    return terms;
  }();

  template <class Real>
  SEIRC_INLINE static void drive(const Real* r, const Real* sum, Real* driver) {
    drive_infection(r, sum, driver);
    drive_traces<0>(r, sum + first_tracing_sum, driver + first_own_driver);
  }

  static constexpr Flows flows = [] {
    Flows flows = spelt_out<Stages>(statements, layers);
    for (int set = 0; set < reached.size(); ++set)
      for (int stage = S; stage < stage_count; ++stage)
        if (reached[set].has(stage))
          flows.add({at(stage, cu), at(stage, cq), one, first_own_driver + set, quarantines});
    return flows;
  }();

 private:
  template <int Nth, int Seen = 0, class Real>
  SEIRC_INLINE static void drive_traces(const Real* r, const Real* sum, Real* driver) {
    if constexpr (Nth < 2 * notifications.size()) {
      constexpr TraceStatement trace = notifications[Nth / 2].traces[Nth % 2];
      constexpr int set = trace.strangers == none ? none : reached.find(trace.only);
      if constexpr (set == Seen) driver[set] = r[trace.strangers] * sum[Nth / 2];
      if constexpr (set != Seen && set != none) driver[set] += r[trace.strangers] * sum[Nth / 2];
      drive_traces<Nth + 1, Seen + (set == Seen)>(r, sum, driver);
    }
  }
};

// As published: the contacts whom a notifier infected are spread over the whole population.
struct Uniformly : Notifiers {
  static constexpr std::array notifications{
      notification({S, E}, all_contacts),
      notification({I, Ia}, uninfected_contacts, reach({E}, infected_contacts)),
      notification(~Set{S, E, I, Ia}, uninfected_contacts, reach({I, Ia}, infected_contacts))};
};
struct Seirc : Notifying<Uniformly::notifications> {
  static constexpr std::string_view key = "seirc";
};

// A notifier reaches the people it really infected, by links from infector to infectee.
struct AlongLinks : Notifiers {
  static constexpr TraceStatement to_infectees = reach({E, I, Ia}, none, one);
  static constexpr Statement after_onset = notification(~Set{S, E}, uninfected_contacts, to_infectees);
  static constexpr std::array notifications{notification({S, E}, all_contacts), after_onset};
};

// With a row of links for each compartment, as those who bring their own solver see it.
struct SeircEveryLink : Notifying<AlongLinks::notifications> {
  static constexpr std::string_view key = "seirc_infectees_every_link";

  static constexpr bool has_links = true;
  static constexpr int trace_rate = AlongLinks::after_onset.rate;
  static constexpr bool traces(int state) {
    return layer_of(state) == cn && AlongLinks::after_onset.only.has(stage_of(state));
  }

  // Links from those who can never again test positive would change nothing, so none are kept.
  static constexpr int holder_of_links(int state) {
    const int stage = stage_of(state), layer = layer_of(state);
    if (stage < I || stage == stage_count || layer < cu) return none;
    if (layer == cw || layer == cn) return state;
    return stage < R && !(layer == ct && Set{X, Hr, Hd}.has(stage)) ? state : none;
  }
  static constexpr bool can_be_linked(int state) {
    return layer_of(state) >= cu && AlongLinks::to_infectees.only.has(stage_of(state));
  }
  static constexpr bool ends_links(const Flow& flow) { return traces(flow.from) && layer_of(flow.to) == ct; }

  // Here `per` is the compartment whose hazard of being traced applies.
  static constexpr Flows traced_flows = [] {
    constexpr TraceStatement trace = AlongLinks::to_infectees;
    Flows flows;
    for (int stage = S; stage < stage_count; ++stage)
      if (trace.only.has(stage))
        flows.add({at(stage, trace.from), at(stage, trace.to), one, none, trace.total});
    return flows;
  }();
};

// The same results from two thirds of the rows. Whoever is about to notify does so at one rate, a test's
// result comes alike to the dead and the recovered, and quarantine changes nothing for the severe.
struct SeircInfectees : SeircEveryLink {
  static constexpr std::string_view key = "seirc_infectees";

  static constexpr int holder_of_links(int state) {
    if (SeircEveryLink::holder_of_links(state) == none) return none;
    const int stage = stage_of(state), layer = layer_of(state);
    if (layer == cn) return at(I, cn);
    if (stage == D) return at(R, layer);
    return layer == cq && Set{X, Hr, Hd}.has(stage) ? at(stage, cu) : state;
  }

  // Those with the most ways in share a vector, which saves the other a shuffle.
  static constexpr bool leads_columns(int state) { return layer_of(state) == cu || layer_of(state) == cw; }
};

}  // namespace seirc
