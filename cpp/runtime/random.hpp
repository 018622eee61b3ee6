// Random streams. Every sampler is our own, because the standard library's differ between compilers.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace seirc {

using RandomKey = std::array<std::uint64_t, 4>;

// Scales a uniform 64-bit number to [0, limit). The bits that it leaves are again uniform.
inline std::uint64_t take_below(std::uint64_t& bits, std::uint64_t limit) {
  __extension__ const auto product = static_cast<unsigned __int128>(bits) * limit;
  bits = std::uint64_t(product);
  return std::uint64_t(product >> 64);
}

// Layers of equal area under exp(-x), for the ziggurat method of Marsaglia and Tsang (2000).
struct Ziggurat {
  static constexpr int layers = 256;
  Ziggurat();
  double edge[layers + 1];    // decreasing to 0; the base layer's is widened to hold the tail
  double height[layers + 1];  // exp(-edge)
  double unit[layers];        // edge / 2^53
};
extern const Ziggurat ziggurat;

// The xoshiro256++ generator of Blackman and Vigna (2021).
class Random {
 public:
  // Each pair of run and purpose has a stream of its own.
  Random(const RandomKey& key, std::uint64_t run, std::uint64_t purpose);

  std::uint64_t bits() {
    const std::uint64_t result = std::rotl(a_ + d_, 23) + a_, shifted = b_ << 17;
    c_ ^= a_;
    d_ ^= b_;
    b_ ^= c_;
    a_ ^= d_;
    c_ ^= shifted;
    d_ = std::rotl(d_, 45);
    return result;
  }

  double uniform() { return double(std::int64_t(bits() >> 11)) * 0x1p-53; }

  std::uint64_t below(std::uint64_t limit) {
    std::uint64_t drawn = bits();
    return take_below(drawn, limit);
  }

  double exponential() {
    for (double tail = -0.0;;) {
      const std::uint64_t drawn = bits();
      const int layer = drawn % Ziggurat::layers;
      const double x = double(std::int64_t(drawn >> 11)) * ziggurat.unit[layer];
      if (x < ziggurat.edge[layer + 1]) [[likely]]
        return tail + x;
      if (layer == 0) {
        tail += ziggurat.edge[1];  // the tail is the same distribution, further on
      } else if (under_curve(layer, x, uniform())) {
        return tail + x;
      }
    }
  }

  std::int64_t binomial(std::int64_t trials, double chance);
  double gamma(double shape);

 private:
  static bool under_curve(int layer, double x, double height);
  double normal();

  std::uint64_t a_, b_, c_, d_;
};

}  // namespace seirc
