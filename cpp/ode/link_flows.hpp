// The pair closure, P' = (G + T) P + P Gᵀ + new links, for any model that declares links.
// The two sides are applied one after the other, so the work grows with P, not with its square.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/shape.hpp"

namespace seirc::SEIRC_ISA {

template <class Model, class Shape, bool Counting>
class LinkFlows {
  using Real = typename Shape::Real;
  using Vector = typename Shape::Vector;
  using P = LinkShape<Model>;
  static constexpr int rows = P::rows.size(), columns = P::columns.size();
  static constexpr int vectors_in_row = P::stride / Shape::span;

  // A move of one end of a link, between rows or between columns. Without a `to` it ends the link.
  struct Move {
    int from = none, to = none, rate = none, driver = none;
    int traced = none;  // for the part of T: which of the traced flows
  };
  using Moves = List<Move, 160>;

  static constexpr Moves moves_among(const States& side, bool infector) {
    Moves moves;
    for (const Flow& flow : Model::flows)
      if (side.find(flow.from) != none) {
        const int to = infector && Model::ends_links(flow) ? none : side.find(flow.to);
        moves.add({side.find(flow.from), to, flow.rate, flow.driver});
      }
    // An infectee can be traced only by the infector on this very link, so T acts on infectors alone.
    for (int index = 0; infector && index < Model::traced_flows.size(); ++index)
      if (const Flow& flow = Model::traced_flows[index]; side.find(flow.from) != none)
        moves.add({.from = side.find(flow.from), .to = side.find(flow.to), .traced = index});
    return moves;
  }
  static constexpr Moves row_moves = moves_among(P::rows, true), column_moves = moves_among(P::columns, false);

 public:
  SEIRC_INLINE static void add(const Real* rates, const Real* drivers, const double* y, double* dy) {
    Real hazards[Model::traced_flows.size()];
    trace(rates, y, dy, hazards);
    const auto rate_of = [&]<Move move>() SEIRC_UNROLLED {
      if constexpr (move.traced != none) {
        return hazards[move.traced];
      } else if constexpr (move.driver != none) {
        return rates[move.rate] * drivers[move.driver];
      } else {
        return rates[move.rate];
      }
    };

    alignas(64) double column_exit[P::stride * Shape::lanes] = {}, infected[P::stride * Shape::lanes] = {};
    Real column_rates[column_moves.size()];
    unroll<column_moves.size()>([&]<int Index>() SEIRC_UNROLLED {
      constexpr Move move = column_moves[Index];
      column_rates[Index] = rate_of.template operator()<move>();
      increase(column_exit, move.from, column_rates[Index]);
    });
    unroll<Model::flows.size()>([&]<int Index>() SEIRC_UNROLLED {
      constexpr Flow flow = Model::flows[Index];
      if constexpr (constexpr int column = P::columns.find(flow.to); flow.driver == force && column != none)
        increase(infected, column, rates[transmission] * rates[flow.rate] * Shape::read(y, flow.from));
    });

    const double* links = y + P::first * Shape::lanes;
    double* slopes = dy + P::first * Shape::lanes;
    unroll<rows>([&]<int Row>() SEIRC_UNROLLED {
      Real exit{};
      unroll<count_moves(&Move::from, Row)>([&]<int Nth>() SEIRC_UNROLLED {
        exit += rate_of.template operator()<nth_move(&Move::from, Row, Nth)>();
      });
      for (int part = 0; part < vectors_in_row; ++part) {
        const auto piece = [part](const double* matrix, int row) SEIRC_UNROLLED {
          return Vector::load(matrix + (row * vectors_in_row + part) * Shape::width);
        };
        Vector slope = (Shape::spread(Real{} - exit) - piece(column_exit, 0)) * piece(links, Row);
        unroll<count_moves(&Move::to, Row)>([&]<int Nth>() SEIRC_UNROLLED {
          constexpr Move move = nth_move(&Move::to, Row, Nth);
          slope += Shape::spread(rate_of.template operator()<move>()) * piece(links, move.from);
        });
        if constexpr (constexpr int shield = spreading_rate(P::rows[Row]); shield != none)
          slope += Shape::spread(rates[shield] * Shape::read(y, P::rows[Row])) * piece(infected, 0);
        slope.store(slopes + (Row * vectors_in_row + part) * Shape::width);
      }
    });
    for (int row = 0; row < rows; ++row) {
      const int offset = row * P::stride * Shape::lanes;
      move_infectees(column_rates, links + offset, slopes + offset);
    }
  }

 private:
  SEIRC_INLINE static void increase(double* data, int state, const Real& amount) {
    Shape::write(data, state, Shape::read(data, state) + amount);
  }

  // Works out T, and applies it to the compartments.
  SEIRC_INLINE static void trace(const Real* rates, const double* y, double* dy, Real* hazards) {
    unroll<Model::traced_flows.size()>([&]<int Index>() SEIRC_UNROLLED {
      constexpr Flow flow = Model::traced_flows[Index];
      constexpr int column = P::columns.find(flow.per);
      Real linked{};
      unroll<rows>([&]<int Row>() SEIRC_UNROLLED {
        if constexpr (Model::traces(P::rows[Row])) linked += Shape::read(y, P::first + Row * P::stride + column);
      });
      hazards[Index] = rates[Model::trace_rate] * share(linked, Shape::read(y, flow.per), 0);
      const Real moved = hazards[Index] * Shape::read(y, flow.from);
      increase(dy, flow.from, Real{} - moved);
      increase(dy, flow.to, moved);
      if constexpr (Counting && flow.total != none) increase(dy, flow.total, moved);
    });
  }

  SEIRC_INLINE static void move_infectees(const Real* rates, const double* __restrict links, double* __restrict slopes) {
    unroll<column_moves.size()>([&]<int Index>() SEIRC_UNROLLED {
      if constexpr (constexpr Move move = column_moves[Index]; move.to != none)
        increase(slopes, move.to, rates[Index] * Shape::read(links, move.from));
    });
  }

  static constexpr int count_moves(int Move::* end, int row) {
    int count = 0;
    for (const Move& move : row_moves) count += move.*end == row;
    return count;
  }
  static constexpr Move nth_move(int Move::* end, int row, int nth) {
    for (const Move& move : row_moves)
      if (move.*end == row && nth-- == 0) return move;
    return {};
  }
  static constexpr int spreading_rate(int state) {
    for (const Term& term : Model::terms)
      if (term.sum == spreading && term.state == state) return term.rate;
    return none;
  }
};

}  // namespace seirc::SEIRC_ISA
