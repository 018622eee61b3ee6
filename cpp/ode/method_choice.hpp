// When a scenario changes from the explicit pair to the implicit method, and back.
#pragma once

#include <algorithm>
#include <cmath>

namespace seirc {

enum class Method { automatic, explicit_pair, implicit };

struct StepCosts {
  StepCosts(int equations, int lanes, double rtol)
      : implicit_step(lanes > 1         ? 30
                      : equations > 128 ? 20
                                        : 12),
        most_steps(80'000'000 / std::clamp(equations, 32, 2000)),
        tightness(std::pow(1e-6 / std::min(rtol, 1e-6), 0.2)) {}

  double implicit_step;  // in explicit ones
  // About a second's work, or more for a system so large that ordinary rates would take as long.
  int most_steps;
  double tightness;  // how many times as many steps the tolerance asks for as the default

  // Implicit steps follow an epidemic at about two a week, once they have grown.
  bool favour_implicit(double explicit_step, double days_left) const {
    return days_left / explicit_step >
           std::min(implicit_step * (8 + days_left / 3.5) * tightness, most_steps / 2.0);
  }
};

class MethodChoice {
 public:
  MethodChoice() = default;
  explicit MethodChoice(Method method)
      : implicit(method == Method::implicit), free_(method == Method::automatic) {}

  bool implicit = false;

  // Call after each explicit step.
  bool is_due_a_look() { return free_ && ++steps_ >= patience_; }

  // `stiffness()` is the step times the fastest rate. Unless that rate keeps the steps short, they will soon
  // be longer.
  template <class Stiffness>
  bool would_gain(double step, double days_left, const StepCosts& costs, const Stiffness& stiffness) {
    steps_ = 0;
    if (!costs.favour_implicit(step, days_left)) return false;
    constexpr double edge_of_stability = 3.3;
    const double lasting = step * std::max(edge_of_stability / stiffness() / costs.tightness, 1.0);
    if (!costs.favour_implicit(lasting, days_left)) return false;
    explicit_step_ = lasting;
    return true;
  }

  void go_implicit() { implicit = true, days_covered_ = 0; }
  void stay_explicit() { free_ = false; }

  // Call after each implicit step that is tried.
  bool is_losing(double days, double days_left, const StepCosts& costs) {
    days_covered_ += days;
    if (!free_ || ++steps_ < 64) return false;
    const bool slower = days_covered_ < 0.5 * costs.implicit_step * steps_ * explicit_step_;
    steps_ = 0, days_covered_ = 0;
    if (!slower || days_left / explicit_step_ > costs.most_steps / 2.0) return false;
    patience_ = std::min(8 * patience_, 1 << 20);
    return true;
  }

  // A jump sets off fast changes, which either method must follow in short steps, and it may have ended the
  // stiffness.
  bool ends_at_a_jump() const { return implicit && free_; }

  // Returns the step to go on with.
  double go_explicit() { return implicit = false, steps_ = 0, explicit_step_; }

 private:
  bool free_ = false;
  int steps_ = 0, patience_ = 16;
  double explicit_step_ = 0, days_covered_ = 0;
};

}  // namespace seirc
