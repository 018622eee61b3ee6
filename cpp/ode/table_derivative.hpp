// The right-hand side of a model's run-time form. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/add_up.hpp"
#include "ode/system.hpp"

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
  // A solver that checks the rates after each step is `forgiving` within it: a rate with no value there is 0.
  // Otherwise its steps would shrink without end, short of the state at which the check can name the rate.
  TableDerivative(std::shared_ptr<const Tables> tables, bool forgiving)
      : System(*tables),
        tables_(std::move(tables)),
        form_(tables_->equations->form),
        coefficients_(tables_->coefficient_count),
        results_(form_.arithmetic.size()),
        totals_(form_.size() - form_.first_total),
        highest_(tables_->checks.size() * Shape::lanes),
        sides_(tables_->corners.size() * Shape::lanes) {
    for (int step : tables_->steps) {
      Operation operation = form_.arithmetic[step];
      if (operation.op == Op::checked && forgiving)
        operation = {Op::greatest, operation.a, tables_->equations->zero};
      if (operation.op != Op::sum) steps_.push_back({operation, step});
      if (operation.op == Op::sum && Shape::span > 1) sums_.push_back(step);
    }
  }

  double follow(int lane, const double* row) override {
    if (const int culprit = form_.arithmetic.settle(row, settled_); culprit != none)
      throw RunFailed{Failure::impossible_rates, culprit};
    for (int chance : tables_->equations->backward)
      if (settled_[chance] > 0) throw RunFailed{Failure::backward_tracing};
    for (std::size_t result = 0; result < settled_.size(); ++result)
      std::fill_n(&results_.at(result, lane), Shape::span, settled_[result]);
    for (const Tables::Part& part : tables_->parts) coefficients_.at(part.coefficient, lane + part.place) = 0;
    for (const auto& [coefficient, place, rate, sign] : tables_->parts)
      coefficients_.at(coefficient, lane + place) += sign * settled_[rate];
    for (std::size_t index = lane; index < sides_.size(); index += Shape::lanes) sides_[index] = 0;
    return settled_[form_.removal];
  }

  void derivative(const double* y, double* dy) const override {
    drive(y);
    add_up<Shape>(tables_->driven, coefficients_.data(), results_.data(), coefficients_.data());
    add_up<Shape, true>(tables_->slopes, coefficients_.data(), y, dy);
    if constexpr (Shape::span > 1) {
      add_up<Shape>(tables_->counted, coefficients_.data(), y, totals_.data());
      for (int total : tables_->totals) dy[form_.first_total + total] = totals_[total].sum();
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

  // Across the corner of a min or a max, the usual estimate can miss the error by far.
  double weigh_error(int lane, double error) override {
    const auto side = [&](std::size_t corner) {
      const Operation& operation = form_.arithmetic[tables_->corners[corner]];
      return results_.at(operation.a, lane) < results_.at(operation.b, lane) ? -1 : 1;
    };
    bool turned = false;
    for (std::size_t corner = 0; corner < tables_->corners.size(); ++corner)
      turned |= side(corner) == -sides_[corner * Shape::lanes + lane];
    if (turned) error *= 1000;
    for (std::size_t corner = 0; error <= 1 && corner < tables_->corners.size(); ++corner)
      sides_[corner * Shape::lanes + lane] = side(corner);
    return error;
  }

  void look_at_rates(const double* y) override { drive(y); }

  // A rate that dwindles to 0 may pass it by the solver's error, which is small beside what the rate has
  // been.
  void check_rates(int lane, bool first_step, double rtol) override {
    for (std::size_t index = 0; index < tables_->checks.size(); ++index) {
      const Operation& check = form_.arithmetic[tables_->checks[index]];
      const double rate = results_.at(check.a, lane);
      double& highest = highest_[index * Shape::lanes + lane];
      highest = first_step ? rate : std::max(highest, rate);
      if (!(rate >= -rounding - std::max(100 * rtol, 1e-4) * highest && rate <= check.number))
        throw RunFailed{Failure::impossible_rates, check.b};
    }
  }

 private:
  struct Step {
    Operation operation;
    int result;
  };

  SEIRC_INLINE void drive(const double* y) const {
    add_up<Shape>(tables_->sums, coefficients_.data(), y, results_.data());
    Vector* const results = &results_[0];
    for (int sum : sums_) results[sum] = Shape::spread(Shape::gather(results[sum]));
    for (const auto& [operation, result] : steps_) results[result] = result_of<Vector>(operation, results);
  }

  const std::shared_ptr<const Tables> tables_;
  const Form& form_;
  Packs<Shape::width> coefficients_, results_, totals_;
  std::vector<int> sums_;  // whose places are yet to be added up
  std::vector<Step> steps_;
  std::vector<double> settled_;
  std::vector<double> highest_;  // [check][lane]
  std::vector<int> sides_;       // [corner][lane], after the last step accepted; 0 if none is known
};

}  // namespace seirc::SEIRC_ISA
