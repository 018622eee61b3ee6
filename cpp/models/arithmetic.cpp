#include "models/arithmetic.hpp"

namespace seirc {

int Arithmetic::add(Operation operation) {
  const auto [op, a, b, number] = operation;
  const auto [place, is_new] = known_.try_emplace({op, a, b, number}, size());
  if (is_new) {
    live_.push_back(operation.has_operands() ? live_.at(a) || live_.at(operation.second_operand())
                                             : op == Op::sum);
    operations_.push_back(operation);
  }
  return place->second;
}

std::vector<int> Arithmetic::live_steps(std::vector<int> results) const {
  std::vector<bool> needed(operations_.size());
  for (int result : results) needed[result] = true;
  for (int index = size() - 1; index >= 0; --index)
    if (const Operation& operation = operations_[index]; needed[index] && operation.has_operands())
      needed[operation.a] = needed[operation.second_operand()] = true;
  results.clear();
  for (int index = 0; index < size(); ++index)
    if (needed[index] && live_[index]) results.push_back(index);
  return results;
}

std::vector<int> Arithmetic::live_checks() const {
  std::vector<int> checks;
  for (int index = 0; index < size(); ++index)
    if (live_[index] && operations_[index].op == Op::checked) checks.push_back(index);
  return checks;
}

int Arithmetic::settle(const double* row, std::vector<double>& values) const {
  values.resize(operations_.size());
  for (int index = 0; index < size(); ++index) {
    const Operation& operation = operations_[index];
    if (live_[index]) continue;
    values[index] = operation.op == Op::constant ? operation.number
                    : operation.op == Op::input  ? row[operation.a]
                                                 : result_of(operation, values.data());
    if (operation.op == Op::checked && !holds(operation, values[index])) return operation.b;
  }
  return none;
}

}  // namespace seirc
