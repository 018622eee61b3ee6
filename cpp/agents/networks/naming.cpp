// How People gives out names. docs/agents.md says why this may wait until a name is needed.
#include "agents/people.hpp"

namespace seirc {

RecordId People::name_someone(int compartment) {
  const int group = compartment / states;
  return give_name(names_->draw_unnamed(group), group, compartment);
}

RecordId People::name_stranger(Address address, Random& random) {
  const int group = names_->networks.group_of(address);
  auto seat = std::int64_t(random.below(names_->unnamed_in(group)));
  int compartment = group * states;
  while ((seat -= count[compartment] - known[compartment]) >= 0) ++compartment;
  return give_name(address, group, compartment);
}

RecordId People::give_name(Address address, int group, int compartment) {
  names_->give(address, group);
  const RecordId name = first_name + address;
  enter_pool(name, compartment);
  if (log_) [[unlikely]]
    log_->renamed(compartment, anonymous, name);
  return name;
}

}  // namespace seirc
