// A form's equations: its flows, with infection and tracing spelt out as hazards, and its links as states.
#pragma once

#include "models/form.hpp"

namespace seirc {

// The links P[infector's state, infectee's state] follow the form's own states, row by row.
struct LinkMatrix {
  explicit LinkMatrix(const Form& form);

  std::vector<int> rows, columns;      // the state of each
  std::vector<int> row_of, column_of;  // for each state, or none
  int first, stride;                   // both in whole vectors of four

  std::int64_t end() const { return first + std::ssize(rows) * stride; }
  int at(int row, int column) const {
    return row == none || column == none ? none : first + row * stride + column;
  }
};

// The pair closure with its two ends apart, which is how groups take it: their links are many.
struct LinkSides {
  std::vector<int> rows;                         // the first state of each, as those that act alike share one
  std::vector<Flow> of_infectors, of_infectees;  // between rows, and between columns
  std::vector<Switch> joins[2], leaves[2];       // likewise

  // Each day, weight × y[infector] of the infector's group, times `at_risk` of the infectee's.
  struct Birth {
    int row, column, infector, weight, at_risk;
  };
  std::vector<Birth> births;

  // The result `hazard` gains rate × the share of those in a column's state whose infector is in `rows`.
  struct Pull {
    int hazard, column, rate;
    std::vector<int> rows;
  };
  std::vector<Pull> pulls;
};

struct Equations {
  // With groups, these are the equations of any one of them.
  Equations(const Form& source, bool in_groups);

  const bool grouped;
  Form form;  // with further sums and arithmetic; and, without groups, switches that move the links too
  LinkMatrix links;
  LinkSides sides;  // only with groups
  int zero = form.arithmetic.constant(0), unit = form.arithmetic.constant(1);
  int rt_reads = form.infections_per_case;  // or, with groups, the cases
  std::vector<Flow> flows;                  // a `rate` and a `driver` are results of the arithmetic
  std::vector<int> backward;                // the chances of tracing an infector, which must be 0

  int size() const { return grouped ? form.size() : int(links.end()); }

  // The live result for a new sum.
  int add_sum(Form::Sum terms);
  // What comes to a group from a result in every group.
  int mixed(Op op, int result) { return grouped ? form.arithmetic.add({op, result, result}) : result; }
};

// So many people a day, and the total that counts them.
struct Move {
  int from, to, total;
  double people;
};

// Adds those of one group, given its results and the places of its states. No rate counts as below zero.
template <class Result, class Place>
void add_moves(std::vector<Move>& moves, const Equations& equations, const double* y, const Result& result,
               const Place& place) {
  for (const auto& [from, to, rate, driver, total, per] : equations.flows)
    if (from != none && to != none && from < equations.form.size())
      moves.push_back({place(from), place(to), total == none ? none : place(total),
                       result(rate) * (driver == none ? 1 : greatest(result(driver), 0)) * y[place(per)]});
}

// The people who trace at one rate, as a sum, and that rate's factor.
struct Tracers {
  int rate, factor;
  std::vector<int> states;
};

// For each of the form's tracings.
std::vector<std::vector<Tracers>> tracers_of(const Form& form);

// The pair closure, P' = (G + T - U) P + P Gᵀ + new links. `strangers` are the moves in G that traces make.
void add_links(Equations& equations, const std::vector<Flow>& strangers);

// Gives one row to infectors whose links have the same future, such as all who are about to notify.
void lump_rows(LinkSides& sides);

}  // namespace seirc
