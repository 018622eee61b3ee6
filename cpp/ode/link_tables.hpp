// The moves of a link's two ends, worked out at compile time from a model's flows.
#pragma once

#include "models/links.hpp"

namespace seirc {

// Between rows or between columns of P. Without a `to` it ends the link.
struct LinkMove {
  int from = none, to = none, rate = none, driver = none;
  int traced = none;  // for the part of T: which of the traced flows
};

// slope[part] += coefficient × P[row][source, source + Span)
struct Band {
  int part = 0, source = 0;
  constexpr bool operator==(const Band&) const = default;
};

template <class Model, int Span>
struct LinkTables {
  using P = LinkShape<Model>;
  static constexpr int rows = P::rows.size(), parts = P::stride / Span;

  List<LinkMove, 160> infector_moves, infectee_moves;
  List<int, 8> moves_into[rows];  // indices into infector_moves
  int spreading_rate[rows] = {};  // or none
  List<Flow, 8> infections;       // with `to` as a column

  // An infectee's moves that shift by one distance into one vector share a band. Band k of the first
  // `parts` is the diagonal of part k.
  List<Band, 96> bands;
  int band_of[160] = {};

  constexpr LinkTables() {
    for (const Flow& flow : Model::flows) {
      if (const int row = P::rows.find(flow.from); row != none)
        infector_moves.add(
            {row, Model::ends_links(flow) ? none : P::rows.find(flow.to), flow.rate, flow.driver});
      const int from = P::columns.find(flow.from), to = P::columns.find(flow.to);
      if (from != none) infectee_moves.add({from, to, flow.rate, flow.driver});
      if (flow.driver == force && to != none) infections.add({flow.from, to, flow.rate});
    }
    // An infectee can be traced only by the infector on this very link, so T acts on infectors alone.
    for (int index = 0; index < Model::traced_flows.size(); ++index)
      if (const Flow& flow = Model::traced_flows[index]; P::rows.find(flow.from) != none)
        infector_moves.add({.from = P::rows.find(flow.from), .to = P::rows.find(flow.to), .traced = index});

    for (int index = 0; index < infector_moves.size(); ++index)
      if (infector_moves[index].to != none) moves_into[infector_moves[index].to].add(index);
    for (int& rate : spreading_rate) rate = none;
    for (const Term& term : Model::terms)
      if (term.sum == spreading && P::rows.find(term.state) != none)
        spreading_rate[P::rows.find(term.state)] = term.rate;

    for (int part = 0; part < parts; ++part) bands.add({part, part * Span});
    for (int index = 0; index < infectee_moves.size(); ++index)
      if (const LinkMove& move = infectee_moves[index]; move.to != none) {
        const Band band{move.to / Span, move.from - move.to % Span};
        if (bands.find(band) == none) bands.add(band);
        band_of[index] = bands.find(band);
      }
  }
};

template <class Model, int Span>
inline constexpr LinkTables<Model, Span> link_tables_of{};

}  // namespace seirc
