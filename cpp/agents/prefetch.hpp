// Fetches the records that a batch of ticks will touch, so that their cache misses overlap.
// It only reads: a guess that an earlier tick makes wrong costs time and changes nothing.
#pragma once

#include "agents/clock.hpp"

namespace seirc {

inline void prefetch(const void* address) {
  __builtin_prefetch(address, 1);
  asm volatile("");  // GCC deletes calls to a function that does nothing but prefetch
}

inline void prefetch_records(std::span<const Tick> ticks, const People& people) {
  constexpr std::size_t records_that_stay_cached = 8192;
  if (people.record_count() < records_that_stay_cached) return;

  // Each pass follows one more pointer. The lists are filled without branches, which would be mispredicted.
  struct Wanted {
    const RecordId* entry;
    bool links_too;
  } wanted[2 * Clock::most_ticks + 1];
  int count = 0;
  for (const Tick& tick : ticks) {
    const Channel& channel = tick.channel;
    wanted[count] = {people.pool_entry(channel.from, tick.person), channel.ends_links};
    count += tick.person < people.known[channel.from];
    wanted[count] = {people.pool_entry(channel.partner, tick.partner), false};
    count += tick.partner < people.known[channel.partner];
  }
  for (int index = 0; index < count; ++index) prefetch(wanted[index].entry);

  const Record* ending[2 * Clock::most_ticks + 1];
  int ending_count = 0;
  for (int index = 0; index < count; ++index) {
    ending[ending_count] = &people.record(*wanted[index].entry);
    prefetch(ending[ending_count]);
    ending_count += wanted[index].links_too;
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
