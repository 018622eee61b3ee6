// One Runge-Kutta step in every lane at once, and its dense output.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/radau.hpp"

namespace seirc::SEIRC_ISA {

template <class Shape>
class Stepper {
  using Vector = typename Shape::Vector;
  using Real = typename Shape::Real;

  // The arrays of a step barely fit in the first-level cache. So once five slopes are known, they give way to
  // the sums that they are still needed for, and the last two go where there is then room.
  enum : int { of_end, of_start, first_slope, last_slope, error_sum, sixth_slope = 6, quartic_sum, arrays };
  static constexpr int ending_sum = last_slope;
  static constexpr int array_of_slope[] = {2, 3, 4, 5, 6, sixth_slope, last_slope};

 public:
  // There is dense output only for the states that are `read`.
  Stepper(const System& system, const std::vector<int>& read)
      : system_(system), length_(system.equations * Shape::lanes) {
    std::vector<bool> seen(length_ / Shape::width);
    for (int state : read)
      if (const int vector = system.slot[state] / Shape::span; vector < std::ssize(seen) && !seen[vector])
        seen[vector] = true, dense_.push_back(vector * Shape::width);
    for (int array = 0; array < arrays; ++array) std::fill_n(at(array) - margin, length_ + 2 * margin, 0.0);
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
  void restart() { system_.derivative(end(), at(last_slope)); }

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
    if (!radau.step(h, rtol, newtons_floor, start(), end())) return to_halve_the_step;
    radau.describe_step(
        [&](int slot, double first, double last, double quartic, double error) SEIRC_UNROLLED {
          at(first_slope)[slot] = first, at(last_slope)[slot] = last, at(sixth_slope)[slot] = 0;
          at(error_sum)[slot] = error / tableau::error[6] - last;
          at(quartic_sum)[slot] = quartic - tableau::quartic[6] * last;
        });
    return error(stride, Vector::all(rtol), floor);
  }

  // The step times the fastest rate, which is what most sets the last two slopes apart. It spoils the dense
  // output.
  double stiffness(int lane) {
    double *const nudged = at(error_sum), *const slopes = at(quartic_sum);
    const double h = Shape::lane(h_, lane);
    std::copy_n(end(), length_, nudged);
    for (int index = lane; index < length_; index += Shape::lanes)
      nudged[index] += h * (at(last_slope)[index] - at(sixth_slope)[index]);
    system_.derivative(nudged, slopes);
    double cause = 0, effect = 0;
    for (int index = lane; index < length_; index += Shape::lanes)
      cause += std::abs(nudged[index] - end()[index]),
          effect += std::abs(slopes[index] - at(last_slope)[index]);
    return h * effect / cause;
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
  // are read once for them all, and each takes its own row of `out`.
  template <int Rows>
  void interpolate(const double* x, int count, double* out) const
    requires(Shape::lanes == 1)
  {
    using Run = Pack<std::min(Shape::width, 4)>;
    Weights<Run> weights[Rows];
    unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED { weights[Nth] = weights_at<Run>(x[Nth], h_); });
    const std::ptrdiff_t apart = stride, run = sizeof(Run) / sizeof(double);
    for (const double *y = end(), *stop = y + count; y < stop; y += run, out += run) {
      Run sums[Rows];
      const auto read = [&](int array) SEIRC_UNROLLED { return Run::load(y + array * apart); };
      unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED { sums[Nth] = weights[Nth].of(read); });
      unroll<Rows>([&]<int Nth>() SEIRC_UNROLLED { sums[Nth].store(out + Nth * count); });
    }
  }

  // A readout over the step, as a polynomial in the fraction x.
  struct Curve {
    Real term[5];
    Real error;  // at the end of the step
  };
  SEIRC_INLINE Curve curve(const Readout& readout) const {
    Real sums[arrays]{}, change{};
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

 private:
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

  template <class Stride>
  Real step_with(Stride apart, double rtol, double atol) {
    const Vector floor = absolute_tolerance(rtol, atol);
    unroll<tableau::stages - 1>([&]<int Row>() SEIRC_UNROLLED {
      if constexpr (Row == 4) sum_quartics(apart);
      next_input<Row>(apart);
      constexpr int array = array_of_slope[Row + 1];
      system_.derivative(end(), end() + array * apart);
    });
    return error(apart, Vector::all(rtol), floor);
  }

  // Each stage's input is built on the one before, in place, and the passes alternate in direction, starting
  // on what was touched last.
  template <int Row>
  SEIRC_INLINE void next_input(auto apart) {
    constexpr int count = Row == 5 ? 1 : Row + 1;
    Vector factors[count];
    unroll<count>([&]<int Nth>()
                      SEIRC_UNROLLED { factors[Nth] = Shape::spread(h_) * gain(Row, Row == 5 ? 5 : Nth); });
    constexpr int onward = Row % 2 == 0 ? Shape::width : -Shape::width;
    double* y = onward > 0 ? end() : end() + length_ + onward;
#pragma GCC unroll 2
    for (int left = length_ / Shape::width; left > 0; --left, y += onward) {
      const Vector before = Vector::load(y);
      if constexpr (Row == 0) {  // the last step's end becomes this one's start
        before.store(y + of_start * apart);
        Vector::load(y + last_slope * apart).store(y + first_slope * apart);
      }
      Vector slopes[count];
      unroll<count>([&]<int Stage>()
                        SEIRC_UNROLLED { slopes[Stage] = Vector::load(y + (first_slope + Stage) * apart); });
      if constexpr (Row == 5)
        slopes[0] = Vector::load(y + ending_sum * apart) + Vector::load(y + sixth_slope * apart);
      Vector input = before;
      unroll<count>([&]<int Stage>() SEIRC_UNROLLED { input += factors[Stage] * slopes[Stage]; });
      input.store(y);
      if constexpr (Row == 4) {
        sum_of(slopes, [](int stage) { return gain(5, stage) / gain(5, 5); }).store(y + ending_sum * apart);
        sum_of(slopes, [](int stage) {
          return tableau::error[stage] / tableau::error[6];
        }).store(y + error_sum * apart);
      }
    }
  }

  SEIRC_INLINE void sum_quartics(auto apart) {
    for (double* const first = end(); int place : dense_) {
      Vector slopes[5];
      unroll<5>([&]<int Stage>() SEIRC_UNROLLED {
        slopes[Stage] = Vector::load(first + place + (first_slope + Stage) * apart);
      });
      sum_of(slopes, [](int stage) {
        return tableau::quartic[stage];
      }).store(first + place + quartic_sum * apart);
    }
  }

  // What a slope adds to a stage's input, beyond the input before.
  static constexpr double gain(int row, int stage) {
    return tableau::a[row][stage] - (row == 0 ? 0 : tableau::a[row - 1][stage]);
  }

  template <class Weight>
  SEIRC_INLINE static Vector sum_of(const Vector (&slopes)[5], Weight) {
    Vector sum = slopes[0] * Weight{}(0);
    unroll<4>([&]<int Nth>() SEIRC_UNROLLED {
      constexpr double weight = Weight{}(1 + Nth);
      sum += slopes[1 + Nth] * weight;
    });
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
    Vector worst = Vector::all(0), poison = worst;
#pragma GCC unroll 2
    for (const double *y = end(), *stop = y + length_; y < stop; y += Shape::width) {
      const Vector difference =
          error_of([&](int array) SEIRC_UNROLLED { return Vector::load(y + array * apart); });
      worst =
          worst.larger(difference.magnitude() * (atol + rtol * Vector::load(y).magnitude()).rough_inverse());
      poison += difference;  // a maximum would drop a NaN
    }
    return (Shape::largest(worst) + Shape::gather(poison) * 0.0) * h_ * tableau::error[6];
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
  const Packs<1> arrays_{std::size_t(stride * int{arrays}),
                         Packs<1>::Unset{}};  // a small system touches little of it
  std::vector<int> dense_;                    // where each vector with dense output starts
  Real h_{};
};

}  // namespace seirc::SEIRC_ISA
