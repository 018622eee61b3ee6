// The pair closure, P' = (G + T) P + P Gᵀ + new links, for any model that declares links.
// The two sides are applied one after the other, so the work grows with P, not with its square.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/shape.hpp"

namespace seirc::SEIRC_ISA {

template <class Model, class Shape>
class LinkFlows {
  using Real = typename Shape::Real;
  using Vector = typename Shape::Vector;
  using P = LinkShape<Model>;
  static constexpr const auto& tables = link_tables_of<Model, Shape::span>;
  static constexpr int rows = tables.rows, parts = tables.parts, row_length = P::stride * Shape::lanes;
  static constexpr int first = P::first * Shape::lanes, traced_count = Model::traced_flows.size();

 public:
  void follow(int lane, const double* rates) {
    for (Vector& term : band_terms_)
      for (int place = 0; place < Shape::span; ++place) term.v[lane + place] = 0;
    for (const LinkMove& move : tables.infectee_moves) {
      band_terms_[move.taken].v[lane + move.from % Shape::span] -= rates[move.rate];
      if (move.to != none) band_terms_[move.given].v[lane + move.to % Shape::span] += rates[move.rate];
    }
    double fixed[tables.row_terms.size()] = {};
    for (const LinkMove& move : tables.infector_moves)
      if (!move.is_live()) shift(fixed, move, rates[move.rate]);
    for (int term = 0; term < tables.row_terms.size(); ++term)
      Shape::set_lane(row_terms_[term], lane, fixed[term]);
  }

  // T: of each traced flow.
  using Traced = std::array<Real, traced_count>;
  SEIRC_INLINE static Traced traced(const Real* rates, const double* y) {
    Traced all;
    unroll<traced_count>([&]<int Nth>()
                             SEIRC_UNROLLED { all[Nth] = hazard<Model::traced_flows[Nth].per>(rates, y); });
    return all;
  }

  // Applies T to the compartments.
  SEIRC_INLINE static void trace(const Traced& traced, const double* y, double* dy) {
    unroll<traced_count>([&]<int Nth>() SEIRC_UNROLLED {
      constexpr Flow flow = Model::traced_flows[Nth];
      const Real moved = traced[Nth] * Shape::read(y, flow.from);
      increase<flow.from>(dy, Real{} - moved);
      increase<flow.to>(dy, moved);
      if constexpr (flow.total != none) increase<flow.total>(dy, moved);
    });
  }

  SEIRC_INLINE void derivative(const Real* rates, const Real* drivers, const Traced& traced, const double* y,
                               double* dy) const {
    Factors factors;
    unroll<tables.row_terms.size()>([&]<int Nth>()
                                        SEIRC_UNROLLED { factors.of_rows[Nth] = row_terms_[Nth]; });
    unroll<tables.infector_moves.size()>([&]<int Nth>() SEIRC_UNROLLED {
      constexpr LinkMove move = tables.infector_moves[Nth];
      if constexpr (move.traced != none) shift(factors.of_rows, move, traced[move.traced]);
      if constexpr (move.driver != none)
        shift(factors.of_rows, move, rates[move.rate] * drivers[move.driver]);
    });
    unroll<tables.band_terms.size()>([&]<int Nth>() SEIRC_UNROLLED {
      constexpr auto term = tables.band_terms[Nth];
      if constexpr (term.driver == none) factors.of_bands[term.band] += band_terms_[Nth];
      if constexpr (term.driver != none)
        factors.of_bands[term.band] += band_terms_[Nth] * Shape::spread(drivers[term.driver]);
    });
    unroll<tables.spreaders.size()>([&]<int Nth>() SEIRC_UNROLLED {
      constexpr Term term = tables.spreaders[Nth];
      factors.spreading[term.sum] += rates[transmission] * rates[term.rate] * Shape::read(y, term.state);
    });
    unroll<tables.infections.size()>([&]<int Nth>() SEIRC_UNROLLED {
      constexpr Flow flow = tables.infections[Nth];
      factors.at_risk[flow.to / Shape::span] +=
          Shape::template alone<flow.to>(rates[flow.rate] * Shape::read(y, flow.from));
    });
    // As many parts at a time as leave the bands' coefficients in registers.
    constexpr int at_once = tables.shuffles ? parts : 1;
    unroll<parts / at_once>([&]<int Nth>() SEIRC_UNROLLED {
      store_parts<Nth * at_once, at_once>(factors, y + first, dy + first, indices<rows>);
    });
  }

 private:
  // Every index is a constant, so these are values, and no arrays.
  struct Factors {
    Vector of_bands[tables.bands.size()] = {}, at_risk[parts] = {};
    Real of_rows[tables.row_terms.size()], spreading[rows] = {};
  };

  template <class Number>
  SEIRC_INLINE static void shift(Number* terms, const LinkMove& move, const Number& rate) {
    terms[move.taken] -= rate;
    if (move.to != none) terms[move.given] += rate;
  }

  template <int First, int Count, int... Row>
  SEIRC_INLINE void store_parts(const Factors& factors, const double* links, double* slopes,
                                Indices<Row...>) const {
    (store_row<Row, First>(factors, links, slopes, indices<Count>), ...);
  }

  template <int Row, int First, int... Nth>
  SEIRC_INLINE void store_row(const Factors& factors, const double* links, double* slopes,
                              Indices<Nth...>) const {
    const Vector sums[] = {
        slope<Row, First + Nth>(factors, links, indices<tables.terms_of[Row].size() - 1>)...};
    (sums[Nth].store(slopes + Row * row_length + (First + Nth) * Shape::width), ...);
    // Or the compiler would keep all that it has loaded for later rows, by copying it to the stack.
    asm volatile("" ::: "memory");
  }

  template <int Term>
  SEIRC_INLINE Vector of_row(const Factors& factors) const {
    constexpr bool is_live = tables.is_live(Term);
    return Shape::spread(is_live ? factors.of_rows[Term] : row_terms_[Term]);
  }

  template <int Row, int Part, int... Nth>
  SEIRC_INLINE Vector slope(const Factors& factors, const double* links, Indices<Nth...>) const {
    [[maybe_unused]] constexpr std::array<int, sizeof...(Nth)> terms{tables.terms_of[Row][1 + Nth]...},
        sources{tables.row_terms[terms[Nth]].from...};
    const auto of = [&](int row) SEIRC_UNROLLED {
      return Vector::load(links + row * row_length + Part * Shape::width);
    };
    Vector sum = (of_row<Row>(factors) + factors.of_bands[Part]) * of(Row);
    ((sum += of_row<terms[Nth]>(factors) * of(sources[Nth])), ...);
    if constexpr (tables.gains_links(Row, Part))
      sum += Shape::spread(factors.spreading[Row]) * factors.at_risk[Part];
    return with_bands<Part>(sum, factors, links + Row * row_length, indices<tables.bands.size()>);
  }

  template <int Part, int... Band>
  SEIRC_INLINE static Vector with_bands(Vector sum, const Factors& factors, const double* row,
                                        Indices<Band...>) {
    const auto add = [&]<int Nth>() SEIRC_UNROLLED {
      if constexpr (Nth >= parts && tables.bands[Nth].part == Part)
        sum += factors.of_bands[Nth] * columns<Nth>(row, indices<Shape::span>);
    };
    (add.template operator()<Band>(), ...);
    return sum;
  }

  template <int Band, int... Place>
  SEIRC_INLINE static Vector columns(const double* row, Indices<Place...>) {
    if constexpr (tables.shuffles)
      return Vector::load(row).template shuffled<tables.bands[Band].from[Place]...>(
          Vector::load(row + Shape::width));
    constexpr int from = tables.bands[Band].from[0];
    return Vector::load(row + from * Shape::lanes);
  }

  // As a whole vector, which the step can load at once.
  template <int State>
  SEIRC_INLINE static void increase(double* dy, const Real& amount) {
    double* const block = dy + State / Shape::span * Shape::width;
    (Vector::load(block) + Shape::template alone<State>(amount)).store(block);
  }

  template <int State>
  SEIRC_INLINE static Real hazard(const Real* rates, const double* y) {
    static constexpr States tracers =
        P::where([](int state) { return Model::holder_of_links(state) == state && Model::traces(state); });
    Real linked{};
    unroll<tracers.size()>([&]<int Nth>() SEIRC_UNROLLED {
      constexpr int link = P::at(P::row_of(tracers[Nth]), P::columns.find(State));
      linked += Shape::read(y, link);
    });
    return rates[Model::trace_rate] * share(linked, Shape::read(y, State), 0);
  }

  alignas(64) Vector band_terms_[tables.band_terms.size()] = {};
  alignas(64) Real row_terms_[tables.row_terms.size()] = {};
};

}  // namespace seirc::SEIRC_ISA
