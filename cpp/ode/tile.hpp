// One number for each of a tile's groups, as one vector or a few. Compiled once per instruction set: see
// kernels.inc.
#pragma once

#include "ode/shape.hpp"

namespace seirc::SEIRC_ISA {

template <int Lanes>
struct Tile {
  static constexpr int part_width = std::min(Lanes, SEIRC_WIDTH), parts = Lanes / part_width;
  using Part = Pack<part_width>;
  Part part[parts];

  // Of make(0), make(1), ...
  template <class Make>
  SEIRC_INLINE static Tile of(const Make& make) {
    return [&]<int... Nth>(Indices<Nth...>) SEIRC_UNROLLED { return Tile{{make(Nth)...}}; }(indices<parts>);
  }
  SEIRC_INLINE static Tile load(const double* from) {
    return of([&](int nth) SEIRC_UNROLLED { return Part::load(from + nth * part_width); });
  }
  SEIRC_INLINE static Tile all(double value) {
    return of([&](int) SEIRC_UNROLLED { return Part::all(value); });
  }
  SEIRC_INLINE void store(double* to) const {
    unroll<parts>([&]<int Nth>() SEIRC_UNROLLED { part[Nth].store(to + Nth * part_width); });
  }

  SEIRC_INLINE double operator[](int lane) const { return part[lane / part_width][lane % part_width]; }

  SEIRC_INLINE Tile operator+(const Tile& other) const {
    return of([&](int nth) SEIRC_UNROLLED { return part[nth] + other.part[nth]; });
  }
  SEIRC_INLINE Tile operator-(const Tile& other) const {
    return of([&](int nth) SEIRC_UNROLLED { return part[nth] - other.part[nth]; });
  }
  SEIRC_INLINE Tile operator*(const Tile& other) const {
    return of([&](int nth) SEIRC_UNROLLED { return part[nth] * other.part[nth]; });
  }
  SEIRC_INLINE Tile operator*(double factor) const { return *this * all(factor); }
  SEIRC_INLINE void operator+=(const Tile& other) { *this = *this + other; }

  SEIRC_INLINE double sum() const {
    return [&]<int... Nth>(Indices<Nth...>)
               SEIRC_UNROLLED { return (... + part[Nth]).sum(); }(indices<parts>);
  }
};

// Tiles of results or of coefficients, as [tile][index][lane].
template <int Lanes>
class Tiles {
 public:
  Tiles(int tiles, int each) : stride_(std::ptrdiff_t{each} * Lanes), numbers_(std::size_t(tiles) * each) {}

  double* at(int tile, int index = 0) const { return numbers_.data() + tile * stride_ + index * Lanes; }
  double& of(int group, int index) const { return at(group / Lanes, index)[group % Lanes]; }
  SEIRC_INLINE Tile<Lanes> load(int tile, int index) const { return Tile<Lanes>::load(at(tile, index)); }

 private:
  std::ptrdiff_t stride_;
  Packs<Lanes> numbers_;
};

}  // namespace seirc::SEIRC_ISA
