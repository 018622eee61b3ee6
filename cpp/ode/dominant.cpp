#include "ode/dominant.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace seirc {
namespace {

using Numbers = std::vector<double>;
constexpr std::size_t most_vectors = 40;
constexpr int most_restarts = 500;

double dot(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void add_multiple(Numbers& sum, double factor, const Numbers& part) {
  for (std::size_t index = 0; index < sum.size(); ++index) sum[index] += factor * part[index];
}

void divide(Numbers& numbers, double by) {
  for (double& number : numbers) number /= by;
}

// The rightmost real eigenvalue of a Hessenberg matrix, given by its columns, and its vector. Hyman's
// recurrence gives the characteristic polynomial and its slope, down which Newton's method comes from the
// right.
double rightmost(const std::vector<Numbers>& columns, Numbers& vector) {
  const int size = int(columns.size());
  double value = 0;
  for (const Numbers& column : columns)
    value = std::max(value, std::accumulate(column.begin(), column.end(), 0.0,
                                            [](double sum, double entry) { return sum + std::abs(entry); }));
  Numbers slopes(size);
  vector.assign(size, 1);
  for (int round = 0; round < 50 * size; ++round) {
    double rest = 0, rest_slope = 0;
    for (int row = size - 1; row >= 0; --row) {
      rest = value * vector[row], rest_slope = vector[row] + value * slopes[row];
      for (int column = row; column < size; ++column)
        rest -= columns[column][row] * vector[column], rest_slope -= columns[column][row] * slopes[column];
      if (row == 0) break;
      vector[row - 1] = rest / columns[row - 1][row], slopes[row - 1] = rest_slope / columns[row - 1][row];
    }
    if (!(std::abs(rest) > 1e-15 * std::abs(value * rest_slope))) break;
    value -= rest / rest_slope;
  }
  divide(vector, std::sqrt(dot(vector, vector)));
  return value;
}

}  // namespace

// The last restart takes one product, of a vector with no negative entry. So the answer also holds for a map
// that is linear only along each such vector.
double dominant_eigenvalue(const LinearMap& times, Numbers& vector, double tolerance) {
  Numbers product, weights;
  double size = 0;  // of the largest product so far
  for (int restart = 0; restart < most_restarts; ++restart) {
    divide(vector, std::sqrt(dot(vector, vector)));
    std::vector<Numbers> basis{vector}, columns;
    double value = 0;
    bool has_settled = false;
    while (true) {
      times(basis.back(), product);
      size = std::max(size, std::sqrt(dot(product, product)));
      Numbers& column = columns.emplace_back(basis.size() + 1);
      for (int pass = 0; pass < 2; ++pass)  // the second takes out what rounding left
        for (std::size_t row = 0; row < basis.size(); ++row) {
          const double overlap = dot(basis[row], product);
          column[row] += overlap;
          add_multiple(product, -overlap, basis[row]);
        }
      column.back() = std::sqrt(dot(product, product));
      value = rightmost(columns, weights);
      const double residual = column.back() * std::abs(weights.back());
      has_settled = !(residual > tolerance * size / (basis.size() == 1 ? 1 : 4));
      if (has_settled || basis.size() == std::min(most_vectors, vector.size())) break;
      divide(product, column.back());
      basis.push_back(product);
    }
    std::ranges::fill(vector, 0);
    for (std::size_t nth = 0; nth < basis.size(); ++nth) add_multiple(vector, weights[nth], basis[nth]);
    for (double& entry : vector) entry = std::abs(entry);
    divide(vector, std::accumulate(vector.begin(), vector.end(), 0.0));
    if (has_settled && basis.size() == 1) return value;
  }
  return std::numeric_limits<double>::quiet_NaN();
}

}  // namespace seirc
