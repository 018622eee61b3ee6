// A random order of very many people that takes no memory: a Feistel network on the bits of their numbers,
// applied again until it lands on a person.
//
// A saved result holds only the seed of its households, so this order is part of the saved format.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "runtime/random.hpp"

namespace seirc {

class Shuffle {
 public:
  // Halves of fewer than four bits would mix poorly.
  Shuffle(std::uint32_t people, std::uint64_t seed)
      : people_(people), bits_(std::max(int(std::bit_width(people - 1)), 8)) {
    Random random({seed, 0, 0, 0}, 0, 0);
    for (std::uint64_t& key : keys_) key = random.bits();
  }

  [[gnu::noinline]] std::uint32_t place_of(std::uint32_t person) const {
    do {
      for (int round = 0; round < rounds; ++round) person = turned(person, round);
    } while (person >= people_);
    return person;
  }

  [[gnu::noinline]] std::uint32_t person_at(std::uint32_t place) const {
    do {
      for (int round = rounds - 1; round >= 0; --round) place = turned(place, round);
    } while (place >= people_);
    return place;
  }

 private:
  static constexpr int rounds = 8;

  // Changes the odd bits by a hash of the even ones, or the reverse. It is its own inverse.
  std::uint32_t turned(std::uint32_t number, int round) const {
    const std::uint32_t changed = 0x5555'5555u << round % 2;
    std::uint64_t hash = ((number & ~changed) ^ keys_[round]) * 0xbf58476d1ce4e5b9;
    hash = (hash ^ hash >> 32) * 0x94d049bb133111eb;
    return number ^ (std::uint32_t(hash >> (64 - bits_)) & changed);
  }

  std::uint32_t people_;
  int bits_;
  std::array<std::uint64_t, rounds> keys_;
};

}  // namespace seirc
