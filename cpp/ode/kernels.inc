// The equations engine for one instruction set. The including file defines SEIRC_ISA (a namespace),
// SEIRC_WIDTH (doubles a vector) and, beyond the baseline, SEIRC_TARGET (the compiler's name for it).
//
// Every header that other files share comes before the target is switched. A flag such as -mavx2 would
// instead let the linker hand AVX copies of shared inline functions to baseline code.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "models/catalogue.hpp"
#include "ode/course.hpp"
#include "ode/link_tables.hpp"
#include "ode/solver.hpp"
#include "ode/stencil.hpp"
#include "ode/tableau.hpp"
#include "runtime/denormals.hpp"

#define SEIRC_PRAGMA_TEXT(text) _Pragma(#text)
#define SEIRC_PRAGMA(text) SEIRC_PRAGMA_TEXT(text)
#if defined(SEIRC_TARGET) && defined(__clang__)
SEIRC_PRAGMA(clang attribute push(__attribute__((target(SEIRC_TARGET))), apply_to = function))
#elif defined(SEIRC_TARGET)
SEIRC_PRAGMA(GCC target(SEIRC_TARGET))
#endif

#include "ode/derivative.hpp"
#include "ode/integrator.hpp"

namespace seirc::SEIRC_ISA {
namespace {

// Models are laid out in runs of four states, so wider vectors would gain nothing in a single solve.
using Single = AlongStates<std::min(SEIRC_WIDTH, 4)>;

// Eight scenarios a vector only while a step's arrays stay in or near the first-level cache.
template <class Model, bool Lean>
using Batch = AcrossScenarios<(selection_of<Model, Lean>.count <= 128 ? SEIRC_WIDTH : Single::width)>;

template <class Model, class Shape, bool Lean>
void integrate(const SolveTask& task, Jobs& jobs) {
  static_assert(selection_of<Model, Lean>.count * Shape::lanes <= Stepper<Shape>::capacity);
  Derivative<Model, Shape, Lean> system;
  Integrator<Shape>(system, task, jobs).run();
}

template <class Model>
void sweep(const SolveTask& task, Jobs& jobs) {
  if constexpr (!Model::has_links)
    if (lean_suffices<Model>(task)) return integrate<Model, Batch<Model, true>, true>(task, jobs);
  integrate<Model, Batch<Model, false>, false>(task, jobs);
}

template <class Model>
class CompiledRightHandSide final : public RightHandSide {
 public:
  static std::unique_ptr<RightHandSide> make(const double* parameters, double population) {
    auto made = std::make_unique<CompiledRightHandSide>();
    made->derivative_.set_rates(0, Model::rates(parameters, population));
    return made;
  }

  void operator()(std::span<const int> states, const double* y, double* dy) const override {
    constexpr int size = equation_count<Model>(), margin = Single::width;
    double padded[margin + size + margin] = {}, slopes[size];
    for (std::size_t index = 0; index < states.size(); ++index) padded[margin + states[index]] = y[index];
    derivative_.derivative(padded + margin, slopes);
    for (std::size_t index = 0; index < states.size(); ++index) dy[index] = slopes[states[index]];
  }

 private:
  Derivative<Model, Single, false> derivative_;
};

template <class Model>
struct KernelsOf {
  static constexpr Kernels value{integrate<Model, Single, false>, sweep<Model>,
                                 CompiledRightHandSide<Model>::make};
};

}  // namespace

Kernels kernels(std::string_view model) { return EquationModels::find<KernelsOf>(model); }

}  // namespace seirc::SEIRC_ISA

#if defined(SEIRC_TARGET) && defined(__clang__)
#pragma clang attribute pop
#endif
