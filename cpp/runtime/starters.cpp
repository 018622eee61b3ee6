#include "runtime/starters.hpp"

#include <numeric>

namespace seirc {
namespace {

// Whole people are every so many in a line of everyone, from a random start.
std::vector<double> share_out(double people, const std::vector<double>& sizes, Random* random) {
  const double everyone = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  std::vector<double> shares(sizes.size());
  if (people == 0) return shares;
  __extension__ unsigned __int128 left_over = random ? random->below(std::uint64_t(everyone)) : 0;
  for (std::size_t group = 0; group < sizes.size(); ++group) {
    shares[group] = people * (sizes[group] / everyone);
    if (!random) continue;
    left_over += decltype(left_over){std::uint64_t(people)} * std::uint64_t(sizes[group]);
    shares[group] = double(std::uint64_t(left_over / std::uint64_t(everyone)));
    left_over %= std::uint64_t(everyone);
  }
  return shares;
}

// The seeds with no group are shared out together first, so that rounding cannot overfill a group.
std::vector<Starters> in_groups(const Plan& plan, const Timeline& timeline, Random* random) {
  const std::vector<double>& sizes = plan.groups->sizes;
  double loose = 0;
  for (const Seed& seed : plan.seeds) loose += seed.group == every_group ? timeline[seed.slot] : 0;
  std::vector<double> quotas = share_out(loose, sizes, random);

  std::vector<Starters> all;
  all.reserve(2 * sizes.size());
  for (int group = 0; group < std::ssize(sizes); ++group) all.push_back({0, group, true, sizes[group]});
  const auto add = [&](const Seed& seed, int group, double people) {
    all.push_back({seed.state, group, seed.may_take_part, people});
    all[group].people = std::max(all[group].people - people, 0.0);
  };
  for (const Seed& seed : plan.seeds) {
    if (seed.group != every_group) {
      add(seed, seed.group, timeline[seed.slot]);
      continue;
    }
    const std::vector<double> shares = share_out(timeline[seed.slot], random ? quotas : sizes, random);
    for (int group = 0; group < std::ssize(sizes); ++group) {
      add(seed, group, shares[group]);
      quotas[group] -= shares[group];
    }
  }
  return all;
}

}  // namespace

std::vector<Starters> starters_of(const Plan& plan, const Timeline& timeline, Random* random) {
  if (plan.groups) return in_groups(plan, timeline, random);
  std::vector<Starters> all(plan.seeds.size() + 1);
  double placed = 0;
  for (std::size_t index = 0; const Seed& seed : plan.seeds) {
    all[++index] = {seed.state, 0, seed.may_take_part, timeline[seed.slot]};
    placed += timeline[seed.slot];
  }
  all[0] = {0, 0, true, std::max(timeline.population() - placed, 0.0)};
  return all;
}

}  // namespace seirc
