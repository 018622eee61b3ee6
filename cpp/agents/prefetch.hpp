// Fetches the records that a batch of ticks will touch, so that their cache misses overlap.
// It only reads: a guess that an earlier tick makes wrong costs time and changes nothing.
#pragma once

#include "agents/clock.hpp"
#include "runtime/prefetch.hpp"

namespace seirc {

inline constexpr std::size_t cells_that_stay_cached = 8192, bytes_that_stay_cached = 1 << 18;

template <class Tick>
void prefetch_records(std::span<const Tick> ticks, const People& people) {
  if (people.bytes_in_use() < bytes_that_stay_cached) return;

  // Each pass follows one more pointer. The lists are filled without branches, which would be mispredicted.
  struct Wanted {
    const Tick* tick;
    const RecordId* entry;
    bool links_too;
  } wanted[2 * Clock::most_ticks + 1];
  int count = 0;
  for (const Tick& tick : ticks) {
    wanted[count].tick = &tick;
    count += tick.person < people.known[tick.base + tick.channel.from];
  }
  for (Wanted& each : std::span(wanted, count)) {
    const Tick& tick = *each.tick;
    each.entry = people.pool_entry(tick.base + tick.channel.from, tick.person);
    each.links_too = tick.channel.ends_links;
  }
  if (people.count.size() > cells_that_stay_cached)
    for (const Wanted& each : std::span(wanted, count)) {
      const int from = each.tick->base + each.tick->channel.from,
                to = each.tick->base + each.tick->channel.to;
      prefetch(people.pool_end(from)), prefetch(people.pool_end(to));
      prefetch(&people.known[to]), prefetch(&people.keeping[to]);
    }
  if constexpr (Tick::has_partner)
    for (const Tick& tick : ticks) {
      wanted[count] = {&tick, people.pool_entry(tick.channel.partner, tick.partner), false};
      count += tick.partner < people.known[tick.channel.partner];
    }
  for (int index = 0; index < count; ++index) prefetch(wanted[index].entry);

  const Record* ending[2 * Clock::most_ticks + 1];
  int ending_count = 0;
  for (int index = 0; index < count; ++index) {
    const RecordId id = *wanted[index].entry;
    ending[ending_count] = static_cast<const Record*>(people.memory_of(id));
    prefetch(ending[ending_count]);
    ending_count += wanted[index].links_too & is_record(id);
  }
  for (int index = 0; index < ending_count; ++index) {
    const Record& holder = *ending[index];
    for (RecordId target : holder.links) prefetch(&people.record(target));
    prefetch(&people.record(holder.older == anonymous ? 0 : holder.older));
  }
  // A target whose last link ends leaves its pool.
  for (int index = 0; index < ending_count; ++index) {
    const Record& holder = *ending[index];
    for (RecordId id : holder.links)
      prefetch(people.pool_entry(people.record(id).compartment, people.record(id).place));
    for (RecordId id : people.record(holder.older == anonymous ? 0 : holder.older).links)
      prefetch(&people.record(id));
  }
}

}  // namespace seirc
