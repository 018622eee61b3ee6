#include "runtime/random.hpp"

#include <cmath>

namespace seirc {
namespace {

// The finaliser of SplitMix64: a bijection in which every input bit reaches every output bit.
std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

}  // namespace

Ziggurat::Ziggurat() {
  constexpr double tail_start = 7.69711747013104972;  // at which 256 layers end exactly at the top
  const double area = (tail_start + 1) * std::exp(-tail_start);
  edge[0] = tail_start + 1;
  edge[1] = tail_start;
  for (int layer = 1; layer + 1 < layers; ++layer)
    edge[layer + 1] = -std::log(std::exp(-edge[layer]) + area / edge[layer]);
  edge[layers] = 0;
  for (int layer = 0; layer <= layers; ++layer) height[layer] = std::exp(-edge[layer]);
  for (int layer = 0; layer < layers; ++layer) unit[layer] = edge[layer] * 0x1p-53;
}
const Ziggurat ziggurat;

Random::Random(const RandomKey& key, std::uint64_t run, std::uint64_t purpose) {
  const auto word = [&](int index) {
    return scramble(scramble(key[index] + scramble(run)) + 4 * purpose + index);
  };
  a_ = word(0);
  b_ = word(1);
  c_ = word(2);
  d_ = word(3);
}

bool Random::under_curve(int layer, double x, double height) {
  return ziggurat.height[layer] + height * (ziggurat.height[layer + 1] - ziggurat.height[layer]) <
         std::exp(-x);
}

// Marsaglia's polar method.
double Random::normal() {
  for (;;) {
    const double x = 2 * uniform() - 1, y = 2 * uniform() - 1, square = x * x + y * y;
    if (square > 0 && square < 1) return x * std::sqrt(-2 * std::log(square) / square);
  }
}

// Marsaglia and Tsang's method, for a shape of at least 1.
double Random::gamma(double shape) {
  const double d = shape - 1.0 / 3, c = 1 / std::sqrt(9 * d);
  for (;;) {
    const double x = normal(), step = c * x;
    if (step <= -1) continue;
    const double growth = step * (3 + step * (3 + step));  // (1 + step)³ - 1, without the cancellation
    if (-exponential() < x * x / 2 + d * (3 * std::log1p(step) - growth)) return d * (1 + growth);
  }
}

// Counts the uniform numbers below `chance` by drawing their median, which has a beta distribution, and
// going on with the half that is still in doubt.
std::int64_t Random::binomial(std::int64_t trials, double chance) {
  std::int64_t successes = 0;
  while (trials > 32) {
    const std::int64_t rank = (trials + 1) / 2;
    const double below = gamma(double(rank)), median = below / (below + gamma(double(trials + 1 - rank)));
    if (median < chance) {
      successes += rank;
      trials -= rank;
      chance = (chance - median) / (1 - median);
    } else {
      trials = rank - 1;
      chance /= median;
    }
  }
  for (; trials > 0; --trials) successes += uniform() < chance;
  return successes;
}

}  // namespace seirc
