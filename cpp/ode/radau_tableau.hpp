// The Radau IIA method of four stages and order 7, after Hairer and Wanner, Solving Ordinary Differential
// Equations II (1996), sections IV.5 and IV.8. Over a step the state changes by a quartic whose slope is
// right at each node.
#pragma once

#include <array>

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

// From the modes to h × the slopes at the start and at the end, and the factor on x⁴.
inline constexpr Matrix modes_to_curve =
    times({{{1, 1, 0, 0}, {0, 2, 0, 0}, {0, 3, 0, 0}, {0, 4, 1, 0}}}, modes_to_powers);

}  // namespace seirc::radau
