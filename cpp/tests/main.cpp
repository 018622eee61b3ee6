#include <cstdio>

#include "tests/check.hpp"

int main() {
  int failures = 0;
  for (const auto& [name, test] : seirc::tests::all) {
    try {
      test();
      std::printf("ok    %s\n", name);
    } catch (const std::exception& error) {
      std::printf("FAIL  %s: %s\n", name, error.what());
      ++failures;
    }
  }
  return failures > 0 || seirc::tests::all.empty();
}
