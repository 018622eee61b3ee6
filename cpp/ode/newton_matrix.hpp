// Solves (s - J) x = b for two complex s at once. Compiled once per instruction set: see kernels.inc.
#pragma once

#include "ode/tile.hpp"

namespace seirc::SEIRC_ISA {

// Two complex numbers, each as its real and imaginary part.
using Twin = Tile<4>;

// Of each number's parts: 0 is the real one, and 1 the imaginary.
template <int First, int Second>
SEIRC_INLINE Twin parts_of(const Twin& twin) {
  return Twin::of([&](int nth) SEIRC_UNROLLED {
    const auto& part = twin.part[nth];
    if constexpr (Twin::parts == 1)
      return part.template shuffled<First, Second, 2 + First, 2 + Second>(part);
    else
      return part.template shuffled<First, Second>(part);
  });
}

SEIRC_INLINE Twin signs(double of_real, double of_imaginary) {
  const double all[] = {of_real, of_imaginary, of_real, of_imaginary};
  return Twin::load(all);
}

SEIRC_INLINE Twin product(const Twin& a, const Twin& b) {
  return parts_of<0, 0>(a) * b + parts_of<1, 1>(a) * signs(-1, 1) * parts_of<1, 0>(b);
}

SEIRC_INLINE Twin less_product(const Twin& sum, const Twin& a, const Twin& b) {
  return sum - parts_of<0, 0>(a) * b - parts_of<1, 1>(a) * signs(-1, 1) * parts_of<1, 0>(b);
}

class NewtonMatrix {
 public:
  explicit NewtonMatrix(Elimination plan) : plan_(std::move(plan)) {}

  void factor(const Hazards& hazards, const Twin& shifts) {
    std::ranges::fill(rates_, 0);
    const Elimination::Places* places = plan_.places.data();
    for (const Hazard& hazard : hazards) {
      const auto [from, to, total] = *places++;
      if (hazard.from != none) rates_[from] += hazard.rate;
      if (hazard.to != none) rates_[to] -= hazard.rate;
      if (hazard.total != none) rates_[total] -= hazard.rate;
    }
    double* const entries = entries_.data();
    for (std::size_t entry = 0; entry < rates_.size(); ++entry)
      (signs(1, 0) * rates_[entry]).store(entries + 4 * entry);

    const auto entry = [&](int index) SEIRC_UNROLLED { return Twin::load(entries + 4 * index); };
    int update = 0, own = 0;
    for (const auto [slot, updates_end, entries_end] : plan_.rows) {
      for (; update < updates_end; ++update) {
        const auto [target, left, upper] = plan_.updates[update];
        less_product(entry(target), entry(left), entry(upper)).store(entries + 4 * target);
      }
      const Twin inverse = inverse_of(entry(plan_.diagonal() + slot) + shifts);
      inverse.store(entries + 4 * (plan_.diagonal() + slot));
      for (; own < entries_end; ++own)
        product(inverse, entry(plan_.entries[own])).store(entries + 4 * plan_.entries[own]);
    }
  }

  // `side(slot)` gives b.
  template <class Side>
  SEIRC_INLINE void solve(const Side& side, double* x) const {
    const double* const inverses = entries_.data() + 4 * plan_.diagonal();
    for (int slot = 0, size = int(plan_.rows.size()); slot < size; ++slot)
      product(Twin::load(inverses + 4 * slot), side(slot)).store(x + 4 * slot);
    const double* entry = entries_.data();
#pragma GCC unroll 2
    for (const auto [target, source] : plan_.steps) {
      less_product(Twin::load(x + 4 * std::ptrdiff_t{target}), Twin::load(entry),
                   Twin::load(x + 4 * std::ptrdiff_t{source}))
          .store(x + 4 * std::ptrdiff_t{target});
      entry += 4;
    }
  }

 private:
  // Should the square overflow, this is NaN. A 0 would pass for a step that had converged.
  SEIRC_INLINE static Twin inverse_of(const Twin& number) {
    const Twin squares = number * number, size = squares + parts_of<1, 0>(squares),
               conjugate = number * signs(1, -1);
    return Twin::of([&](int nth) SEIRC_UNROLLED {
      return (conjugate.part[nth] + size.part[nth] * 0.0) / size.part[nth];
    });
  }

  const Elimination plan_;
  std::vector<double> rates_ = std::vector<double>(plan_.steps.size() + plan_.rows.size());
  Packs<4> entries_{rates_.size()};
};

}  // namespace seirc::SEIRC_ISA
