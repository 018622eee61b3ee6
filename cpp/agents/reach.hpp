// Moves each person of a compartment independently, with one chance, at a cost that follows the number moved.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "agents/early_seats.hpp"
#include "agents/poisson.hpp"

namespace seirc {

// Notifying a Poisson number of uniformly random people, with mean N × hazard, reaches each person
// independently with chance 1 - exp(-hazard). So the gaps between those reached are geometric, and nobody
// else need be looked at. Meeting someone twice, or oneself, is in that chance already.
class Reach {
 public:
  Reach(People& people, Random& random) : people_(people), random_(random) {}

  // Takes each of these moves, in the group that starts at `base`, but for those that lead nowhere. Returns
  // how many people moved. All are chosen first, so that their cache misses overlap.
  SEIRC_INLINE std::int64_t operator()(std::span<const Switch> moves, int base, double hazard,
                                       bool notified) {
    if (hazard == 0) return 0;
    const std::int64_t* const count = people_.count.data() + base;
    for (const auto& [from, to] : moves) {
      if (from == to || count[from] == 0) continue;
      const double expected = double(count[from]) * hazard;
      // The tables draw afresh, so whether they are used must not depend on the hazard carried over.
      if (expected > std::min(until_next_, least_tabled)) {
        choose_some({base + from, base + to}, hazard);
      } else {
        until_next_ -= expected;
      }
    }
    return known_.empty() && unknown_.empty() ? 0 : move_some(notified);
  }

 private:
  static constexpr double least_tabled = 1;

  [[gnu::noinline]] void choose_some(Switch move, double hazard) {
    const std::int64_t known = people_.known[move.from], unknown = people_.count[move.from] - known;
    const auto choose = [&](std::int64_t person) {
      Known& chosen = known_.emplace_back();
      chosen.move = move;
      prefetch(chosen.entry = people_.pool_entry(move.from, person));
    };
    if (known >= EarlySeats::fewest_known && double(known) * hazard < 8) {
      const std::size_t first = known_.size(), end = first + std::size_t(count_among(known, hazard));
      while (known_.size() < end) {
        const std::int64_t person = early_.draw(move.from, people_, random_);
        const auto others = std::span(known_).subspan(first);
        if (std::ranges::find(others, people_.pool_entry(move.from, person), &Known::entry) == others.end())
          choose(person);
      }
    } else if (known > 0) {
      walk(known, hazard, choose);
    }
    const std::int64_t strangers = unknown > 0 ? count_among(unknown, hazard) : 0;
    if (strangers > 0) unknown_.emplace_back(move, strangers);
  }

  SEIRC_INLINE std::int64_t count_among(std::int64_t people, double hazard) {
    double mean = double(people) * hazard;
    if (mean > 400) return random_.binomial(people, -std::expm1(-hazard));
    std::int64_t hits = mean > least_tabled ? poisson_.take_from(mean, random_) : 0;
    for (until_next_ -= mean; until_next_ < 0; until_next_ += random_.exponential()) ++hits;
    // That anyone is hit twice has a chance of at most the pairs of hits over the people.
    const double luck = random_.uniform();
    return 2 * luck * double(people) >= double(hits * (hits - 1)) ? hits
                                                                  : count_once(hits, double(people), luck);
  }

  // The people that so many hits reach. The first repeat comes once its chance so far is above `luck`.
  [[gnu::noinline]] std::int64_t count_once(std::int64_t hits, double people, double luck) {
    std::int64_t reached = 0;
    for (double all_new = 1; hits > 0; --hits) {
      all_new *= 1 - double(reached) / people;
      if (1 - all_new <= luck) {
        ++reached;
      } else {
        all_new = 1;
        luck = random_.uniform();
      }
    }
    return reached;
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
  SEIRC_INLINE void walk(std::int64_t people, double hazard, const Visit& visit) {
    std::int64_t left = people;
    for (; until_next_ < double(left) * hazard; until_next_ = random_.exponential()) {
      left -= std::min(std::int64_t(until_next_ / hazard) + 1, left);
      visit(people - left - 1);
    }
    if (left > 0) until_next_ -= double(left) * hazard;
  }

  People& people_;
  Random& random_;
  const PoissonTables& poisson_ = PoissonTables::shared();
  EarlySeats early_;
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
