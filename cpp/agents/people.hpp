// The population: a count for each compartment, and a record for each person on a live link.
//
// The people of a compartment are numbered from 0. The first `known` of them have records, listed in its
// pool. The rest are interchangeable, so they are only counted. Each group has compartments of its own.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "agents/case_log.hpp"
#include "runtime/plan.hpp"

namespace seirc {

struct alignas(32) Record {
  static constexpr int inline_links = 3;
  static constexpr std::uint8_t kept_for_good = 0xff;

  // A rule has use for one or the other.
  union {
    double stamp = 0;
    RecordId infector;
  };
  std::uint32_t place = 0;   // in its compartment's pool
  std::uint8_t holders = 0;  // links that end here; at kept_for_good it is no longer counted
  unsigned link_count : 2 = 0, compartment : 22 = 0;
  RecordId links[inline_links] = {};
  RecordId older = anonymous;  // a record that is nobody's, holding earlier links; or the next free one
};
static_assert(sizeof(Record) == 32);

// What becomes of the record of someone who enters a compartment.
struct Keeping {
  bool holds_links = false;     // or else those that they hold end
  bool holds_infector = false;  // likewise the link back
  bool linkable = true;         // or else every link to and from them ends
  bool stays_known = false;     // even with no link
};

// Hears of each change of a count that is made by hand, and returns whether the clock's rates no longer hold.
class CountListener {
 public:
  virtual bool count_changed(int cell, std::int64_t change) = 0;

 protected:
  ~CountListener() = default;
};

class People {
 public:
  const int states;  // of each group
  // Beyond the groups' states: a count that is always 1, and one that nobody reads. The record of someone
  // whose links have all ended is `discarded` too, until their other ends have let go of it.
  const int always_one, discarded;

  People(int each, int groups, Budget& budget, CaseLog* log)
      : states(each), always_one(each * groups), discarded(always_one + 1), budget_(budget), log_(log) {
    count[always_one] = room[always_one] = 1;
  }

  static constexpr std::int64_t endless_room = std::numeric_limits<std::int64_t>::max();
  // Room for drift and for chance.
  static double usual_spare(double count) { return count / 128 + 2.5 * std::sqrt(count) + 2; }

  std::vector<std::int64_t> count = std::vector<std::int64_t>(discarded + 1);  // running totals too
  std::vector<std::int64_t> known = count;
  // The counts that the clock's rates allow for. There are no floors unless a rule adds them.
  std::vector<std::int64_t> room = count, floor;
  bool outgrown = false;     // some count is beyond them
  std::vector<int> crowded;  // the compartments that have outgrown their rooms
  CountListener* listener = nullptr;
  std::int64_t moves = 0;  // made here, for the thresholds' sake

  [[gnu::noinline]] void outgrow(int compartment) {
    outgrown = true;
    crowded.push_back(compartment);
  }

  std::vector<Keeping> keeping = std::vector<Keeping>(discarded + 1);
  bool links_back = false;  // whether records have an `infector`

  Record& record(RecordId id) const { return records_[id]; }
  const RecordId& pooled(int compartment, std::int64_t person) const { return pools_[compartment][person]; }
  // For prefetching: any `person` will do, as long as only a known one's entry is read.
  const RecordId* pool_entry(int compartment, std::int64_t person) const {
    return reinterpret_cast<const RecordId*>(pools_[compartment].address() + person * sizeof(RecordId));
  }
  const RecordId* pool_end(int compartment) const {
    return pool_entry(compartment, std::int64_t(pools_[compartment].size()) - 1);
  }
  RecordId id_of(int compartment, std::int64_t person) const {
    return person < known[compartment] ? pooled(compartment, person) : anonymous;
  }
  std::size_t record_count() const { return records_.size(); }
  Budget& budget() const { return budget_; }
  CaseLog* log() const { return log_; }

  // Gives an anonymous person a record. The numbers of other known people stay as they are.
  RecordId identify(int compartment, RecordId id) {
    if (id != anonymous) return id;
    id = new_record({});
    if (links_back) record(id).infector = anonymous;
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
    const Keeping kept = keeping[to];
    if (!kept.linkable && !postponing_) return retire(id, to);
    enter_pool(id, to);
    if (!kept.linkable) {
      hold(id);
      return postponed_.push_back(id);
    }
    if (!kept.holds_links && record(id).link_count > 0) end_links(id);
    if (links_back && !kept.holds_infector) end_link_back(id);
    forget_if_unlinked(id);
  }

  void move_anonymous(int from, int to, std::int64_t people, bool notified) {
    move_counts(from, to, people);
    if (log_ && (log_->follows(from) || log_->follows(to))) [[unlikely]]
      for (; people > 0; --people) log_->moved(from, to, anonymous, notified);
  }

  // Changes a running total, or another count that is not of people.
  void tally(int state, std::int64_t change) {
    count[state] += change;
    outgrown |= state != discarded && (count[state] > room[state] || is_below_floor(state));
    if (listener) [[unlikely]]
      outgrown |= listener->count_changed(state, change);
    moves += std::abs(change);
  }

  // While `action` runs, whoever is held keeps their record wherever they move.
  template <class Action>
  void with_links_standing(const Action& action) {
    postponing_ = true;
    action();
    postponing_ = false;
    for (RecordId id : postponed_) {
      if (const int compartment = record(id).compartment; compartment != discarded) {
        leave_pool(id, compartment);
        retire(id, compartment);
      }
      let_go(id);
    }
    postponed_.clear();
  }

  // The link back keeps both records.
  void link_back(RecordId infectee, RecordId infector) {
    record(infectee).infector = infector;
    hold(infectee);
    hold(infector);
  }

  // Takes away a person's link back, and returns its other end, on which the caller must call let_go.
  RecordId take_infector(RecordId infectee) {
    const RecordId infector = std::exchange(record(infectee).infector, anonymous);
    if (infector != anonymous) release(infectee);
    return infector;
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
    std::uint8_t& holders = record(id).holders;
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
    release(target);
    forget_if_unlinked(target);
  }

 private:
  bool is_below_floor(int state) const { return !floor.empty() && count[state] < floor[state]; }

  void move_counts(int from, int to, std::int64_t people) {
    count[from] -= people;
    count[to] += people;
    if (count[to] > room[to] || is_below_floor(from)) [[unlikely]]
      outgrow(to);
    if (listener) [[unlikely]] {
      listener->count_changed(from, -people);
      outgrown |= listener->count_changed(to, people);
    }
    moves += people;
  }

  void release(RecordId id) {
    std::uint8_t& holders = record(id).holders;
    holders -= holders != Record::kept_for_good;
  }

  void end_links(RecordId holder) {
    take_links(holder, [this](RecordId target) { let_go(target); });
  }

  void end_link_back(RecordId infectee) {
    if (const RecordId infector = take_infector(infectee); infector != anonymous) let_go(infector);
  }

  // The person, who is in no pool, goes on as one of the anonymous.
  void retire(RecordId id, int compartment) {
    if (log_) [[unlikely]]
      log_->forgotten(compartment, id);
    record(id).compartment = discarded;
    if (record(id).link_count > 0) end_links(id);
    if (links_back) end_link_back(id);
    if (record(id).holders == 0) free_record(id);
  }

  void forget_if_unlinked(RecordId id) {
    const Record& entry = record(id);
    const int compartment = entry.compartment;
    if (entry.holders | entry.link_count | keeping[compartment].stays_known) return;
    if (compartment != discarded) {
      if (log_) [[unlikely]]
        log_->forgotten(compartment, id);
      leave_pool(id, compartment);
    }
    free_record(id);
  }

  void enter_pool(RecordId id, int compartment) {
    record(id).compartment = compartment;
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
  std::vector<Buffer<RecordId>> pools_ = std::vector<Buffer<RecordId>>(discarded + 1);
  RecordId first_free_ = anonymous;
  bool postponing_ = false;
  std::vector<RecordId> postponed_;
};

}  // namespace seirc
