// The population: how people move, and the links that they hold.
#pragma once

#include "agents/seats.hpp"
#include "runtime/plan.hpp"

namespace seirc {

// Hears of each person who starts to spread.
class SpreadListener {
 public:
  virtual void spreads(RecordId name, int compartment) = 0;

 protected:
  ~SpreadListener() = default;
};

class People : public Seats {
 public:
  using Seats::Seats;

  std::vector<Keeping> keeping = std::vector<Keeping>(discarded + 1);
  bool links_back = false;  // whether records have an `infector`

  // Only with networks.
  std::int64_t cases = 0;
  void use_names(Names& names, SpreadListener& spreaders) { names_ = &names, spreaders_ = &spreaders; }
  // Even that of a person with a record.
  bool may_rewrite_name(int from, int to) const {
    return names_ && (standing[to].word & ~standing[from].word & Standing::spreads || !keeping[to].linkable);
  }

  // Whether a move leaves a record as it is, but for where it is seated.
  bool keeps_record(int from, int to) const {
    const Keeping before = keeping[from], after = keeping[to];
    return !names_ && !log_ && from != to && after.linkable && after.holds_links >= before.holds_links &&
           after.holds_infector >= before.holds_infector && after.stays_known >= before.stays_known;
  }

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

  // The record, if any, may be gone afterwards.
  void move(int from, int to, RecordId id, bool notified = false) {
    if (names_) id = prepare_to_move(from, to, id);
    move_counts(from, to, 1);
    if (log_) [[unlikely]]
      log_->moved(from, to, id, names_ ? name_of(id) : anonymous, notified);
    if (is_record(id)) return move_record(id, from, to);
    if (id == anonymous) return;
    Name& name = entry_of(id);
    vacate(from, name.place);
    seat_name(id, name, to);
  }

  void move_anonymous(int from, int to, std::int64_t people, bool notified) {
    for (; needs_name(to) && people > 0; --people) move(from, to, anonymous, notified);
    move_counts(from, to, people);
    if (log_ && (log_->follows(from) || log_->follows(to))) [[unlikely]]
      for (; people > 0; --people) log_->moved(from, to, anonymous, anonymous, notified);
  }

  // While `action` runs, whoever is held keeps their record wherever they move.
  template <class Action>
  void with_links_standing(const Action& action) {
    postponing_ = true;
    action();
    postponing_ = false;
    for (RecordId id : postponed_) {
      if (const int compartment = record(id).compartment(); compartment != discarded) {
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
    if (infector != anonymous) record(infectee).release();
    return infector;
  }

  void link(RecordId holder, RecordId target) {
    if (record(holder).link_count() == Record::inline_links) {
      const RecordId older = new_record(record(holder));
      record(holder).older = older;
      record(holder).clear_links();
    }
    record(holder).add_link(target);
    hold(target);
  }

  // Keeps a record until let_go.
  void hold(RecordId id) {
    if (is_record(id)) record(id).hold();
  }

  // Takes away a person's links, handing each target to `visit`, which must then call let_go on it.
  template <class Visit>
  void take_links(RecordId holder, const Visit& visit) {
    Record block = record(holder);
    record(holder).clear_links();
    record(holder).older = anonymous;
    for (;;) {
      for (int index = 0; index < block.link_count(); ++index) visit(block.links[index]);
      const RecordId older = block.older;
      if (older == anonymous) return;
      block = record(older);
      free_record(older);
    }
  }

  void let_go(RecordId target) {
    if (!is_record(target)) return;
    record(target).release();
    forget_if_unlinked(target);
  }

 private:
  SEIRC_INLINE RecordId prepare_to_move(int from, int to, RecordId id) {
    const Standing before = standing[from], after = standing[to];
    if (id == anonymous && after.any(Standing::named)) id = name_someone(from);
    cases += after.any(Standing::is_case) - before.any(Standing::is_case);
    if (after.word & ~before.word & Standing::spreads) spreaders_->spreads(name_of(id), to);
    return id;
  }

  void move_record(RecordId id, int from, int to) {
    leave_pool(id, from);
    const Keeping kept = keeping[to];
    if (!kept.linkable && !postponing_) return retire(id, to);
    enter_pool(id, to);
    if (!kept.linkable) {
      hold(id);
      return postponed_.push_back(id);
    }
    if (!kept.holds_links && record(id).link_count() > 0) end_links(id);
    if (links_back && !kept.holds_infector) end_link_back(id);
    forget_if_unlinked(id);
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
    if (names_) seat_name(name, entry_of(name), compartment);
  }

  void retire(RecordId id, int compartment) {
    go_on_without(id, compartment);
    record(id).set_compartment(discarded);
    if (record(id).link_count() > 0) end_links(id);
    if (links_back) end_link_back(id);
    if (record(id).holders() == 0) free_record(id);
  }

  void forget_if_unlinked(RecordId id) {
    const Record& entry = record(id);
    const int compartment = entry.compartment();
    if (entry.is_linked() | keeping[compartment].stays_known) return;
    if (compartment != discarded) {
      leave_pool(id, compartment);
      go_on_without(id, compartment);
    }
    free_record(id);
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

  SpreadListener* spreaders_ = nullptr;
  RecordId first_free_ = anonymous;
  bool postponing_ = false;
  std::vector<RecordId> postponed_;
};

}  // namespace seirc
