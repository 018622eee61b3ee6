// The moves of a link's two ends, worked out at compile time from a model's flows.
#pragma once

#include <algorithm>

#include "models/links.hpp"
#include "ode/hazard.hpp"

namespace seirc {

// Between rows or between columns of P. Without a `to` it ends the link.
struct LinkMove {
  int from = none, to = none, rate = none, driver = none;
  int traced = none;               // for the part of T: which of the traced flows
  int taken = none, given = none;  // the coefficients that it lowers, and raises

  constexpr bool is_live() const { return driver != none || traced != none; }
};

template <class Model, int Span>
struct LinkTables {
  using P = LinkShape<Model>;
  static constexpr int rows = P::rows.size(), parts = P::stride / Span;
  static_assert(P::stride % Span == 0);

  // A row of two vectors stays in registers, where one instruction puts it in any order.
  static constexpr bool shuffles = Span == 8 && parts == 2;

  // slope[row][part] += coefficient × P[row][from]. Unless the row is shuffled, those columns are a run.
  // Band k of the first `parts` is the diagonal of part k.
  struct Band {
    int part = 0, from[Span] = {};
  };
  List<Band, 96> bands;

  // A band's coefficient adds up a vector for each driver.
  struct BandTerm {
    int band = 0, driver = none;
    constexpr bool operator==(const BandTerm&) const = default;
  };
  List<BandTerm, 160> band_terms;

  // slope[to] += coefficient × P[from], of whole rows. The first `rows` are the diagonal.
  List<Switch, 160> row_terms;
  List<int, 12> terms_of[rows];

  List<LinkMove, 160> infector_moves, infectee_moves;
  List<Term, 16> spreaders;  // with `sum` as a row
  List<Flow, 8> infections;  // with `to` as a column

  constexpr LinkTables() {
    for (int part = 0; part < parts; ++part) bands.add(run_from(part * Span, part));
    for (int row = 0; row < rows; ++row) row_term(row, row);
    for (const Flow& flow : Model::flows) {
      move_infector({flow.from, Model::ends_links(flow) ? none : flow.to, flow.rate, flow.driver});
      move_infectee({P::columns.find(flow.from), P::columns.find(flow.to), flow.rate, flow.driver});
      if (flow.driver == force && P::columns.find(flow.to) != none)
        infections.add({flow.from, P::columns.find(flow.to), flow.rate});
    }
    // An infectee can be traced only by the infector on this very link, so T acts on infectors alone.
    for (int index = 0; const Flow& flow : Model::traced_flows)
      move_infector({.from = flow.from, .to = flow.to, .traced = index++});
    for (const Term& term : Model::terms)
      if (term.sum == spreading && P::row_of(term.state) != none)
        spreaders.add({P::row_of(term.state), term.state, term.rate});
  }

  constexpr bool is_live(int row_term) const {
    return std::ranges::any_of(infector_moves, [&](const LinkMove& move) {
      return move.is_live() && (move.taken == row_term || move.given == row_term);
    });
  }

  constexpr bool gains_links(int row, int part) const {
    return std::ranges::count(spreaders, row, &Term::sum) &&
           std::ranges::any_of(infections, [&](const Flow& flow) { return flow.to / Span == part; });
  }

  void list(const double* rates, const double* drivers, const double* traced, const double* y,
            Hazards& all) const {
    const auto rate_of = [&](const LinkMove& move) {
      return move.traced != none ? traced[move.traced]
                                 : rates[move.rate] * (move.driver == none ? 1 : drivers[move.driver]);
    };
    const auto add = [&](int from, int to, double rate) { all.add(from, to, none, from, rate); };
    for (const LinkMove& move : infector_moves)
      for (int column = 0; column < P::columns.size(); ++column)
        add(P::at(move.from, column), P::at(move.to, column), rate_of(move));
    for (const LinkMove& move : infectee_moves)
      for (int row = 0; row < rows; ++row) add(P::at(row, move.from), P::at(row, move.to), rate_of(move));
    for (const auto& [row, state, shield] : spreaders)
      for (const Flow& flow : infections)
        all.add(none, P::at(row, flow.to), none, state,
                rates[transmission] * rates[shield] * rates[flow.rate] * y[flow.from]);
  }

 private:
  // The holder speaks for all who share its row.
  constexpr void move_infector(LinkMove move) {
    move.from = P::rows.find(move.from), move.to = P::row_of(move.to);
    if (move.from == none || move.from == move.to) return;
    move.taken = move.from;
    if (move.to != none) move.given = row_term(move.from, move.to);
    infector_moves.add(move);
  }

  constexpr void move_infectee(LinkMove move) {
    if (move.from == none) return;
    move.taken = place_in(band_terms, {move.from / Span, move.driver});
    if (move.to != none) move.given = place_in(band_terms, {band_for(move), move.driver});
    infectee_moves.add(move);
  }

  constexpr int row_term(int from, int to) {
    const int term = place_in(row_terms, {from, to});
    place_in(terms_of[to], term);
    return term;
  }

  constexpr int band_for(const LinkMove& move) {
    const int part = move.to / Span, place = move.to % Span;
    for (int index = parts; index < bands.size(); ++index)
      if (int& from = bands[index].from[place];
          bands[index].part == part && (from == move.from || (shuffles && from == move.to)))
        return from = move.from, index;
    Band band = run_from(shuffles ? part * Span : move.from - place, part);
    band.from[place] = move.from;
    bands.add(band);
    return bands.size() - 1;
  }

  static constexpr Band run_from(int column, int part) {
    Band band{part};
    for (int& from : band.from) from = column++;
    return band;
  }

  template <class Item, int Capacity>
  static constexpr int place_in(List<Item, Capacity>& list, const Item& item) {
    if (list.find(item) == none) list.add(item);
    return list.find(item);
  }
};

template <class Model, int Span>
inline constexpr LinkTables<Model, Span> link_tables_of{};

}  // namespace seirc
