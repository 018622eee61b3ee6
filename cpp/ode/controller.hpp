// Chooses each step from the errors of the last two.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

namespace seirc {

// Proportional-integral control. Steps are mostly bounded by stability, where control by the last error
// alone swings between steps that are too short and steps that are rejected.
class Controller {
 public:
  // `error` is in units of the tolerance. Returns the factor on the step just tried.
  double after_accepting(double error) {
    const double now = rough_log2(std::max(error, 1e-10));
    const double doublings = margin - 0.14 * now + 0.08 * before_;
    before_ = std::max(now, -13.0);
    const double most = just_rejected_ ? 0 : 3;
    just_rejected_ = false;
    return rough_exp2(std::clamp(doublings, -2.0, most));
  }

  // No bound of stability is in the way, so the last error is enough.
  double after_implicit(double error) {
    const double most = std::exchange(just_rejected_, false) ? 0 : 2.5;
    return rough_exp2(std::min(-0.2 - 0.2 * rough_log2(std::max(error, 1e-10)), most));
  }

  double after_rejecting(double error) {
    just_rejected_ = true;
    if (!(error < 1e6)) return 0.1;  // NaN too
    return rough_exp2(-0.15 - 0.2 * rough_log2(error));
  }

 private:
  static constexpr double margin = -0.09;

  // Straight lines between powers of two. A step size needs no more, and pow() would cost a tenth of a step.
  static constexpr double mantissa = 0x1p52;
  static double rough_log2(double x) { return double(std::bit_cast<std::int64_t>(x)) / mantissa - 1023; }
  static double rough_exp2(double x) { return std::bit_cast<double>(std::int64_t((x + 1023) * mantissa)); }

  double before_ = -13;
  bool just_rejected_ = false;
};

}  // namespace seirc
