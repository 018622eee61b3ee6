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
  static constexpr std::uint8_t kept_for_good = 0xff;

  std::uint32_t place = 0;   // in its compartment's pool; first, as in a Name
  std::uint8_t holders = 0;  // links that end here; at kept_for_good it is no longer counted
  unsigned link_count : 2 = 0, compartment : 22 = 0;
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
