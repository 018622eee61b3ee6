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

// A compartment, and what it is to the networks, in one word.
struct Standing {
  enum Flag : std::uint32_t {
    given = 1 << 22,     // in all of them, so that a name of 0 is none
    named = 1 << 23,     // all in it have names
    spreads = 1 << 24,   // they infect
    is_case = 1 << 25,   // they count as infectious
    immune = 1 << 26,    // they can never be infected, now or later
    final = 1 << 27,     // nobody is ever drawn from it, so those with names need no place in its pool
    recorded = 1 << 28,  // only in a name: the person has a record
    listed = 1 << 29,    // likewise: they have an entry as a spreader
  };
  std::uint32_t word;

  int compartment() const { return int(word % given); }
  bool any(std::uint32_t flags) const { return word & flags; }
};

// While a person has a record, that says where they are, and the standing is the last that they had before.
struct Name {
  std::uint32_t place;  // in the compartment's pool; or the record
  Standing standing;
};

// A hash table while they are few, so that a small outbreak in a large country takes little. Then an array.
class Names {
  struct Entry {
    Name name;
    Address key;  // 1 more than the address, or 0 where there is none
  };

 public:
  Names(const Networks& in, Budget& budget, Random& random);

  const Networks& networks;

  // Comes before all else. Like give, it throws RunFailed if there is no memory.
  void start() { grow(); }

  // For a loop to keep in registers, until the next name is given.
  struct View {
    Name* all;
    Entry* few;
    std::size_t mask;

    // All zero, if it has not been given.
    Name& operator[](Address address) const { return all ? all[address] : entry_of(address).name; }
    // Any number will do.
    const void* memory_of(Address address) const {
      return all ? element(all, address) : element(few, home_of(address));
    }

    std::size_t home_of(Address address) const { return address * 0x9e3779b97f4a7c15 >> 32 & mask; }
    [[gnu::noinline]] Entry& entry_of(Address address) const {
      std::size_t place = home_of(address);
      while (few[place].key != address + 1 && few[place].key != 0) place = (place + 1) & mask;
      return few[place];
    }
  };
  const View& view() const { return view_; }
  Name& operator[](Address address) const { return view_[address]; }

  std::size_t given() const { return given_; }
  std::int64_t unnamed_in(int group) const { return groups_[group].unnamed; }

  // The caller must fill it in. Other names may move in memory.
  Name& give(Address address, int group) {
    --groups_[group].unnamed;
    if (++given_ > view_.mask / 2 && !view_.all) grow();
    return make_room_for(address);
  }

  // Uniformly, by drawing again. The next few tries are drawn early, and fetched meanwhile.
  Address draw_unnamed(int group) {
    for (Group& own = groups_[group];;) {
      Address& next = own.tries[own.drawn++ % own.tries.size()];
      const Address address = std::exchange(next, networks.anyone_in(group, random_));
      prefetch(view_.memory_of(next));
      if (own.drawn > own.tries.size() && !view_[address].standing.any(Standing::given)) return address;
    }
  }

 private:
  struct Group {
    std::int64_t unnamed;
    std::uint64_t drawn = 0;
    std::array<Address, 8> tries{};
  };

  Name& make_room_for(Address address) {
    if (!view_.all) view_.entry_of(address).key = address + 1;
    return view_[address];
  }
  void grow();

  View view_{};
  Budget& budget_;
  Random& random_;
  std::vector<Group> groups_;
  Buffer<Entry> few_;
  Buffer<Name> all_;
  std::size_t given_ = 0;
};

}  // namespace seirc
