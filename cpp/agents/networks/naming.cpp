// How names are given out. docs/agents.md says why this may wait until a name is needed.
#include "agents/seats.hpp"

namespace seirc {

RecordId Seats::name_someone(int compartment) {
  const int group = compartment / states;
  return give_name(names_->draw_unnamed(group), group, compartment);
}

int Seats::name_stranger(Address address, Random& random) {
  const int group = names_->networks.group_of(address);
  auto seat = std::int64_t(random.below(names_->unnamed_in(group)));
  int compartment = group * states;
  while ((seat -= count[compartment] - known[compartment]) >= 0) ++compartment;
  give_name(address, group, compartment);
  return compartment;
}

SEIRC_INLINE RecordId Seats::give_name(Address address, int group, int compartment) {
  const RecordId name = first_name + address;
  seat_name(name, names_->give(address, group), compartment);
  if (log_) [[unlikely]]
    log_->renamed(compartment, anonymous, name);
  return name;
}

}  // namespace seirc
