// The equations engine for one instruction set. The including file defines SEIRC_ISA (a namespace),
// SEIRC_WIDTH (doubles a vector) and, beyond the baseline, SEIRC_TARGET (the compiler's name for it).
//
// Every header that other files share comes before the target is switched. A flag such as -mavx2 would
// instead let the linker hand AVX copies of shared inline functions to baseline code.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>
#include <memory>
#include <utility>

#include "models/catalogue.hpp"
#include "models/group_rates.hpp"
#include "ode/course.hpp"
#include "ode/link_tables.hpp"
#include "ode/rate_checks.hpp"
#include "ode/solver.hpp"
#include "ode/stencil.hpp"
#include "ode/tableau.hpp"
#include "runtime/denormals.hpp"
#include "runtime/starters.hpp"

#define SEIRC_PRAGMA_TEXT(text) _Pragma(#text)
#define SEIRC_PRAGMA(text) SEIRC_PRAGMA_TEXT(text)
#if defined(SEIRC_TARGET) && defined(__clang__)
SEIRC_PRAGMA(clang attribute push(__attribute__((target(SEIRC_TARGET))), apply_to = function))
#elif defined(SEIRC_TARGET)
SEIRC_PRAGMA(GCC target(SEIRC_TARGET))
#endif

#include "ode/derivative.hpp"
#include "ode/group_derivative.hpp"
#include "ode/integrator.hpp"

namespace seirc::SEIRC_ISA {
namespace {

// Models are laid out in runs of four states, so wider vectors would gain nothing in a single solve.
using Single = AlongStates<std::min(SEIRC_WIDTH, 4)>;

// Eight scenarios a vector only while a step's arrays stay in or near the first-level cache.
constexpr bool fits_widest(int equations) { return equations <= 128; }
using Widest = AcrossScenarios<SEIRC_WIDTH>;
using Narrow = AcrossScenarios<Single::width>;

template <class Model, class Shape, bool Lean>
void integrate(const SolveTask& task, Jobs& jobs) {
  Derivative<Model, Shape, Lean> system;
  Integrator<Shape>(system, task, jobs).run();
}

template <class Model, bool Lean>
using Batch = std::conditional_t<fits_widest(selection_of<Model, Lean>.count), Widest, Narrow>;

template <class Model>
void sweep(const SolveTask& task, Jobs& jobs) {
  if constexpr (!Model::has_links)
    if (lean_suffices<Model>(task)) return integrate<Model, Batch<Model, true>, true>(task, jobs);
  integrate<Model, Batch<Model, false>, false>(task, jobs);
}

template <class Shape>
void integrate_tables(const SolveTask& task, Jobs& jobs) {
  TableDerivative<Shape> system(task, true);
  Integrator<Shape>(system, task, jobs).run();
}

void sweep_tables(const SolveTask& task, Jobs& jobs) {
  (fits_widest(task.tables->count) ? integrate_tables<Widest> : integrate_tables<Narrow>)(task, jobs);
}

std::unique_ptr<System> system_of_groups(const SolveTask& task, bool forgiving) {
  if (task.tiling->lanes == 4) return std::make_unique<GroupDerivative<4>>(task, forgiving);
  return std::make_unique<GroupDerivative<16>>(task, forgiving);
}

// The groups fill the vectors, so a sweep takes one scenario at a time.
template <class Recorder>
void integrate_groups(const SolveTask& task, Jobs& jobs) {
  Integrator<Single, Recorder>(*system_of_groups(task, true), task, jobs).run();
}

class SystemRightHandSide final : public RightHandSide {
 public:
  SystemRightHandSide(std::unique_ptr<System> system, const Timeline& timeline) : system_(std::move(system)) {
    system_->follow(0, timeline);
  }

  void operator()(std::span<const int> states, const double* y, double* dy) const override {
    double *const padded = &state_.at(margin, 0), *const slopes = slopes_.data();
    for (std::size_t index = 0; index < states.size(); ++index) padded[states[index]] = y[index];
    system_->derivative(padded, slopes);
    for (std::size_t index = 0; index < states.size(); ++index) dy[index] = slopes[states[index]];
  }

  std::vector<Move> moves() const override { return system_->moves(&state_.at(margin, 0)); }

 private:
  static constexpr std::size_t margin = 8;
  std::unique_ptr<System> system_;
  Packs<1> state_{system_->equations + 2 * margin}, slopes_{std::size_t(system_->equations)};
};

template <class Model>
std::unique_ptr<RightHandSide> compiled_right_hand_side(const SolveTask&, const Timeline& timeline) {
  return std::make_unique<SystemRightHandSide>(std::make_unique<Derivative<Model, Single, false>>(),
                                               timeline);
}

std::unique_ptr<RightHandSide> table_right_hand_side(const SolveTask& task, const Timeline& timeline) {
  return std::make_unique<SystemRightHandSide>(
      task.tiling ? system_of_groups(task, false) : std::make_unique<TableDerivative<Single>>(task, false),
      timeline);
}

template <class Model>
struct KernelsOf {
  static constexpr Kernels value{integrate<Model, Single, false>, sweep<Model>,
                                 compiled_right_hand_side<Model>, Single::span};
};

}  // namespace

Kernels kernels(std::string_view model) {
  if (model == any_form) return {integrate_tables<Single>, sweep_tables, table_right_hand_side, Single::span};
  if (model == form_in_groups)
    return {integrate_groups<StateRecorder<Single>>, integrate_groups<ReadoutRecorder<Single>>,
            table_right_hand_side, 1};
  return EquationModels::find<KernelsOf>(model);
}

}  // namespace seirc::SEIRC_ISA

#if defined(SEIRC_TARGET) && defined(__clang__)
#pragma clang attribute pop
#endif
