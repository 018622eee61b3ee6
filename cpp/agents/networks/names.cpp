#include "agents/networks/names.hpp"

namespace seirc {

Names::Names(const Networks& in, Budget& budget, Random& random)
    : networks(in), budget_(budget), random_(random) {
  for (std::size_t group = 1; group < in.first_of_group.size(); ++group)
    groups_.push_back({in.first_of_group[group] - in.first_of_group[group - 1]});
}

// The table gives way before it is a quarter of the array's size. A small array is quicker from the start.
void Names::grow() {
  const std::size_t entries = std::max<std::size_t>(4 * few_.size(), 1024);
  Buffer<Entry> old;
  old.swap(few_);
  if (std::max<std::size_t>(4 * entries * sizeof(Entry), 1 << 20) > networks.people() * sizeof(Name)) {
    all_.start_with_zeros(networks.people(), budget_);
    view_ = {&all_[0], nullptr, 0};
  } else {
    few_.start_with_zeros(entries, budget_);
    view_ = {nullptr, &few_[0], entries - 1};
  }
  for (std::size_t place = 0; place < old.size(); ++place)
    if (old[place].key != 0) make_room_for(old[place].key - 1) = old[place].name;
}

}  // namespace seirc
