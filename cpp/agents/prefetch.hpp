// Fetches the records that a batch of ticks will touch, so that their cache misses overlap.
// It only reads: a guess that an earlier tick makes wrong costs time and changes nothing.
#pragma once

#include "agents/clock.hpp"
#include "runtime/prefetch.hpp"

namespace seirc {

inline constexpr std::size_t cells_that_stay_cached = 8192, bytes_that_stay_cached = 1 << 18;

// A batch is of ticks, or of pointers to those that are worth playing.
template <class Item>
const auto& tick_of(const Item& item) {
  if constexpr (std::is_pointer_v<Item>)
    return *item;
  else
    return item;
}

template <class Item, class Tick = std::remove_pointer_t<Item>>
void prefetch_records(std::span<Item> ticks, const People& people) {
  if (people.bytes_in_use() < bytes_that_stay_cached) return;

  // Each pass follows one more pointer. The lists are filled without branches, which would be mispredicted.
  const Tick *movers[most_ticks + 1], *meetings[most_ticks + 1];
  std::size_t mover_count = 0, meeting_count = 0;
  for (const std::int64_t* const known = people.known.data(); const Item& item : ticks) {
    const Tick& tick = tick_of(item);
    movers[mover_count] = &tick;
    mover_count +=
        (tick.person < known[tick.base + tick.channel.from]) & (tick.channel.from < people.first_list);
    if constexpr (Tick::has_partner) {
      meetings[meeting_count] = &tick;
      meeting_count += tick.partner < known[tick.channel.partner];
    }
  }
  struct Wanted {
    const RecordId* entry;
    bool links_too;
  } wanted[2 * most_ticks];
  int count = 0;
  for (const Tick* tick : std::span(movers, mover_count)) {
    wanted[count] = {people.pool_entry(tick->base + tick->channel.from, tick->person),
                     tick->channel.ends_links};
    prefetch(wanted[count++].entry);
  }
  if constexpr (Tick::has_partner)
    for (const Tick* tick : std::span(meetings, meeting_count)) {
      wanted[count] = {people.pool_entry(tick->channel.partner, tick->partner), false};
      prefetch(wanted[count++].entry);
    }
  if (people.count.size() > cells_that_stay_cached)
    for (const Tick* tick : std::span(movers, mover_count)) {
      const int from = tick->base + tick->channel.from, to = tick->base + tick->channel.to;
      prefetch(people.pool_end(from)), prefetch(people.pool_end(to));
      prefetch(&people.known[to]), prefetch(&people.keeping[to]);
    }

  const Record* ending[2 * most_ticks + 1];
  int ending_count = 0;
  for (int index = 0; index < count; ++index) {
    const RecordId id = *wanted[index].entry;
    ending[ending_count] = static_cast<const Record*>(people.memory_of(id));
    prefetch(ending[ending_count]);
    ending_count += wanted[index].links_too & is_record(id);
  }
  for (int index = 0; index < ending_count; ++index) {
    const Record& holder = *ending[index];
    people.fetch_name_of(holder);
    for (RecordId target : holder.links) prefetch(&people.record(target));
    prefetch(&people.record(holder.older == anonymous ? 0 : holder.older));
  }
  // A target whose last link ends leaves its pool.
  for (int index = 0; index < ending_count; ++index) {
    const Record& holder = *ending[index];
    for (RecordId id : holder.links) {
      prefetch(people.pool_entry(people.record(id).compartment(), people.record(id).place));
      people.fetch_name_of(people.record(id));
    }
    for (RecordId id : people.record(holder.older == anonymous ? 0 : holder.older).links)
      prefetch(&people.record(id));
  }
}

}  // namespace seirc
