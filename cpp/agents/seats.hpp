// Who is who in each compartment.
//
// Its people are numbered from 0. The first `known` of them have records or names, listed in its pool. The
// rest are interchangeable, so they are only counted.
#pragma once

#include <utility>

#include "agents/case_log.hpp"
#include "agents/counts.hpp"
#include "agents/networks/names.hpp"

namespace seirc {

class Seats : public Counts {
 public:
  Seats(int each, int groups, Budget& budget, CaseLog* log)
      : Counts(each, groups), budget_(budget), log_(log) {}

  std::vector<std::int64_t> known = std::vector<std::int64_t>(count.size());
  std::vector<std::int64_t> most_known;  // that the clock allows for; in groups there is no such limit

  Record& record(RecordId id) const { return records_[id]; }
  const RecordId& pooled(int compartment, std::int64_t person) const { return pools_[compartment][person]; }
  // For prefetching: any `person` will do, as long as only a known one's entry is read.
  const RecordId* pool_entry(int compartment, std::int64_t person) const {
    return static_cast<const RecordId*>(element(pools_[compartment].data(), person));
  }
  const RecordId* pool_end(int compartment) const {
    return pool_entry(compartment, std::int64_t(pools_[compartment].size()) - 1);
  }
  RecordId id_of(int compartment, std::int64_t person) const {
    return person < known[compartment] ? pooled(compartment, person) : anonymous;
  }
  int compartment_of(RecordId id) const {
    return is_record(id) ? record(id).compartment() : entry_of(id).standing.compartment();
  }
  // Records and names come in no order, so a branch between them would be mispredicted.
  SEIRC_INLINE const void* memory_of(RecordId id) const {
    if (!names_) return &record(id);
    const auto of_record = reinterpret_cast<std::uintptr_t>(element(records_.data(), id)),
               of_name = reinterpret_cast<std::uintptr_t>(names_->view().memory_of(id - first_name));
    return reinterpret_cast<const void*>(of_record +
                                         ((of_name - of_record) & -std::uintptr_t(id / first_name)));
  }
  std::size_t record_count() const { return records_.size(); }
  std::size_t bytes_in_use() const {
    return records_.size() * sizeof(Record) + (names_ ? names_->given() * sizeof(Name) : 0);
  }
  Budget& budget() const { return budget_; }
  CaseLog* log() const { return log_; }

  // Takes a record from its seat to another pool. Not for networks.
  SEIRC_INLINE void reseat(int from, int to, std::int64_t person) {
    Buffer<RecordId>& pool = pools_[from];
    const RecordId id = pool[person], last = pool[person] = pool.pop();
    --known[from];
    record(last).place = std::uint32_t(person);
    enter_pool(id, to);
  }

  // The rest of what is public is only for networks.
  std::vector<Standing> standing;
  bool needs_name(int compartment) const { return names_ && standing[compartment].any(Standing::named); }

  RecordId name_of(RecordId id) const { return is_record(id) ? record(id).ids.name : id; }
  // Gives a name to one of a compartment's anonymous people.
  RecordId name_someone(int compartment);
  // Finds who is at an address, and where. The second gives them a name if they lack one.
  struct Found {
    RecordId id;
    int compartment;
  };
  Found find(Address address) const {
    const Name entry = (*names_)[address];
    if (entry.standing.any(Standing::recorded)) return {entry.place, record(entry.place).compartment()};
    return {first_name + address, entry.standing.compartment()};
  }
  Found look_at(Address address, Random& random) {
    if ((*names_)[address].standing.any(Standing::given)) return find(address);
    return {first_name + address, name_stranger(address, random)};
  }

  void fetch_name_of(const Record& own) const {
    if (names_) prefetch(names_->view().memory_of(own.ids.name - first_name));
  }
  // Without a branch, and so at times in vain.
  void fetch_place_of(Name name) const {
    const void* const places[] = {pool_entry(name.standing.compartment(), name.place),
                                  element(records_.data(), name.place)};
    prefetch(places[name.standing.any(Standing::recorded)]);
  }

  // A group's states from this on hold no people, but entries for spreaders.
  int first_list = states;
  void add_entry(int list, RecordId name) {
    pools_[list].push(name, budget_);
    if ((known[list] = ++count[list]) > room[list]) outgrow(list);
  }
  RecordId pop_entry(int list) {
    known[list] = --count[list];
    return pools_[list].pop();
  }
  RecordId blank_entry(int list, std::int64_t place) { return std::exchange(pools_[list][place], anonymous); }
  void close_gap(int list, std::int64_t place) {
    while (place < count[list] && pools_[list][place] == anonymous) pools_[list][place] = pop_entry(list);
  }

 protected:
  Name& entry_of(RecordId name) const { return (*names_)[name - first_name]; }

  // The record takes the name's place in its pool.
  void replace_name(RecordId name, RecordId id) {
    Name& entry = entry_of(name);
    Record& own = record(id);
    own.set_compartment(entry.standing.compartment());
    own.place = std::exchange(entry.place, id);
    entry.standing.word |= Standing::recorded;
    pools_[own.compartment()][own.place] = id;
  }

  SEIRC_INLINE void enter_pool(RecordId id, int compartment) {
    add_known(compartment);
    record(id).set_compartment(compartment);
    record(id).place = std::uint32_t(pools_[compartment].size());
    pools_[compartment].push(id, budget_);
  }

  SEIRC_INLINE void seat_name(RecordId id, Name& name, int compartment) {
    add_known(compartment);
    Buffer<RecordId>& pool = pools_[compartment];
    name = {std::uint32_t(pool.size()),
            {standing[compartment].word | (name.standing.word & Standing::listed)}};
    if (!name.standing.any(Standing::final)) pool.push(id, budget_);
  }

  void leave_pool(RecordId id, int compartment) { vacate(compartment, record(id).place); }

  // The last in the pool takes the place.
  SEIRC_INLINE void vacate(int compartment, std::uint32_t place) {
    Buffer<RecordId>& pool = pools_[compartment];
    const RecordId last = pool[place] = pool.pop();
    --known[compartment];
    if (!names_ || !names_->view().all) {
      (is_record(last) ? record(last).place : entry_of(last).place) = place;
      return;
    }
    *static_cast<std::uint32_t*>(const_cast<void*>(memory_of(last))) = place;  // both start with it
    if (pool.size() > 1) prefetch(memory_of(pool[pool.size() - 2]));           // for when the pool drains
  }

  Budget& budget_;
  CaseLog* log_;
  Names* names_ = nullptr;
  Buffer<Record> records_;

 private:
  SEIRC_INLINE void add_known(int compartment) {
    ++known[compartment];
    if (!most_known.empty() && known[compartment] > most_known[compartment]) [[unlikely]]
      outgrown = true;
  }

  int name_stranger(Address address, Random& random);  // returns their compartment
  SEIRC_INLINE RecordId give_name(Address address, int group, int compartment);

  std::vector<Buffer<RecordId>> pools_ = std::vector<Buffer<RecordId>>(discarded + 1);
};

}  // namespace seirc
