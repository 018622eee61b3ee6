// The C++ tests exist to run under sanitizers, so their harness is only a list of functions.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace seirc::tests {

inline std::vector<std::pair<const char*, void (*)()>> all;

inline void check(bool holds, const char* claim, const char* file, int line) {
  if (!holds) throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": " + claim);
}

}  // namespace seirc::tests

#define CHECK(...) ::seirc::tests::check((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
#define TEST(name)                                                                      \
  static void name();                                                                   \
  static const bool name##_listed = (::seirc::tests::all.emplace_back(#name, name), 1); \
  static void name()
