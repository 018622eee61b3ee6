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
    const double expected = double(people_.count[from]) * hazard;
    if (people_.count[from] == 0 || hazard == 0) return 0;
    if (expected > until_next_) return move_some(from, to, hazard, notified);
    until_next_ -= expected;
    return 0;
  }

 private:
  [[gnu::noinline]] std::int64_t move_some(int from, int to, double hazard, bool notified) {
    const std::int64_t known = people_.known[from];
    const double gap = 1 / hazard;
    places_.clear();
    if (known > 0)
      walk(known, hazard, gap, [&](std::int64_t person) {
        places_.push_back(&people_.pooled(from, person));
        prefetch(places_.back());
      });
    std::int64_t strangers = 0;
    if (const std::int64_t unknown = people_.count[from] - known; double(unknown) * hazard > 200) {
      strangers = random_.binomial(unknown, -std::expm1(-hazard));
    } else if (unknown > 0) {
      walk(unknown, hazard, gap, [&](std::int64_t) { ++strangers; });
    }

    // All are found and held first, as one person's move reorders the pool and can end another's last link.
    ids_.clear();
    for (const RecordId* place : places_) prefetch(people_.memory_of(ids_.emplace_back(*place)));
    people_.move_anonymous(from, to, strangers, notified);
    for (RecordId id : ids_) people_.hold(id);
    for (RecordId id : ids_) {
      people_.move(from, to, id, notified);
      people_.let_go(id);
    }
    return strangers + std::ssize(ids_);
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
  std::vector<const RecordId*> places_;
  std::vector<RecordId> ids_;
};

}  // namespace seirc
