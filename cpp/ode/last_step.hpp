// The state in every lane, and the dense output of the step that led to it.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/shape.hpp"
#include "ode/system.hpp"

namespace seirc::SEIRC_ISA {

// The arrays of a step barely fit in the first-level cache. So once five slopes are known, they give way to
// the sums that they are still needed for, and the last two go where there is then room.
enum StepArray : int {
  of_end,
  of_start,
  first_slope,
  last_slope,
  error_sum,
  sixth_slope = 6,
  quartic_sum,
  step_arrays
};

template <class Shape>
class LastStep {
  using Real = typename Shape::Real;

 public:
  explicit LastStep(const System& system) : system_(system), length_(system.equations * Shape::lanes) {
    for (int array = 0; array < step_arrays; ++array)
      std::fill_n(at(array) - margin, length_ + 2 * margin, 0.0);
  }

  // Between steps the state is that at the end of the last one.
  double& state(int index, int lane) { return end()[system_.slot[index] * Shape::lanes + lane]; }
  double* states() { return end(); }
  const double* states() const { return end(); }
  const double* states_before() const { return start(); }
  const double* slopes() const { return at(last_slope); }
  const double* slopes_before() const { return at(first_slope); }
  Real read(const Readout& readout) const {
    Real sum{};
    for (const Weight& weight : readout) sum += Shape::read(end(), system_.slot[weight.state]) * weight.value;
    return sum;
  }
  void clear(int lane) {
    for (int index = lane; index < length_; index += Shape::lanes) end()[index] = 0;
  }

  // Takes back one lane's step.
  void undo(int lane) {
    for (int index = lane; index < length_; index += Shape::lanes) {
      end()[index] = start()[index];
      at(last_slope)[index] = at(first_slope)[index];
    }
  }

  // Ends one lane's step early, at the fraction x. That spoils its dense output, and it then needs restart().
  void cut_short(int lane, double x) {
    const Weights<double> weights = weights_at<double>(x, Shape::lane(h_, lane));
    for (int index = lane; index < length_; index += Shape::lanes)
      end()[index] = weights.of([&](int array) { return at(array)[index]; });
  }

  // Writes the first `count` states, a multiple of four, at each of these fractions of the step. The arrays
  // are read once for them all, and each takes its own row of `out`. Returns the lowest number written, or 0.
  template <int Rows>
  double interpolate(const double* x, int count, double* out) const
    requires(Shape::lanes == 1 && Rows <= 2)
  {
    using Run = Pack<std::min(Shape::width, 4)>;
    Weights<Run> weights[Rows];
    unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED { weights[Nth] = weights_at<Run>(x[Nth], h_); });
    const std::ptrdiff_t apart = stride, run = sizeof(Run) / sizeof(double);
    Run lowest = Run::all(0);
    for (const double *y = end(), *stop = y + count; y < stop; y += run, out += run) {
      Run sums[Rows];
      const auto read = [&](int array) SEIRC_UNROLLED { return Run::load(y + array * apart); };
      unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED { sums[Nth] = weights[Nth].of(read); });
      unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED { sums[Nth].store(out + Nth * count); });
      lowest = lowest.smaller(sums[0].smaller(sums[Rows - 1]));
    }
    return -AlongStates<sizeof(Run) / sizeof(double)>::largest(lowest * -1.0);
  }

  // A readout over the step, as a polynomial in the fraction x.
  struct Curve {
    Real term[5];
    Real error;  // at the end of the step
  };
  SEIRC_INLINE Curve curve(const Readout& readout) const {
    Real sums[step_arrays]{}, change{};
    for (const Weight& weight : readout) {
      const double* y = end() + system_.slot[weight.state] * Shape::lanes;
      const auto read = [&](int array) SEIRC_UNROLLED { return Shape::read(y + array * stride, 0); };
      change += (read(of_end) - read(of_start)) * weight.value;
      unroll([&]<int Array>() SEIRC_UNROLLED { sums[Array] += read(Array) * weight.value; },
             Indices<of_start, first_slope, last_slope, error_sum, sixth_slope, quartic_sum>{});
    }
    const auto summed = [&](int array) SEIRC_UNROLLED { return sums[array]; };
    const Real first = sums[first_slope] * h_, last = sums[last_slope] * h_,
               quartic = quartic_of(summed) * h_;
    const Real cubic = first + last - (change + quartic) * 2.0;
    return {{sums[of_start], first, change - first - cubic - quartic, cubic, quartic},
            Shape::magnitude(error_of(summed) * h_ * tableau::error[6])};
  }

  // The sum of the sizes of a readout's terms, at the start of the step.
  Real size_of(const Readout& readout) const {
    Real size{};
    for (const Weight& weight : readout)
      size += Shape::magnitude(Shape::read(start(), system_.slot[weight.state]) * weight.value);
    return size;
  }

  // The size of the error in what `load(array)` takes from an array.
  template <class Load>
  SEIRC_INLINE auto error_in(const Load& load) const {
    return error_of([&](int array) SEIRC_UNROLLED { return load(at(array)); }).magnitude() *
           (length() * tableau::error[6]);
  }
  typename Shape::Vector length() const { return Shape::spread(h_); }

 protected:
  // Each is over h, and the error is over its last weight too.
  template <class Read>
  SEIRC_INLINE static auto quartic_of(const Read& read) {
    return read(quartic_sum) + read(sixth_slope) * tableau::quartic[5] +
           read(last_slope) * tableau::quartic[6];
  }
  template <class Read>
  SEIRC_INLINE static auto error_of(const Read& read) {
    return read(error_sum) + read(last_slope) + read(sixth_slope) * (tableau::error[5] / tableau::error[6]);
  }

  // Of the dense output at one time.
  template <class Number>
  struct Weights {
    Number change, first, last, quartic;

    template <class Read>
    SEIRC_INLINE Number of(const Read& read) const {
      return read(of_start) + (change * (read(of_end) - read(of_start)) + first * read(first_slope) +
                               last * read(last_slope) + quartic * quartic_of(read));
    }
  };
  template <class Number>
  SEIRC_INLINE static Weights<Number> weights_at(double x, double h) {
    const double both = x * (1 - x);
    const Weights<double> own{x * x * (3 - 2 * x), h * both * (1 - x), -h * both * x, h * both * both};
    if constexpr (std::is_same_v<Number, double>)
      return own;
    else
      return {Number::all(own.change), Number::all(own.first), Number::all(own.last),
              Number::all(own.quartic)};
  }

  // The zeros either side of an array take the derivative's overhanging reads. In a lean system, which makes
  // none, they take the states that are left out.
  static constexpr int margin = 8;
  double* at(int array) const { return arrays_.data() + margin + array * stride; }
  double* end() const { return at(of_end); }
  double* start() const { return at(of_start); }

  const System& system_;
  const int length_;
  // The arrays' distance keeps loads clear of stores a multiple of 4 KiB away, which CPUs mistake for the
  // same address.
  static constexpr int usual_stride = 1024 + 7 * margin;
  const std::ptrdiff_t stride = std::max(round_up(length_, 512) + 7 * margin, usual_stride);
  const Packs<1> arrays_{std::size_t(stride * int{step_arrays}),
                         Packs<1>::Unset{}};  // a small system touches little of it
  Real h_{};
};

}  // namespace seirc::SEIRC_ISA
