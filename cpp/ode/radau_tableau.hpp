// The Radau IIA method of four stages and order 7, after Hairer and Wanner, Solving Ordinary Differential
// Equations II (1996), sections IV.5 and IV.8. Over a step the state changes by a quartic whose slope is
// right at each node.
#pragma once

#include <utility>

#include "ode/tableau.hpp"

namespace seirc::radau {

using Four = std::array<double, 4>;
using Matrix = std::array<Four, 4>;  // by column

constexpr Four times(const Matrix& matrix, const Four& vector) {
  Four sum{};
  for (int column = 0; column < 4; ++column)
    for (int row = 0; row < 4; ++row) sum[row] += matrix[column][row] * vector[column];
  return sum;
}

constexpr Matrix times(const Matrix& left, Matrix right) {
  for (Four& column : right) column = times(left, column);
  return right;
}

constexpr Matrix inverse(Matrix matrix) {
  Matrix result{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
  for (int pivot = 0; pivot < 4; ++pivot)
    for (int column : {pivot, (pivot + 1) % 4, (pivot + 2) % 4, (pivot + 3) % 4}) {
      const double factor = matrix[column][pivot];
      for (Matrix* each : {&matrix, &result})
        for (int row = 0; row < 4; ++row) {
          double& entry = (*each)[column][row];
          entry = column == pivot ? entry / factor : entry - factor * (*each)[pivot][row];
        }
    }
  return result;
}

inline constexpr Four nodes{0.08858795951270394, 0.4094668644407347, 0.787659461760847, 1};

// Newton's equations fall apart into two complex ones, for the quartic's weight in each of two modes. Four
// numbers are the real and imaginary parts of the first, and then of the second.
inline constexpr Four eigenvalues{4.787193103128466, 1.5674764168952082, 3.212806896871534,
                                  4.773087433276642};
inline constexpr Matrix modes_to_powers{
    {{-0.29366705117324005, 2.1622054863468976, -4.230602922302541, 3.3620644871288836},
     {0.6581145494730138, -3.45949759106465, 6.512127950605467, -3.7107449090138305},
     {1.599789500152832, -11.46832793532649, 18.924480473322948, -8.055942038149292},
     {-0.5195460260276408, -0.4961998991444766, 7.324125309648518, -6.3083793844764005}}};

inline constexpr Matrix modes_to_nodes = [] {
  Matrix powers{nodes};
  for (int power = 1; power < 4; ++power)
    for (int node = 0; node < 4; ++node) powers[power][node] = powers[power - 1][node] * nodes[node];
  return times(powers, modes_to_powers);
}();
inline constexpr Matrix nodes_to_modes = inverse(modes_to_nodes), powers_to_modes = inverse(modes_to_powers);

// From the modes of one step to those of the same quartic over the next, which is `ratio` times as long.
constexpr Matrix carried_on(double ratio) {
  Matrix shift{{{1, 0, 0, 0}, {2, 1, 0, 0}, {3, 3, 1, 0}, {4, 6, 4, 1}}};
  for (Four& column : shift)
    for (double scale = 1; double& entry : column) entry *= scale *= ratio;
  return times(powers_to_modes, times(shift, modes_to_powers));
}

// The quartic is furthest from the solution between the nodes, by about 0.04 h × the jump in its slope at the
// start of the step. That is counted five times over, so that a tolerance buys what it does with the explicit
// pair, whose estimate is far above its true error.
inline constexpr double error_of_jump = 5 * 0.04;

// The explicit pair's dense output is exact for a quartic, if given its slopes at that pair's nodes. So a
// step of either method is read in one way. These are h × the slopes at its stages 0, 1, 2 and 3, and then 4,
// 5 and 6.
inline constexpr std::array<Matrix, 2> modes_to_stages = [] {
  std::array<Matrix, 2> powers{};
  for (int stage = 0; stage < tableau::stages; ++stage) {
    double node = 0, raised = 1;
    for (int before = 0; before < stage; ++before) node += tableau::a[stage - 1][before];
    for (int power = 0; power < 4; ++power, raised *= node)
      powers[stage / 4][power][stage % 4] = (power + 1) * raised;
  }
  return std::array{times(powers[0], modes_to_powers), times(powers[1], modes_to_powers)};
}();

// A change to those slopes that leaves the dense output alone, and adds 1 to that pair's estimate of the
// error.
inline constexpr std::array<Four, 2> error_to_stages = [] {
  Matrix effects{};
  for (int stage = 2; stage < 6; ++stage)
    effects[stage - 2] = {tableau::dense[stage][1], tableau::dense[stage][2], tableau::dense[stage][3],
                          tableau::error[stage]};
  const Four change = inverse(effects)[3];
  return std::array<Four, 2>{{{0, 0, change[0], change[1]}, {change[2], change[3], 0, 0}}};
}();

}  // namespace seirc::radau
