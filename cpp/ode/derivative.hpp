// A model's right-hand side. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/link_flows.hpp"
#include "ode/shape.hpp"

namespace seirc::SEIRC_ISA {

template <class Model, class Shape, bool Counting>
class Derivative {
  using Vector = typename Shape::Vector;
  using Real = typename Shape::Real;
  using Layout = Stencil<Model, Shape::span, Counting>;
  static constexpr const Layout& stencil = stencil_of<Model, Shape::span, Counting>;
  static constexpr int coefficient_count = stencil.coefficient_count;

 public:
  void set_rates(int lane, const std::array<double, Model::rate_count>& rates) {
    const auto sum_of = [&](std::uint64_t bits) {
      double sum = 0;
      for (; bits; bits &= bits - 1) sum += rates[std::countr_zero(bits)];
      return sum;
    };
    const auto& mixes = stencil.coefficients;
    for (int index = 0; index < coefficient_count; ++index)
      for (int place = 0; place < Shape::span; ++place)
        coefficients_[index][lane + place] = sum_of(mixes[index][place].added) - sum_of(mixes[index][place].subtracted);
    for (int rate = 0; rate < Model::rate_count; ++rate) rates_[rate * Shape::lanes + lane] = rates[rate];
  }

  // `y` must have a vector of finite numbers on either side: runs of states may overhang it.
  [[gnu::noinline]] void operator()(const double* y, double* dy) const {
    Real rates[Model::rate_count], drivers[Model::driver_count];
    drive(y, rates, drivers);
    unroll<Layout::blocks>([&]<int Block>() SEIRC_UNROLLED {
      Vector slope = target<Layout::first_block + Block>(y, drivers);
      if constexpr (Counting) {
        unroll<int(Model::totals.size())>([&]<int Total>() SEIRC_UNROLLED {
          if constexpr (Model::totals[Total] / Shape::span == Block)
            slope += alone<Model::totals[Total]>(Shape::gather(target<Layout::first_total + Total>(y, drivers)));
        });
        if constexpr (Model::rt / Shape::span == Block) slope += alone<Model::rt>(drivers[infections_per_case]);
      }
      slope.store(dy + Block * Shape::width);
    });
    if constexpr (Model::has_links) LinkFlows<Model, Shape, Counting>::add(rates, drivers, y, dy);
  }

  double infections_per_case_in(int lane, const double* y) const {
    Real rates[Model::rate_count], drivers[Model::driver_count];
    drive(y, rates, drivers);
    return Shape::lane(drivers[infections_per_case], lane);
  }

 private:
  SEIRC_INLINE void drive(const double* y, Real* rates, Real* drivers) const {
    Real sums[Model::sum_count];
    unroll<Model::rate_count>([&]<int Rate>() SEIRC_UNROLLED { rates[Rate] = Shape::read(rates_, Rate); });
    unroll<Model::sum_count>([&]<int Sum>() SEIRC_UNROLLED { sums[Sum] = Shape::gather(target<Sum>(y, drivers)); });
    Model::drive(rates, sums, drivers);
  }

  template <int Target>
  SEIRC_INLINE Vector target(const double* y, const Real* drivers) const {
    return products<stencil.first_product[Target], stencil.first_product[Target + 1]>(y, drivers);
  }

  // A long sum is halved, so that it is not one chain of dependent additions.
  template <int Begin, int End>
  SEIRC_INLINE Vector products(const double* y, const Real* drivers) const {
    if constexpr (Begin == End) {
      return Vector::all(0);
    } else if constexpr (End - Begin > 8) {
      return products<Begin, (Begin + End) / 2>(y, drivers) + products<(Begin + End) / 2, End>(y, drivers);
    } else {
      constexpr auto last = stencil.products[End - 1];
      Vector coefficient = Vector::load(coefficients_[last.coefficient]);
      if constexpr (last.driver != none) coefficient = coefficient * Shape::spread(drivers[last.driver]);
      const Vector product = coefficient * Vector::load(y + last.source * Shape::lanes);
      if constexpr (End - Begin == 1) return product;
      return products<Begin, End - 1>(y, drivers) + product;
    }
  }

  // A block that is zero but for one state.
  template <int State>
  SEIRC_INLINE static Vector alone(const Real& value) {
    if constexpr (Shape::span == 1) return Shape::spread(value);
    Vector unit{};
    unit.v[State % Shape::span] = 1;
    return unit * Shape::spread(value);
  }

  alignas(64) double coefficients_[coefficient_count][Shape::width] = {};
  alignas(64) double rates_[Model::rate_count * Shape::lanes] = {};
};

}  // namespace seirc::SEIRC_ISA
