// The kinds of case that can grow back by themselves, however few they become: each strain, in each group.
#pragma once

#include <span>
#include <vector>

#include "models/form.hpp"

namespace seirc {

// The lists hold states of a form, or else the slots in which a system keeps them.
struct CaseKind {
  std::vector<int> counted;  // their sum is the number of these cases
  std::vector<int> guarded;  // an error in any of these would become an error in that number
  std::vector<int> at_risk;  // those whom this kind infects
};

// The kinds in one group. Two may overlap, where it depends on the rates whether they are apart.
std::vector<CaseKind> case_kinds_of(const Form& form);

// Puts each state in its slot, and drops those that a system leaves out, whose slot is `slot_count`.
CaseKind in_slots(CaseKind kind, std::span<const int> slot, int slot_count);

struct CaseKinds {
  std::vector<CaseKind> all;
  std::vector<int> cases_of_groups = {};  // of every kind
  int groups_abreast = 1;                 // each slot is the first of so many groups' slots, side by side
  bool are_apart = false;                 // whether one kind can be rare while the sum of all cases is not
};

}  // namespace seirc
