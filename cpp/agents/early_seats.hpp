// Random seats among the known people of large compartments, drawn some time before they are needed, so that
// their records are in the cache by then.
#pragma once

#include "agents/people.hpp"
#include "runtime/prefetch.hpp"
#include "runtime/random.hpp"

namespace seirc {

class EarlySeats {
 public:
  static constexpr std::int64_t fewest_known = 2048;

  // Uniform among those known now. A seat is drawn from a few more than there were, and nothing but the cache
  // sees it until now. So it is as good as a new one, if it is taken and they have not outgrown that number.
  std::int64_t draw(int compartment, const People& people, Random& random) {
    if (queues_.empty()) queues_.resize(people.known.size());
    Queue& queue = queues_[compartment];
    const std::int64_t known = people.known[compartment], bound = known + known / 256;
    const Drawn early = queue.seats[queue.next];
    queue.seats[queue.next] = {std::uint32_t(random.below(bound)), std::uint32_t(bound)};
    prefetch(people.pool_entry(compartment, queue.seats[queue.next].seat));
    if (const std::int64_t seat = queue.seats[(queue.next + depth - 2) % depth].seat; seat < known)
      prefetch(people.memory_of(people.pooled(compartment, seat)));
    queue.next = (queue.next + 1) % depth;
    return early.seat < known && known <= early.bound ? early.seat : std::int64_t(random.below(known));
  }

 private:
  static constexpr unsigned depth = 5;
  struct Drawn {
    std::uint32_t seat = 0, bound = 0;
  };
  struct Queue {
    Drawn seats[depth];
    unsigned next = 0;
  };
  std::vector<Queue> queues_;
};

}  // namespace seirc
