#include "runtime/starters.hpp"

#include <algorithm>
#include <numeric>

namespace seirc {
namespace {

// Rounding a group's share of m cases moves the chance that they all die out by up to about 0.27 / m.
constexpr double least_share_to_round = 25;
constexpr double most_people_to_draw = 10'000;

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

// Each is a uniformly random person among those not yet drawn, in a group that still has room.
std::vector<double> draw_groups(double people, std::vector<double>& undrawn, std::vector<double> room,
                                Random& random) {
  std::vector<double> shares(room.size()), ends(room.size() + 1);
  while (people > 0) {
    for (std::size_t group = 0; group < room.size(); ++group)
      ends[group + 1] = ends[group] + (room[group] > 0 ? undrawn[group] : 0);
    if (ends.back() == 0) break;
    // A seat that has been taken since the count is drawn again, after a new count.
    for (; people > 0; --people) {
      const double seat = double(random.below(std::uint64_t(ends.back())));
      const auto group = std::ranges::upper_bound(ends, seat) - ends.begin() - 1;
      if (seat - ends[group] >= undrawn[group] || room[group] == 0) break;
      ++shares[group], --undrawn[group], --room[group];
    }
  }
  return shares;
}

// Rounding draws a lone person's group exactly.
std::vector<bool> seeds_to_draw(const Plan& plan, const Timeline& timeline) {
  double smallest = timeline.population();
  for (double size : plan.groups->sizes) smallest = size > 0 ? std::min(smallest, size) : smallest;
  std::vector<bool> drawn;
  double in_all = 0;
  for (const Seed& seed : plan.seeds) {
    const double people = timeline[seed.slot];
    drawn.push_back(seed.group == every_group && people <= most_people_to_draw &&
                    people * smallest < least_share_to_round * timeline.population());
    in_all += drawn.back() ? people : 0;
  }
  return in_all > 1 && smallest < timeline.population() ? drawn : std::vector<bool>(drawn.size());
}

// The seeds that are rounded are shared out together first, so that rounding cannot overfill a group.
std::vector<Starters> in_groups(const Plan& plan, const Timeline& timeline, Random* random) {
  const std::vector<double>& sizes = plan.groups->sizes;
  const auto drawn = random ? seeds_to_draw(plan, timeline) : std::vector<bool>(plan.seeds.size());
  double loose = 0;
  for (std::size_t index = 0; const Seed& seed : plan.seeds)
    loose += !drawn[index++] && seed.group == every_group ? timeline[seed.slot] : 0;
  std::vector<double> quotas = share_out(loose, sizes, random);

  std::vector<Starters> all;
  all.reserve(2 * sizes.size());
  for (int group = 0; group < std::ssize(sizes); ++group) all.push_back({0, group, true, sizes[group]});
  const auto add = [&](const Seed& seed, int group, double people) {
    all.push_back({seed.state, group, seed.may_take_part, people});
    all[group].people = std::max(all[group].people - people, 0.0);
  };
  for (std::size_t index = 0; const Seed& seed : plan.seeds) {
    if (drawn[index++]) continue;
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
  std::vector<double> undrawn = sizes, room(sizes.size());
  for (std::size_t index = 0; const Seed& seed : plan.seeds) {
    if (!drawn[index++]) continue;
    for (std::size_t group = 0; group < sizes.size(); ++group) room[group] = all[group].people;
    const std::vector<double> shares = draw_groups(timeline[seed.slot], undrawn, room, *random);
    for (int group = 0; group < std::ssize(sizes); ++group) add(seed, group, shares[group]);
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
