// Draws, one by one, the strangers whom a trace reaches in groups.
//
// Most would be outside the trace's source. So each cell that is in a source has a cap, which the clock
// treats as a room, and strangers are drawn only from the share of each group that the caps allow for.
#pragma once

#include <array>

#include "agents/contacts.hpp"
#include "agents/people.hpp"
#include "models/form.hpp"

namespace seirc {

class Strangers {
 public:
  Strangers(const Form& form, const Groups& groups, People& people, Random& random);

  Contacts contacts;

  std::int64_t cap(int cell) const { return caps_[cell]; }
  void set_caps();
  void raise_cap(int cell);

  // Returns false, and does nothing, where a sweep of each group is quicker or is needed.
  bool reach(int tracing, int trace, int group, double strangers);

 private:
  struct Source {
    const Form::Trace* trace;
    bool all_move;
    double share = 1;  // of any group that can be in it
  };
  struct Stranger {
    std::int64_t person;
    int base;
    const Switch* move;
  };

  void widen(Source& source, int group) const;
  std::span<const Stranger> draw(const Form::Trace& trace, int group, double share, double& product);
  void move(const Form::Trace& trace, std::span<const Stranger> strangers);

  const Groups& groups_;
  People& people_;
  Random& random_;
  const int uncounted_;
  std::vector<std::vector<Source>> sources_;      // [tracing][trace]
  std::vector<std::vector<Source*>> containing_;  // each state
  std::vector<std::int64_t> caps_;
  std::array<Stranger, 32> drawn_;
};

}  // namespace seirc
