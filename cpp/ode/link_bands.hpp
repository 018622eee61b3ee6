// A form's pair closure as products of whole rows and bands of columns: at run time, what link_tables.hpp
// does at compile time.
#pragma once

#include "ode/equations.hpp"

namespace seirc {

struct LinkBands {
  LinkBands() = default;
  LinkBands(const Equations& equations, int width);

  // slopes[row][part] += coefficient × P[row][source, source + width), in every row. A part's first is its
  // diagonal.
  std::vector<int> sources, first_of_part;

  // slopes[row] += coefficient × the row that starts at P[source], for each of a row's sources. The
  // coefficients of the diagonal come before those of these.
  std::vector<int> source_rows, first_of_row;

  // A coefficient of the bands, or of the rows, gains ± rate in one place. With a driver, that goes into a
  // term.
  struct Part {
    int number, rate;
    double sign;
  };
  // The coefficient `target` gains driver × the coefficient `term`.
  struct Driven {
    int target, term, driver;
  };
  struct Side {
    int targets = 0;  // the terms come after them
    std::vector<Part> parts;
    std::vector<Driven> driven;
  } of_infectees, of_infectors;

  // slopes[row] += weight × y[infector] × a row of those at risk.
  struct Birth {
    int row, infector, weight, at_risk;
  };
  std::vector<Birth> births;
  std::vector<std::vector<std::pair<int, int>>> at_risk;  // each as its columns, and their results
};

}  // namespace seirc
