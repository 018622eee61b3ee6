// The largest eigenvalue of a matrix with no negative entry, which is real, by Arnoldi's method.
#pragma once

#include <functional>
#include <vector>

namespace seirc {

using LinearMap = std::function<void(const std::vector<double>& given, std::vector<double>& product)>;

// `vector` starts above 0 everywhere, and ends as the eigenvector, with a sum of 1. Returns NaN if the
// residual does not come within `tolerance` of the size of the matrix.
double dominant_eigenvalue(const LinearMap& times, std::vector<double>& vector, double tolerance);

}  // namespace seirc
