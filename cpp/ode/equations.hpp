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

struct Equations {
  explicit Equations(const Form& source);

  Form form;  // with further sums and arithmetic, and switches that move the links too
  LinkMatrix links;
  int zero = form.arithmetic.constant(0);
  std::vector<Flow> flows;    // a `rate` and a `driver` are results of the arithmetic
  std::vector<int> backward;  // the chances of tracing an infector, which must be 0

  int size() const { return int(links.end()); }

  // The live result for a new sum.
  int add_sum(Form::Sum terms);
};

// The people who trace at one rate, as a sum, and that rate's factor.
struct Tracers {
  int rate, factor;
  std::vector<int> states;
};

// For each of the form's tracings.
std::vector<std::vector<Tracers>> tracers_of(const Form& form);

// The pair closure, P' = (G + T - U) P + P Gᵀ + new links. `strangers` are the moves in G that traces make.
void add_links(Equations& equations, const std::vector<Flow>& strangers);

}  // namespace seirc
