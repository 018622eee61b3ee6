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
#include <optional>
#include <tuple>
#include <utility>

#include "models/catalogue.hpp"
#include "models/group_rates.hpp"
#include "ode/course.hpp"
#include "ode/elimination.hpp"
#include "ode/importing.hpp"
#include "ode/link_tables.hpp"
#include "ode/radau_tableau.hpp"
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

// Models are laid out in runs of four states, so in a single solve only their links gain from wider vectors.
using Single = AlongStates<std::min(SEIRC_WIDTH, 4)>;
using Long = AlongStates<SEIRC_WIDTH>;
using Widest = AcrossScenarios<SEIRC_WIDTH>;
using Narrow = AcrossScenarios<Single::width>;

// Too many for several scenarios to stay near the first-level cache.
template <class Model>
constexpr bool has_many_links = Model::has_links && equation_count<Model>() > 128;
template <class Model>
using Alone = std::conditional_t<has_many_links<Model>, Long, Single>;
template <class Model>
using SingleDerivative = Derivative<Model, Alone<Model>, false>;

template <class Model, template <class> class Recorder>
void solve(const SolveTask& task, Jobs& jobs) {
  SingleDerivative<Model> system;
  Integrator<Alone<Model>, Recorder>(system, task, jobs).run();
}

// Scenarios that need the implicit method go to a system of the type `Lone`, which is made when the first
// turns up.
template <class Shape, class Lone, class... Arguments>
void run_lanes(System& system, const SolveTask& task, Jobs& jobs, const Arguments&... arguments) {
  std::optional<Lone> lone;
  std::optional<Integrator<Single, ReadoutRecorder>> alone;
  Integrator<Shape, ReadoutRecorder>(system, task, jobs, [&](std::size_t scenario) {
    if (!alone) alone.emplace(lone.emplace(arguments...), task, jobs);
    alone->run_only(scenario);
  }).run();
}

template <class Model, bool Lean>
void sweep_in_lanes(const SolveTask& task, Jobs& jobs) {
  if (task.method == Method::implicit) return solve<Model, ReadoutRecorder>(task, jobs);
  Derivative<Model, Widest, Lean> system;
  run_lanes<Widest, SingleDerivative<Model>>(system, task, jobs);
}

template <class Model>
void sweep(const SolveTask& task, Jobs& jobs) {
  if constexpr (!Model::has_links)
    if (lean_suffices<Model>(task)) return sweep_in_lanes<Model, true>(task, jobs);
  if constexpr (has_many_links<Model>) {
    solve<Model, ReadoutRecorder>(task, jobs);
  } else {
    sweep_in_lanes<Model, false>(task, jobs);
  }
}

template <template <class> class Recorder>
void solve_tables(const SolveTask& task, Jobs& jobs) {
  TableDerivative<Single> system(*task.tables, true);
  if (task.tables->has_link_bands()) return Integrator<Long, Recorder>(system, task, jobs).run();
  Integrator<Single, Recorder>(system, task, jobs).run();
}

template <class Shape>
void sweep_tables_in_lanes(const SolveTask& task, Jobs& jobs) {
  TableDerivative<Shape> system(*task.lane_tables, true);
  run_lanes<Shape, TableDerivative<Single>>(system, task, jobs, *task.tables, true);
}

// Lanes share the cost of reading the tables, which is worth a step's arrays in the second-level cache.
void sweep_tables(const SolveTask& task, Jobs& jobs) {
  if (task.method == Method::implicit) return solve_tables<ReadoutRecorder>(task, jobs);
  if (task.lane_tables->count <= 768) return sweep_tables_in_lanes<Widest>(task, jobs);
  sweep_tables_in_lanes<Narrow>(task, jobs);
}

std::unique_ptr<System> system_of_groups(const SolveTask& task, bool forgiving) {
  if (task.tiling->lanes == 4) return std::make_unique<GroupDerivative<4>>(task, forgiving);
  return std::make_unique<GroupDerivative<16>>(task, forgiving);
}

// The groups fill the vectors, so a sweep takes one scenario at a time.
template <template <class> class Recorder>
void integrate_groups(const SolveTask& task, Jobs& jobs) {
  const auto system = system_of_groups(task, true);
  if (task.tiling->lanes >= Long::width) return Integrator<Long, Recorder>(*system, task, jobs).run();
  Integrator<Single, Recorder>(*system, task, jobs).run();
}

template <class Model>
std::unique_ptr<System> compiled_system(const SolveTask&) {
  return std::make_unique<SingleDerivative<Model>>();
}

std::unique_ptr<System> table_system(const SolveTask& task) {
  if (task.tiling) return system_of_groups(task, false);
  return std::make_unique<TableDerivative<Single>>(*task.tables, false);
}

template <class Model>
struct KernelsOf {
  static constexpr Kernels value{solve<Model, StateRecorder>, sweep<Model>, compiled_system<Model>};
};

}  // namespace

Kernels kernels(std::string_view model) {
  if (model == any_form)
    return {solve_tables<StateRecorder>, sweep_tables, table_system, {Single::span, Long::span}};
  if (model == form_in_groups)
    return {integrate_groups<StateRecorder>, integrate_groups<ReadoutRecorder>, table_system};
  if (model == SeircEveryLink::key) return {nullptr, nullptr, compiled_system<SeircEveryLink>};
  return EquationModels::find<KernelsOf>(model);
}

}  // namespace seirc::SEIRC_ISA

#if defined(SEIRC_TARGET) && defined(__clang__)
#pragma clang attribute pop
#endif
