// Turns a model's flows, at compile time, into the shortest list of vector products for its derivative.
//
// With the state cut into blocks of `Span` neighbours, flows that shift by the same distance into the same
// block become one product of a coefficient vector and a run of states. The block structure of a model is
// what makes this list short: a change of layer moves a whole run of stages, and every layer progresses
// with the same coefficients. With Span = 1 the list is the plain sparse matrix, for one scenario a lane.
#pragma once

#include <bit>
#include <cstdint>

#include "ode/selection.hpp"

namespace seirc {

// A sum of some of the model's rates less some others, as two sets of bits.
struct RateMix {
  std::uint64_t added = 0, subtracted = 0;

  double value(const double* rates) const {
    double sum = 0;
    for (auto bits = added; bits; bits &= bits - 1) sum += rates[std::countr_zero(bits)];
    for (auto bits = subtracted; bits; bits &= bits - 1) sum -= rates[std::countr_zero(bits)];
    return sum;
  }
};

// target += coefficient × driver × y[source, source + Span)
struct Product {
  int driver = 0, source = 0, coefficient = 0;
};

// Plain arrays and loops, because compilers run the standard algorithms very slowly.
template <class Model, int Span, bool Lean>
class Stencil {
  static_assert(Span == 1 || !Lean, "leaving states out would break up the runs");
  static constexpr const auto& selection = selection_of<Model, Lean>;
  static_assert(Model::rate_count <= 64);
  static constexpr int capacity = 512;

 public:
  // A target is a weighted sum, then a running total, then a block of the derivative.
  static constexpr int blocks = Lean ? selection.count : round_up(Model::size, Span) / Span;
  static constexpr int first_total = Model::sum_count, first_block = first_total + int(Model::totals.size());
  static constexpr int targets = first_block + blocks;

  Product products[capacity]{};
  int first_product[targets + 1]{};
  RateMix coefficients[capacity / 2][Span]{};
  int coefficient_count = 0;

  constexpr Stencil() {
    Draft draft;
    for (const Term& term : Model::terms)
      draft.add(term.sum, term.state % Span, {.rate = term.rate, .per = term.state});
    for (const Flow& flow : Model::flows) draft.add_flow(flow);
    draft.add_flow({.from = Model::rt, .rate = removal, .per = Model::rt});

    int count = 0;
    for (int target = 0; target < targets; ++target) {
      // Driven products come last in their sum: their drivers are the last inputs to be ready.
      for (bool driven : {false, true})
        for (int index = draft.newest[target]; index != 0; index = draft.entries[index].earlier)
          if (const auto& entry = draft.entries[index]; (entry.driver != none) == driven)
            products[count++] = {entry.driver, entry.source, shared_coefficient(entry.mixes)};
      first_product[target + 1] = count;
    }
  }

 private:
  // The products of each target, as a linked list that ends at 0.
  struct Draft {
    struct Entry {
      int driver = 0, source = 0, earlier = 0;
      RateMix mixes[Span]{};
    } entries[capacity]{};
    int newest[targets]{};
    int count = 0;

    constexpr void add(int target, int place, const Flow& flow, bool subtract = false) {
      const int source = selection.slot[flow.per] - place;
      int index = newest[target];
      while (index != 0 && (entries[index].source != source || entries[index].driver != flow.driver))
        index = entries[index].earlier;
      if (index == 0) {
        entries[index = ++count] = {flow.driver, source, newest[target]};
        newest[target] = index;
      }
      RateMix& mix = entries[index].mixes[place];
      std::uint64_t& bits = subtract ? mix.subtracted : mix.added;
      if (bits >> flow.rate & 1) throw std::logic_error("two flows from one compartment share a rate");
      bits |= std::uint64_t{1} << flow.rate;
    }

    constexpr void add_flow(const Flow& flow) {
      if (selection.has(flow.from))
        add(first_block + selection.slot[flow.from] / Span, flow.from % Span, flow, true);
      if (selection.has(flow.to)) add(first_block + selection.slot[flow.to] / Span, flow.to % Span, flow);
      for (int total = first_total; selection.has(flow.total) && total < first_block; ++total)
        if (Model::totals[total - first_total] == flow.total) add(total, flow.per % Span, flow);
    }
  };

  constexpr int shared_coefficient(const RateMix* mixes) {
    for (int index = 0; index < coefficient_count; ++index) {
      int place = 0;
      while (place < Span && coefficients[index][place].added == mixes[place].added &&
             coefficients[index][place].subtracted == mixes[place].subtracted)
        ++place;
      if (place == Span) return index;
    }
    for (int place = 0; place < Span; ++place) coefficients[coefficient_count][place] = mixes[place];
    return coefficient_count++;
  }
};

template <class Model, int Span, bool Lean>
inline constexpr Stencil<Model, Span, Lean> stencil_of{};

}  // namespace seirc
