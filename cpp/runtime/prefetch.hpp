// Asks for memory that will soon be needed. Any address will do.
#pragma once

namespace seirc {

inline void prefetch(const void* address) {
  __builtin_prefetch(address, 1);
  asm volatile("");  // GCC deletes calls to a function that does nothing but prefetch
}

}  // namespace seirc
