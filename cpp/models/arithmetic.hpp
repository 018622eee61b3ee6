// A model's rates as a table of operations, each on the results of earlier ones.
#pragma once

#include <cmath>
#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "models/flow.hpp"

namespace seirc {

// clang-format off
enum class Op { constant, input, sum, checked, pooled, add, subtract, multiply, divide, power, least, greatest,
                exp, log, sqrt, share, reaching, infecting };
// clang-format on

// `a` and `b` are earlier results, but for three kinds. An input is place `a` of the plan's row, and a sum is
// the form's sum `a`. A check passes `a` on, which must lie in [0, number], or else rate `b` is to blame.
//
// Each group has its own results, and three operations cross between groups. `pooled` adds `a` up over them
// all. The last two, which only the equations of groups have, add it up by the weights of their contacts.
struct Operation {
  Op op;
  int a = 0, b = 0;
  double number = 0;

  bool has_operands() const { return op > Op::sum; }
  int second_operand() const { return op == Op::checked ? a : b; }
};

// What 1 - p - q comes to where p and q were meant to add up to 1.
inline constexpr double rounding = 1e-12;

class Arithmetic {
 public:
  // Returns the index of its result. Nothing is worked out twice.
  int add(Operation operation);
  int constant(double number) { return add({.op = Op::constant, .number = number}); }
  int per_head() { return add({Op::divide, constant(1), add({Op::input, 0})}); }
  // In these, `none` is a term or a factor that is not there.
  int plus(int a, int b) { return a == none ? b : b == none ? a : add({Op::add, a, b}); }
  int times(int a, int b) { return a == none ? b : b == none ? a : add({Op::multiply, a, b}); }

  int size() const { return int(operations_.size()); }
  const Operation& operator[](int index) const { return operations_[index]; }
  // Whether a result follows the state. Any other changes only at an intervention.
  bool is_live(int index) const { return live_[index]; }

  // The live results that these need, themselves included, in the order of working them out.
  std::vector<int> live_steps(std::vector<int> results) const;
  std::vector<int> live_checks() const;

  // Works out all that is not live. Returns the rate to blame for the first check that fails, or `none`.
  int settle(const double* row, std::vector<double>& values) const;

 private:
  std::vector<Operation> operations_;
  std::vector<bool> live_;
  std::map<std::tuple<Op, int, int, double>, int> known_;
};

// As in C and NumPy, `least` and `greatest` pass over a NaN, so that min(1, 0 / 0) is 1.
inline double least(double a, double b) { return a < b || b != b ? a : b; }
inline double greatest(double a, double b) { return a > b || b != b ? a : b; }
inline double slow_function(Op op, double a, double b) {
  if (op == Op::power) return std::pow(a, b);
  return op == Op::exp ? std::exp(a) : op == Op::log ? std::log(a) : std::sqrt(a);
}

// One operation that has operands, on numbers, vectors of them or intervals. Checks are the caller's.
template <class Number>
SEIRC_INLINE Number result_of(const Operation& operation, const Number* values) {
  const Number& a = values[operation.a];
  switch (operation.op) {
    case Op::checked:
    case Op::pooled:
      return a;
    case Op::add:
      return a + values[operation.b];
    case Op::subtract:
      return a - values[operation.b];
    case Op::multiply:
      return a * values[operation.b];
    case Op::divide:
      return a / values[operation.b];
    case Op::least:
      return least(a, values[operation.b]);
    case Op::greatest:
      return greatest(a, values[operation.b]);
    case Op::share:
      return share(a, values[operation.b], 0);
    default:
      return slow_function(operation.op, a, values[operation.b]);
  }
}

// Returns whether a check passes, and takes out any rounding beyond its range.
inline bool holds(const Operation& check, double& value) {
  if (!(value >= -rounding && value <= check.number + rounding)) return false;
  value = least(greatest(value, 0), check.number);
  return true;
}

}  // namespace seirc
