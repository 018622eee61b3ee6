#include "ode/extinctions.hpp"

#include <cmath>
#include <numeric>

namespace seirc {
namespace {

// Groups that dwindle together must end together, or the largest would infect the others afresh.
constexpr double most_ended = 1e10 * Extinctions::fewest_cases;

double number_of(const CaseKind& kind, int group, const Slots& y) {
  double cases = 0;
  for (int slot : kind.counted) cases += std::abs(y[slot + group]);
  return cases;
}

}  // namespace

void Extinctions::end_cases(const CaseKinds& kinds, const Slots& y, double day) {
  for (const CaseKind& kind : kinds.all)
    for (int group = 0; group < kinds.groups_abreast && !has_warned_; ++group)
      if (const double cases = number_of(kind, group, y); cases > 0 && cases < most_ended) {
        // Those who were given as so few on day 0 need not have been dwindling.
        lost_.push_back({&kind, group, day, {}, day == 0});
        for (int slot : kind.at_risk) lost_.back().at_risk.push_back(y[slot + group]);
      }
  for (int slot = 0; slot < y.count; ++slot)
    if (std::abs(y[slot]) < most_ended) y[slot] = 0;
}

void Extinctions::note_intervention() {
  for (Lost& lost : lost_) lost.might_grow = true;
}

void Extinctions::check(const Slots& y, Outcome& outcome) {
  std::erase_if(lost_, [&](const Lost& lost) { return number_of(*lost.kind, lost.group, y) > 0; });
  for (const Lost& lost : lost_)
    if (lost.might_grow || has_more_at_risk(lost, y)) {
      outcome.alarms.push_back({lost.day, cases_died_out});
      has_warned_ = true;
      return lost_.clear();
    }
}

bool Extinctions::has_more_at_risk(const Lost& lost, const Slots& y) {
  const double noticeable = 1e-3 * std::accumulate(lost.at_risk.begin(), lost.at_risk.end(), 0.0);
  for (std::size_t nth = 0; nth < lost.at_risk.size(); ++nth)
    if (y[lost.kind->at_risk[nth] + lost.group] > lost.at_risk[nth] + noticeable) return true;
  return false;
}

}  // namespace seirc
