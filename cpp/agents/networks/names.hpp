// Where each person is who has a name, which is their address.
//
// People get one when the epidemic first touches them. Until then they are only counted, and are equally
// likely to be at any address of their group that has not been given out.
#pragma once

#include <array>

#include "agents/networks/networks.hpp"
#include "runtime/buffer.hpp"
#include "runtime/prefetch.hpp"

namespace seirc {

struct Name {
  std::uint32_t place;  // in the compartment's pool; or the person's record, which then holds both
  std::uint32_t compartment : 22, given : 1, recorded : 1;
  std::uint32_t listed : 1;  // as a spreader
};
static_assert(sizeof(Name) == 8);

// A hash table while they are few, so that a small outbreak in a large country takes little. Then an array.
class Names {
 public:
  Names(const Networks& in, Budget& budget, Random& random);

  const Networks& networks;

  // All zero, if it has not been given.
  Name& operator[](Address address) const { return mask_ ? entry_of(address).name : all_[address]; }
  const void* memory_of(Address address) const {
    return mask_ ? static_cast<const void*>(&few_[home_of(address)]) : &all_[address];
  }
  std::size_t given() const { return given_; }
  std::int64_t unnamed_in(int group) const { return groups_[group].unnamed; }

  // Other names may move in memory.
  void give(Address address, int group) {
    --groups_[group].unnamed;
    if (++given_ > mask_ / 2 && mask_) grow();
    if (mask_) entry_of(address).key = address + 1;
    (*this)[address].given = true;
  }

  // Uniformly, by drawing again. The next few tries are drawn early, and fetched meanwhile.
  Address draw_unnamed(int group) {
    for (Group& own = groups_[group];;) {
      Address& next = own.tries[own.drawn++ % own.tries.size()];
      const Address address = std::exchange(next, networks.anyone_in(group, random_));
      prefetch(memory_of(next));
      if (own.drawn > own.tries.size() && !(*this)[address].given) return address;
    }
  }

 private:
  struct Entry {
    Name name;
    Address key;  // 1 more than the address, or 0 where there is none
  };
  struct Group {
    std::int64_t unnamed;
    std::uint64_t drawn = 0;
    std::array<Address, 8> tries{};
  };

  std::size_t home_of(Address address) const { return address * 0x9e3779b97f4a7c15 >> 32 & mask_; }
  Entry& entry_of(Address address) const {
    std::size_t place = home_of(address);
    while (few_[place].key != address + 1 && few_[place].key != 0) place = (place + 1) & mask_;
    return few_[place];
  }
  void grow();

  Budget& budget_;
  Random& random_;
  std::vector<Group> groups_;
  Buffer<Entry> few_;
  Buffer<Name> all_;
  std::size_t mask_ = 0, given_ = 0;
};

}  // namespace seirc
