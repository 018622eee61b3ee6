// One Runge-Kutta step in every lane at once, and its dense output.
// Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/shape.hpp"
#include "ode/system.hpp"

namespace seirc::SEIRC_ISA {

template <class Shape>
class Stepper {
  using Vector = typename Shape::Vector;
  using Real = typename Shape::Real;
  static constexpr int last = tableau::stages - 1;

 public:
  explicit Stepper(const System& system) : system_(system), length_(system.equations * Shape::lanes) {
    // A line of zeros either side of each array takes the derivative's overhanging reads. In a lean
    // system, which has none, it takes the states that are left out.
    const int lines = round_up(length_, 8) / 8 + 1;
    storage_.resize((tableau::stages + 2) * lines + 1);
    const auto array = [&](int index) { return storage_[1 + index * lines].numbers; };
    for (int stage = 0; stage <= last; ++stage) k_[stage] = array(stage);
    y_ = array(last + 1);
    next_ = array(last + 2);
  }
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  double& state(int index, int lane) { return y_[system_.slot[index] * Shape::lanes + lane]; }
  const double* states() const { return y_; }
  double read(const Readout& readout, int lane) const {
    double sum = 0;
    for (const Weight& weight : readout) sum += weight.value * y_[system_.slot[weight.state] * Shape::lanes + lane];
    return sum;
  }

  void clear(int lane) {
    for (int index = lane; index < length_; index += Shape::lanes) y_[index] = 0;
  }

  // Call after changing a state or a rate. Other lanes get back the very slope that they had.
  void restart() { system_.derivative(y_, k_[0]); }

  // Tries a step of h, and returns its largest error in units of the tolerance.
  Real attempt(const Real& h, double rtol, double atol) {
    h_ = h;
    unroll<last>([&]<int Row>() SEIRC_UNROLLED {
      combine<Row + 1>(tableau::a[Row]);
      system_.derivative(next_, k_[Row + 1]);
    });
    return error(Vector::all(rtol), Vector::all(atol));
  }

  // Makes the step's end the next start, in every lane.
  void advance() {
    std::swap(y_, next_);
    std::swap(k_[0], k_[last]);
  }

  // Before advance(): makes one lane stay where it is.
  void hold(int lane) {
    for (int index = lane; index < length_; index += Shape::lanes) {
      next_[index] = y_[index];
      k_[last][index] = k_[0][index];
    }
  }

  // Before advance(): ends one lane's step early, at the fraction x. It then needs restart().
  void cut_short(int lane, double x) {
    const auto weights = weights_at(x, Shape::lane(h_, lane));
    for (int index = lane; index < length_; index += Shape::lanes) {
      double change = 0;
      for (int stage = 0; stage <= last; ++stage) change += weights[stage] * k_[stage][index];
      next_[index] = y_[index] + change;
    }
  }

  // Writes the first `count` states, in whole vectors, at the fraction x of the step.
  void interpolate(double x, int count, double* out) const
    requires(Shape::lanes == 1)
  {
    const auto weights = weights_at(x, h_);
    Vector factors[tableau::stages];
    for (int stage = 0; stage <= last; ++stage) factors[stage] = Vector::all(weights[stage]);
    add_stages<tableau::stages>(factors, count, out);
  }

  // A readout over the step, as a polynomial in the fraction x.
  struct Curve {
    Real term[5];
  };
  Curve curve(const Readout& readout) const {
    Curve curve{};
    Real slopes[tableau::stages]{};
    for (const Weight& weight : readout) {
      const int slot = system_.slot[weight.state];
      curve.term[0] += Shape::read(y_, slot) * weight.value;
      unroll<tableau::stages>([&]<int Stage>() SEIRC_UNROLLED {
        slopes[Stage] += Shape::read(k_[Stage], slot) * weight.value;
      });
    }
    curve.term[1] = slopes[0] * h_;
    unroll<3>([&]<int Power>() SEIRC_UNROLLED {
      Real sum{};
      unroll<tableau::stages>(
          [&]<int Stage>() SEIRC_UNROLLED { sum += slopes[Stage] * tableau::dense[Stage][Power + 1]; });
      curve.term[Power + 2] = sum * h_;
    });
    return curve;
  }

 private:
  static std::array<double, tableau::stages> weights_at(double x, double h) {
    std::array<double, tableau::stages> weights;
    for (int stage = 0; stage <= last; ++stage) {
      const double* p = tableau::dense[stage];
      weights[stage] = h * x * (p[0] + x * (p[1] + x * (p[2] + x * p[3])));
    }
    return weights;
  }

  template <int Count>
  SEIRC_INLINE void combine(const double* weights) {
    Vector factors[Count];
    unroll<Count>([&]<int Stage>() SEIRC_UNROLLED { factors[Stage] = Shape::spread(h_) * weights[Stage]; });
    add_stages<Count>(factors, length_, next_);
  }

  template <int Count>
  SEIRC_INLINE void add_stages(const Vector* factors, int count, double* out) const {
    const double* const y = y_;
    const auto k = k_;
#pragma GCC unroll 2
    for (int index = 0; index < count; index += Shape::width) {
      Vector sum = Vector::load(y + index);
      unroll<Count>([&]<int Stage>() SEIRC_UNROLLED { sum += factors[Stage] * Vector::load(k[Stage] + index); });
      sum.store(out + index);
    }
  }

  // The maximum norm, so that the tolerance holds for each compartment and not just on average.
  Real error(const Vector& rtol, const Vector& atol) const {
    Vector worst = Vector::all(0), poison = worst;
    for (int index = 0; index < length_; index += Shape::width) {
      Vector difference = Vector::load(k_[0] + index) * tableau::error[0];
      unroll<last>([&]<int Stage>() SEIRC_UNROLLED {
        difference += Vector::load(k_[Stage + 1] + index) * tableau::error[Stage + 1];
      });
      const Vector ratio = difference.magnitude() * (atol + rtol * Vector::load(next_ + index).magnitude()).rough_inverse();
      worst = worst.larger(ratio);
      poison += difference;  // a maximum would drop a NaN
    }
    return (Shape::largest(worst) + Shape::gather(poison) * 0.0) * h_;
  }

  const System& system_;
  const int length_;
  std::vector<CacheLine> storage_;
  std::array<double*, tableau::stages> k_;
  double *y_, *next_;
  Real h_{};
};

}  // namespace seirc::SEIRC_ISA
