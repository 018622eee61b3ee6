// One Runge-Kutta step in every lane at once. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/radau.hpp"
#include "ode/rare_cases.hpp"

namespace seirc::SEIRC_ISA {

template <class Shape>
class Stepper : public LastStep<Shape> {
  using Vector = typename Shape::Vector;
  using Real = typename Shape::Real;
  using Base = LastStep<Shape>;
  using Base::at, Base::end, Base::error_of, Base::h_, Base::length_, Base::start, Base::stride,
      Base::system_, Base::usual_stride;

  static constexpr int ending_sum = last_slope;
  static constexpr int array_of_slope[] = {2, 3, 4, 5, 6, sixth_slope, last_slope};

 public:
  // There is dense output only for the states that are `read`.
  Stepper(const System& system, const std::vector<int>& read) : Base(system) {
    std::vector<bool> seen(length_ / Shape::width);
    for (int state : read)
      if (const int vector = system.slot[state] / Shape::span; vector < std::ssize(seen) && !seen[vector])
        seen[vector] = true, dense_.push_back(vector * Shape::width);
  }

  void begin(int lane) { rare_cases_.begin(lane); }

  // Of the kinds of case that had any at the start of the last step, the number in the rarest.
  double fewest_cases(int lane) const { return fewest_cases_[lane]; }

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
    std::copy_n(at(last_slope), length_, at(first_slope));  // which `undo` puts back if Newton's method fails
    constexpr double to_halve_the_step = 20;
    // What Newton's method leaves is an error at every step, always one way, where the estimate is a bound
    // between nodes.
    const double newtons_floor = absolute_tolerance(rtol / 50, atol)[0];
    std::ranges::fill(radau.tolerances, newtons_floor);
    if (system_.kinds.are_apart)
      rare_cases_.tighten(start(), at(last_slope), h, rtol / 50, newtons_floor, radau.tolerances);
    if (!radau.step(h, rtol, start(), end())) return to_halve_the_step;
    radau.describe_step(
        [&](int slot, double first, double last, double quartic, double error) SEIRC_UNROLLED {
          at(first_slope)[slot] = first, at(last_slope)[slot] = last, at(sixth_slope)[slot] = 0;
          at(error_sum)[slot] = error / tableau::error[6] - last;
          at(quartic_sum)[slot] = quartic - tableau::quartic[6] * last;
        });
    return with_rare_cases(error(stride, Vector::all(rtol), floor), rtol, floor);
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

 private:
  template <class Stride>
  Real step_with(Stride apart, double rtol, double atol) {
    const Vector floor = absolute_tolerance(rtol, atol);
    unroll<tableau::stages - 1>([&]<int Row>() SEIRC_UNROLLED {
      if constexpr (Row == 4) sum_quartics(apart);
      next_input<Row>(apart);
      constexpr int array = array_of_slope[Row + 1];
      system_.derivative(end(), end() + array * apart);
    });
    return with_rare_cases(error(apart, Vector::all(rtol), floor), rtol, floor);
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

  SEIRC_INLINE Real all_cases() const {
    if (Shape::lanes == 1 && system_.kinds.groups_abreast > 1) {
      Vector sum = Vector::all(0);
      for (int slot : system_.kinds.cases_of_groups)
        for (int group = 0; group < system_.kinds.groups_abreast; group += Shape::width)
          sum += Vector::load(end() + slot + group);
      return Shape::gather(sum);
    }
    Real cases{}, others{};  // two sums, so that each addition need not wait for the last
    for (std::size_t index = 1; index < system_.cases.size(); index += 2) {
      cases += Shape::read(end(), system_.cases[index - 1]);
      others += Shape::read(end(), system_.cases[index]);
    }
    return cases + (system_.cases.size() % 2 ? others + Shape::read(end(), system_.cases.back()) : others);
  }

  // An error that is small beside the population can be large beside a dwindling number of cases, and would
  // grow with them when they return.
  SEIRC_INLINE Vector absolute_tolerance(double rtol, double atol) {
    const auto all = Shape::spread(all_cases()).magnitude().v;
    const auto tight = all * share_of_cases(rtol), usual = Vector::all(atol).v;
    fewest_cases_.v = all > 0 ? all : Vector::all(1e300).v;
    return {all > 0 && tight < usual ? tight + clear_of_underflow : usual};
  }

  // The same holds for each group and strain by itself.
  SEIRC_INLINE Real with_rare_cases(const Real& error, double rtol, const Vector& usual) {
    if (!system_.kinds.are_apart || !rare_cases_.may_any_be_rare(*this, {fewest_cases_, usual, rtol}))
      return error;
    const auto [rare, fewest] = rare_cases_.judge(*this, {fewest_cases_, usual, rtol});
    fewest_cases_ = Shape::spread(Shape::largest(fewest * -1.0) * -1.0);
    const Vector worst =
        Shape::spread(Shape::largest(rare)).larger(Shape::spread(error));  // keeps a NaN error
    return Shape::largest(worst);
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

  Vector fewest_cases_{};
  RareCases<Shape> rare_cases_{system_.kinds};
  std::vector<int> dense_;  // where each vector with dense output starts
};

}  // namespace seirc::SEIRC_ISA
