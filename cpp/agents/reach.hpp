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
    const std::int64_t count = people_.count[from], known = people_.known[from];
    if (count == 0 || hazard == 0) return 0;
    if (const double expected = double(count) * hazard; expected <= until_next_) {
      until_next_ -= expected;
      return 0;
    }

    places_.clear();
    const double gap = 1 / hazard;
    std::int64_t person = skip(0, known, hazard, gap);
    for (; person < known; person = skip(person + 1, known, hazard, gap)) {
      places_.push_back(&people_.pooled(from, person));
      __builtin_prefetch(places_.back());
    }
    std::int64_t strangers = 0;
    if (double(count - known) * hazard > 200) {
      strangers = random_.binomial(count - known, -std::expm1(-hazard));
    } else {
      for (person = skip(known, count, hazard, gap); person < count;
           person = skip(person + 1, count, hazard, gap))
        ++strangers;
    }
    people_.move_anonymous(from, to, strangers, notified);

    ids_.clear();
    // All are named and held first, as one person's move reorders the pool and can end another's last link.
    for (const RecordId* place : places_) ids_.push_back(*place);
    for (RecordId id : ids_) people_.hold(id);
    for (RecordId id : ids_) {
      people_.move(from, to, id, notified);
      people_.let_go(id);
    }
    return strangers + std::ssize(ids_);
  }

 private:
  // The next person reached in [first, end), or `end`. Hazard that is left over carries on to the next call.
  std::int64_t skip(std::int64_t first, std::int64_t end, double hazard, double gap) {
    const double passed = until_next_ * gap;
    if (passed >= double(end - first)) {
      if (end > first) until_next_ -= double(end - first) * hazard;
      return end;
    }
    until_next_ = random_.exponential();
    return first + std::int64_t(passed);
  }

  People& people_;
  Random& random_;
  double until_next_ = random_.exponential();
  std::vector<const RecordId*> places_;
  std::vector<RecordId> ids_;
};

}  // namespace seirc
