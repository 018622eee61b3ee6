// The right-hand side of a model's run-time form. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/add_up.hpp"
#include "ode/system.hpp"
#include "ode/table_links.hpp"

namespace seirc::SEIRC_ISA {

template <int Width>
Pack<Width> slow_function(Op op, const Pack<Width>& a, const Pack<Width>& b) {
  Pack<Width> result = Pack<Width>::all(seirc::slow_function(op, a[0], b[0]));
  for (int lane = 1; lane < Width; ++lane)
    if (a[lane] != a[0] || b[lane] != b[0]) result.v[lane] = seirc::slow_function(op, a[lane], b[lane]);
  return result;
}

template <class Shape>
class TableDerivative final : public System {
  using Vector = typename Shape::Vector;

 public:
  TableDerivative(const Tables& tables, bool forgiving)
      : System(tables),
        tables_(&tables),
        form_(tables_->equations->form),
        coefficients_(tables_->coefficient_count),
        results_(form_.arithmetic.size()),
        totals_(form_.size() - form_.first_total),
        steps_(steps_of(*tables_, forgiving)) {
    for (int step : tables_->steps)
      if (form_.arithmetic[step].op == Op::sum && Shape::span > 1) sums_.push_back(step);
  }

  double follow(int lane, const Timeline& timeline) override {
    if (const int culprit = form_.arithmetic.settle(timeline.row(), settled_); culprit != none)
      throw RunFailed{Failure::impossible_rates, culprit};
    checks_.start(lane, settled_);
    for (std::size_t result = 0; result < settled_.size(); ++result)
      std::fill_n(&results_.at(result, lane), Shape::span, settled_[result]);
    for (const Tables::Part& part : tables_->parts) coefficients_.at(part.coefficient, lane + part.place) = 0;
    for (const auto& [coefficient, place, rate, sign] : tables_->parts)
      coefficients_.at(coefficient, lane + place) += sign * settled_[rate];
    if constexpr (Shape::span > 1) links_.follow(results_.data());
    return settled_[form_.removal];
  }

  void derivative(const double* y, double* dy) const override {
    drive(y);
    add_up<Shape>(tables_->driven, coefficients_.data(), results_.data(), coefficients_.data());
    add_up<Shape, true>(tables_->slopes, coefficients_.data(), y, dy);
    if constexpr (Shape::span > 1) {
      add_up<Shape>(tables_->counted, coefficients_.data(), y, totals_.data());
      for (int total : tables_->totals) dy[form_.first_total + total] = totals_[total].sum();
      if (tables_->has_link_bands()) links_.derivative(results_.data(), y, dy);
    }
    if (const int place = slot[rt]; place < equations)
      Shape::write(dy, place,
                   Shape::read(dy, place) + Shape::read(&results_.at(form_.infections_per_case, 0), 0));
  }

  double steady_rt(int lane, const double* y) const override {
    if (slot[rt] == equations) return 0;
    drive(y);
    const double per_case = results_.at(form_.infections_per_case, lane);
    return per_case == 0 ? 0 : per_case / results_.at(form_.removal, lane);
  }

  double weigh_error(int lane, double error) override {
    if (checks_.has_turned(lane, results_of(lane))) error *= RateChecks::corner_weight;
    if (error <= 1) checks_.accept(lane, results_of(lane));
    return error;
  }

  void look_at_rates(const double* y) override { drive(y); }

  void check_rates(int lane, bool first_step, double rtol) override {
    checks_.check(lane, results_of(lane), first_step, rtol);
  }

  void list_people(const double*, Hazards& all) const override {
    list_flows(all, tables_->equations->flows_of_people(), results_of(0), std::identity());
  }

  void list_links(const double*, Hazards& all) const override {
    list_flows(all, tables_->equations->flows_of_links(), results_of(0), std::identity());
  }

 private:
  auto results_of(int lane) const {
    return [first = &results_.at(0, lane)](int result) { return first[result * Shape::width]; };
  }

  SEIRC_INLINE void drive(const double* y) const {
    add_up<Shape>(tables_->sums, coefficients_.data(), y, results_.data());
    Vector* const results = &results_[0];
    for (int sum : sums_) results[sum] = Shape::spread(Shape::gather(results[sum]));
    for (const auto& [operation, result] : steps_) results[result] = result_of<Vector>(operation, results);
  }

  const Tables* const tables_;
  const Form& form_;
  Packs<Shape::width> coefficients_, results_, totals_;
  std::vector<int> sums_;  // whose places are yet to be added up
  std::vector<Step> steps_;
  std::vector<double> settled_;
  RateChecks checks_{*tables_, Shape::lanes};
  TableLinks<Shape::width> links_{*tables_};
};

}  // namespace seirc::SEIRC_ISA
