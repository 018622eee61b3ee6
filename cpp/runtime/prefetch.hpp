// Asks for memory that will soon be needed. Any address will do.
#pragma once

#include <cstdint>

namespace seirc {

// Where it would be, whether or not the array is so long.
template <class Item>
const void* element(const Item* array, std::uint64_t index) {
  return reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(array) + index * sizeof(Item));
}

inline void prefetch(const void* address) {
  __builtin_prefetch(address, 1);
  asm volatile("");  // GCC deletes calls to a function that does nothing but prefetch
}

}  // namespace seirc
