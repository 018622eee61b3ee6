// The population: a count for each compartment, and a record for each person on a live link.
//
// The people of a compartment are numbered from 0. The first `known` of them have records or names, listed in
// its pool. The rest are interchangeable, so they are only counted. Each group has compartments of its own.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "agents/case_log.hpp"
#include "agents/networks/names.hpp"
#include "runtime/plan.hpp"

namespace seirc {

// Hears of each change of a count that is made by hand, and returns whether the clock's rates no longer hold.
class CountListener {
 public:
  virtual bool count_changed(int cell, std::int64_t change) = 0;

 protected:
  ~CountListener() = default;
};

// What a compartment is to the networks.
struct Standing {
  bool named = false;    // all in it have names
  bool spreads = false;  // they infect
  bool is_case = false;  // they count as infectious
  bool final = false;    // nobody is ever drawn from it, so those with names need no place in its pool
};

// Hears of each person who starts to spread.
class SpreadListener {
 public:
  virtual void spreads(RecordId name, int compartment) = 0;

 protected:
  ~SpreadListener() = default;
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

  // Only with networks. The states from `first_list` on hold no people, but entries for spreaders.
  std::vector<Standing> standing;
  std::int64_t cases = 0;
  int first_list = states;
  void use_names(Names& names, SpreadListener& spreaders) { names_ = &names, spreaders_ = &spreaders; }
  bool needs_name(int compartment) const { return names_ && standing[compartment].named; }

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
  int compartment_of(RecordId id) const {
    return is_record(id) ? record(id).compartment : entry_of(id).compartment;
  }
  const void* memory_of(RecordId id) const {
    return is_record(id) ? &record(id) : names_->memory_of(id - first_name);
  }
  std::size_t bytes_in_use() const {
    return records_.size() * sizeof(Record) + (names_ ? names_->given() * 32 : 0);  // names lie far apart
  }
  Budget& budget() const { return budget_; }
  CaseLog* log() const { return log_; }

  // Gives a person a record, if they have none. The numbers of other known people stay as they are.
  RecordId identify(int compartment, RecordId id) {
    if (is_record(id)) return id;
    if (names_ && id == anonymous) id = name_someone(compartment);
    const RecordId own = new_record({});
    if (links_back || names_) record(own).ids = {anonymous, id};
    names_ ? replace_name(id, own) : enter_pool(own, compartment);
    if (log_) [[unlikely]]
      log_->renamed(compartment, id, own);
    return own;
  }

  RecordId name_of(RecordId id) const { return is_record(id) ? record(id).ids.name : id; }
  // Gives a name to one of a compartment's anonymous people.
  RecordId name_someone(int compartment);
  // Finds who is at an address, which may take naming them.
  RecordId look_at(Address address, Random& random) {
    const Name& entry = (*names_)[address];
    if (!entry.given) return name_stranger(address, random);
    return entry.recorded ? entry.place : first_name + address;
  }

  void add_entry(int list, RecordId name) {
    pools_[list].push(name, budget_);
    if ((known[list] = ++count[list]) > room[list]) outgrow(list);
  }
  void remove_entry(int list, std::int64_t place) {
    pools_[list][place] = pools_[list].pop();
    known[list] = --count[list];
  }

  // The record, if any, may be gone afterwards.
  void move(int from, int to, RecordId id, bool notified = false) {
    if (names_) id = prepare_to_move(from, to, id);
    move_counts(from, to, 1);
    if (log_) [[unlikely]]
      log_->moved(from, to, id, names_ ? name_of(id) : anonymous, notified);
    if (id == anonymous) return;
    leave_pool(id, from);
    if (!is_record(id)) return enter_pool(id, to);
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
    for (; needs_name(to) && people > 0; --people) move(from, to, anonymous, notified);
    move_counts(from, to, people);
    if (log_ && (log_->follows(from) || log_->follows(to))) [[unlikely]]
      for (; people > 0; --people) log_->moved(from, to, anonymous, anonymous, notified);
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
    record(infectee).ids.infector = infector;
    hold(infectee);
    hold(infector);
  }

  // Takes away a person's link back, and returns its other end, on which the caller must call let_go.
  RecordId take_infector(RecordId infectee) {
    const RecordId infector = std::exchange(record(infectee).ids.infector, anonymous);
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
    if (!is_record(id)) return;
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
    if (!is_record(target)) return;
    release(target);
    forget_if_unlinked(target);
  }

 private:
  bool is_below_floor(int state) const { return !floor.empty() && count[state] < floor[state]; }

  Name& entry_of(RecordId name) const { return (*names_)[name - first_name]; }
  RecordId name_stranger(Address address, Random& random);
  RecordId give_name(Address address, int group, int compartment);

  RecordId prepare_to_move(int from, int to, RecordId id) {
    const Standing before = standing[from], after = standing[to];
    if (id == anonymous && after.named) id = name_someone(from);
    cases += after.is_case - before.is_case;
    if (after.spreads > before.spreads) spreaders_->spreads(name_of(id), to);
    return id;
  }

  // The record takes the name's place in its pool.
  void replace_name(RecordId name, RecordId id) {
    Name& entry = entry_of(name);
    Record& own = record(id);
    own.compartment = entry.compartment;
    own.place = std::exchange(entry.place, id);
    entry.recorded = true;
    pools_[own.compartment][own.place] = id;
  }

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

  // The person, who is in no pool, goes on by name, or as one of the anonymous.
  void go_on_without(RecordId id, int compartment) {
    const RecordId name = names_ ? name_of(id) : anonymous;
    if (log_) [[unlikely]]
      log_->renamed(compartment, id, name);
    if (names_) enter_pool(name, compartment);
  }

  void retire(RecordId id, int compartment) {
    go_on_without(id, compartment);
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
      leave_pool(id, compartment);
      go_on_without(id, compartment);
    }
    free_record(id);
  }

  void enter_pool(RecordId id, int compartment) {
    ++known[compartment];
    const auto place = std::uint32_t(pools_[compartment].size());
    if (is_record(id)) {
      record(id).compartment = compartment;
      record(id).place = place;
    } else {
      Name& entry = entry_of(id);
      entry = {place, std::uint32_t(compartment) & 0x3f'ffff, true, false, entry.listed};
      if (standing[compartment].final) return;
    }
    pools_[compartment].push(id, budget_);
  }

  std::uint32_t& place_of(RecordId id) const { return is_record(id) ? record(id).place : entry_of(id).place; }

  void leave_pool(RecordId id, int compartment) {
    const RecordId last = pools_[compartment].pop();
    const std::uint32_t place = place_of(id);
    --known[compartment];
    pools_[compartment][place] = last;
    place_of(last) = place;
  }

  RecordId new_record(const Record& contents) {
    if (first_free_ == anonymous) {
      if (records_.size() == first_name) throw RunFailed{Failure::out_of_memory};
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
  Names* names_ = nullptr;
  SpreadListener* spreaders_ = nullptr;
  Buffer<Record> records_;
  std::vector<Buffer<RecordId>> pools_ = std::vector<Buffer<RecordId>>(discarded + 1);
  RecordId first_free_ = anonymous;
  bool postponing_ = false;
  std::vector<RecordId> postponed_;
};

}  // namespace seirc
