// One implicit step, for equations with rates far faster than the epidemic.
// Compiled once per instruction set: see kernels.inc.
//
// Newton's matrix holds each hazard at its rate for the start of a step, and leaves out how the rates follow
// the state. What is fast is how soon people move on, so that is enough to converge, and it keeps the matrix
// nearly triangular.
#pragma once

#include "ode/newton_matrix.hpp"
#include "ode/system.hpp"

namespace seirc::SEIRC_ISA {

class Radau {
 public:
  // Null if the matrix would take too much memory.
  static std::unique_ptr<Radau> make(const System& system, const double* y) {
    if (system.equations > Elimination::most_equations) return nullptr;
    auto radau = std::make_unique<Radau>(system);
    radau->list_hazards(y);
    auto plan = Elimination::of(radau->hazards_, system.equations);
    if (!plan) return nullptr;
    radau->matrix_.emplace(std::move(*plan));
    return radau;
  }

  explicit Radau(const System& system)
      : tolerances(system.equations), system_(system), size_(system.equations) {}

  std::vector<double> tolerances;  // of Newton's method in each slot, beside rtol

  // Call after changing a state or a rate, and after steps of the other method.
  void restart() { last_step_ = factored_for_ = 0; }

  // Leaves the state after h in `end`. Returns false if Newton's method does not converge.
  [[gnu::noinline]] bool step(double h, double rtol, const double* start, double* end) {
    h_ = h;
    if (h != factored_for_ || age_ >= oldest_factors) factor(start);
    predict(start, rtol);
    if (!converge(start, rtol)) return factored_for_ = 0, false;
    std::copy_n(input(3), size_, end);
    return true;
  }

  // Calls take(slot, first slope, last slope, factor on x⁴, error) for that step. The last two are over h.
  // The last quartic's own slope stands for the true one, which would multiply Newton's error by the fastest
  // rate.
  template <class Take>
  SEIRC_INLINE void describe_step(const Take& take) const {
    const Transform now(radau::modes_to_curve, 1 / h_),
        before(radau::modes_to_curve, last_step_ > 0 ? 1 / last_step_ : 0);
    for (int slot = 0; slot < size_; ++slot) {
      const Twin curve = now(modes_ + 4 * slot);
      const double slope = last_step_ > 0 ? before(last_modes_ + 4 * slot)[1] : first_slopes_.data()[slot];
      take(slot, curve[0], curve[1], curve[2], radau::error_of_jump * (slope - curve[0]));
    }
  }

  void accept() {
    std::swap(modes_, last_modes_);
    last_step_ = h_, ++age_;
  }

  // The error allows `wanted`. But Newton's method slows with the step, and each new step needs new factors.
  double next_step(double wanted) const {
    wanted = std::min(wanted, h_ * std::max(0.3 / contraction_, 0.7));
    return wanted >= 0.97 * h_ && wanted < 1.3 * h_ ? h_ : wanted;
  }

  int take_evaluations() { return std::exchange(evaluations_, 0); }

 private:
  static constexpr int margin = 8, most_iterations = 16, oldest_factors = 8;

  double* input(int node) const { return inputs_.data() + margin + node * stride_; }
  double* slopes(int node) const { return slopes_.data() + node * stride_; }

  struct Transform {
    Twin columns[4];
    SEIRC_INLINE explicit Transform(const radau::Matrix& matrix, double scale = 1) {
      unroll<4>([&]<int Nth>() SEIRC_UNROLLED { columns[Nth] = Twin::load(matrix[Nth].data()) * scale; });
    }
    SEIRC_INLINE Twin operator()(const double* four, std::ptrdiff_t apart = 1) const {
      return (columns[0] * four[0] + columns[1] * four[apart]) +
             (columns[2] * four[2 * apart] + columns[3] * four[3 * apart]);
    }
  };

  void list_hazards(const double* y) {
    system_.derivative(y, first_slopes_.data());
    Hazards& listed = system_.leaves_states_out ? of_all_states_ : hazards_;
    hazards_.clear(), listed.clear();
    system_.list_people(y, listed);
    system_.list_links(y, listed);
    const auto slot_of = [&](int state) {
      return state == none || system_.slot[state] == size_ ? none : system_.slot[state];
    };
    for (const auto& [from, to, total, per, rate] : of_all_states_)
      if (slot_of(per) != none) hazards_.add(slot_of(from), slot_of(to), slot_of(total), slot_of(per), rate);
  }

  void factor(const double* start) {
    list_hazards(start);
    matrix_->factor(hazards_, Twin::load(radau::eigenvalues.data()) * (1 / h_));
    factored_for_ = h_, age_ = 0, ++evaluations_;
  }

  void predict(const double* start, double rtol) {
    const Transform onward(radau::carried_on(last_step_ > 0 ? h_ / last_step_ : 0));
    if (last_step_ == 0) std::fill_n(last_modes_, 4 * size_, 0);
    for (int slot = 0; slot < size_; ++slot) {
      onward(last_modes_ + 4 * slot).store(modes_ + 4 * slot);
      weights_[slot] = 1 / (tolerances[slot] + rtol * std::abs(start[slot]));
    }
    set_inputs(start);
  }

  void set_inputs(const double* start) {
    const Transform to_nodes(radau::modes_to_nodes);
    const double* const modes = modes_;
    double* const inputs = input(0);
    const std::ptrdiff_t apart = stride_;
    for (int slot = 0, size = size_; slot < size; ++slot) {
      const Twin states = to_nodes(modes + 4 * slot) + Twin::all(start[slot]);
      unroll<4>([&]<int Node>() SEIRC_UNROLLED { inputs[Node * apart + slot] = states[Node]; });
    }
  }

  // Each change is about `contraction_` times the last, so what is still to come can be added up.
  bool converge(const double* start, double rtol) {
    const double enough = std::max(0.005, 4e-15 / rtol);
    double before = 0;
    for (int iteration = 1; iteration <= most_iterations; ++iteration) {
      const double change = iterate();
      set_inputs(start);
      if (!(change < never)) return false;
      if (iteration > 1) {
        contraction_ = std::max(change / (before + 1e-300), 1e-3);
        if (change * contraction_ <= enough * (1 - contraction_) || change < 1e-15 / rtol) return true;
        if (contraction_ > 0.9 && iteration > 3) return false;
      }
      before = change;
    }
    return false;
  }

  // Returns the largest change, in units of the tolerance.
  [[gnu::noinline]] double iterate() {
    for (int node = 0; node < 4; ++node) system_.derivative(input(node), slopes(node));
    evaluations_ += 4;
    const Transform to_modes(radau::nodes_to_modes);
    const Twin shifts = Twin::load(radau::eigenvalues.data()) * (1 / h_);
    double *const modes = modes_, *const changes = changes_.data();
    const double *const at_nodes = slopes(0), *const weights = weights_.data();
    const std::ptrdiff_t apart = stride_;
    matrix_->solve(
        [&](int slot) SEIRC_UNROLLED {
          return less_product(to_modes(at_nodes + slot, apart), shifts, Twin::load(modes + 4 * slot));
        },
        changes);

    Twin worst = Twin::all(0), poison = worst;
    for (int slot = 0, size = size_; slot < size; ++slot) {
      const Twin change = Twin::load(changes + 4 * slot);
      (Twin::load(modes + 4 * slot) + change).store(modes + 4 * slot);
      worst = Twin::of([&](int nth) SEIRC_UNROLLED {
        return worst.part[nth].larger(change.part[nth].magnitude() * weights[slot]);
      });
      poison += change;  // a maximum would drop a NaN
    }
    return (worst + poison * 0.0).sum() / 2;
  }

  const System& system_;
  const int size_;
  const std::ptrdiff_t stride_ = round_up(size_, 512) + 9 * margin;
  Hazards hazards_, of_all_states_;  // by slot, and by state where those differ
  std::optional<NewtonMatrix> matrix_;
  Packs<4> inputs_{std::size_t(stride_)}, slopes_{std::size_t(stride_)}, changes_{std::size_t(size_)};
  Packs<8> both_modes_{std::size_t(size_)};
  double *modes_ = both_modes_.data(), *last_modes_ = modes_ + 4 * size_;
  Packs<1> first_slopes_{std::size_t(size_)};
  std::vector<double> weights_ = std::vector<double>(size_);
  double h_ = 0, last_step_ = 0, factored_for_ = 0, contraction_ = 1;
  int age_ = 0, evaluations_ = 0;
};

}  // namespace seirc::SEIRC_ISA
