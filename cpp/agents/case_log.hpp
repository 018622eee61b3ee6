// The line list: follows each infected person by name, without touching the run.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/random.hpp"

namespace seirc {

// A person's record, for as long as they are on a link.
using RecordId = std::uint32_t;
inline constexpr RecordId anonymous = ~RecordId{0};

// Times are NaN for what came before day 0 or has not happened.
struct Case {
  double infected, onset, isolated, removed;
  std::int64_t infector;  // a row of the same run, or -1
  std::int32_t cause;     // of isolation: a Confinement
  std::int32_t group;
};

enum class Health : std::uint8_t { uninfected, exposed, infectious };
enum class Confinement : std::uint8_t { free, test, notification };

struct Condition {
  Health health;
  Confinement confinement;
};

// The engine says only that one of a compartment's anonymous people moved. They are interchangeable, so
// the log picks which, from a random stream of its own, and the seeded epidemic stays as it was.
class CaseLog {
 public:
  CaseLog(const std::vector<Condition>& conditions, int groups, Random random, Buffer<Case>& cases,
          Budget& budget);

  double now = 0;
  bool follows(int compartment) const { return conditions_[compartment].health != Health::uninfected; }

  void seed(int compartment);
  // The infector of the next person to be infected.
  void blame(int compartment, RecordId id);
  void moved(int from, int to, RecordId id, bool notified);
  void recorded(int compartment, RecordId id);
  void forgotten(int compartment, RecordId id);

 private:
  std::int64_t open_case(int compartment, double infected, std::int64_t infector);
  void choose_last(int compartment);
  std::int64_t take(int compartment, RecordId id);
  void put(int compartment, RecordId id, std::int64_t row);

  int states_;  // of each group
  std::vector<Condition> conditions_;
  Random random_;
  Buffer<Case>& cases_;
  Budget& budget_;
  std::vector<Buffer<std::int64_t>> anonymous_rows_;
  Buffer<std::int64_t> row_of_record_;
  bool infecting_ = false;  // in the next move
  std::int64_t infector_ = -1;
  int blamed_in_ = -1;  // the compartment whose last row is the anonymous infector, who may yet get a record
};

}  // namespace seirc
