// The population: a count for each compartment, and a record for each person on a live link.
//
// The people of a compartment are numbered from 0. The first `known` of them have records, listed in its
// pool. The rest are interchangeable, so they are only counted.
#pragma once

#include <array>
#include <cstdint>

#include "agents/case_log.hpp"
#include "runtime/plan.hpp"

namespace seirc {

struct alignas(32) Record {
  static constexpr int inline_links = 3;
  static constexpr std::uint16_t kept_for_good = 0xffff;

  double stamp = 0;           // for the tracing rule's own use
  std::uint32_t place = 0;    // in its compartment's pool
  std::uint16_t holders = 0;  // links that end here; at kept_for_good it is no longer counted
  std::uint8_t compartment = 0;
  std::uint8_t link_count = 0;
  RecordId links[inline_links] = {};
  RecordId older = anonymous;  // a record that is nobody's, holding earlier links; or the next free one
};
static_assert(sizeof(Record) == 32);

class People {
 public:
  // Beyond the models' states: a count that is always 1, and one that nobody reads.
  static constexpr int always_one = 96, discarded = 97, slots = 98;

  People(Budget& budget, CaseLog* log) : budget_(budget), log_(log) {
    count[always_one] = room[always_one] = 1;
  }

  std::array<std::int64_t, slots> count{};  // running totals too
  std::array<std::int64_t, slots> known{};
  std::array<std::int64_t, slots> room{};  // the counts that the clock's rates allow for
  bool outgrown = false;                   // some count is above its room
  std::int64_t moves = 0;                  // made by move(), for the thresholds' sake

  std::array<bool, slots> holds_links{};  // leaving these compartments ends a person's links
  std::array<bool, slots> stays_known{};  // in these, a record is kept even with no link

  Record& record(RecordId id) const { return records_[id]; }
  const RecordId& pooled(int compartment, std::int64_t person) const { return pools_[compartment][person]; }
  // For prefetching: any `person` will do, as long as only a known one's entry is read.
  const RecordId* pool_entry(int compartment, std::int64_t person) const {
    return reinterpret_cast<const RecordId*>(pools_[compartment].address() + person * sizeof(RecordId));
  }
  RecordId id_of(int compartment, std::int64_t person) const {
    return person < known[compartment] ? pooled(compartment, person) : anonymous;
  }
  std::size_t record_count() const { return records_.size(); }
  CaseLog* log() const { return log_; }

  // Gives an anonymous person a record. The numbers of other known people stay as they are.
  RecordId identify(int compartment, RecordId id) {
    if (id != anonymous) return id;
    id = new_record({});
    enter_pool(id, compartment);
    if (log_) [[unlikely]]
      log_->recorded(compartment, id);
    return id;
  }

  // The record, if any, may be gone afterwards.
  void move(int from, int to, RecordId id, bool notified = false) {
    move_counts(from, to, 1);
    if (log_) [[unlikely]]
      log_->moved(from, to, id, notified);
    if (id == anonymous) return;
    leave_pool(id, from);
    enter_pool(id, to);
    if (!holds_links[to] && record(id).link_count > 0) end_links(id);
    forget_if_unlinked(id);
  }

  void move_anonymous(int from, int to, std::int64_t people, bool notified) {
    move_counts(from, to, people);
    if (log_ && log_->follows(from)) [[unlikely]]
      for (; people > 0; --people) log_->moved(from, to, anonymous, notified);
  }

  void link(RecordId holder, RecordId target) {
    if (record(holder).link_count == Record::inline_links) {
      const RecordId older = new_record(record(holder));
      record(holder).older = older;
      record(holder).link_count = 0;
    }
    Record& entry = record(holder);
    entry.links[entry.link_count++] = target;
    hold(target);
  }

  // Keeps a record until let_go.
  void hold(RecordId id) {
    std::uint16_t& holders = record(id).holders;
    holders += holders != Record::kept_for_good;
  }

  // Takes away a person's links, handing each target to `visit`, which must then call let_go on it.
  template <class Visit>
  void take_links(RecordId holder, const Visit& visit) {
    Record block = record(holder);
    record(holder).link_count = 0;
    record(holder).older = anonymous;
    for (;;) {
      for (int index = 0; index < block.link_count; ++index) visit(block.links[index]);
      const RecordId older = block.older;
      if (older == anonymous) return;
      block = record(older);
      free_record(older);
    }
  }

  void let_go(RecordId target) {
    std::uint16_t& holders = record(target).holders;
    holders -= holders != Record::kept_for_good;
    forget_if_unlinked(target);
  }

 private:
  void move_counts(int from, int to, std::int64_t people) {
    count[from] -= people;
    count[to] += people;
    outgrown |= count[to] > room[to];
    moves += people;
  }

  void end_links(RecordId holder) {
    take_links(holder, [this](RecordId target) { let_go(target); });
  }

  void forget_if_unlinked(RecordId id) {
    const Record& entry = record(id);
    const int compartment = entry.compartment;
    if (entry.holders | entry.link_count | stays_known[compartment]) return;
    if (log_) [[unlikely]]
      log_->forgotten(compartment, id);
    leave_pool(id, compartment);
    free_record(id);
  }

  void enter_pool(RecordId id, int compartment) {
    record(id).compartment = std::uint8_t(compartment);
    record(id).place = std::uint32_t(known[compartment]++);
    pools_[compartment].push(id, budget_);
  }

  void leave_pool(RecordId id, int compartment) {
    const RecordId last = pools_[compartment].pop();
    const std::uint32_t place = record(id).place;
    --known[compartment];
    pools_[compartment][place] = last;
    record(last).place = place;
  }

  RecordId new_record(const Record& contents) {
    if (first_free_ == anonymous) {
      if (records_.size() == anonymous) throw RunFailed{Failure::out_of_memory};
      records_.push(Record(contents), budget_);  // a copy, as growing may move the original
      return RecordId(records_.size() - 1);
    }
    const RecordId id = first_free_;
    first_free_ = record(id).older;
    record(id) = contents;
    return id;
  }

  void free_record(RecordId id) {
    record(id).older = first_free_;
    first_free_ = id;
  }

  Budget& budget_;
  CaseLog* log_;
  Buffer<Record> records_;
  std::array<Buffer<RecordId>, slots> pools_;
  RecordId first_free_ = anonymous;
};

}  // namespace seirc
