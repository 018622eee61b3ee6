#include "agents/networks/names.hpp"

namespace seirc {

Names::Names(const Networks& in, Budget& budget, Random& random)
    : networks(in), budget_(budget), random_(random) {
  for (std::size_t group = 1; group < in.first_of_group.size(); ++group)
    groups_.push_back({in.first_of_group[group] - in.first_of_group[group - 1]});
  grow();
}

// The table gives way before it is a quarter of the array's size.
void Names::grow() {
  const std::size_t entries = std::max<std::size_t>(4 * few_.size(), 1024);
  Buffer<Entry> old;
  old.swap(few_);
  mask_ = 4 * entries * sizeof(Entry) > networks.people() * sizeof(Name) ? 0 : entries - 1;
  mask_ ? few_.start_with_zeros(entries, budget_) : all_.start_with_zeros(networks.people(), budget_);
  for (std::size_t place = 0; place < old.size(); ++place)
    if (const auto& [name, key] = old[place]; key != 0) {
      if (mask_) entry_of(key - 1).key = key;
      (*this)[key - 1] = name;
    }
}

}  // namespace seirc
