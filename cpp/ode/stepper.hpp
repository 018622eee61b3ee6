// One Runge-Kutta step in every lane at once, and its dense output.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/radau.hpp"

namespace seirc::SEIRC_ISA {

template <class Shape>
class Stepper {
  using Vector = typename Shape::Vector;
  using Real = typename Shape::Real;
  static constexpr int last = tableau::stages - 1;

 public:
  explicit Stepper(const System& system) : system_(system), length_(system.equations * Shape::lanes) {
    for (int array = 0; array < arrays; ++array)
      std::fill_n(arrays_.data() + array * stride, length_ + 2 * margin, 0.0);
  }

  // Between steps the state is that at the end of the last one.
  double& state(int index, int lane) { return end()[system_.slot[index] * Shape::lanes + lane]; }
  const double* states() const { return end(); }
  Real read(const Readout& readout) const {
    Real sum{};
    for (const Weight& weight : readout) sum += Shape::read(end(), system_.slot[weight.state]) * weight.value;
    return sum;
  }
  void clear(int lane) {
    for (int index = lane; index < length_; index += Shape::lanes) end()[index] = 0;
  }

  // Call after changing a state or a rate. Other lanes get back the very slope that they had.
  void restart() { system_.derivative(end(), k(last)); }

  // Takes a step of h, and returns its largest error in units of the tolerance.
  Real step(const Real& h, double rtol, double atol) {
    h_ = h;
    // With a constant stride, one pointer reaches every array.
    return stride == usual_stride ? step_with(std::integral_constant<int, usual_stride>{}, rtol, atol)
                                  : step_with(stride, rtol, atol);
  }

  // The same by the implicit method. Going back to the other needs restart().
  double step(Radau& radau, double h, double rtol, double atol)
    requires(Shape::lanes == 1)
  {
    h_ = h;
    const Vector floor = absolute_tolerance(rtol, atol);
    std::copy_n(end(), length_, start());
    constexpr double to_halve_the_step = 20;
    // What Newton's method leaves is an error at every step, always one way, where the estimate is a bound
    // between nodes.
    const double newtons_floor = absolute_tolerance(rtol / 50, atol)[0];
    if (!radau.step(h, rtol, newtons_floor, start(), end(), k(0), stride)) return to_halve_the_step;
    return error(stride, Vector::all(rtol), floor);
  }

  // The step times the fastest rate, from the last two stages, which are both at its end: Hairer and Wanner,
  // IV.2.
  double stiffness(int lane) const {
    double slopes = 0, states = 0;
    for (int index = lane; index < length_; index += Shape::lanes) {
      double apart = 0;
      for (int stage = 0; stage < last; ++stage)
        apart += (tableau::a[last - 1][stage] - tableau::a[last - 2][stage]) * k(stage)[index];
      slopes += std::abs(k(last)[index] - k(last - 1)[index]), states += std::abs(apart);
    }
    return slopes / states;
  }

  // Takes back one lane's step.
  void undo(int lane) {
    for (int index = lane; index < length_; index += Shape::lanes) {
      end()[index] = start()[index];
      k(last)[index] = k(0)[index];
    }
  }

  // Ends one lane's step early, at the fraction x. It then needs restart().
  void cut_short(int lane, double x) {
    const auto weights = tableau::weights_at(x, Shape::lane(h_, lane));
    for (int index = lane; index < length_; index += Shape::lanes) {
      double change = 0;
      for (int stage = 0; stage <= last; ++stage) change += weights[stage] * k(stage)[index];
      end()[index] = start()[index] + change;
    }
  }

  // Writes the first `count` states, a multiple of four, at each of these fractions of the step. The slopes
  // are read once for them all, and each takes its own row of `out`.
  template <int Rows>
  void interpolate(const double* x, int count, double* out) const
    requires(Shape::lanes == 1)
  {
    using Run = Pack<std::min(Shape::width, 4)>;
    Run factors[Rows][tableau::stages];
    unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED {
      const auto weights = tableau::weights_at(x[Nth], h_);
      unroll<tableau::stages>([&]<int Stage>()
                                  SEIRC_UNROLLED { factors[Nth][Stage] = Run::all(weights[Stage]); });
    });
    const std::ptrdiff_t apart = stride, run = sizeof(Run) / sizeof(double);
    for (const double *y = start(), *stop = y + count; y < stop; y += run, out += run) {
      Run sums[Rows];
      unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED {
        sums[Nth] = with_stages<tableau::stages>(Run::load(y), factors[Nth], y + apart, apart);
      });
      unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED { sums[Nth].store(out + Nth * count); });
    }
  }

  // A readout over the step, as a polynomial in the fraction x.
  struct Curve {
    Real term[5];
    Real error;  // at the end of the step
  };
  SEIRC_INLINE Curve curve(const Readout& readout) const {
    Real sums[1 + tableau::stages]{};  // the start, then each slope
    for (const Weight& weight : readout) {
      const double* y = start() + system_.slot[weight.state] * Shape::lanes;
      unroll<1 + tableau::stages>([&]<int Array>() SEIRC_UNROLLED {
        sums[Array] += Shape::read(y + Array * stride, 0) * weight.value;
      });
    }
    const auto term = [&]<int Power>() SEIRC_UNROLLED {
      Real sum{};
      unroll<tableau::stages>(
          [&]<int Stage>() SEIRC_UNROLLED { sum += sums[1 + Stage] * tableau::dense[Stage][Power - 1]; });
      return sum * h_;
    };
    Real error{};
    unroll<tableau::stages>([&]<int Stage>()
                                SEIRC_UNROLLED { error += sums[1 + Stage] * tableau::error[Stage]; });
    return {{sums[0], sums[1] * h_, term.template operator()<2>(), term.template operator()<3>(),
             term.template operator()<4>()},
            Shape::magnitude(error * h_)};
  }

  // The sum of the sizes of a readout's terms, at the start of the step.
  Real size_of(const Readout& readout) const {
    Real size{};
    for (const Weight& weight : readout)
      size += Shape::magnitude(Shape::read(start(), system_.slot[weight.state]) * weight.value);
    return size;
  }

 private:
  template <class Stride>
  Real step_with(Stride apart, double rtol, double atol) {
    const Vector floor = absolute_tolerance(rtol, atol);
    unroll<last>([&]<int Row>() SEIRC_UNROLLED {
      next_input<Row>(apart);
      system_.derivative(end(), end() + (3 + Row) * apart);
    });
    return error(apart, Vector::all(rtol), floor);
  }

  // The arrays of a step barely fit in the first-level cache. So each stage's input is built on the one
  // before, in place, and the passes alternate in direction, starting on what was touched last.
  template <int Row>
  SEIRC_INLINE void next_input(auto apart) {
    Vector factors[Row + 1];
    unroll<Row + 1>([&]<int Stage>() SEIRC_UNROLLED {
      constexpr double weight = tableau::a[Row][Stage] - (Row == 0 ? 0 : tableau::a[Row - 1][Stage]);
      factors[Stage] = Shape::spread(h_) * weight;
    });
    constexpr int onward = Row % 2 == 0 ? Shape::width : -Shape::width;
    double* y = onward > 0 ? end() : end() + length_ + onward;
#pragma GCC unroll 2
    for (int left = length_ / Shape::width; left > 0; --left, y += onward) {
      const Vector before = Vector::load(y);
      if constexpr (Row == 0) {  // the last step's end becomes this one's start
        before.store(y + apart);
        Vector::load(y + (2 + last) * apart).store(y + 2 * apart);
      }
      with_stages<Row + 1>(before, factors, y + 2 * apart, apart).store(y);
    }
  }

  template <int Count, class Run>
  SEIRC_INLINE Run with_stages(Run sum, const Run* factors, const double* slope, auto apart) const {
    unroll<Count>([&]<int Stage>()
                      SEIRC_UNROLLED { sum += factors[Stage] * Run::load(slope + Stage * apart); });
    return sum;
  }

  // An error that is small beside the population can be large beside a dwindling number of cases, and would
  // grow with them when they return.
  SEIRC_INLINE Vector absolute_tolerance(double rtol, double atol) const {
    Real cases{}, others{};  // two sums, so that each addition need not wait for the last
    for (std::size_t index = 1; index < system_.cases.size(); index += 2) {
      cases += Shape::read(end(), system_.cases[index - 1]);
      others += Shape::read(end(), system_.cases[index]);
    }
    cases += system_.cases.size() % 2 ? others + Shape::read(end(), system_.cases.back()) : others;
    const auto tight = (Shape::spread(cases) * (100 * rtol)).v, usual = Vector::all(atol).v;
    return {tight > 0 && tight < usual ? tight + 1e-290 : usual};  // kept clear of underflow
  }

  // The maximum norm, so that the tolerance holds for each compartment and not just on average.
  SEIRC_INLINE Real error(auto apart, const Vector& rtol, const Vector& atol) const {
    Vector factors[last], worst = Vector::all(0), poison = worst;
    unroll<last>([&]<int Stage>() SEIRC_UNROLLED {
      factors[Stage] = Vector::all(tableau::error[Stage] / tableau::error[last]);
    });
#pragma GCC unroll 2
    for (const double *y = end(), *stop = y + length_; y < stop; y += Shape::width) {
      const Vector difference =
          with_stages<last>(Vector::load(y + (2 + last) * apart), factors, y + 2 * apart, apart);
      worst =
          worst.larger(difference.magnitude() * (atol + rtol * Vector::load(y).magnitude()).rough_inverse());
      poison += difference;  // a maximum would drop a NaN
    }
    return (Shape::largest(worst) + Shape::gather(poison) * 0.0) * h_ * tableau::error[last];
  }

  // The zeros either side of an array take the derivative's overhanging reads. In a lean system, which makes
  // none, they take the states that are left out.
  static constexpr int margin = 8;
  double* end() const { return arrays_.data() + margin; }
  double* start() const { return end() + stride; }
  double* k(int stage) const { return end() + (2 + stage) * stride; }

  const System& system_;
  const int length_;
  // The arrays' distance keeps loads clear of stores a multiple of 4 KiB away, which CPUs mistake for the
  // same address.
  static constexpr int arrays = 2 + tableau::stages, usual_stride = 1024 + 7 * margin;
  const std::ptrdiff_t stride = std::max(round_up(length_, 512) + 7 * margin, usual_stride);
  const Packs<1> arrays_{std::size_t(stride * arrays),
                         Packs<1>::Unset{}};  // a small system touches little of it
  Real h_{};
};

}  // namespace seirc::SEIRC_ISA
