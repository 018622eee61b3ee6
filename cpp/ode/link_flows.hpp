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
  static constexpr int infector_moves = tables.infector_moves.size(),
                       infectee_moves = tables.infectee_moves.size();
  static constexpr int band_count = tables.bands.size();

 public:
  SEIRC_INLINE static void add(const Real* rates, const Real* drivers, const double* y, double* dy) {
    Real hazards[Model::traced_flows.size()];
    trace(rates, y, dy, hazards);
    const auto rate_of = [&](const LinkMove& move) SEIRC_UNROLLED {
      if (move.traced != none) return hazards[move.traced];
      return move.driver == none ? rates[move.rate] : rates[move.rate] * drivers[move.driver];
    };

    alignas(64) double bands[band_count * Shape::width] = {}, infected[row_length] = {};
#pragma GCC unroll 160
    for (int index = 0; index < infectee_moves; ++index) {
      const LinkMove& move = tables.infectee_moves[index];
      increase(bands, move.from, Real{} - rate_of(move));
      if (move.to != none)
        increase(bands, tables.band_of[index] * Shape::span + move.to % Shape::span, rate_of(move));
    }
    for (const Flow& flow : tables.infections)
      increase(infected, flow.to, rates[transmission] * rates[flow.rate] * Shape::read(y, flow.from));

    Real row_rates[infector_moves], exits[rows] = {};
#pragma GCC unroll 160
    for (int index = 0; index < infector_moves; ++index) {
      row_rates[index] = rate_of(tables.infector_moves[index]);
      exits[tables.infector_moves[index].from] -= row_rates[index];
    }

    const double* links = y + P::first * Shape::lanes;
    for (int row = 0; row < rows; ++row) {
      const double* own = links + row * row_length;
      Vector slope[parts] = {};
      add_multiple(slope, exits[row], own);
#pragma GCC unroll 96
      for (int index = 0; index < band_count; ++index)
        slope[tables.bands[index].part] += Vector::load(bands + index * Shape::width) *
                                           Vector::load(own + tables.bands[index].source * Shape::lanes);
      for (int index : tables.moves_into[row])
        add_multiple(slope, row_rates[index], links + tables.infector_moves[index].from * row_length);
      if (const int shield = tables.spreading_rate[row]; shield != none)
        add_multiple(slope, rates[shield] * Shape::read(y, P::rows[row]), infected);
#pragma GCC unroll 16
      for (int part = 0; part < parts; ++part) slope[part].store(dy + (own - y) + part * Shape::width);
    }
  }

 private:
  SEIRC_INLINE static void increase(double* data, int state, const Real& amount) {
    Shape::write(data, state, Shape::read(data, state) + amount);
  }

  SEIRC_INLINE static void add_multiple(Vector* slope, const Real& factor, const double* row) {
#pragma GCC unroll 16
    for (int part = 0; part < parts; ++part)
      slope[part] += Shape::spread(factor) * Vector::load(row + part * Shape::width);
  }

  // Works out T, and applies it to the compartments.
  SEIRC_INLINE static void trace(const Real* rates, const double* y, double* dy, Real* hazards) {
    static constexpr States tracers =
        P::where([](int state) { return Model::can_hold_links(state) && Model::traces(state); });
    unroll<Model::traced_flows.size()>([&]<int Index>() SEIRC_UNROLLED {
      constexpr Flow flow = Model::traced_flows[Index];
      Real linked{};
      unroll<tracers.size()>([&]<int Nth>() SEIRC_UNROLLED {
        constexpr int link = P::first + P::rows.find(tracers[Nth]) * P::stride + P::columns.find(flow.per);
        linked += Shape::read(y, link);
      });
      hazards[Index] = rates[Model::trace_rate] * share(linked, Shape::read(y, flow.per), 0);
      const Real moved = hazards[Index] * Shape::read(y, flow.from);
      increase(dy, flow.from, Real{} - moved);
      increase(dy, flow.to, moved);
      if constexpr (flow.total != none) increase(dy, flow.total, moved);
    });
  }
};

}  // namespace seirc::SEIRC_ISA
