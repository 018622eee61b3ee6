// What is kept of a person who is on a live link.
#pragma once

#include <cstdint>

namespace seirc {

// Tells a person from the others in their compartment. It is a record, for as long as they are on a link; or
// else, where there are networks, their name: their address with the top bit set.
using RecordId = std::uint32_t;
inline constexpr RecordId anonymous = ~RecordId{0}, first_name = RecordId{1} << 31;
inline bool is_record(RecordId id) { return id < first_name; }

struct alignas(32) Record {
  static constexpr int inline_links = 3;

  std::uint32_t place = 0;  // in its compartment's pool; first, as in a Name
  // Not bit-fields, of which compilers write single bytes: reading the whole word then stalls.
  std::uint32_t word = 0;
  struct Ids {
    RecordId infector, name;
  };
  // A rule has use for one or the other.
  union {
    double stamp = 0;
    Ids ids;
  };
  RecordId links[inline_links] = {};
  RecordId older = anonymous;  // a record that is nobody's, holding earlier links; or the next free one

  int compartment() const { return int(word % one_link); }
  void set_compartment(int to) { word = word / one_link * one_link | std::uint32_t(to); }

  int link_count() const { return int(word % one_holder / one_link); }
  void add_link(RecordId target) { links[link_count()] = target, word += one_link; }
  void clear_links() { word &= ~(one_holder - one_link); }

  // The links that end here. Once there are too many to count, the record is kept for good.
  int holders() const { return int(word / one_holder); }
  void hold() { word += word < kept_for_good ? one_holder : 0; }
  void release() { word -= word < kept_for_good ? one_holder : 0; }
  bool is_linked() const { return word >= one_link; }

  static constexpr std::uint32_t one_link = 1 << 22, one_holder = 1 << 24, kept_for_good = 0xff * one_holder;
};
static_assert(sizeof(Record) == 32);

// What becomes of the record of someone who enters a compartment.
struct Keeping {
  bool holds_links = false;     // or else those that they hold end
  bool holds_infector = false;  // likewise the link back
  bool linkable = true;         // or else every link to and from them ends
  bool stays_known = false;     // even with no link
};

}  // namespace seirc
