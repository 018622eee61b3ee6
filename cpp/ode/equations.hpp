// A form's equations: its flows, with infection and tracing spelt out as hazards, and its links as states.
#pragma once

#include "ode/case_kinds.hpp"
#include "ode/hazard.hpp"

namespace seirc {

// The links P[infector's state, infectee's state] follow the form's own states, row by row. Once they are
// lumped, a row stands for all the states whose links have its future.
struct LinkMatrix {
  explicit LinkMatrix(const Form& form);

  std::vector<int> rows, columns;      // the state of each
  std::vector<int> row_of, column_of;  // for each state, or none
  int first, stride;                   // in whole vectors of eight, if there are any links

  std::int64_t end() const { return first + std::ssize(rows) * stride; }
  int at(int row, int column) const {
    return row == none || column == none ? none : first + row * stride + column;
  }
  std::vector<int> columns_among(const std::vector<int>& states) const;
};

// The pair closure with its two ends apart, which is how it is lumped, and how all but the lanes of a sweep
// take it.
struct LinkSides {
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
  LinkSides sides;
  int zero = form.arithmetic.constant(0), unit = form.arithmetic.constant(1);
  int rt_reads = form.infections_per_case;  // or, with groups, the cases
  std::vector<Flow> flows;                  // a `rate` and a `driver` are results of the arithmetic
  std::size_t link_flows = 0;               // the last so many, where there are no groups
  std::vector<CaseKind> case_kinds = case_kinds_of(form);
  std::vector<int> backward;  // the chances of tracing an infector, which must be 0

  int size() const { return grouped ? form.size() : int(links.end()); }

  std::span<const Flow> flows_of_people() const { return {flows.data(), flows.size() - link_flows}; }
  std::span<const Flow> flows_of_links() const { return std::span(flows).last(link_flows); }

  // The live result for a new sum.
  int add_sum(Form::Sum terms);
  // What comes to a group from a result in every group.
  int mixed(Op op, int result) { return grouped ? form.arithmetic.add({op, result, result}) : result; }
};

// Lists the flows of one group, given its results and the places of its states. No rate counts as below zero.
template <class Result, class Place>
void list_flows(Hazards& all, std::span<const Flow> flows, const Result& result, const Place& place) {
  const auto end = [&](int state) { return state == none ? none : place(state); };
  for (const auto& [from, to, rate, driver, total, per] : flows)
    all.add(end(from), end(to), end(total), place(per),
            result(rate) * (driver == none ? 1 : greatest(result(driver), 0)));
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
void lump_rows(LinkMatrix& links, LinkSides& sides);

}  // namespace seirc
