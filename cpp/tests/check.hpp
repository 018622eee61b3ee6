// The C++ tests exist to run under sanitizers, so their harness is only a list of functions.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace seirc::tests {

inline std::vector<std::pair<const char*, void (*)()>> all;

inline void check(bool holds, const char* claim, const char* file, int line) {
  if (!holds) throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": " + claim);
}

inline bool plausible(double seen, double trials, double chance) {
  return std::abs(seen - trials * chance) <= 4.5 * std::sqrt(trials * chance * (1 - chance)) + 2;
}

// Whether `draw()` has the binomial's mass function.
template <class Draw>
bool is_binomial(int trials, double chance, const Draw& draw) {
  constexpr int draws = 100'000;
  std::vector<int> seen(trials + 1);
  for (int left = draws; left > 0; --left) ++seen.at(draw());
  for (int k = 0; k <= trials; ++k) {
    const double ways = std::lgamma(trials + 1) - std::lgamma(k + 1) - std::lgamma(trials - k + 1);
    if (!plausible(seen[k], draws,
                   std::exp(ways + k * std::log(chance) + (trials - k) * std::log1p(-chance))))
      return false;
  }
  return true;
}

}  // namespace seirc::tests

#define CHECK(...) ::seirc::tests::check((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
#define TEST(name)                                                                      \
  static void name();                                                                   \
  static const bool name##_listed = (::seirc::tests::all.emplace_back(#name, name), 1); \
  static void name()
