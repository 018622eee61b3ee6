// Testing and isolation, with no tracing.
#pragma once

#include "models/stages.hpp"

namespace seirc {

struct Seirt : Stages {
  static constexpr std::string_view key = "seirt";

  static constexpr int layers = 3, size = rt + 1;
  static constexpr std::array totals{infections, tests, positives};
  static std::string name(int state) { return name_among(layers, state); }

  static constexpr auto parameter_names = parameter_names_and();
  template <class Number>
  static Rates<Number> rates(const Number* p, Number population) {
    return testing_rates(p, population);
  }

  static constexpr int sum_count = first_tracing_sum, driver_count = first_own_driver;
  static constexpr Terms terms = infection_terms(layers);
  template <class Real>
  SEIRC_INLINE static void drive(const Real* r, const Real* sum, Real* driver) {
    drive_infection(r, sum, driver);
  }

  static constexpr Statements statements = testing_statements();
  static constexpr Flows flows = spelt_out<Stages>(statements, layers);
};

}  // namespace seirc
