#include "runtime/random_block.hpp"

namespace seirc {
namespace {

using Words [[gnu::vector_size(8 * RandomBlock::streams), gnu::aligned(8), gnu::may_alias]] = std::uint64_t;

// As Random::bits.
[[gnu::always_inline]] inline void generate(RandomBlock::State& state, std::span<std::uint64_t> out) {
  Words* const words = reinterpret_cast<Words*>(&state);
  Words a = words[0], b = words[1], c = words[2], d = words[3];
  for (std::size_t index = 0; index < out.size(); index += RandomBlock::streams) {
    const Words sum = a + d, shifted = b << 17;
    *reinterpret_cast<Words*>(&out[index]) = (sum << 23 | sum >> 41) + a;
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
[[gnu::target("avx2")]] void generate_wide(RandomBlock::State& state, std::span<std::uint64_t> out) {
  generate(state, out);
}
#endif

}  // namespace

void RandomBlock::fill(std::span<std::uint64_t> out) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return generate_wide(state_, out);
#endif
  generate(state_, out);
}

}  // namespace seirc
