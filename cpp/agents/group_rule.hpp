// The agents of a model's run-time form, in groups.
//
// An infector's contacts are played: each is with a person of a group drawn from the contact matrix, and
// infects with that person's susceptibility over the highest that anyone has.
#pragma once

#include "agents/group_clock.hpp"
#include "agents/tracer.hpp"

namespace seirc {

class GroupRule {
 public:
  using Model = Cast;
  using Clock = GroupClock;
  static int size(const Cast& cast) { return cast.form.size(); }
  static std::vector<Condition> conditions(const Cast& cast) { return cast.conditions; }

  GroupRule(const Cast& cast, const World& world) : cast_(cast), world_(world), tracer_(cast, world) {}

  int participation() const { return form_.participation; }
  std::span<const Switch> switches(bool joining) const { return joining ? form_.joins : form_.leaves; }
  void sort_starters() {}

  GroupChannels channels(double now);

  double removal() const { return removal_; }
  double infections_per_case();

  void act(const GroupTick& tick, RecordId person, RecordId);

 protected:
  Tracer& tracer() { return tracer_; }
  const std::vector<double>& values_of(int group) const { return rates_.of(group); }

 private:
  // Of the infectors in one state.
  struct Meeting {
    int route;
    std::vector<double> highest;  // by their group: the susceptibility at which a contact is sure to infect
  };
  SEIRC_INLINE void meet(const Meeting& meeting, Tracer::Person infector);

  const Cast& cast_;
  const Form& form_ = cast_.form;
  World world_;
  const Groups& groups_ = *world_.plan.groups;
  Tracer tracer_;
  GroupRates rates_{form_, groups_};
  Pools pools_{form_, rates_, world_.people};
  Strangers strangers_{form_, groups_, world_.people, world_.random};
  Contacts contacts_{groups_, true};
  std::vector<Meeting> meetings_;
  double removal_ = 0;
};

}  // namespace seirc
