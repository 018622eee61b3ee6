// What SEIR-T and the forms of SEIR-C share: eleven stages in layers, progression and testing.
// After Shalm and Palfree, "SEIR-C: An epidemic model that includes contact tracing" (2020), with the
// corrections that docs/models/seirc.md lists.
#pragma once

#include "models/arithmetic.hpp"
#include "models/statement.hpp"

namespace seirc {

struct Stages : ModelDefaults {
  // In this order, progression takes the fewest vector operations (see ode/stencil.hpp).
  enum Stage { S, E, I, Ia, M, A, X, Hr, Hd, R, D, stage_count };
  enum Layer { u, w, t, cu, cq, cw, cn, ct };

  // A layer is three whole vectors of four. Its spare twelfth place holds a running total.
  static constexpr int stride = 12;
  static constexpr int at(int stage, int layer) { return layer * stride + stage; }
  static constexpr int stage_of(int state) { return state % stride; }
  static constexpr int layer_of(int state) { return state / stride; }
  static constexpr int infections = stride - 1, tests = 2 * stride - 1, positives = 3 * stride - 1;
  static constexpr int rt = 4 * stride - 1, quarantines = 5 * stride - 1, traces = 6 * stride - 1;

  static constexpr bool is_exposed(int state) { return stage_of(state) == E; }
  static constexpr bool is_infectious(int state) { return stage_of(state) == I || stage_of(state) == Ia; }

  static std::string name_among(int layers, int state) {
    constexpr std::array stages{"S", "E", "I", "Ia", "M", "A", "X", "Hr", "Hd", "R", "D"};
    constexpr std::array suffixes{"_u", "_w", "_t", "_cu", "_cq", "_cw", "_cn", "_ct"};
    constexpr std::array spare{"infections", "tests", "positives", "Rt", "quarantines", "traces", "", ""};
    if (stage_of(state) == stage_count) return spare[layer_of(state)];
    if (layer_of(state) >= layers) return "";
    return std::string(stages[stage_of(state)]) + suffixes[layer_of(state)];
  }

  // SEIR-T stops before p_t_c. `delay` is tau_n or, under sustained notification, tau_c.
  // clang-format off
  enum Parameter { R0, tau_inc, tau_inf, tau_a, tau_mild, tau_h, tau_sev, tau_d, p_a, p_m, cfr, tau_t,
                   f_pos, f_neg, p_t, p_t_i, p_t_sev, tau_iso, d_r, d_q, wait_isolation, p_t_c,
                   p_c, R_c, delay };
  template <class... Names>
  static constexpr auto parameter_names_and(Names... more) {
    return std::array{"R0", "tau_inc", "tau_inf", "tau_a", "tau_mild", "tau_h", "tau_sev", "tau_d", "p_a",
                      "p_m", "cfr", "tau_t", "f_pos", "f_neg", "p_t", "p_t_i", "p_t_sev", "tau_iso", "d_r",
                      "d_q", "wait_isolation", more...};
  }

  enum Rate { shielded = first_own_rate, waiting_shield, symptomatic_onset, silent_onset, stay_mild,
              turn_severe, silent_recovery, mild_recovery, admit_to_recover, admit_to_die, discharge,
              death, test_anyone, test_symptomatic, test_severe, test_notified, test_notified_symptomatic,
              false_positive, true_negative, true_positive, false_negative, release,
              notify, notify_per_head, all_contacts, uninfected_contacts, infected_contacts, rate_count };
  // clang-format on
  template <class Number>
  using Rates = std::array<Number, rate_count>;

  // A cfr typed as exactly the severe share may exceed it by rounding. Any further excess gives a negative
  // rate, which the engines refuse.
  static double rest_of(double fatal) { return fatal > 1 && fatal < 1 + 1e-9 ? 0 : 1 - fatal; }
  static auto rest_of(const auto& fatal) { return 1 - fatal; }

  template <class Number>
  static Rates<Number> testing_rates(const Number* p, Number population) {
    const Number fatal = p[cfr] / greatest((1 - p[p_a]) * (1 - p[p_m]), 1e-300);
    Rates<Number> r{};
    r[one] = 1;
    r[transmission] = p[d_q] * p[R0] / p[tau_inf] / population;
    r[removal] = 1 / p[tau_inf];
    r[shielded] = p[d_r];
    r[waiting_shield] = p[d_r] + (1 - p[wait_isolation]) * (1 - p[d_r]);
    r[symptomatic_onset] = (1 - p[p_a]) / p[tau_inc];
    r[silent_onset] = p[p_a] / p[tau_inc];
    r[stay_mild] = p[p_m] / p[tau_inf];
    r[turn_severe] = (1 - p[p_m]) / p[tau_inf];
    r[silent_recovery] = 1 / p[tau_a];
    r[mild_recovery] = 1 / p[tau_mild];
    r[admit_to_recover] = rest_of(fatal) / p[tau_h];
    r[admit_to_die] = fatal / p[tau_h];
    r[discharge] = 1 / p[tau_sev];
    r[death] = 1 / p[tau_d];
    r[test_anyone] = p[p_t];
    r[test_symptomatic] = p[p_t_i];
    r[test_severe] = p[p_t_sev];
    r[false_positive] = p[f_pos] / p[tau_t];
    r[true_negative] = (1 - p[f_pos]) / p[tau_t];
    r[true_positive] = (1 - p[f_neg]) / p[tau_t];
    r[false_negative] = p[f_neg] / p[tau_t];
    r[release] = 1 / p[tau_iso];
    return r;
  }

  enum Sum { cases = first_own_sum, susceptible, first_tracing_sum };
  static constexpr int shield(int layer) {
    return layer == u || layer == cu   ? int{one}
           : layer == w || layer == cw ? int{waiting_shield}
                                       : int{shielded};
  }

  static constexpr Terms infection_terms(int layers) {
    Terms terms;
    for (int layer = 0; layer < layers; ++layer) {
      terms.add({susceptible, at(S, layer), shield(layer)});
      for (int stage : {I, Ia}) {
        terms.add({spreading, at(stage, layer), shield(layer)});
        terms.add({cases, at(stage, layer), one});
      }
    }
    return terms;
  }

  template <class Real>
  SEIRC_INLINE static void drive_infection(const Real* r, const Real* sum, Real* driver) {
    driver[force] = r[transmission] * sum[spreading];
    driver[infections_per_case] = r[transmission] * sum[susceptible] * share(sum[spreading], sum[cases], 1);
  }

  static constexpr void add_tests(Statements& all, Layer from, Layer waiting, Rate anyone,
                                  Rate if_symptomatic) {
    all.add({Statement::change_of_layer, from, waiting, anyone, {S, E, Ia, A}, tests});
    all.add({Statement::change_of_layer, from, waiting, if_symptomatic, {I, M}, tests});
    all.add({Statement::change_of_layer, from, waiting, test_severe, {X, Hr, Hd}, tests});
  }

  static constexpr void add_results(Statements& all, Layer waiting, Layer positive, Layer negative) {
    all.add({Statement::change_of_layer, waiting, positive, false_positive, {S}, positives});
    all.add({Statement::change_of_layer, waiting, positive, true_positive, ~Set{S}, positives});
    all.add({Statement::change_of_layer, waiting, negative, true_negative, {S}});
    all.add({Statement::change_of_layer, waiting, negative, false_negative, ~Set{S}});
  }

  static constexpr void add_release(Statements& all, Layer from, Layer to) {
    all.add({Statement::change_of_layer, from, to, release, ~Set{X, Hr, Hd, D}});
  }

  // The whole of SEIR-T, and the start of every model with more layers.
  static constexpr Statements testing_statements() {
    Statements all;
    for (int susceptibility : {int{one}, int{waiting_shield}, int{shielded}}) {
      Set layers = ~Set();
      for (int layer = u; layer <= ct; ++layer) layers.bits |= (shield(layer) == susceptibility) << layer;
      all.add({Statement::infection, S, E, susceptibility, layers});
    }
    constexpr Flow steps[] = {
        {E, I, symptomatic_onset}, {E, Ia, silent_onset},   {Ia, A, removal},      {I, M, stay_mild},
        {I, X, turn_severe},       {A, R, silent_recovery}, {M, R, mild_recovery}, {X, Hr, admit_to_recover},
        {X, Hd, admit_to_die},     {Hr, R, discharge},      {Hd, D, death}};
    for (const Flow& step : steps) all.add({Statement::progression, step.from, step.to, step.rate});
    add_tests(all, u, w, test_anyone, test_symptomatic);
    add_results(all, w, t, u);
    add_release(all, t, u);
    return all;
  }

  static constexpr Switches in_every_stage(std::initializer_list<Switch> layers) {
    Switches switches;
    for (const Switch& layer : layers)
      for (int stage = S; stage < stage_count; ++stage)
        switches.add({at(stage, layer.from), at(stage, layer.to)});
    return switches;
  }
};

// The five layers of those who take part in tracing, before any rule says who notifies whom.
struct Participants : Stages {
  static constexpr int layers = 8, size = layers * stride;
  static std::string name(int state) { return name_among(layers, state); }

  static constexpr int participation = p_c;
  static constexpr Switches joins = in_every_stage({{u, cu}, {w, cw}, {t, ct}});
  static constexpr Switches leaves = in_every_stage({{cu, u}, {cq, u}, {cw, w}, {cn, t}, {ct, t}});

  template <class Number>
  static Rates<Number> participant_rates(const Number* p, Number population) {
    Rates<Number> r = testing_rates(p, population);
    r[test_notified] = p[p_t_c];
    r[test_notified_symptomatic] = greatest(greatest(p[p_t], p[p_t_i]), p[p_t_c]);
    return r;
  }

  static constexpr Statements participant_statements() {
    Statements all = testing_statements();
    add_tests(all, cu, cw, test_anyone, test_symptomatic);
    add_tests(all, cq, cw, test_notified, test_notified_symptomatic);
    add_results(all, cw, cn, cu);
    add_release(all, cq, cu);
    add_release(all, ct, cu);
    return all;
  }
};

}  // namespace seirc
