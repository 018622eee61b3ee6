// Moves each person of a compartment independently, with one chance, at a cost that follows the number moved.
#pragma once

#include <cmath>
#include <vector>

#include "agents/people.hpp"

namespace seirc {

// Notifying a Poisson number of uniformly random people, with mean N × hazard, reaches each person
// independently with chance 1 - exp(-hazard). So the gaps between those reached are geometric, and nobody
// else need be looked at. Meeting someone twice, or oneself, is in that chance already.
class Reach {
 public:
  Reach(People& people, Random& random) : people_(people), random_(random) {}

  // Returns how many moved.
  std::int64_t operator()(int from, int to, double hazard, bool notified) {
    choose(from, to, hazard);
    return move_chosen(notified);
  }

  // The same in two steps, so that the cache misses of several compartments overlap. Nobody may move between.
  void choose(int from, int to, double hazard) {
    const double expected = double(people_.count[from]) * hazard;
    if (people_.count[from] == 0 || hazard == 0) return;
    if (expected > until_next_) return choose_some({from, to}, hazard);
    until_next_ -= expected;
  }
  std::int64_t move_chosen(bool notified) {
    return known_.empty() && unknown_.empty() ? 0 : move_some(notified);
  }

 private:
  [[gnu::noinline]] void choose_some(Switch move, double hazard) {
    const std::int64_t known = people_.known[move.from];
    const double gap = 1 / hazard;
    if (known > 0)
      walk(known, hazard, gap, [&](std::int64_t person) {
        known_.push_back({move, people_.pool_entry(move.from, person)});
        prefetch(known_.back().entry);
      });
    std::int64_t strangers = 0;
    if (const std::int64_t unknown = people_.count[move.from] - known; double(unknown) * hazard > 200) {
      strangers = random_.binomial(unknown, -std::expm1(-hazard));
    } else if (unknown > 0) {
      walk(unknown, hazard, gap, [&](std::int64_t) { ++strangers; });
    }
    if (strangers > 0) unknown_.push_back({move, strangers});
  }

  // All are found and held first, as one person's move reorders the pool and can end another's last link.
  [[gnu::noinline]] std::int64_t move_some(bool notified) {
    std::int64_t moved = std::ssize(known_);
    for (Known& each : known_) prefetch(people_.memory_of(each.id = *each.entry));
    for (const auto& [move, strangers] : unknown_) {
      people_.move_anonymous(move.from, move.to, strangers, notified);
      moved += strangers;
    }
    for (const Known& each : known_) people_.hold(each.id);
    for (const Known& each : known_) {
      people_.move(each.move.from, each.move.to, each.id, notified);
      people_.let_go(each.id);
    }
    known_.clear(), unknown_.clear();
    return moved;
  }

  // Visits those reached among so many people. Hazard that is left over carries on to the next call.
  template <class Visit>
  SEIRC_INLINE void walk(std::int64_t people, double hazard, double gap, const Visit& visit) {
    Random local = random_;  // stays in registers, as nothing else can point to it
    double until_next = until_next_;
    std::int64_t left = people;
    for (; until_next * gap < double(left); until_next = local.exponential()) {
      left -= std::int64_t(until_next * gap) + 1;
      visit(people - left - 1);
    }
    until_next_ = left > 0 ? until_next - double(left) * hazard : until_next;
    random_ = local;
  }

  People& people_;
  Random& random_;
  double until_next_ = random_.exponential();
  struct Known {
    Switch move;
    const RecordId* entry;
    RecordId id = anonymous;
  };
  std::vector<Known> known_;
  std::vector<std::pair<Switch, std::int64_t>> unknown_;
};

}  // namespace seirc
