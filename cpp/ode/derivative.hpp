// A model's right-hand side. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/link_flows.hpp"
#include "ode/shape.hpp"
#include "ode/system.hpp"

namespace seirc::SEIRC_ISA {

template <class Model, class Shape, bool Lean>
class Derivative final : public System {
  using Vector = typename Shape::Vector;
  using Real = typename Shape::Real;
  using Bare = typename Vector::Vector;
  using Loose = typename Vector::Loose;
  using Layout = Stencil<Model, Shape::span, Lean>;
  static constexpr const Layout& stencil = stencil_of<Model, Shape::span, Lean>;

 public:
  Derivative() : System(selection_of<Model, Lean>) {}

  double follow(int lane, const Timeline& timeline) override {
    const auto rates = checked_rates<Model>(timeline.row());
    for (int index = 0; index < stencil.coefficient_count; ++index)
      for (int place = 0; place < Shape::span; ++place)
        coefficients_[index][lane + place] = stencil.coefficients[index][place].value(rates.data());
    for (int rate = 0; rate < Model::rate_count; ++rate) Shape::set_lane(rates_[rate], lane, rates[rate]);
    if constexpr (Model::has_links) links_.follow(lane, rates.data());
    return rates[removal];
  }

  void derivative(const double* __restrict y, double* __restrict dy) const override {
    Real drivers[Model::driver_count];
    drive(y, drivers, indices<Model::sum_count>);
    if constexpr (Model::has_links) {
      const auto traced = links_.traced(rates_, y);
      store_blocks(y, drivers, dy, indices<Layout::blocks>);
      links_.trace(traced, y, dy);
      links_.derivative(rates_, drivers, traced, y, dy);
    } else {
      store_blocks(y, drivers, dy, indices<Layout::blocks>);
    }
  }

  double steady_rt(int lane, const double* y) const override {
    Real drivers[Model::driver_count];
    drive(y, drivers, indices<Model::sum_count>);
    const double per_case = Shape::lane(drivers[infections_per_case], lane);
    return per_case == 0 ? 0 : per_case / Shape::lane(rates_[removal], lane);
  }

  void list_people(const double* y, Hazards& all) const override {
    if constexpr (Shape::lanes == 1) {
      Real drivers[Model::driver_count];
      drive(y, drivers, indices<Model::sum_count>);
      for (const auto& [from, to, rate, driver, total, per] : Model::flows)
        all.add(from, to, total, per, rates_[rate] * (driver == none ? 1 : drivers[driver]));
      all.add(rt, none, none, rt, rates_[removal]);
      if constexpr (Model::has_links) {
        const auto traced = links_.traced(rates_, y);
        for (int index = 0; const Flow& flow : Model::traced_flows)
          all.add(flow.from, flow.to, flow.total, flow.from, traced[index++]);
      }
    }
  }

  void list_links(const double* y, Hazards& all) const override {
    if constexpr (Shape::lanes == 1 && Model::has_links) {
      Real drivers[Model::driver_count];
      drive(y, drivers, indices<Model::sum_count>);
      link_tables_of<Model, Shape::span>.list(rates_, drivers, links_.traced(rates_, y).data(), y, all);
    }
  }

 private:
  template <int... Sum>
  SEIRC_INLINE void drive(const double* y, Real* drivers, Indices<Sum...>) const {
    const Real sums[] = {Shape::gather({target<Sum>(y, drivers)})...};
    Model::drive(rates_, sums, drivers);
  }

  template <int... Block>
  SEIRC_INLINE void store_blocks(const double* y, const Real* drivers, double* dy, Indices<Block...>) const {
    ((reinterpret_cast<Loose*>(dy)[Block] = block<Block>(y, drivers, indices<int(Model::totals.size())>)),
     ...);
  }

  template <int Block, int... Total>
  SEIRC_INLINE Bare block(const double* y, const Real* drivers, Indices<Total...>) const {
    Bare slope = target<Layout::first_block + Block>(y, drivers);
    if constexpr (!Lean && Model::rt / Shape::span == Block)
      slope += Shape::template alone<Model::rt>(drivers[infections_per_case]).v;
    if constexpr (!Lean && ((Model::totals[Total] / Shape::span == Block) || ...))
      (add_total<Total, Model::totals[Total] / Shape::span == Block>(slope, y, drivers), ...);
    return slope;
  }

  template <int Total, bool InThisBlock>
  SEIRC_INLINE void add_total(Bare& slope, const double* y, const Real* drivers) const {
    if constexpr (InThisBlock)
      slope += Shape::template alone<Model::totals[Total]>(
                   Shape::gather({target<Layout::first_total + Total>(y, drivers)}))
                   .v;
  }

  template <int Target>
  SEIRC_INLINE Bare target(const double* y, const Real* drivers) const {
    constexpr int begin = stencil.first_product[Target], end = stencil.first_product[Target + 1];
    return products<begin>(y, drivers, indices<end - begin>);
  }

  template <int Begin, int... Nth>
  SEIRC_INLINE Bare products(const double* y, const Real* drivers, Indices<Nth...>) const {
    constexpr int count = sizeof...(Nth), half = count / 2;
    if constexpr (count == 0) {
      return Bare{};
    } else if constexpr (count > 8) {  // halved, so that it is not one chain of dependent additions
      return products<Begin>(y, drivers, indices<half>) +
             products<Begin + half>(y, drivers, indices<count - half>);
    } else {
      return sum_of<stencil.products[Begin + Nth]...>(y, drivers);
    }
  }

  // One expression on bare vectors: a function or a wrapper for each product takes minutes to compile.
  template <Product... Each>
  SEIRC_INLINE Bare sum_of(const double* y, const Real* drivers) const {
    return (... +
            ((Each.driver == none ? coefficients_[Each.coefficient]
                                  : coefficients_[Each.coefficient] * Shape::spread(drivers[Each.driver]).v) *
             *reinterpret_cast<const Loose*>(y + Each.source * Shape::lanes)));
  }

  alignas(64) Bare coefficients_[stencil.coefficient_count] = {};
  alignas(64) Real rates_[Model::rate_count] = {};
  std::conditional_t<Model::has_links, LinkFlows<Model, Shape>, std::tuple<>> links_;
};

}  // namespace seirc::SEIRC_ISA
