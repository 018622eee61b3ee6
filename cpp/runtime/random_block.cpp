#include "runtime/random_block.hpp"

namespace seirc {
namespace {

using Words [[gnu::vector_size(8 * RandomBlock::streams), gnu::aligned(8), gnu::may_alias]] = std::uint64_t;
using Doubles [[gnu::vector_size(8 * RandomBlock::streams), gnu::aligned(8), gnu::may_alias]] = double;

// As Random::bits, but for what is made of each vector of them.
template <class Number>
[[gnu::always_inline]] inline void generate(RandomBlock::State& state, std::span<Number> out) {
  Words* const words = reinterpret_cast<Words*>(&state);
  Words a = words[0], b = words[1], c = words[2], d = words[3];
  [[maybe_unused]] Doubles product = RandomBlock::first_factor + Doubles{};
  for (std::size_t index = 0; index < out.size(); index += RandomBlock::streams) {
    const Words sum = a + d, shifted = b << 17, bits = (sum << 23 | sum >> 41) + a;
    if constexpr (std::is_integral_v<Number>) {
      *reinterpret_cast<Words*>(&out[index]) = bits;
    } else {
      Doubles u = 2 - Doubles(bits >> 12 | std::bit_cast<std::uint64_t>(1.0));
      u *= Doubles{1, u[0], 1, u[2]};
      u *= Doubles{1, 1, u[1], u[1]};
      *reinterpret_cast<Doubles*>(&out[index]) = product * u;
      product *= u[3];
    }
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = d << 45 | d >> 19;
  }
  words[0] = a, words[1] = b, words[2] = c, words[3] = d;
}

#if defined(__x86_64__)
template <class Number>
[[gnu::target("avx2")]] void generate_wide(RandomBlock::State& state, std::span<Number> out) {
  generate(state, out);
}
#endif

template <class Number>
void generate_widest(RandomBlock::State& state, std::span<Number> out) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return generate_wide(state, out);
#endif
  generate(state, out);
}

}  // namespace

void RandomBlock::fill(std::span<std::uint64_t> out) { generate_widest(state_, out); }
void RandomBlock::fill_products(std::span<double> out) { generate_widest(state_, out); }

}  // namespace seirc
