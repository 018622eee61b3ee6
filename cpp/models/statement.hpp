// Flows by stage and layer, in the vocabulary of declared models. A model that is stated so is spelt out into
// compartments for its compiled kernels, and exports the same statements for its run-time form.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "models/flow.hpp"

namespace seirc {

// Of stages or of layers.
struct Set {
  std::uint32_t bits = ~std::uint32_t{0};  // all, unless given

  constexpr Set() = default;
  constexpr Set(std::initializer_list<int> members) : bits(0) {
    for (int member : members) bits |= std::uint32_t{1} << member;
  }
  constexpr bool has(int member) const { return bits >> member & 1; }
  constexpr bool operator==(const Set&) const = default;
  constexpr Set operator~() const {
    Set others;
    others.bits = ~bits;
    return others;
  }
};

// It moves people from layer to layer. Its numbers are indices into the model's rates.
struct TraceStatement {
  int from = none, to = none;
  Set only = Set();  // stages
  int strangers = none, infectees = none;
  int total = none;
};

struct Statement {
  // An infection changes the stage, with `rate` as its susceptibility, by the model's sum `spreading`.
  enum Kind { progression, infection, change_of_layer };

  Kind kind = progression;
  int from = none, to = none;
  int rate = none;
  Set only = Set();  // the stages in which the layer changes, or the layers in which the stage does
  int total = none;
  std::array<TraceStatement, 2> traces{};
};
using Statements = List<Statement, 48>;

// `Layout` has `stage_count`, `at(stage, layer)` and the total `infections`. Traces are left to the model.
template <class Layout>
constexpr Flows spelt_out(const Statements& statements, int layers) {
  Flows flows;
  for (const auto& [kind, from, to, rate, only, total, traces] : statements) {
    const bool of_layer = kind == Statement::change_of_layer, infects = kind == Statement::infection;
    for (int other = 0; other < (of_layer ? int{Layout::stage_count} : layers); ++other)
      if (only.has(other))
        flows.add({of_layer ? Layout::at(other, from) : Layout::at(from, other),
                   of_layer ? Layout::at(other, to) : Layout::at(to, other), rate,
                   infects ? int{force} : none, infects ? int{Layout::infections} : total});
  }
  return flows;
}

}  // namespace seirc
