#include "ode/occupancy.hpp"

#include <algorithm>

#include "models/flow.hpp"
#include "runtime/plan.hpp"

namespace seirc {

Occupancy::Occupancy(const Hazards& moves, int size) {
  auto plan = size <= Elimination::most_equations ? Elimination::of(moves, size) : std::nullopt;
  if (!plan) throw RunFailed{Failure::too_large_to_factor};
  plan_ = std::move(*plan);
  entries_.resize(plan_.steps.size() + size);
}

void Occupancy::take_rates(const Hazards& moves, double discount) {
  std::ranges::fill(entries_, 0);
  const Elimination::Places* places = plan_.places.data();
  for (const Hazard& move : moves) {
    if (move.from != none) entries_[places->from] += move.rate;
    if (move.to != none) entries_[places->to] -= move.rate;
    ++places;
  }
  int update = 0, own = 0;
  for (const auto [state, updates_end, entries_end] : plan_.rows) {
    for (; update < updates_end; ++update) {
      const auto [target, left, upper] = plan_.updates[update];
      entries_[target] -= entries_[left] * entries_[upper];
    }
    // Where people circle for ever, the pivot is 0 but for rounding.
    double& pivot = entries_[plan_.diagonal() + state];
    pivot = 1 / (std::max(pivot, 0.0) + discount);
    for (; own < entries_end; ++own) entries_[plan_.entries[own]] *= pivot;
  }
}

void Occupancy::solve(std::span<double> numbers) const {
  for (std::size_t state = 0; state < plan_.rows.size(); ++state)
    numbers[state] *= entries_[plan_.diagonal() + state];
  const double* entry = entries_.data();
  for (const auto [target, source] : plan_.steps) numbers[target] -= *entry++ * numbers[source];
}

}  // namespace seirc
