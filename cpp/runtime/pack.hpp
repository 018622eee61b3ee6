// A vector of doubles. Compiled once per instruction set: see ode/kernels.inc.
#pragma once

namespace seirc::SEIRC_ISA {

// Named through a template of their own, because GCC ignores these attributes within the one that has them.
template <int Width>
struct VectorTypes {
  typedef double Vector __attribute__((vector_size(8 * Width)));
  typedef double Loose __attribute__((vector_size(8 * Width), aligned(8), may_alias));  // at any address
  typedef long long Bits __attribute__((vector_size(8 * Width)));
};

// A struct, not the bare vector type, so that model code compiled for the baseline can name it.
template <int Width>
struct Pack {
  using Vector = typename VectorTypes<Width>::Vector;
  using Loose = typename VectorTypes<Width>::Loose;
  using Bits = typename VectorTypes<Width>::Bits;
  Vector v;

  static Pack load(const double* from) { return {*reinterpret_cast<const Loose*>(from)}; }
  static Pack all(double value) { return {value - Vector{}}; }
  template <int Place>
  static Pack unit() {
    return []<int... Each>(std::integer_sequence<int, Each...>) __attribute__((always_inline)) {
      return Pack{Vector{double(Each == Place)...}};
    }(std::make_integer_sequence<int, Width>{});
  }
  void store(double* to) const { *reinterpret_cast<Loose*>(to) = v; }
  double operator[](int lane) const { return v[lane]; }

  Pack operator+(const Pack& other) const { return {v + other.v}; }
  Pack operator-(const Pack& other) const { return {v - other.v}; }
  Pack operator*(const Pack& other) const { return {v * other.v}; }
  Pack operator/(const Pack& other) const { return {v / other.v}; }
  Pack operator*(double factor) const { return {v * factor}; }
  void operator+=(const Pack& other) { v += other.v; }
  void operator-=(const Pack& other) { v -= other.v; }

  Pack magnitude() const { return {Vector(Bits(v) & 0x7fff'ffff'ffff'ffff)}; }
  // Of a positive number: too large by an eighth at most, and several times as fast as a division.
  Pack rough_inverse() const { return {Vector(0x7fe0'0000'0000'0000 - Bits(v))}; }
  Pack larger(const Pack& other) const { return {v > other.v ? v : other.v}; }
  Pack smaller(const Pack& other) const { return {v < other.v ? v : other.v}; }

  // Of this vector's places, and then the other's.
  template <int... Place>
  Pack shuffled(const Pack& other) const {
#ifdef __clang__
    return {__builtin_shufflevector(v, other.v, Place...)};
#else
    return {__builtin_shuffle(v, other.v, Bits{Place...})};
#endif
  }

  double sum() const {
    if constexpr (Width == 8) {
      const Pack halves = *this + shuffled<4, 5, 6, 7, 0, 1, 2, 3>(*this);
      const Pack quarters = halves + halves.template shuffled<2, 3, 0, 1, 6, 7, 4, 5>(halves);
      return quarters[0] + quarters[1];
    }
    if constexpr (Width == 4) return (v[0] + v[2]) + (v[1] + v[3]);
    double sum = v[0];
    for (int lane = 1; lane < Width; ++lane) sum += v[lane];
    return sum;
  }
};

template <int Width>
inline Pack<Width> share(const Pack<Width>& part, const Pack<Width>& whole, double if_empty) {
  const auto zero = Pack<Width>::all(0).v, one = Pack<Width>::all(1).v;
  const auto ratio = part.v / (whole.v > zero ? whole.v : one);
  const auto held = ratio > one ? one : ratio > zero ? ratio : zero;
  return {whole.v > zero ? held : Pack<Width>::all(if_empty).v};
}
using seirc::share;

// Both pass over a NaN.
template <int Width>
inline Pack<Width> least(const Pack<Width>& a, const Pack<Width>& b) {
  return {((a.v < b.v) | (b.v != b.v)) ? a.v : b.v};
}
template <int Width>
inline Pack<Width> greatest(const Pack<Width>& a, const Pack<Width>& b) {
  return {((a.v > b.v) | (b.v != b.v)) ? a.v : b.v};
}

// Vectors on the heap, aligned and zeroed. They are scratch space, so even a constant one can be written.
template <int Width>
class Packs {
 public:
  explicit Packs(std::size_t count) : lines_(new Line[count * Width / 8 + 1]()) {}
  struct Unset {};
  Packs(std::size_t count, Unset) : lines_(new Line[count * Width / 8 + 1]) {}

  double* data() const { return reinterpret_cast<double*>(lines_.get()); }
  double& at(std::size_t index, int place) const { return data()[index * Width + place]; }
  Pack<Width>& operator[](std::size_t index) const { return reinterpret_cast<Pack<Width>*>(data())[index]; }

 private:
  struct alignas(64) Line {
    double numbers[8];
  };
  std::unique_ptr<Line[]> lines_;
};

}  // namespace seirc::SEIRC_ISA
