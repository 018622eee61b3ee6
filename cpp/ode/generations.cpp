#include "ode/generations.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "ode/dominant.hpp"

namespace seirc {
namespace {

// Every state has so many people at least, so that a share of them can be on a link.
constexpr double fewest_people = 1e-100;
// Beside so many times the cases of a generation, those of the state count for nothing.
constexpr double overwhelming = 1e40;
// It keeps the days in a state that nobody leaves finite.
constexpr double least_discount = 1e-13;
// Groups that the leading ones never meet have no part in a settled generation. They get this share of one,
// as they need their own links to be seen not to lead.
constexpr double faint = 1e-8;
constexpr int most_rounds = 300;

double sum_of(const std::vector<double>& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

// The starts, and all the states to which they lead by way of those that `may_enter` allows.
template <class MayEnter>
std::vector<bool> reached(const std::vector<std::vector<int>>& onward, std::vector<int> pending,
                          const MayEnter& may_enter) {
  std::vector<bool> found(onward.size());
  for (int state : pending) found[state] = true;
  while (!pending.empty()) {
    const int state = pending.back();
    pending.pop_back();
    for (int next : onward[state])
      if (!found[next] && may_enter(next)) found[next] = true, pending.push_back(next);
  }
  return found;
}

}  // namespace

Generations::Generations(System& system, std::span<const int> infectees, std::span<const int> counting)
    : system_(system),
      infectees_(infectees),
      groups_(int(counting.size())),
      counts_infections_(infectees.size()),
      shares_(infectees.size()) {
  for (int state : counting) counts_infections_[state] = true;
}

double Generations::ratio(std::span<const double> people, double tolerance, double discount) {
  discount += least_discount;
  days_.resize(people.size());
  for (std::size_t state = 0; state < people.size(); ++state)
    with_cases_[state] = state_[state] = std::max(people[state], fewest_people);

  Numbers found;
  for (int round = 0; round < most_rounds; ++round) {
    take_hazards(discount);
    starts_.assign(targets_.size(), 1);
    const auto next = [&](const Numbers& starts, Numbers& later) { next_generation(starts, later); };
    const double ratio = dominant_eigenvalue(next, starts_, of_links_ ? faint / 1000 : tolerance / 10);
    if (infects_for_ever()) return never;
    if (!of_links_ || !(ratio > 0)) return ratio;
    const double distance = linked_shares(discount, found);
    hasten(found, round == 0);
    if (distance <= tolerance) return ratio;
  }
  std::ranges::fill(shares_, 0);
  return std::numeric_limits<double>::quiet_NaN();
}

// Whether cases who start as the last generation did can come to infect others from a state that they never
// leave.
bool Generations::infects_for_ever() {
  take_days(starts_);
  for (double& days : days_) days = days > 1e-4 / least_discount ? days : 0;
  infected_.assign(days_.size(), 0);
  add_infections(1);
  return sum_of(infected_) > 0;
}

std::vector<double> Generations::starts() const {
  Numbers by_state(days_.size());
  for (std::size_t nth = 0; nth < targets_.size(); ++nth) by_state[targets_[nth]] = starts_[nth];
  return by_state;
}

void Generations::expect_trend() {
  earlier_shares_.resize(shares_.size());
  const bool has_trend = ++states_seen_ > 1;
  for (std::size_t link = 0; link < shares_.size(); ++link) {
    const double before = std::exchange(earlier_shares_[link], shares_[link]);
    if (has_trend) shares_[link] = std::clamp(2 * shares_[link] - before, 0.0, 1.0);
  }
}

// The shares on links are a fixed point. This is a step of Anderson's method, of depth 1, towards it.
void Generations::hasten(Numbers& found, bool is_first) {
  last_change_.resize(found.size()), last_found_.resize(found.size());
  double along = 0, length = 0;
  for (std::size_t link = 0; link < found.size(); ++link) {
    const double change = found[link] - shares_[link], turn = change - last_change_[link];
    along += change * turn, length += turn * turn;
    last_change_[link] = change;
  }
  const double back = is_first || length == 0 ? 0 : along / length;
  for (std::size_t link = 0; link < found.size(); ++link)
    shares_[link] = std::clamp(found[link] - back * (found[link] - last_found_[link]), 0.0, 1.0);
  std::swap(found, last_found_);
}

void Generations::take_hazards(double discount) {
  for (std::size_t link = days_.size(); link < infectees_.size(); ++link)
    if (infectees_[link] != none) state_[link] = shares_[link] * state_[infectees_[link]];
  system_.derivative(state_.data(), slopes_.data());
  of_people_.clear(), among_links_.clear();
  system_.list_people(state_.data(), of_people_);
  system_.list_links(state_.data(), among_links_);
  if (!of_cases_) {
    find_states_of_cases();
    of_cases_.emplace(moves_of_cases(), int(days_.size()));
    if (among_links_.size() > 0) of_links_.emplace(moves_of_links(), int(infectees_.size()));
  }
  of_cases_->take_rates(moves_of_cases(), discount);
}

// A case stays one for as long as they might relapse, and so until they are like those who were never
// infected.
void Generations::find_states_of_cases() {
  const int size = int(days_.size());
  std::vector<std::vector<int>> onward(size);
  std::vector<bool> is_at_risk(size), is_target(size);
  for (const Hazard& hazard : of_people_) {
    if (!is_infection(hazard)) {
      if (hazard.from == hazard.per && hazard.to != none) onward[hazard.from].push_back(hazard.to);
      continue;
    }
    is_at_risk[hazard.from] = true;
    if (!is_target[hazard.to]) is_target[hazard.to] = true, targets_.push_back(hazard.to);
  }
  is_ill_.assign(size, false);
  for (int state : system_.cases) is_ill_[state] = true;
  std::vector<int> firsts;
  for (int group = 0; group < groups_; ++group) firsts.push_back(system_.place(0, group));
  const std::vector<bool> never_infected =
      reached(onward, firsts, [&](int state) { return !is_ill_[state]; });
  is_of_a_case_ =
      reached(onward, targets_, [&](int state) { return !(never_infected[state] && is_at_risk[state]); });
}

// Someone who is infected again after their illness is a new case.
const Hazards& Generations::moves_of_cases() {
  scratch_.clear();
  for (const Hazard& hazard : of_people_) {
    const auto& [from, to, total, per, rate] = hazard;
    if (from != per || !is_of_a_case_[from]) continue;
    const bool goes_on = to != none && is_of_a_case_[to] && (is_ill_[from] || !is_infection(hazard));
    scratch_.add(from, goes_on ? to : none, none, per, rate);
  }
  return scratch_;
}

// The others are new links.
const Hazards& Generations::moves_of_links() {
  scratch_.clear();
  for (const auto& [from, to, total, per, rate] : among_links_)
    if (from != none) scratch_.add(from, to, none, per, rate);
  return scratch_;
}

void Generations::take_days(const Numbers& starts) {
  std::ranges::fill(days_, 0);
  for (std::size_t nth = 0; nth < targets_.size(); ++nth) days_[targets_[nth]] = starts[nth];
  of_cases_->solve(days_);
}

// Both are by target, and may be the same. It leaves the days of those who start so in `days_`.
void Generations::next_generation(const Numbers& starts, Numbers& next) {
  take_days(starts);
  infected_.assign(days_.size(), 0);
  for (double sign : {1, -1}) add_infections(sign);
  next.clear();
  for (int target : targets_) next.push_back(infected_[target]);
}

// The equations take no negative number of cases, so each sign has its turn.
void Generations::add_infections(double sign) {
  bool any = false;
  for (int state : system_.cases) {
    with_cases_[state] = overwhelming * std::max(sign * days_[state], 0.0);
    any |= with_cases_[state] > 0;
  }
  if (!any) return;
  system_.look_at_rates(with_cases_.data());
  scratch_.clear();
  system_.list_people(with_cases_.data(), scratch_);
  for (const Hazard& hazard : scratch_)
    if (is_infection(hazard) && state_[hazard.from] > fewest_people)
      infected_[hazard.to] += sign * hazard.rate / overwhelming * state_[hazard.from];
}

// Works out the shares that the present hazards lead to. Returns how far they are from those in force.
double Generations::linked_shares(double discount, Numbers& shares) {
  Numbers cases(targets_.size(), 1);
  for (int generation = 0; generation < 2; ++generation) next_generation(cases, cases);
  const double scale = faint / (sum_of(cases) + 1e-300);
  for (std::size_t nth = 0; nth < cases.size(); ++nth) cases[nth] = starts_[nth] + scale * cases[nth];

  next_generation(cases, cases);
  link_days_.assign(infectees_.size(), 0);
  for (const Hazard& hazard : among_links_)
    if (hazard.from == none) link_days_[hazard.to] += hazard.rate * days_[hazard.per];
  of_links_->take_rates(moves_of_links(), discount);
  of_links_->solve(link_days_);

  take_days(cases);  // of the infectees on those links
  double days_as_new_cases = 0, distance = 0;
  for (int state : targets_) days_as_new_cases += days_[state];
  shares.assign(infectees_.size(), 0);
  for (std::size_t link = days_.size(); link < infectees_.size(); ++link) {
    if (infectees_[link] == none) continue;
    const double days = days_[infectees_[link]];
    shares[link] = share(link_days_[link], days, 0);
    distance += std::abs(shares[link] - shares_[link]) * share(days, days_as_new_cases, 0);
  }
  return distance;
}

}  // namespace seirc
