// The two ways to fill a vector. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "runtime/pack.hpp"

namespace seirc::SEIRC_ISA {

// In both, a lane is one scenario, and state s of lane l is at data[s * lanes + l].
// `Real` is one state in every lane.

// One scenario, with neighbouring states side by side.
template <int Width>
struct AlongStates {
  using Vector = Pack<Width>;
  using Real = double;
  static constexpr int width = Width, lanes = 1, span = Width;

  static Real read(const double* data, int state) { return data[state]; }
  static void write(double* data, int state, Real value) { data[state] = value; }
  static double lane(Real value, int) { return value; }
  static void set_lane(Real& real, int, double value) { real = value; }
  static Real magnitude(Real value) { return value < 0 ? -value : value; }
  static Vector spread(Real value) { return Vector::all(value); }
  // The vector that holds a state, and is zero but for it.
  template <int State>
  static Vector alone(Real value) {
    return Vector::template unit<State % Width>() * value;
  }
  static Real gather(const Vector& parts) { return parts.sum(); }
  static Real largest(const Vector& parts) {
    double most = parts[0];
    for (int part = 1; part < Width; ++part) most = parts[part] > most ? parts[part] : most;
    return most;
  }
};

// One state, with scenarios side by side.
template <int Width>
struct AcrossScenarios {
  using Vector = Pack<Width>;
  using Real = Vector;
  static constexpr int width = Width, lanes = Width, span = 1;

  static Real read(const double* data, int state) { return Real::load(data + state * lanes); }
  static void write(double* data, int state, const Real& value) { value.store(data + state * lanes); }
  static double lane(const Real& value, int lane) { return value[lane]; }
  static void set_lane(Real& real, int lane, double value) { real.v[lane] = value; }
  static Real magnitude(const Real& value) { return value.magnitude(); }
  static Vector spread(const Real& value) { return value; }
  template <int>
  static Vector alone(const Real& value) {
    return value;
  }
  static Real gather(const Vector& parts) { return parts; }
  static Real largest(const Vector& parts) { return parts; }
};

template <int... Index>
using Indices = std::integer_sequence<int, Index...>;
template <int Count>
inline constexpr std::make_integer_sequence<int, Count> indices{};

// Calls body.operator()<0>(), <1>, ... so that the index is a constant in each.
template <class Body, int... Index>
SEIRC_INLINE void unroll(const Body& body, Indices<Index...>) {
  (body.template operator()<Index>(), ...);
}
template <int Count, class Body>
SEIRC_INLINE void unroll(const Body& body) {
  unroll(body, indices<Count>);
}

}  // namespace seirc::SEIRC_ISA

// For the lambdas handed to unroll.
#define SEIRC_UNROLLED __attribute__((always_inline))
